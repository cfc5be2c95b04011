#!/usr/bin/env python3
"""The gconv module, through glibc's own iconv(3) and iconv(1)."""

import ctypes as c
import errno
import itertools
import os
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from engines import BUILD, IS_RELEASE, Interface, Options

MODULES = str(BUILD / "gconv")
TEXTS = {
    "DANMARC2": "Blå ꜳ @ Dvořák n\u0302 ˇ www.a_b\n^",
    "ADVANCE-GREEK": "Αθήνα ΐ, Athens\nΆ",
    "ISO-8957": "בְּרֵאשִׁ֖ית בָּרָ֣א אֱלֹהִ֑ים Genesis\nאֵ֥ת",
    "ISO-5428": "Ἐν ἀρχῇ ἦν ὁ λόγος, John 1\nᾄδω ᾧ",
    "ISO-5426": "Tiếng Việt, t͡s, Dvořák é",
    "MARC-8": "Tiếng Русский 漢字 ☃ & שלום&",
}
FAILED = c.c_size_t(-1).value

libc = c.CDLL(None, use_errno=True)
libc.iconv_open.restype = c.c_ssize_t
libc.iconv.restype = c.c_size_t
libc.iconv.argtypes = [c.c_ssize_t] + [c.c_void_p] * 4
libc.iconv_close.argtypes = [c.c_ssize_t]


class Descriptor:
    def __init__(self, source, target):
        self.handle = libc.iconv_open(target.encode(), source.encode())
        assert self.handle != -1, (source, target)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        libc.iconv_close(self.handle)

    def call(self, data, room=4096):
        """One call, which ends the text if `data` is None: bytes taken, output, and errno or 0."""
        output = c.create_string_buffer(room + 1)
        source, left = c.c_char_p(data), c.c_size_t(len(data or b""))
        target, free = c.c_void_p(c.addressof(output)), c.c_size_t(room)
        result = libc.iconv(self.handle, *map(c.byref, (source, left, target, free)))
        assert output.raw[room] == 0
        return (len(data or b"") - left.value, output.raw[:room - free.value],
                c.get_errno() if result == FAILED else 0)

    def convert(self, data, chunk, room):
        converted, waiting = b"", b""
        for start in range(0, len(data), chunk):
            waiting += data[start:start + chunk]
            error = errno.E2BIG
            while error == errno.E2BIG:
                taken, output, error = self.call(waiting, room)
                converted, waiting = converted + output, waiting[taken:]
                assert error in (0, errno.EINVAL) or (error == errno.E2BIG and waiting and
                                                      (taken or output)), error
        assert not waiting
        while True:
            _, output, error = self.call(None, room)
            converted += output
            if error == 0:
                return converted
            assert error == errno.E2BIG and output


def iconv(data, *arguments, modules=MODULES):
    return subprocess.run(["iconv", *arguments], input=data, capture_output=True, timeout=20,
                          env={**os.environ, "LC_ALL": "C", "GCONV_PATH": modules})


@unittest.skipUnless(IS_RELEASE or BUILD.name == "coverage", "iconv(1) cannot load this build")
class Gconv(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        library = Interface(BUILD / "libbibconv.so", "bibconv")
        cls.coded, cls.decoded = {}, {}
        for name, text in TEXTS.items():
            cls.coded[name], status, *_ = library.run(name, True, Options(), text.encode())
            assert status == 0, name
            cls.decoded[name] = library.run(name, False, Options(), cls.coded[name])[0].decode()

    def expect(self, source, target, data, expected):
        with Descriptor(source, target) as descriptor:
            for chunk, room in itertools.product([1, 2, 3, 7, 1000], [4, 5, 9, 1000]):
                self.assertEqual(descriptor.convert(data, chunk, room), expected,
                                 (source, target, chunk, room))

    def test_both_ways_with_small_buffers(self):
        for name, form in itertools.product(TEXTS, ["UTF-8", "UTF-16LE", "UTF-32BE"]):
            self.expect(name, form, self.coded[name], self.decoded[name].encode(form))
            self.expect(form, name, TEXTS[name].encode(form), self.coded[name])

    def test_a_full_buffer_ends_between_letters(self):
        with Descriptor("ISO-5428", "UTF-8") as descriptor:
            self.assertEqual(descriptor.call(b"a\xe1\xe2c", 4), (2, "aα".encode(), errno.E2BIG))
            self.assertEqual(descriptor.call(b"\xe2c"), (2, "βc".encode(), 0))
        with Descriptor("ISO-5428", "UTF-8") as descriptor:
            self.assertEqual(descriptor.call(b"a\xa2\xe1bc", 4)[1:], (b"a", errno.E2BIG))

    def test_a_code_page_gets_composed_letters(self):
        self.expect("ISO-5426", "ISO-8859-1", b"\xc2et\xc2e \xd0ca", b"\xe9t\xe9 \xe7a")
        self.expect("ISO-8859-7", "ISO-5428", "λόγος".encode("greek"), b"\xee\xa2\xf2\xe4\xf2\xf7")
        self.expect("MARC-8", "KOI8-R", b"\x1b(NmIR\x1b(B &#x41;&", "Мир A&".encode("koi8-r"))

    def test_from_one_of_ours_to_another(self):
        self.expect("ISO-5426", "MARC-8", b"Dvo\xcfr\xc2ak \xc2e", b"Dvo\xe9r\xe2ak \xe2e")

    def test_a_next_step_from_another_module(self):
        other = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (other / "gconv-modules").write_text("module ISO-10646/UTF8/ STARS// STARS 1\n")
        subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", other / "STARS.so"], check=True,
                       input=b"""
            #include <gconv.h>
            int gconv(void *step, struct __gconv_step_data *data, const unsigned char **in,
                      const unsigned char *end) {
                for (; in && *in < end; ++*in) *data->__outbuf++ = '*';
                return in ? __GCONV_EMPTY_INPUT : __GCONV_OK;
            }""")
        done = iconv(b"a\xe1", "-f", "ISO-5428", "-t", "STARS", modules=f"{MODULES}:{other}")
        self.assertEqual((done.returncode, done.stdout), (0, b"***"))

    def test_wide_characters_that_are_not_unicode(self):
        for bad in 0xD800, 0x110000:
            with Descriptor("WCHAR_T", "ISO-5428") as descriptor:
                wide = bytes((c.c_uint32 * 3)(0x3B1, bad, 0x41))
                self.assertEqual(descriptor.call(wide), (4, b"\xe1", errno.EILSEQ))
                self.assertEqual(descriptor.call(wide[8:11]), (0, b"", errno.EINVAL))

    def test_the_command_on_more_than_its_buffer_holds(self):
        for name, form in itertools.product(TEXTS, ["UTF-8", "UTF-16LE"]):
            coded = iconv(((TEXTS[name] + "\n") * 3000).encode(form), "-f", form, "-t", name)
            self.assertTrue(coded.stdout == (self.coded[name] + b"\n") * 3000, name)
            decoded = iconv(coded.stdout, "-f", name, "-t", form)
            self.assertTrue(decoded.stdout.decode(form) == (self.decoded[name] + "\n") * 3000)

    def test_the_command_when_the_last_letter_fills_its_buffer(self):
        for (form, width), spare in itertools.product([("UTF-8", 1), ("UTF-16LE", 2)], range(4)):
            count = 32768 // width - spare
            done = iconv(b"a" * count + b"\xa5\xa2\xe1", "-f", "ISO-5428", "-t", form)
            self.assertEqual(done.stdout.decode(form)[count:], "α\u0313\u0301")

    def test_bad_input_stops_where_it_is(self):
        for source, target, data, position, output in [
            ("ISO-5428", "UTF-8", b"ab\xc3c", 2, b"ab"),
            ("ISO-5428", "UTF-16LE", b"ab\xc3c", 2, b"a\0b\0"),
            ("ISO-5428", "LATIN1", b"ab\xc3c", 2, b"ab"),
            ("ISO-5428", "LATIN1", b"ab\xe1c", 2, b"ab"),
            ("UTF-8", "ISO-5428", "aα中c".encode(), 3, b"a\xe1"),
            ("UTF-16LE", "ISO-5428", "aα中c".encode("utf-16le"), 4, b"a\xe1"),
        ]:
            with self.subTest(source=source, target=target):
                done = iconv(data, "-f", source, "-t", target)
                self.assertEqual((done.returncode, done.stdout), (1, output))
                self.assertIn(f"illegal input sequence at position {position}\n".encode(),
                              done.stderr)

    def test_a_caller_can_step_over_bad_input(self):
        for target, data in itertools.product(["UTF-8", "LATIN1"], [b"ab\xc3cd", b"ab\x80cd"]):
            with Descriptor("ISO-5428", target) as descriptor:
                self.assertEqual(descriptor.call(data), (2, b"ab", errno.EILSEQ))
                self.assertEqual(descriptor.convert(data[3:], 9, 9), b"cd")
        with Descriptor("ISO-5428", "LATIN1") as descriptor:
            self.assertEqual(descriptor.call(b"a\xa2\xe1b"), (2, b"a", errno.EILSEQ))
            self.assertEqual(descriptor.convert(b"b", 9, 9), b"b")

    def test_input_that_is_cut_short(self):
        for source, target, data in [("UTF-8", "ISO-5428", b"a\xce"),
                                     ("MARC-8", "UTF-8", b"a\x1b("),
                                     ("MARC-8", "UTF-16LE", b"a\x1b("),
                                     ("MARC-8", "LATIN1", b"a\x1b(")]:
            self.assertIn(b"incomplete character", iconv(data, "-f", source, "-t", target).stderr)
        for target in "UTF-8", "UTF-16LE", "LATIN1":
            self.assertEqual(iconv(b"a\xa2", "-f", "ISO-5428", "-t", target).returncode, 1)

    def test_skipping_and_transliteration(self):
        for source, target, data, output in [
            ("ISO-5428", "UTF-8", b"a\xc3\xe1", "aα".encode()),
            ("ISO-5428", "UTF-16LE", b"a\xc3\xe1", "aα".encode("utf-16le")),
            ("ISO-5428", "LATIN1", b"a\xc3\xe1b", b"ab"),
            ("UTF-8", "ISO-5428", "a中α".encode() + b"\xff", b"a\xe1"),
            ("UTF-16LE", "ISO-5428", "a中α".encode("utf-16le"), b"a\xe1"),
            ("ISO-5426", "ISO-5428", b"a\xa3b", b"ab"),
        ]:
            for times in 1, 30000:
                done = iconv(data * times, "-c", "-f", source, "-t", target)
                self.assertTrue(done.stdout == output * times, (source, target, times))
        self.assertEqual(iconv("a—b中".encode(), "-f", "UTF-8", "-t", "ISO-5428//TRANSLIT").stdout,
                         b"a-b?")
        self.assertEqual(iconv(b"\xe1", "-f", "ISO-5426", "-t", "ASCII//TRANSLIT").stdout, b"AE")

    def test_a_new_descriptor_or_a_reset_forgets_the_shift(self):
        with Descriptor("ISO-5428", "UTF-8") as kept:
            for _ in range(3):
                with Descriptor("ISO-5428", "UTF-8") as abandoned:
                    self.assertEqual(abandoned.call(b"a \x0e\x22")[1], b"a ")
            kept.call(b"\x0e\x22")
            libc.iconv(kept.handle, None, None, None, None)
            self.assertEqual(kept.convert(b"a", 1, 9), b"a")

    def test_descriptors_in_several_threads(self):
        def decode(name):
            with Descriptor(name, "UTF-16LE") as descriptor:
                return descriptor.convert(self.coded[name], 5, 16).decode("utf-16le")

        names = list(TEXTS) * 20
        with ThreadPoolExecutor(4) as threads:
            self.assertEqual(list(threads.map(decode, names)), [self.decoded[n] for n in names])

    def test_glibcs_own_conversions_are_untouched(self):
        ours = set(iconv(b"", "-l").stdout.split())
        system = set(subprocess.check_output(["iconv", "-l"], env={}).split())
        self.assertLessEqual({b"ISO-8957//", b"MARC8//", b"ISO-6937//", b"MAB2//"}, ours - system)
        with open(MODULES + "/gconv-modules", "rb") as modules:
            listed = {line.split()[1] for line in modules if not line.startswith(b"#")}
        self.assertEqual(listed & system, set())
        self.assertEqual(iconv(b"A", "-f", "ISO_5428", "-t", "UTF-8").stdout.decode(), "Α")
        text = "é ☃ 中".encode()
        self.assertEqual(iconv(text, "-f", "UTF-8", "-t", "UTF-8").stdout, text)


if __name__ == "__main__":
    # glibc has read its list of modules by the time that Python runs this.
    if os.environ.get("GCONV_PATH") != MODULES:
        os.execve(sys.executable, [sys.executable, *sys.argv],
                  {**os.environ, "GCONV_PATH": MODULES})
    unittest.main()
