"""Usage: detection.py FOLDER RELEASE

Prints what detection costs, as two Markdown tables: sound catalogues beside the command RELEASE,
which has none, and falsely labelled ones beside yaz-marcdump told the true encoding. The inputs are
made from the corpus in FOLDER, and removed afterwards.
"""

import random
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

from catalogues import BIBCONV, CORPUS, MARC8_LEADER, as_record, converted, from_corpus
from timing import list_kernels, time_command

SIZE = 60_000_000
SOUND_TARGET, SOUND_ROUNDS = 0.95, 41
FALSE_TARGET, FALSE_ROUNDS = 10, 7

SOUND = {
    "MARC-8": ["marc8/virginia-2000.mrc", "marc8/gpo-water.mrc", "marc8/jazz-1000.mrc",
               "marc8/hebrew-880.mrc", "marc8/quebec-books.mrc"],
    "UNIMARC in ISO 5426": ["unimarc/bnf.iso5426.mrc"],
    "MARC 21 in UTF-8": ["utf8/arabic-princeton.mrc", "utf8/loc-multiscript.mrc",
                         "pairs/gpo-law.utf8.mrc"],
    "UNIMARC in UTF-8": ["unimarc/sciencespo-mixed-labels.utf8.mrc"],
    "MAB2": ["unimarc/zdb-serials.iso5426.mab"],
    "RUSMARC in KOI8": ["unimarc/rusmarc-says-0102.koi8r.mrc"],
}


def under_old_labels(name: str, encoding: str) -> bytes:
    return converted(from_corpus(name), f"--no-label -t {encoding}//TRANSLIT")


def random_phrases(name: str, encoding: str) -> bytes:
    """A few real records, repeated, have so few words that all of them stay in cache."""
    words = (CORPUS / name).read_text("utf-8").encode(encoding, "ignore").split()
    chance = random.Random(1)

    def phrase() -> bytes:
        start = chance.randrange(len(words))
        return b"  \x1fa" + b" ".join(words[start:start + chance.randrange(2, 9)])

    return b"".join(as_record(MARC8_LEADER, [(500, phrase()) for _ in range(10)])
                    for _ in range(20_000))


FALSE: list[tuple[str, Callable[[str, str], bytes], str, str]] = [
    ("UNIMARC in Windows-1252", under_old_labels, "unimarc/bnf.iso5426.mrc", "cp1252"),
    ("RUSMARC in Windows-1251", under_old_labels, "unimarc/rusmarc-says-0102.koi8r.mrc", "cp1251"),
    ("MARC 21 in Windows-1256", under_old_labels, "utf8/arabic-princeton.mrc", "cp1256"),
    ("Russian phrases in Windows-1251", random_phrases, "text/russian-wikipedia.txt", "cp1251"),
]


def print_row(title: str, peer: list[str], source: Path, rounds: int, target: float) -> None:
    """The two take turns, so that a busy spell of the machine falls on both."""
    cells = []
    for kernel in list_kernels()[:-1]:
        ratio = statistics.median(
            time_command([*peer, str(source)], kernel).processor
            / time_command([BIBCONV, "-j", "1", str(source)], kernel).processor
            for _ in range(rounds))
        short = f", **under {target}×**" if ratio < target else ""
        cells.append(f"{ratio:.{2 if target < 1 else 1}f}×{short}")
    print(f"| {title} | {' | '.join(cells)} |", flush=True)


def print_heading(title: str) -> None:
    kernels = list_kernels()[:-1]  # the last is the scalar one, which has no target
    print(f"| {title} | {' | '.join(kernels)} |\n{'|---' * (1 + len(kernels))}|")


def write_repeated(path: Path, records: bytes) -> None:
    path.write_bytes(records * (SIZE // len(records) + 1))


def main() -> None:
    if not CORPUS.is_dir():
        sys.exit("the cost of detection is measured on the corpus: set BIBCONV_CORPUS")
    source = Path(sys.argv[1]) / "records"
    try:
        print_heading("Sound records, beside release 1.0")
        for title, names in SOUND.items():
            write_repeated(source, from_corpus(*names))
            print_row(title, [sys.argv[2], "-j", "1"], source, SOUND_ROUNDS, SOUND_TARGET)
        print()
        print_heading("Every label false, beside yaz-marcdump")
        for title, make, name, encoding in FALSE:
            write_repeated(source, make(name, encoding))
            peer = ["yaz-marcdump", "-f", encoding, "-t", "utf8", "-o", "marc"]
            print_row(title, peer, source, FALSE_ROUNDS, FALSE_TARGET)
    finally:
        source.unlink(missing_ok=True)


if __name__ == "__main__":
    main()
