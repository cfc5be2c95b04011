/* Drawing a set as its standard does: a grid of columns and rows, and then a legend. */
#include <stdio.h>
#include <utf8proc.h>

#include "base/utf8.h"
#include "cli/about.h"
#include "cli/nearest.h"
#include "tables/chart.h"
#include "text/names.h"

#define DOTTED_CIRCLE "\xE2\x97\x8C"

/* Takes two columns of a terminal. */
static void print_glyph(const bc_chart_row *row) {
    utf8proc_int32_t code_point = (utf8proc_int32_t)row->code_point;
    utf8proc_category_t category = utf8proc_category(code_point);
    char glyph[5] = {0};
    if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF) {
        fputs("  ", stdout);
        return;
    }
    bc_utf8_write((uint8_t *)glyph, row->code_point);
    bool combines = row->is_mark || category == UTF8PROC_CATEGORY_MN;
    printf("%s%s%s", combines ? DOTTED_CIRCLE : "", glyph,
           utf8proc_charwidth(code_point) == 2 && !combines ? "" : " ");
}

static void print_cell(const bc_chart *chart, uint32_t code) {
    for (size_t i = 0; i < chart->row_count; i++) {
        const bc_chart_row *row = &chart->rows[i];
        if (row->code == code) {
            putchar(' ');
            print_glyph(row);
            printf(row->code_point != 0 ? "%04X |" : "---- |", row->code_point);
            return;
        }
    }
    fputs("        |", stdout);
}

static void print_grid(const bc_chart *chart, uint32_t first_column, uint32_t last_column) {
    fputs("   |", stdout);
    for (uint32_t column = first_column; column <= last_column; column++) {
        printf("   %u    |", column);
    }
    fputs("\n---+", stdout);
    for (uint32_t column = first_column; column <= last_column; column++) {
        fputs("--------+", stdout);
    }
    for (uint32_t row = 0; row < 16; row++) {
        printf("\n%2u |", row);
        for (uint32_t column = first_column; column <= last_column; column++) {
            print_cell(chart, column << 4 | row);
        }
    }
    fputs("\n\n", stdout);
}

static void print_legend_row(const bc_chart *chart, const bc_chart_row *row) {
    if (row->code > 0xFF) {
        printf("%06X  ", row->code);
    } else {
        printf("%u/%-2u  %02X  ", row->code >> 4, row->code & 15, row->code);
    }
    print_glyph(row);
    printf(row->code_point != 0 ? " U+%04X" : " (none)", row->code_point);
    const char *name = chart->names + row->name;
    printf("%s%s%s%s\n", *name != '\0' ? "  " : "", name, row->is_mark ? "  (mark)" : "",
           row->decode_only ? "  (decode only)" : "");
}

static void print_set(const bc_set *set) {
    const bc_chart *chart = &bc_charts[set->index];
    printf("%s: %s (%zu characters)\n\n", set->name, set->title, chart->row_count);
    if (set->shape == BC_SET_CONTROLS) {
        print_grid(chart, 8, 9);
    } else if (set->shape != BC_SET_MULTIBYTE) {
        print_grid(chart, 2, 7);
    }
    for (size_t i = 0; i < chart->row_count; i++) {
        print_legend_row(chart, &chart->rows[i]);
    }
}

void print_chart(const char *name) {
    const bc_set *set = bc_set_named(NULL, name);
    if (set != NULL) {
        print_set(set);
        return;
    }
    bc_name encoding;
    if (!bc_name_parse(&encoding, NULL, name) || encoding.kind != BC_NAME_COMPILED) {
        refuse_set(name);
    }
    for (int slot = 0; slot < BC_SLOTS; slot++) {
        if (encoding.encoding.slots[slot] != NULL) {
            printf("%sG%d is ", slot != 0 ? "\n" : "", slot);
            print_set(encoding.encoding.slots[slot]);
        }
    }
}
