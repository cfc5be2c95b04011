#!/usr/bin/env python3
"""Threads, pipes and shards change nothing in the result."""
import random
import unittest

from support import Case, mab2, marc21, run, unimarc


def mixed_file(count):
    """Records of every format, some of them damaged, and a long stretch with no terminators."""
    chance = random.Random(2709)
    parts = []
    for number in range(count):
        filler = b"x" * chance.randrange(900)
        record = chance.choice([
            marc21(b"Caf\xe2e" + filler, number=b"%d" % number), marc21(filler),
            marc21("Café".encode() + filler), unimarc(b"\xa2\xe1" + filler, b"0105"),
            mab2(b"f\xc9ur" + filler) + b"\n"])
        if chance.random() < 0.1:
            at = chance.randrange(len(record))
            junk = chance.choice([b"\x1d", b"\x1e", b"\xff", b"\n", b"7"])
            record = chance.choice([record[:at], record + junk, record[:at] + junk + record[at:],
                                    record[:at] + junk + record[at + 1:]])
        parts.append(record)
    parts.insert(count // 2, marc21(b"y" * 900)[:-1] * 700)
    return b"".join(parts)


def unnumbered(findings):
    return [{key: value for key, value in f.items() if key != "record"} for f in findings]


class Threads(Case):
    DATA = mixed_file(4000)

    def test_any_number_of_threads(self):
        path = self.file("in", self.DATA)
        one = run("-j", 1, path)
        self.assertEqual(one.summary["read"], one.summary["written"] + one.summary["rejected"])
        self.assertGreater(one.summary["rejected"], 20)
        for other in run("-j", 2, path), run("-j", 7, path), run("-j", 3, data=self.DATA):
            self.assertEqual((other.status, other.summary), (1, one.summary))
            self.assertTrue(other.output == one.output and other.rejects == one.rejects)
            self.assertTrue(other.findings == one.findings)
            self.assertEqual(other.messages.replace("standard input", str(path)), one.messages)

    def test_stopping(self):
        good = marc21(b"x" * 900, b"a") * 1500
        data = good + marc21(b"\xff") + good + marc21(b"\xff")
        for threads in 1, 4:
            result = run("-j", threads, "--on-error", "stop", data=data)
            self.assertEqual((result.status, result.counts()), (1, (1501, 1500, 0, 1)))
            self.assertTrue(result.output == good)

    def test_shards(self):
        paths = [self.file("1", self.DATA[:400000]), self.file("2", self.DATA[400000:])]
        for form, count in ("marcxml", 3), ("json", 11):
            whole = run("--output-format", form, *paths)
            shards = [run("--output-format", form, "--shard", f"{k + 1}/{count}", *paths)
                      for k in range(count)]
            self.assertTrue(b"".join(shard.output for shard in shards) == whole.output)
            self.assertTrue(unnumbered(sum((shard.findings for shard in shards), []))
                            == unnumbered(whole.findings))
            self.assertEqual(tuple(map(sum, zip(*(shard.counts() for shard in shards)))),
                             whole.counts())

    def test_a_shard_has_the_records_that_start_in_it(self):
        path = self.file("in", marc21(b"x") * 4)
        self.assertEqual([run("--shard", f"{k + 1}/8", path).summary["read"] for k in range(8)],
                         [1, 0] * 4)
        self.refuses("regular file", "--shard", "1/2", data=marc21(b"x"))


if __name__ == "__main__":
    unittest.main()
