/* When to call a kernel. Starting one costs as much as the scanner takes for a few dozen bytes. So
 * after a run that was cut short, as by an escape every few letters, the next stretch is left to
 * the scanner, and that stretch doubles with each short run. The output is the same either way. */
#ifndef BC_BACKOFF_H
#define BC_BACKOFF_H

#include "base/stream.h"
#include "simd/kernels.h"

enum {
    BC_SHORT_RUN = 32,
    BC_FIRST_DELAY = 32,
    BC_LONGEST_DELAY = 2048,
    BC_SHIFTED_STRETCH = 96, /* in a state that no kernel serves, until the next look */
    BC_SCANNER_REACH = 16    /* a scanner that ends nearer than this to its limit was ended by it */
};

typedef struct bc_backoff {
    uint64_t resume; /* the offset from which the kernel is tried again */
    size_t delay;    /* in bytes */
    size_t last_run; /* one more than the kernel last read; 0 before its first run */
} bc_backoff;

BC_INLINE bc_span bc_stream_span(const bc_stream *stream) {
    return (bc_span){stream->in, stream->in_end, stream->out, stream->out_end};
}

/* Takes over what a kernel or a scanner did, and returns how many bytes it read. */
BC_INLINE size_t bc_stream_advance(bc_stream *stream, const bc_span *span) {
    size_t read = (size_t)(span->in - stream->in);
    stream->in = span->in;
    stream->out = span->out;
    return read;
}

/* How many bytes must pass before the kernel is tried again. */
BC_INLINE size_t bc_backoff_left(const bc_backoff *backoff, const bc_stream *stream) {
    uint64_t offset = bc_stream_offset(stream, stream->in);
    return backoff->resume > offset + BC_SCANNER_REACH ? (size_t)(backoff->resume - offset) : 0;
}

/* Notes that the kernel has just read `read` bytes. */
BC_INLINE void bc_backoff_note(bc_backoff *backoff, const bc_stream *stream, size_t read) {
    backoff->last_run = read + 1;
    if (read >= BC_SHORT_RUN) {
        backoff->delay = 0;
    } else if (backoff->delay < BC_LONGEST_DELAY) {
        backoff->delay = backoff->delay == 0 ? BC_FIRST_DELAY : 2 * backoff->delay;
    }
    backoff->resume = bc_stream_offset(stream, stream->in) + backoff->delay;
}

/* For bc_encode_view.first_batch. A kernel that stopped early is likely to do so again. */
BC_INLINE size_t bc_backoff_batch(const bc_backoff *backoff) {
    return backoff->last_run != 0 ? 2 * backoff->last_run + 4 * BC_SHORT_RUN : SIZE_MAX;
}

/* A span of at most `limit` bytes for a scanner, which writes `growth` bytes for one at most, and
 * whole words, without looking at the room. */
BC_INLINE bc_span bc_scanner_span(const bc_stream *stream, size_t limit, size_t growth) {
    bc_span span = bc_stream_span(stream);
    size_t size = (size_t)(span.in_end - span.in);
    size_t room = (size_t)(span.out_end - span.out);
    size_t fitting = room > sizeof(uint32_t) ? (room - sizeof(uint32_t)) / growth : 0;
    size = size < limit ? size : limit;
    span.in_end = span.in + (size < fitting ? size : fitting);
    return span;
}

#endif
