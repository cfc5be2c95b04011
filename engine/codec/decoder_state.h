/* The state that the decoder's steps share. */
#ifndef BC_DECODER_STATE_H
#define BC_DECODER_STATE_H

#include "base/stream.h"
#include "codec/backoff.h"
#include "codec/reference.h"
#include "codec/shift_state.h"

/* A stretch of the input. */
typedef struct bc_extent {
    uint64_t offset, end;
} bc_extent;

typedef struct bc_decoded_letter {
    bc_extent extent;
    uint32_t base;
    size_t mark_count;
    const bc_mark *marks[BIBCONV_MAX_MARKS]; /* in coded order */
} bc_decoded_letter;

typedef struct bc_decoder {
    bc_stream stream;
    bc_encoding encoding;
    const bc_kernels *kernels;
    bool references;
    bool keep_mark_order;
    bool half_marks;
    bc_mark_order order;

    bc_shift_state initial, shifts;
    bool is_shifted; /* `shifts` may differ from `initial` */
    bc_backoff backoff;

    bc_decoded_letter pending; /* marks that wait for their base */
    uint8_t mark_bytes[BIBCONV_MAX_MARKS];

    bool is_holding;
    bc_decoded_letter held; /* has a left half, and waits for the right one */

    bc_reference reference;
    uint8_t reference_text[BC_MAX_REFERENCE];
    bc_extent reference_extents[BC_MAX_REFERENCE];
} bc_decoder;

/* Whether the decoder holds nothing but its shift state. */
BC_INLINE bool bc_decoder_is_idle(const bc_decoder *decoder) {
    return decoder->pending.mark_count == 0 && !decoder->is_holding && decoder->reference.size == 0;
}

#endif
