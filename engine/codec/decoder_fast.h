/* The decoder's two fast paths, and the choice between them for each stretch. */
#ifndef BC_DECODER_FAST_H
#define BC_DECODER_FAST_H

#include "codec/decoder_state.h"

enum {
    BC_MAX_SCANNED_MARKS = 6, /* on a letter that decoder_scanner.re has a rule for */
    /* The room that one letter or insert needs. Each character is stored as a whole word. */
    BC_MAX_STEP_OUTPUT = (BC_MAX_SCANNED_MARKS + 1) * BC_PLANE_COUNT + 1
};

/* Takes as much as needs no judgement. The decoder must be idle. */
BC_FUNCTION void bc_decode_fast(bc_decoder *decoder);

/* Takes one letter of the single-byte sets that are now in the two halves, if the span begins with
 * one that needs no judgement. */
BC_FUNCTION bool bc_decode_letter(bc_decoder *decoder, bc_span *span);

#endif
