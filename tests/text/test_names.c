/* Names of encodings, and what opening a converter accepts. */
#include "support/expect.h"

#include <string.h>

static void expect_name(const char *text, bc_name_kind kind, const char *canonical) {
    bc_name name;
    if (!bc_name_parse(&name, NULL, text)) {
        fail_msg("'%s' is unknown", text);
    }
    assert_string_equal(name.canonical, canonical);
    assert_int_equal(name.kind, kind);
}

static void case_and_punctuation_are_ignored(void **state) {
    (void)state;
    expect_name("MARC8", BC_NAME_COMPILED, "marc-8");
    expect_name("ISO_5428", BC_NAME_COMPILED, "iso-5428");
    expect_name("Iso 5428, 7-BIT", BC_NAME_COMPILED, "iso-5428,7bit");
    expect_name("utf8", BC_NAME_UTF8, "utf-8");
    expect_name("UTF_16le", BC_NAME_WIDE, "utf-16le");
    expect_name("CP-1251", BC_NAME_CODE_PAGE, "cp1251");
    expect_name("windows1251", BC_NAME_CODE_PAGE, "windows-1251");
    expect_name("CP-1258", BC_NAME_SYSTEM, "cp1258");
    expect_name("windows1258", BC_NAME_SYSTEM, "windows-1258");
    expect_name("KOI8_RU", BC_NAME_SYSTEM, "koi8-ru");
    expect_name("ISO_8859-1:1987", BC_NAME_CODE_PAGE, "iso_8859-1:1987");
}

static void sets_combine_in_any_order(void **state) {
    (void)state;
    expect_name("g2=iso5428,G0=ISO646,g1=iso-5426", BC_NAME_COMPILED,
                "g0=iso-646,g1=iso-5426,g2=iso-5428");
    expect_name("7bit,g0=iso-646,g1=iso-6438", BC_NAME_COMPILED, "g0=iso-646,g1=iso-6438,7bit");
    EXPECT("utf-8", "g0=iso-646,g1=iso-5426,g2=iso-5428", STOP, "\u03B1", "\x1B}\xE1\x1B~", "");
}

static void only_g0_means_seven_bits(void **state) {
    (void)state;
    bc_name name;
    assert_true(bc_name_parse(&name, NULL, "g0=iso-5428"));
    assert_true(name.encoding.seven_bit);
    EXPECT("g0=iso-5428", "utf-8", STOP, "\"a", "\u03B1\u0301", "");
}

static void the_sets_of_a_named_encoding_get_its_tables(void **state) {
    (void)state;
    bc_name named;
    bc_name spelt;
    assert_true(bc_name_parse(&named, NULL, "iso-5428"));
    assert_true(bc_name_parse(&spelt, NULL, "g1=iso-5428,g0=iso-646,7bit"));
    assert_string_equal(spelt.canonical, "iso-5428,7bit");
    assert_true(spelt.encoding.seven_bit);
    assert_true(bc_name_parse(&spelt, NULL, "g1=iso-5428,g0=iso-646"));
    assert_ptr_equal(spelt.encoding.encoder_tables, named.encoding.encoder_tables);
}

static void endings_set_the_policy(void **state) {
    (void)state;
    bc_name name;
    assert_true(bc_name_parse(&name, NULL, "latin1//translit//IGNORE"));
    assert_true(name.ignore && name.translit);
    assert_true(bc_name_parse(&name, NULL, "utf-8//"));
    assert_false(name.ignore || name.translit);
    bibconv_converter *converter = NULL;
    char out[BIBCONV_MIN_OUTPUT];
    assert_int_equal(bibconv_open(&converter, "utf-8", "iso-5426//IGNORE", NULL), BIBCONV_OK);
    assert_null(bibconv_last_problem(converter));
    bibconv_result result = bibconv_convert(converter, "a\u4E2Dz", 5, out, sizeof out, true);
    assert_int_equal(result.written, 2);
    assert_int_equal(bibconv_last_problem(converter)->action, BIBCONV_SKIP);
    assert_int_equal(bibconv_problem_count(converter), 1);
    bibconv_close(converter);
}

static void nonsense_is_unknown(void **state) {
    (void)state;
    static const char *const unknown[] = {"",
                                          "-",
                                          "//IGNORE",
                                          "marc-9",
                                          "marc-8,7bit",
                                          "latin1,7bit",
                                          "iso-5428,8bit",
                                          "utf-8//NOTHING",
                                          "g1=iso-5426",
                                          "g0=iso-646,g0=iso-646",
                                          "g4=iso-646",
                                          "g0=nothing",
                                          "g0=iso-646,",
                                          "g0=iso-6630",
                                          "g0=iso-6937",
                                          "g0=marc8-eacc",
                                          "latin1/x/IGNORE",
                                          "marc\xC3\xA9-8",
                                          NULL};
    bc_name name;
    for (size_t i = 0; i < sizeof unknown / sizeof *unknown; i++) {
        if (bc_name_parse(&name, NULL, unknown[i])) {
            fail_msg("'%s' is taken for %s", unknown[i], name.canonical);
        }
    }
    char padded[BC_MAX_NAME + 1] = {0};
    memset(padded, '-', BC_MAX_NAME);
    memcpy(padded, "utf8-", sizeof "utf8");
    padded[4] = '-';
    assert_false(bc_name_parse(&name, NULL, padded));
    padded[BC_MAX_NAME - 1] = '\0';
    assert_true(bc_name_parse(&name, NULL, padded));
}

static void expect_refusal(const char *from, const char *to, bibconv_options options,
                           bibconv_status status) {
    bibconv_converter *converter = (bibconv_converter *)&options;
    assert_int_equal(bibconv_open(&converter, from, to, &options), status);
    assert_null(converter);
}

static void opening_says_what_is_wrong(void **state) {
    (void)state;
    bibconv_options references = {.references = BIBCONV_REFERENCES_ON};
    expect_refusal("nothing", "utf-8", STOP, BIBCONV_UNKNOWN_SOURCE);
    expect_refusal("utf-8", "nothing", STOP, BIBCONV_UNKNOWN_TARGET);
    expect_refusal("utf-8", "g0=iso-5428", references, BIBCONV_NO_REFERENCES);
    expect_refusal("utf-8", "latin1", references, BIBCONV_NO_REFERENCES);
    expect_refusal("utf-8", "marc-8", OPTIONS(.kernel = "abacus"), BIBCONV_NO_KERNEL);
    expect_refusal("utf-8", "marc-8", OPTIONS(.on_error = 4), BIBCONV_BAD_OPTION);
    expect_refusal("utf-8", "marc-8", OPTIONS(.normalize = 3), BIBCONV_BAD_OPTION);
    expect_refusal("utf-8", "marc-8", OPTIONS(.references = 3), BIBCONV_BAD_OPTION);
    expect_refusal("utf-8", "marc-8", OPTIONS(.reserved = {0, 0, 0, 1}), BIBCONV_BAD_OPTION);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(case_and_punctuation_are_ignored),
        cmocka_unit_test(sets_combine_in_any_order),
        cmocka_unit_test(only_g0_means_seven_bits),
        cmocka_unit_test(the_sets_of_a_named_encoding_get_its_tables),
        cmocka_unit_test(endings_set_the_policy),
        cmocka_unit_test(nonsense_is_unknown),
        cmocka_unit_test(opening_says_what_is_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
