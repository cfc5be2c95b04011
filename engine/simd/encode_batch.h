/* The steps of the encoding kernel that use no vectors, and so serve every instruction set. They
 * translate the characters that the vectors have listed. encode_template.h has the whole plan. */
#ifndef BC_ENCODE_BATCH_H
#define BC_ENCODE_BATCH_H

#include <string.h>

#include "base/utf8.h"
#include "simd/encode_units.h"
#include "simd/encode_view.h"

enum {
    /* Each step goes over a batch before the next begins, so that no load waits for a store. */
    ENCODE_BATCH = 2048,
    ENCODE_BLOCK = 64,                /* bytes that share a mask of bits */
    ENCODE_REACH = ENCODE_BLOCK + 2,  /* a block's last character may end in the next */
    ENCODE_MARGIN = 2 * ENCODE_BLOCK, /* steps write whole blocks */
    ENCODE_ROOM = ENCODE_BATCH + ENCODE_MARGIN
};

typedef struct encoded_insert {
    size_t at, end; /* in the input */
    size_t count;
    uint8_t codes[BC_MAX_INSERT_BYTES];
} encoded_insert;

/* A byte for each of the input, with zeros before them. */
typedef struct encode_plane {
    _Alignas(64) uint8_t before[ENCODE_BLOCK];
    uint8_t bytes[ENCODE_ROOM];
} encode_plane;

typedef struct encode_batch {
    /* A letter's codes end where its bytes do, and any bytes before them are gaps, which are 0. */
    encode_plane codes;
    encode_plane classes; /* only if the shape shifts; only the slots' bits are sure to be there */
    uint16_t positions[ENCODE_ROOM / 2]; /* of the characters that are still to translate */
    size_t position_count;
    encoded_insert inserts[BC_MAX_INSERTS];
    size_t insert_count;
    size_t end; /* of what can be translated */
    bool has_g2;
    bool has_points;
    bool is_ascii;
    bool stopped; /* by something other than the budget */
} encode_batch;

/* What is before the first byte may be read through this. */
BC_INLINE uint8_t *plane_bytes(encode_plane *plane) {
    return (uint8_t *)plane + offsetof(encode_plane, bytes);
}

/* How much input a batch may take, if a byte gives three at most. */
BC_INLINE size_t encode_budget(const bc_span *span) {
    size_t size = bc_least((size_t)(span->in_end - span->in), ENCODE_BATCH);
    size_t room = (size_t)(span->out_end - span->out);
    if (room >= 3 * size + ENCODE_MARGIN) {
        return size;
    }
    return room > ENCODE_MARGIN ? (room - ENCODE_MARGIN) / 3 : 0;
}

/* A standalone engine names its one shape, so that the others are not compiled. */
BC_INLINE bc_encoder_shape encoder_shape_of(const bc_unit_map *map) {
#ifdef BC_ONLY_ENCODER_SHAPE
    (void)map;
    return BC_ONLY_ENCODER_SHAPE;
#else
    return map->shape;
#endif
}

/* ---- The ends of a batch ---- */

BC_INLINE bool begins_soundly(const uint8_t *in, const uint8_t *end) {
    return !bc_utf8_continues(in[0]) &&
           (end - in < 2 || bc_utf8_continues(in[1]) == (in[0] >= 0xC0));
}

BC_INLINE void drop_cut_character(const uint8_t *in, encode_batch *batch) {
    if (batch->end >= 1 && in[batch->end - 1] >= 0xC0) {
        batch->end -= 1;
    } else if (batch->end >= 2 && in[batch->end - 2] >= 0xE0) {
        batch->end -= 2;
    }
    while (batch->position_count > 0 && batch->positions[batch->position_count - 1] >= batch->end) {
        batch->position_count--;
    }
}

/* Where the last base or control before `at` begins, or 0. */
static size_t find_letter_start(const bc_unit_map *map, const uint8_t *in, size_t at) {
    const uint8_t *end = in + at;
    while (at > 0) {
        const uint8_t *character = in + --at;
        unsigned class = *character == '&' ? map->ampersand_class
                                           : bc_read_units(map, &character, end).classes[0];
        class &= BC_CLASS_MARK | BC_CLASS_KIND;
        if (class == BC_CLASS_BASE || class == BC_CLASS_CONTROL) {
            break;
        }
    }
    return at;
}

/* What follows the batch may be a mark, so its last letter waits. */
BC_INLINE void give_back_letter(const bc_unit_map *map, const uint8_t *in, encode_batch *batch) {
    batch->end = find_letter_start(map, in, batch->end);
    while (batch->insert_count > 0 && batch->inserts[batch->insert_count - 1].end > batch->end) {
        size_t at = batch->inserts[--batch->insert_count].at;
        batch->end = at < batch->end ? find_letter_start(map, in, at) : batch->end;
    }
}

/* ---- Characters that have no ordered entry ---- */

/* Translates the whole letter that the character at `at` is part of. Returns its end, or 0. */
BC_INLINE size_t rewrite_letter(const bc_encode_view *view, const uint8_t *in, size_t at,
                                size_t start, encode_batch *batch) {
    bc_letter_units letter = {.count = 0};
    const uint8_t *next = bc_read_letter_units(view->map, in + start, in + batch->end, &letter);
    size_t end = (size_t)(next - in);
    if (end <= at ||
        (bc_read_units(view->map, &next, in + batch->end).classes[0] & BC_CLASS_MARK) != 0) {
        return 0;
    }
    if (letter.mark_count != 0) {
        bc_arrange_units(letter.codes, letter.classes, letter.mark_count, BC_ENCODING, view->order);
    }
    for (size_t i = end, left = letter.count; i-- > start; left -= left != 0) {
        batch->codes.bytes[i] = left != 0 ? letter.codes[left - 1] : 0;
        batch->classes.bytes[i] = left != 0 ? letter.classes[left - 1] : 0;
        batch->has_g2 |= (batch->classes.bytes[i] & BC_CLASS_G2) != 0;
    }
    return end;
}

/* Returns the end of the insert, or 0. With more than one in 80 bytes, the scanner is quicker. */
BC_INLINE size_t add_encoded_insert(const bc_encode_view *view, const uint8_t *in, size_t at,
                                    encode_batch *batch) {
    if (view->find_insert == NULL || batch->insert_count >= bc_least(2 + at / 80, BC_MAX_INSERTS)) {
        return 0;
    }
    encoded_insert *insert = &batch->inserts[batch->insert_count];
    size_t read =
        view->find_insert(view->context, in + at, batch->end - at, insert->codes, &insert->count);
    if (read == 0) {
        return 0;
    }
    insert->at = at;
    insert->end = at + read;
    batch->insert_count++;
    batch->codes.bytes[insert->end - 1] = 0; /* a mark finds no base there */
    return insert->end;
}

/* Returns the next position to translate, which is past the last if the batch must stop. */
static BC_NOINLINE const uint16_t *take_rare_character(const bc_encode_view *view,
                                                       const uint8_t *in, const uint16_t *position,
                                                       encode_batch *batch) {
    const uint16_t *last = batch->positions + batch->position_count;
    size_t at = *position;
    const uint8_t *next = in + at;
    size_t end = 0;
    if (bc_read_units(view->map, &next, in + batch->end).classes[0] == BC_CLASS_NONE) {
        end = add_encoded_insert(view, in, at, batch);
    } else {
        size_t start = find_letter_start(view->map, in, (size_t)(next - in));
        if (batch->insert_count == 0 || batch->inserts[batch->insert_count - 1].end <= start) {
            end = rewrite_letter(view, in, at, start, batch);
        }
    }
    if (end == 0) {
        batch->end = at;
        batch->stopped = true;
        return last;
    }
    while (position != last && *position < end) {
        position++;
    }
    return position;
}

/* ---- Characters that have one ---- */

/* The codes and classes of a batch, from some position on. */
typedef struct unit_cursor {
    uint8_t *codes;
    uint8_t *classes;
    const uint8_t *code_classes;
} unit_cursor;

BC_INLINE uint8_t class_at(unit_cursor units, ptrdiff_t at, bool shifts) {
    return units.code_classes[bc_code_index(units.codes[at], shifts ? units.classes[at] : 0)];
}

BC_INLINE void put_unit(unit_cursor units, ptrdiff_t at, uint8_t code, uint8_t class, bool shifts) {
    units.codes[at] = code;
    if (shifts) {
        units.classes[at] = class;
    }
}

/* Makes the mark whose two bytes are at `units` the first or second of the letter before it, and
 * returns its class. That is BC_CLASS_NONE if it is neither, or if there is no such letter. */
BC_INLINE uint8_t add_mark_to_letter(unit_cursor units, uint32_t entry, bc_mark_order order,
                                     bool shifts) {
    uint8_t base_class = class_at(units, -1, shifts);
    uint8_t earlier_class = class_at(units, -2, shifts);
    if (BC_UNLIKELY((base_class & (BC_CLASS_MARK | BC_CLASS_KIND)) != BC_CLASS_BASE)) {
        return BC_CLASS_NONE;
    }
    uint8_t code = (uint8_t)entry;
    uint8_t class = (uint8_t)(entry >> 8);
    if (shifts && (base_class & BC_CLASS_G2) != 0) {
        code = (uint8_t)(entry >> 16);
        class = units.code_classes[bc_code_index(code, (uint8_t)(entry >> BC_ORDERED_CLASS_SHIFT))];
    }
    put_unit(units, 1, units.codes[-1], base_class, shifts);
    if ((earlier_class & BC_CLASS_MARK) == 0) {
        put_unit(units, -1, 0, 0, shifts);
        put_unit(units, 0, code, class, shifts);
        return class;
    }
    if (BC_UNLIKELY((class_at(units, -3, shifts) & BC_CLASS_MARK) != 0)) {
        return BC_CLASS_NONE;
    }
    ptrdiff_t swaps =
        ((class & order.above) != 0) & !bc_is_pair_in_order(order.pairs, earlier_class, class);
    put_unit(units, swaps - 1, units.codes[-2], earlier_class, shifts);
    put_unit(units, -swaps, code, class, shifts);
    put_unit(units, -2, 0, 0, shifts);
    return class;
}

BC_INLINE void translate_listed(const bc_encode_view *view, const uint8_t *in, encode_batch *batch,
                                bool shifts) {
    const uint8_t *page_index = view->map->page_index;
    const uint32_t *ordered = (const uint32_t *)view->map->ordered;
    const uint8_t *code_classes = view->map->code_classes;
    const bc_mark_order order = view->order;
    const uint32_t letters = BC_ORDERED_LETTER | (order.above != 0 ? BC_ORDERED_STACKED : 0);
    /* Points that were moved by vector have gaps between them, which would hide them from a mark.
     */
    const uint32_t marks = batch->has_points ? 0 : BC_ORDERED_MARK;
    const uint16_t *end = batch->positions + batch->position_count;
    uint8_t *codes = plane_bytes(&batch->codes);
    uint8_t *classes = plane_bytes(&batch->classes);
    unsigned all_classes = 0;
    for (const uint16_t *position = batch->positions; position != end;) {
        size_t at = *position;
        size_t pair = at + (in[at] >= 0xE0); /* where its last two bytes are */
        uint32_t entry = ordered[(size_t)page_index[bc_unit_page(in[at], in[pair])] * BC_PAGE_SIZE +
                                 in[pair + 1] - 0x80];
        uint8_t class = (uint8_t)(entry >> BC_ORDERED_CLASS_SHIFT);
        if (__builtin_expect((entry & letters) != 0, 1)) {
            codes[at] = (uint8_t)entry;
            memcpy(codes + pair, &(uint16_t){(uint16_t)(entry >> 8)}, sizeof(uint16_t));
            if (shifts) {
                classes[at] = class;
                memcpy(classes + pair, &(uint16_t){(uint16_t)(class * 0x101)}, sizeof(uint16_t));
            }
        } else {
            unit_cursor units = {codes + at, classes + at, code_classes};
            class = (entry & marks) != 0 ? add_mark_to_letter(units, entry, order, shifts) : 0;
            if (BC_UNLIKELY(class == BC_CLASS_NONE)) {
                position = take_rare_character(view, in, position, batch);
                continue;
            }
        }
        all_classes |= class;
        position++;
    }
    batch->has_g2 |= shifts && (all_classes & BC_CLASS_G2) != 0;
}

/* Not inlined, so that the loop has the registers to itself. */
static BC_NOINLINE __attribute__((unused)) void
translate_listed_unshifted(const bc_encode_view *view, const uint8_t *in, encode_batch *batch) {
    translate_listed(view, in, batch, false);
}

static BC_NOINLINE __attribute__((unused)) void
translate_listed_shifted(const bc_encode_view *view, const uint8_t *in, encode_batch *batch) {
    translate_listed(view, in, batch, true);
}

#endif
