"""The command: what it prints, what it writes and how it exits. A case is named for its flags."""
import gzip
import re
import shlex
import unicodedata
from functools import partial
from pathlib import Path

import samples
from case import Case, execute

HERE = Path(__file__).parent
LOGS = ["--report", "report", "--rejects", "rejects"]
POLICIES = [f"--on-error {policy}" for policy in ("stop", "replace", "skip", "translit")]

RECORD_FLAGS = [
    *POLICIES, "--output-format marcxml", "--output-format json", "--output-format line",
    "--output-format iso2709", "--output-format mab2", "-t marc-8", "-t iso-5426", "-t mab2",
    "-t marc-8 --no-references --on-error translit", "-t iso-5426//IGNORE", "-t iso-5427",
    "-t g0=iso-646,g1=iso-5426,g2=iso-5428", "-t cp1252 --no-label", "-t utf-16",
    "--normalize nfc", "--normalize nfd", "--marks keep --no-references", "--half-marks",
    "--no-detect", "--no-label", "-f marc-8", "-f iso-5426 --no-detect", "-f utf-8", "-f cp1251",
    "-f latin1 --no-detect", "--input-format mab2", "--input-format iso2709",
    "--input-format text -f marc-8 -c", "-j 1", "-j 5", "--shard 1/3", "--shard 2/3",
    "--shard 3/3", "-s", "--verbose", "-o output", "--on-error stop -o output", "--check -t marc-8"]
# Of those, how many each file of the corpus gets. They are dealt out in turn.
FLAGS_PER_FILE = 7

COMBINATIONS = [
    "g0=iso-5428", "g0=iso-ir-37", "g0=iso-646,g1=iso-5426,g2=iso-5428",
    "g0=iso-646,g1=iso-5426,g2=iso-5428,7bit", "g0=iso-646,g1=iso-ir-37,g2=iso-5427,g3=iso-5426",
    "g0=iso-646-1983,g1=iso-6937,7bit", "g0=iso-646,g1=iso-8957-1,g2=iso-8957-2",
    "g0=marc8-ascii,g1=ansel,g2=eacc", "g0=iso-9036,g1=iso-11822"]
# These stay with the system's iconv.
OTHER_ENCODINGS = ["utf-8", "utf-16", "utf-16be", "ascii", "cp1258", "iso-8859-3", "gbk", "sjis"]
DECODING_FLAGS = [*POLICIES, "--on-error replace --normalize nfc", "-c --normalize nfd",
                  "-c --references", "-c --marks keep --half-marks --no-references",
                  "--on-error replace -t marc-8", "--on-error translit -t cp1252", "-c -t utf-16"]
ENCODING_FLAGS = [*POLICIES, "-c --references", "--on-error replace --marks keep --no-references"]

# What must remain in the output of the flags that may come to print more.
GROWING = {"list": rb"(?m)^  (\S+)", "help": rb"(?<![\w-])--?[a-z][\w-]*",
           "version": rb"(?m)^bibconv |^kernels: .*"}
GROWING["usage"] = GROWING["help"]
FLAG_VALUES = {
    "from-code": "marc-8", "to-code": "marc-8", "output": "output", "threads": "2",
    "on-error": "stop", "input-format": "text", "output-format": "json", "normalize": "nfc",
    "marks": "keep", "report": "report", "rejects": "rejects", "shard": "2/2", "chart": "iso-5428"}


def run(arguments, stdin, tree, folder):
    result = execute([tree / "build/bibconv", *arguments], folder, stdin)
    return result | {path.name: path.read_bytes() for path in folder.iterdir()}


def case(group, flags, *inputs, stdin=b"", logs=LOGS, statuses=(0, 1, 2), keeps=None):
    arguments = [*logs, *shlex.split(flags), *inputs]
    return Case(f"{group}/{flags}", partial(run, arguments, stdin), statuses, keeps)


def save(folder, name, data):
    (folder / name).write_bytes(data)
    return folder / name


def data_lines(name):
    lines = (HERE / name).read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def usage_cases(release, records):
    for line in data_lines("usage.txt"):
        yield case("usage", line, stdin=records, logs=[])
    for flag, name in ("-l", "list"), ("-h", "help"), ("-?", "help"), ("-V", "version"):
        yield case("usage", flag, logs=[], keeps=GROWING[name])
    for spec in sorted(release.glob("specs/*.spec")):
        name, kind = spec.stem.rsplit(".", 1) if "." in spec.stem else ("", "")
        if kind in ("set", "encoding"):
            yield case(f"usage/{kind}", f"--chart {name}", logs=[])

    # Every beginning of every flag, whether 1.0 took it or found it ambiguous.
    options = (release / "engine/cli/options.c").read_text("utf-8")
    flags = re.findall(r'{"([\w-]+)", \w+_argument', options)
    for typed in sorted({flag[:size + 1] for flag in flags for size in range(len(flag))}):
        meant = [typed] if typed in flags else [flag for flag in flags if flag.startswith(typed)]
        keeps = GROWING.get(meant[0]) if len(meant) == 1 else None
        yield case("usage/abbreviated", f"--{typed} {FLAG_VALUES.get(meant[0], '')}".strip(),
                   stdin=records, logs=[], keeps=keeps)


def example_cases(release, inputs):
    catalogue = release / "examples/catalogue.mrc"
    greek = release / "examples/greek.iso5428.txt"
    records = catalogue.read_bytes()
    # Large enough to be cut into several batches for the threads.
    large = samples.damaged(0, records * (3_000_000 // len(records)), 60)
    files = {"catalogue": catalogue, "large": save(inputs, "large.mrc", large),
             "damaged": save(inputs, "damaged.mrc", samples.damaged(0, records * 4, 30))}
    for name, path in files.items():
        for flags in "", "--check", *RECORD_FLAGS:
            if name != "large" or re.match("-j|--shard|--check|--on-error stop", flags):
                yield case(f"example/{name}", flags, path)
    packed = gzip.compress(large, 1, mtime=0)
    for name, data in [("whole", packed), ("cut", packed[:len(packed) // 2]),
                       ("members", gzip.compress(records, mtime=0) * 2),
                       ("trailing-junk", gzip.compress(records, mtime=0) + b"junk")]:
        path = save(inputs, f"{name}.gz", data)
        for flags in "-j 1", "-j 3 -o output", "--shard 1/2":
            yield case(f"example/gzip/{name}", flags, path)
        yield case(f"example/gzip/{name}/stdin", "", stdin=data)
    for flags in "", "-j 3 -", "--shard 1/2":
        yield case("example/stdin", flags, stdin=large)
    for flags in "", "--check", "--verbose --output-format marcxml", "--shard 1/2", "-o output":
        yield case("example/two-files", flags, catalogue, files["damaged"])
        yield case("example/records-and-text", flags, catalogue, greek)
        yield case("example/missing-file", flags, catalogue, "missing.mrc", catalogue)
        yield case("example/empty", flags)
    for flags in "", "--check", "-o output", "--shard 1/2", "--output-format json", *DECODING_FLAGS:
        yield case("example/greek", f"-f iso-5428 {flags}".strip(), greek, logs=LOGS[:2])
    yield case("example/greek", "", greek, logs=LOGS[:2])
    yield from usage_cases(release, files["damaged"].read_bytes())
    for seed in range(60):
        flags = RECORD_FLAGS[seed % len(RECORD_FLAGS)]
        yield case(f"random/records/{seed}", flags, stdin=samples.damaged(seed, records, 12))


def text_case(group, flags, data, statuses=(0, 1, 2)):
    return case(group, flags, stdin=data, logs=LOGS[:2], statuses=statuses)


def random_cases(release):
    for name in *samples.LIBRARY_ENCODINGS, *COMBINATIONS, *OTHER_ENCODINGS:
        noise = samples.coded_bytes(name)
        own = execute([release / "build/bibconv", "-c", "-f", name], release, noise)
        assert own["stdout"], f"1.0 decodes nothing as {name}: {own}"
        text = samples.unicode_text(name, own["stdout"].decode())
        for flags in DECODING_FLAGS:
            yield text_case("random/decode", f"-f {name} {flags}", noise)
        for flags in ENCODING_FLAGS:
            yield text_case("random/encode", f"-t {name} {flags}", text)
        yield text_case("random/ill-formed", f"-t {name} --on-error replace",
                        samples.damaged(name, text, 40), (0, 1))
        yield case("random/records", f"-f {name}", stdin=samples.catalogue(noise))
        yield case("random/records", f"-t {name}", stdin=samples.catalogue(text, is_utf8=True))


def code_page_cases(codec, name, *aliases):
    group = f"code-page/{name}"
    every_byte = bytes(range(256))
    repertoire = every_byte.decode(codec, "ignore")
    letters = "".join(filter(str.isalpha, repertoire[128:]))
    # Each byte alone, then beside others: glibc joins a Hebrew letter and its points.
    pairs = bytes(byte for base in range(0xE0, 0xFB) for mark in range(0xC0, 0xD3)
                  for byte in (base, mark))
    noise = every_byte + samples.coded_bytes(name) + pairs
    text = samples.unicode_text(name, repertoire[32:])
    alphabets = "".join(chr(code) + " " for code in (
        *range(0x700), *range(0x1E00, 0x2700), *range(0xFB00, 0xFB50), 0xF8FF, 0xFEFF))

    for flags in DECODING_FLAGS:
        yield text_case(f"{group}/decode", f"-f {name} {flags}", noise)
    for flags in ENCODING_FLAGS:
        yield text_case(f"{group}/encode", f"-t {name} {flags}", text)
    for sample, data in [("repertoire", repertoire), ("alphabets", alphabets),
                         ("nfd", unicodedata.normalize("NFD", repertoire))]:
        for flags in f"-t {name} --on-error replace", f"-t {name}//TRANSLIT":
            yield text_case(f"{group}/{sample}", flags, data.encode(), (0, 1))
    yield text_case(f"{group}/is-utf-8", f"-f {name} -c", letters.encode(), (0, 1))
    yield text_case(f"{group}/from-marc-8", f"-f marc-8 -t {name} -c", noise, (0, 1))
    titles = "\n".join(f"Title {letters[at:at + 9]}" for at in range(0, len(letters), 9))
    coded = samples.catalogue(titles.encode(codec) + b"\n" + noise)
    for flags in "", "--check", "--no-detect --normalize nfd --output-format json", "-t marc-8":
        yield case(f"{group}/records", f"-f {name} {flags}".strip(), stdin=coded)
    for flags in "", "--no-label --on-error translit":
        yield case(f"{group}/records", f"-t {name} {flags}".strip(),
                   stdin=samples.catalogue(text, is_utf8=True))
    for alias in name.lower(), *aliases:
        yield text_case(f"{group}/alias", f"-f {alias} --on-error replace", every_byte, (0, 1))
    for alias in name.lower(), *aliases[:1]:
        yield text_case(f"{group}/alias", f"-t {alias}", (letters + "中").encode(), (1,))


def cases(release, inputs):
    yield from example_cases(release, inputs)
    yield from random_cases(release)
    for line in data_lines("code-pages.txt"):
        yield from code_page_cases(*line.split())


def corpus_cases(corpus, inputs):
    files = sorted(path for path in corpus.glob("*/**/*") if path.is_file())
    record_files = [path for path in files if path.suffix in (".mrc", ".mab")]
    for number, path in enumerate(record_files):
        group = f"corpus/{path.relative_to(corpus)}"
        dealt = [RECORD_FLAGS[(number * FLAGS_PER_FILE + turn) % len(RECORD_FLAGS)]
                 for turn in range(FLAGS_PER_FILE)]
        for flags in "", "--check", *dealt:
            yield case(group, flags, path)
        if number % 8 == 0:
            packed = save(inputs, f"{number}.gz", gzip.compress(path.read_bytes(), 1))
            yield case(f"{group}/gzip", "", packed)
            yield case(f"{group}/stdin", "", stdin=path.read_bytes())
    targets = samples.LIBRARY_ENCODINGS
    for number, path in enumerate(path for path in files if path not in record_files):
        spread = [""]
        if path.suffix == ".txt":
            spread += ["--normalize nfc", "--normalize nfd", "-t marc-8", "-f marc-8 -c -s",
                       f"-t {targets[number % len(targets)]} --on-error translit"]
        for flags in dict.fromkeys(spread):
            yield case(f"corpus/{path.relative_to(corpus)}", flags, path, logs=[])
