#include "codec/letter_scan.h"

BC_FUNCTION bc_cursor bc_scan_marks(bc_encoder *encoder, bc_cursor start, const uint8_t *stop,
                                    const uint8_t *end) {
    if (stop == end || !bc_units_apply(encoder)) {
        return start;
    }
    bc_letter_units letter = {.count = 0};
    const uint8_t *next =
        bc_read_letter_units(&encoder->encoding.encoder_tables->units, start.in, end, &letter);
    if (next <= stop) {
        return start;
    }
    if (letter.mark_count != 0) {
        bc_arrange_units(letter.codes, letter.classes, letter.mark_count, BC_ENCODING,
                         bc_mark_order_of(encoder->encoding.rules, BC_ENCODING, false));
    }
    uint8_t *out = start.out;
    for (size_t i = 0; i < letter.count; i++) {
        bool in_g2 = encoder->shifted_in == BC_PLACE_G2;
        if ((letter.classes[i] & (in_g2 ? BC_CLASS_G1 : BC_CLASS_G2)) != 0) {
            *out++ = BC_ESCAPE;
            *out++ = in_g2 ? BC_G1_TO_RIGHT : BC_G2_TO_RIGHT;
            encoder->shifted_in = in_g2 ? BC_PLACE_G1 : BC_PLACE_G2;
        }
        *out++ = letter.codes[i];
    }
    return (bc_cursor){next, out};
}
