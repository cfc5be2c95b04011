"""Usage: catalogues.py NAME SIZE

Writes a catalogue of at least SIZE bytes to standard output. Its records are real where the corpus
has some in that script, and are otherwise made from the harness's text.
"""

import os
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

BIBCONV = "build/bibconv"
CORPUS = Path(os.environ.get("BIBCONV_CORPUS", "../shared/corpus"))
TEXT_SIZE = 2_000_000  # too much for a branch predictor to learn
MARC8_LEADER, UTF8_LEADER = b"%05dnam  22%05d   4500", b"%05dnam a22%05d   4500"
UNIMARC_LEADER = b"%05dnam  22%05d   450 "
FIELD_LETTERS = 36  # the mean of real catalogues
WORD_LETTERS = 8  # about what a field gains by ending with a whole word


def converted(data: bytes, flags: str) -> bytes:
    """Status 1 is allowed, as the target may lack some of the characters."""
    done = subprocess.run([BIBCONV, "-s", *flags.split()], input=data, capture_output=True)
    if done.returncode > 1:
        sys.exit(f"bibconv {flags}: {done.stderr.decode()}")
    return done.stdout


def from_harness(name: str, size: int) -> bytes:
    return subprocess.run(["build/bibconv-bench", "--write", name, str(size)], check=True,
                          stdout=subprocess.PIPE).stdout


def from_corpus(*names: str) -> bytes:
    return b"".join((CORPUS / name).read_bytes() for name in names) if CORPUS.is_dir() else b""


def as_record(leader: bytes, fields: list[tuple[int, bytes]]) -> bytes:
    directory = data = b""
    for tag, field in fields:
        directory += b"%03d%04d%05d" % (tag, len(field) + 1, len(data))
        data += field + b"\x1e"
    base = 24 + len(directory) + 1
    return leader % (base + len(data) + 1, base) + directory + b"\x1e" + data + b"\x1d"


def fields_of(text: str, size: int) -> list[bytes]:
    """Phrases of the harness's text, a third of them in two subfields."""
    chance = random.Random(1)
    fields, words = [], []
    wanted = FIELD_LETTERS
    for word in from_harness(text, size).decode().split():
        words.append(word)
        if len(" ".join(words)) >= wanted:
            if len(words) > 1 and chance.randrange(3) == 0:
                words[-1] = "/\x1fb" + words[-1]
            fields.append(("  \x1fa" + " ".join(words)).encode())
            words, wanted = [], chance.randrange(2 * FIELD_LETTERS - WORD_LETTERS)
    return fields


def in_utf8(text: str, size: int, is_unimarc: bool) -> bytes:
    fields = fields_of(text, min(size, TEXT_SIZE))
    chance = random.Random(1)
    leader = UNIMARC_LEADER if is_unimarc else UTF8_LEADER
    coded = ((100, b"  \x1fa19540101d1954    m  y0undy50      ba") if is_unimarc else
             (8, b"540101s1954    xx            000 0 und d"))
    records: list[bytes] = []
    while fields:
        count = chance.randrange(10, 22)
        tagged = [(200 + i if is_unimarc else 880, one) for i, one in enumerate(fields[-count:])]
        records.append(as_record(leader, [(1, b"%09d" % len(records)), coded, *tagged]))
        del fields[-count:]
    return b"".join(records)


def arabic_and_hebrew(size: int) -> bytes:
    records = (from_corpus("utf8/arabic-princeton.mrc", "utf8/pennstate-nonlatin.mrc") or
               in_utf8("arabic-and-latin", size, False) + in_utf8("hebrew", size, False))
    return converted(records, "-t marc-8") + from_corpus("marc8/hebrew-880.mrc")


def russian(size: int) -> bytes:
    records = (from_corpus("unimarc/rusmarc-says-0102.koi8r.mrc") or in_utf8("russian", size, True))
    return converted(records, "-t cp1251//TRANSLIT")


CATALOGUES: dict[str, Callable[[int], bytes]] = {
    "marc-8": lambda size: from_harness("marc-8", min(size, TEXT_SIZE)),
    "unimarc": lambda size: from_harness("unimarc", min(size, TEXT_SIZE)),
    "greek-utf-8": lambda size: in_utf8("greek", size, True),
    "greek": lambda size: converted(in_utf8("greek", size, True), "-t iso-5428"),
    "arabic-hebrew": arabic_and_hebrew,
    "russian": russian,
}


def make_catalogue(name: str, size: int) -> bytes:
    records = CATALOGUES[name](size)
    return records * -(-size // len(records))


if __name__ == "__main__":
    sys.stdout.buffer.write(make_catalogue(sys.argv[1], int(sys.argv[2])))
