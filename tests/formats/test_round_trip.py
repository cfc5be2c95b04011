#!/usr/bin/env python3
"""Through a textual form and back, a record is the same to the byte, or has a finding on the way
out that says why not."""
import re
import unittest
from collections import defaultdict

from awkward import make_records
from support import CORPUS, Case, iso2709, mab2, marc21, run

FORMS = "marcxml", "marcxchange", "json", "mrk"
AS_IT_IS = "-f", "utf-8", "--no-detect", "--no-label"
NOT_HELD = {"not-in-form", "not-xml", "no-subfield-code"}
MARK = "\u200e".encode()


def split(data):
    """The records, without the line ends that MAB2 can have between them."""
    return [record.lstrip(b"\r\n") + b"\x1d" for record in data.split(b"\x1d")[:-1]]


def own_form(record):
    return "mab2" if record[6:10] == b"M2.0" else "iso2709"


def by_family(records):
    families = defaultdict(list)
    for record in records:
        families[own_form(record)].append(record)
    return families.values()


def subject(finding):
    return re.split(r' near "| \("', finding["message"])[0]


class RoundTrip(Case):
    def through(self, form, records, *flags):
        """For each record, the findings of writing it and what it is when it has been read."""
        written = run(*flags, "--output-format", form, data=b"".join(records))
        read = run(*flags, "--input-format", form, "--output-format", own_form(records[0]),
                   data=written.output)
        findings = [[] for _ in records]
        for finding in written.findings:
            findings[finding.get("record", 1) - 1].append(finding)
        return list(zip(findings, split(read.output), strict=True))

    def assert_exact(self, form, records, *flags):
        for record, (findings, back) in zip(records, self.through(form, records, *flags)):
            self.assertEqual(back, record)
            self.assertFalse(NOT_HELD & {finding["kind"] for finding in findings}, record)


class Generated(RoundTrip):
    def generate(self, oddness):
        """As bibconv mends them, since a repair is no matter of the form."""
        return by_family(split(run(*AS_IT_IS, data=b"".join(make_records(4000, oddness))).output))

    def test_sound_records_of_every_dialect(self):
        for records in self.generate(0):
            for form in FORMS:
                with self.subTest(form=form, family=own_form(records[0])):
                    self.assert_exact(form, records, *AS_IT_IS)

    def test_an_odd_record_is_the_same_or_has_a_finding(self):
        for records in (*self.generate(0.05), *self.generate(0.3)):
            for form in FORMS:
                with self.subTest(form=form, family=own_form(records[0])):
                    reported = 0
                    results = self.through(form, records, *AS_IT_IS)
                    for record, (found, back) in zip(records, results):
                        kinds = {finding["kind"] for finding in found}
                        self.assertTrue(back == record or kinds & NOT_HELD, (record, back))
                        self.assertFalse(back == record and "not-in-form" in kinds, record)
                        reported += back != record
                    self.assertTrue(0 < reported < len(records))

    def test_the_form_that_a_finding_names_holds_the_record(self):
        advised = defaultdict(list)
        for form in FORMS:
            for records in self.generate(0.03):
                for record, (found, _) in zip(records, self.through(form, records, *AS_IT_IS)):
                    for finding in found:
                        named = re.search(r"--output-format (json|mrk) ", finding["message"])
                        if named and own_form(record) == "iso2709":
                            advised[named[1], finding["kind"], subject(finding)].append(record)
        self.assertEqual({key[:2] for key in advised}, {
            ("json", "outside-schema"), ("json", "not-xml"), ("json", "not-in-form"),
            ("mrk", "not-in-form")})
        for (form, kind, what), records in advised.items():
            for record, (found, back) in zip(records, self.through(form, records, *AS_IT_IS)):
                # Only outside-schema speaks of the whole record.
                others = [each for each in found if kind != "outside-schema"
                          and each["kind"] in NOT_HELD and subject(each) != what]
                self.assertTrue(back == record or others, (form, what, record))

    def test_the_longest_record(self):
        fields = [("500", b"  " + b"\x1fa\"${\n" * 1650)] * 10
        record = marc21(b"T", b"a", more=fields)
        record = marc21(b"T" * (1 + 99999 - len(record)), b"a", more=fields)
        self.assertEqual(len(record), 99999)
        for form in FORMS:
            with self.subTest(form):
                self.assert_exact(form, [record] * 3)

    def test_every_control_in_the_forms_that_have_them(self):
        records = [marc21(b"%c a%c" % (byte, byte), b"a", number=b"%c" % byte)
                   for byte in (*range(0x1D), 0x7F)] + [marc21(b"T", b"a", number=b"123\x1f")]
        for form in "json", "mrk":
            with self.subTest(form):
                self.assert_exact(form, records, *AS_IT_IS)

    def test_marc8_comes_back_with_a_target(self):
        record = marc21(b"Caf\xe2e {x} $5 \x1b(NmOSKWA\x1b(B \x1b$1!0$\x1b(B",
                        more=[("066", b"  \x1fc(N\x1fc$1")])
        expected = run("-t", "marc-8", data=run(data=record).output).output
        self.assertIn(b"Caf\xe2e {x} $5 \x1b(N", expected)
        for form in FORMS:
            with self.subTest(form):
                written = run("--output-format", form, data=record).output
                self.converts(written, expected, "-t", "marc-8", "--output-format", "iso2709")
                self.refuses("UTF-8", "-t", "marc-8", "--output-format", form, data=record)


class Mnemonic(RoundTrip):
    def test_a_field_that_would_start_a_record_is_a_loss(self):
        for tag in "LDR", "000":
            record = marc21(b"T", b"a", more=[(tag, b"00000nam a2200000   4500")])
            result = run("--output-format", "mrk", data=record)
            found = [(each["kind"], each["action"], each["tag"]) for each in result.findings]
            self.assertEqual(found, [("not-in-form", "skipped", tag)])
            self.assertEqual((result.status, result.rejects), (1, record))
            self.converts(result.output, marc21(b"T", b"a"), "--output-format", "iso2709")

    def test_a_direction_mark_is_kept_in_text_and_reported_elsewhere(self):
        self.assert_exact("mrk", [marc21(MARK + b"T" + MARK, b"a")])
        self.assert_exact("mrk", [mab2(MARK + b"T", b"u"), mab2(MARK + b"\x1faT", b"u")])
        for field in MARK + b"0\x1faT", b"10" + MARK + b"\x1faT", b"10\x1f" + MARK + b"T":
            result = run("--output-format", "mrk", data=marc21(b"T", b"a", more=[("500", field)]))
            self.assertIn("not-in-form", result.kinds)
            self.assertIn(field.replace(b"\x1f", b"$"), result.output)


class LeaderBlanks(Case):
    def test_the_instruction_changes_only_zeros_of_the_entry_map(self):
        record = iso2709([("001", b"x")], b"00000nam a2200000   4500")
        written = run("--output-format", "marcxchange", data=record).output
        for places, expected in (b"22", record.replace(b"4500", b"45 0")), (b"05 20 23 99", record):
            instruction = b'<?bibconv leader-blanks="%s"?>' % places
            marked = written.replace(b"</leader>", b"</leader>" + instruction)
            self.converts(marked, expected, "--output-format", "iso2709")


@unittest.skipUnless(CORPUS.is_dir(), "there is no corpus at BIBCONV_CORPUS")
class Corpus(RoundTrip):
    def test_sound_catalogues(self):
        paths = [path for folder in ("marc8", "utf8", "pairs", "unimarc")
                 for path in sorted((CORPUS / folder).iterdir())
                 if path.suffix in (".mrc", ".mab") and "diskette" not in path.name]
        exact = total = 0
        for path in paths:
            records = split(run(path).output)
            for form in FORMS:
                with self.subTest(file=path.name, form=form):
                    for record, (found, back) in zip(records, self.through(form, records)):
                        if not NOT_HELD & {finding["kind"] for finding in found}:
                            self.assertEqual(back, record)
                        exact += back == record
                        total += 1
        self.assertGreater(exact, 0.99 * total)


if __name__ == "__main__":
    unittest.main()
