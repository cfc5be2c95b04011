/* NFC and NFD, against Unicode's conformance file and against utf8proc. */
#include "support/expect.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "../../fuzz/equivalence.h"

#define NFC(policy) OPTIONS(.normalize = BIBCONV_NFC, .on_error = (policy))

enum {
    COLUMNS = 5
};

/* With all the room it wants, the text goes through the kernels; as UTF-32, it does not. */
static void expect_form(blob input, bibconv_form form, blob wanted) {
    bibconv_options options = {.normalize = form, .keep_bom = true};
    for (size_t i = 0; (options.kernel = bibconv_kernel_name(i)) != NULL; i++) {
        outcome got = convert_whole("utf-8", "utf-8", options, input);
        assert_true(is_clean(&got));
        assert_int_equal(got.output.size, wanted.size);
        assert_true(same_bytes(got.output, wanted));
        free_outcome(&got);
    }
    outcome wide = convert_whole("utf-8", "utf-32le", options, input);
    outcome back = convert_whole("utf-32le", "utf-8", OPTIONS(.keep_bom = true), wide.output);
    assert_true(same_bytes(back.output, wanted));
    free_outcome(&wide);
    free_outcome(&back);
}

static void add_case(blob columns[COLUMNS], char *line) {
    for (size_t column = 0; column < COLUMNS; column++, line++) {
        while (*line != ';') {
            append_character(&columns[column], (uint32_t)strtoul(line, &line, 16));
        }
        repeat(&columns[column], "\n", 1);
    }
}

static void the_conformance_file_passes(void **state) {
    (void)state;
    FILE *file = popen("python3 -c \"import bz2, sys; sys.stdout.buffer.write(bz2.open("
                       "'/usr/share/unicode/NormalizationTest.txt.bz2').read())\"",
                       "r");
    assert_non_null(file);
    blob columns[COLUMNS] = {{0}};
    size_t cases = 0;
    for (char line[2048]; fgets(line, sizeof line, file) != NULL;) {
        if (line[0] != '#' && line[0] != '@') {
            add_case(columns, line);
            cases++;
        }
    }
    assert_int_equal(pclose(file), 0);
    assert_true(cases > 18000);
    for (size_t column = 0; column < COLUMNS; column++) {
        expect_form(columns[column], BIBCONV_NFC, columns[column < 3 ? 1 : 3]);
        expect_form(columns[column], BIBCONV_NFD, columns[column < 3 ? 2 : 4]);
    }
    for (size_t column = 0; column < COLUMNS; column++) {
        free(columns[column].data);
    }
}

static void expect_as_utf8proc(blob text) {
    for (int form = BIBCONV_NFC; form <= BIBCONV_NFD; form++) {
        blob wanted = normal_form(text, (bibconv_form)form);
        expect_form(text, (bibconv_form)form, wanted);
        free(wanted.data);
    }
    free(text.data);
}

/* The file lists only characters that change, and pairs that compose. */
static void every_assigned_character_alone_and_with_marks(void **state) {
    (void)state;
    blob text = {0};
    for (int32_t code_point = 1; code_point <= 0x10FFFF; code_point++) {
        utf8proc_category_t category = utf8proc_category(code_point);
        if (category != UTF8PROC_CATEGORY_CN && category != UTF8PROC_CATEGORY_CS &&
            category != UTF8PROC_CATEGORY_CO) {
            repeat(&text, " ", 1);
            append_character(&text, (uint32_t)code_point);
        }
        for (uint32_t mark = 0x301; code_point < 0x2400 && mark <= 0x345; mark += 0x22) {
            append_character(&text, (uint32_t)code_point);
            append_character(&text, mark);
        }
    }
    expect_as_utf8proc(text);
}

static void random_stacks_of_marks(void **state) {
    (void)state;
    static const uint32_t pool[] = {
        'a',    'e',    'o',    ' ',    0xEA,   0x1A1,  0x254,   0x3B1,   0x3C9,   0x386,
        0x1F00, 0x1F71, 0x5E9,  0x627,  0x2019, 0x300,  0x301,   0x302,   0x308,   0x313,
        0x323,  0x31B,  0x342,  0x344,  0x345,  0x5BC,  0x5B8,   0x654,   0x64E,   0x1100,
        0x1161, 0x11A7, 0x11A8, 0xAC00, 0x304B, 0x3099, 0x11099, 0x110BA, 0x1D15E, 0xF73};
    uint64_t seed = 1;
    blob text = {0};
    for (size_t i = 0; i < 100000; i++) {
        append_character(&text, pool[next_random(&seed) % (sizeof pool / sizeof *pool)]);
        repeat(&text, "-", i % 12 != 0 ? 0 : i % 1200 != 0 ? 1 : next_random(&seed) % 400);
    }
    expect_as_utf8proc(text);
}

static void expect_marks(size_t given, bibconv_policy policy, size_t kept, const char *ending,
                         const char *problems) {
    blob input = {0};
    blob output = {0};
    repeat(&input, "abcdefgh x", 1);
    repeat(&input, "\u0301", given);
    repeat(&input, "z", 1);
    repeat(&output, "abcdefgh x", 1);
    repeat(&output, "\u0301", kept);
    repeat(&output, ending, 1);
    expect("utf-8", "utf-8", NFC(policy), input, output, problems);
    free(input.data);
    free(output.data);
}

static void thirty_marks_are_the_limit(void **state) {
    (void)state;
    expect_marks(30, BIBCONV_STOP, 30, "z", "");
    expect_marks(31, BIBCONV_STOP, 30, "", "many-marks@70");
    expect_marks(32, BIBCONV_SKIP, 30, "z", "many-marks@70 many-marks@72");
    expect_marks(32, BIBCONV_REPLACE, 30, "\uFFFD\u0301z", "many-marks@70");
}

static void what_is_skipped_does_not_part_a_letter_from_its_mark(void **state) {
    (void)state;
    EXPECT("utf-8", "utf-8", NFC(BIBCONV_SKIP), "e\x80\u0301", "\u00E9", "bad-unicode@1");
    EXPECT("utf-8", "utf-8", NFC(BIBCONV_STOP), "e\u0301\x80", "\u00E9", "bad-unicode@3");
}

static void decoded_text_is_normalized(void **state) {
    (void)state;
    EXPECT("iso-5428", "utf-8", NFC(BIBCONV_STOP), "\xA5\xA2\xA7\xE1", "\u1F84", "");
    EXPECT("marc-8", "utf-8", NFC(BIBCONV_STOP), "\xE3\xF2\x65o&#x301;", "\u1EC7\u00F3", "");
    EXPECT("marc-8", "utf-8", OPTIONS(.normalize = BIBCONV_NFD), "\xBC", "o\u031B", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_conformance_file_passes),
        cmocka_unit_test(every_assigned_character_alone_and_with_marks),
        cmocka_unit_test(random_stacks_of_marks),
        cmocka_unit_test(thirty_marks_are_the_limit),
        cmocka_unit_test(what_is_skipped_does_not_part_a_letter_from_its_mark),
        cmocka_unit_test(decoded_text_is_normalized),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
