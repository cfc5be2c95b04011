"""Specs that were written for 1.0. Only the exit status is held: messages may improve."""
import re
from functools import partial

from case import Case, execute


def code_blocks(page, language=""):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    return [code for marked, code in blocks if marked == language]


def own_table(release):
    return code_blocks(release / "docs/own-table.md")[0]


def generate(arguments, texts, tree, folder):
    names = [f"{number}.spec" for number in range(len(texts))]
    for name, text in zip(names, texts):
        (folder / name).write_bytes(text)
    result = execute([tree / "build/bibconv-gen", *arguments, *names], folder)
    return {"status": result["status"]}


def cases(release):
    def case(name, arguments, texts=(), statuses=(0, 1)):
        return Case(f"spec/{name}", partial(generate, arguments, texts), statuses)

    folder = release / "specs"
    yield case("all/check", ["--check", folder], statuses=(0,))
    yield case("all/tables", ["-o", "out", "--depfile", "out.d", folder], statuses=(0,))
    yield case("all/standalone", ["--standalone", "iso-5426", "-o", "out", folder], statuses=(0,))
    for spec in sorted(folder.glob("*.spec")):
        yield case(spec.name, ["--check", spec])
    local = own_table(release).encode()
    yield case("own-table/sound", ["--check"], [local], (0,))
    yield case("own-table/wrong", ["--check"], [local.replace(b"U+0358", b"U+02D9")], (1,))
    yield case("own-table/tables", ["-o", "out", folder], [local], (0,))
    for number, block in enumerate(code_blocks(release / "docs/specs.md"), 1):
        yield case(f"reference/{number}", ["--check"], [block.encode()])
    for seed in sorted((release / "fuzz/seeds/specs").iterdir()):
        files = seed.read_bytes().split(b"\f")
        yield case(f"seed/{seed.name}/check", ["--check"], files)
        yield case(f"seed/{seed.name}/tables", ["-o", "out"], files)
    for mistake in "", "--check", "--check missing.spec", "--standalone", "--nonsense":
        yield case(f"usage/{mistake}", mistake.split(), statuses=(2,))
