#!/usr/bin/env python3
"""Any input stays under 64 MB with two threads, and a huge record is written as a small one is."""
import gzip
import json
import subprocess
import unittest
from typing import NamedTuple

from support import BIBCONV, FIXED_008, IS_SANITIZED, Case, marc21, run

SIZE = 16_700_000  # just under the limit for a record
MOST_MEMORY = 64_000_000
FORMS = "marcxml", "marcxchange", "json", "mrk", "line"
TO_XML = "--output-format", "marcxml"
RUSSIAN = "Основы гидравлического расчета сетей "
ORDINARY = marc21(b"Caf\xe2e" * 100) * 2000


def overlong(texts, coding=b" "):
    """A record with a field 500 for each text, and numbers that have overflowed."""
    fields = [(b"001", b"x"), (b"008", FIXED_008), *((b"500", b"  \x1fa" + t) for t in texts)]
    directory, data = bytearray(), bytearray()
    for tag, text in fields:
        directory += b"%s%04d%05d" % (tag, min(len(text) + 1, 9999), len(data) % 100000)
        data += text + b"\x1e"
    base = min(25 + len(directory), 99999)
    return b"99999nam %s22%05d   4500%s\x1e%s\x1d" % (coding, base, directory, data)


def one_field(unit, coding=b" ", size=SIZE):
    return overlong([unit * (size // len(unit))], coding)


def many_fields(unit, coding=b" ", repeats=None, size=SIZE):
    text = unit * (repeats or 9000 // len(unit))
    return overlong([text] * (size // (len(text) + 17)), coding)


class Spelling(NamedTuple):
    """How a textual form writes the parts of a record, each around its %s."""
    record: bytes
    field: bytes
    subfield: bytes
    file: bytes = b"%s"

    def make(self, fields, coding=b"a"):
        return self.record % (b"00000nam %s2200000   4500" % coding, fields)

    def one_field(self, text):
        return self.field % (self.subfield % text)

    def join(self, records):
        """Aleph's records must differ in their numbers."""
        return self.file % b"".join(record.replace(b"000000001 ", b"%09d " % number)
                                    for number, record in enumerate(records))


SPELLINGS = {
    "marcxml": Spelling(b"<record><leader>%s</leader>%s</record>",
                        b'<datafield tag="500">%s</datafield>',
                        b'<subfield code="a">%s</subfield>', b"<collection>%s</collection>"),
    "json": Spelling(b'{"leader":"%s","fields":[%s{}]}\n',
                     b'{"500":{"subfields":[%s{}]}},', b'{"a":"%s"},'),
    "mrk": Spelling(b"=LDR  %s\n%s\n", b"=500  \\\\%s\n", b"$a%s"),
    "line": Spelling(b"%s\n%s\n", b"500   %s\n", b" $a %s"),
    "aleph": Spelling(b"000000001 LDR   L %s\n000000001 001   L 1\n%s",
                      b"000000001 500   L %s\n", b"$$a%s")}


def fill(unit, size=SIZE):
    return unit * (size // len(unit))


@unittest.skipIf(IS_SANITIZED, "a sanitizer takes memory of its own")
class Measured(Case):
    def measure(self, data, *arguments):
        """Returns the kinds of finding, and how many records were written and rejected."""
        figure, report = self.folder / "figure", self.folder / "report"
        # A child of this process would be charged with its memory.
        done = subprocess.run(
            ["time", "-q", "-f", "%M", "-o", figure, BIBCONV, "-s", "-j2", "--report", report,
             "--rejects", "/dev/null", *arguments],
            input=data, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=120, check=False)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        self.assertLess(int(figure.read_text()) * 1024, MOST_MEMORY)
        *findings, last = map(json.loads, report.read_bytes().splitlines())
        summary = last["summary"]
        return {finding["kind"] for finding in findings}, summary["written"], summary["rejected"]


class Peak(Measured):
    def is_written(self, data, *arguments):
        kinds, written, rejected = self.measure(data, *arguments)
        self.assertEqual((written, rejected), (1, 0), kinds)
        return kinds

    def test_tiny_subfields_and_fields_in_every_form(self):
        for record in many_fields(b"\x1fa"), one_field(b"\x1fa"), many_fields(b"x", repeats=1):
            for form in FORMS:
                with self.subTest(form=form, start=record[:60]):
                    self.is_written(record, "--output-format", form)

    def test_text_that_is_all_escapes(self):
        for form, unit in ("marcxml", b'"'), ("json", b"\\"), ("mrk", b"$"), ("line", b"\x7f"):
            with self.subTest(form):
                self.is_written(one_field(unit, b"a"), "--output-format", form)

    def test_text_that_grows_when_it_is_converted(self):
        for make in one_field, many_fields:
            for unit, coding, flags, kind in [
                    (RUSSIAN.encode("cp1251"), b" ", [], "wrong-label"),
                    (b"\x1fa\xe2e", b" ", [], None),
                    ("é ệ".encode(), b"a", ["--normalize", "nfd"], None),
                    (b"&#x41;", b"a", ["--repair"], "leftover-code"),
                    ("CafÃ© ".encode(), b"a", ["--repair"], "double-encoded")]:
                with self.subTest(make=make.__name__, unit=unit):
                    kinds = self.is_written(make(unit, coding), *TO_XML, *flags)
                    self.assertTrue(kind is None or kind in kinds, kinds)

    def test_a_finding_for_each_byte(self):
        self.assertIn("not-xml", self.is_written(one_field(b"\x01", b"a"), *TO_XML))
        self.assertIn("unassigned", self.is_written(
            one_field(b"\x1bna\x1fa\xff", size=SIZE // 2), "-f", "iso-5426", "--no-detect",
            *TO_XML))

    def test_what_cannot_fit_is_rejected_alone(self):
        mab2 = b"99999nM2.01200024      h" + b"331 \x1e" * (SIZE // 5) + b"\x1d"
        for record in one_field(b"\xff"), mab2:
            kinds, written, rejected = self.measure(ORDINARY + record + ORDINARY, "--output-format",
                                                    "json")
            self.assertEqual((kinds, written, rejected), ({"over-size-limit"}, 4000, 1))

    def test_many_tiny_records(self):
        kinds, _, rejected = self.measure(ORDINARY + b"x\x1d" * 300000, "--output-format", "json")
        self.assertEqual((kinds, rejected), ({"not-a-record"}, 300000))

    def test_back_to_back_and_in_gzip(self):
        russian = RUSSIAN.encode("cp1251")
        between = marc21(b"\x1fa" * 4000) * 300 + ORDINARY
        records = [many_fields(russian), many_fields(b"\x1fa"), many_fields(b"x", repeats=1),
                   one_field(russian), many_fields(russian, size=SIZE // 2), many_fields(russian)]
        for data in b"".join(records), gzip.compress(between.join(records), 1):
            _, written, rejected = self.measure(data, "--output-format", "marcxml")
            self.assertEqual((written % 2300, rejected), (len(records), 0))


class PeakOfTextualInput(Measured):
    def test_huge_records_in_a_row(self):
        for (form, spelling), output in zip(SPELLINGS.items(), FORMS, strict=True):
            tiny = spelling.one_field(b"x")
            small = spelling.make(spelling.field % (spelling.subfield % b"x" * 400))
            records = [
                spelling.make(spelling.field % fill(spelling.subfield % b"x")),
                spelling.make(tiny * min(249_999, SIZE // len(tiny))),
                *[small] * 500,
                spelling.make(fill(spelling.one_field(b"Caf\xe2e au lait " * 600)), b" "),
                spelling.make(spelling.one_field(fill("Café au lait ".encode())))]
            with self.subTest(form=form, output=output):
                _, written, rejected = self.measure(spelling.join(records), "--input-format", form,
                                                    "--output-format", output)
                self.assertEqual((written, rejected), (len(records), 0))

    def test_what_cannot_fit_is_rejected_alone(self):
        for form, spelling in SPELLINGS.items():
            small = spelling.make(spelling.one_field(b"x"))
            doubling = spelling.make(spelling.one_field(fill(RUSSIAN.encode("cp1251"))), b" ")
            too_long = spelling.make(spelling.one_field(fill(b"text ", 2 * SIZE)))
            too_many = spelling.make(spelling.one_field(b"x") * 250_001)
            with self.subTest(form):
                data = spelling.join([small, doubling, small, too_long, small, too_many, small])
                self.assertEqual(self.measure(data, "--input-format", form, *TO_XML),
                                 ({"over-size-limit"}, 4, 3))


class Pieces(Case):
    def test_the_pieces_make_up_the_record(self):
        text = "é<\x1fb\x1fZ\"$\x1fc".encode()
        small, large = (overlong([text * 700] * count, b"a") for count in (1, 150))
        for form in FORMS:
            with self.subTest(form):
                data = ORDINARY + large * 2 + ORDINARY
                one, two = (run("--output-format", form, j, data=data) for j in ("-j1", "-j2"))
                self.assertTrue(one.output == two.output)
                self.assertEqual((two.status, two.findings), (0, one.findings))
                field = run("--output-format", form, data=small).output
                field = field[field.rindex(b"500"):field.rindex("é".encode())]
                self.assertEqual(two.output.count(field), 300)

    def test_nothing_is_written_of_a_record_that_is_rejected_at_its_end(self):
        large = overlong([b"\x1fa" * 4000] * 50 + [b"\x01"], b"a")
        flags = "--output-format", "marcxml", "--on-error", "stop"
        result = run(*flags, data=ORDINARY + large)
        self.assertEqual((result.status, result.kinds.count("not-xml")), (1, 1))
        self.assertTrue(run(*flags, data=ORDINARY).output.startswith(result.output))
        self.assertEqual(result.output.count(b"</record>"), 2000)

    def test_a_huge_record_leaves_nothing_to_the_next(self):
        huge = b"=LDR  00000nam  2200000   4500\n=500  \\\\$a{acute}e" + b"x" * 1_000_000 + b"\n\n"
        small = "=LDR  00000nam a2200000   4500\n=500  \\\\$aCafé\n\n".encode()
        result = run("--output-format", "line", "--no-detect", data=huge + small)
        self.assertTrue(result.output.endswith("$a Café\n\n".encode()), result.output[-50:])

    def test_a_huge_field_is_judged_where_its_ascii_ends(self):
        padding = b"Plain words. " * 30000
        result = run("--output-format", "line", data=overlong([padding + RUSSIAN.encode("cp1251")]))
        self.assertTrue(result.output.endswith(RUSSIAN.encode() + b"\n\n"))
        record = overlong([padding + "GenÃ¨ve".encode()], b"a")
        finding = run("--output-format", "line", data=record).findings[-1]
        self.assertEqual((finding["kind"], finding["offset"]),
                         ("double-encoded", record.index("Ã".encode())))


if __name__ == "__main__":
    unittest.main()
