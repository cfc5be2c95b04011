"""Turns counts into a pruned back-off model, and writes it in the format of model.txt."""

import itertools
import math
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator

from .counts import SAME_SIGN, Counts, Groups, fold

HEADER = """\
# The cost of a character after the two before it. scripts/train makes this from sources.txt.
# A cost is one character: ! for none, and half a bit more for each ASCII code above that.
#
#   cases COSTS            Of a small letter and a capital, after each two of: none, small, capital.
#   group NAME COST COSTS  That of a member with none of its own; that of each group after this one.
#   members RANGES         Its code points.
#   frequencies PAIRS      Members that have no context, each with its cost within the group.
#   letters PAIRS          The same for those that have.
#   same PAIRS             Characters, each with the one that it counts as.
#   >CONTEXT:COST PAIRS    What may follow one or two characters. Anything else has COST added to
#                          its cost after a shorter context.
"""
BMP = [chr(code) for code in range(0x10000) if not 0xD800 <= code < 0xE000]
PAIRS_KEPT, TRIPLES_KEPT = 13_000, 55_000
# However much was seen, this share is left for names and for languages that were not.
OPEN_AFTER_ONE, OPEN_AFTER_TWO = 0.03, 0.08
LEAST_SEEN = 4
# Readings of Latin text differ in a letter or two, and those of other scripts in every letter.
LATIN_BOOST = 25
LATIN_GROUPS = {"latin-vowel", "latin-consonant", "mark", "modifier", "symbol", "punctuation",
                "control"}

Table = dict[str, dict[str, float]]  # probability, by context and character


def cost(probability: float) -> str:
    return chr(ord("!") + min(max(round(-2 * math.log2(probability)), 0), 93))


def pairs(probabilities: dict[str, float]) -> str:
    return "".join(character + cost(probabilities[character])
                   for character in sorted(probabilities))


def ranges(characters: list[str]) -> Iterator[str]:
    for _, run in itertools.groupby(enumerate(map(ord, characters)), lambda it: it[1] - it[0]):
        codes = [code for _, code in run]
        yield f"{codes[0]:X}-{codes[-1]:X}" if len(codes) > 1 else f"{codes[0]:X}"


class Model:
    def __init__(self, counts: Counts, groups: Groups) -> None:
        self.counts, self.groups = counts, groups
        self.members: dict[str, list[str]] = defaultdict(list)
        for character in BMP:
            self.members[groups.of(character)].append(character)
        self.within: Table = {}
        self.unseen: dict[str, float] = {}
        for group in groups.names:
            self.estimate_members(group)
        self.letters = {character for group in groups.names if group not in groups.bulk
                        for character in self.within[group]}
        self.following = self.estimate_groups()
        self.kept: Table = {}
        self.rest: dict[str, float] = {}
        self.estimate(2, PAIRS_KEPT, OPEN_AFTER_ONE, self.by_group)
        self.estimate(3, TRIPLES_KEPT, OPEN_AFTER_TWO, self.by_pair)

    def estimate_members(self, group: str) -> None:
        members = [character for character in self.members[group] if fold(character) == character]
        # Flattened, since a rare letter is much less rare in the catalogues that have it at all.
        power = 1 if group in self.groups.bulk else 0.7
        known = {character: self.counts.weighted[character] ** power for character in members
                 if self.counts.seen[character] >= (2 if character > "\x9f" else 1)
                 and (character >= " " and character != "\x7f")
                 and (group != "other-script" or character < "\u1100")}
        total = sum(known.values())
        self.unseen[group] = (0.01 if known else 1) / max(len(members) - len(known), 20)
        self.within[group] = {character: 0.99 * weight / total
                              for character, weight in known.items()
                              if weight / total > self.unseen[group] or character < "\u0700"}
        for character, share in self.within[group].items():
            self.within[group][character] = max(share, self.unseen[group])

    def estimate_groups(self) -> Table:
        names = self.groups.names
        table: Table = {name: defaultdict(float) for name in names}
        overall: dict[str, float] = defaultdict(float)
        for gram, weight in self.counts.weighted.items():
            if len(gram) == 2:
                table[self.groups.of(gram[0])][self.groups.of(gram[1])] += weight
                overall[self.groups.of(gram[1])] += weight
        total = sum(overall.values())
        return {name: {after: 0.998 * row[after] / sum(row.values()) +
                       0.002 * (overall[after] / total + 1e-4) for after in names}
                for name, row in table.items()}

    def by_group(self, context: str, character: str) -> float:
        group = self.groups.of(character)
        return self.following[self.groups.of(context)][group] * self.within[group][character]

    def by_pair(self, context: str, character: str) -> float:
        last = context[-1]
        known = self.kept.get(last, {}).get(character)
        return known or self.rest.get(last, 1) * self.by_group(last, character)

    def estimate(self, size: int, most: int, left_open: float,
                 shorter: Callable[[str, str], float]) -> None:
        """Interpolates as Witten and Bell do, and keeps the n-grams that save the most bits."""
        contexts: dict[str, list[str]] = defaultdict(list)
        for gram in self.counts.weighted:
            if len(gram) == size and self.letters.issuperset(gram[:-1]):
                contexts[gram[:-1]].append(gram)
        ranked = []
        for context, grams in contexts.items():
            total = sum(self.counts.weighted[gram] for gram in grams)
            seen = sum(self.counts.seen[gram] for gram in grams)
            trust = (1 - left_open) * seen / (seen + 6 * len(grams))
            for gram in grams:
                if gram[-1] in self.letters and self.counts.seen[gram] >= LEAST_SEEN:
                    before = shorter(context, gram[-1])
                    after = trust * self.counts.weighted[gram] / total + (1 - trust) * before
                    # Against what it would have if it were left out, which is at least this.
                    gain = after * math.log(after / ((1 - trust) * before))
                    is_latin = any(not character.isascii() and
                                   self.groups.of(character) in LATIN_GROUPS for character in gram)
                    ranked.append((total * gain * (LATIN_BOOST if is_latin else 1), gram, after))
        chosen: Table = defaultdict(dict)
        for _, gram, probability in sorted(ranked, reverse=True)[:most]:
            chosen[gram[:-1]][gram[-1]] = probability
        for context, row in chosen.items():
            left = 1 - sum(shorter(context, character) for character in row)
            self.rest[context] = min((1 - sum(row.values())) / max(left, 1e-6), 1)
        self.kept |= chosen

    def case_costs(self) -> str:
        cases = self.counts.cases
        return "".join(cost((cases[two + case] + 1) / (cases[two + "a"] + cases[two + "A"] + 2))
                       for two in map("".join, itertools.product(" aA", repeat=2))
                       for case in "aA")

    def lines(self) -> Iterator[str]:
        yield f"{HEADER}\n# Unicode {unicodedata.unidata_version}\ncases {self.case_costs()}"
        for name in self.groups.names:
            after = "".join(cost(self.following[name][other]) for other in self.groups.names)
            yield f"group {name} {cost(self.unseen[name])} {after}"
            yield f"members {' '.join(ranges(self.members[name]))}"
            keyword = "frequencies" if name in self.groups.bulk else "letters"
            yield f"{keyword} {pairs(self.within[name])}"
        yield "same " + "".join(chr(sign) + chr(same) for sign, same in SAME_SIGN.items())
        for context in sorted(self.kept, key=lambda context: (len(context), context)):
            yield f">{context}:{cost(self.rest[context])} {pairs(self.kept[context])}"
