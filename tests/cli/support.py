"""Running the command, and making and reading records without its help."""
import json
import os
import re
import subprocess
import tempfile
import unicodedata
import unittest
from pathlib import Path

BIBCONV = os.path.abspath(os.path.join(os.environ.get("BIBCONV_BUILD", "build"), "bibconv"))
CORPUS = Path(os.environ.get("BIBCONV_CORPUS", "../shared/corpus")).resolve()
IS_SANITIZED = re.search(rb"__[at]san_init", Path(BIBCONV).read_bytes()) is not None
FIXED_008 = b"240101s2024    xx            000 0 und d"


def iso2709(fields, leader=b"00000nam  2200000   4500"):
    """A sound record of (tag, bytes) pairs, with the entry sizes that `leader` gives."""
    length_digits, start_digits = int(leader[20:21]), int(leader[21:22])
    extra = b"x" * int(leader[22:23]) if leader[22:23].isdigit() else b""
    directory, data = bytearray(), bytearray()
    for tag, text in fields:
        directory += b"%s%0*d%0*d%s" % (
            tag.encode(), length_digits, len(text) + 1, start_digits, len(data), extra)
        data += text + b"\x1e"
    base = 24 + len(directory) + 1
    return b"%05d%s%05d%s%s\x1e%s\x1d" % (
        min(base + len(data) + 1, 99999), leader[5:12], min(base, 99999), leader[17:],
        directory, data)


def marc21(title, coding=b" ", number=b"m1", more=()):
    fields = [("001", number), ("008", FIXED_008), ("245", b"10\x1fa" + title), *more]
    return iso2709(sorted(fields, key=lambda field: field[0]),
                   b"00000nam " + coding + b"2200000   4500")


def unimarc(title, sets, kind="bibliographic"):
    record_type, before, after = {
        "bibliographic": (b"a", b"20240101d2024    u  y0frey", b"ba"),
        "authority": (b"x", b"20240101afrey", b"ba0"),
        "holdings": (b"x", b"20240101frey", b"ba0"),
    }[kind]
    return iso2709(
        [("001", b"u1"), ("100", b"  \x1fa" + before + sets.ljust(8) + after),
         ("200", b"1 \x1fa" + title)], b"00000n" + record_type + b"m  2200000   450 ")


def mab2(title, label=b"d"):
    body = b"001 b1\x1e030 a|1%s|z\x1e331 %s\x1e\x1d" % (label, title)
    return b"%05dnM2.01200024      h%s" % (24 + len(body), body)


def parse(data):
    """The (leader, fields) of each record. Raises ValueError unless all is strictly ISO 2709."""
    records, at = [], 0
    while at < len(data):
        record = data[at:at + int(data[at:at + 5])]
        at += len(record)
        base = int(record[12:17])
        if not (record[:5].isdigit() and record.find(b"\x1d") == int(record[:5]) - 1
                and record.find(b"\x1e") == base - 1 and (base - 25) % 12 == 0):
            raise ValueError(f"bad leader {record[:24]!r}")
        fields, start = [], base
        for entry in (record[i:i + 12] for i in range(24, base - 1, 12)):
            end = record.index(b"\x1e", start)
            if entry[3:] != b"%04d%05d" % (end + 1 - start, start - base):
                raise ValueError(f"bad entry {entry!r}")
            fields.append((entry[:3].decode("ascii"), record[start:end]))
            start = end + 1
        if start != len(record) - 1:
            raise ValueError("data after the last field")
        records.append((record[:24], fields))
    return records


def nfd(data):
    return unicodedata.normalize("NFD", data.decode())


class Result:
    def __init__(self, process, folder):
        self.status = process.returncode
        self.output = process.stdout
        self.messages = process.stderr.decode()
        report, rejects = folder / "report", folder / "rejects"
        lines = report.read_bytes().splitlines() if report.exists() else []
        self.findings = [json.loads(line) for line in lines[:-1]]
        self.summary = json.loads(lines[-1])["summary"] if lines else None
        self.kinds = [finding["kind"] for finding in self.findings]
        self.rejects = rejects.read_bytes() if rejects.exists() else None

    def counts(self):
        return tuple(self.summary[key] for key in ("read", "written", "repaired", "rejected"))


def run(*arguments, data=b"", kernel=None):
    """Runs the command with `data` on a pipe, and collects its report and rejects."""
    environment = dict(os.environ, BIBCONV_KERNEL=kernel) if kernel else None
    with tempfile.TemporaryDirectory() as name:
        process = subprocess.run(
            [BIBCONV, "--report", f"{name}/report", "--rejects", f"{name}/rejects",
             *map(str, arguments)],
            input=data, capture_output=True, env=environment, timeout=120, check=False)
        return Result(process, Path(name))


def kernels():
    return run("--version").output.decode().split("kernels:")[1].split()


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, data):
        path = self.folder / name
        path.write_bytes(data)
        return path

    def converts(self, data, expected, *arguments, status=0):
        result = run(*arguments, data=data)
        self.assertEqual(result.output, expected, result.messages)
        self.assertEqual(result.status, status, result.messages)
        return result

    def refuses(self, words, *arguments, data=b""):
        result = run(*arguments, data=data)
        self.assertEqual(result.status, 2, result.messages)
        self.assertIn(words, result.messages)
