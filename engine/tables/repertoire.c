#include "tables/repertoire.h"

#include <string.h>

/* Unicode composes Hangul by arithmetic rather than by table. */
enum {
    HANGUL_LEADS = 0x1100,
    HANGUL_LEAD_COUNT = 19,
    HANGUL_VOWELS = 0x1161,
    HANGUL_VOWEL_COUNT = 21,
    HANGUL_TAILS = 0x11A7, /* the first stands for no tail */
    HANGUL_TAIL_COUNT = 28,
    HANGUL_SYLLABLES = 0xAC00,
    HANGUL_SYLLABLE_COUNT = HANGUL_LEAD_COUNT * HANGUL_VOWEL_COUNT * HANGUL_TAIL_COUNT
};

static void add_place(bc_repertoire *repertoire, const bc_set *set, size_t place) {
    if (set != NULL && repertoire->places[set->index] == BC_PLACE_NONE) {
        repertoire->places[set->index] = (uint8_t)place;
    }
}

BC_FUNCTION void bc_repertoire_init(bc_repertoire *repertoire, const bc_encoding *encoding) {
    memset(repertoire, 0, sizeof *repertoire);
    repertoire->seven_bit = encoding->seven_bit;
    for (size_t slot = 0; slot < (encoding->iso_2022 ? BC_SLOTS : 2); slot++) {
        add_place(repertoire, encoding->slots[slot], BC_PLACE_G0 + slot);
    }
    add_place(repertoire, encoding->controls, BC_PLACE_CONTROLS);
    for (size_t i = 0; i < encoding->tables->call_count; i++) {
        add_place(repertoire, encoding->tables->calls[i].set, BC_PLACE_CALLS + i);
    }
}

static const uint32_t *first_way(uint32_t code_point) {
    if (code_point / 64 >= bc_way_page_index_size) {
        return NULL;
    }
    const bc_way_page *page = &bc_way_pages[bc_way_page_index[code_point / 64]];
    size_t offset = page->offsets[code_point % 64];
    return offset != 0 ? &bc_ways[page->start + offset - 1] : NULL;
}

static const uint32_t *next_way(const uint32_t *way) {
    return (*way & BC_WAY_LAST) != 0 ? NULL : way + 1;
}

static bc_way_kind way_kind(uint32_t way) {
    return (bc_way_kind)(way >> BC_WAY_KIND_SHIFT & 7);
}

static uint32_t way_payload(uint32_t way) {
    return way & ((1U << BC_WAY_SET_SHIFT) - 1);
}

BC_FUNCTION bc_coded bc_repertoire_find(const bc_repertoire *repertoire, uint32_t code_point,
                                        bc_way_kind kind, uint8_t preferred) {
    if (code_point == ' ' && kind == BC_WAY_EXACT) {
        return (bc_coded){' ', ' ', NULL, BC_PLACE_G0};
    }
    bc_coded found = {code_point, 0, NULL, BC_PLACE_NONE};
    const bc_set *set = NULL;
    for (const uint32_t *way = first_way(code_point); way != NULL; way = next_way(way)) {
        size_t index = *way >> BC_WAY_SET_SHIFT & (BC_MAX_SETS - 1);
        uint8_t place = way_kind(*way) == kind ? repertoire->places[index] : BC_PLACE_NONE;
        /* In the left half, SPACE and DEL hide two positions of a 96-set. */
        bool is_hidden =
            repertoire->seven_bit && (way_payload(*way) == ' ' || way_payload(*way) == BC_DELETE);
        if (place != BC_PLACE_NONE && !is_hidden &&
            (set == NULL || place == preferred ||
             (place < found.place && found.place != preferred))) {
            set = bc_sets[index];
            found.place = place;
            found.code = way_payload(*way);
        }
    }
    if (set == NULL) {
        return found;
    }
    if (set->shape == BC_SET_MULTIBYTE) {
        found.code =
            (found.code << 2 & 0x7F0000) | (found.code << 1 & 0x7F00) | (found.code & 0x7F);
    }
    uint32_t value = bc_set_value(set, found.code);
    found.mark = bc_value_mark(set, value);
    found.code_point = found.mark != NULL ? found.mark->code_point : value;
    return found;
}

BC_FUNCTION bool bc_repertoire_mentions(const bc_repertoire *repertoire, uint32_t code_point) {
    for (const uint32_t *way = first_way(code_point); way != NULL && way_kind(*way) <= BC_WAY_PART;
         way = next_way(way)) {
        if (way_kind(*way) == BC_WAY_PART ||
            repertoire->places[*way >> BC_WAY_SET_SHIFT & (BC_MAX_SETS - 1)] != BC_PLACE_NONE) {
            return true;
        }
    }
    return false;
}

static bool add_piece_of_kind(const bc_repertoire *repertoire, uint32_t code_point,
                              bc_way_kind kind, bc_pieces *pieces) {
    bc_coded coded = bc_repertoire_find(repertoire, code_point, kind, BC_PLACE_NONE);
    if (coded.place == BC_PLACE_NONE || pieces->count == BC_MAX_PIECES) {
        return false;
    }
    pieces->items[pieces->count++] = coded;
    return true;
}

/* Spells a character by all its ways of a kind that names other characters. */
static bool spell_by_others(const bc_repertoire *repertoire, uint32_t code_point, bc_way_kind kind,
                            bool transliterate, bc_pieces *pieces) {
    size_t count = pieces->count;
    for (const uint32_t *way = first_way(code_point); way != NULL; way = next_way(way)) {
        if (way_kind(*way) == kind &&
            !bc_repertoire_spell(repertoire, way_payload(*way), transliterate, pieces)) {
            pieces->count = count;
            return false;
        }
    }
    return pieces->count > count;
}

BC_FUNCTION bool bc_repertoire_spell(const bc_repertoire *repertoire, uint32_t code_point,
                                     bool transliterate, bc_pieces *pieces) {
    return add_piece_of_kind(repertoire, code_point, BC_WAY_EXACT, pieces) ||
           add_piece_of_kind(repertoire, code_point, BC_WAY_ACCEPTED, pieces) ||
           spell_by_others(repertoire, code_point, BC_WAY_PART, transliterate, pieces) ||
           (transliterate &&
            (add_piece_of_kind(repertoire, code_point, BC_WAY_SIMILAR, pieces) ||
             spell_by_others(repertoire, code_point, BC_WAY_STAND_IN, false, pieces)));
}

/* The first composition that is not before (first, second), or NULL. */
static const bc_composition *find_composition(uint32_t first, uint32_t second) {
    size_t low = 0;
    size_t high = bc_composition_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const bc_composition *at = &bc_compositions[middle];
        if (at->first < first || (at->first == first && at->second < second)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < bc_composition_count && bc_compositions[low].first == first ? &bc_compositions[low]
                                                                             : NULL;
}

static bool is_hangul_lead(uint32_t code_point) {
    return code_point - HANGUL_LEADS < HANGUL_LEAD_COUNT;
}

static bool is_open_syllable(uint32_t code_point) {
    uint32_t index = code_point - HANGUL_SYLLABLES;
    return index < HANGUL_SYLLABLE_COUNT && index % HANGUL_TAIL_COUNT == 0;
}

BC_FUNCTION uint32_t bc_compose(uint32_t first, uint32_t second) {
    if (is_hangul_lead(first) && second - HANGUL_VOWELS < HANGUL_VOWEL_COUNT) {
        uint32_t index = (first - HANGUL_LEADS) * HANGUL_VOWEL_COUNT + (second - HANGUL_VOWELS);
        return HANGUL_SYLLABLES + index * HANGUL_TAIL_COUNT;
    }
    if (is_open_syllable(first) && second - (HANGUL_TAILS + 1) < HANGUL_TAIL_COUNT - 1) {
        return first + (second - HANGUL_TAILS);
    }
    const bc_composition *found = find_composition(first, second);
    return found != NULL && found->second == second ? found->composed : 0;
}

BC_FUNCTION bool bc_may_compose(uint32_t first) {
    return is_hangul_lead(first) || is_open_syllable(first) || find_composition(first, 0) != NULL;
}

BC_FUNCTION uint8_t bc_combining_class(uint32_t code_point) {
    if (code_point < bc_class_ranges[1] >> 8) {
        return 0;
    }
    const uint32_t *range = bc_class_ranges;
    for (size_t count = bc_class_range_count; count > 1; count -= count / 2) {
        range += range[count / 2] >> 8 <= code_point ? count / 2 : 0;
    }
    return (uint8_t)*range;
}
