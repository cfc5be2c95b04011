"""Records of every dialect with awkward content, for the tests of the written forms."""
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "cli"))
from support import FIXED_008, iso2709  # noqa: E402

# What some form escapes, or could take for its own syntax.
PIECES = ["Title", "é", "e\u0301", "中文", "𝒜", " ", "  ", "\t", "\n", "\r", "\r\n", "$", " $a ",
          "$$", "\\", "{", "}", "{dollar}", "{24}", "&", "&amp;", "<", ">", "]]>", '"', "'",
          "=245  ", "#", "^", "<U+0009>", "\x7f", "\x98", "\u00a0", "\u200e", "\u2028", "\ufeff",
          "\ufffd", "x^{10}", "{0A}", "{1F}", "\r\n\r\n=LDR  ", "<?x?>"]
NOT_XML = ["\x00", "\x01", "\x0e", "\x1a", "\x1b", "\uffff"]
ODD_TAGS = ["000", "00A", "009", "FMT", "CAT", "a1b", "aB1", "LDR", "2 5", '<"&',
            "=01", "{1}", "   ", "tag"]
ODD_MARKS = [*"A|#@$\\{}<&\"' =^-_", "\t", "\n", "\x7f", "å", "я", "中", "\u200e", ""]
MARC21 = b"00000nam a2200000   4500"
DIALECTS = [
    (MARC21, [("001", b"m"), ("008", FIXED_008)]),
    (b"00000nam  2200000   450 ",
     [("001", b"u"), ("100", b"  \x1fa20240101d2024    u  y0frey50      ba"),
      ("200", b"1 \x1faT")]),
    (b"00000nx   2200000   45  ",
     [("001", b"a"), ("100", b"  \x1fa20240101afrey50      ba0"), ("200", b" 1\x1faN")]),
    (b"00000name 2200000   45  ", [("001", b"00\x1fad"), ("245", "00\x1faT\x1få1".encode())]),
    (b"00000nam  3300000   4500", [("001", b"i")]),
    (b"00000nam  1200000   5600", [("001", b"i")]),
    (b"00000nam  0100000   4500", [("001", b"i")]),
    (b"00000nM2.01200024      h", [("001", b" b"), ("030", b" a|1u|z")])]
ODD_LEADERS = [b"00000n m a2200000   4500", b"00000<&\\$a2200000{}|4500",
               b"00000nam a2200000   45e0", b"00000nam a2200000   4520",
               b"00000-am-a2200000---4500"]


def make_record(chance: random.Random, oddness: float) -> bytes:
    """With an oddness of 0 the record is sound, and only its text is awkward."""
    def is_odd() -> bool:
        return chance.random() < oddness

    def text() -> str:
        return "".join(chance.choice(NOT_XML if is_odd() and is_odd() else PIECES)
                       for _ in range(chance.randrange(5)))

    def marks(usual: str, count: int) -> str:
        return "".join(chance.choice(ODD_MARKS if is_odd() else usual) for _ in range(count))

    leader, opening = chance.choice(DIALECTS)
    if leader == MARC21 and is_odd():
        leader = chance.choice(ODD_LEADERS)
    is_mab2 = b"M2.0" in leader
    indicators, code_size = (1, 1) if is_mab2 else (int(leader[10:11]), int(leader[11:12]) - 1)
    fields = list(opening)
    if leader == MARC21:
        fields.append(("009", text().encode()))
    for number in range(chance.randrange(1, 5)):
        is_plain = (is_mab2 or code_size == 0) and chance.random() < 0.5
        lead = "T" + text() if is_plain or is_odd() else ""
        count = 0 if is_plain or is_odd() else chance.randrange(1, 4)
        subfields = "".join("\x1f" + marks("abz09", code_size) + text() for _ in range(count))
        fields.append((chance.choice(ODD_TAGS) if is_odd() else f"50{number}",
                       (marks(" 01a", indicators) + lead + subfields).encode()))
    if not is_mab2:
        return iso2709(fields, leader)
    body = b"".join(tag.encode() + data + b"\x1e" for tag, data in fields) + b"\x1d"
    return b"%05d%s%s" % (24 + len(body), leader[5:], body)


def make_records(count: int, oddness: float) -> list[bytes]:
    chance = random.Random(count)
    return [make_record(chance, oddness) for _ in range(count)]
