/* The steps of the decoding kernel that use no vectors, and so serve every instruction set. */
#ifndef BC_DECODE_BATCH_H
#define BC_DECODE_BATCH_H

#include "base/utf8.h"
#include "simd/batch.h"

enum {
    FIRST_INSERT_CODE = 0x80, /* no set has a character here */
    SPARSE_LETTERS_AHEAD = 8  /* that may come at once, in text that is still sparse */
};

/* The least distance between the letters outside ASCII of sparse text. */
#define SPARSE_GAP (VEC_WIDTH * 3 / 4)

typedef struct decode_batch {
    size_t read;      /* bytes of input */
    size_t count;     /* units */
    unsigned shifted; /* at the end */
    mark_depth depth;
    bool needs_check; /* there may be a letter that the vectors cannot arrange */
    bool has_shifts;
    bool stopped; /* by something other than the budget */
    size_t insert_count;
} decode_batch;

/* The UTF-8 of a batch's inserts, as in bc_planes. */
typedef struct insert_planes {
    uint8_t utf8[2][BC_MAX_INSERTS];
} insert_planes;

/* Whether ASCII, with all its controls but the shifts, can be copied as it is. */
BC_INLINE bool is_plain_state(const bc_decode_view *view) {
    return view->left_is_ascii && view->is_initial && view->shifted == 0;
}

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

/* Writes the insert or the plain ampersand at `in`, and returns its size; 0 if there is neither. */
BC_INLINE size_t put_insert(const bc_decode_view *view, const uint8_t *in, const uint8_t *end,
                            uint8_t **out) {
    if (*in == '&' && bc_is_plain_ampersand(in, end)) {
        *(*out)++ = '&';
        return 1;
    }
    bc_decoded_insert insert;
    size_t read = view->find_insert(view->context, in, (size_t)(end - in), &insert);
    for (size_t i = 0; read != 0 && i < insert.count; i++) {
        bc_store_word(*out, insert.cells[i]);
        *out += bc_utf8_size((uint8_t)insert.cells[i]);
    }
    return read;
}

#endif
