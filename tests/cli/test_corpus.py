#!/usr/bin/env python3
"""Real files: against their published conversions, and read back by other programs."""
import re
import shutil
import subprocess
import unicodedata
import unittest

from support import CORPUS, Case, nfd, parse, run

TEXT_ENCODINGS = {
    "iso-5428": "greek", "iso-8957": "hebrew yiddish", "iso-5427": "russian serbian ukrainian",
    "iso-11822": "arabic pashto persian sindhi urdu", "iso-5426": "french german vietnamese",
    "iso-6438": "akan bambara ewe fula hausa yoruba"}
# YAZ wrote these two. It drops controls and bad bytes, and guesses at half a double diacritic.
YAZ_LOSSES = {
    "yaz-chinese": dict.fromkeys([0x0C, 0x1A, 0x1F, 0xFFFD]),
    "yaz-diacritics": {0xFE20: 0x361, 0xFE21: None, 0xFE22: 0x360, 0xFE23: None}}
# Each file's records that are rejected, and a kind of finding that names its damage.
# "latin1-as-marc8" is sound danMARC2, which has no label.
DAMAGE = {
    "cjk-cut-escape": (0, "bad-escape"), "cjk-lost-bytes": (0, "unassigned"),
    "cjk-vendor-braces": (0, "unassigned"), "cp1251-as-marc8": (0, "wrong-label"),
    "cyrillic-bar-as-delimiter": (0, "unclosed-escape"), "field-over-9999": (1, "field-too-long"),
    "gpo-bad-escapes": (0, "bad-escape"), "greek-no-return": (0, "unassigned"),
    "latin1-as-marc8": (0, None), "many-errors": (0, "bad-leader"),
    "newline-between": (0, "padding"), "record-over-1mb": (1, "record-too-long"),
    "record-over-99999": (1, "record-too-long"), "reencoded-wrong-lengths": (8, "double-encoded"),
    "stray-escapes": (0, "bad-escape"), "trailing-junk": (0, "padding"),
    "truncated": (1, "truncated"), "utf8-as-marc8": (0, "wrong-label"),
    "utf8-cut-by-delimiter": (0, "bad-unicode")}


def files(pattern):
    found = sorted(CORPUS.glob(pattern))
    if not found:
        raise FileNotFoundError(f"{CORPUS} has no {pattern}")
    return found


def comparable(data):
    """One spelling for double diacritics, and one order for Vietnamese marks."""
    text = re.sub("\ufe20(.)\ufe21", "\u0361\\1", nfd(data))
    text = re.sub("\ufe22(.)\ufe23", "\u0360\\1", text)
    return unicodedata.normalize("NFD", text).replace("\u0303\u0302", "\u0302\u0303")


def texts(data):
    return [(tag, comparable(text))
            for _, fields in parse(data) for tag, text in fields if tag != "066"]


@unittest.skipUnless(CORPUS.is_dir(), f"no corpus at {CORPUS}")
class Corpus(Case):
    def test_pairs(self):
        for path in files("pairs/*.marc8.mrc"):
            with self.subTest(path=path.name):
                ours = texts(run(path).output)
                theirs = texts(path.with_name(path.name.replace("marc8", "utf8")).read_bytes())
                self.assertEqual(len(ours), len(theirs))
                explained = YAZ_LOSSES.get(path.name.split(".")[0], {})
                self.assertEqual([(one, other) for one, other in zip(ours, theirs) if one != other
                                  and one[1].translate(explained) != other[1].translate(explained)],
                                 [])

    def test_strings(self):
        ours = run("-f", "marc-8", "--on-error", "replace", CORPUS / "pairs/strings.marc8.txt")
        theirs = (CORPUS / "pairs/strings.utf8.txt").read_bytes()
        # The last line has a vendor's codes.
        self.assertEqual(comparable(ours.output).split("\n")[:1514],
                         comparable(theirs).split("\n")[:1514])

    def test_text_round_trips(self):
        for path in files("text/*.txt"):
            language = path.name.split("-")[0]
            encoding = next(name for name, all in TEXT_ENCODINGS.items() if language in all)
            with self.subTest(path=path.name):
                there = run("-t", encoding, "--references", path)
                back = run("-f", encoding, "--references", data=there.output)
                self.assertEqual((there.status, back.status, back.findings), (0, 0, []))
                self.assertTrue(comparable(back.output)
                                == comparable(path.read_bytes()).removeprefix("\ufeff"))

    def test_marc8_round_trips(self):
        for path in files("marc8/*.mrc"):
            with self.subTest(path=path.name):
                there = run(path)
                # A few records do have a Latin-1 letter in them.
                self.assertLess(there.kinds.count("wrong-encoding"), there.summary["read"] / 100)
                again = run(data=run("-t", "marc-8", data=there.output).output)
                self.assertTrue(texts(again.output) == texts(there.output))

    def test_labels_are_true_afterwards(self):
        for path in files("unimarc/*") + files("utf8/*"):
            if "diskette" in path.name:
                continue
            with self.subTest(path=path.name):
                result = run(path)
                # Three ZDB titles end in a ring that is meant as a degree sign.
                losses = [f["kind"] for f in result.findings if f["action"] == "replaced"]
                self.assertEqual(losses, ["mark-without-base"] * 3 if "zdb" in path.name else [])
                self.assertEqual(result.status, len(losses) > 0)
                self.assertNotIn("wrong-encoding", result.kinds)
                # Record 40 of the Persian file has "MajlisiÌ" and U+0084 for "Majlisī".
                self.assertEqual("double-encoded" in result.kinds,
                                 "double" in path.name or path.name == "persian-letters.mrc")
                result.output.decode()
                rows = re.findall(r"(?m)^ +\d+  (?:MARC 21|UNIMARC|MAB2) +(\S+)",
                                  run("--check", data=result.output).output.decode())
                self.assertEqual(set(rows), set() if "intermarc" in path.name else {"utf-8"})

    def test_unimarc_and_mab2_come_back(self):
        for name, encoding in ("bnf.iso5426.mrc", "iso-5426"), ("mab2-dnb.iso5426.mab", "mab2"):
            there = run(CORPUS / "unimarc" / name).output
            self.assertTrue(run(data=run("-t", encoding, data=there).output).output == there)

    def test_the_diskette_is_text(self):
        path = CORPUS / "unimarc/mab2-diskette.cp850.mab"
        self.assertIn("try -f cp850", run(path).messages)
        for source in "cp850", "auto":
            self.assertTrue(run("-f", source, path).output.decode()
                            == path.read_bytes().decode("cp850"))

    def test_damaged(self):
        for path in files("damaged/*.mrc"):
            with self.subTest(path=path.name):
                result = run(path)
                read, written, _, rejected = result.counts()
                whole = len([part for part in path.read_bytes().split(b"\x1d") if len(part) > 24])
                self.assertEqual((read, written + rejected), (whole, whole))
                self.assertEqual(len(parse(result.output)), written)
                result.output.decode()
                expected, kind = DAMAGE[path.stem]
                self.assertEqual(rejected, expected)
                self.assertIn(kind, result.kinds or [None])

    @unittest.skipUnless(all(map(shutil.which, ["yaz-marcdump", "xmllint", "perl"])),
                         "needs yaz-marcdump, xmllint and MARC::Record")
    def test_other_programs_read_the_output(self):
        def tool(*command):
            process = subprocess.run(command, capture_output=True, check=True)
            self.assertEqual(process.stderr, b"")
            return process.stdout

        source = CORPUS / "marc8/virginia-2000.mrc"
        binary = self.file("out.mrc", run(source).output)
        self.assertEqual(tool("yaz-marcdump", "-n", binary), b"")
        count = ('$f = MARC::File::USMARC->in(shift); while ($r = $f->next) '
                 '{ $n++; warn for $r->warnings } print $n')
        self.assertEqual(tool("perl", "-MMARC::File::USMARC", "-e", count, binary), b"2000")
        xml = self.file("out.xml", run("--output-format", "marcxml", source).output)
        tool("xmllint", "--noout", xml)
        self.assertTrue(tool("yaz-marcdump", "-i", "marcxml", "-o", "marc", xml)
                        == binary.read_bytes())
        line = self.file("out.json", run("--output-format", "json", source).output.split(b"\n")[0])
        self.assertEqual(parse(tool("yaz-marcdump", "-i", "json", "-o", "marc", line)),
                         parse(binary.read_bytes())[:1])


if __name__ == "__main__":
    unittest.main()
