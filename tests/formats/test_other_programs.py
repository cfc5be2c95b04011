#!/usr/bin/env python3
"""libxml2 validates our XML, and YAZ and MARC::Record read each form that we write."""
import bisect
import re
import shutil
import string
import subprocess
import unittest
from pathlib import Path

from awkward import make_records
from support import CORPUS, FIXED_008, Case, marc21, parse, run, unimarc

AS_UTF8 = "-f", "utf-8", "--no-detect"
ASCII = r"\p{IsBasicLatin}"
SCHEMAS = {
    "marcxml": {
        "namespace": "http://www.loc.gov/MARC21/slim",
        "leader": "[0-9 ]{5}[0-9A-Za-z ][0-9A-Za-z][0-9A-Za-z ]{3}[2 ]{2}[0-9 ]{5}[0-9A-Za-z ]{3}"
                  "(4500|    )",
        "tag": "0[1-9A-Z][0-9A-Z]|[1-9A-Z][0-9A-Z]{2}|0[1-9a-z][0-9a-z]|[1-9a-z][0-9a-z]{2}",
        "indicator": "[0-9a-z ]",
        "code": "[!-?A-z]|[{}~]",
        "indicator_attributes": "".join(
            f'<attribute name="ind{n}" type="m:indicator" use="required"/>' for n in (1, 2)),
        "record_attributes": ""},
    "marcxchange": {
        "namespace": "info:lc/xmlns/marcxchange-v2",
        "leader": "[0-9]{5}.{5}[0-9]{7}.{3}[0-9]{3}.".replace(".", ASCII),
        "tag": "00[1-9A-Za-z]|0[1-9A-Za-z][0-9A-Za-z]|[1-9A-Za-z][0-9A-Za-z]{2}",
        "indicator": ASCII,
        "code": "[" + ASCII + r"\p{IsLatin-1Supplement}]{0,8}",
        "indicator_attributes": "".join(
            f'<attribute name="ind{n}" type="m:indicator"/>' for n in range(1, 10)),
        "record_attributes":
            '<attribute name="format" type="NMTOKEN"/><attribute name="type" type="NMTOKEN"/>'}}
# Each prints the fields that it reads from the file, as ISO 2709 has them but for the directory.
PERL_READERS = {
    "marcxml": ("MARC::File::XML (BinaryEncoding => 'utf8')", "MARC::File::XML->in(shift)"),
    "marcxchange": ("MARC::File::XML (BinaryEncoding => 'utf8')", "MARC::File::XML->in(shift)"),
    "json": ("MARC::File::MiJ", "MARC::File::MiJ->in(shift)"),
    "mrk": ("MARC::File::MARCMaker", "MARC::File::MARCMaker->in(shift)")}
PERL_LOOP = """while (my $record = $file->next) {
    for ($record->fields) { my $text = $_->tag . $_->as_usmarc;
        utf8::encode($text) if utf8::is_utf8($text); print $text }
    print "\\x1D" }"""
TITLES = ["Café & <crème> \"brûlée\" 'Emma' ]]>", "Paris on $5 a day", "中文 𝒜 ליל",
          " blanks ", "C:\\dos {sic}"]


def tool(*command):
    return subprocess.run(command, capture_output=True, check=False)


def has_perl(module):
    return shutil.which("perl") and tool("perl", "-e", f"use {module}").returncode == 0


def without_fill(text):
    """MARC::Field makes a blank of the fill character as an indicator, whatever form it reads."""
    return text[:2].replace(b"|", b" ") + text[2:] if text[2:3] == b"\x1f" else text


def corpus(*names):
    return [(CORPUS / name).read_bytes() for name in names if CORPUS.is_dir()]


@unittest.skipUnless(shutil.which("xmllint"), "needs xmllint")
class Validity(Case):
    def invalid_records(self, form, data, *flags):
        """Their numbers. Exactly those must have a finding."""
        result = run("--output-format", form, *flags, data=data)
        schema = string.Template(Path(__file__).with_name("marc.xsd.in").read_text())
        done = tool("xmllint", "--noout", "--stream", "--schema",
                    self.file("xsd", schema.substitute(SCHEMAS[form]).encode()),
                    self.file("xml", result.output))
        self.assertIn(done.returncode, (0, 3), done.stderr[:1000])
        starts = [number for number, line in enumerate(result.output.split(b"\n"), 1)
                  if line.startswith(b"<record")]
        invalid = {bisect.bisect(starts, int(line))
                   for line in re.findall(rb"/xml:(\d+): ", done.stderr)}
        self.assertEqual(invalid,
                         {f["record"] for f in result.findings if f["kind"] == "outside-schema"})
        return invalid

    def test_sound_records_of_every_dialect_are_valid_marcxchange(self):
        data = b"".join(make_records(800, 0))
        self.assertFalse(self.invalid_records("marcxchange", data, *AS_UTF8))

    def test_a_record_has_a_finding_just_if_it_is_invalid(self):
        records = make_records(4000, 0.06)
        of_marc21 = [record for record in records if FIXED_008 in record]
        for form, chosen in ("marcxchange", records), ("marcxml", of_marc21):
            with self.subTest(form):
                invalid = self.invalid_records(form, b"".join(chosen), *AS_UTF8)
                self.assertTrue(0.1 < len(invalid) / len(chosen) < 0.9, len(invalid))

    def test_other_dialects_are_held_to_marcxchange_in_marcxml_too(self):
        data = b"".join(record for record in make_records(2000, 0.06)
                        if record[20:24] != b"4500" and FIXED_008 not in record)
        result = run("--output-format", "marcxml", *AS_UTF8, data=data)
        self.assertEqual({f["record"] for f in result.findings if f["kind"] == "outside-schema"},
                         self.invalid_records("marcxchange", data, *AS_UTF8))

    @unittest.skipUnless(CORPUS.is_dir(), f"no corpus at {CORPUS}")
    def test_real_records(self):
        for data in corpus("marc8/gpo-water.mrc", "forms/binary/holdings-zdb.mrc"):
            self.assertFalse(self.invalid_records("marcxml", data))
        for data in corpus("marc8/gpo-water.mrc", "unimarc/bnf.iso5426.mrc",
                           "unimarc/mab2-dnb.iso5426.mab", "forms/binary/danmarc2-74.mrc"):
            self.assertFalse(self.invalid_records("marcxchange", data))
        for form in SCHEMAS:
            for data in corpus("marc8/jazz-1000.mrc", "utf8/pennstate-nonlatin.mrc"):
                self.assertTrue(self.invalid_records(form, data))


class Readers(Case):
    def samples(self):
        """The last ones only if there is a corpus."""
        return [b"".join(marc21(title.encode(), b"a") for title in TITLES),
                unimarc(TITLES[0].encode(), b"50"),
                *corpus("marc8/gpo-water.mrc", "utf8/loc-multiscript.mrc",
                        "unimarc/bnf.iso5426.mrc")]

    def written(self, form, data):
        return self.file("written", run("--output-format", form, data=data).output)

    @unittest.skipUnless(shutil.which("yaz-marcdump"), "needs yaz-marcdump")
    def test_yaz(self):
        for number, data in enumerate(self.samples()):
            expected = run(data=data).output
            for form in "marcxml", "marcxchange":
                with self.subTest(form=form, sample=number):
                    done = tool("yaz-marcdump", "-i", form, "-o", "marc", self.written(form, data))
                    self.assertEqual(done.stderr, b"")
                    self.assertTrue(done.stdout == expected)
            # YAZ reads one JSON record from a file.
            lines = self.written("json", data).read_bytes().splitlines()
            for line, record in zip(lines[:10], parse(expected)):
                done = tool("yaz-marcdump", "-i", "json", "-o", "marc", self.file("one", line))
                self.assertEqual(parse(done.stdout), [record])

    @unittest.skipUnless(shutil.which("yaz-marcdump"), "needs yaz-marcdump")
    def test_yaz_reads_lines_and_a_leader_with_zeros_for_blanks(self):
        record = marc21(TITLES[0].encode() + b"\x1fbB", b"a")
        done = tool("yaz-marcdump", "-i", "line", "-o", "marc", self.written("line", record))
        self.assertEqual(done.stdout, record)
        record = unimarc(b"Name", b"50", "authority")
        path = self.written("marcxchange", record.replace(b"450 ", b"45  "))
        done = tool("yaz-marcdump", "-i", "marcxchange", "-o", "marc", path)
        self.assertEqual(done.stdout, record)

    def perl_reads(self, form):
        module, opening = PERL_READERS[form]
        if not has_perl(module):
            self.skipTest(f"needs {module}")
        for number, data in enumerate(self.samples()):
            with self.subTest(sample=number):
                done = tool("perl", "-e", f"use MARC::Record; use {module}; my $file = {opening};"
                            + PERL_LOOP, self.written(form, data))
                self.assertEqual(done.stderr, b"")
                expected = b"".join(
                    b"".join(tag.encode() + without_fill(text) + b"\x1e" for tag, text in fields)
                    + b"\x1d" for _, fields in parse(run(data=data).output))
                self.assertTrue(done.stdout == expected)

    def test_perl_reads_marcxml(self):
        self.perl_reads("marcxml")

    def test_perl_reads_marcxchange(self):
        self.perl_reads("marcxchange")

    def test_perl_reads_json(self):
        self.perl_reads("json")

    def test_perl_reads_mrk(self):
        self.perl_reads("mrk")


if __name__ == "__main__":
    unittest.main()
