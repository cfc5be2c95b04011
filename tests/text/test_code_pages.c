/* The code pages, against the system's iconv(3), whose names and mappings they keep. */
#include "support/expect.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "tables/normal_tables.h"

enum {
    CODE_PAGE_COUNT = 24,
    ROOM = 32
};

static const bc_encoding *const *code_pages(void) {
    const bc_encoding *const *first = bc_registry_encodings(NULL);
    while (!bc_is_code_page(*first)) {
        first++;
    }
    assert_non_null(first[CODE_PAGE_COUNT - 1]);
    assert_null(first[CODE_PAGE_COUNT]);
    return first;
}

/* The same conversion by the system and by us. */
typedef struct rivals {
    iconv_t system;
    bibconv_converter *ours;
    const char *from, *to;
} rivals;

static rivals open_rivals(const char *from, const char *to) {
    rivals both = {iconv_open(to, from), NULL, from, to};
    assert_true((intptr_t)both.system != -1);
    assert_int_equal(bibconv_open(&both.ours, from, to, &OPTIONS(.keep_bom = true)), BIBCONV_OK);
    return both;
}

static void close_rivals(rivals both) {
    iconv_close(both.system);
    bibconv_close(both.ours);
}

/* Returns the size of the result in `out`, or 0 if both refuse the input. If `may_differ`, we may
 * take what the system refuses. */
static size_t expect_agreement(rivals both, const uint8_t *input, size_t size, uint8_t out[ROOM],
                               bool may_differ) {
    char *in = (char *)input;
    char wanted[ROOM];
    char *end = wanted;
    size_t left = size;
    size_t room = sizeof wanted;
    iconv(both.system, NULL, NULL, NULL, NULL);
    bool is_taken = iconv(both.system, &in, &left, &end, &room) == 0 &&
                    iconv(both.system, NULL, NULL, &end, &room) == 0;
    bibconv_reset(both.ours);
    bibconv_result got = bibconv_convert(both.ours, input, size, out, ROOM, true);
    bool is_same = (got.status == BIBCONV_OK) == is_taken &&
                   got.written == (size_t)(end - wanted) && memcmp(out, wanted, got.written) == 0;
    if (!is_same && (is_taken || !may_differ)) {
        fail_msg("%s to %s differs on %zu bytes from %02X to %02X", both.from, both.to, size,
                 input[0], input[size - 1]);
    }
    return is_taken ? got.written : 0;
}

static void expect_every_byte(const char *name) {
    rivals there = open_rivals(name, "UTF-8");
    rivals back = open_rivals("UTF-8", name);
    for (unsigned byte = 0; byte < 256; byte++) {
        uint8_t text[ROOM];
        uint8_t again[ROOM];
        size_t size = expect_agreement(there, &(uint8_t){(uint8_t)byte}, 1, text, false);
        if (size != 0) {
            assert_int_equal(expect_agreement(back, text, size, again, false), 1);
            assert_int_equal(again[0], byte);
        }
    }
    close_rivals(there);
    close_rivals(back);
}

static void all_256_bytes_agree_both_ways_under_every_name(void **state) {
    (void)state;
    for (const bc_encoding *const *page = code_pages(); *page != NULL; page++) {
        expect_every_byte((*page)->name);
        for (const char *const *alias = (*page)->aliases; *alias != NULL; alias++) {
            expect_every_byte(*alias);
        }
    }
}

/* Our names ignore punctuation, so one might catch a name that means something else there. */
static void no_name_of_the_system_changes_its_meaning(void **state) {
    (void)state;
    FILE *list = popen("iconv -l", "r");
    assert_non_null(list);
    size_t ours = 0;
    for (char text[BC_MAX_NAME]; fscanf(list, "%200s", text) == 1;) {
        bc_name name;
        if (bc_name_parse(&name, NULL, text) && name.kind == BC_NAME_CODE_PAGE) {
            expect_every_byte(text);
            ours++;
        }
    }
    pclose(list);
    assert_true(ours > 5 * CODE_PAGE_COUNT);
}

/* We also write a character that is canonically the same as one or more that the page has. */
static void no_other_character_is_written(void **state) {
    (void)state;
    for (const bc_encoding *const *page = code_pages(); *page != NULL; page++) {
        rivals both = open_rivals("UTF-8", (*page)->name);
        for (uint32_t code_point = 0; code_point <= 0xFFFF; code_point++) {
            uint8_t text[4];
            uint8_t out[ROOM];
            if (code_point < 0x2700 || code_point >= 0xE000) {
                expect_agreement(both, text, bc_utf8_write(text, code_point), out,
                                 (bc_traits(code_point) & BC_TRAIT_DECOMPOSES) != 0);
            }
        }
        close_rivals(both);
    }
}

static void hebrew_letters_compose_with_their_points(void **state) {
    (void)state;
    rivals both = open_rivals("cp1255", "UTF-8");
    for (unsigned i = 0; i < 64 * 32 * 32; i++) {
        uint8_t text[] = {(uint8_t)(0xC0 + i / 1024), (uint8_t)(0xC0 + i / 32 % 32),
                          (uint8_t)(0xC0 + i % 32)};
        uint8_t out[ROOM];
        if (bc_set_value(bc_set_named(NULL, "cp1255"), text[1]) != 0 &&
            bc_set_value(bc_set_named(NULL, "cp1255"), text[2]) != 0) {
            expect_agreement(both, text, sizeof text, out, false);
        }
    }
    close_rivals(both);
    EXPECT("cp1255", "utf-8", REPLACE, "\xF9\xFF\xD1\xF9\0", "\u05E9\uFFFD\u05C1\u05E9\0",
           "unassigned@1");
    EXPECT("cp1255", "latin1", REPLACE, "a\xF9\xCC\xD1\xF9z", "a????z",
           "unencodable@1 unencodable@1 unencodable@1 unencodable@4");
}

/* Each kind of byte, at each place in a vector. */
static void the_kernels_pass_nul_and_stop_at_a_gap(void **state) {
    (void)state;
    for (size_t before = 0; before < 130; before += 1 + before / 8) {
        blob coded = {0};
        blob text = {0};
        repeat(&coded, "\xE9", before);
        repeat(&text, "\u00E9", before);
        append(&coded, "\0\x1B\x80\x0E", 4);
        append(&text, "\0\x1B\u20AC\x0E", 6);
        repeat(&coded, "caf\xE9 \x93&#x41;\x94 and plain text that fills a vector or two.\n", 6);
        repeat(&text, "caf\u00E9 \u201C&#x41;\u201D and plain text that fills a vector or two.\n",
               6);
        expect("utf-8", "cp1252", STOP, text, coded, "");
        char problems[32];
        snprintf(problems, sizeof problems, "unassigned@%zu", coded.size);
        repeat(&coded, "\x81", 1);
        repeat(&coded, "\xE9", 100);
        repeat(&text, "\uFFFD", 1);
        repeat(&text, "\u00E9", 100);
        expect("cp1252", "utf-8", REPLACE, coded, text, problems);
        free(coded.data);
        free(text.data);
    }
}

#define LINE "Enough plain text before it for a kernel to be running, and then: "

static void a_letter_is_written_in_a_form_that_the_page_has(void **state) {
    (void)state;
    EXPECT("utf-8", "latin1", STOP, "\uFEFF" LINE "e\u0301\u212B" LINE, LINE "\xE9\xC5" LINE, "");
    EXPECT("utf-8", "latin1", REPLACE, LINE "\uFEFFq\u0301" LINE, LINE "?q?" LINE,
           "unencodable@66 unencodable@70");
    EXPECT("utf-8", "latin1", TRANSLIT, LINE "\u0107\u20AC", LINE "cEUR",
           "~unencodable@66 ~unencodable@68");
    EXPECT("utf-8", "latin1", STOP, LINE "c\u0301", LINE, "unencodable@66");
    EXPECT("utf-8", "cp1255", STOP, LINE "\uFB2A\u05B8", LINE "\xF9\xD1\xC8", "");
    EXPECT("utf-8", "cp1255", OPTIONS(.normalize = BIBCONV_NFD), LINE "\u05E9\u05C1\u05B8" LINE,
           LINE "\xF9\xC8\xD1" LINE, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_256_bytes_agree_both_ways_under_every_name),
        cmocka_unit_test(no_name_of_the_system_changes_its_meaning),
        cmocka_unit_test(no_other_character_is_written),
        cmocka_unit_test(hebrew_letters_compose_with_their_points),
        cmocka_unit_test(the_kernels_pass_nul_and_stop_at_a_gap),
        cmocka_unit_test(a_letter_is_written_in_a_form_that_the_page_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
