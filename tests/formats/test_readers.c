/* What readers tell the later steps. A sound record that missed the quick path would still convert
 * rightly, so the cases of test_forms.c cannot see it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "formats/forms.h"

#define FIELD_END "\x1E"
#define RECORD_END "\x1D"
#define LEADER "00056nam  2200049   4500"
#define FIELDS FIELD_END "n1" FIELD_END "ab" FIELD_END RECORD_END

enum {
    LOOKAHEAD = 96
};

/* Reads `text` and so many zeros after it. */
static bc_read read_from(bc_record *record, const char *text, size_t zeros, bool last) {
    static uint8_t bytes[16 * 1024];
    memset(bytes, 0, sizeof bytes);
    size_t size = strlen(text);
    memcpy(bytes, text, size + 1);
    bc_reader reader = {.scans = bc_record_scans_for(BC_SCALAR)};
    const bc_unread input = {bytes, size + zeros, 0, last};
    bc_read read = bc_tell_form(bytes, input.size)->read(&reader, &input, record);
    bc_buffer_free(&reader.scratch);
    return read;
}

static void expect_gap(const char *text, size_t field_count, uint32_t field_gap) {
    bc_record record = {0};
    bc_read read = read_from(&record, text, 0, true);
    assert_int_equal(read.kind, BC_READ_RECORD);
    assert_int_equal(read.size, strlen(text));
    assert_int_equal(record.field_count, field_count);
    assert_int_equal(record.field_gap, field_gap);
    assert_int_equal(record.is_as_read, field_gap != 0);
    bc_record_free(&record);
}

static void usual_records_take_the_quick_path(void **state) {
    (void)state;
    expect_gap(LEADER "001000300000003000300003" FIELDS, 2, 1);
    expect_gap(LEADER "001000300000FMT000300003" FIELDS, 2, 1);
    expect_gap("00026nam  2200025   4500" FIELD_END RECORD_END, 0, 1);
    expect_gap("00036nM2.01200024      h001 b1" FIELD_END "331" FIELD_END RECORD_END, 2, 4);
}

static void so_does_a_record_with_every_digit_in_use(void **state) {
    (void)state;
    bc_buffer text = {0};
    bc_buffer_print(&text, "11176nam  2200061   4500500987600000501123509876502000311111");
    bc_buffer_print(
        &text, FIELD_END "%9875s" FIELD_END "%1234s" FIELD_END "ab" FIELD_END RECORD_END, "", "");
    expect_gap(bc_buffer_string(&text), 3, 1);
    bc_buffer_free(&text);
}

static void others_do_not(void **state) {
    (void)state;
    expect_gap(LEADER "001000300003003000300000" FIELDS, 2, 0);
    expect_gap(LEADER "001000300000003000400003" FIELDS, 2, 0);
    expect_gap("00048nam  2200041   23000010300000303003" FIELDS, 2, 0);
    expect_gap("00035nM2.01200024      h001 b1" FIELD_END "331" FIELD_END RECORD_END, 2, 0);
}

static void a_record_is_taken_once_the_lookahead_follows_it(void **state) {
    (void)state;
    const char *text = "00131nM2.01200024      h331 "
                       "12345678901234567890123456789012345678901234567890"
                       "123456789012345678901234567890123456789012345678901" FIELD_END RECORD_END;
    bc_record record = {0};
    bc_read read = read_from(&record, text, LOOKAHEAD - 1, false);
    assert_int_equal(read.kind, BC_READ_NOTHING_YET);
    assert_int_equal(read.size, strlen(text) + LOOKAHEAD);
    read = read_from(&record, text, LOOKAHEAD, false);
    assert_int_equal(read.kind, BC_READ_RECORD);
    assert_int_equal(read.size, strlen(text));
    bc_record_free(&record);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(usual_records_take_the_quick_path),
        cmocka_unit_test(so_does_a_record_with_every_digit_in_use), cmocka_unit_test(others_do_not),
        cmocka_unit_test(a_record_is_taken_once_the_lookahead_follows_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
