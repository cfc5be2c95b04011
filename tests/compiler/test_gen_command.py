#!/usr/bin/env python3
"""bibconv-gen as a command: its arguments, files and exit statuses."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

GEN = Path(os.environ.get("BIBCONV_BUILD", "build"), "bibconv-gen").resolve()
SPECS = Path("specs").resolve()
LOCAL = "set local\nextends iso-5426\ncount 77\n3/3 U+20AC\n"
ENCODING = "encoding local\ng0 ascii\ng1 local\n"


class Command(unittest.TestCase):
    def setUp(self):
        self.work = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def gen(self, *arguments, status=0, says="", **options):
        done = subprocess.run([GEN, *arguments], cwd=self.work, capture_output=True, text=True,
                              **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(says, done.stderr)
        self.assertEqual(done.stderr == "", status == 0, done.stderr)
        return done.stdout

    def spec(self, text, name="my.spec"):
        (self.work / name).write_bytes(text.encode())
        return name

    def files(self, directory):
        return {path.name: path.read_text() for path in (self.work / directory).iterdir()}

    def test_help_fits_a_screen_and_the_man_page_has_its_flags(self):
        text = self.gen("--help")
        self.assertLessEqual(len(text.splitlines()), 24)
        page = Path("docs/man/bibconv-gen.1").read_text().replace("\\-", "-")
        completion = Path("compiler/bibconv-gen.bash").read_text()
        for flag in re.findall(r"--[a-z]+", text):
            self.assertIn(flag, page)
            self.assertIn(flag, completion)
        self.assertRegex(self.gen("--version"), r"^bibconv-gen \d+\.\d+\.\d+\n$")

    def test_wrong_usage(self):
        (self.work / "empty").mkdir()
        for arguments, says in [
            ("", "no spec"),
            ("my.spec", "-o DIR"),
            ("--check -o out my.spec", "writes nothing"),
            ("--check --depfile d my.spec", "--depfile"),
            ("--standlone x", "Did you mean '--standalone'?"),
            ("--check absent.spec", "absent.spec: No such file"),
            ("--check empty", "no .spec files"),
            ("--standalone iso-5482 -o out", "Did you mean 'iso-5428'?"),
            ("--standalone greek -o out", "The encodings are: "),
            ("--standalone greek -o out iso-5482", "neither a file nor a built-in encoding"),
            ("--standalone both -o out iso-5428 iso-8957", "only one encoding"),
            ("--standalone 5428 -o out iso-5428", "start with a letter"),
        ]:
            with self.subTest(arguments):
                self.gen(*arguments.split(), status=2, says=says)
                self.assertFalse((self.work / "out").exists())

    def test_output_that_cannot_be_written(self):
        self.gen("--standalone", "iso-9036", "-o", self.spec("") + "/out", status=2,
                 says="Not a directory")

    def test_without_re2c(self):
        self.gen("--standalone", "iso-9036", "-o", "out", env={"PATH": str(self.work)}, status=2,
                 says="install the package re2c")
        self.assertFalse((self.work / "out").exists())

    def test_a_faulty_spec_writes_nothing(self):
        name = self.spec("set s\ncount 2\n4/1 U+0041\n")
        for mode in [], ["--standalone", "iso-5428"]:
            self.gen(*mode, "-o", "out", name, status=1, says="my.spec:2:7: error: the count is 2")
            self.assertFalse((self.work / "out").exists())

    def test_order_byte_order_marks_and_line_ends_change_nothing(self):
        self.gen("-o", "a/b", "--depfile", "deps", SPECS)
        self.assertEqual(sorted(self.files("a/b")),
                         ["charts.c", "decode_shapes.h", "scanners.re", "tables.c"])
        specs = sorted(SPECS.glob("*.spec"), reverse=True)
        target, *sources = (self.work / "deps").read_text().replace("\\\n", "").split()
        self.assertEqual(target, "a/b/tables.c:")
        self.assertEqual(len(sources), len(specs) + 1)
        saved = [self.spec("\ufeff" + path.read_text().replace("\n", "\r\n"), path.name)
                 for path in specs]
        self.gen("-o", "windows", *saved)
        self.assertTrue(self.files("windows") == self.files("a/b"))

    def test_only_files_that_change_are_written_again(self):
        self.gen("-o", "out", SPECS)
        first = self.files("out")
        (self.work / "out/charts.c").write_text(first["charts.c"][:-1])
        for name in first:
            os.utime(self.work / "out" / name, (0, 0))
        self.gen("-o", "out", SPECS)
        self.assertTrue(self.files("out") == first)
        written = [name for name in first if (self.work / "out" / name).stat().st_mtime != 0]
        self.assertEqual(written, ["charts.c"])

    def test_built_in_specs_are_those_of_the_checkout(self):
        self.gen("--standalone", "mab2", "-o", "mab2")
        self.gen("--standalone", "MAB2", "-o", "again", "mab2")
        self.gen("--standalone", "mab2", "-o", "given", SPECS)
        self.assertTrue(self.files("mab2") == self.files("again") == self.files("given"))

    def test_built_in_specs_complete_a_users_but_not_the_librarys(self):
        self.gen("--check", self.spec(LOCAL + ENCODING))
        self.gen("-o", "out", "my.spec", status=1, says="unknown set 'iso-5426'")
        self.gen("--standalone", "Our-Latin", "-o", "out", "my.spec")
        self.assertEqual(sorted(self.files("out")), ["our_latin.c", "our_latin.h"])
        self.gen("--check", self.spec("encoding e\ng0 iso-646\ng1 iso-8975-1"), status=1,
                 says="did you mean 'iso-8957-1'?")

    def test_what_a_user_says_takes_precedence(self):
        for text in [LOCAL + "final 5/0\nunimarc 03\nalias iso-ir-55\n",
                     "set iso-5426\ncount 1\n4/1 U+0041\n",
                     "pair U+0301 with U+0302\ntranslit U+2014 as U+005F\n"]:
            self.gen("--check", self.spec(text))

    def test_an_edited_copy_of_a_standard_spec(self):
        shutil.copy(SPECS / "iso-5428.set.spec", self.work)
        self.gen("--standalone", "iso-5428", "-o", "same", "iso-5428.set.spec")
        self.gen("--standalone", "iso-5428", "-o", "standard")
        edited = (SPECS / "iso-5428.set.spec").read_text().replace("U+03D0", "U+03D1")
        self.gen("--standalone", "iso-5428", "-o", "edited", self.spec(edited))
        self.assertTrue(self.files("same") == self.files("standard") != self.files("edited"))

    def test_a_code_pages_name_does_not_take_the_place_of_a_users_encoding(self):
        for name in "greek", "cp850":
            self.gen("--standalone", name, "-o", name, self.spec(LOCAL + ENCODING))
            self.assertIn("between local and UTF-8", self.files(name)[name + ".h"])
        self.gen("--standalone", "cp850", "-o", "dos", self.spec(LOCAL))
        self.assertIn("between cp850 and UTF-8", self.files("dos")["cp850.h"])

    def test_shapes(self):
        greek = self.gen("--shapes", "iso-5428")
        self.assertIn("iso-646 beside iso-5428 as: ASCII and a table, a few marks, one", greek)
        self.assertIn("\n  encodes as: accented alphabet", greek)
        self.assertIn("it shifts between G1 and G2",
                      self.gen("--shapes", "g0=iso-646,g1=iso-5426,g2=iso-5428"))
        self.assertNotIn("nearest that is built in", self.gen("--shapes"))
        self.assertIn(greek, self.gen("--shapes"))
        self.assertIn("each byte of UTF-8", self.gen("--shapes", "iso-10586"))
        self.assertIn("nearest", self.gen("--shapes", "g0=iso-10586,g1=iso-6438"))
        local = self.gen("--shapes", self.spec(LOCAL + ENCODING))
        self.assertRegex(local, r"^local\n  decodes iso-646 beside local as: .*many marks")
        self.assertIn("beside local", self.gen("--shapes", "g0=ascii,g2=local", "my.spec"))
        self.gen("--shapes", "iso-5482", status=2, says="Did you mean 'iso-5428'?")
        self.gen("--shapes", "g1=iso-5428", status=2, says="no combination")
        self.gen("--shapes", "--check", "my.spec", status=2, says="no other flag")

    def test_an_engine_has_only_the_kernels_of_its_own_shapes(self):
        self.gen("--s", "iso-5428", "-o", "out")
        self.assertRegex(self.files("out")["iso_5428.c"],
                         r"#define BC_EACH_BUILT_SHAPE\(DO\) DO\(\d+\)\n")

    def test_the_manuals_spec_and_its_message(self):
        page = Path("docs/specs.md").read_text()
        example = page.split("```\n")[1]
        self.gen("--check", self.spec(example))
        message = re.search(r"```text\n(greek.spec:.*?)```", page, re.S)[1]
        self.gen("--check", self.spec(example.replace("03B1", "0391"), "greek.spec"), status=1,
                 says=message)


if __name__ == "__main__":
    unittest.main()
