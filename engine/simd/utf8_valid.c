#include "simd/utf8_valid.h"

#include <string.h>

/* Goes on from the character boundary `at` to the first one at or past `goal`, or to an error. */
BC_INLINE size_t walk(const uint8_t *bytes, size_t size, size_t at, size_t goal) {
    size_t length = 0;
    while (at < goal && bc_utf8_judge(bytes + at, size - at, &length) == BC_UTF8_WHOLE) {
        at += length;
    }
    return at;
}

static size_t valid_prefix_scalar(const uint8_t *bytes, size_t size, size_t at) {
    for (uint64_t word = 0; size - at >= sizeof word;) {
        size_t goal = at + sizeof word;
        memcpy(&word, bytes + at, sizeof word);
        at = (word & 0x8080808080808080U) == 0 ? goal : walk(bytes, size, at, goal);
        if (at < goal) {
            return at;
        }
    }
    return walk(bytes, size, at, size);
}

#if BC_HAS_X86 || BC_HAS_NEON

/* The method of Keiser and Lemire, "Validating UTF-8 in less than one instruction per byte". Each
 * way in which two neighbours can be wrong has a bit, and a pair is wrong if the two nibbles of its
 * first byte and the high nibble of its second all allow the same one. */
enum {
    SHORT = 1,       /* a lead, then no continuation */
    STRAY = 2,       /* ASCII, then a continuation */
    OVERLONG2 = 4,   /* C0 or C1 */
    OVERLONG3 = 8,   /* E0 80..9F */
    SURROGATE = 16,  /* ED A0..BF */
    LARGE = 32,      /* F4..FF 90..BF */
    FOUR_LOW = 64,   /* F0 or F5..FF, then 80..8F */
    TWO_TAILS = 128, /* two continuations, which is right only within a longer character */
    ANY_LOW = SHORT | STRAY | TWO_TAILS,
    PAST_F4 = ANY_LOW | LARGE | FOUR_LOW,
    ANY_TAIL = STRAY | OVERLONG2 | TWO_TAILS,
    LOOK_BACK = 3
};

/* clang-format off */
static const uint8_t by_first_high[16] = {
    STRAY, STRAY, STRAY, STRAY, STRAY, STRAY, STRAY, STRAY,
    TWO_TAILS, TWO_TAILS, TWO_TAILS, TWO_TAILS,
    SHORT | OVERLONG2, SHORT, SHORT | OVERLONG3 | SURROGATE, SHORT | LARGE | FOUR_LOW,
};
static const uint8_t by_first_low[16] = {
    ANY_LOW | OVERLONG2 | OVERLONG3 | FOUR_LOW, ANY_LOW | OVERLONG2, ANY_LOW, ANY_LOW,
    ANY_LOW | LARGE, PAST_F4, PAST_F4, PAST_F4,
    PAST_F4, PAST_F4, PAST_F4, PAST_F4,
    PAST_F4, PAST_F4 | SURROGATE, PAST_F4, PAST_F4,
};
static const uint8_t by_second_high[16] = {
    SHORT, SHORT, SHORT, SHORT, SHORT, SHORT, SHORT, SHORT,
    ANY_TAIL | OVERLONG3 | FOUR_LOW, ANY_TAIL | OVERLONG3 | LARGE,
    ANY_TAIL | SURROGATE | LARGE, ANY_TAIL | SURROGATE | LARGE,
    SHORT, SHORT, SHORT, SHORT,
};
/* clang-format on */

/* Finds the exact end, given that all is sound before the character which holds byte `at` - 1. */
static size_t settle(const uint8_t *bytes, size_t size, size_t at) {
    do {
        at--;
    } while (at > 0 && bc_utf8_continues(bytes[at]));
    return valid_prefix_scalar(bytes, size, at);
}

#endif

#if BC_HAS_X86
#include "simd/use_avx2.h"
#include "simd/utf8_valid_template.h"

#include "simd/use_avx512.h"
#include "simd/utf8_valid_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"
#include "simd/utf8_valid_template.h"
#endif

BC_INLINE size_t valid_prefix(bc_isa isa, const uint8_t *bytes, size_t size, bool is_exact) {
#if BC_HAS_X86
    if (isa == BC_AVX512) {
        return valid_prefix_avx512(bytes, size, is_exact);
    }
    if (isa == BC_AVX2) {
        return valid_prefix_avx2(bytes, size, is_exact);
    }
#elif BC_HAS_NEON
    if (isa == BC_NEON) {
        return valid_prefix_neon(bytes, size, is_exact);
    }
#endif
    (void)isa, (void)is_exact;
    return valid_prefix_scalar(bytes, size, 0);
}

size_t bc_utf8_valid_prefix(bc_isa isa, const uint8_t *bytes, size_t size) {
    return valid_prefix(isa, bytes, size, true);
}

bool bc_is_utf8(bc_isa isa, const uint8_t *bytes, size_t size) {
    return valid_prefix(isa, bytes, size, false) == size;
}
