"""Usage: report.py RESULTS.json [--headlines]

Prints the harness's results as a Markdown table of ratios, or as a comparison if they hold a
baseline. Exits 1 if a benchmark gave wrong output, or is clearly slower than its baseline.
--headlines keeps to the rows of the manual.
"""

import statistics
import sys
from pathlib import Path

from results import DIRECTIONS, KERNELS, MAIN_TEXTS, Speeds, peer_of, read_results, target_of

SLOWER = 0.9  # best-of runs of one build differ by a few percent
LOADED_TARGET = 0.8


def gigabytes(speeds: Speeds, name: str) -> str:
    return f"{speeds[name] / 1e9:.3g}" if name in speeds else ""


def describe(speeds: Speeds, work: str, text: str, kernel: str) -> str:
    name = f"{work}/{text}/{kernel}"
    peer = speeds.get(peer_of(speeds, work, text))
    if name not in speeds or peer is None:
        return gigabytes(speeds, name)
    ratio = speeds[name] / peer
    target = target_of(work, text, kernel)
    short = f", **under {target:g}×**" if ratio < target else ""
    decimals = 0 if ratio >= 30 else 1 if ratio >= 2 else 2
    return f"{gigabytes(speeds, name)} ({ratio:.{decimals}f}×{short})"


def kernels_in(speeds: Speeds) -> list[str]:
    return [kernel for kernel in KERNELS if any(name.endswith(f"/{kernel}") for name in speeds)]


def main_mean(speeds: Speeds, work: str, converter: str, other: str) -> float | None:
    """The geometric mean of the ratio of two converters, if both ran on all the main texts."""
    pairs = [(f"{work}/{text}/{converter}", f"{work}/{text}/{other}") for text in MAIN_TEXTS]
    if not all(name in speeds for pair in pairs for name in pair):
        return None
    return statistics.geometric_mean(speeds[first] / speeds[second] for first, second in pairs)


def print_headlines(speeds: Speeds) -> None:
    columns = [(work, kernel) for work in DIRECTIONS for kernel in kernels_in(speeds)]
    print(f"| Text | {' | '.join(f'{DIRECTIONS[work]}, {kernel}' for work, kernel in columns)} |")
    print("|---" * (1 + len(columns)) + "|")
    for text, title in MAIN_TEXTS.items():
        cells = [describe(speeds, work, text, kernel) for work, kernel in columns]
        print(f"| {title} | {' | '.join(cells)} |")
    peers = [gigabytes(speeds, peer_of(speeds, work, "greek")) for work in DIRECTIONS]
    print(f"\nOn Greek, libyaz decodes {peers[0]} GB/s and encodes {peers[1]}.")


def print_simdutf(speeds: Speeds) -> None:
    for kernel in kernels_in(speeds)[:1]:
        decoding, encoding = (main_mean(speeds, work, kernel, "simdutf") for work in DIRECTIONS)
        if decoding is not None and encoding is not None:
            print(f"\nBeside simdutf's routines for Latin-1, which need no table, {kernel} has "
                  f"{decoding:.2f} of the speed in\ndecoding and {encoding:.2f} in encoding (the "
                  f"geometric mean of the {len(MAIN_TEXTS)} main texts).")


def print_ratios(speeds: Speeds) -> None:
    parts = [name.split("/") for name in speeds]
    kernels = kernels_in(speeds)
    rows = dict.fromkeys((work, text) for work, text, by in parts if by in kernels)
    works = list(dict.fromkeys(work for work, _ in rows))
    others = [other for other in ("glibc", "simdutf") if any(by == other for _, _, by in parts)]
    print(f"| Work | Input | Peer | {' | '.join(others + kernels)} |")
    print("|---" * (3 + len(others + kernels)) + "|")
    for work, text in sorted(rows, key=lambda row: works.index(row[0])):
        cells = [gigabytes(speeds, peer_of(speeds, work, text))]
        cells += [gigabytes(speeds, f"{work}/{text}/{other}") for other in others]
        cells += [describe(speeds, work, text, kernel) for kernel in kernels]
        print(f"| {work} | {text} | {' | '.join(cells)} |")


def print_loaded(speeds: Speeds) -> None:
    ratios = {name: speeds[name + "@loaded"] / speed
              for name, speed in speeds.items() if name + "@loaded" in speeds}
    if ratios:
        mean = statistics.geometric_mean(ratios.values())
        print(f"\nA table loaded from a spec has {mean:.2f} of the speed of the same table built in"
              f" (the geometric\nmean of {len(ratios)} benchmarks), and at the least "
              f"{min(ratios.values()):.2f}.")
    for name, ratio in ratios.items():
        if ratio < LOADED_TARGET:
            print(f"`{name}` has {ratio:.2f}, **under {LOADED_TARGET}**.")


def print_comparison(speeds: Speeds) -> bool:
    ratios = {name: speed / speeds[name + "@baseline"]
              for name, speed in speeds.items() if name + "@baseline" in speeds}
    for name, ratio in sorted(ratios.items(), key=lambda item: item[1]):
        if not SLOWER <= ratio <= 1 / SLOWER:
            print(f"{'slower' if ratio < 1 else 'faster'}  {ratio:5.2f}×  {name}")
    for work in DIRECTIONS:
        for kernel in kernels_in(speeds):
            mean = main_mean(speeds, work, kernel, f"{kernel}@baseline")
            if mean is not None:
                print(f"mean    {mean:5.2f}×  {work}, {kernel}: the geometric mean of the "
                      f"{len(MAIN_TEXTS)} main texts")
    slower = sum(ratio < SLOWER for ratio in ratios.values())
    print(f"{len(ratios)} benchmarks compared, {slower} slower by more than {1 - SLOWER:.0%}")
    return slower == 0


def main() -> int:
    results = read_results(Path(sys.argv[1]))
    print(f"GB/s of input, and the ratio to the peer, on {results.source}.\n")
    passed = not results.errors and bool(results.speeds)
    if any(name.endswith("@baseline") for name in results.speeds):
        passed &= print_comparison(results.speeds)
    else:
        (print_headlines if "--headlines" in sys.argv[2:] else print_ratios)(results.speeds)
        print_simdutf(results.speeds)
        print_loaded(results.speeds)
    for name, error in results.errors.items():
        print(f"{name}: {error}", file=sys.stderr)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
