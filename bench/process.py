"""Usage: process.py FOLDER

Times the whole command beside its peers with hyperfine, and prints a Markdown table. The inputs are
made in FOLDER, and removed afterwards.
"""

import json
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

SIZE = 200_000_000
ROUNDS = 5
BIBCONV = "build/bibconv"
LOCAL_SPEC = "examples/house.spec"
MISLABELLED = "mislabelled"
XML = "marcxml"


@dataclass
class Work:
    title: str
    records: str
    flags: str
    peer_flags: str
    targets: dict[str, int]


WORKS = (
    Work("MARC-8 records to UTF-8", "marc-8", "", "-f marc8 -t utf8 -l 9=97 -o marc",
         {"avx512": 50, "avx2": 40}),
    Work("The same with a local table", "marc-8", f"--spec {LOCAL_SPEC} -f house",
         "-f marc8 -t utf8 -l 9=97 -o marc", {"avx512": 40, "avx2": 32}),
    Work("UNIMARC in ISO 5426 to UTF-8", "unimarc", "", "-f iso5426 -t utf8 -o marc",
         {"avx512": 30, "avx2": 25}),
    Work("MARC-8 records to MARCXML", "marc-8", "--output-format marcxml",
         "-f marc8 -t utf8 -o marcxml", {"avx512": 15, "avx2": 15}),
    Work("That MARCXML to ISO 2709", XML, "--output-format iso2709", "-i marcxml -o marc",
         {"avx512": 15, "avx2": 10}),
    Work("The UNIMARC in Windows-1252, under its old labels", MISLABELLED, "",
         "-f cp1252 -t utf8 -o marc", {"avx512": 10, "avx2": 10}),
)


def best_seconds(folder: Path, command: str, runs: int) -> float:
    """Status 1 is allowed, as real records have a few bad characters."""
    report = folder / "hyperfine.json"
    subprocess.run(["hyperfine", "--shell=none", "--ignore-failure", "--style=none",
                    f"--runs={runs}", f"--export-json={report}", command],
                   check=True, stderr=subprocess.DEVNULL)
    result = json.loads(report.read_text(encoding="utf-8"))["results"][0]
    if not set(result["exit_codes"]) <= {0, 1}:
        sys.exit(f"failed: {command}")
    return float(result["min"])


def check_output(work: Work, source: Path) -> None:
    output = subprocess.run([BIBCONV, *work.flags.split(), source], capture_output=True).stdout
    ends = output.decode("utf-8").count("</record>" if "marcxml" in work.flags else "\x1d")
    if ends != source.read_bytes().count(b"</record>" if work.records == XML else b"\x1d"):
        sys.exit(f"{work.title}: records were lost")


def list_kernels() -> list[str]:
    version = subprocess.run([BIBCONV, "--version"], check=True, capture_output=True, text=True)
    return version.stdout.split("kernels:")[1].splitlines()[0].split()


def time_in_turns(folder: Path, commands: dict[str, str]) -> dict[str, float]:
    """The commands take turns, so that a busy spell of the machine does not fall on one alone."""
    best = dict.fromkeys(commands, math.inf)
    for _ in range(ROUNDS):
        for name, command in commands.items():
            best[name] = min(best[name], best_seconds(folder, command, 1 if name == "peer" else 3))
    return best


def time_work(folder: Path, work: Work, kernels: list[str]) -> None:
    source = folder / f"{work.records}.mrc"
    check_output(work, source)
    commands = {kernel: f"env BIBCONV_KERNEL={kernel} {BIBCONV} -j 1 {work.flags} {source}"
                for kernel in kernels}
    commands["threads"] = f"env {BIBCONV} -j 2 {work.flags} {source}"
    commands["peer"] = f"yaz-marcdump {work.peer_flags} {source}"
    seconds = time_in_turns(folder, commands)
    cells = []
    for kernel in kernels:
        ratio = seconds["peer"] / seconds[kernel]
        target = work.targets.get(kernel, 0)
        short = f", **under {target}×**" if ratio < target else ""
        cells.append(f"{seconds[kernel]:.3f} s ({ratio:.0f}×{short})")
    gain = seconds[kernels[0]] / seconds["threads"]
    print(f"| {work.title} | {source.stat().st_size / 1e6:.0f} MB | {seconds['peer']:.2f} s | "
          f"{' | '.join(cells)} | {seconds['threads']:.3f} s ({gain:.2f}× one) |")


def time_start(folder: Path) -> None:
    line = folder / "line.txt"
    line.write_bytes(b"Akl\n")
    ours = best_seconds(folder, f"{BIBCONV} -f g0=iso-5428 -t utf-8 {line}", 1000)
    theirs = best_seconds(folder, f"iconv -f ISO_5428 -t utf-8 {line}", 1000)
    loading = best_seconds(folder, f"{BIBCONV} --spec {LOCAL_SPEC} -f house {line}", 200)
    print(f"\nOne short line takes {ours * 1e3:.2f} ms, and {theirs * 1e3:.2f} ms with `iconv`. "
          f"With a local MARC-8 to load\nfirst, it takes {loading * 1e3:.1f} ms.")


def write_converted(source: Path, flags: str, path: Path) -> None:
    """Status 1 is allowed, as the target may lack some of the characters."""
    done = subprocess.run([BIBCONV, "-s", *flags.split(), source, "-o", path],
                          stderr=subprocess.DEVNULL)
    if done.returncode > 1:
        sys.exit(f"failed to write {path}")


def main() -> None:
    folder = Path(sys.argv[1])
    kernels = list_kernels()
    sources = {name: folder / f"{name}.mrc" for name in {work.records for work in WORKS}}
    try:
        for name in sources.keys() - {MISLABELLED, XML}:
            with sources[name].open("wb") as file:
                subprocess.run(["build/bibconv-bench", "--write", name, str(SIZE)], stdout=file,
                               check=True)
        write_converted(sources["unimarc"], "--no-label -t cp1252//TRANSLIT", sources[MISLABELLED])
        write_converted(sources["marc-8"], "--output-format marcxml", sources[XML])
        print(f"| Work | Input | yaz-marcdump | {' | '.join(kernels)} | Two threads |")
        print("|---" * (4 + len(kernels)) + "|")
        for work in WORKS:
            time_work(folder, work, kernels)
        time_start(folder)
    finally:
        for path in sources.values():
            path.unlink(missing_ok=True)


if __name__ == "__main__":
    main()
