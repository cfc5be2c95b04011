/* The escapes that name sets: all that a decoder knows, and the few that an encoder writes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/table_scanners.h"
#include "derive/deriver.h"

/* What comes between ESC and a set's final, and the slot that it chooses. */
typedef struct introducer {
    escape_style style;
    bc_set_shape shape;
    char bytes[3];
    uint8_t slot;
} introducer;

static const introducer introducers[] = {
    {ESCAPES_ISO_2022, BC_SET_94, "(", 0},         {ESCAPES_ISO_2022, BC_SET_94, ")", 1},
    {ESCAPES_ISO_2022, BC_SET_94, "*", 2},         {ESCAPES_ISO_2022, BC_SET_94, "+", 3},
    {ESCAPES_ISO_2022, BC_SET_96, "-", 1},         {ESCAPES_ISO_2022, BC_SET_96, ".", 2},
    {ESCAPES_ISO_2022, BC_SET_96, "/", 3},         {ESCAPES_ISO_2022, BC_SET_MULTIBYTE, "$(", 0},
    {ESCAPES_ISO_2022, BC_SET_MULTIBYTE, "$)", 1}, {ESCAPES_ISO_2022, BC_SET_MULTIBYTE, "$*", 2},
    {ESCAPES_ISO_2022, BC_SET_MULTIBYTE, "$+", 3}, {ESCAPES_ISO_2022, BC_SET_CONTROLS, "\"", 0},
    {ESCAPES_MARC_8, BC_SET_94, "(", 0},           {ESCAPES_MARC_8, BC_SET_94, ",", 0},
    {ESCAPES_MARC_8, BC_SET_94, ")", 1},           {ESCAPES_MARC_8, BC_SET_94, "-", 1},
    {ESCAPES_MARC_8, BC_SET_MULTIBYTE, "$", 0},    {ESCAPES_MARC_8, BC_SET_MULTIBYTE, "$(", 0},
    {ESCAPES_MARC_8, BC_SET_MULTIBYTE, "$,", 0},   {ESCAPES_MARC_8, BC_SET_MULTIBYTE, "$)", 1},
    {ESCAPES_MARC_8, BC_SET_MULTIBYTE, "$-", 1},
};

/* ---- For decoders ---- */

typedef struct designations {
    const deriver *d;
    bc_designation *items;
    size_t count;
} designations;

static void add_designation(designations *all, const char *start, const char *final, uint8_t slot,
                            const spec_set *set) {
    bc_designation added = {.escape = {.kind = set->shape == BC_SET_CONTROLS
                                                   ? BC_ESCAPE_DESIGNATES_CONTROLS
                                                   : BC_ESCAPE_DESIGNATES,
                                       .slot = slot,
                                       .size = 1,
                                       .set = derived_set(all->d, set)}};
    const char *const parts[] = {start, final};
    for (size_t i = 0; i < BC_COUNT(parts); i++) {
        for (const char *at = parts[i]; *at != '\0'; at++, added.escape.size++) {
            added.bytes = added.bytes << 8 | (uint8_t)*at;
        }
    }
    *BC_ARENA_PUSH(all->d->memory, all->items, all->count) = added;
}

static void add_designations(designations *all, escape_style style, const char *final,
                             const spec_set *set) {
    for (size_t i = 0; i < BC_COUNT(introducers); i++) {
        if (introducers[i].style == style && introducers[i].shape == set->shape) {
            add_designation(all, introducers[i].bytes, final, introducers[i].slot, set);
        }
    }
}

static const spec_set *set_in_place_of(const spec_encoding *encoding, const spec_set *set) {
    for (size_t i = 0; i < encoding->takeover_count; i++) {
        if (encoding->takeovers[i].from == set) {
            return encoding->takeovers[i].to;
        }
    }
    return set;
}

static size_t last_byte(const bc_designation *designation) {
    return designation->bytes & 0xFF;
}

static int by_last_byte(const void *left, const void *right) {
    const bc_designation *a = left;
    const bc_designation *b = right;
    int order = bc_compare_numbers(last_byte(a), last_byte(b));
    return order != 0 ? order : bc_compare_numbers(a->bytes, b->bytes);
}

const bc_escapes *bc_derive_escapes(const deriver *d, const spec_encoding *encoding) {
    bool is_iso_2022 = encoding->escapes == ESCAPES_ISO_2022;
    designations all = {.d = d};
    for (size_t i = 0; is_iso_2022 && i < d->specs->set_count; i++) {
        const spec_set *set = &d->specs->sets[i];
        if (set->final[0] != '\0') {
            add_designations(&all, ESCAPES_ISO_2022, set->final, set_in_place_of(encoding, set));
        }
    }
    for (size_t i = 0; i < encoding->call_count; i++) {
        const spec_call *call = &encoding->calls[i];
        if (call->is_short) {
            add_designation(&all, "", call->final, 0, call->set);
        }
        /* Writers also give the final of a short escape in a long one. */
        add_designations(&all, ESCAPES_MARC_8, call->final, call->set);
    }
    if (all.count != 0) {
        qsort(all.items, all.count, sizeof *all.items, by_last_byte);
    }
    uint16_t *starts = bc_arena_alloc(d->memory, BC_HALF + 1, sizeof *starts);
    for (size_t byte = 0, start = 0; byte <= BC_HALF; byte++) {
        while (start < all.count && last_byte(&all.items[start]) < byte) {
            start++;
        }
        starts[byte] = (uint16_t)start;
    }
    bc_escapes *escapes = bc_arena_alloc(d->memory, 1, sizeof *escapes);
    *escapes = (bc_escapes){is_iso_2022 ? bc_iso_2022_table_scanners : bc_marc_8_table_scanners,
                            all.items, starts};
    return escapes;
}

/* ---- For encoders ---- */

/* The first call of `set` that is as short or as long as is wanted, else its first of all. */
static const spec_call *find_call(const spec_encoding *encoding, const spec_set *set,
                                  bool wants_short) {
    const spec_call *found = NULL;
    for (size_t i = 0; i < encoding->call_count; i++) {
        const spec_call *call = &encoding->calls[i];
        if (call->set == set &&
            (found == NULL || (call->is_short == wants_short && found->is_short != wants_short))) {
            found = call;
        }
    }
    return found;
}

static void spell_call(const spec_call *call, char escape[BC_CALL_SIZE]) {
    const char *start = call->is_short ? "" : call->set->shape == BC_SET_MULTIBYTE ? "$" : "(";
    snprintf(escape, BC_CALL_SIZE, "\x1B%s%s", start, call->final);
}

/* One for each set outside G0 and G1. The way back is as short as the way there, if it can be: ESC
 * b is ended by ESC s, and ESC ( S by ESC ( B. */
const bc_call *bc_derive_calls(const deriver *d, const spec_encoding *encoding, size_t *count) {
    bc_call *calls = bc_arena_alloc(d->memory, encoding->call_count, sizeof *calls);
    *count = 0;
    for (size_t i = 0; i < encoding->call_count; i++) {
        const spec_set *set = encoding->calls[i].set;
        bool is_reached = set == encoding->slots[0] || set == encoding->slots[1];
        for (size_t earlier = 0; earlier < i; earlier++) {
            is_reached |= encoding->calls[earlier].set == set;
        }
        if (!is_reached) {
            const spec_call *there = find_call(encoding, set, false);
            bc_call *call = &calls[(*count)++];
            call->set = derived_set(d, set);
            spell_call(there, call->escape);
            spell_call(find_call(encoding, encoding->slots[0], there->is_short), call->back);
        }
    }
    return calls;
}
