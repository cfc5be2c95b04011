#!/usr/bin/env python3
"""Files in a textual form that were edited, pasted or cut short on their way."""
import unittest

from textual import (LEADER, MARC_FORMS, aleph, binary, collection, diskette, isis, line, mrk, xml)
from support import Case, parse, run

TO_BINARY = "--output-format", "iso2709"
MARC8_LEADER = "00000nam  2200000   4500"


class LettersBesideNames(Case):
    TYPED = "No{uml}el à la cathédrale {mdash} l’été d’{Ostrok}rsted"
    MEANT = "Noe\u0308l à la cathédrale — l’été d’Ørsted"

    def read(self, title, encoding, *flags):
        return run(*TO_BINARY, *flags, data=mrk("1", title, leader=MARC8_LEADER).encode(encoding))

    def test_each_is_read_in_its_own_encoding(self):
        for encoding, flags in (("cp1252", ()), ("utf-8", ()), ("mac-roman", ("-f", "macintosh"))):
            with self.subTest(encoding):
                result = self.read(self.TYPED, encoding, *flags)
                self.assertEqual((result.output, set(result.kinds), result.status),
                                 (binary("1", self.MEANT), {"wrong-label"}, 0))

    def test_a_mark_goes_with_a_typed_letter(self):
        self.assertEqual(self.read("S{acute}æby$bcafe\u0301 ", "utf-8").output,
                         binary("1", "Sæ\u0301by|bcafe\u0301 "))

    def test_bytes_of_marc8_stay_that(self):
        for flags, kinds in ((), ["uncertain-encoding"]), (("-f", "marc-8"), []):
            result = self.read("No{uml}el \xe1a la cath\xe2edrale", "latin1", *flags)
            self.assertEqual((result.output, result.kinds),
                             (binary("1", "Noe\u0308l a\u0300 la cathe\u0301drale"), kinds))

    def test_a_letter_inside_another_set_is_a_loss(self):
        result = self.read("No{uml}el {esc}(NmIRé{esc}(B", "utf-8")
        self.assertIn("wrong-encoding", result.kinds)
        self.assertEqual(result.status, 1)


class FalseDeclaration(Case):
    def message(self, declared, title, encoding, leader=LEADER):
        document = (f'<?xml version="1.0" encoding="{declared}"?>\n'
                    + collection(xml("1", title, leader=leader)))
        result = run(*TO_BINARY, data=document.encode(encoding))
        self.assertEqual((result.output, result.kinds), (binary("1", title), ["wrong-label"]))
        return result.findings[0]["message"]

    def test_it_is_named(self):
        self.assertIn("the XML declaration says ISO-8859-1, but the text was read as cp1251",
                      self.message("ISO-8859-1", "Война и мир: роман", "cp1251"))

    def test_latin_1_with_bytes_of_windows(self):
        for title in "L’œuvre de l’été à Noël", "l’axe", "• Index", "Une œuvre":
            self.assertRegex(self.message("ISO-8859-1", title, "cp1252"),
                             "^the XML declaration says ISO-8859-1.*cp1252")

    def test_marks_around_words_that_do_not_sort_are_latin_1(self):
        title = "\x98Le \x9cthéâtre"
        document = '<?xml version="1.0" encoding="ISO-8859-1"?>' + collection(xml("1", title))
        self.assertEqual(run(*TO_BINARY, data=document.encode("latin1")).output, binary("1", title))

    def test_a_true_one_leaves_the_blame_with_the_leader(self):
        self.assertIn("leader/09 declares marc-8",
                      self.message("ISO-8859-1", "Le théâtre à Noël", "latin1", MARC8_LEADER))


class Headers(Case):
    HEADERS = ("Export of the music library\nMade on 3 May\nfor the new system\n\n",
               "HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\nServer: Apache\r\n\r\n",
               "Here they are:\n\n```text\n")

    def test_records_behind_them_are_read(self):
        documents = {form: join(write("1"), write("2")).encode()
                     for form, (write, join) in MARC_FORMS.items()}
        documents["isis"] = isis("1") + isis("2")
        documents["diskette"] = (diskette("1") + diskette("2")).encode()
        for form, document in documents.items():
            clean = run("--output-format", "json", data=document)
            self.assertEqual(clean.summary["written"], 2)
            for header in self.HEADERS:
                with self.subTest(form, header=header):
                    result = run("--output-format", "json", data=header.encode() + document)
                    self.assertEqual((result.output, result.kinds, result.status),
                                     (clean.output, ["not-a-record"] + clean.kinds, 1))

    def test_text_that_mentions_tags_stays_text(self):
        for mention in ("=245  10$aTitle\n=246  3\\$aOther\n=500  \\\\$aNote\n",
                        "LDR is the leader\n100 is the author\n245 is the title\n",
                        '<datafield tag="245"> holds the title\n',
                        '{"leader": "00000"} opens a record\n',
                        mrk("1") + "That was a record.\n" * 9):
            with self.subTest(mention):
                text = ("Notes on cataloguing\nfor new staff\n\n" + mention).encode()
                self.assertEqual(self.converts(text, text, "--strict").messages, "")


class BlanksAfterIsisLines(Case):
    def test_they_change_nothing(self):
        clean = b"".join(isis("1", "Un été à la mer " * 9 + "x" * size) for size in range(80))
        expected = run(*TO_BINARY, data=clean)
        self.assertEqual(expected.summary["written"], 80)
        for document in clean, clean.replace(b"#", b"\x1e"):
            for blanks in b" ", b"  \t":
                result = run(*TO_BINARY, data=document.replace(b"\r\n", blanks + b"\r\n"))
                self.assertEqual((result.output, result.kinds), (expected.output, expected.kinds))


class CutLastLine(Case):
    TITLE = "Un été à la mer"

    def documents(self):
        """Each has its true length in the leader, and no last line end."""
        length = binary("1", self.TITLE)[:5].decode()
        for write in mrk, line, aleph:
            yield write("1", self.TITLE).replace("00000nam", length + "nam").rstrip()
        record = diskette("1", self.TITLE)
        length = run("--strict", data=record.encode()).output[:5].decode()
        yield record.replace("00000", length).rstrip()

    def test_it_is_a_doubt(self):
        for document in self.documents():
            for lost in 1, 4, 8:
                with self.subTest(document, lost=lost):
                    result = run("--strict", data=document[:-lost].encode())
                    self.assertEqual([(each["kind"], each["line"]) for each in result.findings],
                                     [("missing-text", document.count("\n") + 1)])
                    self.assertEqual((result.summary["written"], result.status), (1, 1))

    def test_a_whole_line_needs_no_line_end(self):
        for document in self.documents():
            self.assertEqual(run("--strict", data=document.encode()).kinds, [])
            self.assertEqual(run("--strict", data=document.encode("cp1252")).kinds, ["wrong-label"])

    def test_a_record_that_was_shortened_by_hand_is_sound(self):
        for document in self.documents():
            self.assertEqual(run("--strict", data=(document[:-4] + "\n").encode()).kinds, [])

    def test_an_empty_subfield_shows_it_without_a_length(self):
        result = run(*TO_BINARY, data=mrk("1", "Café$c").rstrip().encode())
        self.assertEqual((dict(parse(result.output)[0][1])["245"], result.kinds),
                         ("10\x1faCafé\x1fc".encode(), ["missing-text"]))

    def test_a_running_number_is_no_length(self):
        records = [diskette("1").replace("00000", f"{number:05}") for number in range(1, 200)]
        self.assertEqual(run("--strict", data="".join(records).rstrip().encode()).kinds, [])


if __name__ == "__main__":
    unittest.main()
