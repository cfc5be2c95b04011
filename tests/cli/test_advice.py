#!/usr/bin/env python3
"""Advice must be true: each piece is followed, and must leave the result better."""
import re
import shlex
import subprocess
import unittest

from support import BIBCONV, CORPUS, Case, run

RUSSIAN = "История русской литературы девятнадцатого века в трех томах.\n"
FRENCH = "Les élèves de Genève ont étudié la théorie générale à l'université.\n"
LOSSES = {"transliterated", "replaced", "skipped", "rejected", "stopped", "garbled"}
DOUBTS = {"uncertain-encoding", "double-encoded", "misread", "leftover-code", "escape-in-utf-8"}
WRONG_SOURCES = [("marc8/jazz-1000.mrc", "cp1251"), ("marc8/quebec-books.mrc", "latin1"),
                 ("unimarc/rusmarc-says-0102.koi8r.mrc", "cp1251"),
                 ("unimarc/bnf.iso5426.mrc", "marc-8"), ("utf8/greek-unimarc.mrc", "iso-5428"),
                 ("pairs/strings.marc8.txt", "latin1"), ("text/russian-wikipedia.txt", "cp1251"),
                 ("text/french-wikipedia.txt", "marc-8")]


def harm(result):
    """How much was lost, and how much is in doubt."""
    return (sum(f["action"] in LOSSES for f in result.findings),
            sum(f["kind"] in DOUBTS and f["action"] == "noted" for f in result.findings))


def pieces_of_advice(result):
    """For each: the flags to add, or None to drop -f; and whether a finding is what it cures."""
    for name in {f.get("suggestion") for f in result.findings
                 if "line" in f and "record" not in f and f["action"] != "noted"} - {None}:
        yield ["-f", name], lambda f: f["kind"] == "wrong-encoding" or f["action"] == "stopped"
    if "better without -f" in result.messages:
        yield None, lambda f: f["kind"] == "wrong-encoding" and "suggestion" in f
    if "--repair would mend" in result.messages:
        yield ["--repair"], lambda f: "--repair makes it" in f["message"]
    for form in set(re.findall(r"--output-format (marcxml|json)", result.messages)):
        flags = ["--output-format", form]
        yield flags, lambda f, advice=" ".join(flags): advice in f["message"]
    if "--on-error replace" in result.messages:
        yield ["--on-error", "replace"], lambda f: f["action"] == "stopped"


class Advice(Case):
    def advised(self, *arguments):
        """The arguments of the command line that --check ends with."""
        check = subprocess.run([BIBCONV, "--check", *arguments], cwd=self.folder, check=False,
                               capture_output=True, stdin=subprocess.DEVNULL)
        self.assertIn(check.returncode, (0, 1), check.stderr)
        program, *words = shlex.split(check.stdout.decode().splitlines()[-1])
        self.assertEqual(program, "bibconv")
        return words

    def advised_flags(self, *arguments):
        words = self.advised(*arguments)
        return words[:words.index("-o")]

    def advised_form(self, path):
        flags = self.advised_flags(path)
        return flags[flags.index("--output-format"):][:2]

    def assert_true_advice(self, path, given=()):
        every_line = ["--strict", path]
        flags = self.advised_flags(*given, path)
        before = run(*given, "--on-error", "replace", *every_line)
        after = run(*flags, *every_line)
        self.assertNotIn("stopped", [f["action"] for f in after.findings])
        if [word for word in flags if word not in ("--on-error", "replace")] != list(given):
            self.assertLess(harm(after), harm(before), flags)
            self.assertCountEqual(self.advised_flags(*flags, path), flags)
        first = run(*given, path)
        for added, is_cured in pieces_of_advice(first):
            followed = run(*([*given, *added] if added else []), path)
            self.assertEqual([f["message"] for f in followed.findings if is_cured(f)], [], added)
            self.assertLessEqual(harm(followed)[0], harm(before)[0], added)

    def test_a_fault_behind_another_is_found(self):
        path = self.file("a.txt", (RUSSIAN * 3 + "Caf{eacute}\n").encode("cp1251"))
        self.assertEqual(self.advised_flags(path), ["-f", "cp1251", "--repair"])
        self.assert_true_advice(path)

    def test_a_second_encoding_far_into_the_text(self):
        path = self.file("a.txt", (FRENCH * 4000).encode("cp1252") + RUSSIAN.encode("cp1251") * 5)
        self.assertEqual(self.advised_flags(path), ["-f", "auto"])
        self.assert_true_advice(path)

    def test_on_error_is_advised_only_where_it_is_needed(self):
        path = self.file("a.txt", RUSSIAN.encode("cp1251") * 3)
        self.assertEqual(self.advised_flags(path), ["-f", "cp1251"])
        self.assertEqual(self.advised_flags("-t", "latin1", path),
                         ["-t", "latin1", "-f", "cp1251", "--on-error", "replace"])

    def test_the_command_replaces_no_file(self):
        self.file("converted.txt", b"text\n")
        self.assertEqual(self.advised("converted.txt"), ["-o", "converted-2.txt", "converted.txt"])

    @unittest.skipUnless(CORPUS.is_dir(), "skipping the corpus: set BIBCONV_CORPUS")
    def test_the_corpus(self):
        self.assertEqual(self.advised_flags(CORPUS / "marc8/jazz-1000.mrc"), [])
        self.assertEqual(self.advised_flags(CORPUS / "pairs/strings.marc8.txt"), ["-f", "marc-8"])
        for path in sorted(path for path in CORPUS.rglob("*") if path.is_file()
                           and path.parent.name != "unread"):
            with self.subTest(path.name):
                # A textual form needs a flag for records, which cures nothing.
                is_textual = "\nIts form is " in run("--check", path).output.decode()
                self.assert_true_advice(path, self.advised_form(path) if is_textual else ())

    @unittest.skipUnless(CORPUS.is_dir(), "skipping the corpus: set BIBCONV_CORPUS")
    def test_the_corpus_with_a_wrong_source(self):
        for name, source in WRONG_SOURCES:
            with self.subTest(name):
                self.assert_true_advice(CORPUS / name, ("-f", source))


if __name__ == "__main__":
    unittest.main()
