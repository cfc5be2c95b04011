#!/usr/bin/env python3
"""Standalone engines compile cleanly, link together, and give the library's bytes."""

import itertools
import random
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from engines import BUILD, IS_RELEASE, OK, STRICT, Interface, Options, build_engine

ENGINES = {"hebrew": "iso-8957", "marc": "marc-8", "danish": "danmarc2", "geac": "advance-greek"}
WITHOUT_REFERENCES = {"danmarc2", "advance-greek"}
TEXT = ("בְּרֵאשִׁ֖ית בָּרָ֣א אֱלֹהִ֑ים, Ἐν ἀρχῇ ἦν ὁ λόγος; Tiếng Việt, t͡s &#x41; "
        "“Русский” العَرَبِيَّة 漢字 ₂\n")
ESCAPES = [b"\x1b" + end for end in
           [b"(B", b"(@", b"(S", b")S", b")P", b"*N", b"+Q", b")M", b"(k", b"-R", b"$1", b")!E",
            b"(2", b"s", b"b", b"n", b"o", b"~", b"}", b"|", b"N", b"H"]] + [b"\x0e", b"\x0f"]


def lenient(encoding):
    """Options that write all of a text: with references, if the encoding has them."""
    return Options(on_error=1, references=0 if encoding in WITHOUT_REFERENCES else 1)


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@unittest.skipUnless(IS_RELEASE, "engines are tested in the release build")
class Standalone(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.work = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.objects = {name: build_engine(cls.work, name, spec) for name, spec in ENGINES.items()}
        output_of("cc", "-shared", *cls.objects.values(), "-o", cls.work / "engines.so")
        cls.engines = {name: Interface(cls.work / "engines.so", name) for name in ENGINES}
        cls.library = Interface(BUILD / "libbibconv.so", "bibconv")

    def samples(self, encoding, encodes):
        chance = random.Random(1)
        sound = (TEXT * 4).encode()
        if not encodes:
            sound = self.library.run(encoding, True, lenient(encoding), sound)[0]
        yield sound
        for _ in range(4):
            damaged = bytearray(sound)
            for _ in range(20):
                at = chance.randrange(len(damaged))
                damaged[at:at] = chance.choice([chance.randbytes(2), chance.choice(ESCAPES)])
            yield bytes(damaged)
        for escape in ESCAPES:
            yield escape + bytes(range(0x20, 0x100))

    def test_the_same_bytes_and_problems_as_the_library(self):
        for (name, encoding), encodes in itertools.product(ENGINES.items(), [False, True]):
            engine = self.engines[name]
            self.assertEqual(engine.kernels(), self.library.kernels())
            for data, kernel, policy in itertools.product(
                    self.samples(encoding, encodes), engine.kernels(), range(4)):
                options = Options(on_error=policy, kernel=kernel, references=policy % 3,
                                  half_marks=policy == 1, keep_mark_order=policy == 2)
                if encoding in WITHOUT_REFERENCES:
                    options.references = 0
                expected = self.library.run(encoding, encodes, options, data)
                for chunk, room in (4096, 4096), (23, 16):
                    self.assertEqual(engine.run(encoding, encodes, options, data, chunk, room),
                                     expected, (name, kernel, policy, data))

    def test_every_character_encodes_as_in_the_library(self):
        text = "".join(map(chr, [*range(0x20, 0x3400), *range(0xF900, 0x10000)])).encode()
        for name, encoding in ENGINES.items():
            for options in lenient(encoding), Options(on_error=3, references=2):
                self.assertTrue(self.engines[name].run(encoding, True, options, text) ==
                                self.library.run(encoding, True, options, text), name)

    def test_reset_and_the_largest_output(self):
        engine = self.engines["hebrew"]
        state = engine.start("", False, Options())
        output = bytes(64)
        engine.convert(state, b"\x1b}\xf6", 3, output, len(output), False)
        engine.reset(state)
        result = engine.convert(state, b"\xe0", 1, output, engine.max_output(state, 1), True)
        self.assertEqual((result.status, output[:result.written].decode()), (OK, "א"))
        self.assertEqual(engine.max_output(state, 2**63), 2**64 - 1)

    def test_options_that_it_cannot_honour(self):
        no_kernel, bad_option = 6, 7
        for direction, options, status in [(0, Options(normalize=1), bad_option),
                                           (0, Options(on_error=4), bad_option),
                                           (2, Options(), bad_option),
                                           (0, Options(kernel=b"mmx"), no_kernel)]:
            with self.assertRaisesRegex(ValueError, str(status)):
                self.engines["hebrew"].start("", direction, options)

    def test_it_exports_only_its_prefix_and_never_allocates(self):
        for name, code in self.objects.items():
            for line in output_of("nm", "--extern-only", code).splitlines():
                kind, symbol = line.split()[-2:]
                self.assertRegex(symbol, r"^(_|mem|str(cmp|len|chr)|getenv)" if kind == "U"
                                 else f"^{name}_")

    def test_a_single_byte_engine_stays_under_160_kb(self):
        code, data, zeroed = output_of("size", self.objects["hebrew"]).split()[6:9]
        self.assertLess(int(code) + int(data), 160 * 1024)
        self.assertEqual(zeroed, "0")

    def test_headers_work_from_cxx_beside_the_librarys(self):
        program = self.work / "main.cc"
        program.write_text("""
            #include "bibconv.h"
            #include "hebrew.h"
            #include "marc.h"
            int main() {
                hebrew_converter one;
                marc_converter other;
                return hebrew_init(&one, HEBREW_TO_UTF8, nullptr) != HEBREW_OK ||
                       marc_init(&other, MARC_FROM_UTF8, nullptr) != MARC_OK || !bibconv_version();
            }""")
        output_of("g++", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-Iinclude", program,
                  *self.objects.values(), BUILD / "libbibconv.a", "-lutf8proc", "-lz", "-pthread",
                  "-o", self.work / "main")
        output_of(self.work / "main")

    def test_clang_finds_nothing_to_warn_of(self):
        if shutil.which("clang") is None:
            self.skipTest("clang is not installed")
        output_of("clang", *STRICT, "-fsyntax-only", *self.work.glob("*.c"))

    def test_a_spec_as_unlike_the_standard_ones_as_can_be(self):
        spec = self.work / "odd.spec"
        spec.write_text('set Odd.1\ntitle "*/ \\ ??/ %s"\ncount 2\n2/1 U+1D11E\n3/15 U+003F\n'
                        'encoding odd\nescapes marc-8\ng0 Odd.1\ncall Odd.1 "\\"\n')
        code = build_engine(self.work / "odd", "odd", spec)
        output_of("cc", "-shared", code, "-o", self.work / "odd.so")
        engine = Interface(self.work / "odd.so", "odd")
        self.assertEqual(engine.run("", False, Options(), b"\x1b(\\! " * 40)[0].decode(), "𝄞 " * 40)
        self.assertEqual(engine.run("", True, Options(on_error=1), "𝄞a".encode() * 40)[0],
                         b"!?" * 40)

    def test_a_code_page(self):
        code = build_engine(self.work / "page", "cp1255")
        output_of("cc", "-shared", code, "-o", self.work / "page.so")
        engine = Interface(self.work / "page.so", "cp1255")
        coded = (bytes(range(256)) + b"\xf9\xcc\xd1") * 3
        text = self.library.run("cp1255", False, Options(on_error=2), coded)
        self.assertEqual(engine.run("", False, Options(on_error=2), coded), text)
        self.assertEqual(engine.run("", True, Options(), text[0]),
                         self.library.run("cp1255", True, Options(), text[0]))
        with self.assertRaises(ValueError):
            engine.start("", True, Options(references=1))

    def test_no_prefix_of_the_library_is_left(self):
        for path in self.work.glob("*.[ch]"):
            names = set(re.findall(r"\b(?:bibconv|standalone)_\w+", path.read_text(), re.I))
            self.assertLessEqual(names, {"BIBCONV_KERNEL"})


if __name__ == "__main__":
    unittest.main()
