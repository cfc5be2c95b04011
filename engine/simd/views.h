/* What a kernel is given: its part of the codec's state, and the buffers. */
#ifndef BC_VIEWS_H
#define BC_VIEWS_H

#include "simd/units.h"
#include "tables/encoder_tables.h"

/* An insert is a short stretch that a kernel cannot look up but need not stop for, since it ends in
 * the state that it began in: a reference such as &#x2603;, or ESC ( S 32 ESC ( B for a curly quote
 * in MARC-8. The codec works it out, and the kernel puts the result in its batch. */
enum {
    BC_MAX_INSERTS = 16,      /* in one batch */
    BC_INSERT_CHARACTERS = 4, /* in one insert */
    BC_MAX_INSERT_BYTES = 48  /* when encoding, which may give three for each byte and two more */
};

typedef struct bc_decoded_insert {
    uint32_t cells[BC_INSERT_CHARACTERS]; /* UTF-8 of up to three bytes, the first lowest */
    size_t count;
} bc_decoded_insert;

/* As much of a decoder as its kernel sees. */
typedef struct bc_decode_view {
    const bc_planes *left;
    /* A kernel follows the shifts between these two. right[1] is NULL if it must not. */
    const bc_planes *right[2];
    unsigned shifted;    /* which of them is in the right half */
    const bc_set *upper; /* of right[0] */
    bool left_is_ascii;
    bool is_initial; /* apart from `shifted`, a separator would change nothing */
    bool references;
    bc_mark_order order;
    /* Returns the size of the insert at `in`, or 0 if there is none. */
    size_t (*find_insert)(const void *context, const uint8_t *in, size_t size,
                          bc_decoded_insert *insert);
    const void *context;
} bc_decode_view;

/* Kernels advance `in` and `out`. They may write anywhere up to `out_end`. */
typedef struct bc_span {
    const uint8_t *in, *in_end;
    uint8_t *out, *out_end;
} bc_span;

#endif
