#include "codec/decoder_inserts.h"

static bool add_to_insert(bc_decoded_insert *insert, uint32_t code_point) {
    uint8_t utf8[4] = {0};
    if (code_point == 0 || bc_utf8_write(utf8, code_point) > BC_PLANE_COUNT) {
        return false;
    }
    insert->cells[insert->count++] = (uint32_t)(utf8[0] | utf8[1] << 8 | utf8[2] << 16);
    return true;
}

static size_t find_reference(const uint8_t *in, size_t size, bc_decoded_insert *insert) {
    bc_reference reference = {.size = 1};
    bc_match match = BC_MATCH_MORE;
    while (match == BC_MATCH_MORE && reference.size < size) {
        match = bc_reference_take(&reference, in[reference.size]);
    }
    return match == BC_MATCH_DONE && add_to_insert(insert, reference.value) ? reference.size + 1
                                                                            : 0;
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
static size_t find_inline_escapes(const bc_decoder *decoder, const uint8_t *in, size_t size,
                                  bc_decoded_insert *insert) {
    size_t read = 0;
    const bc_set *set = read_designation(decoder, in, size, &read);
    if (set == NULL || set->shape == BC_SET_MULTIBYTE) {
        return 0;
    }
    for (; read < size && in[read] != BC_ESCAPE; read++) {
        if (insert->count == BC_INSERT_CHARACTERS || in[read] >= 0x80 ||
            set->planes->classes[in[read]] != BC_CLASS_BASE) {
            return 0;
        }
        insert->cells[insert->count++] = set->cells[in[read]];
    }
    const bc_set *home = decoder->shifts.slots[decoder->shifts.left];
    return insert->count != 0 && read < size && read_designation(decoder, in, size, &read) == home
               ? read
               : 0;
}

BC_FUNCTION size_t bc_find_decoding_insert(const void *context, const uint8_t *in, size_t size,
                                           bc_decoded_insert *insert) {
    const bc_decoder *decoder = context;
    const bc_shift_state *shifts = &decoder->shifts;
    insert->count = 0;

    if (*in == BC_ESCAPE) {
        return find_inline_escapes(decoder, in, size, insert);
    }
    if (*in == '&' && decoder->references && shifts->slots[shifts->left]->is_ascii) {
        return find_reference(in, size, insert);
    }

    return *in >= 0x80 && *in < 0xA0 && shifts->controls != NULL &&
           add_to_insert(insert, bc_set_value(shifts->controls, *in));
}
