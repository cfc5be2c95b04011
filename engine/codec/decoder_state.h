/* The state that the decoder's steps share. */
#ifndef BC_DECODER_STATE_H
#define BC_DECODER_STATE_H

#include "base/stream.h"
#include "codec/backoff.h"
#include "codec/composer.h"
#include "codec/reference.h"
#include "codec/shift_state.h"
#include "simd/decode_kernels.h"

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
    const bc_decode_kernels *fitted_kernels, *composing_kernels;
    bc_composer *composer; /* may be NULL */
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

BC_INLINE void bc_decoder_reset_shifts(bc_decoder *decoder) {
    if (decoder->is_shifted) {
        decoder->shifts = decoder->initial;
        decoder->is_shifted = false;
    }
}

/* The end of a record or a field resets the shift state, and in MARC-8 so does a delimiter. */
BC_INLINE void bc_decoder_pass_control(bc_decoder *decoder, uint8_t byte) {
    bool separates = byte >= BC_RECORD_END && byte <= BC_DELIMITER;
    if (separates && !(byte == BC_DELIMITER && decoder->encoding.iso_2022)) {
        bc_decoder_reset_shifts(decoder);
    }
}

/* For a path that has written text with no regard to NFC. */
BC_INLINE void bc_decoder_doubt_normal_form(bc_decoder *decoder) {
    if (decoder->composer != NULL) {
        decoder->composer->is_normal = false;
    }
}

#endif
