/* The system's encodings, and conversions in two stages. */
#include "support/expect.h"

#include <stdlib.h>
#include <string.h>

static void code_pages_are_read(void **state) {
    (void)state;
    EXPECT("cp1251", "utf-8", STOP, "\xC4\xEE\xEC", "\u0414\u043E\u043C", "");
    EXPECT("cp1251", "utf-8", REPLACE, "a\x98z", "a\uFFFDz", "unassigned@1");
    EXPECT("latin1", "utf-8", OPTIONS(.normalize = BIBCONV_NFD), "\xE9", "e\u0301", "");
    EXPECT("cp1251", "utf-8", SKIP, "a\x98z", "az", "unassigned@1");
    EXPECT("cp1251", "utf-8", STOP, "a\x98z", "a", "unassigned@1");
    EXPECT("shift_jis", "utf-8", REPLACE, "\x92\x86\x92 \x92", "\u4E2D\uFFFD \uFFFD",
           "unassigned@2 cut@4");
    EXPECT("iso-2022-jp", "utf-8", SKIP, "\x1B$BCf\x80\x43\x66\x1B(Bz", "\u4E2D\u4E2Dz",
           "unassigned@5");
}

static void a_bad_unit_does_not_garble_the_next(void **state) {
    (void)state;
    EXPECT("ucs-4be", "utf-8", REPLACE, "\0\x11\0\0\0\0\0z", "\uFFFDz", "unassigned@0");
    EXPECT("ucs-2be", "utf-8", REPLACE, "\xD8\0\0z", "\uFFFDz", "unassigned@0");
}

static void a_letter_that_the_system_holds_back_keeps_its_place(void **state) {
    (void)state;
    EXPECT("cp1255", "utf-8", REPLACE, "\xE0\xFF\xE1", "\u05D0\uFFFD\u05D1", "unassigned@1");
    EXPECT("cp1255", "utf-8", STOP, "\xE0\xFF", "\u05D0", "unassigned@1");
    EXPECT("cp1255", "latin1", REPLACE, "a\xE0\xE1z", "a??z", "unencodable@1 unencodable@2");
}

static void code_pages_are_written_in_a_form_that_they_have(void **state) {
    (void)state;
    EXPECT("utf-8", "latin1", STOP, "e\u0301\u212B", "\xE9\xC5", "");
    EXPECT("marc-8", "latin1", STOP, "caf\xE2\x65", "caf\xE9", "");
    EXPECT("utf-8", "euc-kr", STOP, "\u1112\u1161\u11AB", "\xC7\xD1", "");
    EXPECT("utf-8", "shift_jis", STOP, "\u212B\\", "\x81\xF0\\", "");
    EXPECT("utf-8", "ucs-2be", STOP, "e\u0301", "\0e\x03\x01", "");
    EXPECT("utf-8", "ucs-2be", OPTIONS(.normalize = BIBCONV_NFC), "e\u0301", "\0\xE9", "");
}

static void what_a_code_page_lacks_follows_the_policy(void **state) {
    (void)state;
    EXPECT("utf-8", "latin1", STOP, "a\u20ACz", "a", "unencodable@1");
    EXPECT("utf-8", "latin1", STOP, "ac\u030Cz", "a", "unencodable@1");
    EXPECT("utf-8", "latin1", STOP, "ax\u0301z", "ax", "unencodable@2");
    EXPECT("utf-8", "latin1", REPLACE, "c\u030C\x80z", "??z", "unencodable@0 bad-unicode@3");
    EXPECT("utf-8", "latin1", SKIP, "a\u20ACz", "az", "unencodable@1");
    EXPECT("utf-8", "latin1", TRANSLIT, "\u20AC\u010D\u4E2Dx\u0301", "EURc?x",
           "~unencodable@0 ~unencodable@3 unencodable@5 ~unencodable@9");
    EXPECT("utf-8", "iso-2022-jp", STOP, "\u4E2D\u20AC", "\x1B$BCf\x1B(B", "unencodable@3");
}

static void the_system_hides_no_loss(void **state) {
    (void)state;
    EXPECT("utf-8", "latin1", REPLACE, "a\U000E0041z", "a?z", "unencodable@1");
    EXPECT("utf-8", "euc-jp", STOP, "\u00A5", "", "unencodable@0");
    EXPECT("utf-8", "iso-2022-jp", REPLACE, "\x1B$B", "?$B", "unencodable@0");
}

static void offsets_are_those_of_the_input(void **state) {
    (void)state;
    EXPECT("marc-8", "latin1", REPLACE, "\xE2\x65\x1B(Nd\x1B(B\xA0\xE9\x63", "\xE9???",
           "unencodable@5 unassigned@9 unencodable@10");
    EXPECT("marc-8", "iso-5426", SKIP, "a&#x4E2D;\xA0z", "az", "unencodable@1 unassigned@9");
    EXPECT("marc-8", "iso-5426", STOP, "&\x1B(Nd", "&", "unencodable@4");
    EXPECT("cp1251", "iso-5426", STOP, "ab\xC4\x98", "ab", "unencodable@2");
    EXPECT("cp1251", "iso-5427", STOP, "\xA8\x98", "\x1B}\xE4\x1B~", "unassigned@1");
}

static void bad_input_is_one_problem_with_the_targets_replacement(void **state) {
    (void)state;
    EXPECT("iso-5426", "marc-8", REPLACE, "a\xFFz", "a|z", "unassigned@1");
    EXPECT("iso-5426", "utf-16be", REPLACE, "\xFF", "\xFF\xFD", "unassigned@0");
    EXPECT("marc-8", "latin1", REPLACE, "&#xFFFD;\xA0", "??", "unencodable@0 unassigned@8");
}

static void a_problem_deep_in_a_block_is_placed(void **state) {
    (void)state;
    blob input = {0};
    blob output = {0};
    repeat(&input, "\xE2\x65 ", 5000);
    repeat(&input, "x", 1);
    repeat(&input, "&#x301;", 31);
    repeat(&output, "\u00E9 ", 5000);
    repeat(&output, "x", 1);
    repeat(&output, "\u0301", 30);
    expect("marc-8", "utf-8", OPTIONS(.normalize = BIBCONV_NFC), input, output, "many-marks@15211");
    free(input.data);
    free(output.data);
}

static void a_problem_shows_the_bytes_of_the_input(void **state) {
    (void)state;
    outcome result = convert_whole("marc-8", "latin1", STOP, TEXT("a\xE9\x63z"));
    const bibconv_problem *problem = (const bibconv_problem *)result.problems.data;
    assert_int_equal(problem->code_point, 0x10D);
    assert_int_equal(problem->byte_count, 2);
    assert_memory_equal(problem->bytes, "\xE9\x63", 2);
    free_outcome(&result);
}

static void a_conversion_goes_on_past_a_stop_in_its_shift_state(void **state) {
    (void)state;
    static const char input[] = "\x1B(Nd\x1B(S\x61\x62\x1B(B\xE2\x65";
    bibconv_converter *converter = NULL;
    assert_int_equal(bibconv_open(&converter, "marc-8", "iso-5428", NULL), BIBCONV_OK);
    char out[64];
    bibconv_result result = bibconv_convert(converter, input, strlen(input), out, sizeof out, true);
    assert_int_equal(result.status, BIBCONV_STOPPED);
    assert_int_equal(result.read, 3);
    result = bibconv_convert(converter, input + 4, strlen(input) - 4, out, sizeof out, true);
    assert_int_equal(result.status, BIBCONV_OK);
    assert_int_equal(result.written, 4);
    assert_memory_equal(out, "\xE1\xE2\xA2\x65", 4);
    bibconv_close(converter);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(code_pages_are_read),
        cmocka_unit_test(a_bad_unit_does_not_garble_the_next),
        cmocka_unit_test(a_letter_that_the_system_holds_back_keeps_its_place),
        cmocka_unit_test(code_pages_are_written_in_a_form_that_they_have),
        cmocka_unit_test(what_a_code_page_lacks_follows_the_policy),
        cmocka_unit_test(the_system_hides_no_loss),
        cmocka_unit_test(offsets_are_those_of_the_input),
        cmocka_unit_test(bad_input_is_one_problem_with_the_targets_replacement),
        cmocka_unit_test(a_problem_deep_in_a_block_is_placed),
        cmocka_unit_test(a_problem_shows_the_bytes_of_the_input),
        cmocka_unit_test(a_conversion_goes_on_past_a_stop_in_its_shift_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
