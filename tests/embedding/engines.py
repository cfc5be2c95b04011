"""The library and standalone engines, behind one Python interface."""

import ctypes as c
import os
import subprocess
from pathlib import Path

BUILD = Path(os.environ.get("BIBCONV_BUILD", "build")).resolve()
IS_RELEASE = BUILD == Path("build").resolve()
STRICT = ["-std=c11", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wpedantic", "-Werror"]
OK, OUTPUT_FULL, STOPPED = range(3)


class Result(c.Structure):
    _fields_ = [("status", c.c_int), ("read", c.c_size_t), ("written", c.c_size_t)]


class Problem(c.Structure):
    _fields_ = [("kind", c.c_int), ("action", c.c_int), ("offset", c.c_uint64)]


class Options(c.Structure):
    _fields_ = [("on_error", c.c_int), ("normalize", c.c_int), ("references", c.c_int),
                ("keep_mark_order", c.c_bool), ("half_marks", c.c_bool), ("keep_bom", c.c_bool),
                ("reserved_flag", c.c_bool), ("kernel", c.c_char_p), ("on_problem", c.c_void_p),
                ("context", c.c_void_p), ("reserved", c.c_uint64 * 4)]


def build_engine(directory, name, *specs):
    """Generates and compiles an engine, and returns the path of its object file."""
    subprocess.run([BUILD / "bibconv-gen", "--standalone", name, "-o", directory, *specs],
                   check=True)
    code = Path(directory, name + ".o")
    subprocess.run(["cc", *STRICT, "-O2", "-fPIC", "-c", code.with_suffix(".c"), "-o", code],
                   check=True)
    return code


class Interface:
    """The functions that start with `prefix`, which are alike in both."""

    def __init__(self, path, prefix):
        library = c.CDLL(str(path))

        def bind(name, result, *arguments):
            function = getattr(library, f"{prefix}_{name}", None)
            if function is not None:
                function.restype, function.argtypes = result, arguments
            return function

        state = c.c_void_p
        self.open = bind("open", c.c_int, c.c_void_p, c.c_char_p, c.c_char_p, c.c_void_p)
        self.close = bind("close", None, state)
        self.init = bind("init", c.c_int, state, c.c_int, c.c_void_p)
        self.convert = bind("convert", Result, state, c.c_char_p, c.c_size_t, c.c_char_p,
                            c.c_size_t, c.c_bool)
        self.reset = bind("reset", None, state)
        self.max_output = bind("max_output", c.c_size_t, state, c.c_size_t)
        self.last_problem = bind("last_problem", c.POINTER(Problem), state)
        self.problem_count = bind("problem_count", c.c_uint64, state)
        self.kernel_name = bind("kernel_name", c.c_char_p, c.c_size_t)

    def kernels(self):
        return [name for index in range(8) if (name := self.kernel_name(index))]

    def start(self, encoding, encodes, options):
        if self.open is None:
            state = (c.c_uint64 * 2048)()
            status = self.init(state, encodes, c.byref(options))
        else:
            state = c.c_void_p()
            names = (b"utf-8", encoding.encode())
            status = self.open(c.byref(state), names[not encodes], names[encodes], c.byref(options))
        if status != OK:
            raise ValueError(status)
        return state

    def run(self, encoding, encodes, options, data, chunk=1 << 20, room=1 << 16):
        """The output, the final status, the number of problems, and the last of them."""
        state = self.start(encoding, encodes, options)
        output, converted, done = c.create_string_buffer(room), b"", 0
        while True:
            piece, last = data[done:done + chunk], done + chunk >= len(data)
            result = self.convert(state, piece, len(piece), output, room, last)
            converted += c.string_at(output, result.written)
            done += result.read
            if result.status == STOPPED or (result.status == OK and last):
                break
        problem = self.last_problem(state)
        outcome = (converted, result.status, self.problem_count(state),
                   (problem[0].kind, problem[0].action, problem[0].offset) if problem else None)
        if self.close is not None:
            self.close(state)
        return outcome
