/* The scores of readings, the guesses that follow from them, and the signs of UTF-8. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "detect/guess.h"

#define BYTES(text) (const uint8_t *)(text), strlen(text)

#define ACUTE "\u0301"
#define TIMES_4(text) text text text text

typedef struct scored_text {
    const char *text;
    int score;
} scored_text;

/* Twice, since the second answer comes from the cache. */
static void check_scores(int (*score)(bc_scorer *, const uint8_t *, size_t),
                         const scored_text *cases, size_t count) {
    bc_scorer scorer = {0};
    for (size_t i = 0; i < 2 * count; i++) {
        const scored_text *wanted = &cases[i % count];
        int got = score(&scorer, BYTES(wanted->text));
        if (got != wanted->score) {
            fail_msg("\"%s\" scores %d, not %d", wanted->text, got, wanted->score);
        }
    }
}

static void each_character_scores_by_the_one_before(void **state) {
    (void)state;
    static const scored_text cases[] = {
        {"plain Text", 0},
        /* Latin letters: é is common, and ê is not. */
        {"aê", 1},
        {"zé", 3},
        {"AÊ", 0},
        {"ZÉ", 2},
        {"aÉ", -3},
        {"éA", 0},
        {"éZ", 0},
        {"êa", 1},
        {"Éa", 3},
        {"aéê", 2},
        /* A letter alone counts for nothing, whatever is on either side of the alphabet. */
        {"é", 0},
        {"`é{", 0},
        {"@é[", 0},
        {"a\u00A0é", 0},
        /* Other scripts: о is common, and ж is not. */
        {"жж", 1},
        {"жо", 3},
        {"ЖО", 2},
        {"aж", -4},
        {"жa", -4},
        {"אל", 3},
        {"αα", 3},
        {"بل", 3},
        /* Marks. */
        {"e" ACUTE, 4},
        {"y" ACUTE, 3},
        {"q" ACUTE, -2},
        {"1" ACUTE, -2},
        {"ж" ACUTE, -2},
        {"q\u035B", -2},
        {"q\u035C", 3},
        {"q\u036F", 3},
        {"q\uFE20", 3},
        {"q\uFE2F", 3},
        {"ב\u05B8", 0},
        {"b\u05B8", -2},
        {"e" ACUTE "\u0308", 7},
        /* All else. */
        {"a«", 1},
        {"a»", 1},
        {"a–", 1},
        {"aʼ", 1},
        {"a§", -2},
        {"1§", 0},
        {"§a", -2},
        {"§éa", 1},
        {"a\xC2\x98", 0},
        {"\uFFFD", -6},
        {"\uE000", -6},
        /* Scoring stops at -40. */
        {TIMES_4("\uFFFD\uFFFD"), -42},
        {TIMES_4("aж") "aжaж", -40}};
    check_scores(bc_score_text, cases, BC_COUNT(cases));
}

static void marks_on_ascii_are_weighed(void **state) {
    (void)state;
    static const scored_text cases[] = {{"plain", 0},
                                        {"e" ACUTE, 1},
                                        {"e\u0300", 1},
                                        {"q" ACUTE, -2},
                                        {"e\u033F", -2},
                                        {"q\u0340", 0},
                                        {ACUTE, 0},
                                        {"ж" ACUTE, 0},
                                        {"e" ACUTE "q" ACUTE, -1},
                                        {"e" ACUTE "e" ACUTE "q" ACUTE, 2}};
    check_scores(bc_score_marks, cases, BC_COUNT(cases));
}

static void only_a_clearly_better_encoding_is_guessed(void **state) {
    (void)state;
    static const struct {
        const char *bytes, *current, *better;
    } cases[] = {
        {"plain", "marc-8", ""},
        {"Café", "marc-8", "utf-8"},
        {"Café \xFF", "utf-8", ""},
        {"G\xE9n\xE9ral", "utf-8", "cp1252"},
        {"G\xE9n\xE9ral", "cp1252", ""},
        {"G\xE2"
         "en\xE2"
         "eral",
         "utf-8", "marc-8"},
        {"G\xC2"
         "en\xC2"
         "eral",
         "marc-8", "iso-5426"},
        {"G\x82n\x82ral", "utf-8", "cp850"},
        {"\xF1\xF2\xEE\xF0\xEE\xED\xE0 \xF1\xE2\xE5\xF2\xE0", "marc-8", "cp1251"},
        {"\xD3\xD4\xCF\xD2\xCF\xCE\xC1 \xD3\xD7\xC5\xD4\xC1", "marc-8", "koi8-r"},
        {"\xE1\xE2\xAE\xE0\xAE\xAD\xA0 \xE1\xA2\xA5\xE2\xA0", "marc-8", "cp866"},
        {"by\xB3o ma\xB3o ksi\xB9g", "utf-8", "cp1250"},
        /* Nothing that scores 0 is suggested, however badly the current encoding does. */
        {"1 \xA7 2", "utf-8", ""},
        {"a\xE9", "utf-8", "cp1252"},
        /* A code after a delimiter is not a letter of the word, so this é stands alone. */
        {"\x1F"
         "a\xE9",
         "utf-8", ""},
    };
    bc_guesser guesser = {0};
    for (size_t i = 0; i < BC_COUNT(cases); i++) {
        const char *better = bc_guess(&guesser, BYTES(cases[i].bytes), cases[i].current);
        if (strcmp(better != NULL ? better : "", cases[i].better) != 0) {
            fail_msg("case %zu gives \"%s\"", i, better != NULL ? better : "");
        }
    }
    bc_guesser_close(&guesser);
}

static void the_census_counts_bytes(void **state) {
    (void)state;
    bc_utf8_census census = bc_take_utf8_census(BYTES("aé€\xFF\xE2\x82x\x80\xC3"));
    assert_int_equal(census.good, 5);
    assert_int_equal(census.bad, 5);
    for (size_t at = 0; at < 40; at++) {
        uint8_t bytes[40] = {0};
        bytes[at] = 0x80;
        assert_int_equal(bc_skip_ascii(bytes, 0, sizeof bytes), at);
        assert_int_equal(bc_skip_ascii(bytes, at + 1, sizeof bytes), sizeof bytes);
    }
}

static void text_that_was_encoded_twice_is_found(void **state) {
    (void)state;
    static const char *const twice[] = {"Ã©",        "Â»", "Ã\u00A0", "Ã\xC2\x98", "â€™",
                                        "ï\xC2\x9F", "Ä±", "Å¡",      "Î±",        "Ï±",
                                        "Ð±",        "×±", "Ø±"};
    static const char *const sound[] = {
        "é",  "Ãa", "Á\xC2\x80", "ð\xC2\x80", "é\u00A0",   "é»",        "Ä\u00A0",   "Ä»",
        "Ö±", "é€", "â—",        "é\xC2\x88", "é\xC2\x89", "é\xC2\x98", "é\xC2\x9C", "Ã\xC2"};
    for (size_t i = 0; i < BC_COUNT(twice); i++) {
        assert_int_equal(bc_find_double_encoding(BYTES(twice[i])), 0);
    }
    for (size_t i = 0; i < BC_COUNT(sound); i++) {
        assert_int_equal(bc_find_double_encoding(BYTES(sound[i])), strlen(sound[i]));
    }
    assert_int_equal(bc_find_double_encoding(BYTES("aéÃ©")), 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_character_scores_by_the_one_before),
                                       cmocka_unit_test(marks_on_ascii_are_weighed),
                                       cmocka_unit_test(only_a_clearly_better_encoding_is_guessed),
                                       cmocka_unit_test(the_census_counts_bytes),
                                       cmocka_unit_test(text_that_was_encoded_twice_is_found)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
