#!/usr/bin/env python3
"""Detection, --repair and --strict as a user meets them, in text and in records."""
import gzip
import random
import unicodedata
import unittest

from support import CORPUS, Case, marc21, nfd, parse, run

FRENCH = ("Les élèves de Genève ont étudié la théorie générale à l'université.\n"
          "Le théâtre français a présenté une pièce célèbre après la dernière fête.\n")
GERMAN = ("Die Bücher über die Geschichte Österreichs müssen zurückgegeben werden.\n"
          "Für größere Städte gehört die öffentliche Bücherei zum täglichen Leben.\n")
CZECH = ("Národní knihovna uchovává staré rukopisy a vzácné tisky českých měst.\n"
         "Čtenáři si mohou půjčit příběhy, básně a učebnice pro střední školy.\n")
RUSSIAN = ("История русской литературы девятнадцатого века в трех томах.\n"
           "Библиотека хранит старые книги и рукописи для своих читателей.\n")
GREEK = ("Η ιστορία της ελληνικής γλώσσας από την αρχαιότητα μέχρι σήμερα.\n"
         "Η βιβλιοθήκη της πόλης έχει πολλά παλαιά βιβλία και χειρόγραφα.\n")
HEBREW = "הספרייה הלאומית שומרת ספרים ישנים וכתבי יד של העם.\n" * 2
ARABIC = "تحفظ المكتبة الوطنية الكتب القديمة والمخطوطات في قسم خاص للباحثين.\n" * 2
CHINESE = "国家图书馆收藏了许多中国古代的历史文献和文学作品。\n" * 5
JAPANESE = "国立国会図書館は、日本の古い本や資料を集めて保存しています。\n" * 3
KOREAN = "국립중앙도서관은 한국의 오래된 책과 자료를 보존하고 있습니다.\n" * 3
VIETNAMESE = "Thư viện quốc gia lưu giữ nhiều sách cổ và tài liệu về lịch sử Việt Nam.\n" * 3
GEORGIAN = "ეროვნული ბიბლიოთეკა ინახავს ძველ წიგნებს და ხელნაწერებს.\n" * 3
SAVED = [(FRENCH, "cp1252"), (FRENCH, "marc-8"), (FRENCH, "iso-5426"), (GERMAN, "cp850"),
         (CZECH, "cp1250"), (RUSSIAN, "cp1251"), (RUSSIAN, "koi8-r"), (RUSSIAN, "marc-8"),
         (GREEK, "cp1253"), (GREEK, "iso-5428"), (HEBREW, "cp1255"), (CHINESE, "gbk"),
         (FRENCH, "utf-16"), (HEBREW, "utf-16be"), (CHINESE, "utf-16le"), (GREEK, "utf-32le")]
BOM = b"\xef\xbb\xbf"


def saved(text, encoding):
    result = run("--no-detect", "-t", encoding, data=text.encode())
    assert result.status == 0, result.messages
    return result.output


def nfc(data):
    return unicodedata.normalize("NFC", data.decode())


def misread(data, layers=1):
    for _ in range(layers):
        data = data.decode("latin-1").encode()
    return data


# Each kind of earlier damage: the line as it comes, as it should be, and the finding.
SENTENCE = "Les élèves de Genève ont étudié la théorie générale"
DAMAGE = [
    *((misread(SENTENCE.encode(), layers), SENTENCE, "double-encoded") for layers in (1, 2, 3)),
    ("L’été à Genève".encode().decode("cp1252").encode(), "L’été à Genève", "double-encoded"),
    *((misread(b"Les \xe2el\xe1eves de Gen\xe1eve ont \xe2etudi\xe2e la th\xe2eorie "
               b"g\xe2en\xe2erale", layers), SENTENCE, "misread") for layers in (1, 2, 3)),
    (misread(b"Les \xc2el\xc1eves de Gen\xc1eve ont \xc2etudi\xc2e la th\xc2eorie "
             b"g\xc2en\xc2erale"), SENTENCE, "misread"),
    *((misread("История города Москвы".encode("cp1251"), layers), "История города Москвы",
       "misread") for layers in (1, 2)),
    ("Genève et l".encode() + b"\x92" + "été".encode(), "Genève et l’été", "windows-bytes"),
    ("Genève, ".encode() + b"\x1b(NmOSKWA\x1b(B", "Genève, Москва", "escape-in-utf-8"),
    (b"The reader&#x2019;s guide", "The reader’s guide", "leftover-code"),
    (b"R{u0101}ma and Caf{eacute}", "Rāma and Café", "leftover-code"),
    (b"And so on\\U+2026\\", "And so on…", "leftover-code"),
]


class Auto(Case):
    def test_each_encoding_is_found(self):
        for text, encoding in SAVED:
            with self.subTest(encoding):
                result = run("-f", "auto", "--strict", data=saved(text, encoding))
                self.assertEqual((nfc(result.output), result.status), (text, 0), result.messages)

    def test_rarer_encodings_are_found(self):
        for text, encoding in [(JAPANESE, "euc-jp"), (JAPANESE, "iso-2022-jp"),
                               (KOREAN, "iso-2022-kr"), (VIETNAMESE, "cp1258"),
                               (GEORGIAN, "iso-10586"), (HEBREW, "cp862"),
                               (ARABIC, "iso-8859-6")]:
            with self.subTest(encoding):
                result = run("-f", "auto", "--strict", data=saved(text, encoding))
                self.assertEqual((nfc(result.output), result.status), (text, 0), result.messages)
                self.assertIn(f"try -f {encoding} ", run(data=saved(text, encoding)).messages)

    def test_the_encoding_is_named_once(self):
        result = run("-f", "auto", data=b"Title\n" + saved(RUSSIAN * 9, "cp1251"))
        self.assertEqual(result.kinds, ["no-label"])
        self.assertIn('line 2, byte 6: the text was read as cp1251: "История', result.messages)

    def test_mixed_lines_with_any_line_end(self):
        for end in "\n", "\r\n", "\r":
            parts = [(text.replace("\n", end), encoding) for text, encoding in
                     [(FRENCH * 3, "cp1252"), (RUSSIAN, "cp1251"), (GREEK, "utf-8")]]
            data = b"".join(text.encode(encoding) for text, encoding in parts)
            with self.subTest(end):
                self.converts(data, "".join(text for text, _ in parts).encode(), "-f", "auto")
                self.assertIn("several encodings: try -f auto", run(data=data).messages)

    def test_a_plain_line_is_read_in_the_encoding_of_its_file(self):
        result = run("-f", "auto", data=saved(FRENCH, "marc-8") + b"x&#x2603;\n")
        self.assertEqual(nfc(result.output), FRENCH + "x☃\n")

    def test_a_problem_in_utf16_has_its_place(self):
        data = "\ufeffone\ntwo\nthr".encode("utf-16le")
        for flags in (), ("-f", "auto"), ("--repair",):
            for bad, target in (b"\x00\xdc", "utf-8"), ("я".encode("utf-16le"), "latin1"):
                found, = run(*flags, "-t", target, data=data + bad + b"e\0").findings
                self.assertEqual((found["line"], found["offset"]), (3, 24), flags)


class Lookalikes(Case):
    """Where a few rare characters are all that two encodings differ in."""

    ARROWS = ["Input ↑ output of the system", "See also ↑ the index", "North ↑ of the river"] * 9
    # Made-up words, with a letter where no language of the model has it or its twin in cp1252.
    UNKNOWN = ["Kemőbi talőga vezőpu", "Dasőki pelőbu mivőga", "Gutőfi rakőpa zelőku"] * 9

    def test_a_wrong_reading_is_never_silent(self):
        for lines, encoding in (self.ARROWS, "iso-6937"), (self.UNKNOWN, "cp1250"):
            with self.subTest(encoding):
                result = run(data=b"".join(marc21(saved(line, encoding), b"a") for line in lines))
                doubted = {f["record"] for f in result.findings
                           if f["kind"] == "uncertain-encoding"}
                for number, (_, fields) in enumerate(parse(result.output), 1):
                    is_right = nfc(dict(fields)["245"])[4:] == lines[number - 1]
                    self.assertTrue(is_right or number in doubted, number)
                text = "\n".join(lines)
                result = run("-f", "auto", data=saved(text, encoding))
                self.assertTrue(nfc(result.output) == text or "uncertain-encoding" in result.kinds)

    def test_an_accent_on_a_comma_is_doubted_among_true_labels(self):
        sound = b"".join(marc21(saved(line, "marc-8")) for line in (FRENCH * 40).splitlines())
        result = run(data=sound + marc21("Mel Tormé, vocals".encode("cp1252")))
        self.assertEqual([(f["record"], f["kind"]) for f in result.findings],
                         [(81, "uncertain-encoding")])

    def test_non_sort_controls_around_a_number(self):
        title = "Advances in biology. \x981971/73\x9c"
        result = run(data=marc21(title.encode("latin-1"), b"a"))
        self.assertIn(title, nfc(result.output))

    def test_a_known_language_draws_no_doubt(self):
        portuguese = "As lições e as opiniões\nCanções das regiões\nPadrões e questões\n"
        english = "The reader’s guide\n“Notes” on a life\nLondon : Penguin, ©1998.\n"
        for text, encoding in [(portuguese, "cp1252"), (english, "cp1252"), (FRENCH, "cp1252"),
                               (CZECH, "cp1250"), (RUSSIAN + "№ 5\n", "cp1251")]:
            data = b"".join(marc21(line.encode(encoding), b"a") for line in text.splitlines() * 9)
            self.assertEqual(set(run(data=data).kinds), {"wrong-label"}, text)


class SameAsStreaming(Case):
    def assert_same(self, data, source, *flags, is_found=True):
        expected = run("-f", source, *flags, data=data)
        self.assertNotIn("wrong-encoding", expected.kinds, expected.messages)
        for way in [("-f", source, "--repair"), ("-f", source, "--strict"),
                    *[("-f", "auto")] * is_found]:
            with self.subTest(source=source, flags=flags, way=way, start=data[:12]):
                result = run(*way, *flags, data=data)
                self.assertTrue(result.output == expected.output, result.messages)
                self.assertEqual(result.status, expected.status, result.messages)

    def test_sources_and_targets(self):
        for text, source in SAVED:
            for target in "utf-8", "utf-16", "marc-8", "iso-5426,7bit//IGNORE", "cp1252//TRANSLIT":
                self.assert_same(saved(text, source), source, "-t", target)

    def test_sources_whose_bytes_are_unlike_ascii(self):
        for text, source in [(FRENCH, "ibm500"), (FRENCH, "ucs-2be"), (FRENCH, "utf-7"),
                             (GERMAN, "din-66003"), (GREEK, "iso-5428,7bit"),
                             ("日本の図書館\n" * 3, "iso-2022-jp"), ("도서관\n" * 3, "iso-2022-kr")]:
            self.assert_same(saved(text, source), source, is_found=False)

    def test_policies(self):
        text = FRENCH + RUSSIAN + FRENCH
        for policy in "stop", "replace", "skip", "translit":
            for source in "utf-8", "utf-16":
                for target in "iso-5426", "latin1":
                    self.assert_same(saved(text, source), source, "--on-error", policy,
                                     "-t", target)
            for target in "utf-8", "marc-8", "utf-16//IGNORE":
                self.assert_same(saved(RUSSIAN * 5, "cp1251").replace(b".", b"\x98", 1), "cp1251",
                                 "--on-error", policy, "-t", target, is_found=False)

    def test_references_are_for_the_side_that_can_have_them(self):
        self.assert_same(saved(FRENCH, "marc-8"), "marc-8", "--references", "-t", "latin1")
        self.assert_same(saved(RUSSIAN, "cp1251"), "cp1251", "--references", "-t", "iso-5426")
        self.refuses("--references needs", "--repair", "--references", "-t", "latin1", data=b"a")

    def test_a_shift_outlasts_its_line(self):
        seven_bit = saved(RUSSIAN.replace(".", ""), "marc-8")
        seven_bit = seven_bit.replace(b"\x1b(N", b"").replace(b"\x1b(B", b"")
        high = bytes(byte | 0x80 if byte > 0x20 else byte for byte in seven_bit)
        for data in b"\x1b(N" + seven_bit * 3, b"\x1b)N" + high * 2000:
            self.assertEqual(run("-f", "marc-8", data=data).output.decode()[:70],
                             RUSSIAN.replace(".", "")[:70])
            self.assert_same(data, "marc-8")

    def test_a_mended_line_keeps_its_shift(self):
        self.converts(b"{u0101} \x1b(NmOSKWA\nmOSKWA\n", "ā Москва\nМосква\n".encode(),
                      "-f", "marc-8", "--repair")

    def test_byte_order_marks(self):
        for source in "utf-8", "utf-16le", "utf-32be", "gb18030":
            for marks in 1, 2:
                self.assert_same(("\ufeff" * marks + FRENCH).encode(source), source,
                                 is_found=source != "gb18030")

    def test_very_long_lines(self):
        for text, source in [(FRENCH, "marc-8"), (RUSSIAN, "marc-8"), (CHINESE, "gbk"),
                             (CHINESE, "utf-8"), (CHINESE, "utf-16"), (HEBREW, "cp1255")]:
            for blank in " ", "":
                line = "a" + text.replace("\n", " ").replace(" ", blank) * 1200
                self.assert_same(saved(line, source), source, is_found=bool(blank))


class GivenEncoding(Case):
    def test_a_wrong_one_is_obeyed_and_told_once(self):
        for text, encoding in (RUSSIAN, "cp1251"), (FRENCH, "marc-8"), (RUSSIAN, "marc-8"):
            data = saved(text, encoding) * 3000
            for flags in (), ("--repair",):
                result = run("-f", "latin1", *flags, data=data)
                self.assertTrue(result.output == misread(data))
                self.assertEqual(result.status, 1)
                self.assertEqual([(f["kind"], f["action"], f["suggestion"])
                                  for f in result.findings],
                                 [("wrong-encoding", "garbled", encoding)])

    def test_the_cause_is_told_though_the_text_stops(self):
        result = run("-f", "latin1", "-t", "iso-5426", data=saved(RUSSIAN, "cp1251"))
        self.assertIn("try -f cp1251 [wrong-encoding, garbled]", result.messages)

    def test_strict_reads_every_line(self):
        data = saved(FRENCH * 300, "cp1252") + saved(RUSSIAN, "cp1251")
        found, = run("-f", "cp1252", "--strict", data=data).findings
        self.assertEqual((found["kind"], found["line"], found["suggestion"]),
                         ("wrong-encoding", 601, "auto"))

    def test_a_late_change_of_encoding_calls_for_auto(self):
        data = (FRENCH * 2000).encode() + saved(RUSSIAN * 3000, "cp1251")
        self.assertIn("try -f auto", run(data=data).messages)

    def test_lists_of_characters_are_not_garbled(self):
        for source in "latin1", "cp1251", "koi8-r", "cp850", "cp1253", "iso-8859-2", "cp437":
            codes = [bytes([code]) for code in range(0xA0, 0x100)
                     if bytes([code]).decode(source, "ignore")]
            for between in b"", b" ", b"\n":
                with self.subTest(source=source, between=between):
                    data = between.join(codes)
                    self.converts(data, data.decode(source).encode(), "-f", source)

    def test_a_rule_of_one_sign_is_not_garbled(self):
        self.converts(b"\x86" * 60, "†".encode() * 60, "-f", "cp1252")

    def test_a_terminal_s_escapes_are_left_alone(self):
        for word in "plain", "Genève":
            data = f"\x1b[1;31m{word}\x1b(B\x1b[m done\n".encode() * 9
            for flags in (), ("--repair",), ("-f", "auto"):
                self.assertEqual(self.converts(data, data, "--strict", *flags).kinds, [])

    def test_no_detect_judges_nothing(self):
        data = saved(RUSSIAN, "cp1251")
        self.assertEqual(self.converts(data, misread(data), "-f", "latin1", "--no-detect").kinds,
                         [])
        self.refuses("--no-detect", "--no-detect", "--repair")
        self.refuses("--no-detect", "--no-detect", "-f", "auto")


class AsPeopleSaveIt(Case):
    def test_an_editor_s_mark_before_a_coded_set(self):
        for text, source in (FRENCH, "marc-8"), (GREEK, "iso-5428"), (RUSSIAN, "cp1251"):
            data = BOM + saved(text, source)
            result = run("-f", source, data=data)
            self.assertIn("opens with the byte-order mark of UTF-8", result.messages)
            self.assertIn("try -f auto", result.messages)
            self.assertEqual(result.status, 1)
            self.assertEqual(nfc(run("-f", "auto", data=data).output), text)

    def test_colour_codes_are_named(self):
        for flags in ("-f", "marc-8"), ("-f", "iso-5426"), ("-t", "marc-8", "--repair"):
            self.assertIn("a terminal's colour code", run(*flags, data=b"\x1b[32mok\n").messages)

    def test_no_break_spaces_in_marc8(self):
        data = saved(SENTENCE, "marc-8").replace(b" ", b"\xa0", 2)
        self.assertIn("stray bytes of Windows-1252", run("-f", "marc-8", data=data).messages)
        self.assertEqual(nfc(run("-f", "marc-8", "--repair", data=data).output),
                         SENTENCE.replace(" ", "\xa0", 2))

    def test_unicode_where_a_coded_set_was_expected(self):
        for form in "utf-8", "utf-16", "utf-16be", "utf-32", "utf-32le":
            for source in "marc-8", "cp1251":
                result = run("-f", source, data=RUSSIAN.encode(form))
                self.assertIn(f"try -f {form} [", result.messages)
                self.assertEqual(result.status, 1)


class Repair(Case):
    def test_lines(self):
        for damaged, sound, kind in DAMAGE:
            with self.subTest(damaged):
                result = run("--repair", "--strict", data=b"Title\n" + damaged + b"\nEnd\n")
                self.assertEqual(nfc(result.output), f"Title\n{sound}\nEnd\n")
                self.assertEqual(result.status, 0, result.messages)
                self.assertIn((kind, "repaired", 2),
                              [(f["kind"], f["action"], f["line"]) for f in result.findings])
                self.assertEqual(self.converts(result.output, result.output, "--repair").kinds, [])

    def test_fields(self):
        for damaged, sound, kind in DAMAGE:
            with self.subTest(damaged):
                result = run("--repair", "--strict", data=marc21(damaged, b"a"))
                self.assertEqual(nfc(dict(parse(result.output)[0][1])["245"]), "10\x1fa" + sound)
                self.assertEqual(result.status, 0, result.messages)
                self.assertIn(kind, result.kinds)

    def test_without_the_flag_damage_is_named_once_and_left(self):
        for damaged, _, kind in DAMAGE:
            if kind != "windows-bytes":
                with self.subTest(damaged):
                    data = (damaged + b"\n") * 5
                    result = self.converts(data, data)
                    self.assertEqual(result.kinds.count(kind), 1)
                    self.assertIn("--repair makes it", result.messages)
                    self.converts(data, data, "--strict", status=1)

    def test_damage_is_named_in_wide_text_too(self):
        for damaged, _, kind in DAMAGE:
            for form in ("utf-16", "utf-16be", "utf-32") if kind != "windows-bytes" else ():
                with self.subTest(damaged=damaged, form=form):
                    text = "Title\n" + damaged.decode()
                    result = self.converts(text.encode(form), text.encode(), "-f", form)
                    self.assertIn((kind, 2), [(f["kind"], f["line"]) for f in result.findings])
        markup = "<a>\n1 &#60; 2</a>\n"
        self.assertEqual(self.converts(markup.encode("utf-16"), markup.encode()).kinds, [])

    def test_a_stray_byte_stops_the_text_and_names_its_remedy(self):
        data = FRENCH.encode() + "Genève et l".encode() + b"\x92" + "été\n".encode()
        result = run(data=data)
        self.assertEqual(result.status, 1)
        self.assertIn('--repair makes it "Genève et l’été"', result.messages)
        self.assertNotIn("-f ", result.messages)

    def test_a_garbled_byte_order_mark_goes(self):
        self.converts(misread(BOM + FRENCH.encode()), FRENCH.encode(), "--repair")

    def test_stray_bytes_in_marc8(self):
        result = run("-f", "marc-8", "--repair", data=b"Gen\xe1eve et l\x92\xe2et\xe2e\n")
        self.assertEqual((nfc(result.output), result.status), ("Genève et l’été\n", 0))

    def test_codes_that_are_syntax_are_kept(self):
        for data, flags in [(b"<a>1 &#60; 2</a>\n", ()), (b"it&#x2019;s\n", ("--no-references",)),
                            (b"=LDR  00000nam\n=020  \\\\$c{dollar}5\n", ())]:
            result = self.converts(data, data, "--input-format", "text", "--repair", *flags)
            self.assertEqual(result.kinds, [])

    def test_rep_still_means_report(self):
        report = self.folder / "findings"
        self.converts(b"{eacute}\n", b"{eacute}\n", "--rep", report)
        self.assertIn(b'"leftover-code"', report.read_bytes())

    @unittest.skipUnless(CORPUS.is_dir(), "skipping the corpus: set BIBCONV_CORPUS")
    def test_sound_files_of_the_corpus_are_untouched(self):
        damaged = ("zdb-serials", "pennstate-nonlatin", "persian-letters", "romania")
        for folder in "marc8", "pairs", "unimarc", "utf8", "text", "languages":
            for path in sorted((CORPUS / folder).iterdir()):
                with self.subTest(path.name):
                    flags = ("-f", "auto", "--on-error", "replace", "--strict", path)
                    is_same = nfd(run(*flags).output) == nfd(run("--repair", *flags).output)
                    self.assertEqual(is_same, not path.name.startswith(damaged))


class ExitStatus(Case):
    def assert_ends(self, data, flags, kind, action, statuses):
        results = [run(*flags, *strict, data=data) for strict in ((), ("--strict",))]
        self.assertIn((kind, action), [(f["kind"], f["action"]) for f in results[0].findings])
        self.assertEqual([result.status for result in results], statuses)
        return results[0]

    def test_a_false_label(self):
        result = self.assert_ends(marc21(SENTENCE.encode("latin-1")), (), "wrong-label",
                                  "relabelled", [0, 0])
        self.assertIn(SENTENCE, nfc(result.output))

    def test_close_readings(self):
        """Which byte is a close call depends on the model, but some lone one must be."""
        for code in range(0xC0, 0x100):
            data = marc21(b"Ka%ca" % code, b"a")
            if run(data=data).kinds.count("uncertain-encoding"):
                self.assert_ends(data, (), "uncertain-encoding", "noted", [0, 1])
                return
        self.fail("no reading was uncertain")

    def test_a_garbled_record_goes_to_the_rejects(self):
        data = marc21(RUSSIAN.replace("\n", " ").encode("cp1251"))
        result = self.assert_ends(data, ("-f", "latin1"), "wrong-encoding", "garbled", [1, 1])
        self.assertEqual(result.rejects, data)

    def test_earlier_damage(self):
        self.assert_ends(marc21(misread(SENTENCE.encode()), b"a"), (), "double-encoded", "noted",
                         [0, 1])

    def test_missing_text(self):
        data = marc21(b"A title of some length").replace(b"of some ", b"")
        result = run(data=data)
        self.assertIn("missing-text", result.kinds)
        self.assertEqual((result.status, run("--strict", data=data).status), (0, 1))

    def test_a_repair_that_costs_no_text_is_no_doubt(self):
        data = marc21(b"One") + b"\r\n" + marc21(b"Two")
        self.assertEqual(run("--strict", data=data).status, 0)


class AnyWayOfReading(Case):
    def test_threads_pipes_gzip_and_shards_agree(self):
        titles = [(line, encoding) for text, encoding in
                  [(FRENCH, "cp1252"), (RUSSIAN, "cp1251"), (GREEK, "utf-8")]
                  for line in text.splitlines()]
        chosen = random.Random(1).choices(titles, k=6000)
        note = [("500", b"  \x1fa" + b"A plain note. " * 45)]
        data = b"".join(marc21(title.encode(encoding), number=b"%d" % number, more=note)
                        for number, (title, encoding) in enumerate(chosen))
        self.assertGreater(len(data), 4.5e6)
        path = self.file("mixed.mrc", data)

        def findings(*results):
            return [(f["id"], f["kind"], f["action"], f["offset"], f["message"])
                    for result in results for f in result.findings]

        first = run("-j", 1, path)
        self.assertEqual([dict(fields)["245"][4:].decode() for _, fields in parse(first.output)],
                         [title for title, _ in chosen])
        ways = {"threads": [run("-j", 2, path)], "pipe": [run("-j", 2, data=data)],
                "gzip": [run(self.file("mixed.gz", gzip.compress(data, 1)))],
                "shards": [run("--shard", f"{shard}/5", path) for shard in range(1, 6)]}
        for name, results in ways.items():
            with self.subTest(name):
                self.assertTrue(b"".join(result.output for result in results) == first.output)
                self.assertTrue(findings(*results) == findings(first))

    def test_what_was_learnt_of_earlier_words_changes_nothing(self):
        """Each shard starts afresh, and one run meets enough words to outgrow its first tables."""
        chance, words = random.Random(1), RUSSIAN.replace(".", "").split()
        titles = [" ".join(chance.choice(words)[:chance.randrange(2, 5)] + chance.choice(words)[-4:]
                           for _ in range(3)) for _ in range(9000)]
        odd = RUSSIAN.splitlines()[0]
        records = [marc21(title.encode("cp1251")) for title in titles]
        path = self.file("words.mrc", b"".join(records) + marc21(odd.encode("koi8-r")))
        whole = run("-j", 1, path)
        shards = [run("--shard", f"{shard}/9", path) for shard in range(1, 10)]
        self.assertTrue(b"".join(shard.output for shard in shards) == whole.output)
        self.assertTrue([kind for shard in shards for kind in shard.kinds] == whole.kinds)
        self.assertTrue([dict(fields)["245"][4:].decode() for _, fields in parse(whole.output)]
                        == [*titles, odd])


if __name__ == "__main__":
    unittest.main()
