#include "text/converter.h"

#include <errno.h>
#include <stdlib.h>

#include "tables/build.h"
#include "text/composer.h"
#include "text/shifted.h"

enum {
    /* Room for a byte-order mark, a last escape, and the margin that lets kernels run to the end.
     */
    OUTPUT_MARGIN = 160,
    /* Neither FE nor FF occurs in UTF-8, and the byte-order marks of wider forms begin with one. */
    FIRST_MARK_BYTE = 0xFE
};

_Static_assert(sizeof(bc_decoder) - BC_SPILL_SIZE <= BC_CHAIN_STATE, "too large to save");
_Static_assert(sizeof(bc_encoder) - BC_SPILL_SIZE <= BC_CHAIN_STATE, "too large to save");
_Static_assert(sizeof(bc_sequence_decoder) - BC_SPILL_SIZE <= BC_CHAIN_STATE, "too large to save");
_Static_assert(sizeof(bc_sequence_encoder) - BC_SPILL_SIZE <= BC_CHAIN_STATE, "too large to save");

static const bc_wide_form utf8_form = {1, BC_ORDER_MARKED};

static void note_problem(void *context, const bibconv_problem *problem) {
    bibconv_converter *converter = context;
    converter->problem = *problem;
    converter->problem_count++;
    if (converter->on_problem != NULL) {
        converter->on_problem(converter->context, &converter->problem);
    }
}

/* ---- Routes ---- */

static void route_through(bibconv_converter *converter, bc_link link) {
    converter->single = link;
    link.stream->on_problem = note_problem;
    link.stream->context = converter;
}

/* For a text that needs the reader. */
static void route_from_reader(bibconv_converter *converter) {
    if (converter->plain) {
        route_through(converter, converter->reader);
        return;
    }
    bc_link writer = converter->writer;
    if (writer.stage == &bc_encoder_stage) {
        /* It reports a letter when the next one comes, by when a block's origins are not known. */
        writer.plain_size = 0;
    }
    converter->single.stream = NULL;
    bc_chain_init(&converter->chain, converter->reader, writer, note_problem, converter);
}

/* For a text said to be UTF-8 that may have a wider byte-order mark. The reader drops that, so the
 * writer, which was opened to drop one too, is given its own. */
static void route_wide_text(bibconv_converter *converter) {
    static const uint8_t mark[] = {0xEF, 0xBB, 0xBF};
    if (!converter->plain) {
        bc_stream_convert(converter->writer.stream, converter->writer.stage, mark, sizeof mark,
                          NULL, 0, false);
    }
    route_from_reader(converter);
}

/* ---- Opening ---- */

static bool is_written_by_letters(bc_name_kind kind) {
    return kind == BC_NAME_CODE_PAGE || kind == BC_NAME_SYSTEM;
}

static bool has_sequences(const bc_name *name) {
    return name->kind == BC_NAME_COMPILED && name->encoding.sequences != NULL;
}

typedef struct table_request {
    bc_arena *memory;
    bc_encoding *encoding;
} table_request;

static void build_tables(void *context) {
    table_request *request = context;
    request->encoding->encoder_tables = bc_build_encoder_tables(request->memory, request->encoding);
}

/* Gives a combination of sets the tables that a named encoding has. False if memory ran out. */
static bool complete_tables(bibconv_converter *converter, bc_name *name) {
    table_request request = {&converter->tables, &name->encoding};
    return name->kind != BC_NAME_COMPILED || has_sequences(name) ||
           name->encoding.encoder_tables != NULL ||
           bc_arena_run(&converter->tables, build_tables, &request);
}

static bool open_reader(bibconv_converter *converter, const bc_name *name,
                        const bibconv_options *options, bc_isa isa) {
    bc_stream *stream = &converter->source.compiled.stream;
    if (has_sequences(name)) {
        bc_sequence_decoder_init(&converter->source.sequences, name->encoding.sequences, options);
        converter->reader =
            (bc_link){stream, &bc_sequence_decoder_stage, sizeof(bc_sequence_decoder), NULL, NULL};
        converter->reader_growth = BC_DECODER_GROWTH;
    } else if (name->kind == BC_NAME_COMPILED) {
        bc_decoder_init(&converter->source.compiled, &name->encoding, options, isa);
        converter->reader = (bc_link){stream, &bc_decoder_stage, sizeof(bc_decoder), NULL, NULL};
        converter->reader_growth = BC_DECODER_GROWTH;
    } else if (name->kind == BC_NAME_CODE_PAGE) {
        bc_page_decoder_init(&converter->source.code_page, &name->encoding, options, isa);
        converter->reader =
            (bc_link){stream, &bc_page_decoder_stage, sizeof(bc_page_decoder), NULL, NULL};
        converter->reader_growth = BC_DECODER_GROWTH;
    } else if (name->kind == BC_NAME_SYSTEM) {
        converter->reader = (bc_link){stream, &bc_system_reader_stage, 0, NULL, NULL};
        converter->reader_growth = BC_SYSTEM_READER_GROWTH;
        return bc_system_reader_open(&converter->source.system, name->canonical, options);
    } else {
        bc_unicode_reader_init(&converter->source.unicode,
                               name->kind == BC_NAME_WIDE ? name->wide : utf8_form, options);
        converter->reader =
            (bc_link){stream, &bc_unicode_reader_stage, sizeof(bc_unicode_reader), NULL, NULL};
        converter->reader_growth = BC_UNICODE_READER_GROWTH;
    }
    return true;
}

static bool open_writer(bibconv_converter *converter, const bc_name *name,
                        const bibconv_options *options, bc_isa isa) {
    bc_stream *stream = &converter->target.compiled.stream;
    if (has_sequences(name)) {
        bc_sequence_encoder_init(&converter->target.sequences, name->encoding.sequences, options);
        converter->writer =
            (bc_link){stream, &bc_sequence_encoder_stage, sizeof(bc_sequence_encoder), NULL, NULL};
        converter->writer_growth = BC_ENCODER_GROWTH;
    } else if (name->kind == BC_NAME_COMPILED) {
        bc_encoder_init(&converter->target.compiled, &name->encoding, options, isa);
        converter->writer = (bc_link){stream, &bc_encoder_stage, sizeof(bc_encoder), NULL, NULL};
        converter->writer_growth = BC_ENCODER_GROWTH;
    } else if (is_written_by_letters(name->kind)) {
        converter->writer = (bc_link){stream, &bc_letter_writer_stage, 0, NULL, NULL};
        converter->writer_growth = BC_LETTER_WRITER_GROWTH;
        return bc_letter_writer_open(&converter->target.letters, name, options, isa);
    } else {
        bool wide = name->kind == BC_NAME_WIDE;
        bc_unicode_writer_init(&converter->target.unicode, wide ? name->wide : utf8_form, options,
                               isa);
        converter->writer = (bc_link){
            stream, &bc_unicode_writer_stage, offsetof(bc_unicode_writer, memory),
            &converter->target.unicode.input_is_valid, &converter->target.unicode.input_is_normal};
        converter->writer_growth = wide ? BC_WIDE_WRITER_GROWTH : BC_UTF8_WRITER_GROWTH;
    }
    return true;
}

/* Lets a reader that can write NFC spare the normalizer its work. */
static void compose_in_reader(bibconv_converter *converter) {
    if (converter->reader.stage == &bc_decoder_stage) {
        bc_composer_init(&converter->composer);
        converter->source.compiled.composer = &converter->composer;
        converter->reader.is_normal = &converter->composer.is_normal;
    } else if (converter->reader.stage == &bc_page_decoder_stage &&
               converter->source.code_page.upper->planes->is_stable) {
        converter->reader.is_normal = &converter->composer.is_normal;
    }
}

static bool lacks_references(const bc_name *name) {
    return name->kind == BC_NAME_COMPILED && !bc_can_spell_references(&name->encoding);
}

/* A code page never gets references, and a caller who asks for them expects no loss. */
static bool refuses_references(const bc_name *from, const bc_name *to) {
    bool has_code_page = is_written_by_letters(from->kind) || is_written_by_letters(to->kind);
    bool has_compiled = from->kind == BC_NAME_COMPILED || to->kind == BC_NAME_COMPILED;
    return lacks_references(from) || lacks_references(to) || (has_code_page && !has_compiled);
}

static bibconv_status prepare_encodings(bibconv_converter *converter, bc_name *from, bc_name *to,
                                        const bibconv_options *options) {
    bool wants_references = options->references == BIBCONV_REFERENCES_ON;
    /* A decoder needs no tables, except to tell whether its encoding can spell a reference. */
    if (!complete_tables(converter, to) ||
        (wants_references && !complete_tables(converter, from))) {
        return BIBCONV_NO_MEMORY;
    }
    return wants_references && refuses_references(from, to) ? BIBCONV_NO_REFERENCES : BIBCONV_OK;
}

static bibconv_status open_stages(bibconv_converter *converter, const bc_name *from,
                                  const bc_name *to, const bibconv_options *options,
                                  bibconv_policy on_bad_input, bc_isa isa) {
    bool direct = from->kind == BC_NAME_UTF8 && on_bad_input == options->on_error;
    bibconv_options reading = *options;
    bibconv_options writing = *options;
    reading.on_error = on_bad_input;
    reading.normalize = BIBCONV_AS_MAPPED;
    writing.keep_bom |= !direct;
    if (!open_reader(converter, from, &reading, isa)) {
        return errno == EINVAL ? BIBCONV_UNKNOWN_SOURCE : BIBCONV_NO_MEMORY;
    }
    converter->source_kind = from->kind;
    if (!open_writer(converter, to, &writing, isa)) {
        return errno == EINVAL ? BIBCONV_UNKNOWN_TARGET : BIBCONV_NO_MEMORY;
    }
    converter->target_kind = to->kind;
    converter->plain = to->kind == BC_NAME_UTF8 && options->normalize == BIBCONV_AS_MAPPED;
    if (to->kind == BC_NAME_UTF8 && options->normalize == BIBCONV_NFC) {
        compose_in_reader(converter);
    }
    converter->sniffs = converter->undecided = direct && !options->keep_bom;
    if (direct) {
        route_through(converter, converter->writer);
    } else {
        route_from_reader(converter);
    }
    converter->fixed = converter->single.stream != NULL && !converter->sniffs;
    return BIBCONV_OK;
}

bibconv_status bc_converter_open(bibconv_converter **converter, const bc_name *from,
                                 const bc_name *to, const bibconv_options *options,
                                 bibconv_policy on_bad_input) {
    bc_isa isa = BC_SCALAR;
    if (!bc_isa_choose(options->kernel, &isa)) {
        return BIBCONV_NO_KERNEL;
    }
    /* Not calloc: most of it is buffers, which a one-stage conversion never touches. */
    bibconv_converter *made = malloc(sizeof *made);
    if (made == NULL) {
        return BIBCONV_NO_MEMORY;
    }
    made->source_kind = made->target_kind = BC_NAME_UTF8;
    made->on_problem = options->on_problem;
    made->context = options->context;
    made->problem_count = 0;
    made->tables = (bc_arena){0};
    bc_name source = *from;
    bc_name target = *to;
    bibconv_status status = prepare_encodings(made, &source, &target, options);
    if (status == BIBCONV_OK) {
        status = open_stages(made, &source, &target, options, on_bad_input, isa);
    }
    if (status != BIBCONV_OK) {
        bibconv_close(made);
        return status;
    }
    *converter = made;
    return BIBCONV_OK;
}

static bool is_in_range(const bibconv_options *options) {
    uint64_t reserved = options->reserved_flag;
    for (size_t i = 0; i < sizeof options->reserved / sizeof *options->reserved; i++) {
        reserved |= options->reserved[i];
    }
    return reserved == 0 && (unsigned)options->on_error <= BIBCONV_TRANSLIT &&
           (unsigned)options->normalize <= BIBCONV_NFD &&
           (unsigned)options->references <= BIBCONV_REFERENCES_OFF;
}

bibconv_status bibconv_open(bibconv_converter **converter, const char *from, const char *to,
                            const bibconv_options *options) {
    return bibconv_open_with(converter, NULL, from, to, options);
}

bibconv_status bibconv_open_with(bibconv_converter **converter, const bibconv_registry *registry,
                                 const char *from, const char *to, const bibconv_options *options) {
    bibconv_options chosen = options != NULL ? *options : (bibconv_options){0};
    bc_name source;
    bc_name target;
    *converter = NULL;
    if (!is_in_range(&chosen)) {
        return BIBCONV_BAD_OPTION;
    }
    errno = 0;
    if (!bc_name_parse(&source, registry, from)) {
        return errno == ENOMEM ? BIBCONV_NO_MEMORY : BIBCONV_UNKNOWN_SOURCE;
    }
    if (!bc_name_parse(&target, registry, to)) {
        return errno == ENOMEM ? BIBCONV_NO_MEMORY : BIBCONV_UNKNOWN_TARGET;
    }
    if (target.translit || target.ignore) {
        chosen.on_error = target.translit ? BIBCONV_TRANSLIT : BIBCONV_SKIP;
    }
    return bc_converter_open(converter, &source, &target, &chosen, chosen.on_error);
}

void bibconv_close(bibconv_converter *converter) {
    if (converter == NULL) {
        return;
    }
    if (converter->source_kind == BC_NAME_SYSTEM) {
        bc_system_reader_close(&converter->source.system);
    }
    if (is_written_by_letters(converter->target_kind)) {
        bc_letter_writer_close(&converter->target.letters);
    }
    bc_arena_free(&converter->tables);
    free(converter);
}

/* ---- Converting ---- */

static void forget_held_input(bibconv_converter *converter) {
    if (converter->reader.stage == &bc_sequence_decoder_stage) {
        converter->source.sequences.marks.count = 0;
    } else if (converter->source_kind == BC_NAME_COMPILED) {
        bc_decoder_forget(&converter->source.compiled);
    } else if (converter->source_kind == BC_NAME_CODE_PAGE) {
        converter->source.code_page.held = 0;
    } else if (converter->source_kind == BC_NAME_SYSTEM) {
        bc_system_reader_forget(&converter->source.system);
    }
}

static BC_NOINLINE bibconv_result convert_routed(bibconv_converter *converter, const uint8_t *input,
                                                 size_t input_size, uint8_t *output,
                                                 size_t output_size, bool last) {
    if (converter->undecided && input_size != 0) {
        converter->undecided = false;
        if (input[0] >= FIRST_MARK_BYTE) {
            route_wide_text(converter);
        }
    }
    bibconv_result result;
    if (converter->single.stream != NULL) {
        result = bc_stream_convert(converter->single.stream, converter->single.stage, input,
                                   input_size, output, output_size, last);
    } else {
        result = bc_chain_convert(&converter->chain, input, input_size, output, output_size, last);
        if (result.status == BIBCONV_STOPPED && converter->chain.reader_ran_on) {
            forget_held_input(converter);
        }
    }
    if (converter->sniffs && last && result.status == BIBCONV_OK) {
        converter->undecided = true;
        route_through(converter, converter->writer);
    }
    /* Copied whole, it is read in wider pieces than it was just written in, which stalls. */
    return (bibconv_result){result.status, result.read, result.written};
}

bibconv_result bibconv_convert(bibconv_converter *converter, const void *input, size_t input_size,
                               void *output, size_t output_size, bool last) {
    if (converter->fixed) {
        return bc_stream_convert(converter->single.stream, converter->single.stage, input,
                                 input_size, output, output_size, last);
    }
    return convert_routed(converter, input, input_size, output, output_size, last);
}

bool bc_converter_is_shifted(const bibconv_converter *converter) {
    if (converter->reader.stage != &bc_decoder_stage) {
        return false;
    }
    const bc_shift_state *now = &converter->source.compiled.shifts;
    const bc_shift_state *first = &converter->source.compiled.initial;
    return now->slots[now->left] != first->slots[first->left] ||
           now->slots[now->right] != first->slots[first->right];
}

size_t bc_converter_give_back(bibconv_converter *converter) {
    return converter->single.stream != NULL ? bc_stream_give_back(converter->single.stream)
                                            : bc_chain_give_back(&converter->chain);
}

void bibconv_reset(bibconv_converter *converter) {
    if (converter->reader.stage == &bc_sequence_decoder_stage) {
        bc_sequence_decoder_reset(&converter->source.sequences);
    } else if (converter->source_kind == BC_NAME_COMPILED) {
        bc_decoder_reset(&converter->source.compiled);
    } else if (converter->source_kind == BC_NAME_CODE_PAGE) {
        bc_page_decoder_reset(&converter->source.code_page);
    } else if (converter->source_kind == BC_NAME_SYSTEM) {
        bc_system_reader_reset(&converter->source.system);
    } else {
        bc_unicode_reader_reset(&converter->source.unicode);
    }
    if (converter->writer.stage == &bc_sequence_encoder_stage) {
        bc_sequence_encoder_reset(&converter->target.sequences);
    } else if (converter->target_kind == BC_NAME_COMPILED) {
        bc_encoder_reset(&converter->target.compiled);
    } else if (is_written_by_letters(converter->target_kind)) {
        bc_letter_writer_reset(&converter->target.letters);
    } else {
        bc_unicode_writer_reset(&converter->target.unicode);
    }
    if (converter->sniffs) {
        converter->undecided = true;
        route_through(converter, converter->writer);
    } else if (converter->single.stream == NULL) {
        bc_chain_reset(&converter->chain);
    }
}

size_t bibconv_max_output(const bibconv_converter *converter, size_t input_size) {
    /* A writer's growth is stated for any bytes, so it covers UTF-8 that needs no reader. */
    bool needs_reader = converter->source_kind != BC_NAME_UTF8 || converter->sniffs;
    size_t growth = converter->plain
                        ? converter->reader_growth
                        : (needs_reader ? converter->reader_growth : 1) * converter->writer_growth;
    return input_size > (SIZE_MAX - OUTPUT_MARGIN) / growth ? SIZE_MAX
                                                            : input_size * growth + OUTPUT_MARGIN;
}

const bibconv_problem *bibconv_last_problem(const bibconv_converter *converter) {
    return converter->problem_count != 0 ? &converter->problem : NULL;
}

uint64_t bibconv_problem_count(const bibconv_converter *converter) {
    return converter->problem_count;
}
