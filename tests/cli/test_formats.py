#!/usr/bin/env python3
"""Sound records: each format's label, the detection of encodings, and the output formats."""
import json
import unittest
from xml.etree import ElementTree

from support import Case, iso2709, kernels, mab2, marc21, parse, run, unimarc

CAFE = "Cafe\u0301".encode()
SLIM = "{http://www.loc.gov/MARC21/slim}"


class Marc21(Case):
    def test_both_directions(self):
        result = self.converts(marc21(b"Caf\xe2e"), marc21(CAFE, b"a"))
        self.assertEqual((result.counts(), result.findings), ((1, 1, 0, 0), []))
        self.converts(marc21("Café".encode(), b"a"), marc21(b"Caf\xe2e"), "-t", "marc-8")

    def test_ascii_changes_only_the_label(self):
        self.converts(marc21(b"Tea & cake"), marc21(b"Tea & cake", b"a"))

    def test_066_is_made_and_removed(self):
        legacy = marc21(b"\x1b(NMIR\x1b(B\x1fb\x1b$1!0!\x1b(B",
                        more=[("066", b"  \x1fc(N\x1fc$1")])
        modern = marc21("мир\x1fb一".encode(), b"a")
        self.converts(legacy, modern)
        self.converts(modern, legacy, "-t", "marc-8")

    def test_a_removed_066_leaves_nothing_between_converted_fields(self):
        legacy = marc21(b"\x1b(NA", more=[("050", b"  \x1fa\xa5"), ("066", b"\x1b(BN")])
        self.converts(legacy, marc21("а".encode(), b"a", more=[("050", "  \x1faÆ".encode())]))

    def test_subscripts_need_no_066(self):
        self.converts(marc21("H₂O".encode(), b"a"), marc21(b"H\x1bb2\x1bsO"), "-t", "marc-8")

    def test_references(self):
        self.converts(marc21(b"&#x2603;"), marc21("☃".encode(), b"a"))
        self.converts(marc21("☃".encode(), b"a"), marc21(b"&#x2603;"), "-t", "marc-8")
        self.converts(marc21(b"&#x2603;", b"a"), marc21(b"&#x2603;", b"a"))

    def test_a_mark_stays_out_of_the_subfield_code(self):
        record = marc21("\u0301x".encode(), b"a")
        self.converts(record, record, "--normalize", "nfc")
        title = parse(run("-t", "marc-8", data=record).output)[0][1][2][1]
        self.assertTrue(title.startswith(b"10\x1fa"), title)

    def test_a_subfield_code_that_is_not_ascii(self):
        record = marc21("a\x1f☃b".encode(), b"a")
        self.assertEqual(self.converts(record, record).kinds, ["bad-subfield-code"])
        self.converts(run("-t", "marc-8", data=record).output, record)

    def test_a_subfield_that_ends_outside_ascii(self):
        self.assertEqual(run(data=marc21(b"\x1b(NA\x1fKSMO")).kinds, ["unclosed-escape"])
        self.assertEqual(run(data=marc21(b"\x1b(NA\x1fb\x1b(NA")).kinds, [])

    def test_a_target_without_a_label(self):
        record = marc21("α".encode(), b"a")
        self.refuses("--no-label", "-t", "iso-5428", data=record)
        self.converts(record, marc21(b"\xe1", b"a"), "-t", "iso-5428", "--no-label")

    def test_g0_that_is_not_ascii(self):
        modern = marc21("ب\x1fbب".encode(), b"a")
        legacy = marc21(b"H\x1fbH", b"a")
        self.converts(modern, legacy, "-t", "iso-11822", "--no-label")
        self.converts(legacy, modern, "-f", "iso-11822")


class Unimarc(Case):
    def test_there_and_back(self):
        for encoding, sets, legacy, modern in [
                ("iso-5426", b"0103", b"Caf\xc2e", "Cafe\u0301"),
                ("iso-5428", b"0105", b"\xa2\xe1\xe2", "α\u0301β"),
                ("iso-8957", b"010809", b"\xe0\xe1", "אב"),
                ("iso-6438", b"010603", b"\xd7a", "ŋa"),
                ("iso-5427", b"010204", b"\xcd\xc9\xd2", "мир"),
                ("cp1251", b"0189", b"\xec\xe8\xf0", "мир"),
                ("cp866", b"0179", b"\xac\xa8\xe0", "мир"),
                ("koi8-r", b"0199", b"\xcd\xc9\xd2", "мир")]:
            for kind in "bibliographic", "authority", "holdings":
                with self.subTest(encoding=encoding, kind=kind):
                    old, new = unimarc(legacy, sets, kind), unimarc(modern.encode(), b"50", kind)
                    self.assertEqual(self.converts(old, new).findings, [])
                    self.converts(new, old, "-t", encoding)

    def test_a_shift_outlasts_its_subfield(self):
        self.converts(unimarc(b"\x1bnab\x1feab\x0f.", b"010305"),
                      unimarc("αβ\x1feαβ.".encode(), b"50"))

    def test_a_problem_after_a_shift_is_placed(self):
        record = unimarc(b"\x1b}\xe1\x1fe\xe1\x1ff\xe1\xc0", b"010305")
        finding = run(data=record).findings[0]
        self.assertEqual((finding["offset"], finding["subfield"]), (record.index(b"\xc0"), "f"))

    def test_told_from_marc21_despite_an_008_or_a_bad_date(self):
        def record(date, sets, title):
            return iso2709([("008", b"Aax3"), ("200", b"1 \x1fa" + title),
                            ("100", b"  \x1fa" + date + b"d2024    u  y0frey" + sets + b"    ba")])

        for date in b"20240101", b"1 jan 24":
            self.converts(record(date, b"0103", b"Caf\xc2e"), record(date, b"50  ", CAFE))

    def test_coded_data_that_stops_short(self):
        def record(data):
            return iso2709([("100", b"  \x1fa" + data), ("200", b"1 \x1faA")])

        self.converts(record(b"20240101d"), record(b"20240101d".ljust(26) + b"50"))

    def test_arabic_has_no_code(self):
        self.refuses("--no-label", "-t", "iso-11822", data=unimarc(b"a", b"50"))

    def test_coded_data_with_no_break_spaces(self):
        self.converts(unimarc(b"a", b"50  " + "\u00a0".encode() * 4), unimarc(b"a", b"0103"),
                      "-t", "iso-5426")

    def test_text_in_an_unknown_set_is_in_doubt(self):
        record = unimarc(b"Soci\xc2et\xc2e", b"0110")
        result = self.converts(record, unimarc("Socie\u0301te\u0301".encode(), b"50"))
        self.assertEqual(result.kinds, ["unknown-label", "wrong-label"])
        for flag in "--strict", "--no-detect":
            self.assertEqual(run(flag, data=record).status, 1)
        self.assertEqual(run("--strict", data=unimarc(b"Society", b"0110")).status, 0)


class OtherFormats(Case):
    def test_sizes_from_the_leader(self):
        leader = b"00000nam  1300000   3420"
        self.converts(iso2709([("001", b"o1"), ("300", b"1\x1fabCaf\xc2e")], leader),
                      iso2709([("001", b"o1"), ("300", b"1\x1fab" + CAFE)], leader))

    def test_intermarc_keeps_its_leader(self):
        leader = b"00000c01s 2200000  345a "
        result = self.converts(iso2709([("245", b"1 \x1faCaf\xc2e")], leader),
                               iso2709([("245", b"1 \x1fa" + CAFE)], leader))
        self.assertIn("-f iso-5426", result.messages)

    def test_mab2(self):
        old, new = mab2(b"f\xc9ur") + b"\n", mab2("fu\u0308r".encode(), b"u") + b"\n"
        self.assertEqual(self.converts(old * 2, new * 2).findings, [])
        self.converts(new, old, "-t", "mab2")
        self.refuses("marcxml", "--output-format", "iso2709", data=old)


class Detection(Case):
    def test_utf8_whatever_the_label(self):
        result = self.converts(marc21(CAFE), marc21(CAFE, b"a"), "-f", "marc-8")
        self.assertEqual((result.kinds, result.summary["relabelled"]), (["wrong-label"], 1))
        self.converts(unimarc(CAFE, b"0103"), unimarc(CAFE, b"50"))

    def test_no_detect(self):
        self.converts(marc21(b"\xc3\xa9"), marc21("©♭".encode(), b"a"), "--no-detect")

    def test_mostly_utf8(self):
        result = self.converts(marc21("мир".encode() + b"\xff"),
                               marc21("мир\ufffd".encode(), b"a"), status=1)
        self.assertIn("bad-unicode", result.kinds)

    def test_legacy_text_labelled_utf8(self):
        self.converts(marc21(b"Caf\xe2e", b"a"), marc21(CAFE, b"a"))
        self.converts(marc21(b"\x1b(NMIR\x1b(B", b"a"), marc21("мир".encode(), b"a"))
        self.converts(unimarc(b"Caf\xc2e", b"50"), unimarc(CAFE, b"50"))
        self.converts(unimarc(b"Caf\xc2e", b"01"), unimarc(CAFE, b"50"))

    def test_a_code_page_is_read(self):
        for encoding, title in [("cp1251", "Основы гидравлического расчета сетей"),
                                ("koi8-r", "Основы гидравлического расчета сетей"),
                                ("cp1252", "På vej til København, café og smørrebrød"),
                                ("cp850", "Über die Förderung für Städte")]:
            for coding in b" ", b"a":
                with self.subTest(encoding=encoding, coding=coding):
                    record = marc21(title.encode(encoding), coding)
                    result = self.converts(record, marc21(title.encode(), b"a"))
                    self.assertEqual(result.kinds, ["wrong-label"])
                    self.assertIn(f"read as {encoding}:", result.messages)
                    self.converts(record, marc21(title.encode(), b"a"), "-f", encoding)

    def test_double_encoding(self):
        record = marc21("Café".encode().decode("latin1").encode(), b"a")
        self.assertEqual(self.converts(record, record).kinds, ["double-encoded"])
        record = marc21("«\u00a0CAFÉ\u00a0» SÃO é\u00a0»".encode(), b"a")
        self.assertEqual(self.converts(record, record).kinds, [])

    def test_check(self):
        result = run("--check", data=marc21(CAFE) * 2 + unimarc(b"Caf\xc2e", b"0103"))
        self.assertEqual(result.status, 0)
        self.assertRegex(result.output.decode(), r"2 +MARC 21 +marc-8 +utf-8")
        self.assertRegex(result.output.decode(), r"1 +UNIMARC +iso-5426 +iso-5426")
        self.assertRegex(result.output.decode(), r"2 +wrong-label")


class Output(Case):
    HOSTILE = 'a<b>&"\\]]>\t\r\n\x01\x1b[2J\x7f\u009b\uffff\ufeffé'

    def test_xml(self):
        record = marc21(self.HOSTILE.encode(), b"a", more=[('<"&', b'"<\x1f&x')])
        result = run("--output-format", "marcxml", data=record)
        fields = ElementTree.fromstring(result.output).findall(f".//{SLIM}datafield")
        lost = "\x01\x1b\uffff"
        self.assertEqual(fields[0][0].text, self.HOSTILE.translate({ord(c): 0xFFFD for c in lost}))
        self.assertEqual(fields[1].attrib, {"tag": '<"&', "ind1": '"', "ind2": "<"})
        self.assertEqual([f["offset"] for f in result.findings if f["kind"] == "not-xml"],
                         [record.index(c.encode()) for c in lost])
        self.assertEqual((result.status, result.rejects), (1, record))

    def test_xml_of_nothing(self):
        self.assertEqual(len(ElementTree.fromstring(run("--output-format", "marcxml").output)), 0)

    def test_json(self):
        record = marc21(self.HOSTILE.encode(), b"a")
        result = run("--output-format", "json", data=record * 2)
        first, _ = map(json.loads, result.output.splitlines())
        self.assertEqual((result.status, first["leader"]), (0, record[:24].decode()))
        self.assertEqual(first["fields"][0], {"001": "m1"})
        self.assertEqual(first["fields"][2],
                         {"245": {"ind1": "1", "ind2": "0", "subfields": [{"a": self.HOSTILE}]}})

    def test_line(self):
        result = run("--output-format", "line", data=marc21(b"Caf\xe2e\x07\x1fb\x88A"))
        self.assertIn("\n245 10 $a Cafe\u0301<U+0007> $b <U+0098>A\n\n", result.output.decode())

    def test_text_before_the_first_subfield_is_kept(self):
        result = run("--output-format", "json", data=marc21(b"a", more=[("500", b"  loose")]))
        self.assertEqual(json.loads(result.output)["fields"][3]["500"]["subfields"],
                         [{" ": "loose"}])

    def test_messages_hold_no_controls(self):
        result = run(data=marc21(b"\x1b]0;x\x07\x9b\xff", number=b"\x1b[2J"))
        self.assertIn("\\x1B[2J", result.messages)
        self.assertNotRegex(result.messages, "[\0-\t\x0b-\x1f\x7f-\x9f]")

    def test_kernels_agree(self):
        data = b"".join(marc21(b"x" * size + b"\xe2e<&#xE9;\x1fb\x01") for size in range(140))
        for form in "iso2709", "marcxml", "json", "line":
            results = [run("--output-format", form, data=data, kernel=name) for name in kernels()]
            for result in results:
                self.assertEqual(result.summary["written"], 140)
                self.assertEqual((result.output, result.findings),
                                 (results[0].output, results[0].findings))

    def test_only_utf8(self):
        self.refuses("UTF-8", "--output-format", "json", "-t", "marc-8", data=marc21(b"a"))
        self.refuses("UTF-16", "-t", "utf-16", data=marc21(b"a"))


if __name__ == "__main__":
    unittest.main()
