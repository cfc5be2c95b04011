/* The steps of the decoding kernel that use no vectors, and so serve every instruction set. */
#ifndef BC_DECODE_BATCH_H
#define BC_DECODE_BATCH_H

#include "simd/batch.h"

enum {
    FIRST_GUEST_CODE = 0x80 /* no set has a character here */
};

typedef struct decode_batch {
    size_t read;      /* bytes of input */
    size_t count;     /* units */
    unsigned shifted; /* at the end */
    mark_depth depth;
    bool needs_survey; /* there may be a letter that the vectors cannot arrange */
    bool has_shifts;
    bool is_ascii;
    bool stopped; /* by something other than the budget */
    size_t guest_count;
} decode_batch;

/* The UTF-8 of a batch's guests, as in bc_planes. */
typedef struct guest_planes {
    uint8_t utf8[2][BC_MAX_GUESTS];
} guest_planes;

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

/* Gives each guest at the place where the batch has stopped a code of its own. One of three bytes
 * gets two codes, which spares its vector the slower way of writing; so no mark may precede it. */
BC_INLINE bool admit_guests(const bc_decode_view *view, const uint8_t *in, size_t size,
                            decode_batch *found, unit_batch *batch, guest_planes *planes) {
    bc_guests guests;
    size_t read = view->find_guests(view->context, in, size, &guests);
    if (read == 0 || found->guest_count + 2 * guests.count > BC_MAX_GUESTS) {
        return false;
    }
    for (size_t i = 0; i < guests.count; i++) {
        for (uint32_t rest = guests.cells[i] & 0xFFFFFF; rest != 0; rest >>= 16) {
            planes->utf8[0][found->guest_count] = (uint8_t)rest;
            planes->utf8[1][found->guest_count] = (uint8_t)(rest >> 8);
            batch_codes(batch)[found->count] = (uint8_t)(FIRST_GUEST_CODE + found->guest_count++);
            batch_classes(batch)[found->count++] = BC_CLASS_BASE;
        }
    }
    found->read += read;
    return true;
}

#endif
