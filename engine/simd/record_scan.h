/* Scans that let the record layer skip what needs no work.
 *
 * Each may read, and those with an `out` may write, up to BC_SCAN_SLACK bytes past the size that it
 * is given. */
#ifndef BC_SIMD_RECORD_SCAN_H
#define BC_SIMD_RECORD_SCAN_H

#include <stddef.h>
#include <stdint.h>

#include "base/bytes.h"
#include "simd/isa.h"

typedef enum bc_trait {
    BC_HAS_HIGH = 1,
    BC_HAS_CONTROL = 2,    /* a byte below BC_FIELD_END */
    BC_HAS_REFERENCE = 4,  /* "&#" */
    BC_HAS_HIGH_CODE = 8,  /* a high byte after a subfield delimiter */
    BC_HAS_UTF8_PAIR = 16, /* a byte from C0 up before one from 80 to BF, as all UTF-8 has */
    BC_HAS_CODE_SIGN = 32  /* "&#", "@0", "\U" or "{", with which systems open a code */
} bc_trait;

typedef struct bc_survey {
    unsigned traits;
    uint32_t field_ends;
} bc_survey;

/* The bytes that end a copy: those below `below`, and each of `also`. */
typedef struct bc_stops {
    uint8_t below;
    uint8_t also[5];
} bc_stops;

typedef struct bc_record_scans {
    bc_survey (*survey)(const uint8_t *bytes, size_t size);
    /* The offset of the first high byte, control or "&#" in the sense of bc_trait, or `size`. */
    size_t (*find_special)(const uint8_t *bytes, size_t size);
    /* The offset of the first byte whose bits in `mask` are `value`, or `size`. */
    size_t (*find_masked)(const uint8_t *bytes, size_t size, uint8_t mask, uint8_t value);
    /* In UTF-8, the offset of the first of Latin-1's letters that is followed by anything but
     * ASCII, or `size`. */
    size_t (*find_latin1_pair)(const uint8_t *bytes, size_t size);
    /* Copies up to the first stop, and returns how many bytes that is. */
    size_t (*copy)(uint8_t *out, const uint8_t *bytes, size_t size, const bc_stops *stops);
    size_t (*count)(const uint8_t *bytes, size_t size, uint8_t byte);
    /* Stores the offset of each BC_FIELD_END, and returns how many there are. `offsets` has room
     * for BC_SCAN_SLACK more. */
    size_t (*find_field_ends)(uint32_t *offsets, const uint8_t *bytes, size_t size);
    /* Copies, exchanging BC_FIELD_END with newline and BC_DELIMITER with tab. `out` may be `bytes`.
     */
    void (*swap_separators)(uint8_t *out, const uint8_t *bytes, size_t size);
    bool (*are_digits)(const uint8_t *bytes, size_t size);
} bc_record_scans;

const bc_record_scans *bc_record_scans_for(bc_isa isa);

#endif
