"""The one-line changes that can be made to C source, and lists of them in text files."""

import hashlib
import re
from collections.abc import Iterator
from typing import NamedTuple, Optional

# The format of the source puts spaces around a binary operator, which tells `a & b` from `&b`.
REPLACEMENTS = [(re.compile(pattern), text) for pattern, text in [
    (r" < ", " <= "), (r" <= ", " < "), (r" > ", " >= "), (r" >= ", " > "),
    (r" [+-] 1\b(?!\.)", ""), (r" \+ (?!1\b)", " - "), (r" - (?!1\b)", " + "),
    (r" == ", " != "), (r" != ", " == "), (r" &&", " ||"), (r" \|\|", " &&"),
    (r" & ", " | "), (r" \| ", " & "), (r"\btrue\b", "false"), (r"\bfalse\b", "true")]]
NOT_CODE = re.compile(r"""/\*(?!!)[\s\S]*?\*/|//.*|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])+'"""
                      r"|^[ \t]*#(.*\\\n)*.*|\b(_Static_)?assert\([^;]*;", re.M)
# A call, an assignment or a jump, but not a declaration.
STATEMENT = re.compile(r"(break|continue|return|(?!return\b)[*(+-]*\w[\w.>\[\]+-]*\)?"
                       r"(\(.*\)|\+\+|--| [-+*|&^<>]*= .*));")
FUNCTION = re.compile(r"(?=\w).*?\b([a-z_]\w*)\)?\((?!\()")
ENTRY = re.compile(r"(\S+):(\d+) in (\S+)\n- (.*)\n\+ (.*)(?:\nreason: (\S[\s\S]*))?")


class Mutant(NamedTuple):
    path: str
    line: int
    function: str
    was: str  # the line, without its indentation
    now: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line} in {self.function}\n- {self.was}\n+ {self.now}"

    def applied_to(self, source: str) -> str:
        lines = source.split("\n")
        lines[self.line - 1] = lines[self.line - 1].replace(self.was, self.now, 1)
        return "\n".join(lines)

    def rank(self, seed: int) -> bytes:
        """A place in the seed's order, which edits elsewhere in the source do not change."""
        return hashlib.sha256(f"{seed} {self.function} {self.was} {self.now}".encode()).digest()


def changes(line: str, code: str, starts_statement: bool) -> Iterator[str]:
    """`code` is `line` with its comments and literals blanked, so that places in them agree."""
    for pattern, text in REPLACEMENTS:
        for match in pattern.finditer(code):
            yield line[:match.start()] + text + line[match.end():]
    if condition := re.search(r"\bif (\(.*\)) {\s*$", code):
        yield f"{line[:condition.start(1)]}(!{line[condition.start(1):condition.end(1)]}) {{"
    if starts_statement and code.startswith(" ") and STATEMENT.fullmatch(code.strip()):
        yield ";"


def mutants_of(path: str, source: str) -> Iterator[Mutant]:
    blanked = NOT_CODE.sub(lambda match: re.sub(r".", " ", match[0]), source)
    function, starts_statement = "-", True
    for number, (line, code) in enumerate(zip(source.split("\n"), blanked.split("\n")), 1):
        if heading := FUNCTION.match(code):
            function = heading[1]
        for changed in changes(line, code, starts_statement):
            yield Mutant(path, number, function, line.strip(), changed.strip())
        if code.startswith("}"):
            function = "-"
        if code.strip():
            starts_statement = code.rstrip()[-1] in ";{}:"


def read_list(text: str, needs_reasons: bool = False) -> list[Mutant]:
    """Reads entries as Mutant prints them, with blank lines between them and # for comments."""
    mutants = []
    for block in re.split(r"\n\s*\n", re.sub(r"(?m)^#.*", "", text)):
        if block := block.strip():
            entry = ENTRY.fullmatch(block)
            if entry is None or (needs_reasons and entry[6] is None):
                raise ValueError(f"this entry is malformed or lacks its reason:\n{block}")
            mutants.append(Mutant(entry[1], int(entry[2]), entry[3], entry[4], entry[5]))
    return mutants


def find_again(old: Mutant, mutants: list[Mutant]) -> Optional[Mutant]:
    """The same change in today's source, where its line or its whole function may have moved."""
    alike = [new for new in mutants if (new.was, new.now) == (old.was, old.now)
             and (new.function == old.function
                  or (new.path == old.path and not has_function(mutants, old)))]
    alike.sort(key=lambda new: (new.path != old.path, abs(new.line - old.line)))
    return alike[0] if alike else None


def has_function(mutants: list[Mutant], old: Mutant) -> bool:
    return any((new.path, new.function) == (old.path, old.function) for new in mutants)
