/* From an encoding of byte sequences, such as danMARC2, to UTF-8. */
#ifndef BC_SEQUENCE_DECODER_H
#define BC_SEQUENCE_DECODER_H

#include "base/stream.h"
#include "codec/sequence_marks.h"
#include "codec/verbatim.h"

typedef struct bc_sequence_decoder {
    bc_stream stream;
    const bc_sequences *table;
    bool keep_mark_order;
    bc_verbatim verbatim;
    /* Marks that wait for their base, and the input that they came from. */
    bc_sequence_marks marks;
    uint64_t marks_offset, marks_end;
} bc_sequence_decoder;

BC_FUNCTION void bc_sequence_decoder_init(bc_sequence_decoder *decoder, const bc_sequences *table,
                                          const bibconv_options *options);
BC_FUNCTION void bc_sequence_decoder_reset(bc_sequence_decoder *decoder);

/* For bc_stream_convert(&decoder->stream, ...). Its output is within BC_DECODER_GROWTH. */
BC_DATA const bc_stage bc_sequence_decoder_stage;

#endif
