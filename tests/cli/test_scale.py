#!/usr/bin/env python3
"""Memory does not grow with the file, and offsets go past 4 GB."""
import re
import subprocess
import unittest
from pathlib import Path

from support import BIBCONV, IS_SANITIZED, Case, marc21, run


class Scale(Case):
    def megabytes(self, pieces, *arguments, measure="VmHWM"):
        """Read while the command still waits for the end of its input."""
        with subprocess.Popen([BIBCONV, "-s", "-j2", *arguments], stdin=subprocess.PIPE,
                              stdout=subprocess.DEVNULL) as process:
            process.stdin.writelines(pieces)
            process.stdin.flush()
            status = Path(f"/proc/{process.pid}/status").read_text()
        return int(re.search(measure + r":\s*(\d+)", status).group(1)) / 1024

    @unittest.skipIf(IS_SANITIZED, "a sanitizer takes memory of its own")
    def test_memory(self):
        ordinary = marc21(b"Caf\xe2e" * 100) * 4000
        huge = marc21(b"a", more=[("500", b"  \x1fa\xe2e" + b"x" * 9000)] * 1800)
        self.assertLess(self.megabytes([ordinary] * 40), 16)
        self.assertLess(self.megabytes([b"\xe1\xe2 " * 1000000] * 30, "-f", "iso-5428"), 16)
        self.assertLess(self.megabytes([huge, ordinary] * 3, "--output-format", "marcxml"), 64)
        self.assertLess(self.megabytes([huge, ordinary] * 3 + [ordinary], "--output-format",
                                       "marcxml", measure="VmRSS"), 16)
        self.assertLess(self.megabytes([ordinary, *[b"x" * 1000000] * 80, ordinary]), 64)

    def test_offsets_past_4_gb(self):
        path, record = self.folder / "sparse", marc21(b"\xff")
        with path.open("wb") as sparse:
            sparse.write(record)
            sparse.seek(5 << 30)
            sparse.write(record)
        result = run("--shard", "1000/1000", path)
        self.assertEqual(result.findings[0]["offset"], (5 << 30) + record.index(b"\xff"))


if __name__ == "__main__":
    unittest.main()
