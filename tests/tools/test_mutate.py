"""scripts/mutate, on a made-up project of two functions and one test."""
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
sys.path.insert(0, str(SCRIPTS))

from mutation.mutants import find_again, mutants_of, read_list  # noqa: E402
from mutation.scratch import MEMORY_LIMIT, Scratch, hand_over  # noqa: E402

SOURCE = """#include <stdio.h>
#include <stdlib.h>

int is_small(int n) {
    return n < 10;
}

int is_small_neon(int n) {
    return n < 20;
}

int main(int argc, char **argv) {
#if 0
    abort();
#endif
    int size[1 + 1];
    printf("%d", is_small(atoi(argv[1])));
}
"""
PROJECT = {
    "engine/base/main.c": SOURCE,
    "engine/standalone/standalone.c": "",
    "tests/base/test_small.sh": '[ "$(build/bibconv 3)" = 1 ]\n',
    "tests/equivalent-mutants.txt": "",
    "scripts/setup": "#!/bin/sh\n",
    "build.ninja": """
rule cc
  command = cc $$CFLAGS -c $in -o $out
rule link
  command = cc $in -o $out
build build/main.o: cc engine/base/main.c
build build/bibconv: link build/main.o
build build/bibconv-gen build/libbibconv.so build/gconv/gconv-modules $
    build/all-tests: phony build/bibconv
"""}
SURVIVOR = "engine/base/main.c:5 in is_small\n- return n < 10;\n+ return n <= 10;\n"


class Changes(unittest.TestCase):
    def changes(self, body):
        return [mutant.now for mutant in mutants_of("a.c", f"void f(void) {{\n    {body}\n}}\n")]

    def test_conditions(self):
        self.assertCountEqual(["if (a <= b && c) {", "if (a < b || c) {", "if (!(a < b && c)) {"],
                              self.changes("if (a < b && c) {"))

    def test_statements_are_dropped(self):
        for statement in "report(r, 2);", "r->lossy |= x;", "*at++ = 0;", "n++;", "break;":
            self.assertEqual([";"], self.changes(statement))

    def test_the_rest_is_left_alone(self):
        for text in ["int n = 0;", "return f(x);", "/* a < b */", 'char *s = "a < b";',
                     "#if A && B", "int n =\n        f(x);", "assert(a < b);"]:
            self.assertEqual([], self.changes(text))

    def test_a_mutant_is_found_after_a_move_but_not_in_another_function(self):
        old, = read_list(SURVIVOR)
        moved = find_again(old, list(mutants_of("engine/text/b.c", "\n\n" + SOURCE)))
        self.assertEqual(("engine/text/b.c", 7), moved[:2])
        edited = SOURCE.replace("10", "11").replace("20", "10")
        self.assertIsNone(find_again(old, list(mutants_of(old.path, edited))))


class Runs(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.tree = self.folder / "project"
        shutil.copytree(SCRIPTS, self.tree / "scripts")
        for name, text in PROJECT.items():
            self.write(name, text)

    def write(self, name, text):
        (self.tree / name).parent.mkdir(parents=True, exist_ok=True)
        (self.tree / name).write_text(text)

    def mutate(self, *arguments, status=0):
        done = subprocess.run([self.tree / "scripts/mutate", *arguments], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(status, done.returncode, done.stdout)
        return done.stdout

    def test_a_survivor_is_listed_until_a_test_catches_it(self):
        output = self.mutate()
        self.assertIn(SURVIVOR, output)
        self.assertIn("Not counted: 2 gave identical objects", output)
        self.assertIn("1 caught, 1 missed, 0 equivalent: 50.0%", output)
        self.assertEqual(SOURCE, (self.tree / "engine/base/main.c").read_text())

        self.write("engine/base/main.c", "\n" + SOURCE)
        self.write("tests/base/test_edge.sh", '[ "$(build/bibconv 10)" = 0 ]\n')
        self.assertIn("2 caught, 0 missed, 0 equivalent: 100.0%", self.mutate("--again"))

    def test_a_quick_run_leaves_slow_tests_for_later(self):
        self.write("tests/base/test_edge.sh", 'sleep 1; [ "$(build/bibconv 10)" = 0 ]\n')
        self.assertIn("1 caught, 1 missed", self.mutate("--quick"))
        self.assertIn("2 caught, 0 missed", self.mutate("--again"))

    def test_an_equivalent_mutant_needs_a_reason(self):
        self.write("tests/equivalent-mutants.txt", SURVIVOR)
        self.assertIn("lacks its reason", self.mutate(status=2))
        self.write("tests/equivalent-mutants.txt", SURVIVOR + "reason: No caller passes 10.\n")
        self.assertIn("1 caught, 0 missed, 1 equivalent: 100.0%", self.mutate())

    def test_count_is_of_mutants_that_count(self):
        self.assertRegex(self.mutate("--count", "1"), "1 caught, 0 missed|0 caught, 1 missed")

    def test_failing_tests_catch_nothing(self):
        self.write("tests/base/test_small.sh", "exit 1\n")
        self.assertIn("fails without any mutant", self.mutate(status=2))

    def test_runaways_are_ended(self):
        hand_over(self.folder)
        scratch = Scratch(self.tree, self.tree)
        self.assertIsNone(scratch.run(["sleep", "60"], 0.2).status)
        self.assertIn("MemoryError",
                      scratch.run(["python3", "-c", f"bytes({MEMORY_LIMIT})"], 60).output)
        self.assertEqual(0, scratch.run(["truncate", "-s", "1M", "file"], 60).status)
        self.assertNotEqual(0, scratch.run(["truncate", "-s", "7G", "file"], 60).status)
        with mock.patch("mutation.scratch.DISK_LIMIT", 1000):
            writer = ["sh", "-c", "seq 9999 >$TMPDIR/file && sleep 5"]
            self.assertIsNone(scratch.run(writer, 60).status)


if __name__ == "__main__":
    unittest.main()
