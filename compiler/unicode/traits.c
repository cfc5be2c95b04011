/* The traits of each character, and their two-stage table. */
#include <string.h>

#include "unicode.h"

static void add_decomposition(uint16_t *traits, int32_t code_point, sequence parts) {
    sequence again = composed(parts);
    traits[code_point] |= BC_TRAIT_DECOMPOSES;
    if (again.count != 1 || again.items[0] != code_point) {
        traits[code_point] |= BC_TRAIT_NEVER_NFC;
        return;
    }
    for (size_t i = 1; i < parts.count; i++) {
        traits[parts.items[i]] |= BC_TRAIT_JOINS;
    }
}

void find_traits(uint16_t *traits) {
    for (int32_t code_point = 0; code_point <= 0x10FFFF; code_point++) {
        sequence parts = decomposed(code_point);
        bool decomposes = parts.items[0] != code_point;
        if (!decomposes && class_of(code_point) == 0) {
            continue;
        }
        if (code_point >= BC_TRAITS_END) {
            give_up("BC_TRAITS_END is too low");
        }
        traits[code_point] |= class_of(code_point);
        if (decomposes) {
            add_decomposition(traits, code_point, parts);
        }
    }
    /* What begins with a character that joins may join too. */
    for (int32_t code_point = 0; code_point < BC_TRAITS_END; code_point++) {
        traits[code_point] |= traits[decomposed(code_point).items[0]] & BC_TRAIT_JOINS;
    }
}

void write_traits(FILE *out, const uint16_t *traits) {
    const uint16_t *rows[UINT8_MAX + 1];
    size_t row_count = 0;
    fputs("\nconst uint8_t bc_trait_pages[] = {", out);
    for (size_t page = 0; page < BC_TRAITS_END / BC_TRAITS_PAGE; page++) {
        const uint16_t *wanted = traits + page * BC_TRAITS_PAGE;
        size_t row = 0;
        while (row < row_count && memcmp(rows[row], wanted, BC_TRAITS_PAGE * sizeof *wanted) != 0) {
            row++;
        }
        if (row > UINT8_MAX) {
            give_up("too many different pages of traits");
        }
        if (row == row_count) {
            rows[row_count++] = wanted;
        }
        fprintf(out, "%s %zu,", page % 16 == 0 ? "\n   " : "", row);
    }
    fputs("\n};\n\nconst uint16_t bc_trait_rows[][BC_TRAITS_PAGE] = {\n", out);
    for (size_t row = 0; row < row_count; row++) {
        fprintf(out, "    { /* U+%04tX */", rows[row] - traits);
        for (size_t i = 0; i < BC_TRAITS_PAGE; i++) {
            fprintf(out, "%s %#x,", i % 8 == 0 ? "\n       " : "", rows[row][i]);
        }
        fputs("\n    },\n", out);
    }
    fputs("};\n", out);
}

void write_class_ranges(FILE *out, const uint16_t *traits) {
    size_t count = 0;
    fputs("\nBC_DATA_DEFINITION const uint32_t bc_class_ranges[] = {", out);
    for (unsigned code_point = 0; code_point < BC_TRAITS_END; code_point++) {
        unsigned class = traits[code_point] & BC_TRAIT_CLASS;
        if (code_point == 0 || class != (traits[code_point - 1] & BC_TRAIT_CLASS)) {
            fprintf(out, "%s 0x%07X,", count++ % 8 == 0 ? "\n   " : "", code_point << 8 | class);
        }
    }
    fprintf(out, "\n};\n\nBC_DATA_DEFINITION const size_t bc_class_range_count = %zu;\n", count);
}
