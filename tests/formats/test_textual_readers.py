#!/usr/bin/env python3
"""What the readers of the textual forms make of sound, odd and damaged files."""
import bz2
import json
import unittest
from xml.sax.saxutils import escape

from textual import (FIXED, LEADER, MARC_FORMS, aleph, binary, collection, diskette, isis,
                     json_line,
                     line, mrk, oai, sru, xml)
from support import FIXED_008, Case, iso2709, parse, run

TO_BINARY = "--output-format", "iso2709"
MARC8_LEADER = "00000nam  2200000   4500"


def encoded(document):
    return document if isinstance(document, bytes) else document.encode()


def note(text, attributes='ind1=" " ind2=" "', tag="500"):
    return f'<datafield tag="{tag}" {attributes}><subfield code="a">{text}</subfield></datafield>\n'


class Reading(Case):
    def reads(self, document, expected, kinds=(), status=0):
        result = run(*TO_BINARY, data=encoded(document))
        self.assertEqual((result.output, result.kinds, result.status),
                         (expected, list(kinds), status), result.messages)
        return result

    def reads_between(self, form, record, expected, kinds=(), status=0):
        """The record has a sound one on each side, which must come out whole."""
        write, join = MARC_FORMS[form]
        result = self.reads(join(write("1"), record, write("3")),
                            binary("1") + expected + binary("3"), kinds, status)
        self.assertEqual(result.summary["read"], 3)
        return result


class EveryForm(Reading):
    def documents(self):
        return [(form, join(write("1"), write("2"))) for form, (write, join) in MARC_FORMS.items()]

    def test_ways_of_saving(self):
        for _, text in self.documents():
            for saved in (text, "\ufeff" + text, text.replace("\n", "\r\n"),
                          text.replace("\n", "\r"),
                          "\n\n" + text + "\n\n", text.rstrip(), text + "\x1a",
                          text.replace("\n", "\n\n")):
                self.reads(saved, binary("1") + binary("2"))

    def test_files_joined_without_a_last_line_end(self):
        for write in mrk, line, aleph:
            for mark in "", "\ufeff":
                with self.subTest(write.__name__, mark=mark):
                    self.reads(write("1").rstrip() + mark + write("2"), binary("1") + binary("2"))

    def test_a_leader_that_a_field_quotes_starts_no_record(self):
        self.reads(line("1", more=f"886 0  $b {LEADER}\n900    $a N\n"),
                   binary("1", "Café", ("886", "0 |b" + LEADER), ("900", "  |aN")))

    def test_windows_text_is_detected(self):
        title = "Le théâtre français à Noël"
        for form, (write, join) in MARC_FORMS.items():
            with self.subTest(form):
                self.reads(join(write("1", title)).encode("cp1252"), binary("1", title),
                           ["wrong-label"])

    def test_wide_text_is_refused_by_name(self):
        for _, text in self.documents():
            for encoding in "utf-16", "utf-16-be", "utf-32":
                self.refuses(encoding[:6].upper(), *TO_BINARY, data=text.encode(encoding))

    def test_it_stays_text_without_a_flag_for_records(self):
        for form, text in self.documents():
            result = self.converts(text.encode(), text.encode())
            self.assertIn(f"--input-format {form}", result.messages)

    def test_a_named_form_is_read_as_that(self):
        for form, text in self.documents():
            self.converts(text.encode(), binary("1") + binary("2"), "--input-format", form,
                          *TO_BINARY)

    def test_a_finding_gives_its_line_and_field(self):
        for form, (write, join) in MARC_FORMS.items():
            for line_end in "\n", "\r\n", "\r":
                with self.subTest(form, line_end=line_end):
                    lines = join(write("1"), write("2", "a\u2603b")).split("\n")
                    result = run(*TO_BINARY, "-t", "latin1", "--no-label",
                                 data=line_end.join(lines).encode())
                    finding, = result.findings
                    self.assertIn("\u2603", lines[finding["line"] - 1])
                    self.assertEqual([finding[key] for key in ("record", "id", "tag", "subfield")],
                                     [2, "2", "245", "a"])

    def test_a_record_too_long_for_iso_2709_is_rejected_as_it_came(self):
        for form, (write, _) in MARC_FORMS.items():
            with self.subTest(form):
                long = write("2", "ж" * 5000)
                result = self.reads_between(form, long, b"", ["field-too-long"], 1)
                self.assertEqual(result.rejects.strip(), long.encode().strip())

    def test_a_huge_value_is_refused(self):
        for form, (write, _) in MARC_FORMS.items():
            with self.subTest(form):
                self.reads_between(form, write("2", "a" * 40_000_000), b"", ["over-size-limit"], 1)

    def test_a_separator_in_a_value_cannot_break_the_output(self):
        for form, (write, join) in MARC_FORMS.items():
            with self.subTest(form):
                result = run("--input-format", form, *TO_BINARY,
                             data=join(write("1", "a\x1eb\x1dc")).encode())
                self.assertRegex(dict(parse(result.output)[0][1])["245"].decode(), "aa.b.c$")
                self.assertEqual((result.kinds, result.status), (["stray-separator"] * 2, 1))

    def test_bzip2_of_every_level_is_named(self):
        for level in 1, 5, 9:
            self.refuses("bzip2", data=bz2.compress(binary("1"), level))


class Xml(Reading):
    def test_wrappers(self):
        first, second = xml("1"), xml("2")
        declaration = '<?xml version="1.0" encoding="UTF-8"?>\n'
        prefixed = collection(first, second).replace("</", "</m:")
        for name in "collection", "record", "leader", "controlfield", "datafield", "subfield":
            prefixed = prefixed.replace("<" + name, "<m:" + name)
        for document in (prefixed, oai(first, second), sru(first, second),
                         sru(first, second, packed=True), sru(f"<![CDATA[{first}]]>", second),
                         f"<export><date>today</date>{first}{second}</export>",
                         collection(first, f"<!-- {xml('9')} -->", second),
                         collection(declaration + first, declaration + second)):
            with self.subTest(document[:60]):
                result = run(*TO_BINARY, data=document.encode())
                self.assertEqual((result.output, result.status), (binary("1") + binary("2"), 0))

    def test_joined_files(self):
        self.reads(collection(xml("1")) + collection(xml("2")), binary("1") + binary("2"),
                   ["bad-syntax"])

    def test_responses_that_lack_a_record(self):
        deleted = '<record><header status="deleted"/></record></ListRecords>'
        self.reads(oai(xml("1")).replace("</ListRecords>", deleted), binary("1"))
        self.reads(oai(" ", xml("1")), binary("1"), ["empty-record"])
        self.reads(sru("<diagnostic>no</diagnostic>", xml("1")), binary("1"), ["empty-record"])
        self.reads(oai(xml("1"), "<dc><title>T</title></dc>"), binary("1"), ["not-a-record"], 1)

    def test_a_page_of_a_harvest_that_failed(self):
        for page in ('<OAI-PMH><error code="badResumptionToken">Expired</error></OAI-PMH>',
                     "<searchRetrieveResponse><diagnostics><diagnostic>Busy</diagnostic>"
                     "</diagnostics></searchRetrieveResponse>",
                     "<html><body>503 Service Unavailable</body></html>"):
            with self.subTest(page):
                self.reads(oai(xml("1")) + page + oai(xml("2")), binary("1") + binary("2"),
                           ["bad-syntax", "empty-record"])
        self.reads('<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>', b"", ["empty-record"])

    def test_a_record_escaped_in_an_unknown_wrapper_is_not_passed_over(self):
        for hidden in escape(xml("2")), f"<![CDATA[{xml('2')}]]>":
            self.reads(f"<bibs><bib>{xml('1')}</bib><bib>{hidden}</bib></bibs>", binary("1"),
                       ["not-a-record"], 1)

    def test_cdata_that_runs_into_another_record_is_a_doubt(self):
        result = run("--strict", data=collection(xml("1", "<![CDATA[a"), xml("2", "]]>")).encode())
        self.assertEqual((result.kinds, result.status), (["bad-syntax"], 1))

    def test_fields(self):
        for more, field, kinds, status in (
                (note("  a "), ("500", "  |a  a "), [], 0),
                (note("T", 'ind1="" ind2="0"'), ("500", " 0|aT"), [], 0),
                (note("T", 'i1="1" i2="0"'), ("500", "  |aT"), ["bad-indicators"], 0),
                (note("T", ""), ("500", "  |aT"), [], 0),
                (note('T</subfield><subfield code="b"/><subfield code="c">U'),
                 ("500", "  |aT|b|cU"), [], 0),
                (note("&lt;&#233;&#x3A9;<![CDATA[&<]]><!-- no -->"), ("500", "  |a<éΩ&<"), [], 0),
                (note("T", tag="42"), ("042", "  |aT"), ["bad-tag"], 0),
                (note("T", tag="6501"), None, ["bad-tag"], 1),
                (note("T", 'ind1="é" ind2="0"'), ("500", " 0|aT"), ["bad-indicators"], 1),
                (note("R & D"), ("500", "  |aR & D"), ["bad-syntax"], 0),
                (note("1 < 2"), ("500", "  |a1 < 2"), ["bad-syntax"], 0),
                (note("&#xD835;&#xDC9C;"), ("500", "  |a\U0001D49C"), ["bad-syntax"], 0),
                (note("a&#30;b"), ("500", "  |aa\ufffdb"), ["stray-separator"], 1),
                (note("&eacute;"), ("500", "  |a&eacute;"), ["unknown-entity"], 1),
                (note("T").replace("</subfield>", ""), ("500", "  |aT"), ["bad-syntax"], 0),
                (note("a]]>"), ("500", "  |aa]]>"), ["bad-syntax"], 0),
                (note("T", 'id="a&b"'), ("500", "  |aT"), ["bad-syntax"], 0),
                ('<item barcode="7"/>', None, ["stray-data"], 1),
                ("loose words", None, ["stray-data"], 1)):
            with self.subTest(more):
                self.reads_between("marcxml", xml("2", more=more),
                                   binary("2", "Café", *[field] if field else []), kinds, status)

    def test_embedded_fields_become_linking_subfields(self):
        more = ('<datafield tag="773" ind1="0" ind2=" "><embeddeddata><controlfield tag="001">h'
                f'</controlfield>{note("T")}</embeddeddata></datafield>')
        self.reads(collection(xml("1", more=more)),
                   binary("1", "Café", ("773", "0 |1001h|1500  |aT")))

    def test_leaders(self):
        for leader in LEADER.replace(" ", "#"), LEADER.replace("   ", " "), LEADER + "00":
            with self.subTest(leader):
                self.reads_between("marcxml", xml("2", leader=leader), binary("2"), ["bad-leader"])
        self.reads_between("marcxml", xml("2", leader=LEADER[:23]),
                           binary("2", leader=LEADER[:23] + " "), ["bad-leader"])
        self.reads_between("marcxml", xml("2").replace(f"<leader>{LEADER}</leader>", ""),
                           binary("2"), ["no-leader"])

    def test_damage_costs_no_other_record(self):
        whole = xml("2")
        self.reads_between("marcxml", whole.replace("</record>", ""), binary("2"), ["bad-syntax"])
        self.reads_between("marcxml", whole[:whole.index("fé")], b"", ["truncated"], 1)
        for opener in "<!--", "<![CDATA[", "<?note ":
            self.reads_between("marcxml", xml("2", opener), b"", ["bad-syntax"], 1)
        self.reads_between("marcxml", xml("2", more=note("T") * 6000), b"", ["record-too-long"], 1)

    def test_a_file_cut_anywhere_is_not_passed_as_whole(self):
        whole = collection(xml("1"), xml("2")).encode().rstrip()
        for size in range(whole.index(b"</record>"), len(whole), 7):
            with self.subTest(size):
                self.assertEqual(run(*TO_BINARY, data=whole[:size]).status, 1)

    def test_declared_encodings(self):
        for encoding, title, written in (("ISO-8859-2", "Dvořák", "Dvořák"),
                                         ("windows-1251", "Москва Ω", "Москва &#937;")):
            document = f'<?xml version="1.0" encoding="{encoding}"?>{collection(xml("1", written))}'
            self.reads(document.encode(encoding), binary("1", title))
        self.reads(f'<?xml version="1.0" encoding="UTF-16"?>{collection(xml("1"))}', binary("1"),
                   ["bad-syntax"])

    def test_references_among_bytes_of_an_undeclared_encoding(self):
        for encoding, title in (("cp1252", "Le théâtre français à Łódź"),
                                ("cp1251", "История русской литературы, é")):
            document = collection(xml("1", title)).encode(encoding, "xmlcharrefreplace")
            result = self.reads(document, binary("1", title), ["wrong-label"])
            self.assertIn(encoding, result.messages)
            for flags in (), ("--no-detect",):
                self.converts(document, binary("1", title), *TO_BINARY, "-f", encoding, *flags)
        self.converts(collection(xml("1", "Caf&#233;")).encode(), binary("1"), *TO_BINARY,
                      "-f", "cp1251", "--no-detect")

    def test_references_among_bytes_of_a_falsely_declared_encoding(self):
        for encoding, title, kinds in (
                ("cp1252", "L’histoire du “théâtre” français à Łódź", ["wrong-label"]),
                ("cp1251", "История русской литературы, é", ["wrong-label"]),
                ("latin1", "Les voyelles àâéèê du français à Łódź", ["uncertain-encoding"]),
                ("latin1", "\x98Die\x9c Städte um Łódź", [])):
            with self.subTest(title):
                records = collection(xml("1", title)).encode(encoding, "xmlcharrefreplace")
                self.reads(b'<?xml version="1.0" encoding="ISO-8859-1"?>' + records,
                           binary("1", title), kinds)

    def test_entities_are_never_expanded_or_opened(self):
        private = self.file("private", b"not for a catalogue")
        entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
        doctype = (f'<!DOCTYPE collection [<!ENTITY e0 "ha">{entities}'
                   f'<!ENTITY file SYSTEM "file://{private}">]>')
        self.reads(doctype + collection(xml("1", "&e12; &file;")), binary("1", "&e12; &file;"),
                   ["unknown-entity"] * 2, 1)

    def test_deep_nesting(self):
        self.reads_between("marcxml", xml("2", more="<a>" * 100_000), b"", ["nested-too-deeply"], 1)
        result = run(*TO_BINARY, data=collection(xml("1"), "<a>" * 100_000, xml("2")).encode())
        self.assertEqual((result.output, result.kinds[0], result.status),
                         (binary("1") + binary("2"), "nested-too-deeply", 1))

    def test_check_judges_the_records(self):
        self.assertEqual(run("--check", data=collection(xml("1")).encode()).findings, [])
        result = run("--check", data=collection(xml("1", "R & D")).encode())
        self.assertEqual([(found["kind"], found["line"]) for found in result.findings],
                         [("bad-syntax", 6)])


class Json(Reading):
    def test_containers(self):
        first, second = json_line("1"), json_line("2")
        for document in (f"[{first},{second}]", "\x1e" + first + "\x1e" + second,
                         json_line("1", indent=2) + json_line("2", sort_keys=True),
                         json.dumps([json.loads(first), json.loads(second)], indent=1)):
            with self.subTest(document[:30]):
                self.reads(document, binary("1") + binary("2"))

    def test_damage_costs_no_other_record(self):
        whole = json_line("2")
        for record, kind in ((whole[:whole.index("fé")] + "\n", "truncated"),
                             (whole.replace('"Café"', '"Café'), "truncated"),
                             (whole.replace('"0",', '"0"'), "bad-syntax"),
                             (whole.replace('"Café"', '["Café"]'), "not-a-record"),
                             ("Server error\n", "not-a-record"),
                             (whole.replace('"fields"', '"x":' + "[" * 100_000),
                              "nested-too-deeply")):
            with self.subTest(record[-60:]):
                self.reads_between("json", record, b"", [kind], 1)

    def test_records_inside_other_objects(self):
        first, second = json.loads(json_line("1")), json.loads(json_line("2"))
        for value in ({"total": 2, "records": [first, second], "next": None},
                      [{"id": "a", "parsedRecord": {"content": each}} for each in (first, second)]):
            for indent in None, 2:
                result = run(*TO_BINARY, data=json.dumps(value, indent=indent).encode())
                self.assertEqual((result.output, set(result.kinds), result.counts(), result.status),
                                 (binary("1") + binary("2"), {"stray-data"}, (2, 2, 0, 0), 1))

    def test_escapes_among_bytes_that_are_not_utf8(self):
        document = json_line("1", "Le théâtre français à Łódź").replace("Ł", r"\u0141")
        self.reads(document.replace("ź", r"\u017A").encode("cp1252"),
                   binary("1", "Le théâtre français à Łódź"), ["wrong-label"])

    def test_what_is_kept_with_a_finding(self):
        whole = json_line("2")
        self.reads_between("json", whole.replace("af", "a\nf"), binary("2", "Ca\nfé"),
                           ["bad-syntax"])
        self.reads_between("json", whole.replace("af", r"a\ud83df"), binary("2", "Ca\ufffdfé"),
                           ["bad-syntax"], 1)
        self.reads_between("json", whole.replace('"fields"', '"id":[7],"fields"'), binary("2"),
                           ["stray-data"], 1)
        self.reads(f"[{whole},", binary("2"), ["truncated"], 1)


class Mrk(Reading):
    def test_utf8(self):
        self.reads(mrk("1", "{dollar}5 {lcub}a{rcub} x^{10} {sic} a\\b", "=500  \\\\$aN\n"),
                   binary("1", "$5 {a} x^{10} {sic} a\\b", ("500", "  |aN")))
        self.reads(mrk("1").replace(FIXED, FIXED.replace(" ", "\\")), binary("1"))

    def test_marc8_names(self):
        for written, title in (("Caf{acute}e", "Cafe\u0301"), ("Caf{E2}e", "Cafe\u0301"),
                               ("{Lstrok}a{mdash}b", "Ła—b"), ("{esc}ga{esc}s", "α")):
            with self.subTest(written):
                self.reads(mrk("1", written, leader=MARC8_LEADER), binary("1", title))
        self.reads(mrk("1", "{nosuch}", leader=MARC8_LEADER), binary("1", "{nosuch}"),
                   ["unknown-mnemonic"])

    def test_direction_marks_are_no_indicators_or_codes(self):
        self.reads(mrk("1", more="=880  \u200f1\\\u200e$\u200eaשלום\u200e$d1950\n"),
                   binary("1", "Café", ("880", "1 |aשלום\u200e|d1950")))

    def test_lines_without_a_tag(self):
        self.reads_between("mrk", mrk("2", "Café \nnoir"), binary("2", "Café noir"),
                           ["folded-lines"])
        self.reads_between("mrk", mrk("2", "Caf\né"), binary("2"), ["untagged-line"])

    def test_a_price_typed_with_a_bare_dollar_is_a_doubt(self):
        for text, kinds in (("$c$25.00", ["bad-subfield-code"]),
                            ("$aOnly $9.95.", ["bad-subfield-code"]),
                            ("$aN$912.50", []), ("$aN $81.100", []), ("$a813.54 $223", [])):
            with self.subTest(text):
                self.reads(mrk("1", more=f"=500  \\\\{text}\n"),
                           binary("1", "Café", ("500", "  " + text.replace("$", "|"))), kinds)

    def test_lines_that_were_pasted(self):
        for old, new in ("=", "    ="), ("=245  ", "=245\t"), ("=245  ", "=245\u00a0\u00a0"):
            with self.subTest(new):
                self.reads_between("mrk", mrk("2").replace(old, new), binary("2"))
        self.reads(mrk("1", "Café\n =noir ou\n #2"), binary("1", "Café =noir ou #2"),
                   ["folded-lines"])

    def test_a_lost_leader_does_not_join_two_records(self):
        self.reads_between("mrk", mrk("2").split("\n", 1)[1], binary("2"), ["no-leader"])


class Line(Reading):
    def test_a_dollar_is_text_unless_it_is_set_off_as_a_code(self):
        self.reads(line("1", "On $5.00 a day $c Me"), binary("1", "On $5.00 a day|cMe"))

    def test_the_kind_without_blanks(self):
        self.reads("LEADER " + line("1", more="020   $c$9.00\n880 10$6245-01/$1$aT\n"),
                   binary("1", "Café", ("020", "  |c$9.00"), ("880", "10|6245-01/$1|aT")))

    def test_the_kind_of_marc_record_and_koha(self):
        record = (f"LDR {LEADER}\n001     1\n008     {FIXED}\n245 10 _aOn $5 a day\n"
                  "       _c Me\n856    _uhttp://example.org/a_b _c d\n")
        self.reads(record * 2, binary("1", "On $5 a day|c Me",
                                      ("856", "  |uhttp://example.org/a_b _c d")) * 2)

    def test_a_subfield_that_is_shaped_like_a_leader(self):
        self.reads(f"LDR {LEADER}\n001     1\n008     {FIXED}\n245 10 _aT\n"
                   "       _i30007007089450\n", binary("1", "T|i30007007089450"))

    def test_underscores_as_yaz_reads_them(self):
        self.reads(line("1", "Café _b noir\n       _c Me _h map").replace("$", "_"),
                   binary("1", "Café|bnoir|cMe|hmap"))

    def test_wrapped_words_are_no_tags_or_comments(self):
        self.reads(line("1", "On \nthe war \n(1914) in \nItaly", "(A comment)\nloc    $a N\n"),
                   binary("1", "On the war (1914) in Italy", ("loc", "  |aN")), ["folded-lines"])


class Aleph(Reading):
    def test_dollars_before_a_delimiter_are_text(self):
        self.reads(aleph("1", "US$$$bA$"), binary("1", "US$|bA$"))

    def test_a_record_that_loses_its_only_number_is_a_doubt(self):
        record = aleph("17").replace("000000017 001   L 17\n", "")
        fields = [("008", FIXED_008), ("245", "10\x1faCafé".encode())]
        self.reads(record, iso2709(fields, LEADER.encode()), ["missing-text"])

    def test_dashes_for_blanks(self):
        self.reads(aleph("1").replace("^", "-"), binary("1"))

    def test_a_split_field_is_joined(self):
        self.reads(aleph("1", "Café", ("505", "$$aOne^"), ("505", "$$9^^$$atwo"),
                         ("505", "$$9^$$tX")),
                   binary("1", "Café", ("505", "  |aOne two|tX")))

    def test_it_is_written_as_iso_2709_by_default(self):
        self.converts(aleph("1").encode(), binary("1"), "--input-format", "aleph")


class Isis(Reading):
    TITLE = "Études sur le développement économique, n° 12 # 3"

    def expected(self, number):
        return iso2709([("001", number), ("024", b"  \x1f_" + self.TITLE.encode()),
                        ("026", b"  \x1faParis\x1fbUnesco")], b"00000n   a2200000   450 ")

    def test_line_ends(self):
        both = isis("1", self.TITLE) + isis("2", self.TITLE)
        for document in both, both.replace(b"\r", b""):
            self.reads(document, self.expected(b"1") + self.expected(b"2"), ["no-label"] * 2)

    def test_without_line_ends(self):
        both = isis("1", self.TITLE) + isis("2", self.TITLE)
        self.reads(both.replace(b"\r\n", b""), self.expected(b"1") + self.expected(b"2"),
                   ["no-label"] * 2)

    def test_a_damaged_leader_does_not_cost_the_record_before(self):
        for size in range(1, 82):
            with self.subTest(size):
                first = isis("1", "x" * size)
                result = run(*TO_BINARY, data=first + b"Error " + first + isis("3", "y"))
                self.assertEqual([dict(fields)["024"] for _, fields in parse(result.output)],
                                 [b"  \x1f_" + b"x" * size, b"  \x1f_y"])
                self.assertEqual((result.counts(), result.status), ((3, 2, 0, 1), 1))

    def test_a_lost_line_costs_one_record(self):
        self.reads(isis("1", self.TITLE)[:82] + isis("2", self.TITLE), self.expected(b"2"),
                   ["truncated", "no-label"], 1)


class Diskette(Case):
    def test_it_is_written_as_mab2(self):
        body = "001 1\x1e030 a|1u|z\x1e331 Café noir\x1e\x1d".encode()
        for title in "Café noir", "Café\nnoir":
            self.converts(diskette("1", title).encode(),
                          b"%05dnM2.01200024      h%s" % (24 + len(body), body), "--strict")

    def test_files_joined_without_a_last_line_end(self):
        body = "001 1\x1e030 a|1u|z\x1e331 Café\x1e\x1d".encode()
        self.converts((diskette("1").rstrip() + diskette("1")).encode(),
                      b"%05dnM2.01200024      h%s" % (24 + len(body), body) * 2, "--strict")

    def test_wrapped_text_that_looks_like_a_field_is_a_doubt(self):
        result = run("--strict", data=diskette("1", "Festschrift\n100 Jahre Verein").encode())
        self.assertEqual([(each["kind"], each["tag"], each["line"]) for each in result.findings],
                         [("untagged-line", "100", 5)])
        self.assertEqual(result.status, 1)


class OtherForms(Case):
    def test_each_is_named_and_refused(self):
        for name, document in (
                ("MABxml", '<datei xmlns="http://www.ddb.de/professionell/mabxml/mabxml-1.xsd">'
                           '<datensatz><feld nr="001" ind=" ">1</feld></datensatz></datei>'),
                ("oai_marc", '<oai_marc><fixfield id="001">1</fixfield></oai_marc>'),
                ("PICA", "003@ \x1f0123\x1e021A \x1faTitle\x1e\n"),
                ("MODS", '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo/></mods>'),
                ("JSON", f'{{"leader":"{LEADER}","fields":[{{"tag":"001","value":"1"}}]}}')):
            with self.subTest(name):
                self.refuses(name, *TO_BINARY, data=document.encode())
                self.assertNotIn("note:", run(*TO_BINARY, data=document.encode()).messages)

    def test_text_that_resembles_a_form_stays_text(self):
        for text in b"### Notes\n100 words\n", b"<p>A <leader>chief</leader></p>\n", FIXED_008:
            self.assertEqual(self.converts(text, text).messages, "")


if __name__ == "__main__":
    unittest.main()
