"""scripts/layers, on small made-up trees."""
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
RULES = """
rule cc
  command = cc -w -Iinclude -Iengine -Icompiler -c $in -o $out
rule re2c
  command = cp $in $out
"""


def function(name, *callees):
    declared = "".join(f"void {callee}(void);\n" for callee in callees)
    return f"{declared}void {name}(void) {{ {''.join(f'{callee}();' for callee in callees)} }}\n"


def check(files, *arguments, unbuilt=()):
    """The exit status and output of the checker in a tree of these files."""
    with tempfile.TemporaryDirectory() as folder:
        tree, graph = Path(folder), RULES
        (tree / "scripts").mkdir()
        for script in "layers", "build":
            shutil.copy(SCRIPTS / script, tree / "scripts")
        for name, text in {"include/bibconv.h": "", **files}.items():
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            (tree / name).write_text(text)
            if name.endswith(".re"):
                graph += f"build build/obj/{name}.c: re2c {name}\n"
                graph += f"build build/obj/{name}.o: cc build/obj/{name}.c\n"
            elif name.endswith(".c") and name not in unbuilt:
                graph += f"build build/obj/{name}.o: cc {name}\n"
        (tree / "build.ninja").write_text(graph)
        done = subprocess.run([tree / "scripts/layers", *arguments], capture_output=True, text=True)
        return done.returncode, done.stdout


class Layers(unittest.TestCase):
    def assert_fault(self, message, files, *arguments, **options):
        status, output = check(files, *arguments, **options)
        self.assertEqual(1, status)
        self.assertIn(message, output)

    def test_a_sound_tree_passes(self):
        self.assertEqual((0, ""), check({
            "engine/cli/main.c": '#include "bibconv.h"\n#include "cli/own.h"\n#include <stdio.h>\n'
                                 + function("run", "bibconv_open", "fail", "malloc"),
            "engine/cli/own.h": "", "engine/cli/own.c": function("fail"),
            "compiler/main.c": function("compile", "fail", "parse"),
            "compiler/fail.c": function("fail"),
            "compiler/syntax/scan.re": '#include "syntax/scan.h"\n' + function("parse", "decode"),
            "compiler/syntax/scan.h": "",
            "engine/record/convert.c": function("convert", "label"),
            "engine/record/labels/marc21.c": function("label", "bibconv_open"),
            "engine/text/open.c": function("bibconv_open", "decode"),
            "engine/codec/decode.c": function("decode", "generated"),
            "build/gen/tables.c": function("generated", "decode", "bibconv_open")}))

    def test_includes_go_down(self):
        for user, line in [("engine/simd/a.h", '#include "text/b.h"'),
                           ("engine/simd/a.h", "#  include <text/b.h>"),
                           ("engine/simd/a.c", '#include "../text/b.h"'),
                           ("engine/simd/a.re", '/*!include:re2c "text/b.h" */'),
                           ("engine/simd/a.re", '/*!re2c\n    !include "text/b.h";\n*/')]:
            with self.subTest(line):
                self.assert_fault(
                    f"{user} includes engine/text/b.h: engine/text is not below engine/simd",
                    {user: line, "engine/text/b.h": "", "engine/base/c.c": function("c")})

    def test_calls_go_down(self):
        for user, used in [("engine/record/a.c", "engine/formats/b.c"),
                           ("engine/codec/a.re", "engine/unicode/b.c"),
                           ("engine/job/a.c", "compiler/syntax/b.c"),
                           ("compiler/check/a.c", "compiler/derive/b.c"),
                           ("compiler/a.c", "compiler/unicode/b.c"),
                           ("compiler/unicode/a.c", "compiler/syntax/b.c")]:
            with self.subTest(user):
                self.assert_fault(f"{user} uses b of {used}",
                                  {user: function("a", "b"), used: function("b")})

    def test_a_file_that_ninja_does_not_build_is_checked(self):
        files = {"engine/standalone/a.c": function("a", "b"), "engine/gconv/b.c": function("b")}
        self.assert_fault("a.c uses b", files, unbuilt=["engine/standalone/a.c"])

    def test_the_command_uses_only_the_public_interface(self):
        library = {"engine/base/b.h": "", "engine/base/b.c": function("bc_b"),
                   "build/gen/tables.c": function("bc_table")}
        for text in '#include "base/b.h"', function("a", "bc_b"), function("a", "bc_table"):
            with self.subTest(text):
                self.assert_fault("only what bibconv.h", {"engine/cli/a.c": text, **library})

    def test_codecs_do_not_allocate(self):
        for allocator in "malloc", "bc_buffer_add":
            self.assert_fault("must not allocate", {"engine/codec/a.c": function("a", allocator)})

    def test_a_circle_of_includes_and_calls_is_shown_once(self):
        self.assertEqual((1, "a circle:\n"
                             "    engine/text/a.h includes engine/text/b.h\n"
                             "    engine/text/b.c uses c of engine/text/c.c\n"
                             "    engine/text/c.c uses a of engine/text/a.c\n"), check({
                                 "engine/text/a.h": '#include "b.h"', "engine/text/b.h": "",
                                 "engine/text/a.c": function("a"),
                                 "engine/text/b.c": function("b", "c"),
                                 "engine/text/c.c": function("c", "a")}))

    def test_every_folder_needs_a_place(self):
        for folder in "engine/misc", "engine/text/more", "engine":
            self.assert_fault(f"{folder} has no place", {f"{folder}/a.c": function("a")})

    def test_given_files_narrow_the_faults(self):
        files = {"engine/base/a.c": function("a", "b"), "engine/text/b.c": function("b")}
        self.assert_fault("a.c uses b", files, "engine/base/a.c")
        self.assertEqual((0, ""), check(files, "engine/text/b.c"))


if __name__ == "__main__":
    unittest.main()
