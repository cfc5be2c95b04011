#include "tables/fast_entry.h"

#include "base/utf8.h"
#include "tables/normal_tables.h"

enum {
    MOST_LETTER_BYTES = 3
};

static bool shifts_right(const bc_entry_context *context) {
    return bc_initial_place(context->encoding) == BC_PLACE_G1;
}

static bool is_base(bc_coded coded) {
    return coded.mark == NULL && (bc_traits(coded.code_point) & BC_TRAIT_CLASS) == 0;
}

static bool ends_a_composition(const bc_entry_context *context, uint32_t code_point) {
    const bc_repertoire *repertoire = context->repertoire;
    for (size_t i = 0; code_point <= context->last_second && i < repertoire->composition_count;
         i++) {
        if (repertoire->compositions[i].second == code_point) {
            return true;
        }
    }
    return false;
}

/* Whether the pieces are one base with plain marks, which nothing before them can change. If so,
 * each mark has been given the code that goes with that base. */
static bool is_plain_letter(const bc_entry_context *context, uint32_t code_point,
                            bc_pieces *pieces) {
    bc_coded base = pieces->items[0];
    if (!is_base(base) || ends_a_composition(context, code_point) ||
        ends_a_composition(context, base.code_point) || !bc_allows_pieces(pieces) ||
        (base.place == BC_PLACE_CONTROLS && (pieces->count > 1 || context->encoding->seven_bit))) {
        return false;
    }
    for (size_t i = 1; i < pieces->count; i++) {
        bc_coded *mark = &pieces->items[i];
        /* A mark with `bases` must stay the only one, but a free mark might follow it. */
        if (mark->mark == NULL || (mark->mark->bases != NULL && context->has_free_marks) ||
            bc_compose(context->repertoire, base.code_point, mark->code_point) != 0) {
            return false;
        }
        *mark = bc_repertoire_mark_for(context->repertoire, *mark, base.place);
        if (mark->mark->class == BC_CLASS_NONE) {
            return false;
        }
    }
    return true;
}

/* ---- The scanner's letters ---- */

static uint32_t pack_letter(uint32_t bytes, size_t size, uint8_t place) {
    return bytes | (uint32_t)place << BC_LETTER_PLACE_SHIFT |
           (uint32_t)size << BC_LETTER_SIZE_SHIFT;
}

static uint32_t make_letter(const bc_encoding *encoding, const bc_pieces *pieces) {
    bc_stacking stacking[BC_MAX_PIECES] = {{0}};
    uint8_t order[BC_MAX_PIECES] = {0};
    size_t mark_count = pieces->count - 1;
    for (size_t i = 0; i < mark_count; i++) {
        stacking[i] = pieces->items[i + 1].mark->stacking[BC_ENCODING];
    }
    bc_order_marks(stacking, mark_count, BC_ENCODING, order);
    uint32_t bytes = 0;
    size_t size = 0;
    uint8_t shifted_in = BC_PLACE_NONE;
    for (size_t i = 0; i < pieces->count; i++) {
        bc_coded next = pieces->items[i < mark_count ? order[i] + 1 : 0];
        size_t width = next.code > 0xFF ? 3 : 1;
        bool shifts = bc_place_needs_shift(encoding, next.place);
        if (size + width > MOST_LETTER_BYTES ||
            (shifts && shifted_in != BC_PLACE_NONE && shifted_in != next.place)) {
            return 0;
        }
        shifted_in = shifts ? next.place : shifted_in;
        while (width-- > 0) {
            uint32_t byte =
                (next.code >> 8 * width & 0xFF) | bc_place_high_bit(encoding, next.place);
            bytes |= byte << 8 * size++;
        }
    }
    return pack_letter(bytes, size, shifted_in);
}

/* ---- The kernels' units ---- */

static bool kernel_can_write(const bc_entry_context *context, bc_coded coded) {
    const bc_encoding *encoding = context->encoding;
    if (coded.code > 0xFF) {
        return false;
    }
    if (coded.place == BC_PLACE_G0) {
        /* The general path shifts for a base before such marks, and a kernel would after them. */
        return !(coded.mark != NULL && bc_shifts_to_g2(encoding));
    }
    if (coded.place != BC_PLACE_CONTROLS && coded.code % BC_HALF < ' ' &&
        encoding->slots[2] != NULL) {
        return false; /* it would be taken for a control of 80 to 9F, which needs no shift */
    }
    return !encoding->seven_bit && (coded.place == BC_PLACE_G1 || coded.place == BC_PLACE_G2 ||
                                    coded.place == BC_PLACE_CONTROLS);
}

static uint8_t slot_class(const bc_entry_context *context, uint8_t place) {
    if (!shifts_right(context) || (place != BC_PLACE_G1 && place != BC_PLACE_G2)) {
        return 0;
    }
    return place == BC_PLACE_G1 ? BC_CLASS_G1 : BC_CLASS_G2;
}

/* A kernel chooses between two codes for a mark, by whether its base is in G2. */
static bool lacks_codes_for_marks(const bc_entry_context *context, uint8_t place) {
    return context->has_own_marks[place] && slot_class(context, place) != BC_CLASS_G2;
}

static bc_units make_units(const bc_entry_context *context, const bc_pieces *pieces) {
    bc_units units = {{0}, {0}};
    for (size_t i = 0; i < pieces->count; i++) {
        bc_coded next = pieces->items[i];
        uint8_t class = next.mark != NULL                 ? next.mark->class
                        : next.place == BC_PLACE_CONTROLS ? BC_CLASS_CONTROL
                        : is_base(next)                   ? BC_CLASS_BASE
                                                          : BC_CLASS_TRAILER;
        if (!kernel_can_write(context, next) || class == BC_CLASS_NONE ||
            (class == BC_CLASS_BASE && lacks_codes_for_marks(context, next.place))) {
            return (bc_units){{0}, {0}};
        }
        units.codes[i] = (uint8_t)(next.code | bc_place_high_bit(context->encoding, next.place));
        units.classes[i] = class | slot_class(context, next.place);
    }
    return units;
}

static bc_units make_mark_units(const bc_entry_context *context, const bc_pieces *mark) {
    bc_units units = make_units(context, mark);
    bc_pieces own = {{bc_repertoire_mark_for(context->repertoire, mark->items[0], BC_PLACE_G2)}, 1};
    bc_units on_g2 = make_units(context, &own);
    units.codes[BC_ON_G2] = on_g2.codes[0];
    units.classes[BC_ON_G2] = on_g2.classes[0];
    return units;
}

/* Whether the character may compose with a letter that a kernel has just taken. */
static bool composes_in_kernel(const bc_entry_context *context, uint32_t code_point) {
    const bc_repertoire *repertoire = context->repertoire;
    for (size_t i = 0; code_point <= context->last_second && i < repertoire->composition_count;
         i++) {
        bc_pieces first = {.count = 0};
        if (repertoire->compositions[i].second == code_point &&
            bc_repertoire_spell(repertoire, repertoire->compositions[i].first, false, &first) &&
            kernel_can_write(context, first.items[0])) {
            return true;
        }
    }
    return false;
}

/* ---- Entries ---- */

static bc_fast_entry control_entry(const bc_entry_context *context, uint32_t code) {
    uint8_t initial = bc_initial_place(context->encoding);
    if (bc_is_shift(code) && !bc_is_code_page(context->encoding)) {
        return (bc_fast_entry){0};
    }
    return (bc_fast_entry){.letter = pack_letter(code, 1, initial),
                           .units = {.codes = {(uint8_t)code},
                                     .classes = {BC_CLASS_CONTROL | slot_class(context, initial)}}};
}

/* The library writes a code page by other rules than an encoder's: see text/letter_writer.h. The
 * two agree on a character that has a code of its own and composes with nothing before it. */
static bool suits_code_page(const bc_entry_context *context, uint32_t code_point) {
    bc_coded coded = bc_repertoire_find(context->repertoire, code_point, BC_MAPS_EXACT);
    return coded.place != BC_PLACE_NONE && !ends_a_composition(context, code_point) &&
           !(is_base(coded) && (bc_traits(code_point) & BC_TRAIT_JOINS) != 0);
}

static bc_fast_entry graphic_entry(const bc_entry_context *context, uint32_t code_point) {
    bc_fast_entry entry = {0};
    bc_pieces pieces = {.count = 0};
    if (code_point == BC_BYTE_ORDER_MARK ||
        !bc_repertoire_spell(context->repertoire, code_point, false, &pieces)) {
        return entry;
    }
    bc_coded first = pieces.items[0];
    if (is_plain_letter(context, code_point, &pieces)) {
        /* An ampersand may begin a reference under any spelling. */
        if (first.code_point != '&') {
            entry.letter = make_letter(context->encoding, &pieces);
        }
        if (first.code_point != '&' || code_point == '&') {
            entry.units = make_units(context, &pieces);
        }
    } else if (pieces.count == 1 && !is_base(first) && first.place != BC_PLACE_CONTROLS &&
               (first.mark == NULL || first.mark->bases == NULL) &&
               (first.code_point == code_point || !ends_a_composition(context, first.code_point))) {
        entry.units = (first.mark != NULL ? make_mark_units : make_units)(context, &pieces);
    }
    return entry;
}

/* The scanner puts a mark before a bare letter if both have units and no shift comes between. */
static uint32_t letter_for_one_unit(const bc_entry_context *context, const bc_fast_entry *entry) {
    uint8_t class = entry->units.classes[0];
    if ((class & BC_CLASS_MARK) != 0) {
        uint8_t place = !shifts_right(context)       ? BC_PLACE_G0
                        : (class & BC_CLASS_G1) != 0 ? BC_PLACE_G1
                        : (class & BC_CLASS_G2) != 0 ? BC_PLACE_G2
                                                     : BC_PLACE_NONE;
        return pack_letter(entry->units.codes[0] | (uint32_t) class << 8, 0, place);
    }
    bool is_bare = (class & BC_CLASS_KIND) == BC_CLASS_BASE && entry->letter != 0 &&
                   !((class & BC_CLASS_G2) != 0 && context->has_own_marks[BC_PLACE_G2]);
    return entry->letter | (is_bare ? BC_LETTER_IS_BARE : 0);
}

static uint32_t ordered_slot(unsigned class) {
    return (class & (BC_CLASS_G1 | BC_CLASS_G2)) << BC_ORDERED_CLASS_SHIFT;
}

static uint32_t make_ordered(const bc_fast_entry *entry, uint32_t code_point) {
    const bc_units *units = &entry->units;
    const uint8_t *classes = units->classes;
    uint8_t utf8[4];
    size_t utf8_size = bc_utf8_write(utf8, code_point);
    if ((classes[0] & BC_CLASS_MARK) != 0) {
        return utf8_size == 2 && units->classes[BC_ON_G2] != BC_CLASS_NONE
                   ? BC_ORDERED_MARK | ordered_slot(units->classes[BC_ON_G2]) | units->codes[0] |
                         (uint32_t)classes[0] << 8 | (uint32_t)units->codes[BC_ON_G2] << 16
                   : 0;
    }
    if (bc_is_one_unit(units)) {
        return BC_ORDERED_LETTER | ordered_slot(classes[0]) | (uint32_t)units->codes[0] << 16;
    }
    /* The scanner has no letter for one whose units need different shifts. A kernel puts the
     * codes where the bytes were. */
    uint32_t size = entry->letter >> BC_LETTER_SIZE_SHIFT;
    if (size == 0 || size > utf8_size || classes[0] == BC_CLASS_NONE) {
        return 0;
    }
    return (size == MOST_LETTER_BYTES ? BC_ORDERED_STACKED : BC_ORDERED_LETTER) |
           ordered_slot(classes[0] | classes[1] | classes[2]) |
           (entry->letter & BC_LETTER_BYTES) << 8 * (MOST_LETTER_BYTES - size);
}

bc_fast_entry bc_make_fast_entry(const bc_entry_context *context, uint32_t code_point) {
    if (code_point < ' ' || code_point == BC_DELETE) {
        return control_entry(context, code_point);
    }
    if (bc_is_code_page(context->encoding) && !suits_code_page(context, code_point)) {
        return (bc_fast_entry){0};
    }
    if (composes_in_kernel(context, code_point)) {
        bool is_two_bytes = code_point >= 0x80 && code_point < 0x800;
        return (bc_fast_entry){.ordered = is_two_bytes ? BC_ORDERED_COMPOSES : 0,
                               .units = {.classes = {BC_CLASS_COMPOSES}}};
    }
    bc_fast_entry entry = graphic_entry(context, code_point);
    if (bc_is_one_unit(&entry.units)) {
        entry.letter = letter_for_one_unit(context, &entry);
    }
    entry.ordered = make_ordered(&entry, code_point);
    return entry;
}

static void note_marks(bc_entry_context *context, const bc_set *set, uint8_t place) {
    for (size_t i = 0; set->mark_count != 0 && i < set->chart->row_count; i++) {
        const bc_chart_row *row = &set->chart->rows[i];
        const bc_mark *mark = bc_value_mark(set, bc_set_value(set, row->code));
        if (mark != NULL && !row->decode_only && mark->bases == NULL) {
            context->has_free_marks = true;
            if (place < BC_PLACE_CONTROLS &&
                bc_repertoire_find(context->repertoire, row->code_point, BC_MAPS_EXACT).place !=
                    place) {
                context->has_own_marks[place] = true;
            }
        }
    }
}

bc_entry_context bc_make_entry_context(const bc_encoding *encoding,
                                       const bc_repertoire *repertoire) {
    bc_entry_context context = {.encoding = encoding, .repertoire = repertoire};
    for (size_t i = 0; i < repertoire->composition_count; i++) {
        uint32_t second = repertoire->compositions[i].second;
        context.last_second = second > context.last_second ? second : context.last_second;
    }
    for (size_t place = 0; place < BC_PLACES; place++) {
        if (repertoire->sets[place] != NULL) {
            note_marks(&context, repertoire->sets[place], (uint8_t)place);
        }
    }
    return context;
}
