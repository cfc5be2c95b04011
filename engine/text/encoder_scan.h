/* What the actions of the generated encoding scanners call.
 *
 * A scanner does not look ahead for marks. It writes each letter at once, and writes it again if
 * marks follow; if it cannot tell what follows, it takes the letter back. */
#ifndef BC_ENCODER_SCAN_H
#define BC_ENCODER_SCAN_H

#include "text/encoder_bytes.h"

/* A place in the input and the matching one in the output. */
typedef struct bc_cursor {
    const uint8_t *in;
    uint8_t *out;
} bc_cursor;

/* The part of a scan that is seldom touched, and so need not stay in registers. */
typedef struct bc_letter_scan {
    bc_encoder *encoder;
    const uint8_t *end;
    const uint8_t *shifted_at; /* the last letter that changed the shift state */
    uint8_t shifted_from;
} bc_letter_scan;

/* Shifts for the letter at `at.in` unless it can stay in the set, and returns the new `at.out`. */
BC_FUNCTION uint8_t *bc_scan_shift(bc_letter_scan *scan, bc_cursor at, uint32_t letter);

/* Writes the letter at `start` again, with the marks that follow it. The result is `start` itself,
 * with the shift state as it was there, if that does not get past `stop`. */
BC_FUNCTION bc_cursor bc_scan_marks(bc_letter_scan *scan, bc_cursor start, const uint8_t *stop);

BC_INLINE uint8_t *bc_put_letter(bc_letter_scan *scan, bc_cursor at, uint32_t letter, bool shifts) {
    unsigned place = letter >> BC_LETTER_PLACE_SHIFT & BC_LETTER_PLACE_MASK;
    /* Whether a letter has a place at all is hard to predict, so it is not a branch. */
    if (shifts && BC_UNLIKELY(place * (place ^ scan->encoder->shifted_in) != 0)) {
        at.out = bc_scan_shift(scan, at, letter);
    }
    bc_store_word(at.out, letter);
    return at.out + (letter >> BC_LETTER_SIZE_SHIFT);
}

#endif
