"""Usage: process.py FOLDER [REGEX]

Times the whole command beside its peers, and prints a Markdown table of the rows whose title
matches. The inputs are made in FOLDER and removed afterwards; process.json stays, for the chart.
"""

import gzip
import json
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from catalogues import BIBCONV, converted, make_catalogue
from timing import best_in_turns, list_kernels

SIZE, ROUNDS = 60_000_000, 7
# Two threads are timed on a longer file, which the survey at its start is a small part of.
THREAD_COPIES, THREAD_ROUNDS, THREAD_TARGET = 5, 11, 1.7
SHARE_OF_TARGET = {"avx512": 1, "avx2": 2 / 3}
LOCAL_SPEC = "examples/house.spec"

FROM_MARC8 = "yaz-marcdump -f marc8 -t utf8 -l 9=97 -o marc"
FROM_ISO_5426 = "yaz-marcdump -f iso5426 -t utf8 -o marc"
TO_ISO_5428 = "yaz-marcdump -f utf8 -t iso5428:1984 -o marc"


def as_marcxml(records: bytes) -> bytes:
    return converted(records, "--output-format marcxml")


def as_gzip(records: bytes) -> bytes:
    return gzip.compress(records, compresslevel=6)


@dataclass
class Work:
    title: str
    catalogue: str
    flags: str
    peer: str
    target: float  # the least ratio to the peer, with AVX-512; 0 if none is set
    store: Callable[[bytes], bytes] = bytes

    @property
    def is_charted(self) -> bool:
        return self.target != 0 and self.peer.startswith("yaz-marcdump")


WORKS = (
    Work("MARC-8 to UTF-8", "marc-8", "", FROM_MARC8, 100),
    Work("UNIMARC in ISO 5426", "unimarc", "", FROM_ISO_5426, 80),
    Work("Greek UNIMARC in ISO 5428", "greek", "", "yaz-marcdump -f iso5428:1984 -t utf8 -o marc",
         50),
    Work("MARC-8 with Arabic and Hebrew", "arabic-hebrew", "", FROM_MARC8, 50),
    Work("RUSMARC in Windows-1251", "russian", "", "yaz-marcdump -f cp1251 -t utf8 -o marc", 40),
    Work("ISO 5426 to NFC", "unimarc", "--normalize nfc", FROM_ISO_5426, 50),
    Work("Greek to ISO 5428", "greek-utf-8", "-t iso-5428", TO_ISO_5428, 30),
    Work("Greek to G2 beside ISO 5426", "greek-utf-8", "-t g0=iso-646,g1=iso-5426,g2=iso-5428",
         TO_ISO_5428, 20),
    Work("MARC-8 to MARCXML", "marc-8", "--output-format marcxml",
         "yaz-marcdump -f marc8 -t utf8 -o marcxml", 50),
    Work("MARCXML to ISO 2709", "marc-8", "--output-format iso2709",
         "yaz-marcdump -i marcxml -o marc", 15, as_marcxml),
    Work("MARC-8 with a local table", "marc-8", f"--spec {LOCAL_SPEC} -f house", FROM_MARC8, 0),
    Work("Gzipped MARC-8, beside `zcat`", "marc-8", "", "zcat", 2.5, as_gzip),
)


def check_output(work: Work, source: Path, record_count: int) -> None:
    """Each kernel must write every record, and the same bytes."""
    outputs = {subprocess.run(["env", f"BIBCONV_KERNEL={kernel}", BIBCONV, *work.flags.split(),
                               source], capture_output=True).stdout for kernel in list_kernels()}
    end = b"</record>" if "marcxml" in work.flags else b"\x1d"
    if [output.count(end) for output in outputs] != [record_count]:
        sys.exit(f"{work.title}: records were lost, or the kernels differ")


def show(ratio: float, target: float) -> str:
    short = f", **under {round(target, 0 if target >= 10 else 1):g}×**" if ratio < target else ""
    return f"{ratio:.{0 if ratio >= 10 else 1 if ratio >= 2 else 2}f}×{short}"


def gain_of_two_threads(work: Work, source: Path) -> float:
    """Files of any form can be joined as they are."""
    source.write_bytes(source.read_bytes() * THREAD_COPIES)
    best = best_in_turns({count: ([BIBCONV, "-j", count, *work.flags.split(), str(source)], "")
                          for count in "12"}, THREAD_ROUNDS)
    return best["1"].elapsed / best["2"].elapsed


def time_work(work: Work, source: Path) -> dict[str, float]:
    """Prints the row, and returns the ratio of each kernel."""
    records = make_catalogue(work.catalogue, SIZE)
    size = source.write_bytes(work.store(records))
    size = len(records) if work.store is as_gzip else size
    check_output(work, source, records.count(b"\x1d"))
    own = [BIBCONV, "-j", "1", *work.flags.split(), str(source)]
    best = best_in_turns({"peer": ([*work.peer.split(), str(source)], ""),
                          **{kernel: (own, kernel) for kernel in list_kernels()}}, ROUNDS)
    peer = best.pop("peer").processor
    ratios = {kernel: peer / took.processor for kernel, took in best.items()}
    cells = [f"{size / peer * ratio / 1e6:.0f} "
             f"({show(ratio, work.target * SHARE_OF_TARGET.get(kernel, 0))})"
             for kernel, ratio in ratios.items()]
    # One thread at a time unpacks gzip.
    threads = show(gain_of_two_threads(work, source), 0 if work.store is as_gzip else THREAD_TARGET)
    print(f"| {work.title} | {size / peer / 1e6:.0f} | {' | '.join(cells)} | {threads} |",
          flush=True)
    return ratios


def least_seconds(folder: Path, command: str, runs: int) -> float:
    report = folder / "hyperfine.json"
    subprocess.run(["hyperfine", "--shell=none", "--style=none", f"--runs={runs}",
                    f"--export-json={report}", command], check=True, stderr=subprocess.DEVNULL)
    return float(json.loads(report.read_text(encoding="utf-8"))["results"][0]["min"])


def time_start(folder: Path) -> None:
    line = folder / "line.txt"
    line.write_bytes(b"Akl\n")
    ours = least_seconds(folder, f"{BIBCONV} -f g0=iso-5428 -t utf-8 {line}", 1000)
    theirs = least_seconds(folder, f"iconv -f ISO_5428 -t utf-8 {line}", 1000)
    loading = least_seconds(folder, f"{BIBCONV} --spec {LOCAL_SPEC} -f house {line}", 200)
    print(f"\nOne short line takes {ours * 1e3:.2f} ms, and {theirs * 1e3:.2f} ms with `iconv`. "
          f"With a local MARC-8 to load\nfirst, it takes {loading * 1e3:.1f} ms.")


def main(folder: Path, pattern: str = "") -> None:
    kernels = list_kernels()
    source = folder / "records"
    print(f"| Work | Peer | {' | '.join(kernels)} | Two threads |")
    print("|---" * (3 + len(kernels)) + "|")
    ratios = {}
    try:
        for work in WORKS:
            if re.search(pattern, work.title):
                of_work = time_work(work, source)
                ratios.update({work.title: of_work} if work.is_charted else {})
    finally:
        source.unlink(missing_ok=True)
    (folder / "process.json").write_text(json.dumps(ratios), encoding="utf-8")
    time_start(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
