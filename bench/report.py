"""Usage: report.py RESULTS.json [--headlines]

Prints the harness's results as a Markdown table of ratios, or as a comparison if they hold a
baseline. Exits 1 if a benchmark gave wrong output, or is clearly slower than its baseline.
--headlines keeps to the rows of the manual.
"""

import statistics
import sys
from pathlib import Path

from results import HEADLINES, KERNELS, Speeds, peer_of, read_results, target_of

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


def print_headlines(speeds: Speeds) -> None:
    kernels = kernels_in(speeds)
    print(f"| Work | libyaz | {' | '.join(kernels)} |")
    print("|---" * (2 + len(kernels)) + "|")
    for work, text, title in HEADLINES:
        cells = [describe(speeds, work, text, kernel) for kernel in kernels]
        print(f"| {title} | {gigabytes(speeds, peer_of(speeds, work, text))} | "
              f"{' | '.join(cells)} |")


def print_ratios(speeds: Speeds) -> None:
    parts = [name.split("/") for name in speeds]
    kernels = kernels_in(speeds)
    rows = dict.fromkeys((work, text) for work, text, by in parts if by in kernels)
    works = list(dict.fromkeys(work for work, _ in rows))
    print(f"| Work | Input | Peer | glibc | {' | '.join(kernels)} |")
    print("|---" * (4 + len(kernels)) + "|")
    for work, text in sorted(rows, key=lambda row: works.index(row[0])):
        cells = [gigabytes(speeds, peer_of(speeds, work, text)),
                 gigabytes(speeds, f"{work}/{text}/glibc")]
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
        print_loaded(results.speeds)
    for name, error in results.errors.items():
        print(f"{name}: {error}", file=sys.stderr)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
