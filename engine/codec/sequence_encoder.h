/* From UTF-8, which need not be well-formed, to an encoding of byte sequences, such as danMARC2. */
#ifndef BC_SEQUENCE_ENCODER_H
#define BC_SEQUENCE_ENCODER_H

#include "base/stream.h"
#include "codec/sequence_marks.h"
#include "codec/verbatim.h"

typedef struct bc_sequence_encoder {
    bc_stream stream;
    const bc_sequences *table;
    bool keep_mark_order;
    bool keep_bom;
    bool started;
    bc_verbatim verbatim; /* before the open letter */
    /* The open letter, which is held until its marks are known, since they are written first. */
    bool has_base;
    bc_sequence base;
    bc_sequence_marks marks;
} bc_sequence_encoder;

/* A leading U+FEFF is dropped unless the options keep it. */
BC_FUNCTION void bc_sequence_encoder_init(bc_sequence_encoder *encoder, const bc_sequences *table,
                                          const bibconv_options *options);
BC_FUNCTION void bc_sequence_encoder_reset(bc_sequence_encoder *encoder);

/* For bc_stream_convert(&encoder->stream, ...). Its output is within BC_ENCODER_GROWTH. */
BC_DATA const bc_stage bc_sequence_encoder_stage;

#endif
