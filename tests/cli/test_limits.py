#!/usr/bin/env python3
"""The stated limits, and hostile input within them, with memory and processor time capped.

The caps are far above what linear work needs and far below what quadratic work would. With
--measure, this prints the time and memory that each input takes at 10 MB and at 100 MB.
"""

import os
import resource
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ.get("BIBCONV_BUILD", "build"))
MB = 1000 * 1000
MEMORY_CAP = 96 * MB
SECONDS_CAP = 30
HEADER = 10  # the bytes with which a fuzzing seed chooses its options
RECORD = Path("fuzz/seeds/records/to-xml").read_bytes()[HEADER:]

DECODE = "--input-format text --on-error replace -f marc-8"
ENCODE = "--input-format text --on-error replace -f utf-8 -t marc-8"
NORMALIZE = "--input-format text --on-error replace -f utf-8 --normalize nfc"
RECORDS = "--input-format iso2709 -j 2"
HOSTILE = {
    "Decode marks": (DECODE, b"\xe2"),
    "Decode stacks of 30 marks": (DECODE, b"\xe2\xf2" * 15 + b"a"),
    "Decode escapes": (DECODE, b"\x1b(N"),
    "Decode ESC bytes": (DECODE, b"\x1b"),
    "Decode ampersands": (DECODE, b"&#x0&"),
    "Decode unassigned bytes": (DECODE, b"\xff"),
    "Decode errors to NFC": (DECODE + " --normalize nfc", b"\xe2e\xff"),
    "Decode errors to Latin-1": (DECODE + " -t latin1", b"\xff"),
    "Encode marks": (ENCODE, "\u0301\u0323".encode()),
    "Encode a script a letter": (ENCODE, "\u0434\u03b1\u4e2d".encode()),
    "Encode ampersands": (ENCODE, b"&#x41;&"),
    "Encode ill-formed bytes": (ENCODE, b"\x80"),
    "Normalize marks": (NORMALIZE, "\u0301\u0323".encode()),
    "Normalize stacks of 30 marks": (NORMALIZE, ("a" + "\u0301\u0323" * 15).encode()),
    "Code page errors": ("--input-format text --on-error replace -f cp1251", b"\x98"),
    "Records of errors": (RECORDS, RECORD.replace(b"Caf\xe2e", b"\xff" * 5)),
    "Record terminators": (RECORDS, b"\x1d"),
    "Field terminators": (RECORDS, b"\x1e"),
    "Leaders": (RECORDS, RECORD[:24]),
}


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))
    # A sanitizer reserves terabytes for itself.
    if BUILD.name not in ("asan", "tsan"):
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))


def run(flags, data, program="bibconv", stdout=subprocess.PIPE):
    command = [BUILD / program, *flags.split()]
    return subprocess.run(
        command, input=data, stdout=stdout, stderr=subprocess.PIPE, preexec_fn=cap, timeout=300
    )


def repeated(unit, size):
    return unit * (size // len(unit))


class Limits(unittest.TestCase):
    def assert_refused(self, result, words):
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn(words, result.stderr)
        self.assertLess(len(result.stderr), 4000)

    def test_marks_on_one_letter(self):
        self.assertEqual(run("-f marc-8", b"\xe2" * 30 + b"a").returncode, 0)
        self.assert_refused(run("-f marc-8", b"\xe2" * MB + b"a"), b"too many marks")
        for flags in ("-f utf-8 -t iso-5426", "-f utf-8 --normalize nfc"):
            self.assertEqual(run(flags, ("a" + "\u0301" * 30).encode()).returncode, 0)
            self.assert_refused(run(flags, ("a" + "\u0301" * MB).encode()), b"too many marks")

    def test_length_of_an_escape(self):
        self.assert_refused(run("-f iso-5426", b"\x1b" + b"(" * MB + b"B"), b"escape")

    def test_length_of_a_reference(self):
        text = b"&#x" + b"0" * MB + b"41;"
        self.assertTrue(run("-f marc-8", text).stdout == text)

    def test_size_of_a_record(self):
        huge = RECORD.replace(b"Caf", b"x" * (120 * MB))
        result = run("-j 2", RECORD + huge + RECORD)
        self.assert_refused(result, b"rejected")
        self.assertEqual(result.stdout, run("", RECORD).stdout * 2)

    def test_size_of_a_spec(self):
        with tempfile.NamedTemporaryFile(suffix=".spec") as spec:
            spec.truncate(1000 * MB)
            result = run("--check " + spec.name, b"", "bibconv-gen")
        self.assert_refused(result, b"at most 4194304 bytes")

    def test_hostile_input_is_linear_and_its_messages_bounded(self):
        for name, (flags, unit) in HOSTILE.items():
            with self.subTest(name):
                result = run(flags, repeated(unit, MB), stdout=subprocess.DEVNULL)
                self.assertIn(result.returncode, (0, 1), result.stderr[-300:])
                self.assertLess(len(result.stderr), 10000)


def measure_one(flags, unit, size):
    """Nanoseconds of processor time a byte, and the most memory in use."""
    with tempfile.NamedTemporaryFile() as data, tempfile.NamedTemporaryFile("r") as figures:
        data.write(repeated(unit, size))
        data.flush()
        # A child of this process would be charged with its memory.
        timed = ["time", "-q", "-f", "%U %S %M", "-o", figures.name, BUILD / "bibconv"]
        silent = subprocess.DEVNULL
        subprocess.run([*timed, *flags.split(), data.name], stdout=silent, stderr=silent)
        user, system, kilobytes = map(float, figures.read().split())
    return f"{(user + system) * 1e9 / size:.0f} | {kilobytes / 1000:.0f}"


def measure():
    for name, (flags, unit) in HOSTILE.items():
        figures = [measure_one(flags, unit, size * MB) for size in (10, 100)]
        print(f"| {name} | {figures[0]} | {figures[1]} |", flush=True)


if __name__ == "__main__":
    measure() if sys.argv[1:] == ["--measure"] else unittest.main()
