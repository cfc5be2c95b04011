#!/usr/bin/env python3
"""The command needs only the public interface, and only whole files need zlib."""
import subprocess
import unittest
from pathlib import Path

from support import BIBCONV, marc21

PROGRAMS = Path(BIBCONV).parent / "tests"
OLD, NEW = marc21(b"Caf\xe2e"), marc21("Cafe\u0301".encode(), b"a")


def output_of(*command, data=b""):
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


class Linking(unittest.TestCase):
    def test_the_command_on_the_shared_library(self):
        command = PROGRAMS / "bibconv-shared"
        self.assertIn(b"[libbibconv.so.1]", output_of("readelf", "-d", command))
        self.assertTrue(output_of(command, "-j2", data=OLD * 9000) == NEW * 9000)
        self.assertEqual(output_of(command, "--list"), output_of(BIBCONV, "--list"))

    def test_a_static_converter_of_records_has_no_zlib(self):
        program = PROGRAMS / "records-without-zlib"
        self.assertNotIn(b"inflate", output_of("nm", program))
        self.assertEqual(output_of(program, data=OLD), NEW)


if __name__ == "__main__":
    unittest.main()
