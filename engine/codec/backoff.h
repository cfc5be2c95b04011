/* When to call a kernel. Starting one costs as much as the scanner takes for a few dozen bytes, so
 * after a short run the scanner has the next stretch to itself. The output is the same either way.
 */
#ifndef BC_PACING_H
#define BC_PACING_H

#include "base/stream.h"
#include "simd/kernels.h"

enum {
    BC_SHORT_RUN = 32,
    BC_FIRST_REST = 32,
    BC_LONGEST_REST = 2048,
    BC_SHIFTED_STRETCH = 96, /* in a state that no kernel serves, until the next look */
    BC_SCANNER_REACH = 16    /* a scanner that ends nearer than this to its limit was ended by it */
};

typedef struct bc_pacing {
    uint64_t resume; /* the offset from which the kernel is tried again */
    size_t rest;
    size_t last_run; /* one more than the kernel last read; 0 before its first run */
} bc_pacing;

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

/* How many bytes the kernel has yet to rest for. */
BC_INLINE size_t bc_pacing_left(const bc_pacing *pacing, const bc_stream *stream) {
    uint64_t offset = bc_stream_offset(stream, stream->in);
    return pacing->resume > offset + BC_SCANNER_REACH ? (size_t)(pacing->resume - offset) : 0;
}

/* Notes that the kernel has just read `read` bytes. */
BC_INLINE void bc_pacing_note(bc_pacing *pacing, const bc_stream *stream, size_t read) {
    pacing->last_run = read + 1;
    if (read >= BC_SHORT_RUN) {
        pacing->rest = 0;
    } else if (pacing->rest < BC_LONGEST_REST) {
        pacing->rest = pacing->rest == 0 ? BC_FIRST_REST : 2 * pacing->rest;
    }
    pacing->resume = bc_stream_offset(stream, stream->in) + pacing->rest;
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
