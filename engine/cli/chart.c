#include "cli/chart.h"

#include <stdio.h>
#include <utf8proc.h>

#include "cli/nearest.h"

#define DOTTED_CIRCLE "\xE2\x97\x8C"

/* Takes two columns of a terminal. */
static void print_glyph(const bibconv_code_info *code) {
    utf8proc_int32_t code_point = (utf8proc_int32_t)code->code_point;
    utf8proc_category_t category = utf8proc_category(code_point);
    if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF) {
        fputs("  ", stdout);
        return;
    }
    utf8proc_uint8_t glyph[5] = {0};
    utf8proc_encode_char(code_point, glyph);
    bool combines = code->is_mark || category == UTF8PROC_CATEGORY_MN;
    printf("%s%s%s", combines ? DOTTED_CIRCLE : "", (const char *)glyph,
           utf8proc_charwidth(code_point) == 2 && !combines ? "" : " ");
}

static void print_cell(const bibconv_registry *registry, const char *set, uint32_t position) {
    bibconv_code_info code;
    for (size_t i = 0; bibconv_describe_code(registry, set, i, &code); i++) {
        if (code.code == position) {
            putchar(' ');
            print_glyph(&code);
            printf(code.code_point != 0 ? "%04X |" : "---- |", code.code_point);
            return;
        }
    }
    fputs("        |", stdout);
}

/* A code's column is its high four bits, and its row the low four. */
static void print_grid(const bibconv_registry *registry, const char *set, uint32_t first_column,
                       uint32_t last_column) {
    fputs("   |", stdout);
    for (uint32_t column = first_column; column <= last_column; column++) {
        printf("  %2u    |", column);
    }
    fputs("\n---+", stdout);
    for (uint32_t column = first_column; column <= last_column; column++) {
        fputs("--------+", stdout);
    }
    for (uint32_t row = 0; row < 16; row++) {
        printf("\n%2u |", row);
        for (uint32_t column = first_column; column <= last_column; column++) {
            print_cell(registry, set, column << 4 | row);
        }
    }
    fputs("\n\n", stdout);
}

static void print_legend_row(bibconv_set_shape shape, const bibconv_code_info *code) {
    if (shape == BIBCONV_SHAPE_THREE_BYTE) {
        printf("%06X  ", code->code);
    } else {
        int column_width = shape == BIBCONV_SHAPE_128 ? 2 : 1;
        printf("%*u/%-2u  %02X  ", column_width, code->code >> 4, code->code & 15, code->code);
    }
    print_glyph(code);
    printf(code->code_point != 0 ? " U+%04X" : " (none)", code->code_point);
    printf("%s%s%s%s\n", *code->name != '\0' ? "  " : "", code->name,
           code->is_mark ? "  (mark)" : "", code->decode_only ? "  (decode only)" : "");
}

static void print_set(const bibconv_registry *registry, const bibconv_set_info *set) {
    printf("%s: %s (%zu characters)\n\n", set->name, set->title, set->code_count);
    switch (set->shape) {
    case BIBCONV_SHAPE_94:
    case BIBCONV_SHAPE_96:
        print_grid(registry, set->name, 2, 7);
        break;
    case BIBCONV_SHAPE_CONTROLS:
        print_grid(registry, set->name, 8, 9);
        break;
    case BIBCONV_SHAPE_128:
        print_grid(registry, set->name, 8, 15);
        break;
    case BIBCONV_SHAPE_THREE_BYTE:
        break;
    }
    bibconv_code_info code;
    for (size_t i = 0; bibconv_describe_code(registry, set->name, i, &code); i++) {
        print_legend_row(set->shape, &code);
    }
}

void print_chart(const bibconv_registry *registry, const char *name) {
    bibconv_set_info set;
    if (bibconv_describe_set(registry, name, &set)) {
        print_set(registry, &set);
        return;
    }
    bibconv_encoding_info encoding;
    if (!bibconv_describe_encoding(registry, name, &encoding) || encoding.sets[0] == NULL) {
        refuse_set(registry, name);
    }
    for (size_t slot = 0; slot < sizeof encoding.sets / sizeof *encoding.sets; slot++) {
        if (encoding.sets[slot] != NULL &&
            bibconv_describe_set(registry, encoding.sets[slot], &set)) {
            printf("%sG%zu is ", slot != 0 ? "\n" : "", slot);
            print_set(registry, &set);
        }
    }
}
