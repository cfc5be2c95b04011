/* The decoder's first half: shift state and tokens. */
#include "codec/decoder.h"

#include "codec/decoder_fast.h"
#include "codec/decoder_letters.h"

enum {
    SINGLE_SHIFT_2 = 0x8E,
    SINGLE_SHIFT_3 = 0x8F,
    MULTIBYTE_SIZE = 3
};

BC_FUNCTION void bc_decoder_init(bc_decoder *decoder, const bc_encoding *encoding,
                                 const bibconv_options *options, bc_isa isa) {
    bc_stream_init(&decoder->stream, options, true);
    decoder->encoding = *encoding;
    decoder->kernels = bc_kernels_for(isa);
    decoder->fitted_kernels = bc_decode_kernels_for(isa, false);
    decoder->composing_kernels = bc_decode_kernels_for(isa, true);
    decoder->composer = NULL;
    decoder->references = options->references == BIBCONV_REFERENCES_DEFAULT
                              ? encoding->references
                              : options->references == BIBCONV_REFERENCES_ON;
    decoder->keep_mark_order = options->keep_mark_order;
    decoder->half_marks = options->half_marks;
    decoder->order = bc_mark_order_of(encoding->rules, BC_DECODING, options->keep_mark_order);
    decoder->initial = (bc_shift_state){.controls = encoding->controls, .left = 0, .right = 1};
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_set *set = encoding->slots[slot];
        decoder->initial.slots[slot] = set != NULL ? set : &bc_no_set;
    }
    decoder->is_shifted = true;
    bc_decoder_reset(decoder);
}

BC_FUNCTION void bc_decoder_reset(bc_decoder *decoder) {
    bc_stream_reset(&decoder->stream);
    bc_decoder_reset_shifts(decoder);
    decoder->backoff = (bc_backoff){0};
    bc_decoder_forget(decoder);
}

BC_FUNCTION void bc_decoder_forget(bc_decoder *decoder) {
    decoder->pending.mark_count = 0;
    decoder->is_holding = false;
    decoder->reference.size = 0;
}

/* ---- The general path. Each step returns the size of its token, or 0 to wait for more. ---- */

static size_t take_fault(bc_decoder *decoder, bibconv_problem_kind kind, size_t size) {
    bc_decoded_fault(decoder, kind, size);
    return size;
}

static size_t take_low_control(bc_decoder *decoder, uint8_t byte) {
    bc_decoded_control(decoder, byte, 1);
    bc_decoder_pass_control(decoder, byte);
    return 1;
}

static size_t take_value(bc_decoder *decoder, const bc_set *set, uint32_t code, size_t size) {
    uint32_t value = bc_set_value(set, code);
    const bc_mark *mark = bc_value_mark(set, value);
    if (value == 0) {
        return take_fault(decoder, BIBCONV_UNASSIGNED, size);
    }
    if (mark != NULL) {
        bc_decoded_mark(decoder, mark, size);
    } else if (set->shape == BC_SET_CONTROLS) {
        bc_decoded_control(decoder, value, size);
    } else {
        bc_decoded_base(decoder, value, size);
    }
    return size;
}

/* Some vendors' codes end in a control, though never in one that gives text its structure. */
static bool may_be_in_code(uint8_t code) {
    return code > BC_SHIFT_IN && code != BC_ESCAPE && (code < BC_RECORD_END || code > BC_DELIMITER);
}

static size_t take_multibyte(bc_decoder *decoder, const bc_set *set, size_t prefix) {
    const bc_stream *stream = &decoder->stream;
    const uint8_t *bytes = stream->in + prefix;
    uint32_t code = bytes[0] & 0x7FU;
    size_t size = 1;
    for (; size < MULTIBYTE_SIZE && bytes + size < stream->in_end; size++) {
        if ((bytes[size] ^ bytes[0]) >= 0x80 || !may_be_in_code(bytes[size] & 0x7F)) {
            break;
        }
        code = code << 8 | (bytes[size] & 0x7FU);
    }
    if (size < MULTIBYTE_SIZE && bytes + size == stream->in_end && !stream->last) {
        return 0;
    }
    if (size == MULTIBYTE_SIZE && bc_set_value(set, code) != 0) {
        return take_value(decoder, set, code, prefix + size);
    }
    if (bytes[0] == BC_DELETE) {
        return take_low_control(decoder, BC_DELETE);
    }
    size_t graphic = 1;
    while (graphic < size && (bytes[graphic] & 0x7F) >= ' ') {
        graphic++;
    }
    return take_fault(decoder,
                      graphic < MULTIBYTE_SIZE ? BIBCONV_CUT_CHARACTER : BIBCONV_UNASSIGNED,
                      prefix + graphic);
}

/* A character of `set`, after `prefix` bytes of single shift. */
static size_t take_graphic(bc_decoder *decoder, const bc_set *set, size_t prefix) {
    return set->shape == BC_SET_MULTIBYTE
               ? take_multibyte(decoder, set, prefix)
               : take_value(decoder, set, decoder->stream.in[prefix] & 0x7FU, prefix + 1);
}

static size_t take_single_shift(bc_decoder *decoder, size_t slot, size_t size) {
    const bc_stream *stream = &decoder->stream;
    const bc_set *set = decoder->shifts.slots[slot];
    if (set == &bc_no_set) {
        return take_fault(decoder, size == 1 ? BIBCONV_UNASSIGNED : BIBCONV_BAD_ESCAPE, size);
    }
    if (stream->in + size == stream->in_end) {
        return stream->last ? take_fault(decoder, BIBCONV_BAD_ESCAPE, size) : 0;
    }
    unsigned code = stream->in[size] & 0x7FU;
    if (code < ' ' || (set->shape != BC_SET_96 && (code == ' ' || code == BC_DELETE))) {
        return take_fault(decoder, BIBCONV_BAD_ESCAPE, size);
    }
    return take_graphic(decoder, set, size);
}

static size_t take_high_control(bc_decoder *decoder, uint8_t code, size_t size) {
    const bc_set *controls = decoder->shifts.controls;
    if (controls != NULL && bc_set_value(controls, code) != 0) {
        return take_value(decoder, controls, code, size);
    }
    if (decoder->encoding.iso_2022 && (code == SINGLE_SHIFT_2 || code == SINGLE_SHIFT_3)) {
        return take_single_shift(decoder, code == SINGLE_SHIFT_2 ? 2 : 3, size);
    }
    return take_fault(decoder, size == 1 ? BIBCONV_UNASSIGNED : BIBCONV_BAD_ESCAPE, size);
}

static size_t take_escape(bc_decoder *decoder) {
    const bc_stream *stream = &decoder->stream;
    const bc_escapes *escapes = decoder->encoding.escapes;
    bc_escape escape =
        escapes->scanners.escape(escapes, stream->in, (size_t)(stream->in_end - stream->in));
    if (escape.is_cut && !stream->last) {
        return 0;
    }
    if (escape.kind == BC_ESCAPE_IS_CONTROL) {
        return take_high_control(decoder, (uint8_t)(stream->in[1] + 0x40), escape.size);
    }
    if (!bc_apply_escape(&decoder->shifts, escape)) {
        return take_fault(decoder, BIBCONV_BAD_ESCAPE, escape.size);
    }
    decoder->is_shifted = true;
    return escape.size;
}

static size_t take_token(bc_decoder *decoder) {
    const bc_shift_state *shifts = &decoder->shifts;
    uint8_t byte = *decoder->stream.in;
    const bc_set *set = shifts->slots[byte < 0x80 ? shifts->left : shifts->right];
    if (bc_is_shift(byte)) {
        return take_escape(decoder);
    }
    if (byte < ' ' || (byte == BC_DELETE && set->shape != BC_SET_MULTIBYTE)) {
        return take_low_control(decoder, byte);
    }
    if (byte == ' ') {
        bc_decoded_base(decoder, ' ', 1);
        return 1;
    }
    if (byte >= 0x80 && byte < 0xA0) {
        return take_high_control(decoder, byte, 1);
    }
    if (byte == 0xA0 && set->shape != BC_SET_96) {
        return take_fault(decoder, BIBCONV_UNASSIGNED, 1);
    }
    return take_graphic(decoder, set, 0);
}

/* ---- The stage ---- */

static void run_decoder(bc_stream *stream) {
    bc_decoder *decoder = (bc_decoder *)stream;
    while (stream->in != stream->in_end) {
        if (*stream->in != BC_ESCAPE && bc_decoder_is_idle(decoder) && stream->trace == NULL) {
            bc_decode_fast(decoder);
            if (stream->in == stream->in_end) {
                return;
            }
        }
        size_t size = take_token(decoder);
        stream->in += size;
        if (size == 0 || !bc_stream_drain(stream)) {
            return;
        }
    }
}

static void finish_decoder(bc_stream *stream) {
    bc_decoder *decoder = (bc_decoder *)stream;
    if (!bc_decoder_is_idle(decoder)) {
        bc_decoded_end(decoder);
    }
    bc_decoder_reset_shifts(decoder);
    decoder->backoff = (bc_backoff){0};
}

BC_DATA_DEFINITION const bc_stage bc_decoder_stage = {run_decoder, finish_decoder};
