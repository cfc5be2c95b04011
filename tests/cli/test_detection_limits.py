#!/usr/bin/env python3
"""Hostile input under --repair and -f auto, within the caps of test_limits.py."""
import random
import subprocess
import unittest

from support import marc21
from test_limits import BUILD, MB, repeated, run

TEXT = "--input-format text --on-error replace "
NOISE = random.Random(1).randbytes(50000)
# The unit, and how many bytes of it. Those that are weighed in every encoding cost the most.
TEXTS = {
    "Errors": (b"\xff\x81", MB), "Noise": (NOISE, MB // 4),
    "Short lines": (b"\xe9\x81\n", MB // 20),
    "Braces": (b"{", 10 * MB), "Marks without a letter": (b"{acute}", MB),
    "Escapes": (b"\x1b(N", 10 * MB), "ESC bytes": (b"\x1b", MB),
    "Nested references": (b"&#x26;" + b"#x26;" * 500, MB), "Returns": (b"\r", MB),
    "Layers": ("\xc3\x83\xc2\x83".encode(), MB),
}
RECORDS = {
    "Tiny records": (marc21(b"\xe9\x81\xff\xfe"), MB), "Errors": (marc21(b"\xff" * 9000), MB),
    "Braces": (marc21(b"{" * MB, b"a"), 5 * MB), "Escapes": (marc21(b"\x1b(N" * MB, b"a"), 4 * MB),
    "Marks without a letter": (marc21(b"{acute}" * 200000, b"a"), 2 * MB),
}


class Limits(unittest.TestCase):
    def assert_bounded(self, flags, inputs):
        for name, (unit, size) in inputs.items():
            with self.subTest(name):
                # A sanitizer is many times slower, and the cap on time is the same.
                size = size if BUILD.name == "build" else max(size // 10, len(unit))
                result = run(flags, repeated(unit, size), stdout=subprocess.DEVNULL)
                self.assertIn(result.returncode, (0, 1), result.stderr[-300:])
                self.assertLess(len(result.stderr), 20000)

    def test_auto(self):
        self.assert_bounded(TEXT + "-f auto --repair", TEXTS)

    def test_repair(self):
        self.assert_bounded(TEXT + "--repair", TEXTS)

    def test_review_of_every_line(self):
        self.assert_bounded(TEXT + "-f latin1 --strict", TEXTS)

    def test_records(self):
        self.assert_bounded("--repair -j 2", RECORDS)


if __name__ == "__main__":
    unittest.main()
