"""Usage: chart.py RESULTS.json

Prints an SVG chart of the harness's results.
"""

import math
import sys
from pathlib import Path

from results import HEADLINES, Speeds, peer_of, read_results

ROWS = (("records", "marc-8", "MARC-8 records"), ("records", "unimarc", "UNIMARC records"),
        *HEADLINES)
SERIES = (("avx512", "bibconv, AVX-512", "#1f5fa8"), ("avx2", "bibconv, AVX2", "#6fb1e8"),
          ("neon", "bibconv, NEON", "#3a8f6f"), ("peer", "libyaz", "#d9822b"))
WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 760, 180, 110, 62, 12, 12


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def bar(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{BAR - 1}" fill="{colour}"/>'


def gigabytes(speeds: Speeds, work: str, name: str, key: str) -> float:
    return speeds[peer_of(speeds, work, name) if key == "peer" else f"{work}/{name}/{key}"] / 1e9


def draw(speeds: Speeds) -> list[str]:
    series = [one for one in SERIES if one[0] == "peer" or f"decode/greek/{one[0]}" in speeds]
    rows = [(title, [gigabytes(speeds, work, name, key) for key, _, _ in series])
            for work, name, title in ROWS]
    end = 2 * math.ceil(max(max(values) for _, values in rows) / 2)
    scale = (WIDTH - LEFT - RIGHT) / end
    pitch = len(series) * BAR + GAP
    bottom = TOP + len(rows) * pitch
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 26}" '
             'font-family="sans-serif" font-size="13" fill="#222">',
             '<rect width="100%" height="100%" fill="#fff"/>',
             text(12, 22, "GB/s of input on one core, and the ratio to libyaz",
                  'font-size="15" font-weight="bold"')]
    for index, (_, label, colour) in enumerate(series):
        start = LEFT + 160 * index
        parts += [bar(start, 35, BAR, colour), text(start + 18, 45, label)]
    for tick in range(0, end + 1, 2):
        x = LEFT + tick * scale
        parts += [f'<path d="M{x:.0f} {TOP - 4}V{bottom}" stroke="#e4e4e4"/>',
                  text(x, bottom + 16, str(tick), 'text-anchor="middle"')]
    for row, (title, values) in enumerate(rows):
        top = TOP + row * pitch
        parts.append(text(LEFT - 10, top + (pitch - GAP) / 2 + 4, title, 'text-anchor="end"'))
        for index, value in enumerate(values):
            label = f"{value:.2f}" if series[index][0] == "peer" else (
                f"{value:.1f} ({value / values[-1]:.0f}×)")
            parts += [bar(LEFT, top + index * BAR, value * scale, series[index][2]),
                      text(LEFT + value * scale + 5, top + index * BAR + 10, label,
                           'font-size="11"')]
    return parts + ["</svg>"]


if __name__ == "__main__":
    print("\n".join(draw(read_results(Path(sys.argv[1])).speeds)))
