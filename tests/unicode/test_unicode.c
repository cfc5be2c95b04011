/* Ill-formed UTF-8, byte-order marks, UTF-16 and UTF-32. */
#include "support/expect.h"

#define FFFD "\xEF\xBF\xBD"

static void each_maximal_subpart_is_one_error(void **state) {
    (void)state;
    EXPECT("utf-8", "utf-8", REPLACE, "a\xF1\x80\x80\xE1\x80\xC2z\x80", "a" FFFD FFFD FFFD "z" FFFD,
           "bad-unicode@1 bad-unicode@4 bad-unicode@6 bad-unicode@8");
    EXPECT("utf-8", "utf-8", REPLACE, "\xED\xA0\x80", FFFD FFFD FFFD,
           "bad-unicode@0 bad-unicode@1 bad-unicode@2");
    EXPECT("utf-8", "utf-8", SKIP, "a\xC0\xAFz", "az", "bad-unicode@1 bad-unicode@2");
    EXPECT("utf-8", "utf-8", STOP, "r\xE2io", "r", "bad-unicode@1");
    EXPECT("utf-8", "utf-8", REPLACE, "a\xE2\x82", "a" FFFD, "cut@1");
}

static void only_a_leading_mark_is_dropped(void **state) {
    (void)state;
    EXPECT("utf-8", "utf-8", STOP, "\uFEFF\uFEFFa", "\uFEFFa", "");
    EXPECT("utf-8", "utf-8", OPTIONS(.keep_bom = true), "\uFEFFa", "\uFEFFa", "");
    EXPECT("utf-8", "latin1", STOP, "\uFEFFa", "a", "");
    EXPECT("gb18030", "utf-8", STOP, "\x84\x31\x95\x33z", "z", "");
    EXPECT("marc-8", "utf-16be", STOP, "&#xFEFF;", "\xFE\xFF", "");
}

static void a_wider_mark_on_utf8_is_honoured(void **state) {
    (void)state;
    EXPECT("utf-8", "utf-8", STOP, "\xFF\xFE\xE9\0z\0", "\u00E9z", "");
    EXPECT("utf-8", "marc-8", STOP, "\xFE\xFF\0\xE9", "\xE2\x65", "");
    EXPECT("utf-8", "iso-5426", STOP, "\xFF\xFEz\0\x2D\x4E", "z", "unencodable@4");
    EXPECT("utf-8", "utf-8", STOP, "\xFF\xFE\0\0\xE9\0\0\0", "\u00E9", "");
    EXPECT("utf-8", "utf-8", STOP, "\0\0\xFE\xFF\0\0\0z", "\0\0", "bad-unicode@2");
    EXPECT("utf-8", "utf-8", STOP, "\xFF\xFE", "", "");
    EXPECT("utf-8", "marc-8", STOP, "\xFF\xFE\xFF\xFE", "&#xFEFF;", "");
    EXPECT("utf-8", "utf-16be", STOP, "\xFF\xFE\xFF\xFE", "\xFE\xFF", "");
    EXPECT("utf-8", "latin1", SKIP, "\xFF\xFE\xFF\xFEz\0", "z", "unencodable@2");
    EXPECT("utf-8", "utf-8", REPLACE, "\xFF\xC3\xA9", FFFD "\u00E9", "bad-unicode@0");
    EXPECT("utf-8", "utf-8", OPTIONS(.keep_bom = true), "\xFF\xFEz\0", "", "bad-unicode@0");
}

static void wide_forms_are_read(void **state) {
    (void)state;
    EXPECT("utf-16", "utf-8", STOP, "\xFE\xFF\xD8\x34\xDD\x1E", "\U0001D11E", "");
    EXPECT("utf-16", "utf-8", STOP, "z\0", "z", "");
    EXPECT("utf-16", "utf-8", STOP, "\xFF\xFE\0\0", "\0", "");
    EXPECT("utf-16le", "utf-8", STOP, "\xFF\xFEz\0", "z", "");
    EXPECT("utf-16be", "utf-8", REPLACE, "\xD8\0\0z\xDC\0\0", FFFD "z" FFFD FFFD,
           "bad-unicode@0 bad-unicode@4 cut@6");
    EXPECT("utf-32", "utf-8", REPLACE, "\0\0\xFE\xFF\0\x11\0\0\0\0\0z", FFFD "z", "bad-unicode@4");
}

static void wide_forms_are_written(void **state) {
    (void)state;
    EXPECT("utf-8", "utf-16", STOP, "z\U0001D11E", "\xFF\xFEz\0\x34\xD8\x1E\xDD", "");
    EXPECT("utf-8", "utf-16", STOP, "", "", "");
    EXPECT("utf-8", "utf-32be", REPLACE, "z\x80", "\0\0\0z\0\0\xFF\xFD", "bad-unicode@1");
    EXPECT("marc-8", "utf-16be", OPTIONS(.normalize = BIBCONV_NFC), "\xE2\x65", "\0\xE9", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_maximal_subpart_is_one_error),
        cmocka_unit_test(only_a_leading_mark_is_dropped),
        cmocka_unit_test(a_wider_mark_on_utf8_is_honoured),
        cmocka_unit_test(wide_forms_are_read),
        cmocka_unit_test(wide_forms_are_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
