/* The interface of a standalone engine, over the library's own decoder and encoder. */
#include "standalone/standalone.h"

#include "codec/decoder.h"
#include "codec/encoder.h"
#include "codec/page_decoder.h"
#include "codec/sequence_decoder.h"
#include "codec/sequence_encoder.h"

BC_DATA const bc_encoding *const bc_only_encoding; /* bibconv-gen defines it */

/* Each codec begins with its stream. */
typedef struct bc_standalone {
    union {
        bc_stream stream;
        bc_decoder decoder;
        bc_page_decoder page_decoder;
        bc_encoder encoder;
        bc_sequence_decoder sequence_decoder;
        bc_sequence_encoder sequence_encoder;
    } as;
    const bc_stage *stage;
} bc_standalone;

_Static_assert(sizeof(bc_standalone) <= sizeof(standalone_converter), "the state must fit");
_Static_assert(_Alignof(bc_standalone) <= _Alignof(standalone_converter), "and be aligned");

static bool bc_standalone_allows(standalone_direction direction, const bibconv_options *options) {
    return (unsigned)direction <= STANDALONE_FROM_UTF8 &&
           (unsigned)options->on_error <= BIBCONV_TRANSLIT &&
           (unsigned)options->references <= BIBCONV_REFERENCES_OFF &&
           options->normalize == BIBCONV_AS_MAPPED;
}

bibconv_status standalone_init(standalone_converter *converter, standalone_direction direction,
                               const bibconv_options *options) {
    static const bibconv_options defaults;
    const bc_encoding *encoding = bc_only_encoding;
    options = options != NULL ? options : &defaults;
    if (!bc_standalone_allows(direction, options)) {
        return BIBCONV_BAD_OPTION;
    }
    if (options->references == BIBCONV_REFERENCES_ON && !bc_can_spell_references(encoding)) {
        return BIBCONV_NO_REFERENCES;
    }
    bc_isa isa;
    if (!bc_isa_choose(options->kernel, &isa)) {
        return BIBCONV_NO_KERNEL;
    }
    bc_standalone *state = (bc_standalone *)converter;
    if (encoding->sequences != NULL && direction == STANDALONE_FROM_UTF8) {
        state->stage = &bc_sequence_encoder_stage;
        bc_sequence_encoder_init(&state->as.sequence_encoder, encoding->sequences, options);
    } else if (encoding->sequences != NULL) {
        state->stage = &bc_sequence_decoder_stage;
        bc_sequence_decoder_init(&state->as.sequence_decoder, encoding->sequences, options);
    } else if (direction == STANDALONE_FROM_UTF8) {
        state->stage = &bc_encoder_stage;
        bc_encoder_init(&state->as.encoder, encoding, options, isa);
    } else if (bc_is_code_page(encoding)) {
        state->stage = &bc_page_decoder_stage;
        bc_page_decoder_init(&state->as.page_decoder, encoding, options, isa);
    } else {
        state->stage = &bc_decoder_stage;
        bc_decoder_init(&state->as.decoder, encoding, options, isa);
    }
    return BIBCONV_OK;
}

bibconv_result standalone_convert(standalone_converter *converter, const void *input,
                                  size_t input_size, void *output, size_t output_size, bool last) {
    bc_standalone *state = (bc_standalone *)converter;
    return bc_stream_convert(&state->as.stream, state->stage, input, input_size, output,
                             output_size, last);
}

void standalone_reset(standalone_converter *converter) {
    bc_standalone *state = (bc_standalone *)converter;
    /* The encoding is a constant, so the codecs that it has no use for are not compiled. */
    bool has_sequences = bc_only_encoding->sequences != NULL;
    if (has_sequences && state->stage == &bc_sequence_encoder_stage) {
        bc_sequence_encoder_reset(&state->as.sequence_encoder);
    } else if (has_sequences) {
        bc_sequence_decoder_reset(&state->as.sequence_decoder);
    } else if (state->stage == &bc_encoder_stage) {
        bc_encoder_reset(&state->as.encoder);
    } else if (bc_is_code_page(bc_only_encoding)) {
        bc_page_decoder_reset(&state->as.page_decoder);
    } else {
        bc_decoder_reset(&state->as.decoder);
    }
}

size_t standalone_max_output(const standalone_converter *converter, size_t input_size) {
    const bc_standalone *state = (const bc_standalone *)converter;
    size_t growth =
        state->as.stream.writes_utf8 ? (size_t)BC_DECODER_GROWTH : (size_t)BC_ENCODER_GROWTH;
    return input_size > SIZE_MAX / growth ? SIZE_MAX : input_size * growth;
}

const bibconv_problem *standalone_last_problem(const standalone_converter *converter) {
    const bc_stream *stream = &((const bc_standalone *)converter)->as.stream;
    return stream->problem_count > 0 ? &stream->problem : NULL;
}

uint64_t standalone_problem_count(const standalone_converter *converter) {
    return ((const bc_standalone *)converter)->as.stream.problem_count;
}

const char *standalone_kernel_name(size_t index) {
    return bc_isa_running(index);
}
