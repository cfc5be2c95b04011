/* Works out, for each character, what the engine's general path would write for it in one encoding.
 * A character whose result depends on more than its own marks gets no entry. */
#include "base/utf8.h"
#include "derive/codes.h"

enum {
    WINDOW_SIZE = 128,
    TWO_BYTE_LIMIT = 0x800,
    SCRIPT_WINDOW_THRESHOLD = 40, /* fewer characters are not a script, and rare in any text */
    MARK_WINDOW_THRESHOLD = 6
};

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
                        : is_base_piece(next)             ? BC_CLASS_BASE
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

static void plan_character(planner *plan, uint32_t code_point, fast_tables *fast) {
    spelling spelt = {.count = 0};
    if (code_point == BC_BYTE_ORDER_MARK || !spell_in_codes(plan, code_point, &spelt)) {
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
    } else if (spelt.count == 1 && !is_base_piece(first) && first.row->bases == NULL &&
               first.place != BC_PLACE_CONTROLS &&
               (first.row->code_point == code_point ||
                !has_composed_member(plan, 0, first.row->code_point))) {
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
    if (!spell_in_codes(plan, rule->first, &first) || !kernel_has(plan, first.items[0])) {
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
