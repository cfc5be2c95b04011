"""Programs that were written for 1.0, with the library and with standalone engines."""
import sys
from functools import partial

import abi
import samples
import specs
from case import Case, execute, failed

# An enumeration may gain values, so a switch over it need not stay complete.
COMPILE = ["cc", "-std=c11", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Wno-switch", "-Werror"]


def run_on_library(command, stdin, release, tree, _folder):
    return execute(command, release, stdin, LD_LIBRARY_PATH=str(tree / "build"))


def compile_with_header(sources, release, tree, folder):
    return execute([*COMPILE, "-fsyntax-only", "-I", tree / "include", "-I", release / "engine",
                    *sources], folder)


def library_cases(release):
    def case(name, command, stdin=b"", statuses=(0, 1)):
        return Case(f"caller/{name}", partial(run_on_library, command, stdin, release), statuses)

    programs = release / "build/callers"
    sources = sorted(release.glob("examples/*.c"))
    for test in sorted(programs.glob("test_*")):
        yield case(test.name, [test], statuses=(0,))
        sources += release.glob(f"tests/*/{test.name}.c")
    yield Case("caller/new-header", partial(compile_with_header, sources, release), (0,))

    greek = (release / "examples/greek.iso5428.txt").read_bytes()
    for name, command in [("convert_text", [programs / "convert_text"]),
                          ("convert_text.py", [sys.executable, "examples/convert_text.py"])]:
        yield case(f"{name}/greek", [*command, "iso-5428", "utf-8"], greek, (0,))
        for target in "marc-8", "iso-5426", "cp1252", "utf-16":
            yield case(f"{name}/{target}", [*command, "utf-8", target], samples.PROSE.encode())
    records = (release / "examples/catalogue.mrc").read_bytes()
    for target in "utf-8", "marc-8":
        command = [programs / "convert_records", target]
        yield case(f"convert_records/{target}", command, records)
        yield case(f"convert_records/{target}/damaged", command, samples.damaged(1, records, 20))


def generate_engine(source, release, tree, folder):
    (folder / "local.spec").write_text(specs.own_table(release), "utf-8")
    return execute([tree / "build/bibconv-gen", "--standalone", "local", "-o", "engine", source],
                   folder)


def call_engine(source, encoding, release, tree, folder):
    """Builds the program of docs/own-table.md with a fresh engine, and converts both ways."""
    (folder / "main.c").write_text(specs.code_blocks(release / "docs/own-table.md", "c")[0])
    result = generate_engine(source, release, tree, folder)
    if not failed(result):
        result = execute([*COMPILE, "main.c", "engine/local.c", "-o", "local"], folder)
    if failed(result):
        return result

    # The program stops at bad input, so 1.0 takes that out of the long samples.
    def cleaned(data, *names):
        return execute([release / "build/bibconv", "-c", *names], folder, data)["stdout"]

    noise = samples.coded_bytes(source)
    coded = cleaned(cleaned(noise, "-f", encoding), "-t", encoding)
    for name, flags, data in [("decoded", [], coded), ("decoded noise", [], noise),
                              ("decoded additions", [], b"12 \xb3 \xdco"),
                              ("encoded", ["--encode"], cleaned(coded, "-f", encoding)),
                              ("encoded prose", ["--encode"], samples.PROSE.encode())]:
        result[name] = b"\n".join(execute(["./local", *flags], folder, data).values())
    return result


def engine_layout(release, tree, folder):
    for name, generator in ("old", release), ("new", tree):
        (folder / name).mkdir()
        result = generate_engine("local.spec", release, generator, folder / name)
        if failed(result):
            return result
    return abi.layout(folder / "old/engine/local.h", folder / "new/engine/local.h", folder)


def cases(release):
    for source, encoding in [("marc-8", "marc-8"), ("iso-5428", "iso-5428"),
                             ("local.spec", "iso-5426")]:
        yield Case(f"standalone/{source}", partial(call_engine, source, encoding, release), (0,))
    yield Case("standalone/layout", partial(engine_layout, release), (0,))
    yield from library_cases(release)
