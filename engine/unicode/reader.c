#include "unicode/reader.h"

#include <string.h>

#include "base/utf8.h"

void bc_unicode_reader_init(bc_unicode_reader *reader, bc_wide_form form,
                            const bibconv_options *options) {
    bc_stream_init(&reader->stream, options, true);
    reader->declared = form;
    reader->keep_bom = options->keep_bom;
    reader->started = false;
}

void bc_unicode_reader_reset(bc_unicode_reader *reader) {
    bc_stream_reset(&reader->stream);
    reader->started = false;
}

/* ---- Byte-order marks ---- */

/* UTF-32's little-endian mark begins with UTF-16's, so it comes first. */
static const struct {
    uint8_t bytes[4];
    size_t size;
    bc_wide_form form;
} marks[] = {
    {{0xFF, 0xFE, 0, 0}, 4, {4, BC_ORDER_LITTLE}}, {{0, 0, 0xFE, 0xFF}, 4, {4, BC_ORDER_BIG}},
    {{0xFF, 0xFE}, 2, {2, BC_ORDER_LITTLE}},       {{0xFE, 0xFF}, 2, {2, BC_ORDER_BIG}},
    {{0xEF, 0xBB, 0xBF}, 3, {1, BC_ORDER_MARKED}},
};

static bool heeds_mark(const bc_unicode_reader *reader, size_t index) {
    bc_wide_form form = marks[index].form;
    if (reader->declared.unit_size == 1) {
        /* A NUL is good UTF-8, and must not be kept waiting. */
        return !reader->keep_bom && marks[index].bytes[0] != 0;
    }
    return form.unit_size == reader->declared.unit_size &&
           (reader->declared.order == BC_ORDER_MARKED ||
            (form.order == reader->declared.order && !reader->keep_bom));
}

/* False if more input is needed to tell. */
static bool start_text(bc_unicode_reader *reader) {
    bc_stream *stream = &reader->stream;
    size_t available = (size_t)(stream->in_end - stream->in);
    reader->form = reader->declared;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        size_t size = available < marks[i].size ? available : marks[i].size;
        if (!heeds_mark(reader, i) || memcmp(stream->in, marks[i].bytes, size) != 0) {
            continue;
        }
        if (size == marks[i].size) {
            reader->form = marks[i].form;
            stream->in += size;
            break;
        }
        if (!stream->last) {
            return false;
        }
    }
    reader->started = true;
    return true;
}

/* ---- Characters ---- */

static uint32_t unit_at(bc_wide_form form, const uint8_t *at) {
    uint32_t unit = 0;
    for (unsigned i = 0; i < form.unit_size; i++) {
        unit = unit << 8 | at[form.order == BC_ORDER_BIG ? i : form.unit_size - 1U - i];
    }
    return unit;
}

/* As bc_utf8_judge(), but it also gives the value of a whole character. */
static bc_utf8_verdict judge(bc_wide_form form, const uint8_t *at, size_t available, size_t *size,
                             uint32_t *code_point) {
    if (form.unit_size == 1) {
        bc_utf8_verdict verdict = bc_utf8_judge(at, available, size);
        *code_point = bc_utf8_value(at, *size);
        return verdict;
    }
    *size = available;
    if (available < form.unit_size) {
        return BC_UTF8_CUT;
    }
    *code_point = unit_at(form, at);
    if (form.unit_size == 2 && (*code_point & 0xFC00) == 0xD800) {
        if (available < 4) {
            return BC_UTF8_CUT;
        }
        uint32_t low = unit_at(form, at + 2);
        if ((low & 0xFC00) == 0xDC00) {
            *code_point = bc_join_surrogates(*code_point, low);
            *size = 4;
            return BC_UTF8_WHOLE;
        }
    }
    *size = form.unit_size;
    return bc_is_surrogate(*code_point) || *code_point > BC_MAX_CODE_POINT ? BC_UTF8_BAD
                                                                           : BC_UTF8_WHOLE;
}

static void run(bc_stream *stream) {
    bc_unicode_reader *reader = (bc_unicode_reader *)stream;
    if (!reader->started && !start_text(reader)) {
        return;
    }
    while (stream->in < stream->in_end) {
        size_t size = 0;
        uint32_t code_point = 0;
        bc_utf8_verdict verdict = judge(reader->form, stream->in,
                                        (size_t)(stream->in_end - stream->in), &size, &code_point);
        if (verdict == BC_UTF8_WHOLE) {
            uint64_t offset = bc_stream_offset(stream, stream->in);
            bc_stream_put(stream, code_point, offset, offset + size);
            stream->in += size;
        } else if (verdict == BC_UTF8_BAD || stream->last) {
            bc_stream_refuse(
                stream, verdict == BC_UTF8_BAD ? BIBCONV_BAD_UNICODE : BIBCONV_CUT_CHARACTER, size);
        } else {
            return;
        }
        if ((stream->spill_end != 0 || stream->stopped) && !bc_stream_drain(stream)) {
            return;
        }
    }
}

static void finish(bc_stream *stream) {
    ((bc_unicode_reader *)stream)->started = false;
}

const bc_stage bc_unicode_reader_stage = {run, finish};
