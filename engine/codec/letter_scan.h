/* Writing the letters of a bc_letter_map, for the encoder's scanner and for inserts.
 *
 * A scan does not look ahead for marks. It writes each letter at once, and writes it again if
 * marks follow; if it cannot tell what follows, it takes the letter back. */
#ifndef BC_LETTER_SCAN_H
#define BC_LETTER_SCAN_H

#include "codec/encoder_bytes.h"
#include "simd/encode_units.h"
#include "simd/words.h"

/* A place in the input and the matching one in the output. */
typedef struct bc_cursor {
    const uint8_t *in;
    uint8_t *out;
} bc_cursor;

typedef struct bc_letter_scan {
    bc_encoder *encoder;
    const uint8_t *end;
    uint8_t *out;
    unsigned place; /* that is shifted in */

    /* The last letter, in case marks follow it. */
    bc_cursor latest;
    unsigned place_before;
    uint32_t letter; /* its entry; that of its mark once it has one; 0 once it has more */
} bc_letter_scan;

/* Writes the letter at `start` again with the marks that follow it, from the encoder's shift state.
 * The result is `start` itself if that does not get past `stop`. */
BC_FUNCTION bc_cursor bc_scan_marks(bc_encoder *encoder, bc_cursor start, const uint8_t *stop,
                                    const uint8_t *end);

BC_INLINE bc_letter_scan bc_begin_scan(bc_encoder *encoder, const bc_span *span) {
    return (bc_letter_scan){encoder,
                            span->in_end,
                            span->out,
                            encoder->shifted_in,
                            {span->in, span->out},
                            encoder->shifted_in,
                            0};
}

BC_INLINE unsigned bc_letter_place(uint32_t letter) {
    return letter >> BC_LETTER_PLACE_SHIFT & (BC_PLACES - 1);
}

/* Whether a letter has a place at all is hard to predict, so that is not a branch. */
BC_INLINE bool bc_needs_other_place(const bc_letter_scan *scan, uint32_t letter) {
    return bc_letter_place(letter) * (bc_letter_place(letter) ^ scan->place) != 0;
}

/* `shifts` is false for an encoding that never shifts. */
BC_INLINE void bc_put_letter(bc_letter_scan *scan, const uint8_t *token, uint32_t letter,
                             bool is_ascii, bool shifts) {
    scan->latest = (bc_cursor){token, scan->out};
    scan->letter = letter;
    if (shifts) {
        const bc_route *routes = scan->encoder->routes;
        scan->place_before = scan->place;
        if (BC_UNLIKELY(bc_needs_other_place(scan, letter)) &&
            !(is_ascii && (uint8_t)letter == *token &&
              bc_stays_in_set(&routes[scan->place], *token))) {
            scan->out = bc_put_shift(routes, scan->out, scan->place, bc_letter_place(letter));
            scan->place = bc_letter_place(letter);
        }
    }
    bc_store_word(scan->out, letter);
    scan->out += letter >> BC_LETTER_SIZE_SHIFT;
}

/* Copies up to eight printable ASCII characters other than the ampersand, of which `in` has one at
 * least, and returns how many. Counting them by arithmetic spares a branch for the end of the run.
 */
BC_INLINE size_t bc_put_ascii(bc_letter_scan *scan, const uint8_t *in) {
    const uint64_t ones = BC_EACH_BYTE;
    uint64_t word = bc_load_long_word(in);
    size_t count = bc_bytes_before_high_bit((word + ones) | word | (word - ones * ' ') |
                                            ((word ^ ones * '&') - ones));
    memcpy(scan->out, in, sizeof word);
    scan->out += count;
    scan->latest = (bc_cursor){in + count - 1, scan->out - 1};
    scan->place_before = scan->place;
    scan->letter = BC_LETTER_IS_BARE;
    return count;
}

/* Puts the first or second mark of a bare letter before it. False for anything else. */
BC_INLINE bool bc_put_mark(bc_letter_scan *scan, uint32_t mark, bool shifts) {
    uint8_t *out = scan->out;
    if (mark == 0 || (shifts && bc_needs_other_place(scan, mark))) {
        return false;
    }
    if ((scan->letter & BC_LETTER_IS_BARE) != 0) {
        out[0] = out[-1];
        out[-1] = (uint8_t)mark;
        scan->letter = mark;
    } else if (scan->letter != 0 && scan->letter >> BC_LETTER_SIZE_SHIFT == 0) {
        const bc_pair_masks *pairs = &scan->encoder->encoding.rules->pairs[BC_ENCODING];
        int swaps = ((mark >> 8 & BC_CLASS_ABOVE) != 0) &
                    !bc_is_pair_in_order(pairs, scan->letter >> 8, mark >> 8);
        out[0] = out[-1];
        out[-1] = (uint8_t)scan->letter;
        out[-1 - swaps] = (uint8_t)mark;
        scan->letter = 0;
    } else {
        return false;
    }
    scan->out++;
    return true;
}

/* Deals with what is at `token`, which the scanner has no rule for. Returns where to go on, or NULL
 * after ending the scan. */
BC_INLINE const uint8_t *bc_scan_unmatched(bc_letter_scan *scan, const uint8_t *token,
                                           bc_span *span, bool last) {
    bc_encoder *encoder = scan->encoder;
    bool is_complete = token == scan->end ? last : *token < 0x80;
    encoder->shifted_in = (uint8_t)(is_complete ? scan->place : scan->place_before);
    bc_cursor next = is_complete ? (bc_cursor){token, scan->out}
                                 : bc_scan_marks(encoder, scan->latest, token, scan->end);
    scan->out = next.out;
    scan->place = encoder->shifted_in;
    scan->letter = 0;
    if (next.in > token) {
        return next.in;
    }
    span->in = next.in;
    span->out = next.out;
    return NULL;
}

#endif
