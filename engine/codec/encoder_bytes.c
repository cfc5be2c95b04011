#include "codec/encoder_bytes.h"

static bc_shift pack_shift(const char *text) {
    bc_shift shift = {0, 0};
    for (; *text != '\0'; text++) {
        shift.bytes |= (uint32_t)(uint8_t)*text << 8 * shift.size++;
    }
    return shift;
}

BC_FUNCTION void bc_plan_shifts(bc_encoder *encoder) {
    static const char *const locking_shifts[2][BC_SLOTS] = {{"\x0F", "\x0E", "\x1Bn", "\x1Bo"},
                                                            {"", "\x1B~", "\x1B}", "\x1B|"}};
    bool right = encoder->initial_place == BC_PLACE_G1;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_set *set = encoder->encoding.slots[slot];
        encoder->routes[BC_PLACE_G0 + slot] = (bc_route){pack_shift(locking_shifts[right][slot]),
                                                         pack_shift(locking_shifts[right][0]),
                                                         set != NULL && !right ? set->cells : NULL};
    }
    for (size_t i = 0; i < encoder->encoding.call_count; i++) {
        const bc_call *call = &encoder->encoding.calls[i];
        encoder->routes[BC_PLACE_CALLS + i] =
            (bc_route){pack_shift(call->escape), pack_shift(call->back), call->set->cells};
    }
}

static void spill_shift(bc_encoder *encoder, uint8_t place) {
    bc_stream *stream = &encoder->stream;
    if (place != encoder->shifted_in && bc_place_needs_shift(&encoder->encoding, place)) {
        uint8_t *end = bc_put_shift(encoder->routes, stream->spill + stream->spill_end,
                                    encoder->shifted_in, place);
        encoder->shifted_in = place;
        stream->spill_end = (size_t)(end - stream->spill);
    }
}

static void spill_code(bc_encoder *encoder, const bc_coded *coded) {
    bc_stream *stream = &encoder->stream;
    if (coded->place == BC_PLACE_CONTROLS) {
        if (encoder->encoding.seven_bit) {
            bc_stream_spill(stream, BC_ESCAPE);
        }
        bc_stream_spill(stream, (uint8_t)(coded->code - (encoder->encoding.seven_bit ? 0x40 : 0)));
        return;
    }
    uint32_t code = coded->code;
    spill_shift(encoder, coded->place);
    uint32_t high = bc_place_high_bit(&encoder->encoding, coded->place);
    if (code > 0xFF) {
        bc_stream_spill(stream, (uint8_t)(code >> 16 | high));
        bc_stream_spill(stream, (uint8_t)(code >> 8 | high));
    }
    bc_stream_spill(stream, (uint8_t)(code | high));
}

static void spill_bare_code(bc_encoder *encoder, const bc_coded *coded) {
    if (coded->code == coded->code_point &&
        bc_stays_in_set(&encoder->routes[encoder->shifted_in], coded->code_point)) {
        bc_stream_spill(&encoder->stream, (uint8_t)coded->code);
    } else {
        spill_code(encoder, coded);
    }
}

static bc_coded reference_letter(const bc_encoder *encoder, uint8_t letter) {
    if (bc_encoding_keeps_ascii(&encoder->encoding)) {
        return (bc_coded){letter, letter, NULL, BC_PLACE_G0};
    }
    return bc_repertoire_find(encoder->repertoire, letter, BC_MAPS_EXACT);
}

/* All of a reference but its ampersand. */
static void spill_reference_tail(bc_encoder *encoder, uint32_t code_point) {
    uint8_t text[BC_MAX_REFERENCE];
    for (size_t i = 1, size = bc_spell_reference(code_point, text); i < size; i++) {
        bc_coded letter = reference_letter(encoder, text[i]);
        spill_code(encoder, &letter);
    }
}

static void release_lookalike(bc_encoder *encoder) {
    for (size_t i = 1; i < encoder->lookalike.size; i++) {
        spill_bare_code(encoder, &encoder->lookalike_text[i]);
    }
    encoder->lookalike.size = 0;
}

/* The ampersand has been written, and is the start of a reference to itself if need be. */
static bool extends_lookalike(bc_encoder *encoder, const bc_coded *base) {
    bc_match match = bc_reference_take(&encoder->lookalike, base->code_point);
    if (match == BC_MATCH_MORE) {
        encoder->lookalike_text[encoder->lookalike.size - 1] = *base;
    } else if (match == BC_MATCH_DONE) {
        spill_reference_tail(encoder, '&');
    }
    return match == BC_MATCH_MORE;
}

BC_FUNCTION void bc_write_letter(bc_encoder *encoder, const bc_coded *base, const bc_coded *marks,
                                 size_t mark_count) {
    bool is_reference = base->place == BC_PLACE_NONE;
    bool is_bare = mark_count == 0 && !is_reference;
    if (encoder->lookalike.size != 0) {
        if (is_bare && extends_lookalike(encoder, base)) {
            return;
        }
        release_lookalike(encoder);
    }
    bc_coded first = is_reference ? reference_letter(encoder, '&') : *base;
    /* Where it can, an escape goes before the marks rather than between them and their base. */
    bool marks_shift = false;
    for (size_t i = 0; i < mark_count; i++) {
        marks_shift |= bc_place_needs_shift(&encoder->encoding, marks[i].place);
    }
    if (mark_count != 0 && !marks_shift) {
        spill_shift(encoder, first.place);
    }
    for (size_t i = 0; i < mark_count; i++) {
        spill_code(encoder, &marks[i]);
    }
    if (is_bare) {
        spill_bare_code(encoder, &first);
    } else {
        spill_code(encoder, &first);
    }
    if (is_reference) {
        spill_reference_tail(encoder, base->code_point);
    } else if (base->code_point == '&' && encoder->references) {
        encoder->lookalike.size = 1;
    }
}

BC_FUNCTION void bc_write_reset(bc_encoder *encoder) {
    release_lookalike(encoder);
    spill_shift(encoder, encoder->initial_place);
}
