/* When buffers give their memory back, and how they share an allowance. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/buffer.h"

static const size_t megabyte = (size_t)1024 * 1024;

static void a_short_rest_does_not_keep_a_huge_buffer(void **state) {
    (void)state;
    bc_buffer buffer = {0};
    memset(bc_buffer_room(&buffer, 8 * megabyte), 'x', 8 * megabyte);
    buffer.size = 8 * megabyte;
    bc_buffer_add_text(&buffer, "rest");
    bc_buffer_drop_start(&buffer, megabyte);
    assert_int_equal(buffer.size, 7 * megabyte + 4);
    bc_buffer_drop_start(&buffer, 7 * megabyte);
    assert_true(buffer.capacity < megabyte);
    assert_string_equal(bc_buffer_string(&buffer), "rest");
    bc_buffer_free(&buffer);
}

static void an_allowance_holds_until_it_is_reclaimed(void **state) {
    (void)state;
    bc_buffer one = {0};
    bc_buffer other = {0};
    bc_allowance allowance = {.limit = 4 * megabyte};
    bc_join_allowance(&allowance, (bc_buffer *const[]){&one, &other}, 2);
    assert_non_null(bc_buffer_room(&one, 3 * megabyte));
    assert_false(allowance.is_exceeded);
    assert_null(bc_buffer_room(&other, 2 * megabyte));
    assert_true(allowance.is_exceeded && other.failed);

    bc_reclaim_allowance(&allowance);
    assert_false(allowance.is_exceeded || other.failed);
    assert_non_null(bc_buffer_room(&other, 3 * megabyte));
    bc_reclaim_allowance(&allowance);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_short_rest_does_not_keep_a_huge_buffer),
                                       cmocka_unit_test(an_allowance_holds_until_it_is_reclaimed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
