"""Counts characters, pairs and triples over all the languages."""

import functools
import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from .texts import Words

# A common word counts for less than its frequency, since catalogues are full of names.
DAMPING = 0.7
MOST_SEEN_IN_A_WORD = 4
FULL_SIZE = 30_000  # characters; a language with fewer gets that much less weight
LANGUAGE_SIZE = 100_000  # what a language of weight 1 adds to the counts
# Titles and headings have more capitals than prose has.
AS_WRITTEN, CAPITALIZED, ALL_CAPITALS = 0.72, 0.21, 0.07
SAME_SIGN = dict(zip(map(ord, "123456789;:!?[{<]}>˚"), map(ord, "000000000,,..((()))°")))


class Groups:
    def __init__(self, path: Path) -> None:
        lines = [line.split(None, 3) for line in path.read_text("utf-8").splitlines()]
        self.rules = [line[1:] for line in lines if line[:1] in (["group"], ["bulk"])]
        self.bulk = {line[1] for line in lines if line[:1] == ["bulk"]}
        self.names = list(dict.fromkeys(rule[0] for rule in self.rules))
        self.of = functools.cache(self.find)

    def find(self, character: str) -> str:
        category, name = unicodedata.category(character), unicodedata.name(character, "")
        return next(group for group, categories, names in self.rules
                    if re.match(categories, category) and re.search(names, name))


@functools.cache
def fold(character: str) -> str:
    """Must agree with compiler/model, which is told of SAME_SIGN by the model's `same` lines."""
    small = character.lower()
    is_kept = len(small) != 1 or small.isascii() != character.isascii()
    return (character if is_kept else small).translate(SAME_SIGN)


@dataclass
class Counts:
    """By n-gram: its weighted count, and roughly in how many different words it was seen."""
    weighted: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    seen: Counter[str] = field(default_factory=Counter)
    cases: dict[str, float] = field(default_factory=lambda: defaultdict(float))


def count_cases(counts: Counts, shapes: dict[str, float]) -> None:
    """A shape has a for each small letter, A for each capital, and a blank for anything else."""
    for shape, weight in shapes.items():
        for form, share in ((shape, AS_WRITTEN), (shape[:1].upper() + shape[1:], CAPITALIZED),
                            (shape.upper(), ALL_CAPITALS)):
            form = "  " + form
            for at in range(len(form) - 2):
                counts.cases[form[at:at + 3]] += weight * share


@functools.cache
def case_of(character: str) -> str:
    category = unicodedata.category(character)
    return {"Lu": "A", "Ll": "a", "Mn": "", "Lm": ""}.get(category, " ")


def count(languages: dict[str, Words], weights: dict[str, float]) -> Counts:
    counts = Counts()
    shapes: dict[str, float] = defaultdict(float)
    for name, words in sorted(languages.items()):
        size = sum(len(word) * times ** DAMPING for word, times in words.items())
        if size == 0:
            continue
        least = FULL_SIZE if name not in weights else 0
        scale = weights.get(name, weights["*"]) * LANGUAGE_SIZE / max(size, least)
        for word, times in words.items():
            weight = scale * times ** DAMPING
            shapes["".join(map(case_of, word[:12]))] += weight
            text = f" {''.join(map(fold, word))} "
            grams = [text[at:at + 3] for at in range(len(text) - 2)]
            grams.append(text[:2])
            seen = min(times, MOST_SEEN_IN_A_WORD)
            for gram in grams:
                counts.seen[gram] += seen
                counts.weighted[gram] += weight
    # Every pair but a word's first is the end of a triple, and every character the end of a pair.
    for size in 3, 2:
        for gram in [gram for gram in counts.weighted if len(gram) == size]:
            counts.weighted[gram[1:]] += counts.weighted[gram]
            counts.seen[gram[1:]] += counts.seen[gram]
    count_cases(counts, shapes)
    return counts
