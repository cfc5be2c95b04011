"""Timing whole commands."""

import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass

from catalogues import BIBCONV


@dataclass
class Seconds:
    processor: float
    elapsed: float


def list_kernels() -> list[str]:
    """Best first. The last is the scalar one."""
    version = subprocess.run([BIBCONV, "--version"], check=True, capture_output=True, text=True)
    return version.stdout.split("kernels:")[1].splitlines()[0].split()


def time_command(command: list[str], kernel: str = "") -> Seconds:
    """Status 1 is allowed, as real records have a few bad characters."""
    start = time.perf_counter()
    with subprocess.Popen(command, env=os.environ | {"BIBCONV_KERNEL": kernel},
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    elapsed = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"failed: {' '.join(command)}")
    return Seconds(usage.ru_utime + usage.ru_stime, elapsed)


def best_in_turns(commands: dict[str, tuple[list[str], str]], rounds: int) -> dict[str, Seconds]:
    """The commands take turns, so that a busy spell of the machine does not fall on one alone."""
    best = {name: Seconds(math.inf, math.inf) for name in commands}
    for _ in range(rounds):
        for name, (command, kernel) in commands.items():
            took = time_command(command, kernel)
            best[name] = Seconds(min(best[name].processor, took.processor),
                                 min(best[name].elapsed, took.elapsed))
    return best
