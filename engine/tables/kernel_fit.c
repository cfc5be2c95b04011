#include "tables/kernel_fit.h"

#include "base/utf8.h"

enum {
    TWO_BYTE_END = 0x800,
    /* So many letters in a row are an alphabet, of which a text has one in every other byte. The
     * letters that a Latin set adds to ASCII are scattered, and rare in its texts. */
    LEAST_ALPHABET = 20,
    /* Fewer accented letters or points than this are not worth the flag. */
    LEAST_FLAGGED = 5,
    FLAG = 0x80
};

static uint8_t slot_of(uint32_t class) {
    return class & (BC_CLASS_G1 | BC_CLASS_G2);
}

static void add_steps(bc_row_table *table) {
    for (size_t i = 0; i < BC_WIDE_WINDOW; i++) {
        bool is_first_row = i % BC_NARROW_WINDOW < BC_ROW_SIZE;
        table->steps[i] = table->entries[i] ^ (is_first_row ? 0 : table->entries[i - BC_ROW_SIZE]);
    }
}

/* ---- Windows ---- */

/* The middle of the longest run of letters of one code each, or 0 if that is no alphabet. */
static uint32_t find_alphabet(const bc_fast_entry *entries) {
    uint32_t middle = 0;
    uint32_t longest = LEAST_ALPHABET - 1;
    for (uint32_t at = BC_HALF, run = 0; at < TWO_BYTE_END; at++) {
        run = bc_is_bare_base(&entries[at].units) ? run + 1 : 0;
        if (run > longest) {
            longest = run;
            middle = at - run / 2;
        }
    }
    return middle;
}

/* Which of a mark's units goes on a letter of the window. */
static size_t mark_index(const bc_window *window) {
    return window->slot == BC_CLASS_G2 ? BC_ON_G2 : 0;
}

/* The entry of a mark that can stay in the order given. */
static uint8_t point_entry(bc_window *window, const bc_units *units) {
    uint8_t code = units->codes[mark_index(window)];
    uint8_t class = units->classes[mark_index(window)];
    if ((class & (BC_CLASS_MARK | BC_CLASS_ABOVE)) != BC_CLASS_MARK ||
        code < BC_OTHER_POINT + BC_ROW_SIZE) {
        return 0;
    }
    if (slot_of(class) == window->slot) {
        return code;
    }
    for (size_t i = 0; window->slot != 0 && i < BC_ROW_SIZE; i++) {
        if (window->other_points[i] == 0) {
            window->other_points[i] = code;
            return (uint8_t)(BC_OTHER_POINT + i);
        }
    }
    return 0;
}

static uint8_t window_entry(bc_window *window, bc_window_kind kind, const bc_fast_entry *entry) {
    const bc_units *units = &entry->units;
    if (kind == BC_WINDOW_POINTED && !bc_is_bare_base(units)) {
        return point_entry(window, units);
    }
    uint8_t mark = (uint8_t)(entry->ordered >> 8);
    uint8_t code = units->codes[0];
    unsigned role = units->classes[0] & BC_CLASS_KIND;
    bool has_flag = kind == BC_WINDOW_ACCENTED || kind == BC_WINDOW_POINTED;
    bool is_reached = code < BC_HALF ? !has_flag : slot_of(units->classes[0]) == window->slot;
    if ((entry->ordered & BC_ORDERED_LETTER) == 0 || !is_reached || role == BC_CLASS_CONTROL ||
        (has_flag && role != BC_CLASS_BASE)) {
        return 0;
    }
    if (mark == 0) {
        return has_flag ? code % FLAG : code;
    }
    return kind == BC_WINDOW_ACCENTED && mark == window->accent && mark >= BC_HALF ? code : 0;
}

/* The mark that most letters about the alphabet have. */
static uint8_t commonest_accent(const bc_fast_entry *entries, uint32_t middle) {
    uint16_t counts[0x100] = {0};
    uint8_t best = 0;
    for (uint32_t at = middle - BC_NARROW_WINDOW / 2;
         at < bc_least(middle + BC_NARROW_WINDOW / 2, TWO_BYTE_END); at++) {
        uint8_t mark = (uint8_t)(entries[at].ordered >> 8);
        if ((entries[at].ordered & BC_ORDERED_LETTER) != 0 && mark != 0 &&
            ++counts[mark] > counts[best]) {
            best = mark;
        }
    }
    return best;
}

/* Fills the table from the window's start, and returns how many characters it holds. */
static size_t fill_window(bc_window *window, bc_window_kind kind, const bc_fast_entry *entries) {
    size_t size = kind == BC_WINDOW_WIDE ? BC_WIDE_WINDOW : BC_NARROW_WINDOW;
    size_t count = 0;
    for (size_t i = 0; i < size - 1 && window->start + i < TWO_BYTE_END; i++) {
        window->table.entries[i] = window_entry(window, kind, &entries[window->start + i]);
        count += window->table.entries[i] != 0;
    }
    return count;
}

/* Makes the fullest window that has the alphabet's middle, and returns how many characters it
 * holds. */
static size_t place_window(bc_window *best, bc_window_kind kind, const bc_fast_entry *entries,
                           uint32_t middle) {
    uint32_t size = kind == BC_WINDOW_WIDE ? BC_WIDE_WINDOW : BC_NARROW_WINDOW;
    const bc_units *units = &entries[middle].units;
    uint8_t accent = kind == BC_WINDOW_ACCENTED ? commonest_accent(entries, middle) : 0;
    size_t most = 0;
    *best = (bc_window){.start = BC_HALF};
    for (uint32_t start = middle - middle % BC_ROW_SIZE; start >= BC_HALF && start + size > middle;
         start -= BC_ROW_SIZE) {
        /* An alphabet in the left half may go on in either slot of the right. */
        for (unsigned slot = 0; slot <= BC_CLASS_G2; slot += BC_CLASS_G1) {
            if (units->codes[0] >= BC_HALF && slot != slot_of(units->classes[0])) {
                continue;
            }
            bc_window window = {.slot = (uint8_t)slot, .accent = accent, .start = (uint16_t)start};
            size_t count = fill_window(&window, kind, entries);
            if (count > most) {
                most = count;
                *best = window;
            }
        }
    }
    return most;
}

static bc_window_kind choose_window_kind(const bc_fast_entry *entries, uint32_t middle) {
    if (middle == 0) {
        return BC_WINDOW_NONE;
    }
    bc_window window;
    size_t plain = place_window(&window, BC_WINDOW_PLAIN, entries, middle);
    size_t accented = place_window(&window, BC_WINDOW_ACCENTED, entries, middle);
    size_t pointed = place_window(&window, BC_WINDOW_POINTED, entries, middle);
    if (accented < plain + LEAST_FLAGGED && pointed < plain + LEAST_FLAGGED) {
        return BC_WINDOW_PLAIN;
    }
    return accented >= pointed ? BC_WINDOW_ACCENTED : BC_WINDOW_POINTED;
}

static void spell_accent(bc_window *window, const bc_fast_entry *entries) {
    uint8_t utf8[4] = {0xFF, 0xFF};
    for (uint32_t at = TWO_BYTE_END; at-- > BC_HALF;) {
        uint8_t class = entries[at].units.classes[mark_index(window)];
        if ((class & BC_CLASS_MARK) != 0 && slot_of(class) == window->slot &&
            entries[at].units.codes[mark_index(window)] == window->accent &&
            window->accent > BC_HALF) {
            bc_utf8_write(utf8, at);
        }
    }
    memcpy(window->accent_utf8, utf8, sizeof window->accent_utf8);
}

static const bc_window *make_window(bc_arena *memory, bc_window_kind kind,
                                    const bc_fast_entry *entries, uint32_t middle) {
    bc_window *window = bc_arena_alloc(memory, 1, sizeof *window);
    place_window(window, kind, entries, middle);
    add_steps(&window->table);
    spell_accent(window, entries);
    for (size_t i = 0; i < BC_ROW_SIZE; i++) {
        window->leads[i] = (uint8_t)(i ^ 1); /* no byte with those low bits is this */
    }
    for (size_t i = 0; i < BC_WIDE_WINDOW; i++) {
        size_t page = (window->start + i) / BC_PAGE_SIZE;
        if (window->table.entries[i] != 0) {
            window->leads[page % BC_ROW_SIZE] = (uint8_t)(0xC0 | page);
            window->offsets[page % BC_ROW_SIZE] =
                (uint8_t)(page * BC_PAGE_SIZE - 0x80 - window->start);
        }
    }
    return window;
}

/* ---- ASCII, where it is not kept ---- */

/* Those in the right half must share a slot, which is that of most. A kernel stops at the rest. */
static void add_printable(bc_arena *memory, bc_unit_map *map) {
    const bc_ascii_units *ascii = map->ascii;
    size_t counts[BC_CLASS_G2 + 1] = {0};
    for (size_t i = ' '; i < BC_DELETE; i++) {
        uint8_t slot = slot_of(ascii->classes[i]);
        if (ascii->codes[i] >= BC_HALF && ++counts[slot] > counts[map->ascii_slot]) {
            map->ascii_slot = slot;
        }
    }
    bc_row_table *table = bc_arena_alloc(memory, 1, sizeof *table);
    for (size_t i = ' '; i < BC_DELETE; i++) {
        if ((ascii->classes[i] & BC_CLASS_MARK) == 0 &&
            (ascii->codes[i] < BC_HALF || slot_of(ascii->classes[i]) == map->ascii_slot)) {
            table->entries[i - ' '] = ascii->codes[i];
        }
    }
    add_steps(table);
    map->printable = table;
}

/* ---- Shapes ---- */

static bc_encoder_shape nearest_shape(bc_encoder_traits wanted) {
    for (bc_encoder_shape shape = 0; wanted.keeps_ascii && shape < BC_ENCODES_ANY; shape++) {
        bc_encoder_traits traits = bc_encoder_traits_of(shape);
        if (traits.window == wanted.window && (traits.shifts || !wanted.shifts)) {
            return shape;
        }
    }
    return BC_ENCODES_ANY;
}

void bc_fit_kernel(bc_arena *memory, const bc_encoding *encoding, const bc_fast_entry *entries,
                   bc_unit_map *map) {
    uint32_t middle = find_alphabet(entries);
    map->shape = nearest_shape((bc_encoder_traits){.window = choose_window_kind(entries, middle),
                                                   .shifts = bc_shifts_to_g2(encoding),
                                                   .keeps_ascii = map->keeps_ascii});
    bc_encoder_traits traits = bc_encoder_traits_of(map->shape);
    if (traits.window != BC_WINDOW_NONE) {
        map->window = make_window(memory, traits.window, entries, middle);
    }
    if (!traits.keeps_ascii) {
        add_printable(memory, map);
    }
}
