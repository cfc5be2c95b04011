#include "text/letter_writer.h"

#include <string.h>

#include "base/utf8.h"
#include "codec/letter_scan.h"
#include "unicode/normalizer.h"

enum {
    MOST_PARTS = BC_LETTER_SIZE * BC_MAX_DECOMPOSITION,
    /* The batch is converted once it has this many, which leaves room for any one letter. */
    FULL_BATCH = 96,
    /* Hangul letters, which an encoding may have only within syllables. */
    FIRST_JAMO = 0x1100,
    LAST_JAMO = 0x11FF
};

_Static_assert(FULL_BATCH + MOST_PARTS + BC_LETTER_SIZE <= BC_LETTER_BATCH, "a letter may not fit");

static void start_text(bc_letter_writer *writer) {
    writer->started = writer->keep_bom;
    writer->letter_count = 0;
    writer->batch_count = 0;
    writer->backoff = (bc_backoff){0};
}

bool bc_letter_writer_open(bc_letter_writer *writer, const bc_name *name,
                           const bibconv_options *options, bc_isa isa) {
    bc_stream_init(&writer->stream, options, false);
    writer->form = options->normalize;
    writer->keep_bom = options->keep_bom;
    writer->kernels = NULL;
    start_text(writer);
    bool is_code_page = name->kind == BC_NAME_CODE_PAGE;
    if (is_code_page) {
        writer->code_page = name->encoding;
        /* The fast paths write each character as it is given. */
        if (writer->form == BIBCONV_AS_MAPPED) {
            writer->kernels = bc_kernels_for(isa);
        }
    }
    return bc_target_open(&writer->target, is_code_page ? &writer->code_page : NULL,
                          name->canonical, options->on_error == BIBCONV_TRANSLIT);
}

void bc_letter_writer_close(bc_letter_writer *writer) {
    bc_target_close(&writer->target);
}

void bc_letter_writer_reset(bc_letter_writer *writer) {
    bc_stream_reset(&writer->stream);
    bc_target_reset(&writer->target);
    start_text(writer);
}

/* ---- Output ---- */

/* Returns how many of the characters were written. */
static size_t spill_converted(bc_letter_writer *writer, const uint32_t *code_points, size_t count) {
    bc_stream *stream = &writer->stream;
    bc_system_result result =
        bc_target_write(&writer->target, code_points, count, stream->spill + stream->spill_end,
                        BC_SPILL_SIZE - stream->spill_end);
    stream->spill_end += result.written;
    return result.read;
}

static void convert_batch(bc_letter_writer *writer) {
    for (size_t done = 0; done < writer->batch_count; done++) {
        done += spill_converted(writer, writer->batch + done, writer->batch_count - done);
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

static void put_all(bc_letter_writer *writer, const uint32_t *code_points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        writer->batch[writer->batch_count++] = code_points[i];
    }
}

static void end_output(bc_letter_writer *writer) {
    convert_batch(writer);
    spill_converted(writer, NULL, 0);
}

/* ---- Problems ---- */

static void refuse(bc_letter_writer *writer, bibconv_problem problem) {
    uint32_t stand_in[BC_MAX_LOOK_ALIKE];
    size_t count = 0;
    if (writer->stream.policy == BIBCONV_TRANSLIT && problem.kind == BIBCONV_UNENCODABLE &&
        bc_target_look_alike(&writer->target, problem.code_point, stand_in, &count)) {
        problem.action = BIBCONV_TRANSLIT;
    } else if (problem.action == BIBCONV_REPLACE) {
        bool is_unicode = bc_target_has(&writer->target, BC_REPLACEMENT_CHARACTER);
        stand_in[0] = is_unicode ? BC_REPLACEMENT_CHARACTER : '?';
        count = bc_target_has(&writer->target, stand_in[0]) ? 1 : 0;
        problem.action = count != 0 ? BIBCONV_REPLACE : BIBCONV_SKIP;
    }
    bc_stream_report(&writer->stream, &problem);
    if (writer->batch_count + count > BC_LETTER_BATCH - MOST_PARTS) {
        convert_batch(writer);
    }
    put_all(writer, stand_in, count);
}

/* Refuses `code_point`, which came from `count` characters of the letter, from `first` on. */
static void refuse_part(bc_letter_writer *writer, uint32_t code_point, size_t first, size_t count) {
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

static size_t spell(const bc_letter_writer *writer, bibconv_form form,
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

static bool put_in_any_form(bc_letter_writer *writer) {
    const bibconv_form forms[] = {writer->form, BIBCONV_AS_MAPPED, BIBCONV_NFC, BIBCONV_NFD};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        uint32_t parts[MOST_PARTS + BC_MAX_RELEASE];
        size_t count = spell(writer, forms[i], parts);
        if (bc_target_has_all(&writer->target, parts, count)) {
            put_all(writer, parts, count);
            return true;
        }
    }
    return false;
}

/* Writes what can be written of the composed letter. If composing changed it, its parts have no
 * places of their own in the input, and a stop must leave all of it unwritten. */
static void put_in_part(bc_letter_writer *writer) {
    uint32_t parts[MOST_PARTS + BC_MAX_RELEASE];
    size_t count = spell(writer, BIBCONV_NFC, parts);
    bool as_given =
        count == writer->letter_count && memcmp(parts, writer->letter, count * sizeof *parts) == 0;
    for (size_t i = 0; i < count && !writer->stream.stopped; i++) {
        if (!bc_target_has(&writer->target, parts[i])) {
            refuse_part(writer, parts[i], as_given ? i : 0, as_given ? 1 : writer->letter_count);
        } else if (as_given || writer->stream.policy != BIBCONV_STOP) {
            put_all(writer, parts + i, 1);
        }
    }
}

static void end_letter(bc_letter_writer *writer) {
    if (writer->letter_count == 1 && writer->form == BIBCONV_AS_MAPPED &&
        bc_target_has(&writer->target, writer->letter[0])) {
        put_all(writer, writer->letter, 1);
    } else if (writer->letter_count != 0 && !put_in_any_form(writer)) {
        put_in_part(writer);
    }
    writer->letter_count = 0;
}

static bool joins_letter(uint32_t code_point) {
    return (bc_traits(code_point) & (BC_TRAIT_CLASS | BC_TRAIT_JOINS)) != 0;
}

static void add_to_letter(bc_letter_writer *writer, uint32_t code_point) {
    bc_stream *stream = &writer->stream;
    if (!joins_letter(code_point) || writer->letter_count == BC_LETTER_SIZE) {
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
        !bc_target_has(&writer->target, code_point)) {
        size_t before = writer->batch_count;
        if (!put_in_any_form(writer)) {
            end_letter(writer);
        }
        writer->batch_count = before;
    }
}

/* False if the rest of the character is still to come. */
static bool take_character(bc_letter_writer *writer) {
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

/* ---- The fast paths of a code page ---- */

/* Whether there are any, and the next character is sure to begin a new letter. */
static bool can_go_fast(const bc_letter_writer *writer) {
    const bc_stream *stream = &writer->stream;
    size_t size = 0;
    return writer->kernels != NULL && stream->in < stream->in_end &&
           bc_utf8_judge(stream->in, (size_t)(stream->in_end - stream->in), &size) ==
               BC_UTF8_WHOLE &&
           !joins_letter(bc_utf8_value(stream->in, size));
}

static void run_kernel(bc_letter_writer *writer) {
    const bc_encoding *page = &writer->code_page;
    bc_encode_view view = {.map = &page->encoder_tables->units,
                           .last = writer->stream.last,
                           .order = bc_mark_order_of(page->rules, BC_ENCODING, false),
                           .first_batch = bc_backoff_batch(&writer->backoff)};
    bc_span span = bc_stream_span(&writer->stream);
    writer->kernels->encode(&view, &span);
    size_t read = bc_stream_advance(&writer->stream, &span);
    bc_backoff_note(&writer->backoff, &writer->stream, read);
    writer->started |= read != 0;
}

/* Writes letters that are one character with one code, from at most `limit` bytes. The last is
 * taken back unless the text ends with it, since a mark may follow. */
static void scan_bare_letters(bc_letter_writer *writer, size_t limit) {
    const bc_letter_map *map = &writer->code_page.encoder_tables->letters;
    bc_span span = bc_scanner_span(&writer->stream, limit, 1);
    const uint8_t *latest = span.in;
    for (size_t size = 0; span.in != span.in_end; latest = span.in, span.in += size) {
        uint32_t letter = *span.in | (uint32_t)BC_LETTER_IS_BARE;
        size = bc_short_character_size(span.in, span.in_end);
        if (size > 1) {
            size_t page = map->page_index[bc_letter_page(span.in, size == 3)];
            letter = map->pages[page][span.in[size - 1] % BC_PAGE_SIZE];
        }
        if (size == 0 || (letter & BC_LETTER_IS_BARE) == 0) {
            break;
        }
        *span.out++ = (uint8_t)letter;
    }
    if (span.in != latest && !(span.in == writer->stream.in_end && writer->stream.last)) {
        span.in = latest;
        span.out--;
    }
    writer->started |= bc_stream_advance(&writer->stream, &span) != 0;
}

static void go_fast(bc_letter_writer *writer) {
    bool has_kernel = writer->kernels->encode != NULL;
    if (has_kernel && bc_backoff_left(&writer->backoff, &writer->stream) == 0) {
        run_kernel(writer);
    } else {
        scan_bare_letters(writer, has_kernel ? BC_LONGEST_DELAY : SIZE_MAX);
    }
}

/* ---- The stage ---- */

/* False if there is no whole character left. */
static bool fill_batch(bc_letter_writer *writer) {
    bc_stream *stream = &writer->stream;
    /* Little more is read than there is room for. */
    size_t goal = bc_least((size_t)(stream->out_end - stream->out) / 4 + 1, FULL_BATCH);
    while (writer->batch_count < goal && !stream->stopped) {
        if (stream->in == stream->in_end || !take_character(writer)) {
            return false;
        }
        if (!stream->stopped && can_go_fast(writer)) {
            end_letter(writer);
            break;
        }
    }
    return true;
}

static void run(bc_stream *stream) {
    bc_letter_writer *writer = (bc_letter_writer *)stream;
    bool has_more = true;
    do {
        if (writer->letter_count == 0 && can_go_fast(writer)) {
            go_fast(writer);
        }
        has_more = fill_batch(writer);
        if (stream->stopped) {
            end_output(writer);
        }
        convert_batch(writer);
    } while (bc_stream_drain(stream) && has_more);
}

static void finish(bc_stream *stream) {
    bc_letter_writer *writer = (bc_letter_writer *)stream;
    end_letter(writer);
    end_output(writer);
    start_text(writer);
}

const bc_stage bc_letter_writer_stage = {run, finish};
