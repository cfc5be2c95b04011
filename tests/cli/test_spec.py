#!/usr/bin/env python3
"""--spec: a local table converts a catalogue with no rebuild."""
import subprocess
import unittest
from pathlib import Path

from support import BIBCONV, CORPUS, Case, kernels, mab2, marc21, run, unimarc

HOUSE_ANSEL = b"set house-ansel\nextends marc8-ansel\ncount 66\n0xD5 U+2020 DAGGER\n"
HOUSE = b"encoding house\nextends marc-8\ng1 house-ansel\n"
EURO = "€".encode()


def variant(base, count=77, row="3/3 U+20AC", more=""):
    return (f"set own\nextends {base}\ncount {count}\n{row}\n{more}\n"
            f"encoding own\nextends {base}\ng1 own\n").encode()


class Specs(Case):
    def setUp(self):
        super().setUp()
        self.house = ("--spec", self.file("house.spec", HOUSE_ANSEL + HOUSE))

    def both_ways(self, coded, utf8, spec, name="own"):
        flags = ("--spec", self.file("own.spec", spec))
        self.assertEqual(self.converts(coded, utf8, *flags, "-f", name).kinds, [])
        self.assertEqual(self.converts(utf8, coded, *flags, "-t", name).kinds, [])
        return flags

    def test_the_real_catalogues_convert_as_with_the_built_in_table(self):
        files = sorted((CORPUS / "marc8").glob("*.mrc"))
        if not files:
            self.skipTest(f"skipping: no corpus in {CORPUS}")
        for path in files:
            there = run("-f", "marc-8", path)
            back = run("-t", "marc-8", data=there.output)
            for kernel in kernels():
                loaded = run(*self.house, "-f", "house", path, kernel=kernel)
                self.assertTrue(loaded.output == there.output, (path.name, kernel))
                self.assertEqual((loaded.status, loaded.kinds), (there.status, there.kinds))
                loaded = run(*self.house, "-t", "house", data=there.output, kernel=kernel)
                self.assertTrue(loaded.output == back.output, (path.name, kernel))

    def test_a_local_marc_8_keeps_the_label_and_066(self):
        coded = marc21(b"\xd5 \xe2e \x1b(Sa\x1b(B", more=[("066", b"  \x1fc(S")])
        utf8 = marc21("† e\u0301 α".encode(), b"a")
        flags = self.both_ways(coded, utf8, HOUSE_ANSEL + HOUSE, "house")
        self.converts(coded * 30000, utf8 * 30000, *flags, "-f", "house", "-j", "4")
        self.assertEqual(run(*flags, data=coded).status, 1)

    def test_a_local_set_takes_over_a_unimarc_label(self):
        self.both_ways(unimarc(b"\xb3", b"0103"), unimarc(EURO, b"50"), variant("iso-5426"))
        self.both_ways(unimarc(b"\x98", b"0189"), unimarc("†".encode(), b"50"),
                       variant("cp1251", 128, "0x86 U+2603\n0x98 U+2020"))

    def test_a_local_set_takes_over_the_label_of_mab2(self):
        self.both_ways(mab2(b"\xb3"), mab2(EURO, b"u"), variant("mab2"))

    def test_a_set_with_a_code_of_its_own_is_found_by_its_label(self):
        for base, spec, byte in [
                ("iso-5426", variant("iso-5426", more="unimarc 77"), b"\xb3"),
                ("cp850", variant("cp850", 128, "0xD5 U+20AC", "unimarc 77"), b"\xd5")]:
            with self.subTest(base):
                flags = self.both_ways(unimarc(byte, b"0177"), unimarc(EURO, b"50"), spec)
                self.converts(unimarc(byte, b"0177"), unimarc(EURO, b"50"), *flags)

    def test_a_set_that_extends_nothing_has_no_label(self):
        spec = self.file("own.spec", b"set own\ncount 1\n3/3 U+20AC\n"
                                     b"encoding own\nextends iso-5426\ng1 own\n")
        self.refuses("--no-label", "--spec", spec, "-t", "own", data=unimarc(EURO, b"50"))

    def test_several_files_and_a_folder(self):
        (self.folder / "specs").mkdir()
        files = [self.file("specs/a.spec", b"\xef\xbb\xbf" + HOUSE.replace(b"\n", b"\r\n")),
                 self.file("specs/b.spec", HOUSE_ANSEL.rstrip())]
        self.file("specs/notes.txt", b"not a spec")
        for flags in (["--spec", files[0], f"--spec={files[1]}"], ["--spec", files[0].parent]):
            self.converts(b"\xd5", "†".encode(), "-f", "house", *flags)

    def test_lists_charts_and_suggestions_know_the_spec(self):
        for flags in (("-l", *self.house), (*self.house, "-l")):
            self.assertRegex(run(*flags).output, rb"(?s)\n  house .*\n  marc-8 .*\n  house-ansel ")
        self.assertIn(b"U+2020", run("--chart", "house-ansel", *self.house).output)
        self.refuses("did you mean house?", *self.house, "-f", "huose")

    def test_mistakes_are_shown_as_by_the_compiler(self):
        spec = self.file("wrong.spec", HOUSE_ANSEL.replace(b"66", b"65") + HOUSE + b"g5 x\n")
        checked = subprocess.run([Path(BIBCONV).with_name("bibconv-gen"), "--check", spec],
                                 capture_output=True, text=True, check=False)
        result = run("--spec", spec, "-o", self.folder / "out", data=b"text")
        self.assertEqual(checked.stderr.count(": error: "), 2)
        self.assertEqual((result.status, result.messages), (2, checked.stderr))
        self.assertFalse((self.folder / "out").exists())
        self.refuses("bibconv: absent.spec: No such file", "--spec", "absent.spec")


if __name__ == "__main__":
    unittest.main()
