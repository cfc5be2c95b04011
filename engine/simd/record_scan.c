#include "simd/record_scan.h"

#include <string.h>

#include "simd/words.h"

/* By the low four bits of each byte that is exchanged. NUL is exchanged with itself. */
static const uint8_t swapped_bytes[16] = {['\t'] = '\t',
                                          ['\n'] = '\n',
                                          [BC_FIELD_END & 15] = BC_FIELD_END,
                                          [BC_DELIMITER & 15] = BC_DELIMITER};
static const uint8_t swap_partners[16] = {['\t'] = BC_DELIMITER,
                                          ['\n'] = BC_FIELD_END,
                                          [BC_FIELD_END & 15] = '\n',
                                          [BC_DELIMITER & 15] = '\t'};

/* Likewise: the first two bytes of a code. The other entries match no byte that has their index. */
static const uint8_t code_signs[16] = {['&' & 15] = '&', ['@' & 15] = '@', ['\\' & 15] = '\\'};
static const uint8_t after_code_signs[16] = {['&' & 15] = '#', ['@' & 15] = '0', ['\\' & 15] = 'U'};

enum {
    LATIN1_LETTER_LEAD = 0xC3 /* in UTF-8 */
};

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "simd/record_scan_template.h"

#include "simd/use_avx512.h"

#include "simd/record_scan_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "simd/record_scan_template.h"
#endif

static bool is_special(const uint8_t *at) {
    return at[0] >= 0x80 || at[0] < BC_FIELD_END || (at[0] == '&' && at[1] == '#');
}

static bool is_code_sign(const uint8_t *at) {
    return at[0] == '{' ||
           (at[0] == code_signs[at[0] & 15] && at[1] == after_code_signs[at[0] & 15]);
}

/* Passes over whole words with nothing special in them, and counts their field terminators. */
static size_t skip_plain_words(const uint8_t *bytes, size_t at, size_t size, uint32_t *field_ends) {
    const uint64_t ones = BC_EACH_BYTE;
    for (; size - at > sizeof(uint64_t); at += sizeof(uint64_t)) {
        uint64_t word = bc_load_long_word(bytes + at);
        uint64_t others = word | (word - ones * BC_FIELD_END) | ((word ^ ones * '&') - ones) |
                          ((word ^ ones * '@') - ones) | ((word ^ ones * '{') - ones) |
                          ((word ^ ones * '\\') - ones);
        if ((others & ones * 0x80) != 0) {
            break;
        }
        *field_ends += (uint32_t)bc_count_high_bits(~(word + ones * (0x80 - BC_DELIMITER)));
    }
    return at;
}

static bc_survey survey_scalar(const uint8_t *bytes, size_t size) {
    bc_survey survey = {0, 0};
    for (size_t at = 0; at < size; at++) {
        if (at % sizeof(uint64_t) == 0) {
            at = skip_plain_words(bytes, at, size, &survey.field_ends);
        }
        survey.field_ends += bytes[at] == BC_FIELD_END;
        survey.traits |= at + 1 < size && is_code_sign(bytes + at) ? BC_HAS_CODE_SIGN : 0U;
        if (!is_special(bytes + at)) {
            continue;
        }
        if (bytes[at] >= 0x80) {
            survey.traits |= BC_HAS_HIGH;
            survey.traits |=
                at > 0 && bytes[at - 1] >= 0xC0 && bytes[at] < 0xC0 ? BC_HAS_UTF8_PAIR : 0U;
            survey.traits |= at > 0 && bytes[at - 1] == BC_DELIMITER ? BC_HAS_HIGH_CODE : 0U;
        } else if (bytes[at] != '&') {
            survey.traits |= BC_HAS_CONTROL;
        } else if (at + 1 < size) {
            survey.traits |= BC_HAS_REFERENCE;
        }
    }
    return survey;
}

static size_t find_special_scalar(const uint8_t *bytes, size_t size) {
    size_t at = 0;
    while (at < size && !is_special(bytes + at)) {
        at++;
    }
    return at;
}

static size_t find_masked_scalar(const uint8_t *bytes, size_t size, uint8_t mask, uint8_t value) {
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t word =
            (bc_load_long_word(bytes + at) & BC_EACH_BYTE * mask) ^ BC_EACH_BYTE * value;
        size_t before = bc_bytes_before_high_bit((word - BC_EACH_BYTE) & ~word);
        if (before < sizeof word) {
            return bc_least(at + before, size);
        }
    }
    return size;
}

static size_t find_latin1_pair_scalar(const uint8_t *bytes, size_t size) {
    const uint8_t *at = bytes;
    while ((at = memchr(at, LATIN1_LETTER_LEAD, size - (size_t)(at - bytes))) != NULL &&
           at[2] < 0x80) {
        at++;
    }
    return at != NULL ? (size_t)(at - bytes) : size;
}

static size_t copy_scalar(uint8_t *out, const uint8_t *bytes, size_t size, const bc_stops *stops) {
    const bc_stops own = *stops;
    for (size_t at = 0; at < size; at++) {
        uint8_t byte = bytes[at];
        if (byte < own.below || byte == own.also[0] || byte == own.also[1] || byte == own.also[2] ||
            byte == own.also[3] || byte == own.also[4]) {
            return at;
        }
        out[at] = byte;
    }
    return size;
}

static size_t count_scalar(const uint8_t *bytes, size_t size, uint8_t byte) {
    const uint8_t *end = bytes + size;
    size_t count = 0;
    for (; (bytes = memchr(bytes, byte, (size_t)(end - bytes))) != NULL; bytes++) {
        count++;
    }
    return count;
}

static size_t find_field_ends_scalar(uint32_t *offsets, const uint8_t *bytes, size_t size) {
    size_t count = 0;
    for (const uint8_t *at = bytes;
         (at = memchr(at, BC_FIELD_END, size - (size_t)(at - bytes))) != NULL; at++) {
        offsets[count++] = (uint32_t)(at - bytes);
    }
    return count;
}

static void swap_separators_scalar(uint8_t *out, const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size; at++) {
        uint8_t byte = bytes[at];
        out[at] = byte == swapped_bytes[byte & 15] ? swap_partners[byte & 15] : byte;
    }
}

static bool are_digits_scalar(const uint8_t *bytes, size_t size) {
    bool others = false;
    for (size_t at = 0; at < size; at++) {
        others |= (uint8_t)(bytes[at] - '0') > 9;
    }
    return !others;
}

const bc_record_scans *bc_record_scans_for(bc_isa isa) {
    static const bc_record_scans scalar = {
        survey_scalar,    find_special_scalar, find_masked_scalar,     find_latin1_pair_scalar,
        copy_scalar,      count_scalar,        find_field_ends_scalar, swap_separators_scalar,
        are_digits_scalar};
    switch (isa) {
#if BC_HAS_X86
    case BC_AVX2:
        return &scans_avx2;
    case BC_AVX512:
        return &scans_avx512;
#elif BC_HAS_NEON
    case BC_NEON:
        return &scans_neon;
#endif
    default:
        return &scalar;
    }
}
