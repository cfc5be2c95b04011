/* From UTF-8, which need not be well-formed, to a compiled encoding. */
#ifndef BC_ENCODER_H
#define BC_ENCODER_H

#include "text/catalogue.h"
#include "text/stream.h"

typedef struct bc_encoder {
    bc_stream stream;
} bc_encoder;

/* Copies `encoding`. References must not be asked of one that cannot spell them. A leading U+FEFF
 * is dropped unless the options keep it. */
BC_FUNCTION void bc_encoder_init(bc_encoder *encoder, const bc_encoding *encoding,
                                 const bibconv_options *options, bc_isa isa);
BC_FUNCTION void bc_encoder_reset(bc_encoder *encoder);

/* For bc_stream_convert(&encoder->stream, &bc_encoder_stage, ...). */
BC_DATA const bc_stage bc_encoder_stage;

/* No byte of input gives more output than this, the final return to the initial state included. */
enum {
    BC_ENCODER_GROWTH = 32
};

#endif
