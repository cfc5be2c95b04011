/* Works out, for each character, what the engine's general path would write for it in one encoding.
 * A character whose result depends on more than its own marks gets no entry. */
#include <string.h>

#include "derive.h"
#include "text/repertoire.h"
#include "text/utf8.h"

enum {
    WINDOW_SIZE = 128,
    TWO_BYTE_LIMIT = 0x800,
    SCRIPT_WINDOW_THRESHOLD = 40, /* fewer characters are not a script, and rare in any text */
    MARK_WINDOW_THRESHOLD = 6
};

typedef struct piece {
    const spec_set *set; /* NULL for SPACE */
    const spec_row *row;
    uint8_t place;
} piece;

typedef struct spelling {
    piece items[BC_MAX_PIECES];
    size_t count;
} spelling;

typedef struct planner {
    const derived *facts;
    const spec_encoding *encoding;
    bool shifts_right;
    uint8_t places[MODEL_MAX_SETS];
    bool has_free_marks;                       /* which may sit on any letter */
    bool has_own_marks[BC_PLACE_CONTROLS + 1]; /* a letter there takes other codes for its marks */
} planner;

static const spec_row space_row = {.code = ' ', .code_point = ' '};

size_t list_encoder_calls(const spec_encoding *encoding, const spec_call *calls[MODEL_MAX_CALLS]) {
    size_t count = 0;
    for (size_t i = 0; i < encoding->call_count; i++) {
        const spec_call *call = &encoding->calls[i];
        size_t known = 0;
        while (known < count && calls[known]->set != call->set) {
            known++;
        }
        if (known < count) {
            calls[known] = calls[known]->is_short && !call->is_short ? call : calls[known];
        } else if (call->set != encoding->slots[0] && call->set != encoding->slots[1]) {
            calls[count++] = call;
        }
    }
    return count;
}

static uint8_t *place_of(planner *plan, const spec_set *set) {
    return &plan->places[set - plan->facts->specs->sets];
}

static void add_place(planner *plan, const spec_set *set, size_t place) {
    if (set != NULL && *place_of(plan, set) == BC_PLACE_NONE) {
        *place_of(plan, set) = (uint8_t)place;
    }
}

static piece find_piece(planner *plan, uint32_t code_point, bc_way_kind kind, uint8_t preferred) {
    piece found = {NULL, code_point == ' ' ? &space_row : NULL,
                   code_point == ' ' ? BC_PLACE_G0 : 0};
    way_run run = ways_of(plan->facts, code_point);
    for (const way *at = run.first; at != run.end; at++) {
        uint8_t place = at->kind == kind ? *place_of(plan, at->set) : BC_PLACE_NONE;
        bool is_hidden = place != BC_PLACE_NONE && plan->encoding->seven_bit &&
                         (at->row->code == ' ' || at->row->code == BC_DELETE);
        if (place != BC_PLACE_NONE && !is_hidden &&
            (found.row == NULL || place == preferred ||
             (place < found.place && found.place != preferred))) {
            found = (piece){at->set, at->row, place};
        }
    }
    return found;
}

static bool spell(planner *plan, uint32_t code_point, spelling *spelt) {
    piece found = find_piece(plan, code_point, BC_WAY_EXACT, BC_PLACE_NONE);
    found =
        found.row != NULL ? found : find_piece(plan, code_point, BC_WAY_ACCEPTED, BC_PLACE_NONE);
    if (found.row != NULL) {
        if (spelt->count == BC_MAX_PIECES) {
            return false;
        }
        spelt->items[spelt->count++] = found;
        return true;
    }
    size_t count = spelt->count;
    way_run run = ways_of(plan->facts, code_point);
    for (const way *at = run.first; at != run.end; at++) {
        if (at->kind == BC_WAY_PART && !spell(plan, at->other, spelt)) {
            return false;
        }
    }
    return spelt->count > count;
}

static piece mark_for_base(planner *plan, piece mark, uint8_t place) {
    piece own = find_piece(plan, mark.row->code_point, BC_WAY_EXACT, place);
    return own.place == place && own.row->is_mark && own.row->bases == NULL ? own : mark;
}

/* Whether the encoding has a member that ends in `second`, and begins with `first` unless that is
 * 0. */
static bool composes(planner *plan, uint32_t first, uint32_t second) {
    for (size_t i = 0; i < plan->facts->composition_count; i++) {
        const bc_composition *at = &plan->facts->compositions[i];
        if (at->second == second && (first == 0 || at->first == first) &&
            find_piece(plan, at->composed, BC_WAY_EXACT, BC_PLACE_NONE).row != NULL) {
            return true;
        }
    }
    return false;
}

static bool is_base(piece some) {
    return !some.row->is_mark && combining_class_of(some.row->code_point) == 0;
}

static bool allows_mark(const planner *plan, const spelling *spelt, piece mark) {
    uint32_t base = spelt->items[0].row->code_point;
    return mark.row->bases == NULL || (!plan->has_free_marks && spelt->count == 2 && base < 0x80 &&
                                       strchr(mark.row->bases, (int)base) != NULL);
}

/* Whether the spelling is one base with plain marks, each of which it gives its final code. */
static bool settle_letter(planner *plan, uint32_t code_point, spelling *spelt) {
    piece base = spelt->items[0];
    if (!is_base(base) || composes(plan, 0, code_point) ||
        composes(plan, 0, base.row->code_point) ||
        (base.place == BC_PLACE_CONTROLS && (spelt->count > 1 || plan->encoding->seven_bit))) {
        return false;
    }
    for (size_t i = 1; i < spelt->count; i++) {
        piece mark = spelt->items[i];
        if (!mark.row->is_mark || !allows_mark(plan, spelt, mark) ||
            composes(plan, base.row->code_point, mark.row->code_point)) {
            return false;
        }
        spelt->items[i] = mark_for_base(plan, mark, base.place);
        if (class_of_mark(plan->facts, spelt->items[i].row) == BC_CLASS_NONE) {
            return false;
        }
    }
    return true;
}

static bool needs_shift(const planner *plan, uint8_t place) {
    if (place == BC_PLACE_CONTROLS) {
        return false;
    }
    return plan->encoding->iso_2022 ? place != BC_PLACE_G0 || !plan->shifts_right
                                    : place != BC_PLACE_G1;
}

static uint8_t byte_of(const planner *plan, piece some, uint32_t code) {
    bool is_right = some.place > BC_PLACE_G0 && some.place < BC_PLACE_CONTROLS;
    return (uint8_t)(is_right && !plan->encoding->seven_bit ? code | 0x80 : code);
}

/* ---- The scanner's letters ---- */

static uint32_t pack_letter(uint32_t bytes, size_t size, uint8_t place) {
    return bytes | (uint32_t)place << BC_LETTER_PLACE_SHIFT |
           (uint32_t)size << BC_LETTER_SIZE_SHIFT;
}

static uint32_t plan_letter(const planner *plan, const spelling *spelt) {
    bc_stacking stacking[BC_MAX_PIECES] = {{0}};
    uint8_t order[BC_MAX_PIECES] = {0};
    size_t mark_count = spelt->count - 1;
    for (size_t i = 0; i < mark_count; i++) {
        stacking[i] =
            describe_mark(plan->facts->specs, spelt->items[i + 1].row).stacking[BC_ENCODING];
    }
    bc_order_marks(stacking, mark_count, BC_ENCODING, order);
    uint32_t bytes = 0;
    size_t size = 0;
    uint8_t shifted_in = BC_PLACE_NONE;
    for (size_t i = 0; i < spelt->count; i++) {
        piece next = spelt->items[i < mark_count ? order[i] + 1 : 0];
        uint32_t code = next.row->code;
        size_t width = code > 0xFF ? 3 : 1;
        bool shifts = needs_shift(plan, next.place);
        if (size + width > 3 ||
            (shifts && shifted_in != BC_PLACE_NONE && shifted_in != next.place)) {
            return 0;
        }
        shifted_in = shifts ? next.place : shifted_in;
        while (width-- > 0) {
            bytes |= (uint32_t)byte_of(plan, next, code >> 8 * width & 0xFF) << 8 * size++;
        }
    }
    return pack_letter(bytes, size, shifted_in);
}

/* ---- The kernels' units ---- */

static bool kernel_has(const planner *plan, piece some) {
    const spec_encoding *encoding = plan->encoding;
    if (some.row->code > 0xFF) {
        return false;
    }
    if (some.place == BC_PLACE_G0) {
        /* The general path shifts for a base before such marks, and a kernel would after them. */
        return !(some.row->is_mark && plan->shifts_right && encoding->slots[2] != NULL);
    }
    return !encoding->seven_bit && (some.place == BC_PLACE_G1 || some.place == BC_PLACE_CONTROLS ||
                                    (some.place == BC_PLACE_G2 && plan->shifts_right));
}

static uint8_t slot_class(const planner *plan, uint8_t place) {
    if (!plan->shifts_right || (place != BC_PLACE_G1 && place != BC_PLACE_G2)) {
        return 0;
    }
    return place == BC_PLACE_G1 ? BC_CLASS_G1 : BC_CLASS_G2;
}

static bc_units plan_units(const planner *plan, const spelling *spelt) {
    bc_units units = {{0}, {0}};
    for (size_t i = 0; i < spelt->count; i++) {
        piece next = spelt->items[i];
        uint8_t class = next.row->is_mark                 ? class_of_mark(plan->facts, next.row)
                        : next.place == BC_PLACE_CONTROLS ? BC_CLASS_CONTROL
                        : is_base(next)                   ? BC_CLASS_BASE
                                                          : BC_CLASS_TRAILER;
        if (!kernel_has(plan, next) || class == BC_CLASS_NONE ||
            (class == BC_CLASS_BASE && plan->has_own_marks[next.place])) {
            return (bc_units){{0}, {0}};
        }
        units.codes[i] = byte_of(plan, next, next.row->code);
        units.classes[i] = class | slot_class(plan, next.place);
    }
    return units;
}

static void survey_marks(planner *plan) {
    const model *specs = plan->facts->specs;
    for (size_t s = 0; s < specs->set_count; s++) {
        uint8_t place = plan->places[s];
        for (size_t r = 0; place != BC_PLACE_NONE && r < specs->sets[s].row_count; r++) {
            const spec_row *row = &specs->sets[s].rows[r];
            if (row->is_mark && !row->decode_only && row->bases == NULL) {
                plan->has_free_marks = true;
                if (place < BC_PLACE_CONTROLS) {
                    plan->has_own_marks[place] |=
                        find_piece(plan, row->code_point, BC_WAY_EXACT, BC_PLACE_NONE).place !=
                        place;
                }
            }
        }
    }
}

static void plan_character(planner *plan, uint32_t code_point, fast_tables *fast) {
    spelling spelt = {.count = 0};
    if (code_point == BC_BYTE_ORDER_MARK || !spell(plan, code_point, &spelt)) {
        return;
    }
    piece first = spelt.items[0];
    if (settle_letter(plan, code_point, &spelt)) {
        /* An ampersand may begin a reference under any spelling. */
        if (first.row->code_point != '&' || code_point == '&') {
            fast->letters[code_point] = code_point != '&' ? plan_letter(plan, &spelt) : 0;
            /* A kernel puts the units where the bytes were. */
            uint8_t utf8[4];
            if (spelt.count <= bc_utf8_write(utf8, code_point)) {
                fast->units[code_point] = plan_units(plan, &spelt);
            }
        }
    } else if (spelt.count == 1 && !is_base(first) && first.row->bases == NULL &&
               first.place != BC_PLACE_CONTROLS &&
               (first.row->code_point == code_point || !composes(plan, 0, first.row->code_point))) {
        fast->units[code_point] = plan_units(plan, &spelt);
    }
}

static uint32_t append_utf8(uint32_t bytes, uint32_t code_point) {
    uint8_t utf8[4];
    for (size_t i = 0, size = bc_utf8_write(utf8, code_point); i < size; i++) {
        bytes = bytes << 8 | utf8[i];
    }
    return bytes;
}

static bool is_one_unit(const fast_tables *fast, uint32_t code_point) {
    return code_point < FAST_LIMIT && fast->units[code_point].classes[0] != BC_CLASS_NONE &&
           fast->units[code_point].classes[0] != BC_CLASS_COMPOSES &&
           fast->units[code_point].classes[1] == BC_CLASS_NONE;
}

static void plan_composition(arena *memory, planner *plan, const bc_composition *rule,
                             fast_tables *fast) {
    if (rule->second >= FAST_LIMIT ||
        find_piece(plan, rule->composed, BC_WAY_EXACT, BC_PLACE_NONE).row == NULL) {
        return;
    }
    spelling first = {.count = 0};
    if (!spell(plan, rule->first, &first) || !kernel_has(plan, first.items[0])) {
        return;
    }

    fast->units[rule->second] = (bc_units){{0}, {BC_CLASS_COMPOSES}};
    if (rule->second < TWO_BYTE_LIMIT && rule->first < TWO_BYTE_LIMIT &&
        is_one_unit(fast, rule->first) && is_one_unit(fast, rule->composed)) {
        const bc_units *composed = &fast->units[rule->composed];
        *ARENA_PUSH(memory, fast->joined, fast->joined_count) =
            (bc_joined_unit){append_utf8(append_utf8(0, rule->first), rule->second),
                             composed->codes[0], composed->classes[0]};
    }
}

/* Adds the window with the most characters that are marks, or with the most of any kind. */
static void add_window(fast_tables *fast, bool of_marks) {
    uint32_t best = 0;
    size_t most = (of_marks ? MARK_WINDOW_THRESHOLD : SCRIPT_WINDOW_THRESHOLD) - 1;
    for (uint32_t start = WINDOW_SIZE; start < TWO_BYTE_LIMIT; start += WINDOW_SIZE) {
        size_t count = 0;
        for (uint32_t code_point = start; code_point < start + WINDOW_SIZE; code_point++) {
            count += is_one_unit(fast, code_point) &&
                     (!of_marks || (fast->units[code_point].classes[0] & BC_CLASS_MARK) != 0);
        }
        if (count > most && start != fast->windows[0] && start != fast->windows[1]) {
            best = start;
            most = count;
        }
    }
    if (best != 0) {
        fast->windows[fast->window_count++] = best;
    }
}

static void choose_windows(fast_tables *fast) {
    add_window(fast, false);
    add_window(fast, false);
    fast->script_window_count = fast->window_count;
    add_window(fast, true);
}

/* The scanner puts a mark before a bare letter if both have units and no shift comes between. */
static void flag_simple_cases(const planner *plan, fast_tables *fast) {
    for (uint32_t code_point = 0; code_point < FAST_LIMIT; code_point++) {
        uint8_t class =
            is_one_unit(fast, code_point) ? fast->units[code_point].classes[0] : BC_CLASS_NONE;
        if ((class & BC_CLASS_MARK) != 0) {
            uint8_t place = !plan->shifts_right          ? BC_PLACE_G0
                            : (class & BC_CLASS_G1) != 0 ? BC_PLACE_G1
                            : (class & BC_CLASS_G2) != 0 ? BC_PLACE_G2
                                                         : BC_PLACE_NONE;
            fast->letters[code_point] =
                pack_letter(fast->units[code_point].codes[0] | (uint32_t) class << 8, 0, place);
        } else if ((class & BC_CLASS_KIND) == BC_CLASS_BASE && fast->letters[code_point] != 0) {
            fast->letters[code_point] |= BC_LETTER_IS_BARE;
        }
    }
}

static planner begin_plan(const derived *facts, const spec_encoding *encoding) {
    planner plan = {.facts = facts,
                    .encoding = encoding,
                    .shifts_right = encoding->iso_2022 && !encoding->seven_bit};
    for (size_t slot = 0; slot < (encoding->iso_2022 ? MODEL_SLOTS : 2); slot++) {
        add_place(&plan, encoding->slots[slot], BC_PLACE_G0 + slot);
    }
    add_place(&plan, encoding->controls, BC_PLACE_CONTROLS);
    const spec_call *calls[MODEL_MAX_CALLS];
    for (size_t i = 0, count = list_encoder_calls(encoding, calls); i < count; i++) {
        add_place(&plan, calls[i]->set, BC_PLACE_CALLS + i);
    }
    survey_marks(&plan);
    return plan;
}

void derive_fast_tables(arena *memory, const derived *facts, const spec_encoding *encoding,
                        fast_tables *fast) {
    planner plan = begin_plan(facts, encoding);
    fast->letters = arena_alloc(memory, FAST_LIMIT, sizeof *fast->letters);
    fast->units = arena_alloc(memory, FAST_LIMIT, sizeof *fast->units);
    for (size_t i = 0; i < facts->way_count && facts->ways[i].code_point < FAST_LIMIT; i++) {
        if (i == 0 || facts->ways[i].code_point != facts->ways[i - 1].code_point) {
            plan_character(&plan, facts->ways[i].code_point, fast);
        }
    }
    plan_character(&plan, ' ', fast);
    uint8_t initial = plan.shifts_right ? BC_PLACE_G1 : BC_PLACE_G0;
    for (uint32_t code = 0; code <= BC_DELETE; code++) {
        if (code < ' ' || code == BC_DELETE) {
            bool passes = code != BC_ESCAPE && code != BC_SHIFT_OUT && code != BC_SHIFT_IN;
            fast->letters[code] = passes ? pack_letter(code, 1, initial) : 0;
            fast->units[code] = (bc_units){
                {(uint8_t)code}, {passes ? BC_CLASS_CONTROL | slot_class(&plan, initial) : 0}};
        }
    }
    for (size_t i = 0; i < facts->composition_count; i++) {
        plan_composition(memory, &plan, &facts->compositions[i], fast);
    }
    flag_simple_cases(&plan, fast);
    choose_windows(fast);
    fast->copies_ascii = is_ascii_set(encoding->slots[0]);
    for (uint32_t code = ' '; code < BC_DELETE; code++) {
        fast->copies_ascii &= code == '&' || (fast->letters[code] & BC_LETTER_IS_BARE) != 0;
    }
    fast->shifts = encoding->call_count != 0 || encoding->slots[2] != NULL ||
                   encoding->slots[3] != NULL ||
                   (encoding->seven_bit && encoding->slots[1] != NULL);
}
