/* The tables that an encoder looks characters up in. */
#include "emit/parts.h"

#define SHAPE_NAME(name, ...) #name,
static const char *const shape_names[] = {BC_ENCODER_SHAPES(SHAPE_NAME)};
#undef SHAPE_NAME

/* `page` is the first of `count`. */
static void define_pages(FILE *out, const char *what, const char *id, numbers page, size_t count) {
    fprintf(out, "static const uint%zu_t %s_of_%s[][BC_PAGE_SIZE] = {\n", 8 * page.width, what, id);
    for (size_t i = 0; i < count; i++) {
        fputs("    ", out);
        write_numbers(out, 4, page);
        page.items = (const uint8_t *)page.items + page.width * page.count;
        fputs(",\n", out);
    }
    fputs("};\n\n", out);
}

static void emit_repertoire(FILE *out, const bc_repertoire *repertoire, const char *id) {
    define_numbers(out, "mapping_index", id,
                   NUMBERS(repertoire->page_index, repertoire->page_index_size));
    fprintf(out, "static const bc_mapping_page mapping_pages_of_%s[] = {\n", id);
    for (size_t i = 0; i < repertoire->page_count; i++) {
        fprintf(out, "    {%u, ", repertoire->pages[i].start);
        write_numbers(out, 4, ALL_NUMBERS(repertoire->pages[i].offsets));
        fputs("},\n", out);
    }
    fprintf(out, "};\n\nstatic const bc_mapping mappings_of_%s[] = {", id);
    for (size_t i = 0; i < repertoire->mapping_count; i++) {
        bc_mapping mapping = repertoire->mappings[i];
        fprintf(out, "%s{0x%02X, %d, %d},", i % 5 == 0 ? "\n    " : " ", (unsigned)mapping.target,
                mapping.place, mapping.kind);
    }
    fputs("\n    {0, 0, 0},\n};\n\n", out);
    define_compositions(out, "compositions", id, repertoire->compositions,
                        repertoire->composition_count);
}

static void write_row_table(FILE *out, const bc_row_table *table) {
    fputs("{", out);
    write_numbers(out, 4, ALL_NUMBERS(table->entries));
    fputs(", ", out);
    write_numbers(out, 4, ALL_NUMBERS(table->steps));
    fputs("}", out);
}

static void emit_ascii_units(FILE *out, const bc_unit_map *map, const char *id) {
    fprintf(out, "static const bc_ascii_units ascii_units_of_%s = {", id);
    write_numbers(out, 0, ALL_NUMBERS(map->ascii->codes));
    fputs(", ", out);
    write_numbers(out, 0, ALL_NUMBERS(map->ascii->classes));
    fputs("};\n\n", out);
    if (map->printable != NULL) {
        fprintf(out, "static const bc_row_table printable_of_%s = ", id);
        write_row_table(out, map->printable);
        fputs(";\n\n", out);
    }
}

static void emit_window(FILE *out, const bc_window *window, const char *id) {
    fprintf(out, "static const bc_window window_of_%s = {\n    ", id);
    write_row_table(out, &window->table);
    fputs(",\n    ", out);
    write_numbers(out, 4, ALL_NUMBERS(window->leads));
    fputs(",\n    ", out);
    write_numbers(out, 4, ALL_NUMBERS(window->offsets));
    fputs(",\n    ", out);
    write_numbers(out, 4, ALL_NUMBERS(window->other_points));
    fprintf(out, ",\n    0x%02X, 0x%02X, {0x%02X, 0x%02X}, 0x%04X,\n};\n\n", window->slot,
            window->accent, window->accent_utf8[0], window->accent_utf8[1], window->start);
}

static void write_units(FILE *out, const uint8_t items[BC_MAX_PIECES]) {
    fprintf(out, "{0x%02X, 0x%02X, 0x%02X, 0x%02X}", items[0], items[1], items[2], items[3]);
}

static void emit_unit_pages(FILE *out, const bc_unit_map *map, const char *id) {
    define_numbers(out, "code_classes", id, NUMBERS(map->code_classes, BC_CODE_INDEXES));
    define_numbers(out, "unit_index", id, NUMBERS(map->page_index, BC_UNIT_PAGES));
    fprintf(out, "static const bc_units units_of_%s[] = {\n", id);
    for (size_t i = 0; i < map->unit_count; i++) {
        fputs("    {", out);
        write_units(out, map->units[i].codes);
        fputs(", ", out);
        write_units(out, map->units[i].classes);
        fputs("},\n", out);
    }
    fputs("};\n\n", out);
    define_pages(out, "ordered", id, ALL_NUMBERS(*map->ordered), map->page_count);
    define_pages(out, "unit_indexes", id, ALL_NUMBERS(*map->unit_indexes), map->page_count);
}

static void emit_joined_units(FILE *out, const bc_unit_map *map, const char *id) {
    fprintf(out, "static const bc_joined_unit joined_of_%s[] = {\n", id);
    for (size_t i = 0; i < map->joined_count; i++) {
        const bc_joined_unit *joined = &map->joined[i];
        fprintf(out, "    {0x%X, 0x%02X, 0x%02X},\n", joined->bytes, joined->code, joined->class);
    }
    fputs("    {0, 0, 0},\n};\n\n", out);
    define_numbers(out, "first_joined", id, NUMBERS(map->first_joined, BC_HALF));
}

static void write_repertoire(FILE *out, const bc_repertoire *repertoire, const char *id) {
    fputs("    .repertoire = {\n        ", out);
    write_sets(out, repertoire->sets, BC_PLACES);
    fprintf(out, ",\n        mapping_index_of_%s, %zu,\n        mapping_pages_of_%s, %zu,\n", id,
            repertoire->page_index_size, id, repertoire->page_count);
    fprintf(out, "        mappings_of_%s, %zu,\n        compositions_of_%s, %zu,\n    },\n", id,
            repertoire->mapping_count, id, repertoire->composition_count);
}

static void write_unit_map(FILE *out, const bc_unit_map *map, const char *id) {
    fprintf(out, "    .units = {\n        .shape = %s,\n        .keeps_ascii = %s,\n",
            shape_names[map->shape], truth(map->keeps_ascii));
    fprintf(out, "        .ampersand_code = 0x%02X,\n        .ampersand_class = 0x%02X,\n",
            map->ampersand_code, map->ampersand_class);
    fprintf(out, "        .ascii_slot = 0x%02X,\n        .ascii = &ascii_units_of_%s,\n",
            map->ascii_slot, id);
    if (map->printable != NULL) {
        fprintf(out, "        .printable = &printable_of_%s,\n", id);
    }
    if (map->window != NULL) {
        fprintf(out, "        .window = &window_of_%s,\n", id);
    }
    fprintf(out, "        .code_classes = code_classes_of_%s,\n", id);
    fprintf(out, "        .page_index = unit_index_of_%s,\n", id);
    fprintf(out, "        .units = units_of_%s,\n        .unit_count = %zu,\n", id,
            map->unit_count);
    fprintf(out, "        .ordered = ordered_of_%s,\n        .unit_indexes = unit_indexes_of_%s,\n",
            id, id);
    fprintf(out, "        .page_count = %zu,\n        .joined = joined_of_%s,\n", map->page_count,
            id);
    fprintf(out,
            "        .first_joined = first_joined_of_%s,\n        .joined_count = %zu,\n    },\n",
            id, map->joined_count);
}

void emit_encoder_tables(FILE *out, const bc_encoder_tables *tables, const char *id) {
    const bc_letter_map *letters = &tables->letters;
    emit_repertoire(out, &tables->repertoire, id);
    define_numbers(out, "letter_index", id, NUMBERS(letters->page_index, BC_LETTER_PAGES));
    define_pages(out, "letters", id, ALL_NUMBERS(*letters->pages), letters->page_count);
    emit_ascii_units(out, &tables->units, id);
    if (tables->units.window != NULL) {
        emit_window(out, tables->units.window, id);
    }
    emit_unit_pages(out, &tables->units, id);
    emit_joined_units(out, &tables->units, id);

    /* The library's kernels are in another file, and so never see this. */
    fprintf(out,
            "/* The kernel to compile, if this is a standalone engine. */\n"
            "#undef BC_ONLY_ENCODER_SHAPE\n#define BC_ONLY_ENCODER_SHAPE %s\n\n",
            shape_names[tables->units.shape]);
    fprintf(out, "static const bc_encoder_tables encoder_tables_of_%s = {\n", id);
    write_repertoire(out, &tables->repertoire, id);
    fprintf(out, "    .letters = {letter_index_of_%s, letters_of_%s, %zu, %s},\n", id, id,
            letters->page_count, truth(letters->shifts));
    write_unit_map(out, &tables->units, id);
    fputs("};\n\n", out);
}
