#include "text/system_writer.h"

#include <string.h>

#include "base/utf8.h"
#include "simd/utf8_valid.h"
#include "unicode/normalizer.h"

enum {
    MOST_PARTS = BC_LETTER_SIZE * BC_MAX_DECOMPOSITION,
    /* The batch is converted once it has this many, which leaves room for any one letter. */
    FULL_BATCH = 96,
    /* Hangul letters, which an encoding may have only within syllables. */
    FIRST_JAMO = 0x1100,
    LAST_JAMO = 0x11FF
};

_Static_assert(FULL_BATCH + MOST_PARTS + BC_LETTER_SIZE <= BC_SYSTEM_BATCH, "a letter may not fit");

static void start_text(bc_system_writer *writer) {
    writer->started = writer->keep_bom;
    writer->letter_count = 0;
    writer->batch_count = 0;
}

bool bc_system_writer_open(bc_system_writer *writer, const char *name,
                           const bibconv_options *options) {
    bc_stream_init(&writer->stream, options, false);
    writer->form = options->normalize;
    writer->keep_bom = options->keep_bom;
    start_text(writer);
    bool opened = bc_stock_open(&writer->stock, name, options->on_error == BIBCONV_TRANSLIT);
    writer->text = opened ? bc_system_open_encoding(name) : NULL;
    if (writer->text == NULL) {
        bc_stock_close(&writer->stock);
    }
    return writer->text != NULL;
}

void bc_system_writer_close(bc_system_writer *writer) {
    bc_system_close(writer->text);
    bc_stock_close(&writer->stock);
}

void bc_system_writer_reset(bc_system_writer *writer) {
    bc_stream_reset(&writer->stream);
    bc_system_reset(writer->text);
    start_text(writer);
}

/* ---- Output ---- */

static bc_system_result spill_converted(bc_system_writer *writer, const void *input, size_t size) {
    bc_stream *stream = &writer->stream;
    bc_system_result result =
        bc_system_convert(writer->text, input, size, stream->spill + stream->spill_end,
                          BC_SPILL_SIZE - stream->spill_end);
    stream->spill_end += result.written;
    return result;
}

static void convert_batch(bc_system_writer *writer) {
    for (size_t done = 0; done < writer->batch_count; done++) {
        size_t size = (writer->batch_count - done) * sizeof *writer->batch;
        done += spill_converted(writer, writer->batch + done, size).read / sizeof *writer->batch;
        if (done < writer->batch_count) {
            /* The system has refused in this context what it took alone. */
            bibconv_problem problem = {.kind = BIBCONV_UNENCODABLE,
                                       .action = BIBCONV_SKIP,
                                       .offset = writer->letter_offset,
                                       .code_point = writer->batch[done]};
            bc_stream_report(&writer->stream, &problem);
        }
    }
    writer->batch_count = 0;
}

static void put_all(bc_system_writer *writer, const uint32_t *code_points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        writer->batch[writer->batch_count++] = code_points[i];
    }
}

static void end_output(bc_system_writer *writer) {
    convert_batch(writer);
    spill_converted(writer, NULL, 0);
}

/* ---- Problems ---- */

static void refuse(bc_system_writer *writer, bibconv_problem problem) {
    uint32_t stand_in[BC_MAX_LOOK_ALIKE];
    size_t count = 0;
    if (writer->stream.policy == BIBCONV_TRANSLIT && problem.kind == BIBCONV_UNENCODABLE &&
        bc_stock_look_alike(&writer->stock, problem.code_point, stand_in, &count)) {
        problem.action = BIBCONV_TRANSLIT;
    } else if (problem.action == BIBCONV_REPLACE) {
        bool is_unicode = bc_stock_has(&writer->stock, BC_REPLACEMENT_CHARACTER);
        stand_in[0] = is_unicode ? BC_REPLACEMENT_CHARACTER : '?';
        count = bc_stock_has(&writer->stock, stand_in[0]) ? 1 : 0;
        problem.action = count != 0 ? BIBCONV_REPLACE : BIBCONV_SKIP;
    }
    bc_stream_report(&writer->stream, &problem);
    if (writer->batch_count + count > BC_SYSTEM_BATCH - MOST_PARTS) {
        convert_batch(writer);
    }
    put_all(writer, stand_in, count);
}

/* Refuses `code_point`, which came from `count` characters of the letter, from `first` on. */
static void refuse_part(bc_system_writer *writer, uint32_t code_point, size_t first, size_t count) {
    uint8_t bytes[4 * BC_LETTER_SIZE];
    size_t start = 0;
    size_t end = 0;
    for (size_t i = 0; i < first + count; i++) {
        start = i == first ? end : start;
        end += bc_utf8_write(bytes + end, writer->letter[i]);
    }
    bibconv_problem problem =
        bc_stream_problem(&writer->stream, BIBCONV_UNENCODABLE, writer->letter_offset + start,
                          bytes + start, end - start);
    problem.code_point = code_point;
    refuse(writer, problem);
}

/* ---- Letters ---- */

static size_t spell(const bc_system_writer *writer, bibconv_form form,
                    uint32_t parts[MOST_PARTS + BC_MAX_RELEASE]) {
    if (form == BIBCONV_AS_MAPPED) {
        memcpy(parts, writer->letter, writer->letter_count * sizeof *parts);
        return writer->letter_count;
    }
    bc_normalizer normalizer;
    bc_normalizer_init(&normalizer, form == BIBCONV_NFC);
    size_t count = 0;
    for (size_t i = 0; i < writer->letter_count; i++) {
        size_t released = 0;
        while (!bc_normalizer_push(&normalizer, writer->letter[i], parts + count, &released)) {
            count += bc_normalizer_flush(&normalizer, parts + count);
        }
        count += released;
    }
    return count + bc_normalizer_flush(&normalizer, parts + count);
}

static bool put_in_any_form(bc_system_writer *writer) {
    const bibconv_form forms[] = {writer->form, BIBCONV_AS_MAPPED, BIBCONV_NFC, BIBCONV_NFD};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        uint32_t parts[MOST_PARTS + BC_MAX_RELEASE];
        size_t count = spell(writer, forms[i], parts);
        if (bc_stock_has_all(&writer->stock, parts, count)) {
            put_all(writer, parts, count);
            return true;
        }
    }
    return false;
}

/* Writes what can be written of the composed letter. If composing changed it, its parts have no
 * places of their own in the input, and a stop must leave all of it unwritten. */
static void put_in_part(bc_system_writer *writer) {
    uint32_t parts[MOST_PARTS + BC_MAX_RELEASE];
    size_t count = spell(writer, BIBCONV_NFC, parts);
    bool as_given =
        count == writer->letter_count && memcmp(parts, writer->letter, count * sizeof *parts) == 0;
    for (size_t i = 0; i < count && !writer->stream.stopped; i++) {
        if (!bc_stock_has(&writer->stock, parts[i])) {
            refuse_part(writer, parts[i], as_given ? i : 0, as_given ? 1 : writer->letter_count);
        } else if (as_given || writer->stream.policy != BIBCONV_STOP) {
            put_all(writer, parts + i, 1);
        }
    }
}

static void end_letter(bc_system_writer *writer) {
    if (writer->letter_count == 1 && writer->form == BIBCONV_AS_MAPPED &&
        bc_stock_has(&writer->stock, writer->letter[0])) {
        put_all(writer, writer->letter, 1);
    } else if (writer->letter_count != 0 && !put_in_any_form(writer)) {
        put_in_part(writer);
    }
    writer->letter_count = 0;
}

static void add_to_letter(bc_system_writer *writer, uint32_t code_point) {
    bc_stream *stream = &writer->stream;
    bool joins = (bc_traits(code_point) & (BC_TRAIT_CLASS | BC_TRAIT_JOINS)) != 0;
    if (!joins || writer->letter_count == BC_LETTER_SIZE) {
        end_letter(writer);
    }
    if (stream->stopped) {
        return;
    }
    if (writer->letter_count == 0) {
        writer->letter_offset = bc_stream_offset(stream, stream->in);
    }
    writer->letter[writer->letter_count++] = code_point;
    /* No mark helps a letter that is lacking, and a stop is more use while the caller still has the
     * bytes. */
    if (stream->policy == BIBCONV_STOP && writer->letter_count == 1 &&
        (code_point < FIRST_JAMO || code_point > LAST_JAMO) &&
        !bc_stock_has(&writer->stock, code_point)) {
        size_t before = writer->batch_count;
        if (!put_in_any_form(writer)) {
            end_letter(writer);
        }
        writer->batch_count = before;
    }
}

/* False if the rest of the character is still to come. */
static bool take_character(bc_system_writer *writer) {
    bc_stream *stream = &writer->stream;
    size_t size = 0;
    bc_utf8_verdict verdict =
        bc_utf8_judge(stream->in, (size_t)(stream->in_end - stream->in), &size);
    if (verdict == BC_UTF8_CUT && !stream->last) {
        return false;
    }
    if (verdict != BC_UTF8_WHOLE) {
        end_letter(writer);
        bibconv_problem_kind kind =
            verdict == BC_UTF8_CUT ? BIBCONV_CUT_CHARACTER : BIBCONV_BAD_UNICODE;
        refuse(writer, bc_stream_problem(stream, kind, bc_stream_offset(stream, stream->in),
                                         stream->in, size));
    } else if (writer->started || bc_utf8_value(stream->in, size) != BC_BYTE_ORDER_MARK) {
        add_to_letter(writer, bc_utf8_value(stream->in, size));
    }
    writer->started = true;
    stream->in += size;
    return true;
}

static void run(bc_stream *stream) {
    bc_system_writer *writer = (bc_system_writer *)stream;
    bool has_more = true;
    do {
        /* Little more is read than there is room for. */
        size_t goal = (size_t)(stream->out_end - stream->out) / 4 + 1;
        goal = goal < FULL_BATCH ? goal : FULL_BATCH;
        while (has_more && writer->batch_count < goal && !stream->stopped) {
            has_more = stream->in < stream->in_end && take_character(writer);
        }
        if (stream->stopped) {
            end_output(writer);
        }
        convert_batch(writer);
    } while (bc_stream_drain(stream) && has_more);
}

static void finish(bc_stream *stream) {
    bc_system_writer *writer = (bc_system_writer *)stream;
    end_letter(writer);
    end_output(writer);
    start_text(writer);
}

const bc_stage bc_system_writer_stage = {run, finish};
