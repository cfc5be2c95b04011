/* From a code page to UTF-8. */
#ifndef BC_PAGE_DECODER_H
#define BC_PAGE_DECODER_H

#include "base/stream.h"
#include "simd/decode_kernels.h"

typedef struct bc_page_decoder {
    bc_stream stream;
    const bc_set *upper;
    const bc_decode_kernels *kernels;
    bc_decode_view view;
    /* A letter that may compose with the next code, as in Windows-1255; else 0. */
    uint32_t held;
    uint64_t held_offset, held_end;
} bc_page_decoder;

BC_FUNCTION void bc_page_decoder_init(bc_page_decoder *decoder, const bc_encoding *encoding,
                                      const bibconv_options *options, bc_isa isa);
BC_FUNCTION void bc_page_decoder_reset(bc_page_decoder *decoder);

/* For bc_stream_convert(&decoder->stream, &bc_page_decoder_stage, ...). */
BC_DATA const bc_stage bc_page_decoder_stage;

#endif
