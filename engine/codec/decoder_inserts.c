#include "codec/decoder_inserts.h"

static bool add_guest(bc_guests *guests, uint32_t code_point) {
    uint8_t utf8[4] = {0};
    if (code_point == 0 || bc_utf8_write(utf8, code_point) > 3) {
        return false;
    }
    guests->cells[guests->count++] = (uint32_t)(utf8[0] | utf8[1] << 8 | utf8[2] << 16);
    return true;
}

static size_t find_reference(const uint8_t *in, size_t size, bc_guests *guests) {
    bc_reference reference = {.size = 1};
    bc_match match = BC_MATCH_MORE;
    while (match == BC_MATCH_MORE && reference.size < size) {
        match = bc_reference_take(&reference, in[reference.size]);
    }
    return match == BC_MATCH_DONE && add_guest(guests, reference.value) ? reference.size + 1 : 0;
}

/* The set that the escape at `in` puts in the left half, or NULL. */
static const bc_set *read_designation(const bc_decoder *decoder, const uint8_t *in, size_t size,
                                      size_t *read) {
    bc_escape escape = decoder->encoding.tables->scan_escape(in + *read, size - *read);
    *read += escape.size;
    return !escape.starved && escape.kind == BC_ESCAPE_DESIGNATES &&
                   escape.slot == decoder->shifts.left
               ? escape.set
               : NULL;
}

/* A few plain letters between an escape and the escape back, such as MARC-8's curly quotes. */
static size_t find_excursion(const bc_decoder *decoder, const uint8_t *in, size_t size,
                             bc_guests *guests) {
    size_t read = 0;
    const bc_set *set = read_designation(decoder, in, size, &read);
    if (set == NULL || set->shape == BC_SET_MULTIBYTE) {
        return 0;
    }
    const bc_set_tables *tables = set->tables;
    for (; read < size && in[read] != BC_ESCAPE; read++) {
        if (guests->count == BC_GUESTS_AT_ONCE || in[read] >= 0x80 ||
            tables->planes->classes[in[read]] != BC_CLASS_BASE) {
            return 0;
        }
        guests->cells[guests->count++] = tables->cells[in[read]];
    }
    const bc_set *home = decoder->shifts.slots[decoder->shifts.left];
    return guests->count != 0 && read < size && read_designation(decoder, in, size, &read) == home
               ? read
               : 0;
}

BC_FUNCTION size_t bc_find_decoding_guests(const void *context, const uint8_t *in, size_t size,
                                           bc_guests *guests) {
    const bc_decoder *decoder = context;
    const bc_shift_state *shifts = &decoder->shifts;
    guests->count = 0;

    if (*in == BC_ESCAPE) {
        return find_excursion(decoder, in, size, guests);
    }
    if (*in == '&' && decoder->references && shifts->slots[shifts->left]->tables->is_ascii) {
        return find_reference(in, size, guests);
    }

    return *in >= 0x80 && *in < 0xA0 && shifts->controls != NULL &&
           add_guest(guests, bc_set_value(shifts->controls, *in));
}
