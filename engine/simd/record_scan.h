/* Scans that let the record layer skip what needs no work.
 *
 * Each may read up to BC_SCAN_SLACK bytes past the size that it is given. */
#ifndef BC_SIMD_RECORD_SCAN_H
#define BC_SIMD_RECORD_SCAN_H

#include <stddef.h>
#include <stdint.h>

#include "base/bytes.h"
#include "simd/isa.h"
#include "simd/words.h"

typedef enum bc_trait {
    BC_HAS_HIGH = 1,
    BC_HAS_CONTROL = 2,   /* a byte below BC_FIELD_END */
    BC_HAS_REFERENCE = 4, /* "&#" */
    BC_HAS_HIGH_CODE = 8, /* a high byte after a subfield delimiter */
    BC_HAS_CODE_SIGN = 16 /* "&#", "@0", "\U" or "{", with which systems open a code */
} bc_trait;

enum {
    BC_HIDDEN_CODE = '\n' /* a control that the kernels take without stopping */
};

typedef struct bc_survey {
    unsigned traits;
    uint32_t field_ends;
} bc_survey;

typedef struct bc_record_scans {
    bc_survey (*survey)(const uint8_t *bytes, size_t size);
    /* The offset of the first high byte, control or "&#" in the sense of bc_trait, or `size`. */
    size_t (*find_special)(const uint8_t *bytes, size_t size);
    /* The offset of the first byte whose bits in `mask` are `value`, or `size`. */
    size_t (*find_masked)(const uint8_t *bytes, size_t size, uint8_t mask, uint8_t value);
    /* In UTF-8, the offset of the first of Latin-1's letters that is followed by anything but
     * ASCII, or `size`. */
    size_t (*find_latin1_pair)(const uint8_t *bytes, size_t size);
    size_t (*count)(const uint8_t *bytes, size_t size, uint8_t byte);
    /* Stores the offset of each such byte, and returns how many there are. `offsets` has room for
     * BC_SCAN_SLACK more. */
    size_t (*find_each)(uint32_t *offsets, const uint8_t *bytes, size_t size, uint8_t byte);
    /* Copies the bytes with BC_HIDDEN_CODE for each that follows a delimiter, and lists those in
     * `codes`. False if one is not printable, or is an ampersand, which may open a reference. Each
     * output has room for BC_SCAN_SLACK more, and the byte before the input can be read and is no
     * delimiter. */
    bool (*hide_codes)(uint8_t *copy, uint8_t *codes, const uint8_t *bytes, size_t size);
    /* False only if, before each delimiter, any ESC ( or ESC , or ESC $ in its subfield is followed
     * by ESC ( B, or the next subfield opens with an escape. */
    bool (*may_end_escaped)(const uint8_t *bytes, size_t size);
    /* Whether `bytes` open with `count` entries of a usual ISO 2709 directory: a printable tag,
     * four digits of a length above 0, and five of a start that is the sum of the lengths before.
     * Stores each start and then the sum of all. `starts` has room for BC_SCAN_SLACK more. */
    bool (*read_entries)(uint32_t *starts, const uint8_t *bytes, size_t size, size_t count);
} bc_record_scans;

const bc_record_scans *bc_record_scans_for(bc_isa isa);

/* A bit for each of 64 bytes whose bits in `mask` are `value`, with that of the first lowest. */
static inline uint64_t bc_masked_bits(const uint8_t *bytes, uint8_t mask, uint8_t value) {
    const uint64_t lows = BC_EACH_BYTE * 0x7F;
    const uint64_t gatherer = 0x0002040810204081; /* brings each bit 7 to the highest byte */
    uint64_t bits = 0;
    for (size_t at = 0; at < 64; at += sizeof bits) {
        uint64_t word =
            (bc_load_long_word(bytes + at) & BC_EACH_BYTE * mask) ^ BC_EACH_BYTE * value;
        bits |= ~(((word & lows) + lows) | word | lows) * gatherer >> 56 << at;
    }
    return bits;
}

#endif
