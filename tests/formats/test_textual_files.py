#!/usr/bin/env python3
"""Whole files in the textual forms: those of the corpus, and large ones with damage in them."""
import csv
import gzip
import random
import unittest

from textual import MARC_FORMS, diskette, isis
from support import CORPUS, Case, kernels, parse, run

FORMS = CORPUS / "forms"
ALL_FORMS = {**{form: (lambda *values, write=write: write(*values).encode(), join)
                for form, (write, join) in MARC_FORMS.items()},
             "isis": (isis, str),
             "mab2-diskette": (lambda *values: diskette(*values).encode(), str)}


def listed_files():
    with open(FORMS / "files.tsv", encoding="utf-8") as table:
        return [row[:3] for row in csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE)][1:]


def fields_of(path):
    output = run("--output-format", "iso2709", "--normalize", "nfc", path).output
    return [fields for _, fields in parse(output)]


@unittest.skipUnless(FORMS.is_dir(), f"no corpus at {CORPUS}; set BIBCONV_CORPUS")
class Corpus(Case):
    def test_each_file_gives_its_records(self):
        for name, count, _ in listed_files():
            with self.subTest(name):
                result = run("--output-format", "json", FORMS / name)
                if count == "refused":
                    self.assertEqual((result.status, result.output), (2, b""))
                    self.assertRegex(result.messages, "MABxml|oai_marc|PICA|dialect")
                elif count != "-":
                    self.assertEqual(result.output.count(b"\n"), int(count), result.messages)

    def test_each_file_gives_the_fields_of_its_twin(self):
        twins = [(name, twin) for name, _, twin in listed_files() if twin != "-"]
        self.assertGreater(len(twins), 10)
        for name, twin in twins:
            with self.subTest(name):
                self.assertEqual(fields_of(FORMS / name), fields_of(FORMS / twin))


def damaged_file(form, count):
    """One record in fifty lacks a piece, or has one of another record in it."""
    chance = random.Random(form)
    write, join = ALL_FORMS[form]
    records = [write(str(number), "Le théâtre à Noël. " * chance.randrange(1, 20))
               for number in range(1, count)]
    for index in chance.sample(range(1, len(records)), count // 50):
        record = records[index]
        records[index] = (record[:chance.randrange(len(record))]
                          + record[chance.randrange(len(record)):])
    return join("@").encode().replace(b"@", b"".join(records))


class LargeFiles(Case):
    def test_kernels_threads_pipes_gzip_and_shards_agree(self):
        for form in ALL_FORMS:
            with self.subTest(form):
                data = damaged_file(form, 15_000)
                path = self.file("input", data)
                flags = "--input-format", form, "--output-format", "marcxml"
                whole = run(*flags, "-j1", path)
                self.assertGreater(whole.summary["written"], 14_500)
                self.assertGreater(len(whole.findings), 100)
                for other in (run(*flags, "-j3", path), run(*flags, "-j2", data=data),
                              *(run(*flags, path, kernel=kernel) for kernel in kernels()[1:]),
                              run(*flags, "-j2", data=gzip.compress(data, 1))):
                    self.assertTrue((other.output, other.findings, other.rejects)
                                    == (whole.output, whole.findings, whole.rejects))
                shards = [run(*flags, "-j2", "--shard", f"{shard}/5", path)
                          for shard in range(1, 6)]
                self.assertTrue(b"".join(shard.output for shard in shards) == whole.output)
                self.assertEqual(
                    [(found["kind"], found["line"]) for shard in shards
                     for found in shard.findings],
                    [(found["kind"], found["line"]) for found in whole.findings])
                self.assertGreater(min(shard.summary["read"] for shard in shards), 2_000)


if __name__ == "__main__":
    unittest.main()
