#include <string.h>

#include "emit/parts.h"

static void emit_chart(FILE *out, const spec_set *set) {
    identifier id = identifier_of(set->name);
    size_t offset = 1;
    fprintf(out, "static const bc_chart_row chart_%s_rows[] = {\n", id.text);
    for (size_t i = 0; i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        bool has_name = row->name[0] != '\0';
        fprintf(out, "    {0x%02X, 0x%04X, %zu, %s, %s},\n", row->code, row->code_point,
                has_name ? offset : 0, row->is_mark ? "true" : "false",
                row->decode_only ? "true" : "false");
        offset += has_name ? strlen(row->name) + 1 : 0;
    }
    fprintf(out, "    {0, 0, 0, false, false},\n};\n\nstatic const char chart_%s_names[] = \"\"",
            id.text);
    for (size_t i = 0; i < set->row_count; i++) {
        if (set->rows[i].name[0] != '\0') {
            fputs("\n    \"\\0\" ", out);
            write_string(out, set->rows[i].name);
        }
    }
    fputs(";\n\n", out);
}

void emit_charts(FILE *out, const derived *facts) {
    const model *specs = facts->specs;
    write_banner(out, "The rows of every set, with their names.");
    fputs("#include \"tables/chart.h\"\n\n", out);
    for (size_t i = 0; i < specs->set_count; i++) {
        emit_chart(out, &specs->sets[i]);
    }
    fputs("const bc_chart bc_charts[] = {\n", out);
    for (size_t i = 0; i < specs->set_count; i++) {
        identifier id = identifier_of(specs->sets[i].name);
        fprintf(out, "    {chart_%s_rows, %zu, chart_%s_names},\n", id.text,
                specs->sets[i].row_count, id.text);
    }
    fputs("    {NULL, 0, NULL},\n};\n", out);
}
