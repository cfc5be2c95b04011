#include "codec/page_decoder.h"

#include "base/utf8.h"
#include "codec/backoff.h"

BC_FUNCTION void bc_page_decoder_init(bc_page_decoder *decoder, const bc_encoding *encoding,
                                      const bibconv_options *options, bc_isa isa) {
    bc_stream_init(&decoder->stream, options, true);
    decoder->upper = encoding->slots[1];
    decoder->kernels = bc_kernels_for(isa);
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

static void run_page_kernel(bc_page_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    bc_span span = bc_stream_span(stream);
    decoder->kernels->decode_page(decoder->upper, &span);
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
