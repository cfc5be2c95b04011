#!/usr/bin/env python3
"""Input and output: gzip, several files, and failing without leaving anything half written."""
import gzip
import os
import pty
import resource
import signal
import subprocess
import time
import unittest

from support import BIBCONV, Case, marc21, run

OLD, NEW = marc21(b"Caf\xe2e"), marc21("Cafe\u0301".encode(), b"a")


class Input(Case):
    def test_gzip_members(self):
        data = OLD * 5000
        self.converts(gzip.compress(data[:77]) + gzip.compress(data[77:]) + b"\0" * 9, NEW * 5000)
        self.converts(gzip.compress(b"\xe1"), "α".encode(), "-f", "iso-5428")

    def test_bytes_after_gzip_cost_no_record(self):
        for data, expected, flags in ((OLD, NEW, []), (OLD * 9000, NEW * 9000, ["-j2"]),
                                      (b"\xe1", "α".encode(), ["-f", "iso-5428"])):
            for trailer, action, status in ((b"\r\n\x1a", "noted", 0), (OLD, "skipped", 1),
                                            (b"\0\n\x1fx", "skipped", 1), (b"x", "skipped", 1)):
                out = self.folder / "out"
                result = self.converts(gzip.compress(data) + trailer, b"", "-o", out, *flags,
                                       status=status)
                self.assertEqual(out.read_bytes(), expected)
                self.assertEqual([(f["kind"], f["action"], f["offset"]) for f in result.findings],
                                 [("trailing-bytes", action, len(data))])

    def test_a_gzip_member_is_found_after_padding_of_any_length(self):
        member = gzip.compress(OLD)
        for size in 1, 65535 - len(member), 65536 - len(member), 200000:
            self.assertEqual(self.converts(member + b"\n" * size + member, NEW * 2).kinds, [])
        self.refuses("truncated", data=member + member[:1])

    def test_several_files(self):
        first, second = self.file("1", OLD), self.file("2", gzip.compress(OLD + b"\n"))
        result = self.converts(OLD, NEW * 3, self.file("empty", b""), first, "-", second)
        self.assertEqual([(f["file"], f["record"]) for f in result.findings], [(str(second), 1)])
        xml = run("--output-format", "marcxml", first, second).output
        self.assertEqual((xml.count(b"<collection"), xml.count(b"<record>")), (1, 2))

    def test_what_cannot_be_read(self):
        self.refuses("No such file", self.folder / "missing")
        self.refuses("Is a directory", self.folder)
        self.refuses("unzip", data=b"PK\3\4")
        self.refuses("UTF-16", data=NEW.decode().encode("utf-16"))
        self.refuses("separately", self.file("text", b"words"), self.file("records", OLD))


class Output(Case):
    def setUp(self):
        super().setUp()
        self.target = self.file("out", b"old")

    def assert_untouched(self):
        self.assertEqual([path.name for path in self.folder.iterdir()], ["out"])
        self.assertEqual(self.target.read_bytes(), b"old")

    def test_in_place_through_a_link(self):
        self.target.write_bytes(OLD)
        self.target.chmod(0o640)
        link = self.folder / "link"
        link.symlink_to("out")
        self.converts(b"", b"", link, "-o", link)
        self.assertTrue(link.is_symlink())
        self.assertEqual((self.target.read_bytes(), self.target.stat().st_mode & 0o777),
                         (NEW, 0o640))

    def test_a_descriptor_is_written_directly(self):
        with self.target.open("ab") as appending:
            subprocess.run([BIBCONV, "-s", "-o", "/dev/stdout"], input=OLD, stdout=appending,
                           check=True)
        self.assertEqual(self.target.read_bytes(), b"old" + NEW)

    def test_a_report_never_replaces_the_input(self):
        self.refuses("overwrite", self.target, "--report", self.target)
        self.refuses("overwrite", "-o", self.folder / "new", "--rejects", self.folder / "new")
        self.assert_untouched()

    def test_with_standard_descriptors_closed(self):
        subprocess.run([BIBCONV, "-o", self.target], input=OLD + b"\n", check=True,
                       preexec_fn=lambda: os.closerange(1, 3))
        self.assertEqual(self.target.read_bytes(), NEW)

    def test_stopping(self):
        self.converts(b"a\xff", b"", "-o", self.target, status=1)
        self.assert_untouched()

    def test_damaged_gzip(self):
        packed = gzip.compress(OLD * 20000)
        self.refuses("truncated", "-o", self.target, data=packed[:-9])
        self.refuses("damaged", "-o", self.target, data=packed[:-8] + b"\1" * 8)
        self.assert_untouched()

    def test_no_room(self):
        self.refuses("No space left", "-o", "/dev/full", data=OLD)
        process = subprocess.run(
            [BIBCONV, "-o", self.target], input=OLD * 100, capture_output=True, check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertEqual(process.returncode, 2)
        self.assert_untouched()

    def test_signals(self):
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGKILL:
            with subprocess.Popen(
                    [BIBCONV, "-o", self.target], stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                    preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                process.stdin.write(OLD * 30000)
                process.stdin.flush()
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
                self.assertEqual(b"interrupted" in process.stderr.read(), number != signal.SIGKILL)
            self.assertEqual(self.target.read_bytes(), b"old")
            if number != signal.SIGKILL:
                self.assert_untouched()

    def test_a_closed_pipe_is_quiet(self):
        with subprocess.Popen([BIBCONV, self.file("in", OLD * 30000)], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            process.stdout.close()
            self.assertEqual((process.stderr.read(), process.wait()), (b"", -signal.SIGPIPE))

    def test_progress_on_a_terminal(self):
        screen, terminal = pty.openpty()
        with subprocess.Popen([BIBCONV, "-o", os.devnull], stdin=subprocess.PIPE, stderr=terminal,
                              env=dict(os.environ, TERM="xterm")) as process:
            process.stdin.write(OLD * 30000)
            time.sleep(0.4)
            process.communicate(OLD)
        self.assertRegex(os.read(screen, 65536), rb"(?s)MB/s.*\r\x1b\[Kbibconv: 30001 records read")
        os.close(screen)
        os.close(terminal)


if __name__ == "__main__":
    unittest.main()
