/* The inserts that a decoder takes between the runs of its kernels. See simd/views.h. */
#ifndef BC_DECODER_INSERTS_H
#define BC_DECODER_INSERTS_H

#include "codec/decoder_state.h"
#include "simd/words.h"

/* Writes the insert that the span begins with, if there is one. It has BC_INSERT_CHARACTERS
 * characters at most, and each is stored as a whole word. */
BC_FUNCTION bool bc_decode_insert(const bc_decoder *decoder, bc_span *span);

/* Whether the escape that the span begins with is soon followed by another. */
BC_INLINE bool bc_may_be_inline_escapes(const bc_span *span) {
    if (span->in_end - span->in <= (ptrdiff_t)sizeof(uint64_t)) {
        return false;
    }
    uint64_t others = bc_load_long_word(span->in + 1) ^ BC_EACH_BYTE * BC_ESCAPE;
    return ((others - BC_EACH_BYTE) & ~others & BC_EACH_BYTE * 0x80) != 0;
}

#endif
