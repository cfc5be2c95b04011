/* The UTF-8 validity kernels, against utf8proc. */
#include "support/expect.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <utf8proc.h>

#include "simd/utf8_valid.h"

static void expect_prefix(const uint8_t *text, size_t size, size_t from) {
    size_t wanted = from;
    utf8proc_int32_t unused = 0;
    for (utf8proc_ssize_t step = 1; wanted < size && step > 0;
         wanted += step > 0 ? (size_t)step : 0) {
        step = utf8proc_iterate(text + wanted, (utf8proc_ssize_t)(size - wanted), &unused);
    }
    for (int isa = 0; isa < BC_ISA_COUNT; isa++) {
        if (bc_isa_runs((bc_isa)isa) && bc_utf8_valid_prefix((bc_isa)isa, text, size) != wanted) {
            fail_msg("%s, %zu bytes: wanted %zu", bc_isa_name((bc_isa)isa), size, wanted);
        }
    }
}

static void every_two_bytes_with_every_kind_of_tail(void **state) {
    (void)state;
    static const uint8_t tails[][2] = {{'a', 'a'}, {0x80, 'a'}, {0xBF, 0x80}, {0xC3, 0xA9}};
    uint8_t text[300];
    for (unsigned pair = 0; pair <= 0xFFFF; pair++) {
        for (size_t i = 0; i < sizeof tails / sizeof *tails; i++) {
            size_t at = (pair * 7 + i) % (sizeof text - 3);
            memset(text, 'a', sizeof text);
            text[at] = (uint8_t)(pair >> 8);
            text[at + 1] = (uint8_t)pair;
            memcpy(text + at + 2, tails[i], 2);
            expect_prefix(text, sizeof text, at);
        }
    }
}

/* An error that a kernel overlooks is often found at a later byte instead, so here none follows.
 * The bytes are the ends of each range that the kernels tell apart, by a table or by a sum. */
static void every_kind_of_ending(void **state) {
    (void)state;
    static const uint8_t kinds[] = {0x00, 0x5F, 0x60, 0x6F, 0x70, 0x7F, 0x80, 0x8F,
                                    0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xDF, 0xE0,
                                    0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xFF};
    const size_t count = sizeof kinds;
    uint8_t text[140];
    for (size_t ending = 0; ending < count * count * count * count; ending++) {
        size_t size = 16 + ending % (sizeof text - 15);
        for (const char *filler = "az"; *filler != '\0'; filler++) {
            memset(text, *filler, size);
            for (size_t at = size - 4, rest = ending; at < size; at++, rest /= count) {
                text[at] = kinds[rest % count];
            }
            expect_prefix(text, size, size - 4);
        }
    }
}

static void every_length_between_unmapped_pages(void **state) {
    (void)state;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *pages = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_int_equal(mprotect(pages + page, page, PROT_READ | PROT_WRITE), 0);
    for (size_t lead_in = 0; lead_in < 10; lead_in++) {
        blob text = {0};
        repeat(&text, "a", lead_in);
        repeat(&text, "\u00E9\u20AC\U0001D11Ez", 60);
        for (size_t size = 0; size <= text.size; size++) {
            expect_prefix(memcpy(pages + page, text.data, size), size, 0);
            expect_prefix(memcpy(pages + 2 * page - size, text.data, size), size, 0);
        }
        free(text.data);
    }
    munmap(pages, 3 * page);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_two_bytes_with_every_kind_of_tail),
        cmocka_unit_test(every_kind_of_ending),
        cmocka_unit_test(every_length_between_unmapped_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
