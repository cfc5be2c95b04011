/* Each vector scan against the scalar one, at every size and with the byte of interest everywhere.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "simd/record_scan.h"
#include "simd/text_copy.h"

enum {
    ENTRY_SIZE = 12,
    MOST_ENTRIES = 35,
    LONGEST = 135
};

static const bc_stops stops = {' ', {'&', '<', '>', '"', 0xEF}};

static void compare(const bc_record_scans *scans, const uint8_t *bytes, size_t size) {
    const bc_record_scans *scalar = bc_record_scans_for(BC_SCALAR);
    assert_int_equal(scans->survey(bytes, size).traits, scalar->survey(bytes, size).traits);
    assert_int_equal(scans->survey(bytes, size).field_ends, scalar->survey(bytes, size).field_ends);
    assert_int_equal(scans->find_special(bytes, size), scalar->find_special(bytes, size));
    assert_int_equal(scans->find_masked(bytes, size, 0xFE, 0xC2),
                     scalar->find_masked(bytes, size, 0xFE, 0xC2));
    assert_int_equal(scans->find_latin1_pair(bytes, size), scalar->find_latin1_pair(bytes, size));
    assert_int_equal(scans->count(bytes, size, 0x1E), scalar->count(bytes, size, 0x1E));
    uint32_t ends[2][LONGEST + BC_SCAN_SLACK];
    size_t count = scalar->find_each(ends[0], bytes, size, 0x1E);
    assert_int_equal(scans->find_each(ends[1], bytes, size, 0x1E), count);
    assert_memory_equal(ends[0], ends[1], count * sizeof(uint32_t));
}

static void scalar_finds_each_trait(void **state) {
    (void)state;
    const bc_record_scans *scalar = bc_record_scans_for(BC_SCALAR);
    const uint8_t bytes[LONGEST] = "a\x1E&#\x1B\x80\x1F\x80";
    const unsigned traits[] = {0, 0, 0, 0, 20, 22, 23, 23, 31};
    for (size_t size = 0; size < sizeof traits / sizeof *traits; size++) {
        assert_int_equal(scalar->survey(bytes, size).traits, traits[size]);
    }
    assert_int_equal(scalar->survey(bytes, 8).field_ends, 1);
    assert_int_equal(scalar->find_special(bytes, 8), 2);
    assert_int_equal(scalar->find_masked(bytes, 8, 0x80, 0x80), 5);
    const uint8_t twice[LONGEST] = "\u00E9t\u00C3\u00A9";
    assert_int_equal(scalar->find_latin1_pair(twice, 7), 3);
    const uint8_t code[LONGEST] = "Ren{eacute}e";
    assert_int_equal(scalar->survey(code, 3).traits, 0);
    assert_int_equal(scalar->survey(code, 12).traits, BC_HAS_CODE_SIGN);
}

static void kernels_agree(void **state) {
    (void)state;
    static const char pairs[][4] = {"\xC3\x83\xC2", "&#",       "&a",       "0:",    "/0",
                                    "\x1F\x80",     "\x1Fq",    "\x1E\x1E", "\x1Dq", "\xEFq",
                                    "\xC3\xA9",     "\xC3\xC3", "\xA9\xA9", "{a",    "\\U",
                                    "@@",           "@0",       "\xC0\xFB"};
    for (bc_isa isa = BC_NEON; isa < BC_ISA_COUNT; isa++) {
        for (size_t pair = 0; bc_isa_runs(isa) && pair < sizeof pairs / sizeof *pairs; pair++) {
            for (size_t at = 0; at < LONGEST; at++) {
                uint8_t bytes[LONGEST + BC_SCAN_SLACK];
                memset(bytes, '9', sizeof bytes);
                memcpy(bytes + at, pairs[pair], strlen(pairs[pair]));
                for (size_t size = 0; size <= LONGEST; size++) {
                    compare(bc_record_scans_for(isa), bytes, size);
                }
            }
        }
    }
}

static void expect_copy(bc_isa isa, const uint8_t *bytes, size_t size,
                        const bc_code_markup *markup) {
    uint8_t out[2][LONGEST * BC_MARKUP_ROOM];
    bc_copied expected = bc_text_copy_for(BC_SCALAR)(out[0], bytes, size, &stops, markup);
    bc_copied copied = bc_text_copy_for(isa)(out[1], bytes, size, &stops, markup);
    assert_int_equal(copied.read, expected.read);
    assert_int_equal(copied.written, expected.written);
    assert_memory_equal(out[0], out[1], expected.written);
}

static void text_is_copied_with_markup(void **state) {
    (void)state;
    static const bc_code_markup markup = BC_CODE_MARKUP("[", "]=");
    uint8_t bytes[LONGEST + BC_SCAN_SLACK] = "A\x1FzB\x1F"
                                             "0\x1FZ";
    uint8_t out[LONGEST];
    bc_copied copied = bc_text_copy_for(BC_SCALAR)(out, bytes, 8, &stops, &markup);
    assert_int_equal(copied.read, 6);
    assert_int_equal(copied.written, 10);
    assert_memory_equal(out, "A[z]=B[0]=", 10);

    static const char *const inserts[] = {"\x1Fz",     "\x1Fz\x1Fy", "\x1FZ",
                                          "\x1F\x1Fz", "\x1Fz&",     "\xEF"};
    for (bc_isa isa = BC_NEON; isa < BC_ISA_COUNT; isa++) {
        for (size_t i = 0; bc_isa_runs(isa) && i < BC_COUNT(inserts) * LONGEST; i++) {
            for (size_t at = 0; at < sizeof bytes; at++) {
                bytes[at] = (uint8_t)(at % 50 == 20 ? BC_DELIMITER : 'a' + at % 26);
            }
            memcpy(bytes + i % LONGEST, inserts[i / LONGEST], strlen(inserts[i / LONGEST]));
            for (size_t size = 0; size <= LONGEST; size++) {
                expect_copy(isa, bytes, size, &markup);
                expect_copy(isa, bytes, size, NULL);
            }
        }
    }
}

static void finds_field_ends_in_a_row(void **state) {
    (void)state;
    uint8_t bytes[LONGEST + BC_SCAN_SLACK];
    memset(bytes, BC_FIELD_END, sizeof bytes);
    for (bc_isa isa = BC_NEON; isa < BC_ISA_COUNT; isa++) {
        for (size_t size = 0; bc_isa_runs(isa) && size <= LONGEST; size++) {
            compare(bc_record_scans_for(isa), bytes, size);
        }
    }
}

static void hides_codes_wherever_they_are(void **state) {
    (void)state;
    for (bc_isa isa = BC_SCALAR; isa < BC_ISA_COUNT; isa++) {
        for (size_t at = 1; bc_isa_runs(isa) && at + 5 <= LONGEST; at++) {
            uint8_t bytes[1 + LONGEST + BC_SCAN_SLACK], copy[sizeof bytes], codes[sizeof bytes];
            memset(bytes, BC_DELIMITER, sizeof bytes);
            memset(bytes, 'x', at + 5);
            memcpy(bytes + at, (uint8_t[]){BC_DELIMITER, 'a', BC_DELIMITER, '~'}, 4);
            const bc_record_scans *scans = bc_record_scans_for(isa);
            assert_true(scans->hide_codes(copy, codes, bytes + 1, at + 4));
            assert_memory_equal(codes, "a~", 2);
            bytes[at + 1] = bytes[at + 3] = BC_HIDDEN_CODE;
            assert_memory_equal(copy, bytes + 1, at + 4);
            bytes[at + 1] = 'a';
            for (const char *odd = "&\x1E\x1F\x7F\x80"; *odd != '\0'; odd++) {
                bytes[at + 3] = (uint8_t)*odd;
                assert_false(scans->hide_codes(copy, codes, bytes + 1, at + 4));
            }
        }
    }
}

static void sees_an_open_escape_at_any_distance(void **state) {
    (void)state;
    static const struct {
        const char *ending;
        bool is_open;
    } cases[] = {{"\x1Fz", true},
                 {"\x1B(B\x1B$1\x1Fz", true},
                 {"\x1B(B\x1Fz", false},
                 {"\x1E\x1Fz", false},
                 {"\x1Fz\x1B)4", false}};
    for (bc_isa isa = BC_NEON; isa < BC_ISA_COUNT; isa++) {
        for (size_t i = 0; bc_isa_runs(isa) && i < BC_COUNT(cases) * LONGEST; i++) {
            char bytes[2 * LONGEST + BC_SCAN_SLACK] = "";
            int size = snprintf(bytes, sizeof bytes, "%*s\x1B(N%*s%s", (int)(i % 67), "",
                                (int)(i % LONGEST), "", cases[i / LONGEST].ending);
            assert_int_equal(
                bc_record_scans_for(isa)->may_end_escaped((uint8_t *)bytes, (size_t)size),
                cases[i / LONGEST].is_open);
        }
    }
}

static void words_give_the_bits_of_their_bytes(void **state) {
    (void)state;
    uint8_t bytes[64] = {0xC2, 0xC3, 0xC4, 0x42, [62] = 0x80, 0xC3};
    assert_int_equal(bc_masked_bits(bytes, 0xFE, 0xC2), 0x8000000000000003);
    assert_int_equal(bc_masked_bits(bytes, 0x80, 0x80), 0xC000000000000007);
    assert_int_equal(bc_masked_bits(bytes, 0xFF, 0), 0x3FFFFFFFFFFFFFF0);
}

/* The last entries start beyond 9999. */
static uint32_t length_of(size_t entry) {
    return (uint32_t)(entry * 997 % 2500 + 1);
}

/* `bytes` is allocated to its size, so that a sanitizer sees a read past the slack. */
static void check_entries(const bc_record_scans *scans, uint8_t *bytes, size_t size, size_t count) {
    uint32_t starts[MOST_ENTRIES + 1 + BC_SCAN_SLACK];
    assert_true(scans->read_entries(starts, bytes, size, count));
    assert_int_equal(starts[0], 0);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(starts[i + 1] - starts[i], length_of(i));
    }
    static const uint8_t changes[] = {0x1F, ' ', '/', '0', '9', ':', '~', 0x7F, 0xB0};
    for (size_t at = 0; at < count * ENTRY_SIZE; at++) {
        const uint8_t own = bytes[at];
        bool is_tag = at % ENTRY_SIZE < 3;
        bool is_last_length = at / ENTRY_SIZE + 1 == count && !is_tag && at % ENTRY_SIZE < 7;
        for (size_t i = 0; i < sizeof changes; i++) {
            uint8_t byte = bytes[at] = changes[i];
            bool is_length = is_last_length && byte >= '0' && byte <= '9' &&
                             memcmp(bytes + (count - 1) * ENTRY_SIZE + 3, "0000", 4) != 0;
            assert_int_equal(scans->read_entries(starts, bytes, size, count),
                             is_tag ? byte >= ' ' && byte <= '~' : byte == own || is_length);
        }
        bytes[at] = own;
    }
}

static void reads_a_directory_and_sees_each_fault(void **state) {
    (void)state;
    for (size_t count = 0; count <= MOST_ENTRIES; count++) {
        for (size_t size = count * ENTRY_SIZE; size < count * ENTRY_SIZE + 200; size += 28) {
            uint8_t *bytes = calloc(size + BC_SCAN_SLACK, 1);
            assert_non_null(bytes);
            for (uint32_t i = 0, start = 0; i < count; start += length_of(i++)) {
                snprintf((char *)bytes + (size_t)i * ENTRY_SIZE, ENTRY_SIZE + 1, "245%04u%05u",
                         length_of(i) % 10000, start % 100000);
            }
            for (bc_isa isa = BC_SCALAR; isa < BC_ISA_COUNT; isa++) {
                if (bc_isa_runs(isa)) {
                    check_entries(bc_record_scans_for(isa), bytes, size, count);
                }
            }
            free(bytes);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(scalar_finds_each_trait),
                                       cmocka_unit_test(kernels_agree),
                                       cmocka_unit_test(finds_field_ends_in_a_row),
                                       cmocka_unit_test(hides_codes_wherever_they_are),
                                       cmocka_unit_test(sees_an_open_escape_at_any_distance),
                                       cmocka_unit_test(words_give_the_bits_of_their_bytes),
                                       cmocka_unit_test(reads_a_directory_and_sees_each_fault),
                                       cmocka_unit_test(text_is_copied_with_markup)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
