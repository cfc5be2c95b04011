"""Comparing two results, and allowing for the corrections that were made on purpose."""
import configparser
import re
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from os.path import commonprefix

CONTEXT = 100


@dataclass
class Correction:
    """An entry of corrected.ini."""
    title: str
    cases: list
    parts: list
    was: bytes
    now: bytes
    ignore: bytes = b""
    used_parts: set = field(default_factory=set)

    def covers(self, name):
        return any(fnmatchcase(name, pattern) for pattern in self.cases)

    def may_cover(self, prefix):
        """Whether a case whose name starts with `prefix` could be one of this entry's."""
        starts = (re.split(r"[*?[]", pattern)[0] for pattern in self.cases)
        return any(prefix.startswith(start) or start.startswith(prefix) for start in starts)


def read_corrections(text):
    entries = configparser.ConfigParser(interpolation=None)
    entries.read_string(text)
    corrections = []
    for title in entries.sections():
        entry = entries[title]
        for key in "cases", "parts", "reason":
            if not entry.get(key):
                raise ValueError(f"[{title}] has no {key}")
        corrections.append(Correction(title, entry["cases"].strip().splitlines(),
                                      entry["parts"].split(), entry.get("was", "").encode(),
                                      entry.get("now", "").encode(),
                                      entry.get("ignore", "").encode()))
    return corrections


def take_out(pattern, text):
    """The text without the matches, and the matches."""
    taken = []
    return re.sub(pattern, lambda found: taken.append(found[0]) or b"", text), taken


def is_corrected(name, part, old, new, corrections):
    """Whether the entries account for a difference. Marks those that do as used."""
    entries = [entry for entry in corrections if part in entry.parts and entry.covers(name)]
    has_rewrite = any(entry.was for entry in entries)
    applied = []
    for entry in entries:
        if entry.was and old is not None:
            old, count = re.subn(entry.was, entry.now, old)
            applied += [entry] if count else []
        if entry.ignore and old is not None and new is not None and (old != new or has_rewrite):
            (old, from_old), (new, from_new) = (take_out(entry.ignore, each) for each in (old, new))
            applied += [entry] if from_old != from_new else []
    if old != new:
        applied = [entry for entry in entries if not entry.was and not entry.ignore]
    for entry in applied:
        entry.used_parts.add(part)
    return bool(applied)


def describe(part, old, new):
    if old is None or new is None:
        shown = (old or new or b"").decode(errors="replace")[:20 * CONTEXT]
        return f"{part}: only {'the checkout' if old is None else '1.0'} has it\n{shown}"
    at = len(commonprefix([old, new]))
    window = slice(max(0, at - CONTEXT), at + CONTEXT)
    return f"{part} differs at byte {at}\n      1.0: {old[window]!r}\n      now: {new[window]!r}"


def differences(case, old, new, corrections):
    """A description of each part of the results that differs and is not listed as corrected."""
    if old["status"] not in [b"%d" % status for status in case.statuses]:
        return [f"the case is faulty: 1.0 gave {old}"[:20 * CONTEXT]]
    if case.keeps is not None:
        kept = set(re.findall(case.keeps, old["stdout"]))
        if not kept:
            return [f"the case is faulty: 1.0 printed nothing like {case.keeps!r}"]
        still = kept.intersection(re.findall(case.keeps, new.get("stdout", b"")))
        old = {**old, "stdout": b" ".join(sorted(kept))}
        new = {**new, "stdout": b" ".join(sorted(still))}
    return [describe(part, old.get(part), new.get(part))
            for part in sorted(old.keys() | new.keys())
            if old.get(part) != new.get(part)
            and not is_corrected(case.name, part, old.get(part), new.get(part), corrections)]


def stale_entries(corrections, left_out, has_corpus):
    """Complaints about entries that explained nothing, though all of their cases were run."""
    return [f"[{entry.title}] matches no difference in {part}"
            for entry in corrections
            if not any(map(entry.covers, left_out))
            and (has_corpus or not entry.may_cover("corpus/"))
            for part in entry.parts if part not in entry.used_parts]
