/* The encoder's last step: from codes to bytes, with the shifts and references that they need. */
#ifndef BC_ENCODER_BYTES_H
#define BC_ENCODER_BYTES_H

#include "codec/encoder_state.h"

/* Fills in the encoder's routes. */
BC_FUNCTION void bc_plan_shifts(bc_encoder *encoder);

/* Writes the shift or escape from one place to another, as a whole word, and returns its end. */
BC_INLINE uint8_t *bc_put_shift(const bc_route *routes, uint8_t *out, unsigned from, unsigned to) {
    const bc_shift *shift = to == BC_PLACE_G0 ? &routes[from].back : &routes[to].there;
    bc_store_word(out, shift->bytes);
    return out + shift->size;
}

/* Whether the set that is shifted into the left half has this ASCII character where ASCII has it,
 * so that spaces, digits and punctuation need no escape. Multibyte sets keep nothing: some readers
 * cannot take a one-byte space among their characters. */
BC_INLINE bool bc_stays_in_set(const bc_route *route, uint32_t code_point) {
    return route->kept != NULL && code_point - ' ' < BC_DELETE - ' ' && code_point != '&' &&
           route->kept[code_point] == (1U << BC_CELL_SIZE_SHIFT | code_point);
}

/* `marks` are in the order to write. */
BC_FUNCTION void bc_write_letter(bc_encoder *encoder, const bc_coded *base, const bc_coded *marks,
                                 size_t mark_count);

/* Writes what is waiting, and returns to the initial state. */
BC_FUNCTION void bc_write_reset(bc_encoder *encoder);

#endif
