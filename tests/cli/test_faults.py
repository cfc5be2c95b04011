#!/usr/bin/env python3
"""Each allocation, read and write of the command is made to fail in turn.

The command must then either give the right output, or fail with a message and leave the old output
file as it was.
"""

import errno
import gzip
import itertools
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ.get("BIBCONV_BUILD", "build")).resolve()
HEADER = 10  # the bytes with which a fuzzing seed chooses its options
RECORDS = Path("fuzz/seeds/records/marc21").read_bytes()[HEADER:] * 4000
TEXT = b"caf\xe2e and more\n" * 40000
JOBS = {
    "text": (TEXT, ["-f", "marc-8"]),
    "records": (RECORDS, ["-j", "1", "--report", "report", "--rejects", "rejects"]),
    "threads": (RECORDS, ["-j", "2"]),
    "gzip": (gzip.compress(RECORDS, 1), ["--output-format", "json"]),
}


class Faults(unittest.TestCase):
    def run_job(self, folder, flags, **fault):
        (folder / "out").write_bytes(b"old")
        environment = dict(os.environ, LD_PRELOAD=str(BUILD / "tests/faults.so"))
        environment.update({name: str(value) for name, value in fault.items()})
        command = [BUILD / "bibconv", *flags, "in", "-o", "out"]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=60)

    def check_job(self, folder, flags, call, error, may_fail):
        self.assertEqual(self.run_job(folder, flags).returncode, 0)
        wanted = (folder / "out").read_bytes()
        names = sorted(os.listdir(folder))
        for at in itertools.count(1):
            run = self.run_job(folder, flags, FAULT_CALL=call, FAULT_AT=at, FAULT_ERRNO=error)
            if b"fault injected" not in run.stderr:
                self.assertGreater(at, 1, f"the command never called {call}")
                return
            context = f"call {at}: {run.stderr[-300:]}"
            self.assertIn(run.returncode, (0, 2) if may_fail else (0,), context)
            got = (folder / "out").read_bytes()
            self.assertTrue(got == (b"old" if run.returncode else wanted), context)
            self.assertTrue(run.returncode == 0 or b"bibconv: " in run.stderr, context)
            self.assertEqual(sorted(os.listdir(folder)), names, context)
            if not may_fail and at == 3:
                return

    def check(self, call, error, may_fail):
        for name, (data, flags) in JOBS.items():
            with self.subTest(name), tempfile.TemporaryDirectory() as folder:
                (Path(folder) / "in").write_bytes(data)
                self.check_job(Path(folder), flags, call, error, may_fail)

    @unittest.skipIf(BUILD.name in ("asan", "tsan", "coverage"), "instruments allocate too")
    def test_allocation_fails(self):
        self.check("malloc", errno.ENOMEM, may_fail=True)

    @unittest.skipIf(BUILD.name in ("asan", "tsan", "coverage"), "instruments allocate too")
    def test_an_overview_is_whole_or_the_command_fails(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "in").write_text("☃")
        flags = ["--check", "-t", "iso-5426"]
        wanted = self.run_job(folder, flags).stdout
        self.assertIn(b"cannot encode", wanted)
        for at in itertools.count(1):
            run = self.run_job(folder, flags, FAULT_CALL="malloc", FAULT_AT=at,
                               FAULT_ERRNO=errno.ENOMEM)
            if run.returncode == 2:
                self.assertEqual(run.stderr, b"fault injected\nbibconv: out of memory\n")
            else:
                self.assertEqual((run.returncode, run.stdout), (1, wanted))
            if b"fault injected" not in run.stderr:
                return

    def test_read_fails(self):
        self.check("read", errno.EIO, may_fail=True)

    def test_read_by_a_thread_fails_or_is_short(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        data, flags = JOBS["threads"]
        (folder / "in").write_bytes(data)
        for error in (errno.EIO, errno.EINTR, 0):
            self.check_job(folder, flags, "pread", error, may_fail=error == errno.EIO)

    def test_write_fails(self):
        self.check("write", errno.ENOSPC, may_fail=True)

    def test_interrupted_and_short_calls_lose_nothing(self):
        for call, error in itertools.product(("read", "write"), (errno.EINTR, 0)):
            self.check(call, error, may_fail=False)


if __name__ == "__main__":
    unittest.main()
