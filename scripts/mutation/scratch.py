"""A copy of the checkout, in which a mutant is built and run within limits."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Optional

MEMORY_LIMIT = 2 << 30
# One test makes a sparse file of 5 GB, so what temporary files really take is watched as well.
FILE_SIZE_LIMIT = 6 << 30
DISK_LIMIT = 512 << 20
POLL_SECONDS = 0.25
# Ends a child that has left its process group. Tests set limits of their own, which must be lower.
PROCESSOR_SECONDS = 300
# A section for each function lets changed_functions() compare them one by one.
CFLAGS = "-O1 -g0 -ffunction-sections"
# As root, a mutant of the code that renames output files could replace /dev/null. So root runs
# everything as the user "nobody".
USER = 65534 if os.geteuid() == 0 else None


class Run(NamedTuple):
    status: Optional[int]  # None if it ran out of time or disk
    output: str


def hand_over(*paths: Path) -> None:
    """Gives files and folders to the user that runs the mutants."""
    if USER is not None and paths:
        subprocess.run(["chown", "-hR", f"{USER}:{USER}", *paths], check=True)


class Scratch:
    """`tree` starts as a copy of `pristine`, and restore() makes it one again."""

    def __init__(self, pristine: Path, tree: Path) -> None:
        self.pristine, self.tree = pristine, tree
        self.temporary = tree.with_suffix(".tmp")
        self.running: Optional[int] = None
        self.is_stopped = False
        if tree != pristine:
            shutil.copytree(pristine, tree, symlinks=True)
        hand_over(tree)

    def run(self, command: list[str], seconds: float) -> Run:
        if self.is_stopped:
            raise InterruptedError
        self.temporary.mkdir()
        hand_over(self.temporary)
        environment = {**os.environ, "CFLAGS": CFLAGS, "TMPDIR": str(self.temporary),
                       "BIBCONV_BUILD": "build", "BIBCONV_CORPUS": str(self.tree / "corpus"),
                       "PATH": f"{self.tree}/quiet:{os.environ['PATH']}",
                       "HOME": str(self.temporary), "CMOCKA_TEST_ABORT": "1"}
        limits = ["prlimit", f"--data={MEMORY_LIMIT}", f"--fsize={FILE_SIZE_LIMIT}", "--core=0",
                  f"--cpu={PROCESSOR_SECONDS}"]
        with open(self.temporary / "log", "w+b") as log:
            process = subprocess.Popen([*limits, *command], cwd=self.tree, env=environment,
                                       stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                                       start_new_session=True, user=USER, group=USER,
                                       extra_groups=None if USER is None else [])
            self.running = process.pid
            try:
                status = self.watch(process, time.monotonic() + seconds)
            finally:
                self.kill()
                process.wait()
                self.running = None
            log.seek(max(0, log.seek(0, os.SEEK_END) - 20000))
            output = log.read().decode(errors="replace")
        # A test that was cut short may leave a folder that cannot be entered.
        subprocess.run(["chmod", "-R", "u+rwX", self.temporary], check=False)
        shutil.rmtree(self.temporary)
        if self.is_stopped:
            raise InterruptedError
        return Run(status, output)

    def watch(self, process: subprocess.Popen[bytes], deadline: float) -> Optional[int]:
        while time.monotonic() < deadline and disk_use(self.temporary) < DISK_LIMIT:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(POLL_SECONDS)
        return None

    def kill(self) -> None:
        if (group := self.running) is not None:
            with suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)

    def stop(self) -> None:
        """Ends what is running, from another thread."""
        self.is_stopped = True
        self.kill()

    def touched(self) -> list[Path]:
        """The files that were written, added or removed."""
        before, after = write_times(self.pristine), write_times(self.tree)
        return sorted({name for name, _ in before.items() ^ after.items()})

    def restore(self) -> None:
        """Puts back objects and their times too, so that Ninja need not build them again."""
        restored = []
        for name in self.touched():
            (self.tree / name).unlink(missing_ok=True)
            if os.path.lexists(self.pristine / name):
                shutil.copy2(self.pristine / name, self.tree / name, follow_symlinks=False)
                restored.append(self.tree / name)
        hand_over(*restored)

    def is_unchanged(self, name: str) -> bool:
        old, new = self.pristine / name, self.tree / name
        return old.is_file() and new.is_file() and old.read_bytes() == new.read_bytes()

    def changed_objects(self, source: bytes) -> list[Path]:
        """Leaves out those that hold `source` as text, as bibconv-gen holds the engine."""
        changed = []
        for name in self.touched():
            if name.suffix == ".o" and (self.pristine / name).exists():
                content = (self.tree / name).read_bytes()
                if source not in content and content != (self.pristine / name).read_bytes():
                    changed.append(name)
        return changed

    def changed_functions(self, objects: list[Path]) -> set[str]:
        return {function for name in objects
                for function, _ in machine_code(self.pristine / name)
                ^ machine_code(self.tree / name)}


def disk_use(tree: Path) -> int:
    total = 0
    for folder, _, names in os.walk(tree):
        for name in names:
            with suppress(OSError):  # the test removed it meanwhile
                total += os.lstat(f"{folder}/{name}").st_blocks * 512
    return total


def write_times(tree: Path) -> dict[Path, int]:
    return {Path(folder, name).relative_to(tree): os.lstat(f"{folder}/{name}").st_mtime_ns
            for folder, _, names in os.walk(tree) for name in names}


def machine_code(path: Path) -> set[tuple[str, str]]:
    dump = subprocess.run(["objdump", "-s", path], check=True, capture_output=True, text=True,
                          env={**os.environ, "LC_ALL": "C"}).stdout
    return set(re.findall(r"^Contents of section \.text\.(\S+):\n((?: .*\n)*)", dump, re.M))


def silence_compilers(folder: Path) -> None:
    """Some tests compile with -Werror, and a variable that a mutant leaves unused is no catch."""
    folder.mkdir()
    for name in "cc", "c++", "gcc", "g++", "clang", "clang++":
        if compiler := shutil.which(name):
            (folder / name).write_text(f'#!/bin/sh\nexec {shlex.quote(compiler)} "$@" -w\n')
            (folder / name).chmod(0o755)


def copy_checkout(checkout: Path, corpus: Path, tree: Path) -> None:
    """Copies the corpus too, since a mutant might write to its input."""
    def left_out(folder: str, _: list[str]) -> list[str]:
        return ["build", ".git"] if Path(folder) == checkout else ["__pycache__"]

    shutil.copytree(checkout, tree, ignore=left_out)
    silence_compilers(tree / "quiet")
    if corpus.is_dir():
        shutil.copytree(corpus, tree / "corpus")
        subprocess.run(["chmod", "-R", "u+w", tree / "corpus"], check=True)
