#!/usr/bin/env python3
"""What the command prints, word for word."""
import fcntl
import os
import pty
import re
import signal
import struct
import subprocess
import termios
import time
import unittest

from support import BIBCONV, Case, mab2, marc21, unimarc

GOOD = marc21(b"x")
BAD = marc21("éé".encode() + b"\xff", b"a")
BAD_MESSAGE = 'ill-formed Unicode, reading utf-8 (byte FF) near "10$aéé\\xFF"'
RUSSIAN = marc21("Все люди рождаются свободными".encode("cp1251"))


class Command(Case):
    def command(self, *arguments, data=b"", **more):
        """The exit status, standard output, and the lines of standard error less "bibconv: "."""
        self.file("in", data)
        done = subprocess.run([BIBCONV, *arguments], cwd=self.folder, input=b"", check=False,
                              **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **more})
        lines = done.stderr.decode().splitlines()
        self.assertEqual([line for line in lines if not line.startswith("bibconv: ")], [])
        return (done.returncode, (done.stdout or b"").decode(errors="replace"),
                [line[len("bibconv: "):] for line in lines])

    def says(self, status, lines, *arguments, data=b""):
        self.assertEqual(self.command(*arguments, data=data)[::2], (status, lines))


class Summary(Command):
    def test_five_of_a_kind_are_shown(self):
        shown = [f"in: record {n + 1} (001 m1), field 245 $a, byte "
                 f"{n * len(BAD) + BAD.index(255)}: {BAD_MESSAGE} [bad-unicode, replaced]"
                 for n in range(5)]
        counts = "%d records read, %d written, 0 repaired, 0 rejected; characters lost in %d"
        self.says(1, [*shown, counts % (5, 5, 5)], "in", data=BAD * 5)
        more = "2 more of kind bad-unicode, 7 in all"
        self.says(1, [*shown, more + "; --report FILE lists them", counts % (7, 7, 7)], "in",
                  data=BAD * 7)
        self.says(1, [*shown, more, counts % (7, 7, 7)], "in", "--report", "report", data=BAD * 7)

    def test_counts(self):
        self.says(0, ["in:", "1 record read, 1 written, 0 repaired, 0 rejected"],
                  "in", "--verbose", data=GOOD)
        self.assertEqual(self.command("in", data=marc21("é".encode()) + b"\n" + GOOD)[2][-1],
                         "2 records read, 2 written, 1 repaired, 0 rejected; 1 relabelled")
        self.assertEqual(self.command("in", "-f", "cp1252", data=RUSSIAN * 2)[2][-2],
                         "2 records would read better without -f cp1252")
        self.says(0, [], "in", data=b"text")

    def test_silence_still_says_why_it_stopped(self):
        self.says(1, [], "in", "-s", data=BAD * 9 + GOOD[:30])
        self.says(1, [], "in", "-sc", data=b"\x81" * 9)
        self.says(1, [f"in: record 1 (001 m1), field 245 $a, byte {BAD.index(255)}: {BAD_MESSAGE} "
                      "[bad-unicode, rejected]", "stopped at bad input, so out was not written"],
                  "in", "-s", "--on-error", "stop", "-o", "out", data=BAD)
        self.says(1, ['in: line 1, byte 0: ill-formed Unicode, reading utf-8 (byte 81) near "\\x81"'
                      "; --on-error replace would go on [bad-unicode, stopped]"],
                  "in", "-s", "-f", "utf-8", data=b"\x81")

    def test_controls_never_reach_the_terminal(self):
        self.says(2, ["cannot read é\\x1B[2J: No such file or directory"], "é\x1b[2J")
        self.file("a\nb", b"text")
        self.assertRegex(self.command("--check", "a\nb")[1], r"^a\\x0Ab: text")


class Overview(Command):
    HEADING = "   records  format    declares                   holds\n"

    def test_sound_records(self):
        self.assertEqual(
            self.command("--check", "in", "in", "-o", "out", data=GOOD),
            (0, "2 files: 2 records read, 2 convertible, 0 repaired, 0 rejected\n\n" + self.HEADING
             + "         2  MARC 21   marc-8                     ascii\n\nNo problems.\n"
             "\nTo convert it:\nbibconv -o converted.mrc in in\n", []))
        self.assertEqual(os.listdir(self.folder), ["in"])

    def test_the_commonest_come_first_and_ties_keep_their_order(self):
        data = (GOOD + b"\n" + BAD * 2 + mab2(b"x") * 2 + unimarc(b"x", b"0103") * 3
                + unimarc(b"x", b"50") + marc21(b"\xe2e") + marc21(b"x", b"a") + GOOD[:30])
        status, overview, messages = self.command("--check", "in", data=data)
        self.assertEqual((status, messages), (1, []))
        self.assertEqual(overview, f"""\
in: 12 records read, 11 convertible, 1 repaired, 1 rejected; characters lost in 2

{self.HEADING}\
         3  UNIMARC   iso-5426                   ascii
         2  MARC 21   utf-8                      utf-8
         2  MAB2      mab2                       ascii
         1  MARC 21   marc-8                     ascii
         1  UNIMARC   utf-8                      ascii
         1  MARC 21   marc-8                     marc-8
         2  others

Problems, with the first of each kind:
         2  bad-unicode (replaced) record 2 (001 m1), field 245 $a, byte 226: {BAD_MESSAGE}
         1  padding (repaired) record 1 (001 m1), byte 112: a newline or padding that is no part \
of any field (byte 0A)
         1  truncated (rejected) record 12, byte {len(data) - 30}: the record is truncated after \
30 bytes of 112; the file was probably cut short, so copy or export it again
--rejects FILE keeps the records that lose something; --report FILE lists why.

To convert it:
bibconv -o converted.mrc in
""")

    def test_advice(self):
        self.assertIn("\nLeave out -f: 1 record would read better.\n",
                      self.command("--check", "-f", "cp1252", "in", data=RUSSIAN)[1])
        for fields in [b"\xe2e" * 4000], [b"\xe2e" * 3000] * 12:
            long = marc21(b"x", more=[("500", b"  \x1fa" + field) for field in fields])
            self.assertIn("\nTry --output-format marcxml or json: they take records of any length.",
                          self.command("--check", "in", data=long)[1])
        self.assertIn("         1  damaged   nothing                    -\n",
                      self.command("--check", "in", data=GOOD + GOOD[:30])[1])

    def test_text_goes_on_past_a_problem(self):
        self.assertEqual(self.command("--check", "in", data=b"\x81\n\x81")[:2], (1, """\
in: text, not records

     lines  format    declares                   holds
         2  text      nothing                    utf-8

Problems, with the first of each kind:
         2  bad-unicode (replaced) line 1, byte 0: ill-formed Unicode, reading utf-8 (byte 81) \
near "\\x81"

To convert it:
bibconv --on-error replace -o converted.txt in
"""))


class Usage(Command):
    def test_mistakes(self):
        for arguments, message in [
                ("--marks x", "--marks cannot be 'x': it takes reorder, keep"),
                ("--output-format=", "--output-format cannot be '': it takes iso2709, mab2, "
                                     "marcxml, marcxchange, json, mrk, line"),
                ("--output-format Aleph", "aleph is read but not written; without "
                                          "--output-format it becomes iso2709"),
                ("--normalize nfkc", "--normalize cannot be 'nfkc': it takes none, nfc, nfd; "
                                     "did you mean nfc?"),
                ("-j 1025", "-j takes a number of threads from 1 to 1024, not '1025'"),
                ("-j +1", "-j takes a number of threads from 1 to 1024, not '+1'"),
                ("--list=all", "--list takes no value"),
                ("--on-error", "--on-error needs a value"),
                ("--half-marks=1", "--half-marks takes no value"),
                ("--zzzzzz", "unknown flag --zzzzzz; bibconv --help lists them"),
                ("-f zzzzzz", "unknown encoding 'zzzzzz'; bibconv -l lists them"),
                ("-t utf-9//IGNORE", "unknown encoding 'utf-9//IGNORE'; did you mean utf-8?"),
                ("-f 5428", "unknown encoding '5428'; did you mean iso-5428?"),
                ("-t ISO_6630", "unknown encoding 'ISO_6630'; did you mean iso-6438?"),
                ("-t marc8-ansel", "marc8-ansel is a set, not an encoding; "
                                   "try -t g0=iso-646,g1=marc8-ansel"),
                ("-f g1=iso-5426", "-f 'g1=iso-5426' is not a possible combination of sets; "
                                   "write it like g0=iso-646,g1=iso-5426,g2=iso-5428"),
                ("--chart zzzzzz", "unknown character set 'zzzzzz'; bibconv -l lists them")]:
            with self.subTest(arguments):
                self.says(2, [message], *arguments.split())
        self.says(0, [], "-j", "1024", "--sil", "--rep", "report", "in", "--shard", "9/9")

    def test_a_swap_is_taken_for_the_likeliest_slip(self):
        for typed, meant in [("cp1205", "cp1250"), ("cp1215", "cp1251"), ("cp1275", "cp1257"),
                             ("cp805", "cp850"), ("cp825", "cp852"), ("iso-5472", "iso-5427"),
                             ("iso-8859-51", "iso-8859-15"), ("iso-8895-2", "iso-8859-2"),
                             ("windows-1235", "windows-1253"), ("ibm961", "ibm916")]:
            with self.subTest(typed):
                self.says(2, [f"unknown encoding '{typed}'; did you mean {meant}?"], "-f", typed)

    def test_printing_that_fails(self):
        with open("/dev/full", "wb") as full:
            for flag in "--help", "--check":
                self.assertEqual(self.command(flag, stdout=full)[::2],
                                 (2, ["cannot write standard output: No space left on device"]))

    def test_list(self):
        listing = self.command("--list")[1]
        self.assertRegex(listing, r"^Encodings, [^\n]*\n(  [^\n]*\n)+  utf-8 {18}Unicode\n"
                                  r"  utf-16 [^\n]*\n\nSets, [^\n]*\n(  [^\n]*\n)+$")
        self.assertRegex(listing, r"\n  iso-646 {16}\w[^\n]* \(also [\w-]+(, [\w-]+)*\)\n")
        self.assertIn(" (also latin1, ibm819, ...)\n", listing)
        self.assertEqual(self.command("-?"), self.command("--help"))

    def test_charts(self):
        lines = self.command("--chart", "iso-646")[1].splitlines()
        self.assertEqual(lines[2:5], [
            "   |   2    |   3    |   4    |   5    |   6    |   7    |",
            "---+--------+--------+--------+--------+--------+--------+",
            " 0 |        | 0 0030 | @ 0040 | P 0050 | ` 0060 | p 0070 |"])
        self.assertEqual((lines[19][:13], lines[20], lines[21][:19], len(lines)),
                         ("15 | / 002F |", "", "2/1   21  !  U+0021", 21 + 94))
        self.assertIn("\n   |   8    |   9    |\n", self.command("--chart", "iso-6630")[1])
        self.assertRegex(self.command("--chart", "marc8-eacc")[1], "\n213021  一 U\\+4E00")
        self.assertEqual(re.findall(r"^G\d is [\w-]+", self.command("--chart", "marc-8")[1], re.M),
                         ["G0 is marc8-ascii", "G1 is marc8-ansel"])


class Waiting(Command):
    """The command is held up by a pipe that the test writes to, or reads from."""

    def test_a_failure_does_not_wait_for_more_input(self):
        with subprocess.Popen([BIBCONV, "-j2"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              bufsize=0) as process:
            # Nothing is written until the 4 MB that are surveyed have come.
            feeder = subprocess.Popen(["head", "-c", "4600000", self.file("in", GOOD * 45000)],
                                      stdout=process.stdin)
            process.stdout.read(4300000)
            process.stdout.close()
            self.assertEqual(process.wait(20), -signal.SIGPIPE)
            feeder.wait()

    def test_an_interrupt_says_whether_a_file_was_to_be_written(self):
        for flags, message in (["-o", "out"], "; no output file was written"), ([], ""):
            with subprocess.Popen(
                    [BIBCONV, *flags], cwd=self.folder, stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                    preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
                process.stdin.write(b"x" * 3000000)
                process.stdin.flush()
                process.send_signal(signal.SIGHUP)
                process.terminate()
                self.assertEqual((process.wait(), process.stderr.read().decode()),
                                 (-signal.SIGTERM, f"bibconv: interrupted{message}\n"))

    def screen_after(self, *flags, term="xterm", columns=0):
        screen, terminal = pty.openpty()
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        with subprocess.Popen([BIBCONV, self.file("in", b"x" * 400000), *flags], stderr=terminal,
                              stdout=subprocess.PIPE, env=dict(os.environ, TERM=term)) as process:
            process.stdout.read(1)
            time.sleep(0.35)
            process.communicate()
        os.write(terminal, b"end")
        shown = b""
        while not shown.endswith(b"end"):
            shown += os.read(screen, 65536)
        os.close(screen)
        os.close(terminal)
        return shown[:-3].decode()

    def test_the_progress_bar(self):
        self.assertRegex(self.screen_after(),
                         r"^\r\x1b\[K\[#{6} {14}\]  32%  0\.\d MB/s  0:\d\d left.*\r\x1b\[K$")
        self.assertRegex(self.screen_after(columns=10), r"^\r\x1b\[K\[#{6}  \r")
        self.assertEqual(self.screen_after("-s") + self.screen_after(term="dumb"), "")


if __name__ == "__main__":
    unittest.main()
