#include "unicode/writer.h"

#include <string.h>

#include "base/utf8.h"
#include "simd/utf8_valid.h"

enum {
    /* Validating a little at a time keeps the bytes in cache for the copy. */
    COPY_BLOCK = 16384,
    /* Fewer bytes than this are not worth a block. */
    LEAST_BLOCK = 8
};

static void start_text(bc_unicode_writer *writer) {
    writer->started = writer->keep_bom;
    writer->mark_is_due = writer->form.unit_size > 1 && writer->form.order == BC_ORDER_MARKED;
}

void bc_unicode_writer_init(bc_unicode_writer *writer, bc_wide_form form,
                            const bibconv_options *options, bc_isa isa) {
    bc_stream_init(&writer->stream, options, form.unit_size == 1);
    bc_normalizer_init(&writer->normalizer, options->normalize == BIBCONV_NFC);
    writer->form = form;
    writer->isa = isa;
    writer->input_is_valid = false;
    writer->input_is_normal = false;
    writer->normalizes = options->normalize != BIBCONV_AS_MAPPED;
    writer->keep_bom = options->keep_bom;
    if (writer->normalizes) {
        memset(&writer->memory, 0, sizeof writer->memory);
    }
    start_text(writer);
}

void bc_unicode_writer_reset(bc_unicode_writer *writer) {
    bc_stream_reset(&writer->stream);
    bc_normalizer_init(&writer->normalizer, writer->normalizer.compose);
    start_text(writer);
}

/* ---- A character at a time ---- */

static void spill_unit(bc_unicode_writer *writer, uint32_t unit) {
    for (unsigned i = 0; i < writer->form.unit_size; i++) {
        unsigned place = writer->form.order == BC_ORDER_BIG ? writer->form.unit_size - 1U - i : i;
        bc_stream_spill(&writer->stream, (uint8_t)(unit >> 8 * place));
    }
}

static void spill_character(bc_unicode_writer *writer, uint32_t code_point) {
    bc_stream *stream = &writer->stream;
    if (writer->form.unit_size == 1) {
        stream->spill_end += bc_utf8_write(stream->spill + stream->spill_end, code_point);
        return;
    }
    if (writer->mark_is_due) {
        writer->mark_is_due = false;
        spill_unit(writer, BC_BYTE_ORDER_MARK);
    }
    if (writer->form.unit_size == 2 && code_point > 0xFFFF) {
        spill_unit(writer, 0xD800 + ((code_point - 0x10000) >> 10));
        code_point = 0xDC00 + (code_point & 0x3FF);
    }
    spill_unit(writer, code_point);
}

static void spill_all(bc_unicode_writer *writer, const uint32_t *code_points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        spill_character(writer, code_points[i]);
    }
}

static void flush(bc_unicode_writer *writer) {
    if (!bc_normalizer_is_empty(&writer->normalizer)) {
        uint32_t released[BC_MAX_RELEASE];
        spill_all(writer, released, bc_normalizer_flush(&writer->normalizer, released));
    }
}

/* False if it is one mark too many. */
static bool put(bc_unicode_writer *writer, uint32_t code_point) {
    uint32_t released[BC_MAX_RELEASE];
    size_t count = 1;
    released[0] = code_point;
    if (writer->normalizes &&
        !bc_normalizer_push(&writer->normalizer, code_point, released, &count)) {
        return false;
    }
    spill_all(writer, released, count);
    return true;
}

static void refuse(bc_unicode_writer *writer, bibconv_problem_kind kind, size_t size,
                   uint32_t code_point) {
    bc_stream *stream = &writer->stream;
    bibconv_problem problem =
        bc_stream_problem(stream, kind, bc_stream_offset(stream, stream->in), stream->in, size);
    problem.code_point = code_point;
    bc_stream_report(stream, &problem);
    if (problem.action == BIBCONV_STOP) {
        flush(writer);
    } else if (problem.action == BIBCONV_REPLACE) {
        put(writer, BC_REPLACEMENT_CHARACTER);
    }
}

/* False if the rest of the character is still to come. */
static bool take_character(bc_unicode_writer *writer) {
    bc_stream *stream = &writer->stream;
    size_t size = 0;
    bc_utf8_verdict verdict =
        bc_utf8_judge(stream->in, (size_t)(stream->in_end - stream->in), &size);
    if (verdict == BC_UTF8_CUT && !stream->last) {
        return false;
    }
    if (verdict != BC_UTF8_WHOLE) {
        refuse(writer, verdict == BC_UTF8_CUT ? BIBCONV_CUT_CHARACTER : BIBCONV_BAD_UNICODE, size,
               BIBCONV_NO_CODE_POINT);
    } else {
        uint32_t code_point = bc_utf8_value(stream->in, size);
        if ((writer->started || code_point != BC_BYTE_ORDER_MARK) && !put(writer, code_point)) {
            refuse(writer, BIBCONV_TOO_MANY_MARKS, size, code_point);
        }
    }
    writer->started = true;
    stream->in += size;
    return true;
}

/* ---- A block at a time ---- */

/* How much of the input, up to `limit`, is whole and well-formed. */
static size_t sound_size(const bc_unicode_writer *writer, size_t limit) {
    const bc_stream *stream = &writer->stream;
    size_t available = (size_t)(stream->in_end - stream->in);
    size_t size = bc_least(available, limit);
    if (!writer->input_is_valid) {
        return bc_utf8_valid_prefix(writer->isa, stream->in, size);
    }
    while (size < available && bc_utf8_continues(stream->in[size])) {
        size--;
    }
    return size;
}

static void copy_input(bc_stream *stream, size_t size) {
    memcpy(stream->out, stream->in, size);
    stream->in += size;
    stream->out += size;
}

static bool copy_block(bc_unicode_writer *writer) {
    bc_stream *stream = &writer->stream;
    size_t size = sound_size(writer, bc_least((size_t)(stream->out_end - stream->out), COPY_BLOCK));
    copy_input(stream, size);
    return size != 0;
}

static bool is_inert_at(const bc_unicode_writer *writer, const uint8_t *at) {
    size_t size = 0;
    return bc_utf8_judge(at, (size_t)(writer->stream.in_end - at), &size) == BC_UTF8_WHOLE &&
           bc_normalizer_is_inert(&writer->normalizer, bc_utf8_value(at, size));
}

/* The most input that is sure to fit, and that nothing after it can change. */
static size_t block_size(const bc_unicode_writer *writer) {
    const bc_stream *stream = &writer->stream;
    size_t room = (size_t)(stream->out_end - stream->out);
    if (room < BC_CLUSTER_SLACK + LEAST_BLOCK) {
        return 0;
    }
    size_t size = sound_size(writer, bc_least(room - BC_CLUSTER_SLACK, BC_CLUSTER_BLOCK));
    if (stream->last && stream->in + size == stream->in_end) {
        return size;
    }
    /* One letter is left over, so there is always a character to ask. */
    while (size > 0 && !is_inert_at(writer, stream->in + --size)) {
    }
    return size;
}

/* Puts a cluster through the general algorithm. False if the stream is blocked. */
static bool take_cluster(bc_unicode_writer *writer, const uint8_t *end) {
    bc_stream *stream = &writer->stream;
    while (stream->in < end) {
        take_character(writer);
        if (stream->in == end) {
            flush(writer);
        }
        if (!bc_stream_drain(stream)) {
            return false;
        }
    }
    return true;
}

static BC_NOINLINE void normalize_block(bc_unicode_writer *writer, size_t size) {
    bc_stream *stream = &writer->stream;
    const uint8_t *text = stream->in;
    bc_clusters block;
    bc_clusters_find(&block, writer->isa, writer->normalizer.compose, &writer->memory, text, size);
    /* The general algorithm can use more room than the block allowed for. */
    while ((size_t)(stream->out_end - stream->out) >= size - block.copied + BC_CLUSTER_SLACK) {
        stream->out = bc_clusters_write(&block, stream->out);
        stream->in = text + block.copied;
        if (block.next == block.count) {
            return;
        }
        const uint8_t *normal = stream->out;
        block.copied = block.ends[block.next];
        if (!take_cluster(writer, text + block.copied)) {
            return;
        }
        bc_clusters_remember(&block, block.next++, normal, (size_t)(stream->out - normal));
    }
}

/* False if the next character must be taken singly. */
static bool take_block(bc_unicode_writer *writer) {
    bc_stream *stream = &writer->stream;
    if (!writer->normalizes) {
        return copy_block(writer);
    }
    if (!is_inert_at(writer, stream->in)) {
        return false;
    }
    if (!bc_normalizer_is_empty(&writer->normalizer)) {
        flush(writer);
        return true;
    }
    size_t size = stream->in_end - stream->in < LEAST_BLOCK ? 0 : block_size(writer);
    if (size != 0 && writer->input_is_normal) {
        copy_input(stream, size);
    } else if (size != 0) {
        normalize_block(writer, size);
    }
    return size != 0;
}

static void run(bc_stream *stream) {
    bc_unicode_writer *writer = (bc_unicode_writer *)stream;
    while (stream->in < stream->in_end) {
        bool in_bulk = writer->started && writer->form.unit_size == 1 && take_block(writer);
        if ((!in_bulk && !take_character(writer)) || !bc_stream_drain(stream)) {
            return;
        }
    }
}

static void finish(bc_stream *stream) {
    bc_unicode_writer *writer = (bc_unicode_writer *)stream;
    flush(writer);
    start_text(writer);
}

const bc_stage bc_unicode_writer_stage = {run, finish};
