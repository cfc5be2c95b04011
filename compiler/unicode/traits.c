/* The traits of each character, and their two-stage table. */
#include <string.h>
#include <utf8proc.h>

#include "unicode.h"

static uint16_t class_of(int32_t code_point) {
    return (uint16_t)utf8proc_get_property(code_point)->combining_class;
}

sequence decomposed(int32_t code_point) {
    sequence parts = {0};
    int unused = 0;
    utf8proc_ssize_t count =
        utf8proc_decompose_char(code_point, parts.items, MAX_SEQUENCE, UTF8PROC_DECOMPOSE, &unused);
    if (count < 1 || count > 4) {
        give_up("a decomposition has more than four parts");
    }
    parts.count = (size_t)count;
    return parts;
}

/* `text` is decomposed, but need not be in canonical order. */
sequence composed(sequence text) {
    for (size_t i = 1; i < text.count; i++) {
        int32_t item = text.items[i];
        size_t at = i;
        for (; at > 0 && class_of(item) != 0 && class_of(text.items[at - 1]) > class_of(item);
             at--) {
            text.items[at] = text.items[at - 1];
        }
        text.items[at] = item;
    }
    text.count = (size_t)utf8proc_normalize_utf32(text.items, (utf8proc_ssize_t)text.count,
                                                  UTF8PROC_COMPOSE | UTF8PROC_STABLE);
    return text;
}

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
