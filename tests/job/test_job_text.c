/* What a job says about plain text: the place of a problem, its context, and the likely cause. */
#include <stdio.h>
#include <string.h>

#include "job/folder.h"

enum {
    BLOCK = 128 * 1024 /* that a job reads at a time */
};

static void expect_told(bibconv_job_options options, const char *findings) {
    const char *const *inputs = INPUTS("in");
    options.tally_contents = true;
    assert_int_equal(open_job(inputs, options), BIBCONV_OK);
    assert_int_equal(bibconv_job_run(job),
                     strstr(findings, "stopped]") != NULL ? BIBCONV_STOPPED : BIBCONV_OK);
    assert_string_equal(told + strlen("0 in: text\n"), findings);
    assert_int_equal(remove("in"), 0);
}

static void expect_contents(uint64_t lines, const char *encoding) {
    const bibconv_tally_row *row = bibconv_job_tally(job, BIBCONV_TALLY_CONTENTS, 0);
    assert_string_equal(row->format, "text");
    assert_string_equal(row->name, encoding);
    assert_int_equal(row->count, lines);
}

#define EXPECT(text, options, findings)                                                            \
    (put_bytes("in", text, sizeof(text) - 1), expect_told(options, findings))

static void a_stop_comes_with_a_way_to_go_on(void **state) {
    (void)state;
    EXPECT("a\n\x81", OPTIONS(0),
           "in: line 2, byte 2: ill-formed Unicode, reading utf-8 (byte 81) near \"\\x81\"; name "
           "the encoding with -f, or go on with --on-error replace [bad-unicode, stopped]\n");
    EXPECT("\x81", OPTIONS(.from = "utf-8"),
           "in: line 1, byte 0: ill-formed Unicode, reading utf-8 (byte 81) near \"\\x81\"; "
           "--on-error replace would go on [bad-unicode, stopped]\n");
    EXPECT("☃", OPTIONS(.to = "iso-5426"),
           "in: line 1, byte 0: iso-5426 cannot encode U+2603 (bytes E2 98 83) near \"☃\"; "
           "--references would keep it, and --on-error translit approximate it "
           "[unencodable, stopped]\n");
    for (const char *const *to = INPUTS("g0=iso-5428", "cp1252"); *to != NULL; to++) {
        char wanted[256];
        snprintf(wanted, sizeof wanted,
                 "in: line 1, byte 0: %s cannot encode U+2603 (bytes E2 98 83) near \"☃\"; "
                 "--on-error translit or replace would go on [unencodable, stopped]\n",
                 *to);
        EXPECT("☃", OPTIONS(.to = *to), wanted);
    }
}

static void each_policy_has_its_action_and_is_a_loss(void **state) {
    (void)state;
    EXPECT("’", OPTIONS(.to = "iso-8957", .on_error_in_text = BIBCONV_TRANSLIT, .report = "report"),
           "in: line 1, byte 0: iso-8957 cannot encode U+2019 (bytes E2 80 99) near \"’\" "
           "[unencodable, transliterated]\n");
    assert_true(bibconv_job_summary(job)->has_loss);
    expect_file("report",
                "{\"kind\": \"unencodable\", \"action\": \"transliterated\", \"line\": 1, "
                "\"offset\": 0, \"bytes\": \"E2 80 99\", \"character\": \"U+2019\", \"message\": "
                "\"iso-8957 cannot encode U+2019 (bytes E2 80 99) near \\\"’\\\"\"}\n"
                "{\"summary\": {\"read\": 0, \"written\": 0, \"repaired\": 0, \"rejected\": 0, "
                "\"relabelled\": 0, \"lossy\": 0, \"findings\": 1, \"version\": \"1\"}}\n",
                1);
    EXPECT("(\x81\x81)",
           OPTIONS(.on_error_in_text = BIBCONV_SKIP, .findings_per_kind = 1, .output = "out"),
           "in: line 1, byte 1: ill-formed Unicode, reading utf-8 (byte 81) near \"(\\x81\\x81)\" "
           "[bad-unicode, skipped]\n");
    assert_int_equal(bibconv_job_summary(job)->findings, 2);
    expect_file("out", "()", 1);
}

/* The mark is the last byte of one block, and is found to lack a letter in the next. */
static void a_problem_that_began_in_the_block_before(void **state) {
    (void)state;
    put("in", "\n", 2 * BLOCK - 3);
    EXPECT("ab\xE2\ncd\n", OPTIONS(.from = "marc-8", REPLACING),
           "in: line 262142, byte 262143: mark with no base letter, reading marc-8 (byte E2) near "
           "\"ab\\xE2\"; it looks like Windows-1252 or Latin-1: try -f cp1252 [mark-without-base, "
           "replaced]\n");
    expect_contents(2 * BLOCK - 1, "cp1252");
}

static void lines_are_counted(void **state) {
    (void)state;
    EXPECT("", OPTIONS(0), "");
    expect_contents(0, "ascii");
    EXPECT("a\nb", OPTIONS(0), "");
    expect_contents(2, "ascii");
    put("in", "1234567\n", BLOCK / 8);
    expect_told(OPTIONS(0), "");
    expect_contents(BLOCK / 8, "ascii");
}

static void output_may_be_many_times_a_block(void **state) {
    (void)state;
    put("in", "\x86", BLOCK);
    expect_told(OPTIONS(.from = "cp1252", .to = "marc-8", .output = "out"), "");
    expect_file("out", "&#x2020;", BLOCK);
}

static void put_unit(uint32_t unit, size_t size, bool big) {
    char bytes[4];
    for (size_t i = 0; i < size; i++) {
        bytes[big ? size - 1 - i : i] = (char)(unit >> 8 * i);
    }
    put_bytes("in", bytes, size);
}

/* U+010A and U+0A00 hold the byte of a newline. */
static void wide_text_has_lines_and_context(void **state) {
    (void)state;
    static const struct {
        const char *from;
        size_t size;
        bool big, has_mark;
    } forms[] = {{NULL, 2, false, true},        {NULL, 2, true, true},
                 {NULL, 4, false, true},        {"utf-32", 4, true, true},
                 {"utf-16le", 2, false, false}, {"utf-16be", 2, true, false},
                 {"utf-32be", 4, true, false},  {"utf-16", 2, true, true}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        put_unit(forms[i].has_mark ? 0xFEFF : 'x', forms[i].size, forms[i].big);
        for (const uint_least32_t *unit =
                 U"\u010A\n\u0A00\nabcdefghijklmnopqrstuvwxyz?abcdefghijklmnopqrstuvwxyz\n";
             *unit != 0; unit++) {
            put_unit(*unit == '?' ? 0xDC00 : *unit, forms[i].size, forms[i].big);
        }
        expect_run(INPUTS("in"), OPTIONS(.from = forms[i].from, REPLACING, .tally_contents = true),
                   BIBCONV_OK, "");
        assert_non_null(
            strstr(told, forms[i].size == 2 ? "in: line 3, byte 62: " : "in: line 3, byte 124: "));
        assert_string_equal(strstr(told, " near"),
                            " near \"cdefghijklmnopqrstuvwxyz\uFFFDabcdefghijklmnopqrstu\" "
                            "[bad-unicode, replaced]\n");
        expect_contents(3, forms[i].size == 2 ? "utf-16" : "utf-32");
        remove("in");
    }
}

static void mistakes_that_convert_without_a_problem(void **state) {
    (void)state;
    EXPECT("a\ncafé", OPTIONS(.from = "cp1252"),
           "in: line 2, byte 5: the text does not read well as cp1252: \"cafÃ©\"; it "
           "looks like utf-8: \"café\"; try -f utf-8 [wrong-encoding, garbled]\n");
    assert_true(bibconv_job_summary(job)->has_loss);
    assert_string_equal(bibconv_job_tally(job, BIBCONV_TALLY_SUGGESTIONS, 0)->name, "utf-8");
    expect_contents(2, "utf-8");
    EXPECT("GenÃ¨ve", OPTIONS(0),
           "in: line 1, byte 3: the text seems to have been encoded to UTF-8 twice: "
           "\"GenÃ¨ve\"; --repair makes it \"Genève\" [double-encoded, noted]\n");
    EXPECT("a\0b\0c\0d\0", OPTIONS(0),
           "in: line 1, byte 0: the text does not read well as utf-8 near "
           "\"a\\x00b\\x00c\\x00d\\x00\"; it looks like utf-16le: try -f utf-16le "
           "[wrong-encoding, garbled]\n");
    EXPECT("\0a\0b\0c\0d", OPTIONS(0),
           "in: line 1, byte 0: the text does not read well as utf-8 near "
           "\"\\x00a\\x00b\\x00c\\x00d\"; it looks like utf-16be: try -f utf-16be "
           "[wrong-encoding, garbled]\n");
    EXPECT("a\0b\0c\0d", OPTIONS(0), "");
    EXPECT("a\0b\0c\0\0d", OPTIONS(0), "");
    EXPECT("\0a\0b\0cd\0", OPTIONS(0), "");
    EXPECT("fifteen letters\0", OPTIONS(0), "");
    EXPECT("sixteen lette:\0s", OPTIONS(0), "");
}

static void ascii_under_the_name_of_another_script(void **state) {
    (void)state;
    EXPECT("abd", OPTIONS(.from = "iso-5428"),
           "in: byte 0: the input has no byte above 7F and no shift, so iso-5428 read it as plain "
           "ASCII; if it is 7-bit text, try -f g0=iso-5428 [only-ascii, noted]\n");
    assert_string_equal(bibconv_job_tally(job, BIBCONV_TALLY_SUGGESTIONS, 0)->name, "g0=iso-5428");
    EXPECT("", OPTIONS(.from = "iso-5428"), "");
    EXPECT("ab\xE1", OPTIONS(.from = "iso-5428"), "");
    EXPECT("ab\x0E"
           "a\x0F",
           OPTIONS(.from = "iso-5428"), "");
    EXPECT("ab\x1B(Ba", OPTIONS(.from = "iso-5428"), "");
    for (const char *const *from = INPUTS("iso-5426", "g0=iso-5428", "cp1251", "iso-6438");
         *from != NULL; from++) {
        EXPECT("abd", OPTIONS(.from = *from), "");
    }
    put("in", PLAIN, 2);
    for (uint32_t count = 1; count <= 2; count++) {
        expect_run(INPUTS("in"), OPTIONS(.from = "iso-5428", .shard = 1, .shard_count = count),
                   BIBCONV_OK, "");
        assert_int_equal(strstr(told, "[only-ascii, noted]") != NULL, count == 1);
        assert_null(bibconv_job_tally(job, BIBCONV_TALLY_SUGGESTIONS, 0));
    }
    put("in", RECORD(" ", "abcde\xE1") PLAIN, 1);
    expect_run(INPUTS("in"), OPTIONS(.from = "iso-5428"), BIBCONV_OK, "");
    assert_null(strstr(told, "only-ascii"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(a_stop_comes_with_a_way_to_go_on),
        FOLDER_TEST(each_policy_has_its_action_and_is_a_loss),
        FOLDER_TEST(a_problem_that_began_in_the_block_before),
        FOLDER_TEST(lines_are_counted),
        FOLDER_TEST(output_may_be_many_times_a_block),
        FOLDER_TEST(wide_text_has_lines_and_context),
        FOLDER_TEST(mistakes_that_convert_without_a_problem),
        FOLDER_TEST(ascii_under_the_name_of_another_script),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
