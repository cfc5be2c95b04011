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
    ENCODE_LOOKAHEAD = 4,             /* past a block, to the byte after its last letter's accent */
    ENCODE_MARGIN = 2 * ENCODE_BLOCK, /* steps write whole blocks */
    ENCODE_ROOM = ENCODE_BATCH + ENCODE_MARGIN
};

typedef struct encoded_insert {
    size_t at, end; /* in the input */
    size_t count;
    uint8_t codes[BC_MAX_INSERT_BYTES];
} encoded_insert;

/* The input, by blocks. Those that would reach past its end are read from a copy. */
typedef struct block_source {
    _Alignas(64) uint8_t tail[3 * ENCODE_BLOCK];
    size_t tail_at;
    const uint8_t *in;
} block_source;

/* A byte for each of the input, with zeros before them. */
typedef struct encode_plane {
    _Alignas(64) uint8_t before[ENCODE_BLOCK];
    uint8_t bytes[ENCODE_ROOM];
} encode_plane;

typedef struct encode_batch {
    /* A letter's codes end where its bytes do, and any bytes before them are gaps, which are 0. */
    encode_plane codes;
    /* Only if the shape shifts: BC_CLASS_G2 is set for the codes of G2, and clear for those of G1.
     * All else in it means nothing. */
    encode_plane slots;
    encode_plane entries; /* of the window, each at the lead of its character; else 0 */
    /* The characters that are still to translate: as a bit for each, and then as a list. */
    uint64_t listed[ENCODE_BATCH / ENCODE_BLOCK];
    uint16_t positions[ENCODE_ROOM / 2];
    size_t position_count;
    encoded_insert inserts[BC_MAX_INSERTS];
    size_t insert_count;
    size_t end; /* of what can be translated */
    bool has_g2;
    bool has_points;
    bool stopped; /* by something other than the budget */
} encode_batch;

/* What is before the first byte may be read through this. */
BC_INLINE uint8_t *plane_bytes(encode_plane *plane) {
    return (uint8_t *)plane + offsetof(encode_plane, bytes);
}

/* A mask for at most `count` bytes of a block. */
BC_INLINE uint64_t first_bits(size_t count) {
    return count < ENCODE_BLOCK ? (1ULL << count) - 1 : ~0ULL;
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

/* Where the next insert goes, or NULL. With more than one in 80 bytes, the scanner is quicker. */
BC_INLINE encoded_insert *next_insert(encode_batch *batch, size_t at) {
    return batch->insert_count < bc_least(2 + at / 80, BC_MAX_INSERTS)
               ? &batch->inserts[batch->insert_count]
               : NULL;
}

/* Returns `end`. */
BC_INLINE size_t keep_insert(encode_batch *batch, size_t at, size_t end) {
    encoded_insert *insert = &batch->inserts[batch->insert_count++];
    insert->at = at;
    insert->end = end;
    batch->codes.bytes[end - 1] = 0; /* a mark finds no base there */
    return end;
}

/* Returns the end of the insert, or 0. */
BC_INLINE size_t ask_for_insert(const bc_encode_view *view, const uint8_t *in, size_t at,
                                encode_batch *batch) {
    encoded_insert *insert = next_insert(batch, at);
    size_t read = insert == NULL || view->find_insert == NULL
                      ? 0
                      : view->find_insert(view->context, in + at, batch->end - at, insert->codes,
                                          &insert->count);
    return read != 0 ? keep_insert(batch, at, at + read) : 0;
}

/* Translates the whole letter at `start`, which must reach past `at`. Returns its end, or 0. */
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
    if (letter.count > end - start) {
        /* U+0390 has three codes for its two bytes. An insert can hold them, but no shift. */
        encoded_insert *insert = next_insert(batch, start);
        if (insert == NULL || bc_encoder_traits_of(encoder_shape_of(view->map)).shifts) {
            return 0;
        }
        memcpy(insert->codes, letter.codes, sizeof letter.codes);
        insert->count = letter.count;
        return keep_insert(batch, start, end);
    }
    for (size_t i = end, left = letter.count; i-- > start; left -= left != 0) {
        batch->codes.bytes[i] = left != 0 ? letter.codes[left - 1] : 0;
        batch->slots.bytes[i] = left != 0 ? letter.classes[left - 1] : 0;
        batch->has_g2 |= (batch->slots.bytes[i] & BC_CLASS_G2) != 0;
    }
    return end;
}

/* Takes the character that is `index` in the list. Returns the index of the next to translate,
 * which is past the last if the batch must stop. */
static BC_NOINLINE size_t take_rare_character(const bc_encode_view *view, const uint8_t *in,
                                              size_t index, encode_batch *batch) {
    size_t at = batch->positions[index];
    const uint8_t *next = in + at;
    size_t end = 0;
    if (bc_read_units(view->map, &next, in + batch->end).classes[0] == BC_CLASS_NONE) {
        end = ask_for_insert(view, in, at, batch);
    } else {
        size_t start = find_letter_start(view->map, in, (size_t)(next - in));
        if (batch->insert_count == 0 || batch->inserts[batch->insert_count - 1].end <= start) {
            end = rewrite_letter(view, in, at, start, batch);
        }
    }
    if (end == 0) {
        batch->end = at;
        batch->stopped = true;
        return batch->position_count;
    }
    while (index < batch->position_count && batch->positions[index] < end) {
        index++;
    }
    return index;
}

/* ---- Characters that have one ---- */

/* The codes and slots of a batch, from some position on. */
typedef struct unit_cursor {
    uint8_t *codes;
    uint8_t *slots;
    const uint8_t *code_classes;
} unit_cursor;

BC_INLINE uint8_t class_at(unit_cursor units, ptrdiff_t at, bool shifts) {
    return units.code_classes[bc_code_index(units.codes[at], shifts ? units.slots[at] : 0)];
}

BC_INLINE void put_unit(unit_cursor units, ptrdiff_t at, uint8_t code, uint8_t class, bool shifts) {
    units.codes[at] = code;
    if (shifts) {
        units.slots[at] = class;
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
        units.codes[-1] = 0;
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
    units.codes[-2] = 0;
    return class;
}

/* Replaces the letter before the mark of two bytes at `at` by the one unit that stands for both,
 * and returns its class. That is BC_CLASS_NONE if there is no such unit. */
BC_INLINE uint8_t join_to_letter(const bc_unit_map *map, const uint8_t *in, size_t at,
                                 unit_cursor units, bool shifts) {
    size_t letter_size = at >= 2 && in[at - 1] >= 0x80 ? 2 : at != 0;
    const bc_joined_unit *joined = bc_find_joined(map, in + at + 2, letter_size + 2);
    if (joined == NULL || units.codes[-1] == 0) {
        return BC_CLASS_NONE;
    }
    units.codes[-1] = units.codes[0] = 0;
    put_unit(units, 1, joined->code, joined->class, shifts);
    return joined->class;
}

BC_INLINE void translate_listed(const bc_encode_view *view, const uint8_t *in, encode_batch *batch,
                                bool shifts) {
    const uint8_t *page_index = view->map->page_index;
    const uint32_t *ordered = (const uint32_t *)view->map->ordered;
    const uint32_t letters = BC_ORDERED_LETTER | (view->order.above != 0 ? BC_ORDERED_STACKED : 0);
    /* Points that were moved by vector have gaps between them, which would hide them from a mark.
     */
    const uint32_t marks = batch->has_points ? 0 : BC_ORDERED_MARK;
    const bc_mark_order order = view->order;
    const uint8_t *code_classes = view->map->code_classes;
    unsigned all_classes = 0;
    for (size_t i = 0, count = batch->position_count; i < count;) {
        size_t at = batch->positions[i];
        size_t lead = in[at];
        size_t pair = at + (lead >= 0xE0); /* where its last two bytes are */
        size_t page = page_index[bc_unit_page(lead, in[pair])];
        uint32_t entry = ordered[page * BC_PAGE_SIZE + in[pair + 1] - 0x80];
        uint32_t class = entry >> BC_ORDERED_CLASS_SHIFT;
        if (__builtin_expect((entry & letters) != 0, 1)) {
            batch->codes.bytes[at] = (uint8_t)entry;
            memcpy(&batch->codes.bytes[pair], &(uint16_t){(uint16_t)(entry >> 8)}, 2);
            if (shifts) {
                batch->slots.bytes[at] = (uint8_t) class;
                batch->slots.bytes[pair + 1] = (uint8_t) class;
                batch->slots.bytes[at + 1] = (uint8_t) class;
            }
        } else {
            unit_cursor units = {plane_bytes(&batch->codes) + at, plane_bytes(&batch->slots) + at,
                                 code_classes};
            class = (entry & marks) != 0 ? add_mark_to_letter(units, entry, order, shifts)
                    : entry == BC_ORDERED_COMPOSES
                        ? join_to_letter(view->map, in, at, units, shifts)
                        : BC_CLASS_NONE;
            if (BC_UNLIKELY(class == BC_CLASS_NONE)) {
                i = take_rare_character(view, in, i, batch);
                continue;
            }
        }
        all_classes |= class;
        i++;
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
