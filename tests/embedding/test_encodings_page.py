#!/usr/bin/env python3
"""docs/encodings.md and docs/charts.md say what bibconv does. --update rewrites the charts."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

from engines import BUILD

CHARTS = Path("docs/charts.md")
PAGE = Path("docs/encodings.md").read_text()


def bibconv(*arguments, data=b""):
    return subprocess.check_output([BUILD / "bibconv", *arguments], input=data).decode()


def statements(pattern):
    """The statements of each matching spec file, by keyword."""
    for path in sorted(Path("specs").glob(pattern)):
        yield dict(re.findall(r"^([a-z]\w*) +(.*)", path.read_text(), re.M))


def charts_page():
    page = ("# Code charts\n\n"
            "`bibconv --chart SET` prints each of these, with the name of every character. It also "
            "lists EACC,\nwhich is too long for this page. [Encodings](encodings.md) says how the "
            "sets are combined.\n")
    for spec in statements("*.set.spec"):
        if spec.get("shape") != "three-byte":
            title, grid, *_ = bibconv("--chart", spec["set"]).split("\n\n")
            page += f"\n## {title}\n\n```text\n{grid}\n```\n"
    return page


class Pages(unittest.TestCase):
    def test_the_charts(self):
        self.assertTrue(CHARTS.read_text() == charts_page(), f"run {sys.argv[0]} --update")

    def test_the_table_of_encodings(self):
        for spec in statements("*.encoding.spec"):
            row = re.search(rf"^\| `{spec['encoding']}` \|(.*)", PAGE, re.M)[1]
            self.assertEqual(re.findall("`(.*?)`", row),
                             [spec[slot] for slot in ("g0", "g1", "g2", "g3") if slot in spec])

    def test_the_table_of_code_pages(self):
        table = PAGE.split("## Code pages")[1].split("\n\n")[1]
        self.assertEqual(sorted(re.findall("`(.*?)`", table)),
                         sorted(spec["encoding"] for spec in statements("*.code-page.spec")))

    def test_the_examples_of_marks(self):
        rows = re.findall(r"^\| `(\S+)` \| `([0-9A-F ]+)` \| `([0-9A-F ]+)` \|", PAGE, re.M)
        self.assertGreaterEqual(len(rows), 10)
        for encoding, coded, decoded in rows:
            text = bibconv("-f", encoding, data=bytes.fromhex(coded))
            self.assertEqual(" ".join(f"{ord(letter):04X}" for letter in text), decoded)


if __name__ == "__main__":
    if sys.argv[1:] == ["--update"]:
        CHARTS.write_text(charts_page())
    else:
        unittest.main()
