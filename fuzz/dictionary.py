#!/usr/bin/env python3
"""Usage: fuzz/dictionary.py HARNESS SPEC...

Writes a dictionary for AFL++. Its words come from the specs, so a new spec needs no change here.
"""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

ESC = b"\x1b"
LONGEST_WORD = 32

Lines = list[list[str]]


def statements(paths: list[str]) -> Lines:
    text = "\n".join(Path(path).read_text(encoding="utf-8") for path in paths)
    lines = (re.findall(r'"[^"]*"|#.*|\S+', line) for line in text.splitlines())
    return [kept for line in lines if (kept := [word for word in line if word[0] != "#"])]


def values(lines: Lines, *keywords: str) -> Iterator[str]:
    return (word.strip('"') for line in lines if line[0] in keywords for word in line[1:])


def position(word: str) -> int:
    column, row = word.split("/")
    return int(column) * 16 + int(row)


def code_points(line: list[str]) -> list[str]:
    return [chr(int(word[2:], 16)) for word in line if re.fullmatch(r"U\+[0-9A-F]+", word)]


def byte_words(line: list[str]) -> Iterator[bytes]:
    """The bytes that a statement about sequences gives, one by one and joined."""
    parts = [word.strip('"').encode() if word[0] == '"' else bytes.fromhex(word[2:])
             for word in line if re.fullmatch('".+"|0x..', word)]
    yield from (*parts, b"".join(parts))


def decode_words(lines: Lines) -> Iterator[bytes]:
    finals = [bytes(map(position, line[1:])) for line in lines if line[0] == "final"]
    finals += [line[2].strip('"').encode() for line in lines if line[0] == "call"]
    for final in finals:
        yield from (ESC + opening + final for opening in (b"", b"(", b")", b"*", b"-", b"$", b'"'))
    yield from (ESC + bytes([shift]) for shift in b"no~}|NOHI")
    wide = [line[0] for line in lines if re.fullmatch("0x.{6}", line[0])]
    yield from (bytes.fromhex(code[2:]) for code in wide[::2000] + wide[-1:])
    for line in lines:
        if line[0] in ("code", "hex", "prefixes", "verbatim"):
            yield from byte_words(line)
    yield from (b"&#x", b"&#x301;", b"&#x0026;", b"&#x1E;", b"&#x10FFFF;", b"&#xFE21;", b"&#x361;")


def encode_words(lines: Lines) -> Iterator[bytes]:
    for number, line in enumerate(lines):
        found = code_points(line)
        is_wide = re.fullmatch("0x.{6}", line[0])
        composed = any(unicodedata.normalize("NFD", item) != item for item in found)
        special = "mark" in line or "control" in line or len(found) > 1 or composed
        if number % 400 == 0 or (not is_wide and (special or number % 16 == 0)):
            yield from (item.encode() for item in found)
            yield from (unicodedata.normalize("NFD", item).encode() for item in found)
    yield from (item.encode() for item in "\u1ec7\u1f84\u0344\ufb2c\ufeff\ufffd\U0001d15e\u0f73")
    yield from (b"&#x", b"&#x301;", b"&#x41;", b"\xff\xfe", b"\xfe\xff", b"\xed\xa0\x80")


def name_words(lines: Lines) -> Iterator[bytes]:
    yield from (name.encode() for name in values(lines, "set", "encoding", "alias", "aliases"))
    yield from b"g0= ,g1= ,g2= ,g3= ,7bit //IGNORE //TRANSLIT utf-8 utf-16 le be cp koi8".split()


def record_words(lines: Lines) -> Iterator[bytes]:
    yield from damage_words(lines)
    yield from (code.encode() for code in values(lines, "unimarc"))
    yield from b"\x1e\x1d \x1fa \x1e001 4500 450 22 M2.0".split()
    yield from b"100 066 030 008 245 880 50 79 89 99".split()
    yield from ("\u00e9".encode(), "\u00c3\u00a9".encode(), b"\r\n", b"99999", b"00000")


def damage_words(lines: Lines) -> Iterator[bytes]:
    yield from decode_words(lines)
    yield from rb"&#38; &#x7B; {u00C3} {U+ \U+00A9\ {eacute} {acute} {lcub} {rcub} {bsol}".split()
    for word in "\u00e9", "\u2019", "\u041c\u043e\u0441\u043a\u0432\u0430", "\ufeff", "\ufffd":
        yield from (word.encode(), word.encode().decode("latin-1").encode())


def form_words(syntax: str) -> Callable[[Lines], Iterator[bytes]]:
    """For a textual form, whose own words are given with bars between them."""
    def words(lines: Lines) -> Iterator[bytes]:
        yield from (word.encode() for word in syntax.split("|"))
        yield from (word for word in record_words(lines) if word[:1] != ESC or len(word) < 3)
        yield from (b"00000nam a2200000   4500", b"00000nM2.01200024      h", b"\n\n", b"\x1a")
    return words


def spec_words(lines: Lines) -> Iterator[bytes]:
    for line in lines:
        for word in line:
            if re.fullmatch(r"[a-z][a-z0-9-]*", word):
                yield word.encode() + b" "
        if "mark" in line or line[0] in ("pair", "double"):
            yield from (word.encode() for word in line if word.startswith("U+"))
    yield from (b"\n4/1 ", b"\n8/8 ", b"\n0x213021 ", b"U+", b"\f")


WORDS: dict[str, Callable[[Lines], Iterator[bytes]]] = {
    "decode": decode_words,
    "detect": damage_words,
    "encode": encode_words,
    "load": spec_words,
    "mend": damage_words,
    "names": name_words,
    "records": record_words,
    "specs": spec_words,
    "aleph": form_words("\n000000001 |LDR   L |FMT   L |24510 L |008   L |$$a|$$9^|$$9^^|^|---"),
    "diskette": form_words("\n### |\n030 |\n331a|M2.0"),
    "isis": form_words("0000000|0004500|#|##|^a"),
    "json": form_words('{"leader":|"fields":[|"subfields":[|"ind1":|"ind3":|{"001":|]}|null|-1.5e3|'
                       r'\u001f|\ud83d|\ude00|\"|\\|"tag"'),
    "line": form_words("\nLEADER |\nLDR |\n245 10 | $a |$a|_a|\n    |\n(|<U+001B>|<U+001F>"),
    "mrk": form_words("\n=LDR  |\n=245  |\\\\|$a|\n#|{dollar}|{esc}|{1F}|{0A}|{E2}|{mdash}|\u200e"),
    "xml": form_words(
        "<record>|</record>|<collection>|</collection>|<leader>|</leader>|<controlfield tag=|"
        "</controlfield>|<datafield tag=|</datafield>|<subfield code=|</subfield>| ind1=| ind3=|"
        "<embeddeddata>|</embeddeddata>|<metadata>|</metadata>|<recordData>|</recordData>|marc:|"
        '<header status="deleted">|<diagnostic>|<OAI-PMH>|<!--|-->|<![CDATA[|]]>|<?xml |?>|'
        '<!DOCTYPE a [|<!ENTITY a "|encoding="latin1"|&amp;|&lt;|&a;|&#xD83D;|&#xDE00;|/>'),
}


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[1] not in WORDS:
        sys.exit(__doc__)
    for word in sorted(set(WORDS[sys.argv[1]](statements(sys.argv[2:])))):
        if 0 < len(word) <= LONGEST_WORD:
            print('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"')


if __name__ == "__main__":
    main()
