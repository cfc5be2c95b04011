#!/usr/bin/env python3
"""-o DIR/, --split, --skip, --limit and --on-error reject."""
import contextlib
import gzip
import os
import resource
import shutil
import signal
import subprocess
import threading
import time
import unittest

from support import BIBCONV, Case, mab2, marc21, run

MANY = 9000  # records, which fill several blocks
BAD = marc21("éé".encode() + b"\xff", b"a", b"bad")
JUNK = b"00031nam  2200025   4500\x1elost\x1e\x1d"
FORMS = "iso2709", "marcxml", "marcxchange", "json", "mrk", "line"


def old(start, stop):
    return b"".join(marc21(b"Caf\xe2e", number=b"%d" % n) for n in range(start, stop))


def new(start, stop):
    return b"".join(marc21("Cafe\u0301".encode(), b"a", b"%d" % n) for n in range(start, stop))


def in_form(form, data):
    return run("--output-format", form, data=data).output


class Folder(Case):
    def setUp(self):
        super().setUp()
        self.out = f"{self.folder}/out/"

    def files(self):
        return {name: (self.folder / "out" / name).read_bytes() for name in os.listdir(self.out)}

    def writes(self, files, *arguments, data=b"", status=0):
        result = self.converts(data, b"", "-o", self.out, *arguments, status=status)
        self.assertEqual(sorted(os.listdir(self.out)), sorted(files))
        self.assertTrue(self.files() == files)
        for name in files:
            os.remove(self.out + name)
        return result


class FileForEachInput(Folder):
    def test_names(self):
        inputs = [self.file("empty.mrc", b""), self.file("a.b.dat", old(0, 1)), "-",
                  self.file("c.mrc.GZ", gzip.compress(old(1, MANY))), self.file("d.001", old(0, 2))]
        contents = [b"", new(0, 1), new(5, 6), new(1, MANY), new(0, 2)]
        for flags in [], ["--output-format", "iso2709"]:
            names = "empty.mrc", "a.b.dat", "stdin.mrc", "c.mrc", "d.001"
            self.writes(dict(zip(names, contents)), *inputs, *flags, data=old(5, 6))
        for form, extension in zip(FORMS[1:], (".xml", ".xml", ".json", ".mrk", ".txt")):
            self.writes({stem + extension: in_form(form, data) for stem, data
                         in zip(["empty", "a.b", "stdin", "c", "d.001"], contents)},
                        *inputs, "--output-format", form, data=old(5, 6))

    def test_mab2_keeps_its_name(self):
        self.writes({"a.dat": mab2(b"x", b"u"), "stdin.mab": mab2(b"y", b"u")},
                    self.file("a.dat", mab2(b"x")), "-", data=mab2(b"y"))

    def test_each_input_keeps_its_form(self):
        texts = {"a.xml": in_form("marcxml", old(0, 2)), "b.json": in_form("json", old(2, 4))}
        inputs = [self.file(name, data) for name, data in texts.items()]
        self.writes(texts, "--strict", *inputs)
        self.writes({"a.mrc": new(0, 2), "b.mrc": new(2, 4)}, "--output-format", "iso2709", *inputs)

    def test_text(self):
        self.writes({"empty": b"", "a.txt": "α".encode("utf-16-le"), "stdin.txt": b"b\0"},
                    "-f", "iso-5428", "-t", "utf-16le", self.file("empty", b""),
                    self.file("a.txt.gz", gzip.compress(b"\xe1")), "-", data=b"b")

    def test_two_inputs_of_one_name(self):
        (self.folder / "other").mkdir()
        first = self.file("a.mrc", old(0, 1))
        for second, flags in [("other/a.mrc", []), ("a.mrc.gz", []), ("a.mrc", []),
                              ("a.dat", ["--output-format", "json"])]:
            self.refuses("rename one", "-o", self.out, first, self.file(second, old(0, 1)), *flags)
            self.assertFalse(os.path.exists(self.out))

    def test_in_place_keeps_mode_and_links(self):
        os.mkdir(self.out)
        private, linked = self.file("out/a", old(0, 1)), self.file("out/b", old(1, 2))
        private.chmod(0o600)
        os.link(linked, self.folder / "hard")
        os.symlink(self.file("target", old(2, 3)), self.out + "c")
        self.converts(b"", b"", "-o", self.out, private, linked, self.out + "c")
        self.assertEqual(self.files(), {"a": new(0, 1), "b": new(1, 2), "c": new(2, 3)})
        self.assertEqual([private.stat().st_mode & 0o777, linked.stat().st_nlink,
                          os.path.islink(self.out + "c")], [0o600, 2, True])

    def test_all_files_appear_or_none(self):
        os.mkdir(self.out)
        self.file("out/a", b"old")
        first = self.file("a", old(0, MANY))
        result = self.converts(BAD, b"", "-o", self.out, "--on-error", "stop", first, "-", status=1)
        self.assertIn("not written", result.messages)
        self.refuses("truncated", "-o", self.out, first, "-", data=gzip.compress(BAD)[:-9])
        self.refuses("overwrite", "-o", self.out, first, "--report", self.out + "a")
        os.mkdir(self.out + "stdin.mrc")
        self.refuses("Is a directory", "-o", self.out, first, "-", data=old(0, 1))
        os.rmdir(self.out + "stdin.mrc")
        self.assertEqual(self.files(), {"a": b"old"})

    def test_folders_are_made_and_a_failure_removes_them(self):
        self.refuses("truncated", "-o", self.out + "x//y/", data=gzip.compress(BAD)[:-9])
        self.assertEqual(os.listdir(self.folder), [])
        self.converts(old(0, 1), b"", "-o", self.out + "x//y/", "--rejects", self.out + "rejects")
        self.assertEqual(os.listdir(self.out + "x/y"), ["stdin.mrc"])
        self.refuses("Not a directory", "-o", self.out + "rejects/", data=old(0, 1))
        self.refuses("with a slash", "-o", self.out + "x", data=old(0, 1))

    def test_an_interrupt_leaves_nothing(self):
        with subprocess.Popen([BIBCONV, "-o", self.out, "--split", "100"], stdin=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            process.stdin.write(old(0, MANY) * 8)
            process.stdin.flush()
            while not any(self.folder.glob("out/.*/*")):
                time.sleep(0.01)
            process.terminate()
            self.assertEqual(process.wait(), -signal.SIGTERM)
            self.assertIn(b"no output file was written", process.stderr.read())
        self.assertEqual(self.files(), {})


class Split(Folder):
    def test_each_file_is_complete_in_its_form(self):
        path = self.file("in.dat", old(0, MANY))
        for form, extension in zip(FORMS, (".dat", ".xml", ".xml", ".json", ".mrk", ".txt")):
            files = {f"in-00000{n + 1}{extension}":
                     in_form(form, old(n * 4000, min(MANY, n * 4000 + 4000))) for n in range(3)}
            for threads in 1, 3:
                result = self.writes(files, path, "--split", 4000, "--output-format", form,
                                     "-j", threads)
                self.assertIn("3 files in", result.messages)

    def test_from_each_form_to_each(self):
        parts = old(7, 4007), old(4007, 8007), old(8007, 8500)
        files_in = {form: [in_form(form, part) for part in parts] for form in FORMS}
        for source in FORMS[1:]:
            path = self.file("in", in_form(source, old(0, MANY)))
            for form, wanted in files_in.items():
                for threads in 1, 3:
                    self.converts(b"", b"", path, "--split", 4000, "--skip", 7, "--limit", 8493,
                                  "--output-format", form, "-j", threads, "-o", self.out)
                    self.assertTrue([data for _, data in sorted(self.files().items())] == wanted)
                    shutil.rmtree(self.out)

    def test_forms_that_are_only_read_get_a_new_extension(self):
        aleph = b"".join(b"%09d LDR   L 00000nam^a2200000^^^4500\n%09d 24510 L $$aTitle\n" % (n, n)
                         for n in (1, 2))
        diskette = b"### 00000nM2.01200024      h\n001 b1\n030 a|1u|z\n331 Titel\n\n" * 2
        for data, extension in (aleph, ".mrc"), (diskette, ".mab"):
            record = run("--limit", 1, data=data).output
            self.assertTrue(record.endswith(b"\x1e\x1d"))
            self.writes({f"in-00000{n}{extension}": record for n in (1, 2)},
                        self.file("in.txt", data), "--split", 1)

    def test_a_record_that_is_written_in_pieces_stays_in_one_file(self):
        large = marc21(b"\x1fb" * 4000, more=[("500", b"  " + b"\x1fax" * 3000)] * 9)
        records = [old(0, 1), large, large, old(1, 2)]
        self.writes({f"stdin-00000{n + 1}.xml": in_form("marcxml", record)
                     for n, record in enumerate(records)},
                    "--split", 1, "--output-format", "marcxml", data=b"".join(records))

    def test_only_written_records_count_and_no_file_is_empty(self):
        self.writes({"stdin-000001.mrc": new(0, 2), "stdin-000002.mrc": new(2, 4)}, "--split", 2,
                    data=old(0, 1) + JUNK + old(1, 4) + JUNK, status=1)
        self.writes({}, "--split", 2)

    def test_each_input_is_split_by_itself(self):
        self.writes({"a-000001": new(1, 3), "a-000002": new(3, 4), "b-000001.mrc": new(4, 6)},
                    self.file("a", old(0, 4)), self.file("b.mrc.gz", gzip.compress(old(4, 9))),
                    "--split", 2, "--skip", 1, "--limit", 5)

    def test_more_files_than_descriptors(self):
        subprocess.run([BIBCONV, "-s", "--split", "1", "-o", self.out], input=old(0, 120),
                       check=True,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (16, 16)))
        self.assertEqual([data for _, data in sorted(self.files().items())],
                         [new(n, n + 1) for n in range(120)])

    def test_shards_share_a_folder(self):
        inputs = self.file("a.mrc", old(0, 70)), self.file("b.mrc", old(70, 100))
        for flags, first in ([], "a-01of12.mrc"), (["--split", 4], "a-01of12-000001.mrc"):
            for shard in range(1, 13):
                self.converts(b"", b"", *inputs, *flags, "--shard", f"{shard}/12", "-o", self.out)
            names, contents = zip(*sorted(self.files().items()))
            self.assertEqual((names[0], b"".join(contents)), (first, new(0, 100)))
            self.assertNotIn(b"", contents)
            for name in names:
                os.remove(self.out + name)

    def test_files_left_from_a_longer_run_are_told_of(self):
        self.assertEqual(self.converts(old(0, 6), b"", "-o", self.out, "--split", 2).kinds, [])
        result = self.converts(old(0, 6), b"", "-o", self.out, "--split", 3)
        self.assertEqual(result.kinds, ["leftover-file"])
        self.assertIn("stdin-000003.mrc is left", result.messages)

    def test_wrong_usage(self):
        for flags in [], ["-o", self.folder / "file"]:
            self.refuses("-o FOLDER/", "--split", 1, *flags, data=old(0, 1))
        for flag, value in ("--split", 0), ("--skip", -1), ("--limit", "1k"), ("--limit", 2 ** 64):
            self.refuses(f"{flag} takes a number", flag, value)
        for flags in ("--split", 1), ("--skip", 1), ("--limit", 0), ("--on-error", "reject"):
            self.refuses("is read as text", "-o", self.out, *flags, data=b"words\n")
        self.assertEqual(os.listdir(self.folder), [])


class Selection(Folder):
    RANGES = [(0, 1), (0, 0), (3, 0), (1, None), (2000, 4001), (MANY - 1, 5), (MANY, None),
              (2 ** 64 - 1, 2 ** 64 - 1), (5, 2 ** 64 - 1)]

    def each_range(self):
        for skip, limit in self.RANGES:
            stop = MANY if limit is None else min(MANY, skip + limit)
            yield ["--skip", skip, *([] if limit is None else ["--limit", limit])], new(skip, stop)

    def test_in_every_form_from_files_gzip_and_pipes(self):
        for form in FORMS:
            data = in_form(form, old(0, MANY)) if form != "iso2709" else old(0, MANY)
            plain, packed = self.file("plain", data), self.file("packed", gzip.compress(data, 1))
            for flags, wanted in self.each_range():
                for source in ["-j1", plain], ["-j3", packed], ["-j2"]:
                    with self.subTest(form=form, flags=flags, source=source):
                        result = run("--output-format", "iso2709", *flags, *source, data=data)
                        self.assertTrue((result.status, result.output) == (0, wanted))

    def test_through_several_inputs_and_shards(self):
        for form in "iso2709", "marcxml":
            inputs = [self.file(f"{start}", in_form(form, old(start, stop)))
                      for start, stop in ((0, 3), (3, 6000), (6000, MANY))]
            for flags, wanted in self.each_range():
                flags = [*inputs, *flags, "--output-format", "iso2709"]
                with self.subTest(form=form, flags=flags):
                    whole = run(*flags)
                    shards = [run(*flags, "--shard", f"{shard}/4") for shard in range(1, 5)]
                    self.assertTrue(whole.output == wanted == b"".join(s.output for s in shards))
                    self.assertEqual(sum(s.summary["read"] for s in shards), whole.summary["read"])

    def test_a_limit_that_threads_run_up_to(self):
        record = mab2(b"x", b"u")
        path = self.file("in", record * 700000)
        for limit in 262144, 600001:
            result = run(path, "-j4", "--skip", 9, "--limit", limit)
            self.assertTrue(result.output == record * limit)

    def test_a_stretch_that_cannot_be_cut_for_threads(self):
        folded = b"".join(old(n, n + 1)[:9] + b"\n" + old(n, n + 1)[9:] for n in range(MANY))
        self.converts(folded, new(3000, 8000), "-j2", "--skip", 3000, "--limit", 5000)

    def test_what_is_left_out_is_not_judged(self):
        data = b"\n" + BAD + JUNK + old(0, MANY) + BAD + old(0, 1) + JUNK
        result = self.converts(data, new(0, MANY), "--skip", 2, "--limit", MANY, "--on-error=stop")
        self.assertEqual((result.findings, result.rejects, result.counts()),
                         ([], b"", (MANY, MANY, 0, 0)))
        self.assertIn("; 2 skipped", result.messages)
        result = run("--skip", 5000, data=data)
        self.assertEqual([(f["record"], f["offset"]) for f in result.findings],
                         [(MANY + 3, data.rindex(255)), (MANY + 5, data.rindex(JUNK))])

    def test_a_record_over_the_size_limit_is_one(self):
        huge = marc21(b"x" * (17 << 20))
        result = self.converts(huge + old(0, 2), new(0, 1), "--skip", 1, "--limit", 1)
        self.assertEqual(result.rejects, b"")
        result = self.converts(old(0, 1) + huge + old(1, 2), new(0, 1), "--limit", 2, status=1)
        self.assertTrue(result.rejects == huge)

    def test_the_limit_ends_an_endless_input(self):
        def feed(pipe):
            records = old(0, MANY)
            with contextlib.suppress(BrokenPipeError), pipe:
                while True:
                    pipe.write(records)
        with subprocess.Popen([BIBCONV, "-s", "--limit", "3", "-", self.folder], bufsize=0,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            feeder = threading.Thread(target=feed, args=[process.stdin])
            feeder.start()
            self.assertEqual((process.wait(60), process.stdout.read()), (0, new(0, 3)))
            feeder.join()

    def test_an_empty_input_does_not_choose_the_form(self):
        self.converts(in_form("marcxml", old(0, 2)), in_form("marcxml", old(1, 2)), "--skip", 1,
                      self.file("empty", b""), "-")

    def test_each_flag_has_a_textual_form_read_as_records(self):
        for flags in ("--skip", 0), ("--limit", 9), ("--on-error", "reject"):
            self.assertEqual(run(*flags, data=in_form("json", old(0, 2))).counts(), (2, 2, 0, 0))

    def test_ranges_that_meet_report_each_finding_once(self):
        data = in_form("marcxml", old(0, 2) + BAD + old(2, 4)).removesuffix(b"</collection>\n")
        data = data.replace("\ufffd".encode(), b"\xff")
        whole = run("--strict", data=data).findings
        self.assertEqual([finding["kind"] for finding in whole], ["bad-unicode", "truncated"])
        for cut in range(6):
            parts = [run(flag, cut, data=data).findings for flag in ("--limit", "--skip")]
            self.assertEqual(parts[0] + parts[1], whole)

    def test_no_record_is_still_a_document(self):
        self.converts(old(0, 2), in_form("marcxml", b""), "--limit=0", "--output-format=marcxml")

    def test_an_input_is_not_replaced_by_a_part_of_it(self):
        path = self.file("in", old(0, 3))
        for output in path, f"{self.folder}/":
            self.refuses("one part of it", path, "--limit", 1, "-o", output)
        self.assertEqual(path.read_bytes(), old(0, 3))

    def test_the_advice_keeps_the_flags(self):
        output = run("--check", "--skip", 1, "--limit", 2, "--split", 5, data=old(0, 9)).output
        self.assertIn(b" 2 records read", output)
        self.assertTrue(output.endswith(b"--skip 1 --limit 2 --split 5 -o converted/ -\n"), output)


class Reject(Case):
    def test_the_run_goes_on_without_the_record(self):
        for threads in 1, 3:
            result = self.converts(BAD + old(0, MANY) + JUNK + BAD + old(0, 1),
                                   new(0, MANY) + new(0, 1), "--on-error", "reject",
                                   "-j", threads, status=1)
            self.assertEqual((result.rejects, result.counts(), result.summary["lossy"]),
                             (BAD + JUNK + BAD, (MANY + 4, MANY + 1, 0, 3), 0))
            self.assertEqual({finding["action"] for finding in result.findings}, {"rejected"})

    def test_in_textual_forms_the_rejects_can_be_read_again(self):
        records = old(0, 1) + BAD + old(1, MANY) + BAD
        for form in FORMS[1:]:
            data = in_form(form, records).replace("\ufffd".encode(), b"\xff")
            for threads in 1, 3:
                result = self.converts(data, in_form(form, old(0, MANY)), "--on-error", "reject",
                                       "-j", threads, status=1)
                again = run("--output-format", "iso2709", data=result.rejects)
                self.assertEqual(again.output, run(data=BAD * 2).output, form)

    def test_every_kind_of_loss(self):
        for record, flags in [
                (marc21("“☃”".encode(), b"a"), ["-t", "marc-8//TRANSLIT", "--no-references"]),
                (marc21(b"a\x01", b"a"), ["--output-format", "marcxml"]),
                (marc21(b"Parole d'Oph\xe2elie : la contr\xe2ee"), ["-f", "cp1251"])]:
            wanted = run(*flags, data=marc21(b"x")).output
            result = self.converts(record + marc21(b"x"), wanted, "--on-error", "reject", *flags,
                                   status=1)
            self.assertEqual(result.rejects, record)

    def test_a_repair_is_no_loss(self):
        self.converts(old(0, 1) + b"\0", new(0, 1), "--on-error", "reject")

    def test_the_last_policy_holds(self):
        self.assertEqual(run("--on-error", "reject", "-c", data=BAD).counts(), (1, 1, 0, 0))

    def test_without_a_file_for_rejects(self):
        done = subprocess.run([BIBCONV, "--on-error", "reject"], input=BAD, capture_output=True,
                              check=False)
        self.assertIn(b"--rejects FILE would keep them", done.stderr)


if __name__ == "__main__":
    unittest.main()
