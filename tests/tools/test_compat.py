"""scripts/compat notices planted breaks, and lets growth and listed corrections pass."""
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/compat"))

import abi  # noqa: E402
import verdict  # noqa: E402
from case import Case  # noqa: E402

HEADER = """#include <stddef.h>
#define BIBCONV_ROOM 16
typedef enum bibconv_status {
    BIBCONV_OK,
    BIBCONV_STOPPED
} bibconv_status;
typedef struct bibconv_options {
    int policy;
    long reserved[4];
} bibconv_options;
typedef struct bibconv_record {
    int number;
    char tag[4];
} bibconv_record;
typedef struct bibconv_converter bibconv_converter;
"""
SOURCE = """#include "bibconv.h"
struct bibconv_converter { int state; };
bibconv_status bibconv_open(bibconv_converter *c, bibconv_options *o) { return c && o; }
int bibconv_number(const bibconv_record *r, int index) { return r->number + index; }
"""


@unittest.skipUnless(shutil.which("abidiff"), "no abidiff: run scripts/setup compat")
class BinaryInterface(unittest.TestCase):
    def library(self, *changes):
        tree = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for folder, name, text in ("include", "bibconv.h", HEADER), ("build", "lib.c", SOURCE):
            for change in changes:
                text = text.replace(*change)
            (tree / folder).mkdir()
            (tree / folder / name).write_text(text)
        subprocess.run("cc -g -shared -fPIC -Iinclude build/lib.c -o build/libbibconv.so.1".split(),
                       cwd=tree, check=True)
        return tree

    def failures(self, *changes):
        old, new = self.library(), self.library(*changes)
        return [case.name for case in abi.cases(old)
                if verdict.differences(case, case.run(old, old), case.run(new, new), [])]

    def test_growth_passes(self):
        self.assertEqual([], self.failures(
            ("BIBCONV_STOPPED", "BIBCONV_STOPPED, BIBCONV_NEW"),
            ("long reserved[4];", "void *added; long reserved[3];"),
            ("char tag[4];", "char tag[4]; long added;"),
            ("int state;", "char *added; long state;"),
            ("int bibconv_number", "void bibconv_added(void) {}\nint bibconv_number")))

    def test_each_break_fails(self):
        for change, noticed_by in [
                (("bibconv_number", "bibconv_renamed"), "abi/abidiff"),
                (("int index", "long index"), "abi/abidiff"),
                (("BIBCONV_OK,", "BIBCONV_OK, BIBCONV_NEW,"), "abi/abidiff"),
                (("ROOM 16", "ROOM 32"), "abi/layout"),
                (("reserved[4]", "reserved[5]"), "abi/layout"),
                (("int policy", "float policy"), "abi/layout"),
                (("int number;", "int added; int number;"), "abi/layout")]:
            with self.subTest(change):
                self.assertIn(noticed_by, self.failures(change))


class Corrections(unittest.TestCase):
    OLD = {"status": b"0", "stdout": b"one two", "stderr": b""}

    def judge(self, entry="", keeps=None, **changed):
        self.entries = verdict.read_corrections(entry and f"[entry]\nreason = why\n{entry}")
        return verdict.differences(Case("usage/-x", None, keeps=keeps), self.OLD,
                                   self.OLD | changed, self.entries)

    def test_any_part_counts(self):
        self.assertFalse(self.judge())
        for part in "status", "stdout", "stderr", "report":
            self.assertTrue(self.judge(**{part: b"1"}))

    def test_growing_output_must_not_shrink(self):
        self.assertFalse(self.judge(keeps=rb"\w+", stdout=b"two, three, one"))
        self.assertTrue(self.judge(keeps=rb"\w+", stdout=b"one three"))

    def test_an_entry_covers_only_its_cases_and_parts(self):
        self.assertFalse(self.judge("cases = usage/*\nparts = stdout", stdout=b""))
        self.assertEqual([], verdict.stale_entries(self.entries, [], True))
        self.assertTrue(self.judge("cases = usage/*\nparts = stdout", status=b"1"))
        self.assertTrue(self.judge("cases = spec/*\nparts = stdout", stdout=b""))

    def test_a_replacement_holds_the_rest(self):
        entry = "cases = *\nparts = stdout\nwas = t.o\nnow = 2"
        self.assertFalse(self.judge(entry, stdout=b"one 2"))
        self.assertTrue(self.judge(entry, stdout=b"1 2"))

    def test_an_unused_entry_fails_unless_its_cases_did_not_run(self):
        self.judge("cases = usage/*\nparts = stdout")
        self.assertTrue(verdict.stale_entries(self.entries, ["spec/all"], False))
        self.assertFalse(verdict.stale_entries(self.entries, ["usage/-y"], True))
        self.judge("cases = corpus/a*\nparts = stdout")
        self.assertTrue(verdict.stale_entries(self.entries, [], True))
        self.assertFalse(verdict.stale_entries(self.entries, [], False))

    def test_an_entry_needs_a_reason(self):
        with self.assertRaisesRegex(ValueError, "no reason"):
            verdict.read_corrections("[entry]\ncases = *\nparts = stdout")


class History(unittest.TestCase):
    def test_a_tarball_skips_and_says_so(self):
        with tempfile.TemporaryDirectory() as tree:
            Path(tree, "scripts").mkdir()
            script = shutil.copy(ROOT / "scripts/compat", Path(tree, "scripts"))
            done = subprocess.run([script], capture_output=True, text=True, check=True)
        self.assertRegex(done.stdout, "skipped: .* no history")


if __name__ == "__main__":
    unittest.main()
