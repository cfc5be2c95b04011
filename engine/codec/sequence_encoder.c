#include "codec/sequence_encoder.h"

#include "base/utf8.h"
#include "tables/combining_class.h"

static void start_sequence_text(bc_sequence_encoder *encoder) {
    encoder->started = encoder->keep_bom;
    encoder->verbatim = (bc_verbatim){0, false};
    encoder->has_base = false;
    encoder->marks.count = 0;
}

BC_FUNCTION void bc_sequence_encoder_init(bc_sequence_encoder *encoder, const bc_sequences *table,
                                          const bibconv_options *options) {
    bc_stream_init(&encoder->stream, options, false);
    encoder->table = table;
    encoder->keep_mark_order = options->keep_mark_order;
    encoder->keep_bom = options->keep_bom;
    start_sequence_text(encoder);
}

BC_FUNCTION void bc_sequence_encoder_reset(bc_sequence_encoder *encoder) {
    bc_stream_reset(&encoder->stream);
    start_sequence_text(encoder);
}

/* ---- Letters ---- */

static bc_sequence own_byte(uint32_t ascii) {
    return (bc_sequence){ascii, .bytes = {(uint8_t)ascii}, .size = 1};
}

static void spill_sequence(bc_stream *stream, const bc_sequence *code) {
    for (size_t i = 0; i < code->size; i++) {
        bc_stream_spill(stream, code->bytes[i]);
    }
}

static bc_verbatim verbatim_after_letter(const bc_sequence_encoder *encoder) {
    return encoder->has_base
               ? bc_verbatim_after(encoder->table, encoder->verbatim, encoder->base.code_point)
               : encoder->verbatim;
}

static void end_sequence_letter(bc_sequence_encoder *encoder) {
    bc_sequence_marks *marks = &encoder->marks;
    if (!encoder->has_base) {
        return;
    }
    if (!encoder->keep_mark_order) {
        bc_reverse_marks(marks);
        bc_sort_prefixes(encoder->table, marks);
    }
    for (size_t i = 0; i < marks->count; i++) {
        spill_sequence(&encoder->stream, &marks->items[i]);
    }
    spill_sequence(&encoder->stream, &encoder->base);
    encoder->verbatim = verbatim_after_letter(encoder);
    encoder->has_base = false;
    marks->count = 0;
}

static void begin_sequence_letter(bc_sequence_encoder *encoder, bc_sequence base) {
    end_sequence_letter(encoder);
    encoder->has_base = true;
    encoder->base = base;
    if (!bc_can_carry_marks(base.code_point)) {
        end_sequence_letter(encoder);
    }
}

/* ---- Choosing codes ---- */

/* A listed mark is passed over where a decoder would take it for a spacing character. */
static bool find_mark_code(const bc_sequence_encoder *encoder, uint32_t code_point,
                           bc_sequence *code) {
    const bc_sequence *listed = bc_listed_sequence(encoder->table, code_point);
    bool is_on_space = encoder->has_base && encoder->base.code_point == ' ';
    if (listed != NULL && !(encoder->verbatim.is_open && bc_is_ascii_mark(listed)) &&
        !(is_on_space && listed->alone != 0)) {
        *code = *listed;
        return code->is_mark;
    }
    return bc_hex_sequence(encoder->table, code_point, code) && code->is_mark;
}

static bool find_base_code(const bc_sequence_encoder *encoder, uint32_t code_point,
                           bc_sequence *code) {
    const bc_sequences *table = encoder->table;
    if (code_point < ' ' || code_point == BC_DELETE) {
        *code = own_byte(code_point);
        return !bc_is_shift(code_point);
    }
    const bc_sequence *listed = bc_listed_sequence(table, code_point);
    if (listed != NULL && !listed->is_mark) {
        *code = *listed;
        return true;
    }
    if (code_point < BC_HALF && verbatim_after_letter(encoder).is_open) {
        const bc_sequence itself = own_byte(code_point);
        if (bc_match_sequence(table, itself.bytes, 1, code) == BC_SEQUENCE_WHOLE && code->is_mark) {
            *code = itself;
            return true;
        }
    }
    return bc_hex_sequence(table, code_point, code) && !code->is_mark;
}

/* ---- Characters ---- */

/* The problem that the next `size` bytes of the input are. */
static bibconv_problem problem_at_input(const bc_stream *stream, bibconv_problem_kind kind,
                                        size_t size, uint32_t code_point) {
    bibconv_problem problem =
        bc_stream_problem(stream, kind, bc_stream_offset(stream, stream->in), stream->in, size);
    problem.code_point = code_point;
    return problem;
}

/* The marks that follow a skipped mark keep their letter, but those of a skipped base have none. */
static void refuse_in_sequences(bc_sequence_encoder *encoder, bibconv_problem problem,
                                bool is_mark) {
    if (problem.action != BIBCONV_SKIP || !is_mark) {
        end_sequence_letter(encoder);
    }
    bc_stream_report(&encoder->stream, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        begin_sequence_letter(encoder, own_byte('?'));
    }
}

/* Adds a character that has a code, or can join the open letter; else says what is wrong. */
static bool add_sequence(bc_sequence_encoder *encoder, uint32_t code_point,
                         bibconv_problem_kind *kind) {
    const bc_sequences *table = encoder->table;
    bc_sequence_marks *marks = &encoder->marks;
    uint32_t composed = encoder->has_base && marks->count == 0
                            ? bc_compose_in_sequences(table, encoder->base.code_point, code_point)
                            : 0;
    bc_sequence code;
    if (composed != 0) {
        encoder->base = *bc_listed_sequence(table, composed);
        return true;
    }
    if (find_mark_code(encoder, code_point, &code)) {
        *kind = !encoder->has_base              ? BIBCONV_MARK_WITHOUT_BASE
                : marks->count == BC_MARK_LIMIT ? BIBCONV_TOO_MANY_MARKS
                                                : BIBCONV_BAD_COMBINATION;
        if (*kind != BIBCONV_BAD_COMBINATION || bc_repeats_prefix(table, marks, &code)) {
            return false;
        }
        marks->items[marks->count++] = code;
        return true;
    }
    *kind = BIBCONV_UNENCODABLE;
    if (!find_base_code(encoder, code_point, &code)) {
        return false;
    }
    begin_sequence_letter(encoder, code);
    return true;
}

/* Encodes the character that the next `size` bytes of the input are. */
static void encode_in_sequences(bc_sequence_encoder *encoder, uint32_t code_point, size_t size) {
    bc_stream *stream = &encoder->stream;
    bibconv_problem_kind kind = BIBCONV_UNENCODABLE;
    if (add_sequence(encoder, code_point, &kind)) {
        return;
    }
    const bc_substitute *substitute = bc_substitute_for(encoder->table, code_point);
    bibconv_problem problem = problem_at_input(stream, kind, size, code_point);
    if (substitute == NULL || (substitute->is_look_alike && stream->policy != BIBCONV_TRANSLIT)) {
        refuse_in_sequences(encoder, problem,
                            kind != BIBCONV_UNENCODABLE || bc_combining_class(code_point) != 0);
        return;
    }
    if (substitute->is_look_alike) {
        problem.action = BIBCONV_TRANSLIT;
        bc_stream_report(stream, &problem);
    }
    for (size_t i = 0; i < BC_MAX_SUBSTITUTE && substitute->parts[i] != 0; i++) {
        if (!add_sequence(encoder, substitute->parts[i], &kind)) {
            refuse_in_sequences(encoder, problem_at_input(stream, kind, size, code_point), true);
            return;
        }
    }
}

/* ---- The stage ---- */

/* Copies ASCII that is its own code, as long as more ASCII shows that no mark follows it. */
static void encode_plain_ascii(bc_sequence_encoder *encoder) {
    bc_stream *stream = &encoder->stream;
    const bc_sequences *table = encoder->table;
    const uint8_t *in = stream->in;
    uint8_t *out = stream->out;
    const uint8_t *end =
        in + bc_least((size_t)(stream->in_end - in) - 1, (size_t)(stream->out_end - out));
    bc_verbatim verbatim = encoder->verbatim;
    for (; in != end && (in[0] | in[1]) < BC_HALF && table->writes_itself[*in] != 0; in++) {
        verbatim = bc_verbatim_after(table, verbatim, *in);
        *out++ = *in;
    }
    encoder->verbatim = verbatim;
    stream->in = in;
    stream->out = out;
}

static void run_sequence_encoder(bc_stream *stream) {
    bc_sequence_encoder *encoder = (bc_sequence_encoder *)stream;
    while (stream->in != stream->in_end) {
        if (*stream->in < BC_HALF && encoder->table->writes_itself[*stream->in] != 0) {
            end_sequence_letter(encoder);
            if (!bc_stream_drain(stream)) {
                return;
            }
            encoder->started = true;
            encode_plain_ascii(encoder);
        }
        size_t size = 0;
        bc_utf8_verdict verdict =
            bc_utf8_judge(stream->in, (size_t)(stream->in_end - stream->in), &size);
        if (verdict == BC_UTF8_CUT && !stream->last) {
            return;
        }
        if (verdict != BC_UTF8_WHOLE) {
            refuse_in_sequences(
                encoder, problem_at_input(stream, BIBCONV_BAD_UNICODE, size, BIBCONV_NO_CODE_POINT),
                false);
        } else if (encoder->started || bc_utf8_value(stream->in, size) != BC_BYTE_ORDER_MARK) {
            encode_in_sequences(encoder, bc_utf8_value(stream->in, size), size);
        }
        encoder->started = true;
        stream->in += size;
        if (!bc_stream_drain(stream)) {
            return;
        }
    }
}

static void finish_sequence_encoder(bc_stream *stream) {
    bc_sequence_encoder *encoder = (bc_sequence_encoder *)stream;
    end_sequence_letter(encoder);
    start_sequence_text(encoder);
}

BC_DATA_DEFINITION const bc_stage bc_sequence_encoder_stage = {run_sequence_encoder,
                                                               finish_sequence_encoder};
