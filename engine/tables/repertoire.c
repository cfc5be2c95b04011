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

typedef struct mapping_run {
    const bc_mapping *first, *end;
} mapping_run;

static mapping_run mappings_of(const bc_repertoire *repertoire, uint32_t code_point) {
    size_t key = code_point / BC_PAGE_SIZE;
    const bc_mapping_page *page =
        &repertoire->pages[key < repertoire->page_index_size ? repertoire->page_index[key] : 0];
    const bc_mapping *start = repertoire->mappings + page->start;
    const uint16_t *offsets = page->offsets + code_point % BC_PAGE_SIZE;
    return (mapping_run){start + offsets[0], start + offsets[1]};
}

static bc_coded coded_by(const bc_repertoire *repertoire, bc_mapping mapping) {
    const bc_set *set = repertoire->sets[mapping.place];
    uint32_t value = bc_set_value(set, mapping.target);
    const bc_mark *mark = bc_value_mark(set, value);
    return (bc_coded){mark != NULL ? mark->code_point : value, mapping.target, mark, mapping.place};
}

BC_FUNCTION bc_coded bc_repertoire_find(const bc_repertoire *repertoire, uint32_t code_point,
                                        bc_mapping_kind kind) {
    if (code_point == ' ' && kind == BC_MAPS_EXACT) {
        return (bc_coded){' ', ' ', NULL, BC_PLACE_G0};
    }
    for (mapping_run run = mappings_of(repertoire, code_point); run.first != run.end; run.first++) {
        if (run.first->kind == kind) {
            return coded_by(repertoire, *run.first);
        }
    }
    return (bc_coded){code_point, 0, NULL, BC_PLACE_NONE};
}

BC_FUNCTION bc_coded bc_repertoire_mark_for(const bc_repertoire *repertoire, bc_coded mark,
                                            uint8_t place) {
    if (place <= BC_PLACE_G0 || place == mark.place || bc_is_half(mark.mark)) {
        return mark;
    }
    for (mapping_run run = mappings_of(repertoire, mark.code_point); run.first != run.end;
         run.first++) {
        if (run.first->kind == BC_MAPS_EXACT && run.first->place == place) {
            bc_coded own = coded_by(repertoire, *run.first);
            return own.mark != NULL && own.mark->bases == NULL ? own : mark;
        }
    }
    return mark;
}

BC_FUNCTION bool bc_repertoire_mentions(const bc_repertoire *repertoire, uint32_t code_point) {
    for (mapping_run run = mappings_of(repertoire, code_point); run.first != run.end; run.first++) {
        if (run.first->kind != BC_MAPS_SIMILAR && run.first->kind != BC_MAPS_STAND_IN) {
            return true;
        }
    }
    return false;
}

static bool add_piece_of_kind(const bc_repertoire *repertoire, uint32_t code_point,
                              bc_mapping_kind kind, bc_pieces *pieces) {
    bc_coded coded = bc_repertoire_find(repertoire, code_point, kind);
    if (coded.place == BC_PLACE_NONE || pieces->count == BC_MAX_PIECES) {
        return false;
    }
    pieces->items[pieces->count++] = coded;
    return true;
}

/* Spells a character by all its mappings of a kind that names other characters. */
static bool spell_by_others(const bc_repertoire *repertoire, uint32_t code_point,
                            bc_mapping_kind kind, bool transliterate, bc_pieces *pieces) {
    size_t count = pieces->count;
    for (mapping_run run = mappings_of(repertoire, code_point); run.first != run.end; run.first++) {
        if (run.first->kind == kind &&
            !bc_repertoire_spell(repertoire, run.first->target, transliterate, pieces)) {
            pieces->count = count;
            return false;
        }
    }
    return pieces->count > count;
}

BC_FUNCTION bool bc_repertoire_spell(const bc_repertoire *repertoire, uint32_t code_point,
                                     bool transliterate, bc_pieces *pieces) {
    return add_piece_of_kind(repertoire, code_point, BC_MAPS_EXACT, pieces) ||
           add_piece_of_kind(repertoire, code_point, BC_MAPS_ACCEPTED, pieces) ||
           spell_by_others(repertoire, code_point, BC_MAPS_PART, transliterate, pieces) ||
           (transliterate &&
            (add_piece_of_kind(repertoire, code_point, BC_MAPS_SIMILAR, pieces) ||
             spell_by_others(repertoire, code_point, BC_MAPS_STAND_IN, false, pieces)));
}

BC_FUNCTION bool bc_is_listed_base(const bc_mark *mark, const bc_coded *base) {
    return base->place != BC_PLACE_NONE && base->code_point < 0x80 &&
           strchr(mark->bases, (int)base->code_point) != NULL;
}

BC_FUNCTION bool bc_allows_pieces(const bc_pieces *pieces) {
    for (size_t i = 1; i < pieces->count; i++) {
        const bc_mark *mark = pieces->items[i].mark;
        if (mark != NULL && mark->bases != NULL &&
            (pieces->count > 2 || !bc_is_listed_base(mark, &pieces->items[0]))) {
            return false;
        }
    }
    return true;
}

/* The first composition of `first` that is not before `second`, or NULL. */
static const bc_composition *find_composition(const bc_repertoire *repertoire, uint32_t first,
                                              uint32_t second) {
    const bc_composition *all = repertoire->compositions;
    size_t low = 0;
    size_t high = repertoire->composition_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const bc_composition *at = &all[middle];
        if (at->first < first || (at->first == first && at->second < second)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < repertoire->composition_count && all[low].first == first ? &all[low] : NULL;
}

static bool is_hangul_lead(uint32_t code_point) {
    return code_point - HANGUL_LEADS < HANGUL_LEAD_COUNT;
}

static bool is_open_syllable(uint32_t code_point) {
    uint32_t index = code_point - HANGUL_SYLLABLES;
    return index < HANGUL_SYLLABLE_COUNT && index % HANGUL_TAIL_COUNT == 0;
}

BC_FUNCTION uint32_t bc_compose(const bc_repertoire *repertoire, uint32_t first, uint32_t second) {
    if (is_hangul_lead(first) && second - HANGUL_VOWELS < HANGUL_VOWEL_COUNT) {
        uint32_t index = (first - HANGUL_LEADS) * HANGUL_VOWEL_COUNT + (second - HANGUL_VOWELS);
        return HANGUL_SYLLABLES + index * HANGUL_TAIL_COUNT;
    }
    if (is_open_syllable(first) && second - (HANGUL_TAILS + 1) < HANGUL_TAIL_COUNT - 1) {
        return first + (second - HANGUL_TAILS);
    }
    const bc_composition *found = find_composition(repertoire, first, second);
    return found != NULL && found->second == second ? found->composed : 0;
}

BC_FUNCTION bool bc_may_compose(const bc_repertoire *repertoire, uint32_t first) {
    return is_hangul_lead(first) || is_open_syllable(first) ||
           find_composition(repertoire, first, 0) != NULL;
}
