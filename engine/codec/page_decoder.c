#include "codec/page_decoder.h"

#include "base/utf8.h"
#include "codec/backoff.h"

enum {
    PAGE_STRETCH = 4096, /* after this much, dense text may have become sparse */
    SCALAR_STRETCH = 8   /* from where a kernel stops, since such signs come in rows */
};

BC_FUNCTION void bc_page_decoder_init(bc_page_decoder *decoder, const bc_encoding *encoding,
                                      const bibconv_options *options, bc_isa isa) {
    bc_stream_init(&decoder->stream, options, true);
    decoder->upper = encoding->slots[1];
    decoder->kernels = bc_decode_kernels_for(isa, false);
    static const uint8_t only_nul[16] = {0};
    decoder->view = (bc_decode_view){.left = encoding->slots[0]->planes,
                                     .right = decoder->upper->planes,
                                     .right_cells = decoder->upper->cells,
                                     .stops = only_nul};
    decoder->held = 0;
}

BC_FUNCTION void bc_page_decoder_reset(bc_page_decoder *decoder) {
    bc_stream_reset(&decoder->stream);
    decoder->held = 0;
}

/* What `first` makes with `second`, or with anything if that is 0; else 0. */
static uint32_t compose_in_page(const bc_set *upper, uint32_t first, uint32_t second) {
    for (size_t i = 0; i < upper->composition_count; i++) {
        const bc_composition *rule = &upper->compositions[i];
        if (rule->first == first && (second == 0 || rule->second == second)) {
            return rule->composed;
        }
    }
    return 0;
}

static void release_page_letter(bc_stream *stream) {
    bc_page_decoder *decoder = (bc_page_decoder *)stream;
    if (decoder->held != 0) {
        bc_stream_put(stream, decoder->held, decoder->held_offset, decoder->held_end);
        decoder->held = 0;
    }
}

static void take_page_code(bc_page_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    uint8_t code = *stream->in;
    uint32_t code_point = code < BC_HALF ? code : bc_set_value(decoder->upper, code);
    uint32_t composed = decoder->held != 0 && code_point != 0
                            ? compose_in_page(decoder->upper, decoder->held, code_point)
                            : 0;
    uint64_t offset = bc_stream_offset(stream, stream->in);
    if (composed != 0) {
        decoder->held = 0;
        code_point = composed;
    } else {
        release_page_letter(stream);
        decoder->held_offset = offset;
    }
    if (code_point == 0 && code != 0) {
        bc_stream_refuse(stream, BIBCONV_UNASSIGNED, 1);
        return;
    }
    decoder->held_end = offset + 1;
    if (compose_in_page(decoder->upper, code_point, 0) != 0) {
        decoder->held = code_point;
    } else {
        bc_stream_put(stream, code_point, decoder->held_offset, decoder->held_end);
    }
    stream->in++;
}

/* Takes up to `limit` codes, and returns whether it took so many. */
static bool decode_page_scalar(const bc_set *upper, bc_span *span, size_t limit) {
    const uint32_t *cells = upper->cells;
    const uint8_t *in = span->in;
    uint8_t *out = span->out;
    size_t room = (size_t)(span->out_end - out);
    /* Each cell is stored as a whole word. */
    size_t fitting = room > 0 ? (room - 1) / BC_PLANE_COUNT : 0;
    const uint8_t *end = in + bc_least(bc_least((size_t)(span->in_end - in), fitting), limit);
    for (; in != end; in++) {
        uint32_t cell = cells[*in % BC_HALF];
        cell = *in >= BC_HALF ? cell : 1U << BC_CELL_SIZE_SHIFT | *in;
        if (BC_UNLIKELY(cell == 0)) {
            break;
        }
        bc_store_word(out, cell);
        out += cell >> BC_CELL_SIZE_SHIFT;
    }
    bool took_all = (size_t)(in - span->in) == limit;
    span->in = in;
    span->out = out;
    return took_all;
}

/* Takes all up to the first code that has no cell. */
static void decode_page(bc_page_decoder *decoder, bc_span *span) {
    const bc_decode_kernels *kernels = decoder->kernels;
    bc_dense_kernel *dense = bc_dense_kernel_for(kernels, decoder->view.right->right_shape);
    do {
        bc_span part = bc_fit_decoding(*span, PAGE_STRETCH);
        if (dense != NULL && part.in != part.in_end &&
            (kernels->sparse == NULL || kernels->sparse(&decoder->view, &part))) {
            dense(&decoder->view, &part);
        }
        span->in = part.in;
        span->out = part.out;
    } while (span->in != span->in_end &&
             decode_page_scalar(decoder->upper, span, dense != NULL ? SCALAR_STRETCH : SIZE_MAX));
}

static void run_page_kernel(bc_page_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    bc_span span = bc_stream_span(stream);
    decode_page(decoder, &span);
    /* The kernel stops at a code that may compose, so the letter before the stop is taken back. */
    if (decoder->upper->composition_count != 0 && span.in != stream->in) {
        span.in--;
        while (bc_utf8_continues(*--span.out)) {
        }
    }
    bc_stream_advance(stream, &span);
}

static void run_page_decoder(bc_stream *stream) {
    bc_page_decoder *decoder = (bc_page_decoder *)stream;
    while (stream->in != stream->in_end) {
        if (decoder->held == 0 && stream->trace == NULL) {
            run_page_kernel(decoder);
            if (stream->in == stream->in_end) {
                return;
            }
        }
        take_page_code(decoder);
        if (!bc_stream_drain(stream)) {
            return;
        }
    }
}

BC_DATA_DEFINITION const bc_stage bc_page_decoder_stage = {run_page_decoder, release_page_letter};
