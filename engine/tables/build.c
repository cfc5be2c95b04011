#include "tables/build.h"

#include "base/utf8.h"
#include "tables/fast_entry.h"
#include "tables/invert.h"
#include "tables/kernel_fit.h"

enum {
    ASCII_END = 0x80,
    TWO_BYTE_END = 0x800,
    THREE_BYTE_END = 0x10000
};

/* The maps of bc_encoder_tables while they can still be written. */
typedef struct builder {
    bc_arena *memory;
    bc_entry_context context;
    bc_letter_map *letter_map;
    uint16_t *letter_index;
    uint32_t (*letters)[BC_PAGE_SIZE];
    bc_unit_map *unit_map;
    uint8_t *unit_page_index;
    uint16_t (*unit_indexes)[BC_PAGE_SIZE];
    bc_units *units;
    uint32_t (*ordered)[BC_PAGE_SIZE];
    uint8_t *code_classes;
    bc_fast_entry *low_entries; /* by code point, up to TWO_BYTE_END */
} builder;

/* ---- Pages ---- */

static void add_letter_page(builder *b, uint32_t start, const bc_fast_entry *entries) {
    uint32_t all = 0;
    for (size_t i = 0; i < BC_PAGE_SIZE; i++) {
        all |= b->letters[b->letter_map->page_count][i] = entries[i].letter;
    }
    uint8_t utf8[4];
    size_t size = bc_utf8_write(utf8, start);
    if (size == 1) {
        b->letter_map->page_count++;
    } else if (all != 0) {
        b->letter_index[bc_letter_page(utf8, size == 3)] = (uint16_t)b->letter_map->page_count++;
    }
}

static void note_code_classes(builder *b, const bc_units *units) {
    for (size_t i = 0; i < BC_MAX_PIECES; i++) {
        if (units->codes[i] != 0) {
            b->code_classes[bc_code_index(units->codes[i], units->classes[i])] = units->classes[i];
        }
    }
}

static void add_unit_page(builder *b, uint32_t start, const bc_fast_entry *entries) {
    bc_unit_map *map = b->unit_map;
    size_t earlier_count = map->unit_count;
    for (size_t i = 0; i < BC_PAGE_SIZE; i++) {
        note_code_classes(b, &entries[i].units);
        if (start >= ASCII_END && entries[i].units.classes[0] != BC_CLASS_NONE) {
            b->ordered[map->page_count][i] = entries[i].ordered;
            b->unit_indexes[map->page_count][i] = (uint16_t)map->unit_count;
            b->units[map->unit_count++] = entries[i].units;
        }
    }
    if (start < TWO_BYTE_END) {
        memcpy(b->low_entries + start, entries, BC_PAGE_SIZE * sizeof *entries);
    }
    if (map->unit_count != earlier_count) {
        uint8_t utf8[4];
        size_t size = bc_utf8_write(utf8, start);
        b->unit_page_index[bc_unit_page(utf8[0], utf8[size - 2])] = (uint8_t)map->page_count++;
    }
}

static void add_pages(builder *b, const bc_repertoire *repertoire) {
    size_t most = repertoire->page_count;
    b->letter_index = bc_arena_alloc(b->memory, BC_LETTER_PAGES, sizeof *b->letter_index);
    b->letters = bc_arena_alloc(b->memory, most, sizeof *b->letters);
    most = bc_least(most, BC_UNITS_END / BC_PAGE_SIZE);
    b->unit_page_index = bc_arena_alloc(b->memory, BC_UNIT_PAGES, sizeof *b->unit_page_index);
    b->unit_indexes = bc_arena_alloc(b->memory, most, sizeof *b->unit_indexes);
    b->units = bc_arena_alloc(b->memory, most * BC_PAGE_SIZE, sizeof *b->units);
    b->ordered = bc_arena_alloc(b->memory, most, sizeof *b->ordered);
    b->code_classes = bc_arena_alloc(b->memory, BC_CODE_INDEXES, sizeof *b->code_classes);
    b->low_entries = bc_arena_alloc(b->memory, TWO_BYTE_END, sizeof *b->low_entries);
    *b->letter_map = (bc_letter_map){.page_index = b->letter_index,
                                     .pages = (const uint32_t(*)[BC_PAGE_SIZE])b->letters,
                                     .page_count = 1};
    *b->unit_map = (bc_unit_map){.code_classes = b->code_classes,
                                 .page_index = b->unit_page_index,
                                 .unit_indexes = (const uint16_t(*)[BC_PAGE_SIZE])b->unit_indexes,
                                 .units = b->units,
                                 .unit_count = 1,
                                 .ordered = (const uint32_t(*)[BC_PAGE_SIZE])b->ordered,
                                 .page_count = 1};
    size_t end = bc_least(repertoire->page_index_size * BC_PAGE_SIZE, THREE_BYTE_END);
    for (uint32_t start = 0; start < end; start += BC_PAGE_SIZE) {
        if (repertoire->page_index[start / BC_PAGE_SIZE] == 0) {
            continue;
        }
        bc_fast_entry entries[BC_PAGE_SIZE];
        for (uint32_t i = 0; i < BC_PAGE_SIZE; i++) {
            entries[i] = bc_make_fast_entry(&b->context, start + i);
        }
        add_letter_page(b, start, entries);
        if (start < BC_UNITS_END) {
            add_unit_page(b, start, entries);
        }
    }
}

/* ---- Letters and marks that a set holds as one ---- */

static uint32_t append_utf8(uint32_t bytes, uint32_t code_point) {
    uint8_t utf8[4];
    for (size_t i = 0, size = bc_utf8_write(utf8, code_point); i < size; i++) {
        bytes = bytes << 8 | utf8[i];
    }
    return bytes;
}

static void add_joined_units(builder *b, const bc_repertoire *repertoire) {
    bc_joined_unit *joined =
        bc_arena_alloc(b->memory, repertoire->composition_count, sizeof *joined);
    size_t count = 0;
    for (size_t i = 0; i < repertoire->composition_count; i++) {
        const bc_composition *rule = &repertoire->compositions[i];
        if (rule->first >= TWO_BYTE_END || rule->second >= TWO_BYTE_END ||
            b->low_entries[rule->second].units.classes[0] != BC_CLASS_COMPOSES) {
            continue;
        }
        bc_units composed = bc_make_fast_entry(&b->context, rule->composed).units;
        if (bc_is_bare_base(&b->low_entries[rule->first].units) && bc_is_bare_base(&composed)) {
            joined[count++] =
                (bc_joined_unit){append_utf8(append_utf8(0, rule->first), rule->second),
                                 composed.codes[0], composed.classes[0]};
        }
    }
    uint8_t *first = bc_arena_alloc(b->memory, BC_HALF, sizeof *first);
    for (size_t i = count; i-- > 0;) {
        first[(joined[i].bytes >> 16) % BC_HALF] = (uint8_t)bc_least(i, UINT8_MAX);
    }
    b->unit_map->joined = joined;
    b->unit_map->joined_count = count;
    b->unit_map->first_joined = first;
}

/* ---- ASCII ---- */

static void add_ascii_units(const builder *b) {
    bc_ascii_units *ascii = bc_arena_alloc(b->memory, 1, sizeof *ascii);
    for (size_t i = 0; i < BC_HALF; i++) {
        const bc_units *units = &b->low_entries[i].units;
        if (bc_is_one_unit(units) && i != '&') {
            ascii->codes[i] = units->codes[0];
            ascii->classes[i] = units->classes[0];
        }
    }
    b->unit_map->ascii = ascii;
    b->unit_map->ampersand_code = b->low_entries['&'].units.codes[0];
    b->unit_map->ampersand_class = b->low_entries['&'].units.classes[0];
}

static bool can_copy_ascii(const builder *b) {
    bool can = bc_encoding_keeps_ascii(b->context.encoding);
    for (uint32_t code = ' '; code < BC_DELETE; code++) {
        uint32_t letter = b->letters[BC_ASCII_PAGE + code / BC_PAGE_SIZE][code % BC_PAGE_SIZE];
        can &= code == '&' || (letter & BC_LETTER_IS_BARE) != 0;
    }
    return can;
}

const bc_encoder_tables *bc_build_encoder_tables(bc_arena *memory, const bc_encoding *encoding) {
    bc_encoder_tables *tables = bc_arena_alloc(memory, 1, sizeof *tables);
    tables->repertoire = bc_invert_sets(memory, encoding);
    builder b = {.memory = memory,
                 .context = bc_make_entry_context(encoding, &tables->repertoire),
                 .letter_map = &tables->letters,
                 .unit_map = &tables->units};
    add_pages(&b, &tables->repertoire);
    memcpy(b.code_classes + bc_code_index(0, BC_CLASS_G2), b.code_classes, BC_HALF);
    add_joined_units(&b, &tables->repertoire);
    add_ascii_units(&b);
    tables->units.keeps_ascii = can_copy_ascii(&b);
    bc_fit_kernel(memory, encoding, b.low_entries, &tables->units);
    tables->letters.shifts = encoding->call_count != 0 || encoding->slots[2] != NULL ||
                             encoding->slots[3] != NULL ||
                             (encoding->seven_bit && encoding->slots[1] != NULL);
    return tables;
}
