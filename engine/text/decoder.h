/* From a compiled encoding to UTF-8. */
#ifndef BC_DECODER_H
#define BC_DECODER_H

#include "text/catalogue.h"
#include "text/stream.h"

typedef struct bc_decoder {
    bc_stream stream;
} bc_decoder;

/* Copies `encoding`. References must not be asked of one that cannot spell them. */
BC_FUNCTION void bc_decoder_init(bc_decoder *decoder, const bc_encoding *encoding,
                                 const bibconv_options *options, bc_isa isa);
BC_FUNCTION void bc_decoder_reset(bc_decoder *decoder);

/* For bc_stream_convert(&decoder->stream, &bc_decoder_stage, ...). */
BC_DATA const bc_stage bc_decoder_stage;

/* No byte of input gives more output than this. */
enum {
    BC_DECODER_GROWTH = 4
};

#endif
