/* What a kernel is given: its part of the codec's state, and the buffers. */
#ifndef BC_VIEWS_H
#define BC_VIEWS_H

#include "simd/units.h"
#include "tables/encoder_tables.h"

/* An insert is a short stretch that a kernel cannot look up but need not stop for, since it ends in
 * the state that it began in: a reference such as &#x2603;, or ESC ( S 32 ESC ( B for a curly quote
 * in MARC-8. The codec works it out, and the encoding kernel puts the result in its batch. */
enum {
    BC_MAX_INSERTS = 16,      /* in one batch */
    BC_INSERT_CHARACTERS = 4, /* in one insert */
    BC_MAX_INSERT_BYTES = 48  /* when encoding, which may give three for each byte and two more */
};

/* Kernels advance `in` and `out`. They may write anywhere up to `out_end`. */
typedef struct bc_span {
    const uint8_t *in, *in_end;
    uint8_t *out, *out_end;
} bc_span;

#endif
