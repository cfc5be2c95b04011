/* Each vector scan against the scalar one, at every size and with the byte of interest everywhere.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "simd/record_scan.h"

enum {
    LONGEST = 135
};

static const bc_stops stops = {' ', {'&', '<', '>', '"', 0xEF}};

static void compare(const bc_record_scans *scans, const uint8_t *bytes, size_t size) {
    const bc_record_scans *scalar = bc_record_scans_for(BC_SCALAR);
    uint8_t copy[LONGEST + BC_SCAN_SLACK];
    assert_int_equal(scans->survey(bytes, size).traits, scalar->survey(bytes, size).traits);
    assert_int_equal(scans->survey(bytes, size).field_ends, scalar->survey(bytes, size).field_ends);
    assert_int_equal(scans->find_special(bytes, size), scalar->find_special(bytes, size));
    assert_int_equal(scans->find_masked(bytes, size, 0xFE, 0xC2),
                     scalar->find_masked(bytes, size, 0xFE, 0xC2));
    assert_int_equal(scans->find_latin1_pair(bytes, size), scalar->find_latin1_pair(bytes, size));
    assert_int_equal(scans->count(bytes, size, 0x1E), scalar->count(bytes, size, 0x1E));
    uint32_t ends[2][LONGEST + BC_SCAN_SLACK];
    size_t count = scalar->find_field_ends(ends[0], bytes, size);
    assert_int_equal(scans->find_field_ends(ends[1], bytes, size), count);
    assert_memory_equal(ends[0], ends[1], count * sizeof(uint32_t));
    scans->swap_separators(copy, bytes, size);
    assert_int_equal(scalar->count(copy, size, '\n'), count);
    scalar->swap_separators(copy, copy, size);
    assert_memory_equal(copy, bytes, size);
    assert_int_equal(scans->are_digits(bytes, size), scalar->are_digits(bytes, size));
    size_t expected = scalar->copy(copy, bytes, size, &stops);
    memset(copy, 0, sizeof copy);
    assert_int_equal(scans->copy(copy, bytes, size, &stops), expected);
    assert_memory_equal(copy, bytes, expected);
}

static void scalar_finds_each_trait(void **state) {
    (void)state;
    const bc_record_scans *scalar = bc_record_scans_for(BC_SCALAR);
    const uint8_t bytes[LONGEST] = "a\x1E&#\x1B\x80\x1F\x80";
    const unsigned traits[] = {0, 0, 0, 0, 36, 38, 39, 39, 47};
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

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(scalar_finds_each_trait),
                                       cmocka_unit_test(kernels_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
