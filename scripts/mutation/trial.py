"""Building a mutant and running the tests on it."""

import re
import time
from collections import Counter
from enum import Enum
from pathlib import Path

from mutation.mutants import Mutant
from mutation.scratch import Run, Scratch

PRODUCT = ["build/bibconv", "build/bibconv-gen", "build/libbibconv.so", "build/gconv/gconv-modules"]
KERNELS = {"avx2", "avx512", "neon"}
# Only the users of a standalone engine compile its frame, so Ninja has no object of it to compare.
FRAME = "engine/standalone/standalone.c"
COMPILE_FRAME = ["cc", "-O1", "-Iinclude", "-Iengine", "-c", FRAME, "-o", "build/frame.o"]
# A test is passed over if the mutant leaves the program that it is about byte for byte the same.
# For a C test that is the test's own program. These are slow, and are about one program too.
SUBJECTS = {"test_standalone.py": "build/bibconv-gen", "test_gconv.py": "build/gconv/BIBCONV.so"}
BASELINE_SECONDS = 900
BUILD_SECONDS = 120


class Outcome(Enum):
    CAUGHT = "caught"
    MISSED = "missed"
    EQUIVALENT = "equivalent"
    NO_COMPILE = "did not compile"
    IDENTICAL = "gave identical objects"
    CANNOT_RUN = "changed only kernels that this CPU cannot run"


class BaselineError(Exception):
    """The checkout fails without any mutant."""


def require(run: Run, what: str) -> str:
    if run.status != 0:
        raise BaselineError(f"{what} fails without any mutant:\n{run.output}")
    return run.output


def build_baseline(scratch: Scratch) -> set[str]:
    """Builds everything, and returns the kernels that this CPU and build cannot run."""
    require(scratch.run(["ninja", *PRODUCT, "build/all-tests"], BASELINE_SECONDS), "the build")
    require(scratch.run(COMPILE_FRAME, BASELINE_SECONDS), FRAME)
    version = require(scratch.run(["build/bibconv", "--version"], BASELINE_SECONDS), "--version")
    return KERNELS - set(version.split())


def find_tests(tree: Path) -> list[Path]:
    """Those of scripts/test, less the tests of these tools, which never run the product."""
    return [path.relative_to(tree) for path in sorted(tree.glob("tests/*/test_*"))
            if path.suffix in (".c", ".py", ".sh") and path.parent.name != "tools"]


def run_test(scratch: Scratch, test: Path, seconds: float, always: bool = False) -> Run:
    """Links only what this test needs, since most mutants never get as far as the next."""
    program = f"build/tests/{test.stem}"
    target, command = {".c": (program, [program]),
                       ".py": ("build/all-tests", ["python3", str(test), "--failfast"]),
                       ".sh": ("build/all-tests", ["bash", str(test)])}[test.suffix]
    run = scratch.run(["ninja", "-j1", target], BUILD_SECONDS)
    if run.status == 0 and (always or not scratch.is_unchanged(SUBJECTS.get(test.name, program))):
        run = scratch.run(command, seconds)
    return run._replace(status=0) if test.suffix == ".sh" and run.status == 77 else run


def failing_case(run: Run) -> str:
    """As unittest or cmocka names it."""
    if run.status is None:
        return "over the limit of time or disk"
    names: list[str] = re.findall(r"^(?:FAIL:|ERROR:|\[ RUN +\]) (\w+)", run.output, re.M)
    return names[-1] if names else f"status {run.status}"


class Trials:
    def __init__(self, absent_kernels: set[str]) -> None:
        self.absent_kernels = absent_kernels
        self.seconds: dict[Path, float] = {}
        self.catches: Counter[tuple[Path, Path]] = Counter()

    def time_test(self, scratch: Scratch, test: Path) -> None:
        start = time.monotonic()
        require(run_test(scratch, test, BASELINE_SECONDS, always=True), str(test))
        self.seconds[test] = time.monotonic() - start

    def cannot_run(self, name: str) -> bool:
        """A kernel's files and functions have its name in theirs."""
        return any(kernel in name for kernel in self.absent_kernels)

    def likeliest_first(self, folder: Path) -> list[Path]:
        """Quick tests go early, as do the folder's own and those that caught its other mutants."""
        def cost(test: Path) -> float:
            is_own = test.parent.name in folder.parts
            return self.seconds[test] / (1 + 10 * is_own + 3 * self.catches[folder, test])

        return sorted(self.seconds, key=cost)

    def judge(self, scratch: Scratch, mutant: Mutant) -> tuple[Outcome, str]:
        """Returns the outcome, and what caught the mutant."""
        path = scratch.tree / mutant.path
        source = mutant.applied_to(path.read_text("utf-8")).encode()
        path.write_bytes(source)
        if mutant.path == FRAME and scratch.run(COMPILE_FRAME, BUILD_SECONDS).status != 0:
            return Outcome.NO_COMPILE, ""
        build = scratch.run(["ninja", "-j1", *PRODUCT], BUILD_SECONDS)
        if build.status != 0:
            # The mutant itself may have compiled, into a generator that hangs or writes nonsense.
            in_generated = re.search(r"^FAILED: .*/gen/", build.output, re.M)
            is_own_error = f"{mutant.path}:" in build.output or path.suffix == ".re"
            if build.status is None or (in_generated and not is_own_error):
                return Outcome.CAUGHT, "the build"
            return Outcome.NO_COMPILE, ""

        objects = scratch.changed_objects(source)
        if not objects:
            return Outcome.IDENTICAL, ""
        if "simd" in path.parts:
            functions = scratch.changed_functions(objects)
            if functions and all(map(self.cannot_run, functions)):
                return Outcome.CANNOT_RUN, ""

        folder = Path(mutant.path).parent
        for test in self.likeliest_first(folder):
            seconds = 5 + 4 * self.seconds[test]
            run = run_test(scratch, test, seconds)
            # A test may fail by chance on a busy machine, so a catch takes two failures.
            if run.status not in (0, None):
                run = run_test(scratch, test, seconds)
            if run.status != 0:
                self.catches[folder, test] += 1
                return Outcome.CAUGHT, f"{test} ({failing_case(run)})"
        return Outcome.MISSED, ""
