"""Fetches the texts that specs/detection/sources.txt lists, as words by language."""

import html
import json
import re
import subprocess
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

MOST_FROM_A_FILE = 400_000  # characters
TRUSTED_TIMES = 4  # a word of a list is not a slip, as one that prose has once may be
MARKUP = re.compile(r"\{\{[^{}]*\}\}|\[\[[^\[\]|]*\||<[^<>]*>|https?:\S+|\$\d+|\{\d\}|&\w+;|'''?"
                    r"|\x1b\[[\d;]*m|[\[\]{}|=*#_↑\u2500-\u257f\ufeff]")
CLDR_NAME = re.compile(r"<(?:annotation|subdivision|language|territory|exemplarCity|month|day)"
                       r"(?: [^>]*)?>([^<]+)<")
# MediaWiki and CLDR name these differently.
SAME_LANGUAGE = {"zh-hans": "zh", "sr-ec": "sr", "no": "nb", "pt-br": "pt"}

Words = Counter[str]


@dataclass
class Sources:
    texts: list[list[str]] = field(default_factory=list)
    weights: dict[str, float] = field(default_factory=dict)
    derived: list[list[str]] = field(default_factory=list)


def read_sources(path: Path) -> Sources:
    sources = Sources()
    for line in path.read_text("utf-8").splitlines():
        keyword, *rest = line.split() or [""]
        if keyword == "texts":
            sources.texts.append(rest)
        elif keyword == "weight":
            sources.weights |= dict.fromkeys(rest[1:], float(rest[0]))
        elif keyword == "derive":
            sources.derived.append(line.split(None, 3)[1:])
    return sources


def unpack(package: str, cache: Path) -> Path:
    """Nothing is installed, as MediaWiki would bring a web server along."""
    if package == ".":
        return Path()
    folder = cache / package
    if not (folder / "usr").exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["apt-get", "-qq", "download", package], cwd=folder, check=True)
        subprocess.run(["dpkg-deb", "-x", next(folder.glob("*.deb")), folder], check=True)
    return folder


def read_text(path: Path, form: str) -> str:
    text = path.read_text("utf-8", "ignore")
    if form == "json":
        text = "\n".join(value for value in json.loads(text).values() if isinstance(value, str))
    elif form == "xml":
        text = html.unescape("\n".join(CLDR_NAME.findall(text)))
    elif form == "list":
        return text * TRUSTED_TIMES
    return MARKUP.sub(" ", text[:MOST_FROM_A_FILE])


def words_of(text: str) -> Words:
    return Counter(re.findall("[^ \t\r\n]+", unicodedata.normalize("NFC", text)))


def derive(words: Words, rules: str) -> Words:
    common = words.most_common(20_000)
    done = subprocess.run(["uconv", "-f", "utf-8", "-t", "utf-8", "-x", rules], check=True,
                          input="".join(f" {word} \n" for word, _ in common), encoding="utf-8",
                          stdout=subprocess.PIPE)
    result: Words = Counter()
    for line, (_, count) in zip(done.stdout.split("\n"), common):
        for word in words_of(line):
            result[word] += count
    return result


def gather(sources: Sources, cache: Path, left_out: set[str]) -> dict[str, Words]:
    languages: dict[str, Words] = defaultdict(Counter)
    for package, form, language, pattern in sources.texts:
        paths = sorted(unpack(package, cache).glob(pattern))
        if not paths:
            raise SystemExit(f"{package} has no {pattern}")
        for path in paths:
            name = path.stem.lower().replace("_", "-") if language == "*" else language
            name = SAME_LANGUAGE.get(name, name)
            if name.split("-")[0] not in left_out:
                languages[name] += words_of(read_text(path, form))
    for name, language, rules in sources.derived:
        languages[name] = derive(languages[language], rules)
    return languages
