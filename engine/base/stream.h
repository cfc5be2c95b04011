/* What every streaming conversion has in common: input cut inside a token, output that does not
 * fit, offsets, and the reporting of problems. A stage embeds a bc_stream as its first member and
 * then only ever sees whole tokens and enough room. */
#ifndef BC_STREAM_H
#define BC_STREAM_H

#include "base/bytes.h"
#include "bibconv.h"

enum {
    BC_MAX_TOKEN = 16, /* a stage may leave fewer bytes than this unread, to wait for the rest */
    /* The most that one token can release: two letters whose every mark is a reference. */
    BC_SPILL_SIZE = 2560
};

typedef struct bc_stream {
    /* The buffers of the call in progress. A stage advances `in` and `out`. */
    const uint8_t *in, *in_end;
    uint8_t *out, *out_end;
    bool last;           /* nothing follows in_end */
    uint64_t end_offset; /* of in_end, in the whole text */

    bibconv_policy policy;
    bibconv_problem_handler *on_problem;
    void *context;
    bibconv_problem problem;
    uint64_t problem_count;
    bool stopped;

    /* If not NULL, a decoder tells it of each character that it writes, with the stretch of input
     * that gave the character's letter. That rules out the fast paths. */
    void (*trace)(void *context, uint32_t code_point, uint64_t offset, uint64_t end);

    uint64_t position; /* of the first byte that the caller has not handed over */
    bool finished;     /* the stage has been told of the end; only the spill is left */
    bool writes_utf8;  /* so the spill is drained by whole characters */
    size_t carry_size;
    uint8_t carry[2 * BC_MAX_TOKEN];
    size_t spill_start, spill_end;
    uint8_t spill[BC_SPILL_SIZE];
} bc_stream;

typedef struct bc_stage {
    /* Takes tokens until none is whole or bc_stream_drain() returns false. When `last` is set, a
     * token that is cut short counts as whole. */
    void (*run)(bc_stream *stream);
    /* Spills what the stage still holds at the end of the text, and returns to the initial state.
     */
    void (*finish)(bc_stream *stream);
} bc_stage;

BC_FUNCTION void bc_stream_init(bc_stream *stream, const bibconv_options *options,
                                bool writes_utf8);
BC_FUNCTION void bc_stream_reset(bc_stream *stream);

/* Has the contract of bibconv_convert(). */
BC_FUNCTION bibconv_result bc_stream_convert(bc_stream *stream, const bc_stage *stage,
                                             const uint8_t *input, size_t input_size,
                                             uint8_t *output, size_t output_size, bool last);

/* Moves the spill to the output. True if the stage may go on: all of it fitted, and no problem has
 * stopped the stream. Only then may a stage write to `out` itself. */
BC_FUNCTION bool bc_stream_drain(bc_stream *stream);

/* Counts and announces `problem`. An action of BIBCONV_STOP stops the stream at its offset. */
BC_FUNCTION void bc_stream_report(bc_stream *stream, const bibconv_problem *problem);

/* The problem that `size` bytes at `offset` are, with the action that the policy asks for when
 * there is no transliteration. */
BC_FUNCTION bibconv_problem bc_stream_problem(const bc_stream *stream, bibconv_problem_kind kind,
                                              uint64_t offset, const uint8_t *bytes, size_t size);

/* Writes as UTF-8 a character that was found in the input from `offset` to `end`. */
BC_FUNCTION void bc_stream_put(bc_stream *stream, uint32_t code_point, uint64_t offset,
                               uint64_t end);

/* For a stage that writes UTF-8: reports the next `size` bytes of the input, does what the policy
 * says and passes them. */
BC_FUNCTION void bc_stream_refuse(bc_stream *stream, bibconv_problem_kind kind, size_t size);

BC_INLINE uint64_t bc_stream_offset(const bc_stream *stream, const uint8_t *at) {
    return stream->end_offset - (uint64_t)(stream->in_end - at);
}

BC_INLINE void bc_stream_spill(bc_stream *stream, uint8_t byte) {
    stream->spill[stream->spill_end++] = byte;
}

/* Gives back the bytes of an unfinished token, for interfaces that leave them with the caller. */
BC_INLINE size_t bc_stream_give_back(bc_stream *stream) {
    size_t size = stream->carry_size;
    stream->position -= size;
    stream->carry_size = 0;
    return size;
}

#endif
