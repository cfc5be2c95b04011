/* The state that the encoder's steps share. */
#ifndef BC_ENCODER_STATE_H
#define BC_ENCODER_STATE_H

#include "base/stream.h"
#include "codec/backoff.h"
#include "codec/reference.h"

/* A character of the input. */
typedef struct bc_origin {
    uint64_t offset;
    uint32_t code_point;
} bc_origin;

enum {
    BC_MAX_TRAILERS = 8 /* the next one begins a letter of its own */
};

/* A base and what combines with it. A bc_coded with no place is written as a reference. */
typedef struct bc_encoded_letter {
    bool is_open;
    bool is_undecided;   /* no set has the base, but one may have it with the next character */
    bool takes_no_marks; /* a mark has become a reference, and so must those after it */
    bc_coded base;
    bc_origin base_origin;
    size_t mark_count;
    bc_coded marks[BIBCONV_MAX_MARKS]; /* in Unicode's order */
    size_t trailer_count;
    bc_coded trailers[BC_MAX_TRAILERS]; /* combining characters that are written after the base */
    const bc_double *whole;             /* a double diacritic that reaches to the next letter */
    size_t whole_index;                 /* of its left half in `marks` */
    bc_origin whole_origin;
} bc_encoded_letter;

/* Up to four bytes, the first lowest. */
typedef struct bc_shift {
    uint32_t bytes;
    uint32_t size;
} bc_shift;

/* How to reach the set at one place. */
typedef struct bc_route {
    bc_shift there;
    bc_shift back;        /* from it to G0 */
    const uint32_t *kept; /* the cells of its set if that is a single-byte one in the left half */
} bc_route;

typedef struct bc_encoder {
    bc_stream stream;
    bc_encoding encoding;
    const bc_repertoire *repertoire;
    const bc_kernels *kernels;
    bool uses_fast_paths; /* tests clear it, to hold those paths to the general one */
    bool references;
    bool keep_mark_order;
    bool keep_bom;

    uint8_t shifted_in; /* the place of the set in the half that shifts change */
    uint8_t initial_place;
    bc_route routes[BC_PLACES];
    bc_backoff backoff;
    bc_encoded_letter letter;

    /* What follows an ampersand waits here until it is plain whether it looks like a reference. */
    bc_reference lookalike;
    bc_coded lookalike_text[BC_MAX_REFERENCE];
} bc_encoder;

/* Whether the encoder holds nothing but its shift state. */
BC_INLINE bool bc_encoder_is_idle(const bc_encoder *encoder) {
    return !encoder->letter.is_open && encoder->lookalike.size == 0;
}

/* Whether the units of the encoding's tables are right for the shift state. */
BC_INLINE bool bc_units_apply(const bc_encoder *encoder) {
    return encoder->shifted_in == encoder->initial_place ||
           (encoder->initial_place == BC_PLACE_G1 && encoder->shifted_in == BC_PLACE_G2);
}

#endif
