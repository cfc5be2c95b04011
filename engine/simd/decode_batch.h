/* The steps of shifts_template.h that use no vectors, and so serve every instruction set. */
#ifndef BC_DECODE_BATCH_H
#define BC_DECODE_BATCH_H

#include "simd/batch.h"

typedef struct decode_batch {
    size_t read;      /* bytes of input */
    size_t count;     /* units */
    unsigned shifted; /* at the end */
    bool is_stopped;  /* by something other than the budget */
} decode_batch;

/* Marks at the end wait for their letter, and so do the shifts after them. */
BC_INLINE void give_back_marks(decode_batch *found, const uint8_t *in, const uint8_t *classes) {
    while (found->count > 0 && (classes[found->count - 1] & BC_CLASS_MARK) != 0) {
        while (found->read >= 2 && in[found->read - 2] == BC_ESCAPE) {
            found->read -= 2;
            found->shifted ^= 1;
        }
        found->read--;
        found->count--;
    }
}

#endif
