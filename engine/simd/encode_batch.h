/* The steps of the encoding kernel that use no vectors, and so serve every instruction set. */
#ifndef BC_ENCODE_BATCH_H
#define BC_ENCODE_BATCH_H

#include <string.h>

#include "simd/batch.h"
#include "simd/encode_view.h"

typedef struct encoded_insert {
    size_t at;
    size_t count;
    uint8_t codes[BC_MAX_INSERT_BYTES];
} encoded_insert;

typedef struct encode_batch {
    /* By input position. What is looked up one by one is kept apart and joined by OR, so that its
     * stores need not spare their neighbours. */
    unit_batch by_vector;
    unit_batch one_by_one;
    _Alignas(64) uint8_t pages[BATCH_SIZE + BATCH_MARGIN]; /* of the character that begins here */
    uint8_t columns[BATCH_SIZE + BATCH_MARGIN];
    encoded_insert inserts[BC_MAX_INSERTS];
    size_t insert_count;
    uint16_t positions[BATCH_SIZE / 2 + 2 * BATCH_MARGIN];
    size_t position_count;
    size_t end;      /* of what has been translated */
    uint8_t classes; /* all of them, joined by OR */
    bool has_high_bytes;
    bool stopped; /* by something other than the budget */
} encode_batch;

/* The classes of an ordered letter, by its top byte. Nothing can come between its units. */
#define ORDERED_CLASSES(first)                                                                     \
    [(first)] = (first),                                                                           \
    [(first) | 1 << BC_ORDERED_MARKS_SHIFT] = (first) | BC_CLASS_TRAILER << 8,                     \
    [(first) | 2 << BC_ORDERED_MARKS_SHIFT] =                                                      \
        (first) | BC_CLASS_TRAILER << 8 | BC_CLASS_TRAILER << 16
static const uint32_t ordered_classes[BC_CLASS_ABOVE] = {
    ORDERED_CLASSES(BC_CLASS_BASE), ORDERED_CLASSES(BC_CLASS_BASE | BC_CLASS_G1),
    ORDERED_CLASSES(BC_CLASS_BASE | BC_CLASS_G2), [BC_CLASS_CONTROL] = BC_CLASS_CONTROL};
#undef ORDERED_CLASSES

BC_INLINE void stop_batch(encode_batch *batch, size_t at) {
    batch->end = at;
    batch->stopped = true;
    while (batch->insert_count > 0 && batch->inserts[batch->insert_count - 1].at >= at) {
        batch->insert_count--;
    }
}

/* Replaces the letter before each of these marks by the one unit that stands for both. */
BC_INLINE void join_to_letters(const bc_unit_map *map, const uint8_t *in, const uint16_t *marks,
                               size_t count, encode_batch *batch) {
    for (size_t i = 0; i < count; i++) {
        size_t at = marks[i];
        size_t letter = at >= 2 && in[at - 1] >= 0x80 ? at - 2 : at >= 1 ? at - 1 : at;
        const bc_joined_unit *joined = bc_find_joined(map, in + at + 2, at + 2 - letter);
        if (joined == NULL) {
            stop_batch(batch, at);
            return;
        }
        batch_codes(&batch->by_vector)[letter] = 0;
        batch_classes(&batch->by_vector)[letter] = 0;
        batch_codes(&batch->one_by_one)[letter] = joined->code;
        batch_classes(&batch->one_by_one)[letter] = joined->class;
        batch_classes(&batch->one_by_one)[at] = 0;
        batch->classes |= joined->class;
    }
}

/* Deals with a character that has no units, and returns the next position to look up. Where there
 * is more than an insert in 80 bytes, the scanner is quicker. */
static BC_NOINLINE const uint16_t *take_missing_character(const bc_encode_view *view,
                                                          const uint8_t *in,
                                                          const uint16_t *position,
                                                          encode_batch *batch) {
    const uint16_t *end = batch->positions + batch->position_count;
    size_t at = *position;
    size_t read = 0;
    if (view->find_insert != NULL && batch->insert_count < 2 + at / 80) {
        encoded_insert *insert = &batch->inserts[batch->insert_count];
        insert->at = at;
        read = view->find_insert(view->context, in + at, batch->end - at, insert->codes,
                                 &insert->count);
    }
    if (read == 0) {
        stop_batch(batch, at);
        return end;
    }
    batch->insert_count++;
    memset(batch_classes(&batch->by_vector) + at, 0, read);
    while (position != end && *position < at + read) {
        position++;
    }
    return position;
}

BC_INLINE size_t unit_index(const uint8_t *page_index, const encode_batch *batch, size_t at) {
    return (size_t)page_index[batch->pages[at]] * BC_PAGE_SIZE + batch->columns[at];
}

BC_INLINE void store_units(encode_batch *batch, size_t at, uint32_t codes, uint32_t classes) {
    memcpy(batch_codes(&batch->one_by_one) + at, &codes, sizeof codes);
    memcpy(batch_classes(&batch->one_by_one) + at, &classes, sizeof classes);
}

/* For text with no marks of its own, as most NFC is: each letter's codes are in their final order
 * already. False on meeting a character for which that will not do. */
BC_INLINE bool look_up_ordered(const bc_encode_view *view, const uint8_t *in, encode_batch *batch) {
    const uint8_t *page_index = view->map->page_index;
    const uint32_t *ordered = (const uint32_t *)view->map->ordered;
    const uint16_t *end = batch->positions + batch->position_count;
    uint32_t all = 0;
    batch->insert_count = 0;
    for (const uint16_t *position = batch->positions; position != end;) {
        size_t index = unit_index(page_index, batch, *position);
        uint32_t letter = ordered[index];
        if (BC_UNLIKELY(letter == 0)) {
            if (view->map->pages[index / BC_PAGE_SIZE][index % BC_PAGE_SIZE].classes[0] !=
                BC_CLASS_NONE) {
                return false;
            }
            position = take_missing_character(view, in, position, batch);
            continue;
        }
        store_units(batch, *position++, letter & BC_LETTER_BYTES, ordered_classes[letter >> 24]);
        all |= letter;
    }
    batch->classes |= (uint8_t)(all >> 24 & BC_CLASS_G2);
    return true;
}

BC_INLINE void look_up_units(const bc_encode_view *view, const uint8_t *in, encode_batch *batch) {
    const uint8_t *page_index = view->map->page_index;
    const bc_units *pages = (const bc_units *)view->map->pages;
    const uint16_t *end = batch->positions + batch->position_count;
    uint16_t composing[BATCH_SIZE / 2 + 1];
    size_t composing_count = 0;
    uint32_t all = 0;
    batch->insert_count = 0;
    for (const uint16_t *position = batch->positions; position != end;) {
        const bc_units *units = &pages[unit_index(page_index, batch, *position)];
        uint32_t codes, classes;
        memcpy(&codes, units->codes, sizeof codes);
        memcpy(&classes, units->classes, sizeof classes);
        if (BC_UNLIKELY(classes == BC_CLASS_NONE)) {
            position = take_missing_character(view, in, position, batch);
            continue;
        }
        composing[composing_count] = *position;
        composing_count += classes == BC_CLASS_COMPOSES;
        store_units(batch, *position++, codes, classes);
        all |= classes;
    }
    all |= all >> 16;
    batch->classes |= (uint8_t)(all | all >> 8);
    join_to_letters(view->map, in, composing, composing_count, batch);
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

/* What follows the batch may be a mark, so its last letter waits. */
BC_INLINE void give_back_letter(encode_batch *batch) {
    while (batch->end > 0) {
        batch->end--;
        unsigned class = (batch_classes(&batch->by_vector)[batch->end] |
                          batch_classes(&batch->one_by_one)[batch->end]) &
                         (BC_CLASS_MARK | BC_CLASS_KIND);
        if (class == BC_CLASS_BASE || class == BC_CLASS_CONTROL) {
            break;
        }
    }
    while (batch->insert_count > 0 && batch->inserts[batch->insert_count - 1].at >= batch->end) {
        batch->insert_count--;
    }
}

#endif
