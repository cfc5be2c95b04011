#!/usr/bin/env python3
"""Installs into an empty directory, and follows the guides from there as they are written."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from engines import IS_RELEASE


def record(coding, title):
    field = b"10\x1fa" + title + b"\x1e"
    return (b"%05dnam %s2200037   4500245%04d00000\x1e" % (38 + len(field), coding, len(field)) +
            field + b"\x1d")


@unittest.skipUnless(IS_RELEASE, "only the release build is installed")
class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.prefix = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        subprocess.run(["scripts/install", f"PREFIX={cls.prefix}"], check=True)
        cls.environment = {"PATH": f"{cls.prefix}/bin:{os.environ['PATH']}",
                           "PKG_CONFIG_PATH": f"{cls.prefix}/lib/pkgconfig",
                           "LD_LIBRARY_PATH": f"{cls.prefix}/lib", "LC_ALL": "C.UTF-8"}

    def setUp(self):
        self.work = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def shell(self, script, data=b"", status=0):
        done = subprocess.run(["bash", "-ec", "set -o pipefail\n" + script], input=data,
                              cwd=self.work, env=self.environment, capture_output=True)
        self.assertEqual(done.returncode, status, (done.stdout, done.stderr))
        return done

    def follow(self, guide):
        """Saves each file that the guide gives, runs each command, and compares what it prints."""
        page = (self.prefix / "share/doc/bibconv/docs" / guide).read_text()
        for name, text in re.findall(r"Save this as `(\S+)`:\n\n```\w*\n(.*?)```", page, re.S):
            (self.work / name).write_text(text)
        lines = "".join(re.findall(r"```console\n(.*?)```", page, re.S)).splitlines(True)
        commands = "".join(line[2:] for line in lines if line.startswith("$ "))
        printed = "".join(line for line in lines if not line.startswith("$ "))
        self.assertTrue(commands and printed)
        self.assertEqual(self.shell("exec 2>&1\n" + commands).stdout.decode(), printed)

    def test_the_guide_to_your_own_table(self):
        self.follow("own-table.md")
        self.assertEqual(self.shell("./local", b"ok \xb4", status=1).stderr,
                         b"cannot convert byte 3\n")

    def test_the_guide_to_detection(self):
        self.follow("detection.md")

    def test_the_readme(self):
        command, printed = re.search(r"```console\n\$ (.*?)\n(.*?)```",
                                     Path("README.md").read_text(), re.S).groups()
        (self.work / "examples").symlink_to(self.prefix / "share/bibconv/examples")
        self.assertEqual(self.shell(command).stdout.decode(), printed + "\n")

    def test_the_guide_to_embedding(self):
        self.follow("embedding.md")
        text = "שלום λόγος\n".encode() * 20000
        for program in "./convert_text", "python3 convert_text.py":
            there_and_back = f"{program} utf-8 marc-8 | {program} marc-8 utf-8"
            self.assertTrue(self.shell(there_and_back, text).stdout ==
                            text.replace("ό".encode(), "ο\u0301".encode()))
            self.assertIn(b"byte 2: ", self.shell(f"{program} iso-5428 utf-8", b"ab\xc3", 1).stderr)

    def test_the_record_example_linked_statically(self):
        self.shell('cc -static "$(pkg-config --variable=exampledir bibconv)/convert_records.c" '
                   "$(pkg-config --static --cflags --libs bibconv) -o convert_records")
        marc8, utf8 = record(b" ", b"Dvo\xe9r\xe2ak"), record(b"a", "Dvor\u030Ca\u0301k".encode())
        self.assertEqual(self.shell("./convert_records", marc8 * 2000).stdout, utf8 * 2000)
        self.assertEqual(self.shell("./convert_records marc-8", utf8).stdout, marc8)
        self.assertEqual(self.shell("bibconv", marc8).stdout, utf8)
        damaged = self.shell("./convert_records", record(b" ", b"\xff"), status=1)
        self.assertIn(b"record 1: ", damaged.stderr)

    def test_the_shared_library_exports_just_what_the_header_declares(self):
        header = (self.prefix / "include/bibconv.h").read_text()
        declared = set(re.findall(r"^BIBCONV_API [^(]*?(bibconv_\w+)\(", header, re.M))
        library = self.prefix / "lib/libbibconv.so"
        exported = self.shell(f"nm -D --defined-only --format=just-symbols {library}").stdout
        self.assertEqual(set(exported.decode().split()), declared)
        self.assertIn(b"[libbibconv.so.1]", self.shell(f"readelf -d {library}").stdout)

    def test_destdir_is_not_written_into_the_files(self):
        stage = self.work / "a stage"
        subprocess.run(["scripts/install"], check=True,
                       env={**os.environ, "DESTDIR": str(stage), "PREFIX": "/opt/bibconv"})
        root = stage / "opt/bibconv"
        self.assertIn("prefix=/opt/bibconv\n", (root / "lib/pkgconfig/bibconv.pc").read_text())
        for name in ["bin/bibconv", "bin/bibconv-gen", "lib/libbibconv.so", "lib/libbibconv.a",
                     "share/bibconv/specs/rules.spec", "share/man/man1/bibconv.1",
                     "share/man/man1/bibconv-gen.1", "share/bash-completion/completions/bibconv"]:
            self.assertTrue((root / name).is_file(), name)


if __name__ == "__main__":
    unittest.main()
