"""Usage: chart.py LIBRARY.json [PROCESS.json]

Prints an SVG chart of the ratios to YAZ, with the best kernel: whole catalogues, and then text.
"""

import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path

from results import DIRECTIONS, KERNELS, MAIN_TEXTS, Speeds, peer_of, read_results

KERNEL_TITLES = {"avx512": "AVX-512", "avx2": "AVX2", "neon": "NEON", "scalar": "no vectors"}
COLOURS = ("#1f5fa8", "#8cc0ea")
WIDTH, LEFT, RIGHT, GAP, TICK = 760, 240, 60, 7, 20


@dataclass
class Panel:
    title: str
    series: list[str]  # a name for each bar of a row, if there are several
    rows: dict[str, list[float]]


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def bar(x: float, y: float, width: float, height: float, colour: str) -> str:
    return (f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{height - 1}" '
            f'fill="{colour}"/>')


def panel_of_text(speeds: Speeds, kernel: str) -> Panel:
    rows = {title: [speeds[f"{work}/{name}/{kernel}"] / speeds[peer_of(speeds, work, name)]
                    for work in DIRECTIONS] for name, title in MAIN_TEXTS.items()}
    return Panel("Text through the library: times the speed of libyaz", [*DIRECTIONS.values()],
                 rows)


def panel_of_catalogues(path: Path, kernel: str) -> Panel:
    rows = {title: [ratios[kernel]]
            for title, ratios in json.loads(path.read_text(encoding="utf-8")).items()}
    return Panel("Whole catalogues: times the speed of yaz-marcdump", [], rows)


def draw(panel: Panel, top: int) -> tuple[list[str], int]:
    """Returns the shapes, and where they end."""
    end = TICK * math.ceil(max(max(values) for values in panel.rows.values()) / TICK)
    scale = (WIDTH - LEFT - RIGHT) / end
    height = 12 if panel.series else 17
    pitch = height * max(len(panel.series), 1) + GAP
    parts = [text(12, top + 22, panel.title, 'font-size="15" font-weight="bold"')]
    for index, name in enumerate(panel.series):
        start = WIDTH - RIGHT - 90 * (len(panel.series) - index)
        parts += [bar(start, top + 12, height, height, COLOURS[index]),
                  text(start + 18, top + 22, name)]
    top += 38
    bottom = top + len(panel.rows) * pitch
    for tick in range(0, end + 1, TICK):
        x = LEFT + tick * scale
        parts += [f'<path d="M{x:.0f} {top - 4}V{bottom}" stroke="#e4e4e4"/>',
                  text(x, bottom + 14, str(tick), 'text-anchor="middle" fill="#666"')]
    for row, (title, values) in enumerate(panel.rows.items()):
        y = top + row * pitch
        parts.append(text(LEFT - 10, y + (pitch - GAP) / 2 + 4, title, 'text-anchor="end"'))
        for index, value in enumerate(values):
            parts += [bar(LEFT, y + index * height, value * scale, height, COLOURS[index]),
                      text(LEFT + value * scale + 5, y + index * height + height / 2 + 4,
                           f"{value:.0f}×", f'font-size="{11 if panel.series else 13}"')]
    return parts, bottom + 26


def main(library: str, process: str = "") -> None:
    speeds = read_results(Path(library)).speeds
    kernel = next(one for one in KERNELS if f"decode/greek/{one}" in speeds)
    panels = [panel_of_catalogues(Path(process), kernel)] if process else []
    parts, bottom = [], 0
    for panel in [*panels, panel_of_text(speeds, kernel)]:
        shapes, bottom = draw(panel, bottom)
        parts += shapes
    note = f"One core, with {KERNEL_TITLES[kernel]}. Detection and every check are on."
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 24}" '
          'font-family="sans-serif" font-size="13" fill="#222">',
          '<rect width="100%" height="100%" fill="#fff"/>', *parts,
          text(12, bottom + 12, note, 'fill="#666"'), "</svg>", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
