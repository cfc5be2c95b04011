/* From UTF-8, which need not be well-formed, to an encoding from the specs. */
#ifndef BC_ENCODER_H
#define BC_ENCODER_H

#include "codec/encoder_state.h"

/* Whether every character of &#xXXXX; can be written. The encoding must have its tables. */
BC_FUNCTION bool bc_can_spell_references(const bc_encoding *encoding);

/* Copies `encoding`, which must have its tables. References must not be asked of one that cannot
 * spell them. A leading U+FEFF is dropped unless the options keep it. */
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
