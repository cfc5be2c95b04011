/* From an encoding with escapes to UTF-8. */
#ifndef BC_DECODER_H
#define BC_DECODER_H

#include "codec/decoder_state.h"

/* Copies `encoding`. References must not be asked of one that cannot spell them. */
BC_FUNCTION void bc_decoder_init(bc_decoder *decoder, const bc_encoding *encoding,
                                 const bibconv_options *options, bc_isa isa);
BC_FUNCTION void bc_decoder_reset(bc_decoder *decoder);

/* Drops the characters that are held, but keeps the shift state. */
BC_FUNCTION void bc_decoder_forget(bc_decoder *decoder);

/* For bc_stream_convert(&decoder->stream, &bc_decoder_stage, ...). */
BC_DATA const bc_stage bc_decoder_stage;

/* No byte of input gives more output than this. */
enum {
    BC_DECODER_GROWTH = 4
};

#endif
