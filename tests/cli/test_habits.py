#!/usr/bin/env python3
"""What people bring from YAZ and from earlier releases: names, command lines and abbreviations."""
import os
import shlex
import subprocess
import unittest

from support import BIBCONV, Case, mab2, marc21, run

OLD, NEW = marc21(b"Caf\xe2e"), marc21("Cafe\u0301".encode(), b"a")


class YazNames(Case):
    def test_encodings_agree_with_yaz(self):
        for flag, name, data in [
                ("-f", "ANSEL", b"Caf\xe2e \xa1"), ("-f", "MARC8c", b"a\x01\xe2e"),
                ("-f", "marc-8s", b"Caf\xe2e"), ("-t", "MARC8s", "e\u0301".encode()),
                ("-t", "MARC8lossless", "a☃b".encode()), ("-t", "MARC8lossy", "a☃b".encode()),
                ("-f", "ISO5428:1984", b"\xe1\xe2"), ("-t", "ISO54281984", "αβ".encode()),
                ("-f", "ISO5426", b"\xc2e"), ("-f", "danmarc", b"@0111"),
                ("-f", "advancegreek", b"\x81"), ("-f", "ISO88591", b"\xe9"),
                ("-t", "UCS4", b"a"), ("-t", "UCS4LE", b"a"), ("-t", "wchar_t", b"a")]:
            flags = [flag, name, "-t" if flag == "-f" else "-f", "UTF8"]
            with self.subTest(name):
                theirs = subprocess.run(["yaz-iconv", *flags], input=data, capture_output=True,
                                        check=True).stdout
                self.converts(data, theirs, *flags, status=int(name == "MARC8lossy"))

    def test_flags_outweigh_what_a_name_implies(self):
        self.converts(b"\xe2e", "e\u0301".encode(), "--normalize", "none", "-f", "MARC8s")
        self.converts("a☃b".encode(), b"ab", "-c", "-t", "MARC8lossy", status=1)
        self.converts("☃".encode(), b"&#x2603;", "--references", "-t", "MARC8lossy")

    def test_a_spec_outweighs_a_name(self):
        for name in "marc8s", "ansel":
            spec = self.file("own.spec", b'encoding %s\nextends iso-5428\ntitle "Ours"\n'
                             % name.encode())
            self.converts(b"\xe1", "α".encode(), "--spec", spec, "-f", name)

    def test_records_are_labelled_as_marc8(self):
        for name in "ANSEL", "MARC8s", "MARC8c", "MARC8lossy", "MARC8lossless":
            self.converts(NEW, OLD, "-t", name, "--input-format", "marc", "--output-format", "marc")


class PastedLines(Case):
    def command(self, line):
        return subprocess.run([BIBCONV, *shlex.split(line)], cwd=self.folder, input=b"",
                              capture_output=True, check=False)

    def our_line(self, line):
        before = os.listdir(self.folder)
        done = self.command(line)
        self.assertEqual((done.returncode, done.stdout, os.listdir(self.folder)), (2, b"", before))
        self.assertIn(b"yaz-marcdump", done.stderr)
        return done.stderr.decode().splitlines()[-1].removeprefix("bibconv ")

    def test_our_line_is_given(self):
        for theirs, ours in [
                ("-f MARC-8 -t UTF-8 -o marc -l 9=97 in.mrc", "-f MARC-8 -t UTF-8 in.mrc"),
                ("in.mrc -l9=32 -omarc -tmarc8 'b c'", "-t marc8 in.mrc 'b c'"),
                ("-l \"9='a'\" in.mrc", "--output-format line in.mrc"),
                ("-l 9=97 -o out.mrc -s -j 2 --strict in", "-o out.mrc -s -j 2 --strict in"),
                ("-i marcxml -o marc in", "--input-format marcxml --output-format iso2709 in"),
                ("-i marc -o turbomarc in", "--output-format marcxml in"),
                ("-O 5 -L 2 -o json -v in", "--skip 5 --limit 2 --output-format json in"),
                ("-s part -C 100 in", "--split 100 -o part/ in"),
                ("-np -- -n", "--check -- -n")]:
            with self.subTest(theirs):
                self.assertEqual(self.our_line(theirs), ours)

    def test_our_line_does_the_same(self):
        self.file("in.mrc", OLD * 3)
        line = "-f MARC-8 -t UTF-8 -o marc -l 9=97 in.mrc"
        theirs = subprocess.check_output(["yaz-marcdump", *line.split()], cwd=self.folder)
        self.assertEqual(self.command(self.our_line(line)).stdout, theirs)

    def test_what_is_not_done_is_told(self):
        self.assertIn(b"leader/05 stays", self.command("-l 9=97,5=99 in").stderr)
        self.assertIn(b"TurboMARC", self.command("-i turbomarc in").stderr)

    def test_a_form_after_o_is_a_file_with_a_note(self):
        self.file("in.mrc", OLD)
        done = self.command("-f MARC-8 -t UTF-8 -o marcxml in.mrc")
        self.assertEqual((done.returncode, (self.folder / "marcxml").read_bytes()), (0, NEW))
        self.assertIn(b"-o marcxml writes a file of that name; --output-format", done.stderr)
        self.assertNotIn(b"note", self.command("--output-format json -o json in.mrc").stderr)

    def test_a_list_is_still_a_list(self):
        listing = self.command("-l").stdout
        self.assertIn(b"marc-8", listing)
        for line in "-l in.mrc", "-l a=b", "9=97 -l", "-l -n", "-ls":
            done = self.command(line)
            self.assertEqual((done.returncode, done.stdout), (0, listing), line)
        self.file("9=97", b"text")
        self.assertEqual(self.command("-o -l 9=97").returncode, 0)


class NameOfTheOutput(Case):
    """It never chooses the form."""

    def notes(self, name, data, *flags):
        result = run("-o", self.folder / name, *flags, data=data)
        self.assertEqual((self.folder / name).read_bytes(), run(*flags, data=data).output)
        self.assertEqual(result.status, 0)
        return [line for line in result.messages.splitlines() if f"{name} will" in line]

    def test_one_that_belies_the_content_gets_one_note(self):
        record = marc21(b"x")
        xml = run("--output-format", "marcxml", data=record).output
        for name, data, flags, advice in [
                ("out.xml", record, [], "--output-format marcxml"),
                ("out.JSON", record, [self.file("empty", b""), "-", self.file("in", record)],
                 "--output-format json"),
                ("out.mrk", record, ["--output-format", "line"], "--output-format mrk"),
                ("out.mrc", xml, [], "--output-format iso2709"),
                ("out.mrc", xml, ["--strict"], "--output-format iso2709"),
                ("out.mrc.gz", record, [], "gzip"), ("out.gz", b"words", [], "gzip")]:
            notes = self.notes(name, data, *flags)
            self.assertEqual([advice in note for note in notes], [True], (name, flags))
            self.assertEqual(self.notes(name, data, "-s", *flags), [])

    def test_others_get_none(self):
        record = marc21(b"x")
        for name, data, flags in [
                ("out.mrc", record, []), ("out.dat", record, []), ("out.mrc", mab2(b"x"), []),
                ("out.xml", record, ["--output-format", "marcxchange"]),
                ("out.xml", run("--output-format", "marcxml", data=record).output, []),
                ("out.xml", b"<p>words</p>", [])]:
            self.assertEqual(self.notes(name, data, *flags), [])


class Abbreviations(Case):
    """A flag that is added may not take an abbreviation from an older one."""
    RELEASES = [
        "from-code to-code output list silent verbose threads help usage version on-error "
        "input-format output-format normalize marks half-marks references no-references no-detect "
        "no-label report rejects check shard chart",
        "spec repair strict"]
    # With these values and this input, no two flags do the same.
    VALUES = {"from-code": "cp1251", "to-code": "marc-8", "output": "out", "threads": "0",
              "on-error": "skip", "input-format": "text", "output-format": "json",
              "normalize": "nfc", "marks": "x", "report": "out", "rejects": "out", "shard": "2/1",
              "chart": "iso-646", "spec": "missing"}
    INPUT = (marc21(b"Caf\xe2e \xebt\xecs &#x2603; \xff") + marc21("Café".encode())
             + marc21("GenÃ¨ve".encode(), b"a"))

    def outcome(self, spelling, flag):
        """References are on by default for MARC-8, and off for ISO 5426."""
        return [self.run_with(spelling, flag, before) for before in ([], ["-f", "iso-5426"])]

    def run_with(self, spelling, flag, before):
        out = self.folder / "out"
        out.unlink(missing_ok=True)
        value = [self.VALUES[flag]] if flag in self.VALUES else []
        done = subprocess.run([BIBCONV, *before, "--" + spelling, *value], input=self.INPUT,
                              cwd=self.folder, capture_output=True, check=False)
        self.assertNotIn(b"unknown flag", done.stderr)
        return done.returncode, done.stdout, done.stderr, out.exists() and out.read_bytes()

    def test_each_keeps_its_meaning(self):
        flags, meanings = [], {}
        for release in self.RELEASES:
            flags += release.split()
            for prefix in {flag[:size + 1] for flag in flags for size in range(len(flag))}:
                matches = [prefix] if prefix in flags else [
                    flag for flag in flags if flag.startswith(prefix)]
                if len(matches) == 1:
                    meanings.setdefault(prefix, matches[0])
        self.assertEqual([meanings[prefix] for prefix in ("rep", "l", "li", "sp")],
                         ["report", "list", "list", "spec"])
        outcomes = {flag: self.outcome(flag, flag) for flag in flags}
        alike = {flag for flag in flags if list(outcomes.values()).count(outcomes[flag]) > 1}
        self.assertEqual(alike, {"help", "usage"})
        for prefix, flag in meanings.items():
            self.assertEqual(self.outcome(prefix, flag), outcomes[flag], prefix)


if __name__ == "__main__":
    unittest.main()
