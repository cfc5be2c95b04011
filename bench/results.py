"""Reads the JSON of the harness, and holds the targets that its ratios are measured against."""

import json
from dataclasses import dataclass
from pathlib import Path

KERNELS = ("avx512", "avx2", "neon", "scalar")

# The texts that the project's speed is judged by, with their titles.
MAIN_TEXTS = {"greek": "Greek", "polytonic": "Polytonic Greek", "hebrew": "Hebrew",
              "arabic-script": "Urdu", "african": "Hausa", "french": "French",
              "vietnamese": "Vietnamese", "pointed-hebrew": "Pointed Hebrew"}
DIRECTIONS = {"decode": "Decode", "encode-nfc": "Encode"}
HARD_TEXT = ("pointed-hebrew", "akan", "yoruba", "arabic-and-latin", "eacc", "greek-fields",
             "french-fields")

# The least ratios to the peer with AVX-512, AVX2 and no vectors, by work.
RUNNING_TARGETS = {"decode": (100, 40, 4), "decode-nfc": (20, 10, 0), "encode-nfc": (35, 15, 4),
                   "encode-nfd": (20, 10, 4)}
POINTED_TARGETS = {"decode": (40, 16, 0), "encode-nfc": (14, 6, 0)}

Speeds = dict[str, float]  # bytes of input a second, by WORK/INPUT/CONVERTER


@dataclass
class Results:
    speeds: Speeds
    errors: dict[str, str]
    source: str


def read_results(path: Path) -> Results:
    """Keeps the best repetition of each benchmark: other load can only slow one down."""
    document = json.loads(path.read_text(encoding="utf-8"))
    results = Results({}, {}, document["context"]["input"])
    for run in sorted(document["benchmarks"], key=lambda run: int(run["family_index"])):
        name = run["run_name"]
        if run.get("error_occurred"):
            results.errors[name] = run["error_message"]
        elif run["run_type"] == "iteration":
            results.speeds[name] = max(results.speeds.get(name, 0), run["bytes_per_second"])
    return results


def peer_of(speeds: Speeds, work: str, text: str) -> str:
    """Where YAZ lacks a set, and for all encoding, the peer is YAZ on monotonic Greek."""
    if work.startswith("records"):
        return f"{work}/{text}/libyaz"
    if text == "ascii":
        return "decode/ascii/memcpy"
    greek = "greek-fields" if text.endswith("-fields") else "greek"
    if work.startswith("encode"):
        return f"encode-nfc/{greek}/libyaz"
    own = f"decode/{text}/libyaz"
    return own if own in speeds else f"decode/{greek}/libyaz"


def target_of(work: str, text: str, kernel: str) -> float:
    """The least ratio to the peer, or 0 where none is set."""
    by_kernel: tuple[float, float, float] = (0, 0, 0)
    if text == "pointed-hebrew" and work in POINTED_TARGETS:
        by_kernel = POINTED_TARGETS[work]
    elif text in MAIN_TEXTS and text not in HARD_TEXT:
        by_kernel = RUNNING_TARGETS[work]
    elif text in HARD_TEXT and work != "decode-nfc":
        by_kernel = (5, 5, 0)
    elif text == "ascii" and work != "decode-nfc":
        by_kernel = (0.7, 0.5, 0)
    return dict(zip(("avx512", "avx2", "scalar"), by_kernel)).get(kernel, 0)
