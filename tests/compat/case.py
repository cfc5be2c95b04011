"""A case is something done once with release 1.0 and once with the checkout."""
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

TIME_LIMIT = 120


@dataclass(frozen=True)
class Case:
    name: str
    # Takes the root of a built tree and an empty folder to work in. Returns the parts of the
    # result by name, as bytes: "status", "stdout", "stderr", and each file that was written.
    run: Callable[[Path, Path], dict]
    # What 1.0 may exit with. A case that fails alike in both for a silly reason shows nothing.
    statuses: tuple = (0, 1)
    # For output that may grow: only what this expression finds in 1.0's stdout must remain.
    keeps: Optional[bytes] = None


def execute(command, folder, stdin=b"", **variables):
    """Runs a program, and returns its exit status and what it printed."""
    environment = {**os.environ, "LC_ALL": "C", **variables} if variables else None
    try:
        done = subprocess.run(command, cwd=folder, input=stdin, env=environment,
                              capture_output=True, timeout=TIME_LIMIT, check=False)
    except subprocess.TimeoutExpired:
        return {"status": b"timed out"}
    except FileNotFoundError as error:
        return {"status": str(error).encode()}
    return {"status": b"%d" % done.returncode, "stdout": done.stdout, "stderr": done.stderr}


def failed(result):
    return result["status"] != b"0"
