#!/usr/bin/env python3
"""Converts standard input to standard output through ctypes: convert_text.py FROM TO"""

import sys
from ctypes import (CDLL, POINTER, Structure, byref, c_bool, c_char_p, c_int, c_size_t, c_uint64,
                    c_void_p, create_string_buffer, string_at)

OK, OUTPUT_FULL, STOPPED = range(3)
CHUNK = 65536


class Result(Structure):
    _fields_ = [("status", c_int), ("read", c_size_t), ("written", c_size_t)]


class Problem(Structure):
    """The first fields of bibconv_problem."""
    _fields_ = [("kind", c_int), ("action", c_int), ("offset", c_uint64)]


lib = CDLL("libbibconv.so.1")
lib.bibconv_open.argtypes = [POINTER(c_void_p), c_char_p, c_char_p, c_void_p]
lib.bibconv_convert.argtypes = [c_void_p, c_char_p, c_size_t, c_char_p, c_size_t, c_bool]
lib.bibconv_convert.restype = Result
lib.bibconv_last_problem.argtypes = [c_void_p]
lib.bibconv_last_problem.restype = POINTER(Problem)
lib.bibconv_close.argtypes = [c_void_p]
lib.bibconv_close.restype = None
lib.bibconv_status_text.restype = lib.bibconv_problem_text.restype = c_char_p


def convert(data: bytes, source: str, target: str) -> bytes:
    """Raises LookupError for an unknown encoding, and ValueError for bad input."""
    converter = c_void_p()
    status = lib.bibconv_open(byref(converter), source.encode(), target.encode(), None)
    if status != OK:
        raise LookupError(lib.bibconv_status_text(status).decode())
    try:
        output = create_string_buffer(4 * CHUNK)
        converted = bytearray()
        done = 0
        while True:
            chunk = data[done:done + CHUNK]
            last = done + CHUNK >= len(data)
            result = lib.bibconv_convert(converter, chunk, len(chunk), output, len(output), last)
            converted += string_at(output, result.written)
            done += result.read
            if result.status == STOPPED:
                problem = lib.bibconv_last_problem(converter).contents
                reason = lib.bibconv_problem_text(problem.kind).decode()
                raise ValueError(f"byte {problem.offset}: {reason}")
            if result.status == OK and last:
                return bytes(converted)
    finally:
        lib.bibconv_close(converter)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: convert_text.py FROM TO")
    try:
        sys.stdout.buffer.write(convert(sys.stdin.buffer.read(), sys.argv[1], sys.argv[2]))
    except (LookupError, ValueError) as error:
        sys.exit(str(error))
