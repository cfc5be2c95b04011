#include "codec/decoder_inserts.h"

static bool put_insert(bc_span *span, uint32_t code_point, size_t size) {
    if (code_point == 0) {
        return false;
    }
    span->in += size;
    span->out += bc_utf8_write(span->out, code_point);
    return true;
}

static bool take_ampersand(const bc_decoder *decoder, bc_span *span) {
    if (!decoder->references || bc_is_plain_ampersand(span->in, span->in_end)) {
        return put_insert(span, '&', 1);
    }
    bc_reference reference = {.size = 1};
    bc_match match = BC_MATCH_MORE;
    while (match == BC_MATCH_MORE && reference.size < (size_t)(span->in_end - span->in)) {
        match = bc_reference_take(&reference, span->in[reference.size]);
    }
    return match == BC_MATCH_DONE && put_insert(span, reference.value, reference.size + 1);
}

/* The set that the escape at `in` puts in the left half, or NULL. */
static const bc_set *read_designation(const bc_decoder *decoder, const uint8_t *in, size_t size,
                                      size_t *read) {
    const bc_escapes *escapes = decoder->encoding.escapes;
    bc_escape escape = escapes->scanners.escape(escapes, in + *read, size - *read);
    *read += escape.size;
    return !escape.is_cut && escape.kind == BC_ESCAPE_DESIGNATES &&
                   escape.slot == decoder->shifts.left
               ? escape.set
               : NULL;
}

/* A few plain letters between an escape and the escape back, such as ESC ( S 32 ESC ( B for a curly
 * quote in MARC-8. */
static bool take_inline_escapes(const bc_decoder *decoder, bc_span *span) {
    const uint8_t *in = span->in;
    size_t size = (size_t)(span->in_end - in);
    size_t read = 0;
    const bc_set *set = read_designation(decoder, in, size, &read);
    if (set == NULL || set->shape == BC_SET_MULTIBYTE) {
        return false;
    }
    uint8_t *out = span->out;
    for (size_t count = 0; read < size && in[read] != BC_ESCAPE; read++, count++) {
        if (count == BC_INSERT_CHARACTERS || in[read] >= BC_HALF ||
            set->planes->classes[in[read]] != BC_CLASS_BASE) {
            return false;
        }
        bc_store_word(out, set->cells[in[read]]);
        out += set->cells[in[read]] >> BC_CELL_SIZE_SHIFT;
    }
    const bc_set *home = decoder->shifts.slots[decoder->shifts.left];
    if (out == span->out || read == size || read_designation(decoder, in, size, &read) != home) {
        return false;
    }
    span->in += read;
    span->out = out;
    return true;
}

BC_FUNCTION bool bc_decode_insert(const bc_decoder *decoder, bc_span *span) {
    const bc_shift_state *shifts = &decoder->shifts;
    uint8_t byte = *span->in;
    if (byte == BC_ESCAPE) {
        return take_inline_escapes(decoder, span);
    }
    if (byte == '&' && shifts->slots[shifts->left]->is_ascii) {
        return take_ampersand(decoder, span);
    }
    return byte >= 0x80 && byte < 0xA0 && shifts->controls != NULL &&
           put_insert(span, bc_set_value(shifts->controls, byte), 1);
}
