#!/usr/bin/env python3
"""The report for spreadsheets."""
import csv
import io
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from support import BIBCONV, Case, iso2709, mab2, marc21, run, unimarc

# A spreadsheet would evaluate these, or show another value.
MARKED = ["=1+1", "+49 30", "-x", "@SUM(A1)", "＝1", "'t Hooft", "00012345", "991234567890123456",
          "1e5", "3-4", "2024-01-02", "9:30 PM", "May 1968", "DEC-1", "1.50", "50%", "(12)"]
PLAIN = ["12345", "0", "ocm00012345", "b1234", "1984 and after", 'a "b", c', "Marching on", "x=1"]


def faulty(title, number=b"m1"):
    """The padding is its finding."""
    return marc21(title, b"a", number) + b"\0"


class Csv(Case):
    def report(self, data, *flags):
        path = self.folder / "report.csv"
        subprocess.run([BIBCONV, "-s", "--report", path, "--report-format", "csv", *flags],
                       input=data, capture_output=True, check=False)
        return path

    def rows(self, data, *flags):
        raw = self.report(data, *flags).read_bytes()
        self.assertEqual((raw[:3], raw[-2:]), (b"\xef\xbb\xbf", b"\r\n"))
        return list(csv.DictReader(io.StringIO(raw[3:].decode(), newline=""), strict=True))

    def titles(self, data, *flags):
        return {row["title"] for row in self.rows(data, *flags)}

    def test_it_has_what_json_has(self):
        records = faulty(b"One") + marc21(b"x") * 9000 + b"\n" + faulty("☃".encode()) + b"junk"
        for data, flags in [(records, ["-j2", "-t", "marc-8", "--no-references"]),
                            (b"a\nb\xff\n", ["-c"])]:
            findings, rows = run(*flags, data=data).findings, self.rows(data, *flags)
            self.assertEqual(len(rows), len(findings))
            self.assertTrue(rows)
            for row, finding in zip(rows, findings):
                wanted = {"file": "standard input", "count": 1, **finding}
                self.assertEqual(
                    {key: cell.removeprefix("'") for key, cell in row.items()
                     if cell and key != "title"},
                    {key: str(value) for key, value in wanted.items()})

    def test_no_findings_leave_the_heading(self):
        self.assertEqual(self.rows(marc21(b"x")), [])
        self.assertIn(b"record,id,title,tag,", self.report(marc21(b"x")).read_bytes())

    def test_the_title_of_each_dialect(self):
        authority = iso2709([("001", b"a"), ("008", b" " * 40), ("100", b"1 \x1faAusten\x1fd1775")],
                            b"00000nz  a2200000n  4500")
        for data, title in [
                (marc21(b"Caf\xe2e :\x1fb\x88the \x89tale /\x1fcby A.\x1f6880-01"),
                 "Café : the tale /"),
                (unimarc(b"\xc2Et\xc2e\x1feroman\x1ffpar B.", b"0103"), "Été roman"),
                (unimarc(b"Hugo\x1fbVictor", b"0103", "authority"), "Hugo Victor"),
                (mab2(b"K\xc8oln"), "Köln"), (authority, "Austen"),
                (iso2709([("001", b"x"), ("500", b"  \x1faNo title")]), "")]:
            self.assertEqual(self.titles(data + b"\0"), {title})

    def test_the_title_is_readable_whatever_the_target(self):
        data = marc21("Война и мир".encode(), b"a")
        self.assertEqual(self.titles(data, "-t", "iso-5426", "--no-label"), {"Война и мир"})
        self.assertEqual(self.titles(data + b"\0", "-t", "marc-8"), {"Война и мир"})

    def test_a_long_title_is_cut_between_characters(self):
        self.assertEqual(self.titles(faulty(b"a" + "語".encode() * 3000)),
                         {"a" + "語" * 59 + "…"})

    def test_cells_stay_text(self):
        for text in MARKED + PLAIN:
            row = self.rows(faulty(text.encode(), text.encode()))[-1]
            self.assertEqual([row["id"], row["title"]], ["'" * (text in MARKED) + text] * 2)
        self.assertEqual(self.rows(faulty(b"x", b" =1"))[-1]["id"], "' =1")
        self.assertEqual(self.titles(faulty(b"\t\r=1;=2\n3")), {"'=1; =2 3"})

    @unittest.skipUnless(shutil.which("soffice"), "skipped: LibreOffice is not installed")
    def test_libreoffice_shows_each_cell_as_it_is(self):
        data = b"".join(faulty(text.encode(), text.encode()) for text in MARKED + PLAIN)
        wanted = [[row["id"], row["title"]] for row in self.rows(data)]
        # UTF-8, with dates and other special numbers detected and formulas evaluated.
        subprocess.run(["soffice", f"-env:UserInstallation={self.folder.as_uri()}/profile",
                        "--headless", "--infilter=CSV:44,34,76,1,,1033,false,true,,,,,true",
                        "--convert-to", "fods", "report.csv"],
                       cwd=self.folder, capture_output=True, check=True)
        sheet = self.folder / "report.fods"
        self.assertNotIn("table:formula", sheet.read_text())
        shown = []
        for row in ElementTree.parse(sheet).iterfind(".//{*}table-row"):
            cells = [cell.findtext("{*}p") for cell in row for _ in range(int(next(
                (count for key, count in cell.items() if key.endswith("repeated")), 1)))]
            shown.append(cells[1:3])
        self.assertEqual(shown[1:], wanted)


if __name__ == "__main__":
    unittest.main()
