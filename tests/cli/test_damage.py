#!/usr/bin/env python3
"""Each kind of damage, between two sound records that must not suffer from it."""
import json
import unittest

from support import FIXED_008, Case, iso2709, mab2, marc21, run

BEFORE, RECORD, AFTER = (marc21(b"Title", b"a", number) for number in (b"n1", b"n2", b"n3"))
BASE = int(RECORD[12:17])


def patched(at, new, record=RECORD):
    return record[:at] + new + record[at + len(new):]


class Damage(Case):
    def repairs(self, damaged, kind, mended=RECORD):
        result = self.converts(BEFORE + damaged + AFTER, BEFORE + mended + AFTER)
        self.assertIn(kind, result.kinds)
        self.assertEqual((result.counts(), result.rejects), ((3, 3, 1, 0), b""))

    def rejects(self, damaged, kind):
        result = self.converts(BEFORE + damaged + AFTER, BEFORE + AFTER, status=1)
        self.assertIn(kind, result.kinds)
        self.assertEqual((result.counts(), result.rejects), ((3, 2, 0, 1), damaged))
        self.assertEqual({finding["record"] for finding in result.findings}, {2})
        return result

    def test_wrong_length(self):
        for length in b"00000", b"00030", b"99999", b"12x45", b"     ", b"%05d" % (2 * len(RECORD)):
            with self.subTest(length=length):
                self.repairs(patched(0, length), "wrong-length")

    def test_wrong_base(self):
        for base in b"00000", b"%05d" % (BASE + 1), b"99999", b"     ":
            self.repairs(patched(12, base), "wrong-base-address")

    def test_wrong_directory(self):
        for at, digits in (27, b"0009"), (31, b"00001"), (51, b"9999"), (43, b"xxxxx"):
            self.repairs(patched(at, digits), "wrong-directory")

    def test_lengths_in_characters(self):
        self.repairs(RECORD.replace(b"Title", "Títlé".encode()), "wrong-directory",
                     marc21("Títlé".encode(), b"a", b"n2"))

    def test_fields_out_of_order(self):
        swapped = RECORD[:36] + RECORD[48:60] + RECORD[36:48] + RECORD[60:]
        mended = iso2709(
            [("001", b"n2"), ("245", b"10\x1faTitle"), ("008", FIXED_008)], RECORD[:24])
        self.assertEqual(self.converts(swapped, mended).findings, [])
        self.repairs(patched(39, b"0003", swapped), "wrong-directory", mended)
        self.repairs(swapped.replace(b"und d", b"und d!"), "wrong-directory", iso2709(
            [("001", b"n2"), ("245", b"10\x1faTitle"), ("008", FIXED_008 + b"!")], RECORD[:24]))

    def test_bad_leader(self):
        self.repairs(patched(10, b"  "), "bad-leader")
        self.repairs(patched(18, b"\0"), "bad-leader")
        self.repairs(patched(22, b"1"), "bad-leader")
        self.repairs(RECORD[:23] + RECORD[24:], "bad-leader")

    def test_padding(self):
        for padding in b"\n", b"\r\n", b"\0" * 5000, b"    ", b"\x1d\x1d", b"\x1a", b"\xef\xbb\xbf":
            with self.subTest(padding=padding[:4]):
                self.repairs(RECORD + padding, "padding")
                self.assertEqual(self.converts(padding + RECORD, RECORD).kinds, ["padding"])

    def test_missing_terminators(self):
        for damaged in RECORD[:-1], RECORD[:-1] + b"\n", RECORD[:-1] + b"#", RECORD[:-2] + b"\x1d":
            self.repairs(damaged, "missing-terminator")
        self.converts(RECORD[:-1], RECORD)

    def test_stray_separators(self):
        for separator in b"\x1d", b"\x1e":
            damaged = RECORD.replace(b"Title", b"Ti" + separator + b"le")
            result = self.converts(BEFORE + damaged + AFTER,
                                   BEFORE + marc21("Ti\ufffdle".encode(), b"a", b"n2") + AFTER,
                                   status=1)
            self.assertEqual((result.kinds, result.rejects), (["stray-separator"], damaged))

    def test_data_outside_the_directory(self):
        result = self.converts(RECORD[:-1] + b"lost\x1e\x1d", RECORD, status=1)
        self.assertIn("stray-data", result.kinds)

    def test_truncated(self):
        for size in 10, 40, BASE, BASE + 10, len(RECORD) - 4:
            with self.subTest(size=size):
                self.rejects(RECORD[:size], "truncated")
                self.converts(BEFORE + RECORD[:size], BEFORE, status=1)

    def test_a_field_without_an_entry(self):
        self.rejects(RECORD.replace(b"n2\x1e", b"n2\x1eextra\x1e"), "bad-directory")

    def test_a_file_without_one_sound_leader_is_still_records(self):
        for damaged in patched(0, b"#" * 5), patched(12, b"#" * 5), RECORD.replace(b" ", b"__"):
            self.assertEqual(run(data=damaged * 2).summary["read"], 2)

    def test_junk(self):
        self.rejects(b"<html>Not found</html>", "not-a-record")
        self.converts(b"Export of Monday\n" + RECORD, RECORD, status=1)

    def test_a_record_inside_a_field_is_text(self):
        for record in marc21(b"\n" + RECORD[:60], b"a"), mab2(b"\x11" + RECORD[:60], b"u"):
            self.assertEqual(self.converts(record, record).findings, [])

    def test_too_long_for_iso2709(self):
        many = marc21(b"a", b"a", more=[("500", b"  \x1fa" + b"x" * 9000)] * 12)
        long = marc21(b"x" * 9995, b"a")
        for record, kind in (many, "record-too-long"), (long, "field-too-long"):
            self.assertIn("marcxml", self.rejects(record, kind).messages)
            result = run("--output-format", "json", data=record)
            self.assertEqual(result.status, 0)
            self.assertEqual(json.dumps(json.loads(result.output)).count("x"), record.count(b"x"))

    def test_growing_past_the_limit(self):
        self.rejects(marc21(b"\xe2e" * 4000), "field-too-long")
        longest = marc21(b"x" * 9994, b"a")
        self.converts(longest, longest)

    def test_over_the_size_limit(self):
        result = self.rejects(RECORD[:-2] + b"x" * (17 << 20) + b"\x1e\x1d", "over-size-limit")
        self.assertEqual(result.findings[0]["id"], "n2")

    def test_mab2(self):
        sound = mab2(b"Titel", b"u")
        self.assertEqual(self.converts(patched(0, b"00099", sound) + sound, sound * 2).kinds,
                         ["wrong-length", "missing-text"])
        self.converts(sound[:-1] + b"\n" + sound, sound * 2)
        self.assertEqual(self.converts(sound[:-4] + sound, sound, status=1).kinds, ["truncated"])


class Policies(Case):
    BAD = marc21(b"a\x1fbx\xffy", number=b"n2")

    def test_replace_is_the_default(self):
        result = self.converts(BEFORE + self.BAD,
                               BEFORE + marc21("a\x1fbx\ufffdy".encode(), b"a", b"n2"), status=1)
        offset = len(BEFORE) + self.BAD.index(b"\xff")
        expected = {"kind": "unassigned", "action": "replaced", "record": 2, "id": "n2",
                    "tag": "245", "subfield": "b", "offset": offset, "bytes": "FF"}
        self.assertLessEqual(expected.items(), result.findings[0].items())
        self.assertIn(f"record 2 (001 n2), field 245 $b, byte {offset}", result.messages)
        self.assertEqual(result.rejects, self.BAD)

    def test_skip(self):
        for flags in ["-c"], ["--on-error", "skip"], ["-t", "utf-8//IGNORE"]:
            self.converts(self.BAD, marc21(b"a\x1fbxy", b"a", b"n2"), *flags, status=1)

    def test_stop(self):
        result = self.converts(BEFORE + self.BAD + AFTER, BEFORE, "--on-error", "stop", status=1)
        self.assertEqual(result.counts(), (2, 1, 0, 1))

    def test_every_loss_is_counted(self):
        result = run(data=marc21(b"\xff" * 3000))
        self.assertEqual(sum(finding.get("count", 1) for finding in result.findings
                             if finding["kind"] == "unassigned"), 3000)
        self.assertLess(len(result.messages.splitlines()), 12)
        self.assertIn("2995 more", result.messages)

    def test_silent(self):
        self.assertEqual(run("-s", data=self.BAD).messages, "")


if __name__ == "__main__":
    unittest.main()
