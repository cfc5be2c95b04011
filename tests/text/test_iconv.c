/* The interface of iconv(3): results, errno, and where the pointers are left. */
#include "support/expect.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

typedef struct answer {
    size_t result;
    int error; /* 0 unless the call failed */
    size_t read;
    char output[512];
} answer;

typedef size_t converting(void *descriptor, char **input, size_t *input_left, char **output,
                          size_t *output_left);

static answer ask_of(converting *convert, void *descriptor, const char *input, size_t room) {
    answer got = {0};
    char *in = (char *)input;
    char *out = got.output;
    size_t size = input != NULL ? strlen(input) : 0;
    size_t left = size;
    got.result = convert(descriptor, input != NULL ? &in : NULL, &left, &out, &room);
    got.error = got.result == SIZE_MAX ? errno : 0;
    got.read = size - left;
    *out = '\0';
    return got;
}

static size_t expect_call(bibconv_iconv_t descriptor, const char *input, size_t room, int error,
                          size_t read, const char *output) {
    answer got = ask_of(bibconv_iconv, descriptor, input, room);
    assert_string_equal(got.output, output);
    assert_int_equal(got.error, error);
    assert_int_equal(got.read, read);
    return got.result;
}

static void unknown_names_and_bad_descriptors(void **state) {
    (void)state;
    bibconv_iconv_t descriptor = bibconv_iconv_open("utf-8", "nothing");
    assert_true((intptr_t)descriptor == -1);
    assert_int_equal(errno, EINVAL);
    expect_call(descriptor, "a", 8, EBADF, 0, "");
    assert_int_equal(bibconv_iconv_close(descriptor), -1);
}

static void a_full_buffer_leaves_unread_what_does_not_fit(void **state) {
    (void)state;
    bibconv_iconv_t descriptor = bibconv_iconv_open("utf-8", "iso-5428");
    expect_call(descriptor, "\xE1\xE2", 0, E2BIG, 0, "");
    expect_call(descriptor, "\xE1\xE2", 1, E2BIG, 0, "");
    expect_call(descriptor, "\xE1\xE2", 3, E2BIG, 1, "\u03B1");
    expect_call(descriptor, "\xE2", 2, 0, 1, "\u03B2");
    bibconv_iconv_close(descriptor);
}

static void a_letter_larger_than_the_buffer_comes_in_parts(void **state) {
    (void)state;
    bibconv_iconv_t descriptor = bibconv_iconv_open("utf-8", "marc-8");
    expect_call(descriptor, "\xE2\xE2\xE2\xE2\xE2\xE2\xE2\xE2z", BIBCONV_MIN_OUTPUT, E2BIG, 9,
                "z\u0301\u0301\u0301\u0301\u0301\u0301\u0301");
    expect_call(descriptor, "", BIBCONV_MIN_OUTPUT, 0, 0, "\u0301");
    bibconv_iconv_close(descriptor);
}

static void bad_input_can_be_stepped_over(void **state) {
    (void)state;
    bibconv_iconv_t descriptor = bibconv_iconv_open("utf-8", "marc-8");
    expect_call(descriptor, "\x1B(Sa\xA0\x62", 200, EILSEQ, 4, "\u03B1");
    expect_call(descriptor, "\xA0\x62", 200, EILSEQ, 0, "");
    expect_call(descriptor, "b", 200, 0, 1, "\u03B2");
    bibconv_iconv_close(descriptor);

    descriptor = bibconv_iconv_open("iso-5428", "utf-8");
    expect_call(descriptor, "\xFF", 200, EILSEQ, 0, "");
    expect_call(descriptor, "\u03B1\u4E2D", 200, EILSEQ, 2, "\xE1");
    bibconv_iconv_close(descriptor);
}

static void a_cut_character_is_left_unread(void **state) {
    (void)state;
    for (size_t room = 20; room <= 200; room += 180) {
        bibconv_iconv_t descriptor = bibconv_iconv_open("utf-8", "marc-8");
        expect_call(descriptor, "a\x1B$", room, EINVAL, 1, "a");
        expect_call(descriptor, "\x1B$1!0", room, EINVAL, 3, "");
        expect_call(descriptor, "!04", room, 0, 3, "\u4E2D");
        bibconv_iconv_close(descriptor);
    }
}

static void flushing_ends_the_text_and_resetting_drops_it(void **state) {
    (void)state;
    bibconv_iconv_t descriptor = bibconv_iconv_open("marc-8", "utf-8");
    expect_call(descriptor, "\u0434", 200, 0, 2, "");
    expect_call(descriptor, NULL, 0, E2BIG, 0, "");
    expect_call(descriptor, NULL, 200, 0, 0, "\x1B(ND\x1B(B");
    expect_call(descriptor, "\u0434", 200, 0, 2, "");
    assert_int_equal(bibconv_iconv(descriptor, NULL, NULL, NULL, NULL), 0);
    expect_call(descriptor, NULL, 200, 0, 0, "");
    bibconv_iconv_close(descriptor);

    descriptor = bibconv_iconv_open("utf-8", "marc-8");
    expect_call(descriptor, "caf\xE9", 200, 0, 4, "caf");
    expect_call(descriptor, NULL, 200, EILSEQ, 0, "");
    expect_call(descriptor, "a", 200, 0, 1, "a");
    bibconv_iconv_close(descriptor);
}

static void transliterations_are_counted(void **state) {
    (void)state;
    bibconv_iconv_t descriptor = bibconv_iconv_open("iso-5428//TRANSLIT", "utf-8");
    assert_int_equal(expect_call(descriptor, "\u2014\u4E2D\n", 200, 0, 7, "-?\n"), 2);
    assert_int_equal(expect_call(descriptor, "a\n", 200, 0, 2, "a\n"), 0);
    expect_call(descriptor, "a\x80", 200, EILSEQ, 1, "a");
    bibconv_iconv_close(descriptor);
}

/* Each text ends in a way that leaves no letter held. */
static void answers_are_those_of_glibc(void **state) {
    (void)state;
    static const struct {
        const char *to, *from, *input;
        size_t room;
    } cases[] = {
        {"UTF-8", "UTF-8", "a\xC3", 200},
        {"UTF-8", "UTF-8", "a\xC3z", 200},
        {"UTF-8", "UTF-8", "a\u20ACz", 3},
        {"UTF-8//IGNORE", "UTF-8", "a\x80z", 200},
        {"UTF-8//IGNORE", "UTF-8", "a\x80z\xC3", 200},
        {"UTF-8//TRANSLIT", "UTF-8", "a\x80z", 200},
        {"UTF-8//TRANSLIT//IGNORE", "UTF-8", "a\x80z", 200},
        {"UTF-8", "CP1251", "\xC4\x98", 200},
        {"UTF-8//IGNORE", "CP1251", "\xC4\x98z", 200},
        {"UTF-8", "SHIFT_JIS", "a\x92", 200},
        {"LATIN1", "UTF-8", "\u00E9\u20AC", 200},
        {"KOI8-R", "CP1251", "\xC4\x88", 200},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        iconv_t theirs = iconv_open(cases[i].to, cases[i].from);
        answer wanted = ask_of(iconv, theirs, cases[i].input, cases[i].room);
        iconv_close(theirs);
        bibconv_iconv_t ours = bibconv_iconv_open(cases[i].to, cases[i].from);
        expect_call(ours, cases[i].input, cases[i].room, wanted.error, wanted.read, wanted.output);
        bibconv_iconv_close(ours);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unknown_names_and_bad_descriptors),
        cmocka_unit_test(a_full_buffer_leaves_unread_what_does_not_fit),
        cmocka_unit_test(a_letter_larger_than_the_buffer_comes_in_parts),
        cmocka_unit_test(bad_input_can_be_stepped_over),
        cmocka_unit_test(a_cut_character_is_left_unread),
        cmocka_unit_test(flushing_ends_the_text_and_resetting_drops_it),
        cmocka_unit_test(transliterations_are_counted),
        cmocka_unit_test(answers_are_those_of_glibc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
