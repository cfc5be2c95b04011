/* What the library says of itself. */
#include "support/expect.h"

#include <string.h>

static void the_library_describes_itself(void **state) {
    (void)state;
    assert_string_equal(bibconv_version(), BIBCONV_VERSION);
    size_t count = 0;
    for (; bibconv_encoding_name(count) != NULL; count++) {
        bc_name name;
        assert_true(bc_name_parse(&name, NULL, bibconv_encoding_name(count)));
        assert_string_equal(name.canonical, bibconv_encoding_name(count));
    }
    assert_true(count >= 9);
    for (count = 0; bibconv_kernel_name(count + 1) != NULL; count++) {
    }
    assert_string_equal(bibconv_kernel_name(count), "scalar");
    for (int one = 0; one <= BIBCONV_CANCELLED + 1; one++) {
        for (int other = 0; other < one; other++) {
            assert_string_not_equal(bibconv_status_text((bibconv_status)one),
                                    bibconv_status_text((bibconv_status)other));
            assert_true(one > BIBCONV_UNENCODABLE + 1 ||
                        strcmp(bibconv_problem_text((bibconv_problem_kind)one),
                               bibconv_problem_text((bibconv_problem_kind)other)) != 0);
        }
    }
}

static void the_promised_room_never_wraps(void **state) {
    (void)state;
    bibconv_converter *converter = NULL;
    assert_int_equal(bibconv_open(&converter, "marc-8", "utf-8", NULL), BIBCONV_OK);
    assert_true(bibconv_max_output(converter, SIZE_MAX / 2) == SIZE_MAX);
    assert_true(bibconv_max_output(converter, 0) >= BIBCONV_MIN_OUTPUT);
    bibconv_close(converter);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_library_describes_itself),
        cmocka_unit_test(the_promised_room_never_wraps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
