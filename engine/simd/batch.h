/* The stretch of units that a kernel works on at one time. */
#ifndef BC_BATCH_H
#define BC_BATCH_H

#include "simd/views.h"

enum {
    /* Each step of a kernel goes over a batch this long before the next step begins. It is short
     * enough for the first-level cache, and long enough that no load waits for a recent store. */
    BATCH_SIZE = 1024,
    BATCH_MARGIN = 64 /* steps look at the neighbours of a unit, and write whole vectors */
};

enum {
    BATCH_ROOM = BATCH_MARGIN + BATCH_SIZE + BC_MAX_INSERTS * BC_MAX_INSERT_BYTES + 2 * BATCH_MARGIN
};

typedef struct unit_batch {
    _Alignas(64) uint8_t padded_codes[BATCH_ROOM];
    uint8_t padded_classes[BATCH_ROOM];
} unit_batch;

BC_INLINE uint8_t *batch_codes(unit_batch *batch) {
    return batch->padded_codes + BATCH_MARGIN;
}

BC_INLINE uint8_t *batch_classes(unit_batch *batch) {
    return batch->padded_classes + BATCH_MARGIN;
}

/* How much input a batch may take, if a byte gives three at most. */
BC_INLINE size_t batch_budget(const bc_span *span) {
    size_t size = (size_t)(span->in_end - span->in);
    size_t room = (size_t)(span->out_end - span->out);
    size = size < BATCH_SIZE ? size : BATCH_SIZE;
    if (room >= 3 * size + 2 * BATCH_MARGIN) {
        return size;
    }
    return room > 2 * BATCH_MARGIN ? (room - 2 * BATCH_MARGIN) / 3 : 0;
}

/* The most marks on any letter of a batch. */
typedef enum mark_depth {
    NO_MARKS,
    SINGLE_MARKS,
    STACKED_MARKS,
    FAULTY_MARKS /* one has no base, or a letter has too many */
} mark_depth;

#endif
