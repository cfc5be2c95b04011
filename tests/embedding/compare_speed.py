#!/usr/bin/env python3
"""Usage: tests/embedding/compare_speed.py ENCODING UTF8_FILE

Times a standalone engine beside the library. This is a benchmark, not a test."""

import ctypes
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from engines import BUILD, OK, Interface, Options, build_engine


def gigabytes_a_second(interface, encoding, encodes, data):
    state = interface.start(encoding, encodes, Options(references=1))
    output = ctypes.create_string_buffer(interface.max_output(state, len(data)))
    best = float("inf")
    for _ in range(300):
        start = time.perf_counter()
        result = interface.convert(state, data, len(data), output, len(output), True)
        best = min(best, time.perf_counter() - start)
        assert result.status == OK
    return len(data) / best / 1e9


def main(encoding, path):
    library = Interface(BUILD / "libbibconv.so", "bibconv")
    with tempfile.TemporaryDirectory() as work:
        code = build_engine(work, "engine", encoding)
        subprocess.run(["cc", "-shared", code, "-o", f"{work}/engine.so"], check=True)
        engine = Interface(f"{work}/engine.so", "engine")
        print(subprocess.check_output(["size", code], text=True).split()[9], "bytes of object code")
    text = Path(path).read_bytes()
    text *= 1 + 200_000 // len(text)
    coded = library.run(encoding, True, Options(references=1), text)[0]
    for direction, encodes, data in ("decode", False, coded), ("encode", True, text):
        speeds = [gigabytes_a_second(each, encoding, encodes, data) for each in (library, engine)]
        print(f"{direction}: library {speeds[0]:.2f} GB/s, standalone {speeds[1]:.2f} GB/s")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
