"""Made-up input, the same in every run."""
import random
import unicodedata

LIBRARY_ENCODINGS = ["marc-8", "iso-5426", "iso-5427", "iso-5428", "iso-6438", "iso-6937",
                     "iso-8957", "iso-9036", "iso-10586", "iso-11822", "mab2"]

PROSE = """Genève, Dvořák, Łódź, İstanbul, Rīga, Þórður, Straße, œuvre, Việt Nam, Nguyễn, ɓaɗi ŋɔ
Ἐν ἀρχῇ ἦν ὁ λόγος. Καλημέρα, ϊ ΐ. Москва, Київ, ґанок, Ђорђе, ёж й. საქართველო
שָׁלוֹם שׁ בּ ײַ, العَرَبِيَّة پژوهش, 中文 日本語 ひらがな 한국어 t\u0361s i\ufe20a\ufe21
“Quoted” ‘so’ – — … € ™ © ½ ﬁ ² \u00a0\u00ad \u212b \u2126 &#x2019; \U0001f600 \ufffd \U000e0041
\u0301 lone, q\u0323\u0307 a\u0301\u0301 \u0098The \u009cend\ttab \x1b(B \x0e\x0f\x7f\x00\r
"""

ESCAPES = [b"\x1b" + rest for rest in b"(B (N (S (2 (3 )Q )4 )!E $1 g b p s (@ )P *S +Q N O n o ~ }"
           b" | -R ( $ )".split()] + [b"\x0e", b"\x0f", b"\x8e", b"\x8f"]


def coded_bytes(seed, pieces=600):
    """Runs of ASCII and of high bytes, short and longer than a vector, among escapes and noise."""
    chance = random.Random(seed)

    def run(low, high):
        return bytes(chance.choices(range(low, high), k=chance.choice([1, 1, 2, 3, 9, 70])))

    makers = [lambda: run(0x61, 0x7B), lambda: run(0x20, 0x7F), lambda: run(0xA0, 0x100),
              lambda: chance.randbytes(2), lambda: chance.choice(ESCAPES),
              lambda: b"&#x%X;" % chance.randrange(0x3000), lambda: b"\n"]
    return b"".join(make() for make in chance.choices(makers, [8, 3, 8, 1, 1, 0.3, 1], k=pieces))


def unicode_text(seed, own="", pieces=600):
    """UTF-8 that mixes slices of `own` with other scripts, in both normal forms."""
    chance = random.Random(seed)
    sources = [PROSE, unicodedata.normalize("NFD", PROSE)]
    if own:
        sources += [own, own, unicodedata.normalize("NFC", own), unicodedata.normalize("NFD", own)]
    text = ""
    for source in chance.choices(sources, k=pieces):
        start = chance.randrange(len(source))
        text += source[start:start + chance.choice([1, 2, 5, 40])]
    return text.encode()


def damaged(seed, data, changes):
    """`data` with some bytes changed, dropped or added."""
    chance = random.Random(seed)
    data = bytearray(data)
    for _ in range(changes):
        at = chance.randrange(len(data))
        byte = chance.choice([*b"\x1b\x1d\x1e\x1f09 ", *chance.randbytes(7)])
        data[at:at + chance.choice([1, 1, 1, 0, 3])] = [byte]
    return bytes(data)


def record(leader, fields):
    """ISO 2709, from a leader whose lengths are yet to be set and pairs of tag and content."""
    directory = data = b""
    for tag, content in fields:
        directory += b"%s%04d%05d" % (tag, len(content) + 1, len(data))
        data += content + b"\x1e"
    base = len(leader) + len(directory) + 1
    return b"%05d%s%05d%s%s\x1e%s\x1d" % (
        base + len(data) + 1, leader[5:12], base, leader[17:], directory, data)


def catalogue(text, is_utf8=False):
    """A MARC 21 and a UNIMARC record with each line of `text` as the title."""
    records = b""
    for number, line in enumerate(text.translate(None, b"\x1d\x1e\x1f").split(b"\n")[:30]):
        title = b"10\x1fa" + line[:2000]
        records += record(b"00000nam %s2200000   4500" % (b"a" if is_utf8 else b" "), [
            (b"001", b"m%d" % number), (b"008", b"240101s2024    xx            000 0 und d"),
            (b"245", title)])
        records += record(b"00000nam  2200000   450 ", [
            (b"001", b"u%d" % number),
            (b"100", b"  \x1fa20240101d2024    u  y0frey%s    ba" % (
                b"50  " if is_utf8 else b"0103")),
            (b"200", title)])
    return records
