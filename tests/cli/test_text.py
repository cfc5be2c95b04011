#!/usr/bin/env python3
"""Text conversion, and the flags that convert nothing."""
import re
import unittest
from pathlib import Path

from support import Case, marc21, run


class Text(Case):
    def test_iconv_flags(self):
        self.converts(b"\xa2\xe1\r\n", "α\u0301\r\n".encode(), "-f", "ISO_5428")
        self.converts("ά".encode(), b"\xa2\xe1", "--from-code=utf8", "--to-code=iso5428", "-")
        self.converts(b"\xa2\xe1", "ά".encode(), "-f", "iso-5428", "--normalize", "nfc")

    def test_marks(self):
        self.converts(b"\xe4\xe8a", "a\u0308\u0303".encode(), "-f", "marc-8")
        self.converts(b"\xe4\xe8a", "a\u0303\u0308".encode(), "-f", "marc-8", "--marks", "keep")
        self.converts(b"\xebt\xecs", "t\ufe20s\ufe21".encode(), "-f", "marc-8", "--half-marks")

    def test_policies(self):
        data = "a’☃b".encode()
        for flags, expected in [([], b"a"), (["-c"], b"ab"), (["--on-error", "replace"], b"a??b"),
                                (["--on-error", "translit"], b"a'?b")]:
            self.converts(data, expected, "-t", "iso-8957", *flags, status=1)
        self.converts(data, b"a&#x2019;&#x2603;b", "-t", "iso-8957", "--references")

    def test_a_problem_is_placed_in_any_block(self):
        for lines in 2, 13107, 13108, 50000:
            result = run("-f", "iso-5428", data=b"123456789\n" * lines + b"ab\xc0cd\n")
            self.assertIn(f"line {lines + 1}, byte {10 * lines + 2}", result.messages)
            self.assertIn('"ab\\xC0cd"' if lines != 13107 else "C0", result.messages)

    def test_unicode_as_saved(self):
        for encoding in "utf-8-sig", "utf-16":
            self.converts("ά\r\n".encode(encoding), b"\xa2\xe1\r\n", "-t", "iso-5428")
        result = run("-t", "iso-5428", "-c", data="α\n\u010a\nα☃".encode("utf-16"))
        self.assertEqual(result.findings[-1]["line"], 3)
        self.assertIn("α☃", result.messages)

    def test_the_likely_encoding_is_named(self):
        russian, german = "Все люди рождаются свободными", "Über die Förderung für Städte"
        for encoding, text in [("cp1251", russian), ("koi8-r", russian), ("cp866", russian),
                               ("cp1252", german), ("cp850", german), ("cp1252", "café"),
                               ("cp1253", "Όλοι οι άνθρωποι γεννιούνται ελεύθεροι")]:
            for given in "utf-8", "marc-8":
                with self.subTest(encoding=encoding, given=given):
                    result = run("-f", given, data=text.encode(encoding))
                    self.assertIn(f"try -f {encoding}", result.messages)
        self.assertIn("-f utf-8", run("-f", "marc-8", data="café".encode()).messages)
        self.assertIn("-f utf-16le", run(data="plain words".encode("utf-16le")).messages)

    def test_seven_bit_text_under_an_eight_bit_name(self):
        self.assertIn("-f g0=iso-5428", self.converts(b"abd", b"abd", "-f", "iso-5428").messages)
        self.assertEqual(self.converts(b"abd", b"abd", "-f", "marc-8").messages, "")

    def test_separators_alone_do_not_make_records(self):
        self.converts(b"\xe2e\x1fa\x1e\x1d" * 9, "e\u0301\x1fa\x1e\x1d".encode() * 9,
                      "-f", "marc-8")

    def test_records_as_text_on_request(self):
        record = marc21(b"\xe2e")
        self.converts(record, record.replace(b"\xe2e", "e\u0301".encode()),
                      "-f", "marc-8", "--input-format", "text")

    def test_check(self):
        result = run("--check", data="Städte für Bücher\n".encode("cp850"))
        self.assertEqual(result.status, 1)
        self.assertIn("Try -f cp850", result.output.decode())


class Usage(Case):
    def test_the_nearest_name(self):
        self.refuses("did you mean iso-5428?", "-f", "iso-5482")
        self.refuses("did you mean marc-8?", "-t", "mark8")
        self.refuses("did you mean iso-5426?", "-f", "g0=iso-646,g1=iso-5462")
        self.refuses("did you mean --report?", "--reprot", "x")
        self.refuses("did you mean marcxml?", "--output-format", "xml")
        self.refuses("did you mean iso-5428?", "--chart", "iso-5482")

    def test_wrong_values(self):
        self.refuses("needs a value", "-f")
        self.refuses("takes no value", "--check=yes")
        self.refuses("unknown flag -z", "-z")
        for value in "0", "-1", "two":
            self.refuses("-j takes", "-j", value)
        for value in "0/2", "3/2", "1", "1/2x":
            self.refuses("--shard takes", "--shard", value)
        self.refuses("read as text", "--output-format", "json", data=b"words")
        self.assertEqual(run(kernel="none").status, 2)

    def test_help_fits_a_screen(self):
        lines = run("--help").output.decode().splitlines()
        self.assertLessEqual(len(lines), 23)
        self.assertLessEqual(max(map(len, lines)), 80)

    def test_every_flag_is_documented(self):
        source = Path("engine/cli/options.c").read_text()
        flags = re.findall(r'\{"([a-z-]+)", \w+_argument', source)
        self.assertIn("shard", flags)
        for name in "docs/command.md", "docs/man/bibconv.1", "engine/cli/bibconv.bash":
            page = Path(name).read_text().replace("\\-", "-")
            self.assertEqual([flag for flag in flags if f"--{flag}" not in page], [], name)

    def test_every_kind_of_finding_is_documented(self):
        source = Path("engine/record/finding.c").read_text()
        kinds = re.findall(r'\[BC_\w+\] = "([\w-]+)"', source)
        page = Path("docs/records.md").read_text()
        self.assertIn("padding", kinds)
        self.assertEqual([kind for kind in kinds if f"`{kind}`" not in page], [])

    def test_list_and_version(self):
        self.assertRegex(run("-l").output.decode(), r"\n  iso-5428 +\w")
        self.assertRegex(run("--version").output.decode(), r"\nkernels: (\w+ )*scalar\n")

    def test_chart(self):
        chart = run("--chart", "iso-5428").output.decode()
        self.assertRegex(chart, r"\n 1 \|[^|]*\|[^|]*\| Α 0391 \|")
        self.assertRegex(chart, "2/2 +22 +◌\u0301 +U\\+0301 +COMBINING ACUTE ACCENT")

    def test_the_samples(self):
        result = run("examples/catalogue.mrc", "--output-format", "line", "--normalize", "nfc")
        self.assertEqual((result.status, result.findings), (0, []))
        self.assertIn("Война и мир", result.output.decode())
        result = run("-f", "iso-5428", "--normalize", "nfc", "examples/greek.iso5428.txt")
        self.assertIn("Ἄνδρα μοι ἔννεπε", result.output.decode())


if __name__ == "__main__":
    unittest.main()
