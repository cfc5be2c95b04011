#include "simd/record_scan.h"

#include <string.h>

#include "simd/compact.h"
#include "simd/words.h"

/* The pairs of bytes that have a trait, by the low four bits of the first. 80 stands for any high
 * byte. The other entries of `rare_firsts` match no byte that has their index. */
static const uint8_t rare_firsts[16] = {
    ['&' & 15] = '&', ['@' & 15] = '@', ['\\' & 15] = '\\', [BC_DELIMITER & 15] = BC_DELIMITER};
static const uint8_t rare_seconds[16] = {
    ['&' & 15] = '#', ['@' & 15] = '0', ['\\' & 15] = 'U', [BC_DELIMITER & 15] = 0x80};

static unsigned traits_of_pair(const uint8_t *at) {
    if (at[0] != '{' &&
        (at[0] != rare_firsts[at[0] & 15] || bc_least(at[1], 0x80) != rare_seconds[at[0] & 15])) {
        return 0;
    }
    return at[0] == BC_DELIMITER ? BC_HAS_HIGH_CODE
           : at[0] == '&'        ? BC_HAS_CODE_SIGN | BC_HAS_REFERENCE
                                 : BC_HAS_CODE_SIGN;
}

enum {
    LATIN1_LETTER_LEAD = 0xC3, /* in UTF-8 */
    ENTRY_SIZE = 12
};

/* An entry as three numbers of four bytes, the first byte lowest, is TTTL LLLS SSSS. */
static const uint32_t least_of_tag = 0x30202020, range_of_tag = 0x095E5E5E;

/* The values of eight digits, four at a time. One multiplication joins them into pairs, and another
 * joins the pairs. The first is in bits 16 to 31, and the second in bits 48 to 63. */
BC_INLINE uint64_t join_digits(uint64_t digits) {
    return (digits * (10 * 0x100 + 1) >> 8 & 0x00FF00FF00FF00FF) * (100 * 0x10000 + 1);
}

static bool read_entries_scalar(uint32_t *starts, const uint8_t *bytes, size_t size, size_t count) {
    (void)size;
    uint32_t excesses = 0; /* a byte that is out of its range sets its top bit here */
    uint32_t faults = 0;
    uint32_t at = starts[0] = 0;
    for (size_t i = 0; i < count; i++, bytes += ENTRY_SIZE) {
        uint64_t digits = bc_load_long_word(bytes + 3) - BC_EACH_BYTE * '0';
        uint32_t tag = bc_load_word(bytes) - least_of_tag;
        uint32_t last = bytes[ENTRY_SIZE - 1] - (uint32_t)'0';
        faults |= !bc_are_eight_digits(bytes + 3);
        excesses |= tag | (tag + (0x7F7F7F7F - range_of_tag)) | last | (last + 0x7F - 9);
        uint64_t values = join_digits(digits);
        uint32_t length = (uint32_t)values >> 16;
        faults |= (((uint32_t)(values >> 48) * 10 + last) ^ at) | (length == 0);
        starts[i + 1] = at += length;
    }
    return faults == 0 && (excesses & 0x80808080) == 0;
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "simd/compact_avx2.h"
#include "simd/record_scan_template.h"

#include "simd/use_avx512.h"

#include "simd/compact_avx512.h"
#include "simd/record_scan_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "simd/compact_neon.h"
#include "simd/record_scan_template.h"
#endif

static bool is_special(const uint8_t *at) {
    return at[0] >= 0x80 || at[0] < BC_FIELD_END || (at[0] == '&' && at[1] == '#');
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
        if (bytes[at] >= 0x80) {
            /* The delimiter before it may have been passed over. */
            survey.traits |=
                BC_HAS_HIGH | (at > 0 && bytes[at - 1] == BC_DELIMITER ? BC_HAS_HIGH_CODE : 0U);
        } else if (bytes[at] < BC_FIELD_END) {
            survey.traits |= BC_HAS_CONTROL;
        } else if (at + 1 < size) {
            survey.traits |= traits_of_pair(bytes + at);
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

static size_t count_scalar(const uint8_t *bytes, size_t size, uint8_t byte) {
    const uint8_t *end = bytes + size;
    size_t count = 0;
    for (; (bytes = memchr(bytes, byte, (size_t)(end - bytes))) != NULL; bytes++) {
        count++;
    }
    return count;
}

static size_t find_each_scalar(uint32_t *offsets, const uint8_t *bytes, size_t size, uint8_t byte) {
    size_t count = 0;
    for (const uint8_t *at = bytes; (at = memchr(at, byte, size - (size_t)(at - bytes))) != NULL;
         at++) {
        offsets[count++] = (uint32_t)(at - bytes);
    }
    return count;
}

static bool hide_codes_scalar(uint8_t *copy, uint8_t *codes, const uint8_t *bytes, size_t size) {
    const uint8_t *end = bytes + size;
    memcpy(copy, bytes, size);
    for (const uint8_t *at = bytes;
         (at = memchr(at, BC_DELIMITER, (size_t)(end - at))) != NULL && ++at != end;) {
        if (*at < ' ' || *at >= BC_DELETE || *at == '&') {
            return false;
        }
        *codes++ = *at;
        copy[at - bytes] = BC_HIDDEN_CODE;
    }
    return true;
}

/* Without vectors, looking would cost as much as the check that it spares. */
static bool may_end_escaped_scalar(const uint8_t *bytes, size_t size) {
    (void)bytes, (void)size;
    return true;
}

const bc_record_scans *bc_record_scans_for(bc_isa isa) {
    static const bc_record_scans scalar = {
        survey_scalar,           find_special_scalar,    find_masked_scalar,
        find_latin1_pair_scalar, count_scalar,           find_each_scalar,
        hide_codes_scalar,       may_end_escaped_scalar, read_entries_scalar};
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
