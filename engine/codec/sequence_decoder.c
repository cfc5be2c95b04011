#include "codec/sequence_decoder.h"

#include <string.h>

#include "base/utf8.h"

_Static_assert(BC_MAX_PREFIXES + BC_MAX_SEQUENCE + 1 <= BC_MAX_TOKEN, "a token may not be carried");

BC_FUNCTION void bc_sequence_decoder_init(bc_sequence_decoder *decoder, const bc_sequences *table,
                                          const bibconv_options *options) {
    bc_stream_init(&decoder->stream, options, true);
    decoder->table = table;
    decoder->keep_mark_order = options->keep_mark_order;
    bc_sequence_decoder_reset(decoder);
}

BC_FUNCTION void bc_sequence_decoder_reset(bc_sequence_decoder *decoder) {
    bc_stream_reset(&decoder->stream);
    decoder->verbatim = (bc_verbatim){0, false};
    decoder->marks.count = 0;
}

/* ---- Letters ---- */

/* Writes the base that the next `size` bytes stand for, and then the marks that waited for it. */
static void put_sequence_letter(bc_sequence_decoder *decoder, uint32_t base, size_t size) {
    bc_stream *stream = &decoder->stream;
    bc_sequence_marks *marks = &decoder->marks;
    uint64_t end = bc_stream_offset(stream, stream->in) + size;
    uint64_t offset = marks->count != 0 ? decoder->marks_offset : end - size;
    if (!decoder->keep_mark_order) {
        bc_sort_prefixes(decoder->table, marks);
        bc_reverse_marks(marks);
    }
    bc_stream_put(stream, base, offset, end);
    for (size_t i = 0; i < marks->count; i++) {
        bc_stream_put(stream, marks->items[i].code_point, offset, end);
    }
    marks->count = 0;
    decoder->verbatim = bc_verbatim_after(decoder->table, decoder->verbatim, base);
}

static void refuse_waiting_marks(bc_sequence_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    if (decoder->marks.count == 0) {
        return;
    }
    const bc_sequence *first = &decoder->marks.items[0];
    bibconv_problem problem = bc_stream_problem(stream, BIBCONV_MARK_WITHOUT_BASE,
                                                decoder->marks_offset, first->bytes, first->size);
    problem.code_point = first->code_point;
    decoder->marks.count = 0;
    bc_stream_report(stream, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        bc_stream_put(stream, BC_REPLACEMENT_CHARACTER, decoder->marks_offset, decoder->marks_end);
    }
}

/* Each of the next three deals with `size` bytes of the input, and passes them. */

static void take_sequence_fault(bc_sequence_decoder *decoder, bibconv_problem_kind kind,
                                size_t size) {
    bc_stream *stream = &decoder->stream;
    bibconv_problem problem =
        bc_stream_problem(stream, kind, bc_stream_offset(stream, stream->in), stream->in, size);
    bc_stream_report(stream, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        put_sequence_letter(decoder, BC_REPLACEMENT_CHARACTER, size);
    }
    stream->in += size;
}

static void take_sequence_base(bc_sequence_decoder *decoder, uint32_t code_point, size_t size) {
    if (!bc_can_carry_marks(code_point)) {
        refuse_waiting_marks(decoder);
    }
    if (!decoder->stream.stopped) {
        put_sequence_letter(decoder, code_point, size);
    }
    decoder->stream.in += size;
}

static void take_sequence_mark(bc_sequence_decoder *decoder, const bc_sequence *mark, size_t size) {
    bc_stream *stream = &decoder->stream;
    bc_sequence_marks *marks = &decoder->marks;
    if (marks->count == BC_MARK_LIMIT) {
        take_sequence_fault(decoder, BIBCONV_TOO_MANY_MARKS, size);
    } else if (bc_repeats_prefix(decoder->table, marks, mark)) {
        take_sequence_fault(decoder, BIBCONV_BAD_COMBINATION, size);
    } else {
        uint64_t offset = bc_stream_offset(stream, stream->in);
        decoder->marks_offset = marks->count != 0 ? decoder->marks_offset : offset;
        decoder->marks_end = offset + size;
        marks->items[marks->count++] = *mark;
        stream->in += size;
    }
}

/* ---- Codes ---- */

/* How many marks stand between the first byte of the next code and its others: one in 9F 9D 81. */
static size_t count_inner_marks(const bc_sequences *table, const uint8_t *in, size_t size) {
    size_t count = 0;
    while (in[0] == table->lead_prefix && count + 1 < bc_least(size, table->prefix_count) &&
           bc_prefix_rank(table, in[count + 1]) < table->prefix_count - 1) {
        count++;
    }
    return count;
}

/* Takes a code of `size` bytes, which has `inner_count` marks after its first. */
static void take_split_sequence(bc_sequence_decoder *decoder, uint32_t base, size_t size,
                                size_t inner_count) {
    bc_stream *stream = &decoder->stream;
    for (size_t i = 0; i < inner_count && !stream->stopped; i++) {
        size_t taken = i == 0 ? 2 : 1;
        bc_sequence mark;
        bc_match_sequence(decoder->table, stream->in + taken - 1, 1, &mark);
        take_sequence_mark(decoder, &mark, taken);
    }
    take_sequence_base(decoder, base, size - 1);
}

/* False if the rest of the code is still to come. */
static bool take_sequence(bc_sequence_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    size_t available = (size_t)(stream->in_end - stream->in);
    size_t inner_count = count_inner_marks(decoder->table, stream->in, available);
    uint8_t bytes[BC_MAX_SEQUENCE + 1] = {stream->in[0]};
    size_t size = bc_least(available - inner_count, sizeof bytes);
    memcpy(bytes + 1, stream->in + 1 + inner_count, size - 1);

    bc_sequence code;
    bc_sequence_match match = bc_match_sequence(decoder->table, bytes, size, &code);
    bool may_be_alone = match == BC_SEQUENCE_WHOLE && code.alone != 0;
    if (!stream->last && (match == BC_SEQUENCE_CUT || (may_be_alone && code.size == size))) {
        return false;
    }
    if (match == BC_SEQUENCE_CUT) {
        take_sequence_fault(decoder, BIBCONV_CUT_CHARACTER, available);
    } else if (match == BC_SEQUENCE_MALFORMED) {
        /* What follows the first byte is likelier to be text, as in an unescaped name@host. */
        take_sequence_fault(decoder, BIBCONV_BAD_ESCAPE, 1);
    } else if (match == BC_SEQUENCE_UNASSIGNED) {
        take_sequence_fault(decoder, BIBCONV_UNASSIGNED, code.size + inner_count);
    } else if (inner_count != 0) {
        take_split_sequence(decoder, code.code_point, code.size, inner_count);
    } else if (decoder->verbatim.is_open && bc_is_ascii_mark(&code)) {
        take_sequence_base(decoder, bytes[0], 1);
    } else if (may_be_alone && bytes[code.size] == ' ') {
        take_sequence_base(decoder, code.alone, code.size + 1U);
    } else if (code.is_mark) {
        take_sequence_mark(decoder, &code, code.size);
    } else {
        take_sequence_base(decoder, code.code_point, code.size);
    }
    return true;
}

/* Most of any text is letters of one byte with no marks. */
static void decode_single_bytes(bc_sequence_decoder *decoder) {
    bc_stream *stream = &decoder->stream;
    const bc_sequences *table = decoder->table;
    const uint8_t *in = stream->in;
    uint8_t *out = stream->out;
    const uint8_t *end =
        in + bc_least((size_t)(stream->in_end - in), (size_t)(stream->out_end - out) / 4);
    bc_verbatim verbatim = decoder->verbatim;
    for (; in != end && table->singles[*in] != 0; in++) {
        uint32_t code_point = table->singles[*in];
        verbatim = bc_verbatim_after(table, verbatim, code_point);
        out += bc_utf8_write(out, code_point);
    }
    decoder->verbatim = verbatim;
    stream->in = in;
    stream->out = out;
}

static void run_sequence_decoder(bc_stream *stream) {
    bc_sequence_decoder *decoder = (bc_sequence_decoder *)stream;
    do {
        if (decoder->marks.count == 0 && stream->trace == NULL) {
            decode_single_bytes(decoder);
        }
        if (stream->in == stream->in_end) {
            return;
        }
        uint8_t byte = *stream->in;
        if (bc_is_shift(byte)) {
            take_sequence_fault(decoder, BIBCONV_BAD_ESCAPE, 1);
        } else if (byte < ' ' || byte == BC_DELETE) {
            take_sequence_base(decoder, byte, 1);
        } else if (!take_sequence(decoder)) {
            return;
        }
    } while (bc_stream_drain(stream));
}

static void finish_sequence_decoder(bc_stream *stream) {
    bc_sequence_decoder *decoder = (bc_sequence_decoder *)stream;
    refuse_waiting_marks(decoder);
    decoder->verbatim = (bc_verbatim){0, false};
}

BC_DATA_DEFINITION const bc_stage bc_sequence_decoder_stage = {run_sequence_decoder,
                                                               finish_sequence_decoder};
