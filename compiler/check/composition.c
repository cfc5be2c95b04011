/* The `compose` lines of a code page, by which two codes in a row decode as one character. */
#include <string.h>
#include <utf8proc.h>

#include "base/utf8.h"
#include "check/checker.h"
#include "tables/normal_tables.h"

typedef struct decomposed_text {
    utf8proc_int32_t parts[2 * BC_MAX_DECOMPOSITION];
} decomposed_text;

/* The NFD of one character, or of two if `second` is not 0. */
static decomposed_text decompose(uint32_t first, uint32_t second) {
    uint8_t utf8[8];
    size_t size = bc_utf8_write(utf8, first);
    size += second != 0 ? bc_utf8_write(utf8 + size, second) : 0;
    decomposed_text text = {{0}};
    utf8proc_decompose(utf8, (utf8proc_ssize_t)size, text.parts, BC_COUNT(text.parts),
                       UTF8PROC_DECOMPOSE);
    return text;
}

static bool can_come_first(const spec_set *set, uint32_t code_point) {
    bool can = code_point < 0x80 || bc_set_can_write(set, code_point);
    for (size_t i = 0; i < set->composition_count; i++) {
        can |= set->compositions[i].characters.composed == code_point;
    }
    return can;
}

/* Being canonical, a line changes no text's meaning, and no character takes over four codes. */
static void check_composition(checker *c, const spec_set *set, const spec_composition *line) {
    bc_composition rule = line->characters;
    decomposed_text given = decompose(rule.first, rule.second);
    decomposed_text made = decompose(rule.composed, 0);
    if (memcmp(&given, &made, sizeof given) != 0) {
        bc_complain(c->found, line->where, "U+%04X is not equivalent to U+%04X and U+%04X",
                    rule.composed, rule.first, rule.second);
    } else if (!can_come_first(set, rule.first) || !bc_set_can_write(set, rule.second)) {
        bc_complain(c->found, line->where, "%s has no code for U+%04X", set->name,
                    can_come_first(set, rule.first) ? rule.second : rule.first);
    }
}

void bc_check_compositions(checker *c, const draft_set *draft, spec_set *set) {
    if (draft->composition_count != 0 && set->shape != BC_SET_128) {
        bc_complain(c->found, draft->compositions[0].where,
                    "only a set of 128 has 'compose' lines");
        return;
    }
    size_t inherited = set->base != NULL ? set->base->composition_count : 0;
    for (size_t i = 0; i < inherited + draft->composition_count; i++) {
        spec_composition line =
            i < inherited ? set->base->compositions[i] : draft->compositions[i - inherited];
        if (i == MODEL_MAX_COMPOSITIONS) {
            bc_complain(c->found, line.where, "a set has at most %d 'compose' lines",
                        MODEL_MAX_COMPOSITIONS);
            return;
        }
        /* A set that replaces a row has no use for the lines that needed it. */
        if (i >= inherited) {
            check_composition(c, set, &line);
        } else if (!can_come_first(set, line.characters.first) ||
                   !bc_set_can_write(set, line.characters.second)) {
            continue;
        }
        *BC_ARENA_PUSH(c->memory, set->compositions, set->composition_count) = line;
    }
}
