"""The binary interface: what a program that was compiled with 1.0's header has built into it."""
import re
from pathlib import Path

from case import Case, execute, failed

# The library allocates these, so a caller never depends on their size.
OPEN_ENDED = {"bibconv_record", "bibconv_finding"}


def abidiff(old, new, folder):
    """abidiff passes over added functions and enumerators, and types that the header leaves out."""
    result = execute(["abidiff", "--no-added-syms", "--fail-no-debug-info", "--drop-private-types",
                      "--suppressions", Path(__file__).with_name("growing.abignore").resolve(),
                      "--headers-dir1", old / "include", "--headers-dir2", new / "include",
                      old / "build/libbibconv.so.1", new / "build/libbibconv.so.1"], folder)
    if failed(result):
        return {"status": result["status"], "report": result["stdout"] + result["stderr"]}
    return {"status": result["status"]}


def layout_facts(header):
    """C expressions for a header's constants, and for the place and type of each struct member."""
    code = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
    yield from re.findall(r"^#define (\w+) +[(\d]", code, re.M)
    for body in re.findall(r"typedef enum \w+ {(.*?)}", code, re.S):
        yield from re.findall(r"\b[A-Z]\w+", body)
    for struct, body in re.findall(r"typedef struct (\w+) {(.*?)\n}", code, re.S):
        if struct not in OPEN_ENDED:
            yield from (f"sizeof({struct})", f"_Alignof({struct})")
        for kind, member, bounds in re.findall(r"^    (\w[\w *]*?)(\w+)(\[\w+\])?;", body, re.M):
            if not member.startswith("reserved"):
                yield f"offsetof({struct}, {member})"
                yield (f"__builtin_types_compatible_p(__typeof__((({struct} *)0)->{member}), "
                       f"{kind}{bounds})")


def layout(old_header, header, folder):
    """Evaluates the facts of `old_header` with `header`."""
    lines = [f'printf("%s = %lld\\n", "{fact}", (long long)({fact}));'
             for fact in layout_facts(old_header.read_text("utf-8"))]
    (folder / "layout.c").write_text("\n".join(
        [f'#include "{header}"', "#include <stdio.h>", "int main(void) {", *lines, "}\n"]))
    built = execute(["cc", "-std=c11", "layout.c", "-o", "layout"], folder)
    return built if failed(built) else execute(["./layout"], folder)


def cases(release):
    header = "include/bibconv.h"
    yield Case("abi/abidiff", lambda tree, folder: abidiff(release, tree, folder), (0,))
    yield Case("abi/layout",
               lambda tree, folder: layout(release / header, tree / header, folder), (0,))
