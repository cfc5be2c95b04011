/* The encoder's first step: reading UTF-8, and the choice of path for each stretch. */
#include "codec/encoder.h"

#include "codec/encoder_bytes.h"
#include "codec/encoder_inserts.h"
#include "codec/encoder_letters.h"
#include "codec/encoder_scanner.h"

enum {
    SCANNER_GROWTH = 6 /* an escape and a code for one byte, or three of each for two */
};

BC_FUNCTION bool bc_can_spell_references(const bc_encoding *encoding) {
    if (encoding->escapes == NULL) {
        return false; /* the decoders of code pages and of sequences would not read them */
    }
    const bc_repertoire *repertoire = &encoding->encoder_tables->repertoire;
    bool can = true;
    for (const char *letter = BC_REFERENCE_ALPHABET; can && *letter != '\0'; letter++) {
        can =
            bc_repertoire_find(repertoire, (uint8_t)*letter, BC_MAPS_EXACT).place != BC_PLACE_NONE;
    }
    return can;
}

BC_FUNCTION void bc_encoder_init(bc_encoder *encoder, const bc_encoding *encoding,
                                 const bibconv_options *options, bc_isa isa) {
    bc_stream_init(&encoder->stream, options, false);
    encoder->encoding = *encoding;
    encoder->repertoire = &encoding->encoder_tables->repertoire;
    encoder->kernels = bc_kernels_for(isa);
    encoder->uses_fast_paths = true;
    encoder->references = options->references == BIBCONV_REFERENCES_DEFAULT
                              ? encoding->references
                              : options->references == BIBCONV_REFERENCES_ON;
    encoder->keep_mark_order = options->keep_mark_order;
    encoder->keep_bom = options->keep_bom;
    encoder->initial_place = bc_initial_place(encoding);
    bc_plan_shifts(encoder);
    bc_encoder_reset(encoder);
}

BC_FUNCTION void bc_encoder_reset(bc_encoder *encoder) {
    bc_stream_reset(&encoder->stream);
    encoder->shifted_in = encoder->initial_place;
    encoder->backoff = (bc_backoff){0};
    encoder->letter.is_open = false;
    encoder->lookalike.size = 0;
}

/* ---- The fast paths, for when the encoder is idle. ---- */

static void encode_ascii_run(bc_encoder *encoder) {
    bc_stream *stream = &encoder->stream;
    if (*stream->in >= 0x80 || encoder->shifted_in != encoder->initial_place ||
        !bc_encoding_keeps_ascii(&encoder->encoding)) {
        return;
    }
    size_t size = (size_t)(stream->in_end - stream->in);
    size_t room = (size_t)(stream->out_end - stream->out);
    size_t copied = encoder->kernels->copy_ascii(stream->in, stream->out, size < room ? size : room,
                                                 encoder->references ? '&' : BC_ESCAPE);
    if (copied != 0 && (copied == size ? !stream->last : stream->in[copied] >= 0x80)) {
        copied--; /* a mark may follow */
    }
    stream->in += copied;
    stream->out += copied;
}

static void run_encode_kernel(bc_encoder *encoder) {
    bc_encode_view view = {
        .map = &encoder->encoding.encoder_tables->units,
        .shifted = encoder->shifted_in != encoder->initial_place,
        .references = encoder->references,
        .last = encoder->stream.last,
        .order = bc_mark_order_of(encoder->encoding.rules, BC_ENCODING, encoder->keep_mark_order),
        .find_insert = bc_find_encoding_insert,
        .context = encoder,
        .first_batch = bc_backoff_batch(&encoder->backoff),
    };
    bc_span span = bc_stream_span(&encoder->stream);
    encoder->kernels->encode(&view, &span);
    size_t read = bc_stream_advance(&encoder->stream, &span);
    bc_backoff_note(&encoder->backoff, &encoder->stream, read);
    encoder->shifted_in = view.shifted != 0 ? BC_PLACE_G2 : encoder->initial_place;
}

/* True if it ended only to let the kernel try again. */
static bool encode_stretch(bc_encoder *encoder) {
    bc_stream *stream = &encoder->stream;
    size_t limit = SIZE_MAX;
    if (encoder->kernels->encode == NULL) {
        encode_ascii_run(encoder);
    } else if (!bc_units_apply(encoder)) {
        limit = BC_SHIFTED_STRETCH + bc_backoff_left(&encoder->backoff, stream);
    } else if ((limit = bc_backoff_left(&encoder->backoff, stream)) == 0) {
        run_encode_kernel(encoder);
        limit = encoder->backoff.delay;
    }
    /* The scanner's letters have their marks in order already. */
    if (stream->in == stream->in_end || limit == 0 || encoder->keep_mark_order) {
        return false;
    }
    bc_span span = bc_scanner_span(stream, limit, SCANNER_GROWTH);
    bc_scan_letters(encoder, &span, stream->last && span.in_end == stream->in_end);
    return bc_stream_advance(stream, &span) != 0 && span.in_end != stream->in_end &&
           span.in_end - span.in < BC_SCANNER_REACH;
}

static void encode_fast(bc_encoder *encoder) {
    while (encoder->uses_fast_paths && encode_stretch(encoder)) {
    }
}

/* ---- The general path. ---- */

/* Offers the letter that the last `size` bytes opened to the fast paths. */
static void hand_over_letter(bc_encoder *encoder, size_t size) {
    bc_stream *stream = &encoder->stream;
    const uint8_t *next = stream->in;
    stream->in -= size;
    encode_fast(encoder);
    if (stream->in >= next) {
        encoder->letter.is_open = false;
    } else {
        stream->in = next;
    }
}

/* False if the encoder cannot go on. */
static bool take_character(bc_encoder *encoder) {
    bc_stream *stream = &encoder->stream;
    size_t size = 0;
    bc_utf8_verdict verdict =
        bc_utf8_judge(stream->in, (size_t)(stream->in_end - stream->in), &size);
    if (verdict == BC_UTF8_CUT && !stream->last) {
        return false;
    }
    bool was_idle = bc_encoder_is_idle(encoder);
    bool is_fresh = false;
    bc_origin character = {bc_stream_offset(stream, stream->in), bc_utf8_value(stream->in, size)};
    if (verdict != BC_UTF8_WHOLE) {
        bc_encode_bad_bytes(encoder, stream->in, size);
    } else if (character.code_point != BC_BYTE_ORDER_MARK || character.offset != 0 ||
               encoder->keep_bom) {
        is_fresh = bc_encode_character(encoder, character);
    }
    stream->in += size;
    if (!bc_stream_drain(stream)) {
        return false;
    }
    if (is_fresh && !was_idle && encoder->lookalike.size == 0) {
        hand_over_letter(encoder, size);
    }
    return true;
}

static void run_encoder(bc_stream *stream) {
    bc_encoder *encoder = (bc_encoder *)stream;
    while (stream->in != stream->in_end) {
        if (bc_encoder_is_idle(encoder)) {
            encode_fast(encoder);
        }
        if (stream->in == stream->in_end || !take_character(encoder)) {
            return;
        }
    }
}

static void finish_encoder(bc_stream *stream) {
    bc_encoder *encoder = (bc_encoder *)stream;
    if (!bc_encoder_is_idle(encoder) || encoder->shifted_in != encoder->initial_place) {
        bc_end_letter(encoder);
        bc_write_reset(encoder);
    }
    encoder->backoff = (bc_backoff){0};
}

BC_DATA_DEFINITION const bc_stage bc_encoder_stage = {run_encoder, finish_encoder};
