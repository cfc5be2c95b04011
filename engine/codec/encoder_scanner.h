/* The encoder's scanner: its scalar fast path. */
#ifndef BC_ENCODER_SCANNER_H
#define BC_ENCODER_SCANNER_H

#include "codec/encoder_state.h"

/* Takes whole letters from the span, and stops before anything else. `last` says that no mark can
 * follow the span. */
BC_FUNCTION void bc_scan_letters(bc_encoder *encoder, bc_span *span, bool last);

#endif
