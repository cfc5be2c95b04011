/* How many bytes a code has that the system's iconv(3) refuses. iconv says only where it starts,
 * and going on from the second byte of GBK's AA A1 would pair up all that follows wrongly. The
 * shape of an encoding's codes is found by trying bytes, when the first one is refused. */
#ifndef BC_CODE_SIZE_H
#define BC_CODE_SIZE_H

#include "text/system.h"

/* Starts from zero. */
typedef struct bc_code_shape {
    bool is_known;
    bool is_multibyte;
    uint8_t alone[256];  /* for each high byte, what it is by itself */
    uint8_t trails[256]; /* for each byte, whether some code of two ends with it */
    uint8_t sizes[256];  /* for each first byte, the size of its codes if the second is high */
} bc_code_shape;

/* All of these reset `probe`, which decodes the encoding. Its shortest code must be one byte. */

/* The size of the refused code at the start of `bytes`; 0 if that depends on a byte still to come.
 * `text` is the descriptor that refused it, and keeps its state. */
size_t bc_refused_code_size(bc_code_shape *shape, iconv_t probe, iconv_t text, const uint8_t *bytes,
                            size_t size, bool last);

/* The size of the code that the end of the text has cut. iconv may have waited for its whole length
 * without seeing that some of the `size` bytes cannot be part of it. */
size_t bc_cut_code_size(iconv_t probe, const uint8_t *bytes, size_t size);

/* Whether the decoder passes these two bytes before it refuses them, as CP949 does with A2 E8. */
bool bc_steps_over_code(iconv_t probe, const uint8_t bytes[2]);

#endif
