/* Helpers that are given part of a buffer must not look at the bytes after that part. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "record/labels/coded_data.h"
#include "record/show.h"

static void expect_context(const char *bytes, size_t size, size_t at, const char *expected) {
    bc_buffer out = {0};
    bc_show_context(&out, (const uint8_t *)bytes, size, at, true);
    assert_string_equal(bc_buffer_string(&out), expected);
    bc_buffer_free(&out);
}

static void context_stays_inside_the_text(void **state) {
    (void)state;
    expect_context("aé", 3, 0, " near \"aé\"");
    expect_context("aé", 2, 0, " near \"a\\xC3\"");
    expect_context("abc", 2, 2, " near \"ab\"");
    expect_context("abc", 2, 3, " near \"ab\"");
    expect_context("a\rb\nc", 5, 2, " near \"b\"");
}

static void coded_data_is_blank_where_it_is_missing_or_not_ascii(void **state) {
    (void)state;
    bc_record record = {0};
    bc_field field = {.text = (const uint8_t *)"..x\x7F\x80yz", .size = 7, .origin = 100};
    bc_coded_place place = {.field = &field, .start = 2, .end = 6, .position = 1};
    uint8_t label[5];
    bc_locate_coded(&record, &place, NULL);
    assert_int_equal(bc_read_coded(&record, &place, label, sizeof label), 103);
    assert_memory_equal(label, "\x7F y  ", sizeof label);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(context_stays_inside_the_text),
        cmocka_unit_test(coded_data_is_blank_where_it_is_missing_or_not_ascii)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
