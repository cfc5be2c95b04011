#include "base/stream.h"

#include <string.h>

#include "base/utf8.h"

BC_FUNCTION void bc_stream_init(bc_stream *stream, const bibconv_options *options,
                                bool writes_utf8) {
    stream->policy = options->on_error;
    stream->on_problem = options->on_problem;
    stream->context = options->context;
    stream->problem_count = 0;
    stream->trace = NULL;
    stream->writes_utf8 = writes_utf8;
    bc_stream_reset(stream);
}

BC_FUNCTION void bc_stream_reset(bc_stream *stream) {
    stream->stopped = false;
    stream->finished = false;
    stream->position = 0;
    stream->carry_size = 0;
    stream->spill_start = 0;
    stream->spill_end = 0;
}

BC_FUNCTION bool bc_stream_drain(bc_stream *stream) {
    if (stream->spill_end == 0) {
        return !stream->stopped;
    }
    const uint8_t *waiting = stream->spill + stream->spill_start;
    size_t size = stream->spill_end - stream->spill_start;
    size_t room = (size_t)(stream->out_end - stream->out);
    bool fits = size <= room;
    if (!fits) {
        size = room;
        while (stream->writes_utf8 && size > 0 && bc_utf8_continues(waiting[size])) {
            size--;
        }
    }
    /* A few bytes as a rule, which a call of memcpy would take longer over. */
    uint8_t *out = stream->out;
    for (size_t i = 0; i < size; i++) {
        out[i] = ((const volatile uint8_t *)waiting)[i];
    }
    stream->out = out + size;
    stream->spill_start = fits ? 0 : stream->spill_start + size;
    stream->spill_end = fits ? 0 : stream->spill_end;
    return fits && !stream->stopped;
}

BC_FUNCTION bibconv_problem bc_stream_problem(const bc_stream *stream, bibconv_problem_kind kind,
                                              uint64_t offset, const uint8_t *bytes, size_t size) {
    bibconv_problem problem = {
        .kind = kind,
        .action = stream->policy == BIBCONV_TRANSLIT ? BIBCONV_REPLACE : stream->policy,
        .offset = offset,
        .code_point = BIBCONV_NO_CODE_POINT,
        .byte_count = (uint32_t)(size < sizeof problem.bytes ? size : sizeof problem.bytes),
    };
    memcpy(problem.bytes, bytes, problem.byte_count);
    return problem;
}

BC_FUNCTION void bc_stream_report(bc_stream *stream, const bibconv_problem *problem) {
    if (stream->stopped) {
        return;
    }
    stream->problem = *problem;
    stream->problem_count++;
    stream->stopped = problem->action == BIBCONV_STOP;
    if (stream->on_problem != NULL) {
        stream->on_problem(stream->context, &stream->problem);
    }
}

BC_FUNCTION void bc_stream_put(bc_stream *stream, uint32_t code_point, uint64_t offset,
                               uint64_t end) {
    if (stream->spill_end == 0 && stream->out_end - stream->out >= 4) {
        stream->out += bc_utf8_write(stream->out, code_point);
    } else {
        stream->spill_end += bc_utf8_write(stream->spill + stream->spill_end, code_point);
    }
    if (stream->trace != NULL) {
        stream->trace(stream->context, code_point, offset, end);
    }
}

BC_FUNCTION void bc_stream_refuse(bc_stream *stream, bibconv_problem_kind kind, size_t size) {
    uint64_t offset = bc_stream_offset(stream, stream->in);
    bibconv_problem problem = bc_stream_problem(stream, kind, offset, stream->in, size);
    bc_stream_report(stream, &problem);
    if (problem.action == BIBCONV_REPLACE) {
        bc_stream_put(stream, BC_REPLACEMENT_CHARACTER, offset, offset + size);
    }
    stream->in += size;
}

/* Runs the stage on `size` bytes that start at `offset`, and returns how many it took. */
static size_t run_stage(bc_stream *stream, const bc_stage *stage, const uint8_t *bytes, size_t size,
                        uint64_t offset, bool last) {
    stream->in = bytes;
    stream->in_end = bytes + size;
    stream->end_offset = offset + size;
    stream->last = last;
    stage->run(stream);
    return (size_t)(stream->in - bytes);
}

static bool is_blocked(const bc_stream *stream) {
    return stream->stopped || stream->spill_end != 0;
}

/* Joins the carried start of a token to the head of the input, and returns how much of the input
 * that used. Unless the stream is blocked or the input is used up, the carry is empty afterwards.
 */
static size_t finish_carry(bc_stream *stream, const bc_stage *stage, const uint8_t *input,
                           size_t input_size, bool last) {
    size_t carried = stream->carry_size;
    size_t added = input_size < BC_MAX_TOKEN ? input_size : BC_MAX_TOKEN;
    memcpy(stream->carry + carried, input, added);
    size_t taken = run_stage(stream, stage, stream->carry, carried + added,
                             stream->position - carried, last && added == input_size);
    if (taken >= carried) {
        stream->carry_size = 0;
        return taken - carried;
    }
    size_t used = is_blocked(stream) ? 0 : added;
    stream->carry_size = carried + used - taken;
    memmove(stream->carry, stream->carry + taken, stream->carry_size);
    return used;
}

static size_t take_input(bc_stream *stream, const bc_stage *stage, const uint8_t *input,
                         size_t input_size, bool last) {
    size_t read = 0;
    if (stream->carry_size != 0) {
        read = finish_carry(stream, stage, input, input_size, last);
    }
    if (read < input_size && !is_blocked(stream)) {
        read += run_stage(stream, stage, input + read, input_size - read, stream->position + read,
                          last);
        if (read < input_size && !is_blocked(stream)) {
            stream->carry_size = input_size - read;
            memcpy(stream->carry, input + read, stream->carry_size);
            read = input_size;
        }
    }
    if (last && !is_blocked(stream)) {
        stage->finish(stream);
        stream->finished = !stream->stopped;
        bc_stream_drain(stream);
    }
    if (stream->stopped) {
        uint64_t bad = stream->problem.offset;
        stream->carry_size = 0;
        read = bad > stream->position ? (size_t)(bad - stream->position) : 0;
    }
    return read;
}

BC_FUNCTION bibconv_result bc_stream_convert(bc_stream *stream, const bc_stage *stage,
                                             const uint8_t *input, size_t input_size,
                                             uint8_t *output, size_t output_size, bool last) {
    /* An empty buffer may be NULL, on which C allows no arithmetic. */
    uint8_t nothing = 0;
    uint8_t *start = output != NULL ? output : &nothing;
    stream->out = start;
    stream->out_end = start + output_size;

    bibconv_result result = {BIBCONV_OK, 0, 0};
    if (bc_stream_drain(stream) && !stream->finished) {
        result.read = take_input(stream, stage, input != NULL ? input : &nothing, input_size, last);
        stream->position += result.read;
    }
    result.written = (size_t)(stream->out - start);
    if (stream->spill_end != 0) {
        result.status = BIBCONV_OUTPUT_FULL;
    } else if (stream->stopped) {
        result.status = BIBCONV_STOPPED;
        stream->stopped = false;
    } else if (stream->finished) {
        bc_stream_reset(stream);
    }
    stream->in = stream->in_end = stream->out = stream->out_end = NULL;
    return result;
}
