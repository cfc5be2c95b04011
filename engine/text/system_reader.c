#include "text/system_reader.h"

#include <errno.h>
#include <string.h>

#include "base/utf8.h"
#include "unicode/reader.h"

enum {
    /* Bytes for one call, whose output always fits the spill. */
    WINDOW = 192,
    MOST_CHARACTERS = 4 * WINDOW + 4
};

_Static_assert(BC_SYSTEM_READER_GROWTH *(WINDOW + 2) <= BC_SPILL_SIZE, "a window may overflow");

enum {
    NOT_ASKED,
    PROMPT,
    DELAYED
};

bool bc_system_reader_open(bc_system_reader *reader, const char *name,
                           const bibconv_options *options) {
    bc_stream_init(&reader->stream, options, true);
    reader->stream.end_offset = 0;
    reader->keep_bom = options->keep_bom;
    reader->started = options->keep_bom;
    reader->holds_letter = false;
    reader->held_offset = 0;
    reader->unit_size = 0;
    memset(reader->delays, NOT_ASKED, sizeof reader->delays);
    reader->shape = (bc_code_shape){0};
    reader->text = bc_system_open_decoding(name);
    reader->probe = reader->text != NULL ? bc_system_open_decoding(name) : NULL;
    if (reader->probe == NULL) {
        bc_system_close(reader->text);
    }
    return reader->probe != NULL;
}

void bc_system_reader_close(bc_system_reader *reader) {
    bc_system_close(reader->text);
    bc_system_close(reader->probe);
}

void bc_system_reader_reset(bc_system_reader *reader) {
    bc_stream_reset(&reader->stream);
    bc_system_reset(reader->text);
    reader->started = reader->keep_bom;
    reader->holds_letter = false;
}

void bc_system_reader_forget(bc_system_reader *reader) {
    if (reader->holds_letter) {
        bc_system_reset(reader->text);
        reader->holds_letter = false;
    }
}

static bool is_delayed(bc_system_reader *reader, uint8_t byte) {
    if (reader->delays[byte] == NOT_ASKED) {
        uint32_t found[4];
        bc_system_reset(reader->probe);
        bc_system_convert(reader->probe, &byte, 1, found, sizeof found);
        bool delayed = bc_system_convert(reader->probe, NULL, 0, found, sizeof found).written != 0;
        reader->delays[byte] = delayed ? DELAYED : PROMPT;
    }
    return reader->delays[byte] == DELAYED;
}

/* Skipping less than a unit of UCS-2 or UCS-4 would garble all that follows. */
static size_t unit_size(bc_system_reader *reader) {
    static const uint8_t zeros[4] = {0};
    for (uint8_t size = 1; reader->unit_size == 0; size *= 2) {
        uint32_t found[4];
        bc_system_reset(reader->probe);
        if (size == sizeof zeros ||
            bc_system_convert(reader->probe, zeros, size, found, sizeof found).error != EINVAL) {
            reader->unit_size = size;
        }
    }
    return reader->unit_size;
}

/* The places are exact when the input comes a byte at a time, as it does when it is traced. */
static void put_all(bc_system_reader *reader, const uint32_t *found, size_t count, size_t read) {
    bc_stream *stream = &reader->stream;
    uint64_t offset = bc_stream_offset(stream, stream->in);
    uint64_t end = offset + read;
    bool holds_next = read != 0 && is_delayed(reader, stream->in[read - 1]);
    for (size_t i = 0; i < count; i++) {
        bool was_held = i == 0 && reader->holds_letter;
        if (reader->started || found[i] != BC_BYTE_ORDER_MARK) {
            bc_stream_put(stream, found[i], was_held ? reader->held_offset : offset,
                          was_held && (holds_next || count > 1) ? offset : end);
        }
        reader->started = true;
    }
    if (count != 0 || !reader->holds_letter) {
        /* A point that joins a held letter gives no output, and is held with it. */
        reader->holds_letter = holds_next;
        reader->held_offset = offset;
    }
    stream->in += read;
}

/* Ends the system's text, which gives up the held letter. It was read up to `end`. */
static void release_held(bc_system_reader *reader, uint64_t end) {
    uint32_t found[4];
    size_t size = bc_system_convert(reader->text, NULL, 0, found, sizeof found).written;
    for (size_t i = 0; i < size / sizeof *found; i++) {
        bc_stream_put(&reader->stream, found[i], reader->held_offset, end);
    }
    reader->holds_letter = false;
}

static void refuse(bc_system_reader *reader, bibconv_problem_kind kind, size_t size) {
    if (reader->holds_letter) {
        release_held(reader, bc_stream_offset(&reader->stream, reader->stream.in));
    }
    reader->started = true;
    bc_stream_refuse(&reader->stream, kind, size);
}

/* Refuses the code that iconv did. False if its size depends on a byte that is still to come. */
static bool refuse_code(bc_system_reader *reader) {
    const bc_stream *stream = &reader->stream;
    size_t available = (size_t)(stream->in_end - stream->in);
    size_t size = unit_size(reader) > 1
                      ? bc_least(unit_size(reader), available)
                      : bc_refused_code_size(&reader->shape, reader->probe, reader->text,
                                             stream->in, available, stream->last);
    if (size != 0) {
        refuse(reader, BIBCONV_UNASSIGNED, size);
    }
    return size != 0;
}

/* False if the rest of a character is still to come. */
static bool take_window(bc_system_reader *reader) {
    bc_stream *stream = &reader->stream;
    size_t available = (size_t)(stream->in_end - stream->in);
    size_t wanted = BC_MAX_TOKEN + (size_t)(stream->out_end - stream->out) / 3;
    uint32_t found[MOST_CHARACTERS];
    bc_system_result result =
        bc_system_convert(reader->text, stream->in, bc_least(available, bc_least(wanted, WINDOW)),
                          found, sizeof found);
    size_t unit = result.error == EILSEQ ? unit_size(reader) : 0;
    /* A few of glibc's decoders step over the bytes that they refuse. */
    if (unit == 1 && result.read >= 2 &&
        bc_steps_over_code(reader->probe, stream->in + result.read - 2)) {
        result.read -= 2;
    } else if (result.error == EILSEQ && result.read == available) {
        result.read -= bc_least(unit, available);
    }
    if (result.read != 0 || result.written != 0) {
        put_all(reader, found, result.written / sizeof *found, result.read);
        available -= result.read;
    }
    if (result.error == EILSEQ) {
        return refuse_code(reader);
    }
    if (result.read == 0) {
        if (available < BC_MAX_TOKEN && !stream->last) {
            return false;
        }
        size_t size = bc_least(available, BC_MAX_TOKEN);
        refuse(reader, BIBCONV_CUT_CHARACTER,
               unit_size(reader) == 1 ? bc_cut_code_size(reader->probe, stream->in, size) : size);
    }
    return true;
}

static void run(bc_stream *stream) {
    bool has_more = true;
    while (has_more && stream->in < stream->in_end) {
        has_more = take_window((bc_system_reader *)stream);
        has_more &= bc_stream_drain(stream);
    }
}

static void finish(bc_stream *stream) {
    bc_system_reader *reader = (bc_system_reader *)stream;
    release_held(reader, stream->end_offset);
    reader->started = reader->keep_bom;
}

const bc_stage bc_system_reader_stage = {run, finish};
