/* The parts of detection whose answers do not depend on the model. */
#include "detect/codes.h"
#include "detect/survey.h"
#include "detect/windows.h"
#include "support/expect.h"

#define BYTES(text) (const uint8_t *)(text), strlen(text)
#define GAP "\x01"
#define END "\x1E"
#define CUT "\x1D"
#define TIMES_10(text) text text text text text text text text text text

static bc_detector detector;

static int open_detector(void **state) {
    (void)state;
    detector.isa = BC_SCALAR;
    return bc_prepare_detector(&detector) ? 0 : -1;
}

static int close_detector(void **state) {
    (void)state;
    bc_close_detector(&detector);
    return 0;
}

static void expect_bytes(const uint8_t *bytes, size_t size, const char *wanted) {
    if (size != strlen(wanted) || memcmp(bytes, wanted, size) != 0) {
        fail_msg("got \"%.*s\", not \"%s\"", (int)size, (const char *)bytes, wanted);
    }
}

/* ---- Samples ---- */

static bc_sample expect_sample(const bc_set *left, const char *text, size_t first,
                               const char *wanted) {
    bc_sample sample;
    bc_start_sample(&sample, left, detector.sequences);
    assert_int_equal(bc_add_to_sample(&sample, BYTES(text)), first);
    expect_bytes(sample.bytes, sample.size, wanted);
    return sample;
}

static void a_sample_has_three_bytes_on_each_side(void **state) {
    (void)state;
    expect_sample(NULL, "Plain text", 10, "");
    bc_sample sample = expect_sample(NULL, "Les \xE9tudes sur la Suisse \xE0\xE0 pied", 4,
                                     GAP "es \xE9tud" GAP "se \xE0\xE0 pi");
    assert_int_equal(sample.high_count, 3);
    assert_int_equal(sample.high_pairs, 1);
    assert_false(sample.has_shifts);
    expect_sample(NULL, "\xE9t\xE9", 0, GAP END "\xE9t\xE9" END);
    expect_sample(NULL, "one\t\xE9\x1Fxyz", 4, GAP "ne" END "\xE9\x1Fxy");
}

static void a_long_stretch_is_cut_between_characters(void **state) {
    (void)state;
    expect_sample(NULL, "a" TIMES_10("中文字"), 1,
                  GAP END "a中文字中文字中文字中文字中文字中文字中" CUT);
}

static void shifted_text_is_taken_to_its_end(void **state) {
    (void)state;
    bc_sample sample = expect_sample(NULL, "Title \x1B(NmOSKWA\x1B(B and more", 6,
                                     GAP "le \x1B(NmOSKWA\x1B(B and more" END);
    assert_true(sample.has_shifts);
    assert_true(bc_has_shift(BYTES("a\x0E")) && bc_has_shift(BYTES("a\x0F")));
    assert_false(bc_has_shift(BYTES("a\t\x1F\xE9")));
}

static void ascii_counts_where_a_candidate_reads_it_otherwise(void **state) {
    (void)state;
    expect_sample(bc_set_named(NULL, "din-66003"), "Die B}cherei", 5, GAP "e B}che");
    assert_int_equal(
        expect_sample(NULL, "Anton Dvo@0159ak, 1841", 9, GAP "Dvo@0159ak,").sequence_count, 1);
    expect_sample(bc_set_named(NULL, "marc8-eacc"), " !04", 1, GAP END " !04" END);
    assert_true(bc_has_sequence(detector.sequences, BYTES("a@b @0159")));
    assert_false(bc_has_sequence(detector.sequences, BYTES("expo@2013")));
    assert_false(bc_has_sequence(detector.sequences, BYTES("@015")));
    assert_false(bc_has_sequence(NULL, BYTES("@0159")));
}

static void a_filling_sample_takes_only_new_bytes(void **state) {
    (void)state;
    bc_sample sample;
    bc_start_sample(&sample, NULL, NULL);
    for (int i = 0; i < BC_SAMPLE_SIZE; i++) {
        bc_add_to_sample(&sample, BYTES("caf\xE9"));
    }
    size_t size = sample.size;
    assert_in_range(size, BC_SAMPLE_SIZE / 4, BC_SAMPLE_SIZE / 2);
    bc_add_to_sample(&sample, BYTES("f\xFCr"));
    expect_bytes(sample.bytes + size, sample.size - size, GAP END "f\xFCr" END);
    for (unsigned byte = 0x80; byte <= 0xFF; byte++) {
        bc_add_to_sample(&sample, (const uint8_t[]){'a', (uint8_t)byte}, 2);
    }
    assert_in_range(sample.size, BC_SAMPLE_SIZE - 5, BC_SAMPLE_SIZE);
}

/* ---- Codes ---- */

static void expect_codes(const char *text, bool references, size_t first, const char *wanted) {
    assert_int_equal(bc_find_code(BYTES(text), references), first);
    bc_buffer out = {0};
    bc_expand_codes(BYTES(text), references, &out);
    assert_string_equal(bc_buffer_string(&out), wanted);
    bc_buffer_free(&out);
}

static void each_spelling_of_a_code_is_expanded(void **state) {
    (void)state;
    expect_codes("l&#x2019;a &#X101; &#8217;", true, 1, "l’a ā ’");
    expect_codes("{u0101} {U+1F600} \\U+2026\\", true, 0, "ā \U0001F600 …");
    expect_codes("a\\U+2026\\ {aelig} &#233;", true, 1, "a… æ é");
    expect_codes("&#233; {aelig}", false, 7, "&#233; æ");
    expect_codes("Ren{eacute}e Ren{acute}ee", true, 3, "Rene\u0301e Rene\u0301e");
    expect_codes("{acute}{circ}e {macr}{aelig}", true, 0, "e\u0302\u0301 æ\u0304");
}

static void what_only_looks_like_a_code_is_left(void **state) {
    (void)state;
    static const char *const texts[] = {
        "&#x2019", "&#x;", "&#9;", "&#20AC;", "{u101}", "\\U+2026", "&amp;", "{}", "{", "{eacute",
        "{unknown}", "{acute}", "{acute} e",
        /* These would be separators, controls or no characters. */
        "&#x1E;", "{u001B}", "&#127;", "&#x9F;", "&#xD800;", "&#xFFFE;", "&#x110000;"};
    for (size_t i = 0; i < BC_COUNT(texts); i++) {
        expect_codes(texts[i], true, strlen(texts[i]), texts[i]);
    }
}

/* ---- Windows-1252 ---- */

static void text_is_turned_into_the_bytes_that_were_misread(void **state) {
    (void)state;
    uint8_t out[32];
    expect_bytes(out, bc_to_windows_bytes(BYTES("aé€Ÿ\xC2\x81\xC2\x92"), out),
                 "a\xE9\x80\x9F\x81\x92");
    expect_bytes(out, bc_to_windows_bytes(BYTES("e\u0301S\u030C"), out), "\xE9\x8A");
    assert_int_equal(bc_to_windows_bytes(BYTES("éж"), out), SIZE_MAX);
    assert_int_equal(bc_to_windows_bytes(BYTES("x\u0301"), out), SIZE_MAX);
    assert_int_equal(bc_to_windows_bytes(BYTES("a\xC3"), out), SIZE_MAX);
}

static void one_layer_of_double_encoding_is_undone(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"GenÃ¨ve", "Genève"}, {"lâ€™a", "l’a"},        {"ðŸ˜€", "\U0001F600"}, {"A\u0303¨", "è"},
        {"ÃƒÂ¨", "Ã¨"},        {"ж Ã¨ é", "ж è é"},     {"SÃO", "SÃO"},         {"â€", "â€"},
        {"À¨", "À¨"},          {"í\u00A0€", "í\u00A0€"}};
    for (size_t i = 0; i < BC_COUNT(cases); i++) {
        uint8_t out[32];
        expect_bytes(out, bc_undo_double_encoding(BYTES(cases[i][0]), out), cases[i][1]);
    }
}

/* `wanted` is NULL if the errors are not bytes of Windows-1252. */
static void expect_strays(const char *encoding, const char *text, const char *wanted) {
    bc_buffer decoded = {0};
    bc_buffer out = {0};
    bc_decode(&detector, bc_candidate_named(&detector, encoding), BYTES(text), &decoded);
    assert_int_equal(bc_read_errors_as_windows(&detector, &decoded, &out), wanted != NULL);
    if (wanted != NULL) {
        assert_string_equal(bc_buffer_string(&out), wanted);
    }
    bc_buffer_free(&decoded);
    bc_buffer_free(&out);
}

static void errors_are_read_as_windows_bytes(void **state) {
    (void)state;
    expect_strays("utf-8", "l\x92été \x93x\x94 caf\xE9", "l’été “x” café");
    expect_strays("marc-8",
                  "l\x92\xE2"
                  "etude",
                  "l’e\u0301tude");
    expect_strays("marc-8", "a\x1B(Zb", NULL);
    expect_strays("marc-8", "caf\xE2", NULL);
    expect_strays("utf-8", "\uFFFD \x92", NULL);
}

/* ---- Surveys ---- */

static size_t index_of(const char *name) {
    return bc_candidate_index(&detector, bc_candidate_named(&detector, name));
}

/* Adds texts that read far better in one candidate than in any other. */
static void add_texts(bc_evidence *evidence, const char *name, size_t count) {
    uint8_t row[BC_OUTCOMES];
    memset(row, 100, sizeof row);
    row[index_of(name)] = 0;
    for (size_t i = 0; i < count; i++) {
        bc_buffer_add(&evidence->rows, row, sizeof row);
    }
    evidence->doubt_count += count;
}

static bc_expectation expectation_of(size_t sound, size_t koi8, size_t dos) {
    bc_evidence evidence = {.sound_count = sound};
    add_texts(&evidence, "koi8-r", koi8);
    add_texts(&evidence, "cp866", dos);
    bc_expectation result = bc_expect_encodings(&detector, &evidence, false);
    bc_buffer_free(&evidence.rows);
    return result;
}

static void without_evidence_a_label_is_likeliest(void **state) {
    (void)state;
    bc_expectation alone = expectation_of(0, 0, 0);
    assert_int_equal(alone.likeliest, BC_STATED);
    assert_false(alone.is_firm || alone.is_mixed);
    for (size_t i = 1; i < detector.count; i++) {
        assert_in_range(alone.costs[i], alone.costs[i - 1], BC_NEVER - 1);
    }
    assert_int_equal(alone.costs[detector.count], BC_NEVER);

    const bc_evidence none = {0};
    assert_true(bc_expect_encodings(&detector, &none, true).costs[0] > alone.costs[0]);
    bc_expectation misreadings = bc_expect_misreadings(&detector, &none);
    assert_int_equal(misreadings.costs[BC_STATED], 0);
    assert_int_equal(misreadings.costs[index_of("cp1252")], BC_NEVER);
}

static void one_text_is_no_evidence_for_itself(void **state) {
    (void)state;
    assert_memory_equal(expectation_of(0, 1, 0).costs, expectation_of(0, 0, 0).costs, BC_OUTCOMES);
}

static void many_texts_that_agree_make_a_firm_expectation(void **state) {
    (void)state;
    bc_expectation sound = expectation_of(100, 0, 0);
    assert_int_equal(sound.likeliest, BC_STATED);
    assert_true(sound.is_firm && !sound.is_mixed);
    /* The last is more than a survey keeps. */
    for (size_t count = 40; count <= 1000; count *= 5) {
        bc_expectation koi8 = expectation_of(0, count, 0);
        assert_int_equal(koi8.likeliest, index_of("koi8-r"));
        assert_int_equal(koi8.costs[koi8.likeliest], 0);
        assert_true(koi8.is_firm && !koi8.is_mixed);
    }
    assert_false(expectation_of(0, 3, 0).is_firm);
    assert_true(expectation_of(1, 40, 0).is_mixed);
}

static void a_mixture_costs_each_encoding_by_its_share(void **state) {
    (void)state;
    bc_expectation mixed = expectation_of(50, 100, 50);
    assert_int_equal(mixed.likeliest, index_of("koi8-r"));
    assert_true(mixed.is_mixed && !mixed.is_firm);
    /* A half is one bit, and a quarter two. */
    assert_int_equal(mixed.costs[index_of("koi8-r")], 2);
    assert_int_equal(mixed.costs[index_of("cp866")], 4);
    assert_int_equal(mixed.costs[BC_STATED], 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sample_has_three_bytes_on_each_side),
        cmocka_unit_test(a_long_stretch_is_cut_between_characters),
        cmocka_unit_test(shifted_text_is_taken_to_its_end),
        cmocka_unit_test(ascii_counts_where_a_candidate_reads_it_otherwise),
        cmocka_unit_test(a_filling_sample_takes_only_new_bytes),
        cmocka_unit_test(each_spelling_of_a_code_is_expanded),
        cmocka_unit_test(what_only_looks_like_a_code_is_left),
        cmocka_unit_test(text_is_turned_into_the_bytes_that_were_misread),
        cmocka_unit_test(one_layer_of_double_encoding_is_undone),
        cmocka_unit_test(errors_are_read_as_windows_bytes),
        cmocka_unit_test(without_evidence_a_label_is_likeliest),
        cmocka_unit_test(one_text_is_no_evidence_for_itself),
        cmocka_unit_test(many_texts_that_agree_make_a_firm_expectation),
        cmocka_unit_test(a_mixture_costs_each_encoding_by_its_share),
    };
    return cmocka_run_group_tests(tests, open_detector, close_detector);
}
