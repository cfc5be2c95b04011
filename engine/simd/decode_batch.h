/* The steps of the decoding kernel that use no vectors, and so serve every instruction set. */
#ifndef BC_DECODE_BATCH_H
#define BC_DECODE_BATCH_H

#include "simd/batch.h"

enum {
    FIRST_INSERT_CODE = 0x80 /* no set has a character here */
};

typedef struct decode_batch {
    size_t read;      /* bytes of input */
    size_t count;     /* units */
    unsigned shifted; /* at the end */
    mark_depth depth;
    bool needs_check; /* there may be a letter that the vectors cannot arrange */
    bool has_shifts;
    bool is_ascii;
    bool stopped; /* by something other than the budget */
    size_t insert_count;
} decode_batch;

/* The UTF-8 of a batch's inserts, as in bc_planes. */
typedef struct insert_planes {
    uint8_t utf8[2][BC_MAX_INSERTS];
} insert_planes;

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

/* Adds the insert at `in`, if there is one, with a spare code for each two bytes of its UTF-8. A
 * character of three bytes thus gets two units, which spares its vector the slower way of writing;
 * so no mark may precede it. */
BC_INLINE bool add_insert(const bc_decode_view *view, const uint8_t *in, size_t size,
                          decode_batch *found, unit_batch *batch, insert_planes *planes) {
    bc_decoded_insert insert;
    size_t read = view->find_insert(view->context, in, size, &insert);
    if (read == 0 || found->insert_count + 2 * insert.count > BC_MAX_INSERTS) {
        return false;
    }
    for (size_t i = 0; i < insert.count; i++) {
        for (uint32_t utf8 = insert.cells[i] & 0xFFFFFF; utf8 != 0; utf8 >>= 16) {
            planes->utf8[0][found->insert_count] = (uint8_t)utf8;
            planes->utf8[1][found->insert_count] = (uint8_t)(utf8 >> 8);
            batch_codes(batch)[found->count] = (uint8_t)(FIRST_INSERT_CODE + found->insert_count++);
            batch_classes(batch)[found->count++] = BC_CLASS_BASE;
        }
    }
    found->read += read;
    return true;
}

#endif
