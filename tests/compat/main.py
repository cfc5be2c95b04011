"""Runs the cases of scripts/compat. Usage: main.py RELEASE_TREE PATTERN"""
import os
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import abi
import callers
import command
import specs
import verdict

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent.parent
CORPUS = Path(os.environ.get("BIBCONV_CORPUS", "../shared/corpus")).resolve()
FAILURES_DESCRIBED = 20


def all_cases(release, inputs):
    """The slow ones come first, so that no core is left with one at the end."""
    cases = [*callers.cases(release), *abi.cases(release), *specs.cases(release),
             *command.cases(release, inputs)]
    if CORPUS.is_dir():
        cases += command.corpus_cases(CORPUS, inputs)
    else:
        print(f"compat: skipped the corpus cases: no {CORPUS}; set BIBCONV_CORPUS")
    repeated = [name for name, count in Counter(case.name for case in cases).items() if count > 1]
    assert not repeated, f"cases share a name: {repeated}"
    return cases


def run_all(cases, release, corrections, scratch):
    """Prints the failures, and returns their number."""
    def result(case, tree):
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            return case.run(tree, Path(folder))

    def judge(case):
        return verdict.differences(case, result(case, release), result(case, CHECKOUT), corrections)

    failures = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for case, differences in zip(cases, pool.map(judge, cases)):
            if differences:
                failures += 1
                if failures > FAILURES_DESCRIBED:
                    differences = []
                print(f"FAIL {case.name}", *differences, sep="\n    ", flush=True)
    return failures


def main(release, pattern):
    try:
        corrections = verdict.read_corrections((HERE / "corrected.ini").read_text("utf-8"))
        wanted = re.compile(pattern)
    except (ValueError, re.error) as error:
        print(f"compat: {error}", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as scratch:
        cases = all_cases(release, Path(scratch))
        chosen = [case for case in cases if wanted.search(case.name)]
        if not chosen:
            print(f"compat: no case matches '{pattern}'", file=sys.stderr)
            return 2
        failures = run_all(chosen, release, corrections, scratch)
    left_out = [case.name for case in cases if not wanted.search(case.name)]
    stale = verdict.stale_entries(corrections, left_out, CORPUS.is_dir())
    for complaint in stale:
        print(f"FAIL tests/compat/corrected.ini: {complaint}")
    used = sum(bool(entry.used_parts) for entry in corrections)
    print(f"compat: {len(chosen) - failures} cases agree with 1.0, given {used} listed "
          f"corrections; {failures} differ")
    return 1 if failures or stale else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2]))
