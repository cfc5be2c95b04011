/* From a compiled encoding to UTF-8. */
#ifndef BC_DECODER_H
#define BC_DECODER_H

#include "base/stream.h"
#include "codec/backoff.h"
#include "codec/decoder_scan.h"
#include "codec/reference.h"
#include "tables/tables.h"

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

    bc_shift_state initial, shifts;
    bool is_shifted; /* `shifts` may differ from `initial` */
    bc_pacing pacing;

    bc_decoded_letter pending; /* marks that wait for their base */
    uint8_t mark_bytes[BIBCONV_MAX_MARKS];

    bool is_holding;
    bc_decoded_letter held; /* has a left half, and waits for the right one */

    bc_reference reference;
    uint8_t reference_text[BC_MAX_REFERENCE];
    bc_extent reference_extents[BC_MAX_REFERENCE];
} bc_decoder;

/* Copies `encoding`. References must not be asked of one that cannot spell them. */
BC_FUNCTION void bc_decoder_init(bc_decoder *decoder, const bc_encoding *encoding,
                                 const bibconv_options *options, bc_isa isa);
BC_FUNCTION void bc_decoder_reset(bc_decoder *decoder);

/* Drops the characters that are held, but keeps the shift state. */
BC_FUNCTION void bc_decoder_forget(bc_decoder *decoder);

/* For bc_stream_convert(&decoder->stream, &bc_decoder_stage, ...). */
BC_DATA const bc_stage bc_decoder_stage;

/* Whether the decoder holds nothing but its shift state. */
BC_INLINE bool bc_decoder_is_idle(const bc_decoder *decoder) {
    return decoder->pending.mark_count == 0 && !decoder->is_holding && decoder->reference.size == 0;
}

/* No byte of input gives more output than this. */
enum {
    BC_DECODER_GROWTH = 4
};

#endif
