#include <string.h>

#include "emit/emit.h"
#include "emit/writer.h"

static void emit_chart(FILE *out, const bc_chart *chart, const char *id) {
    fprintf(out, "static const bc_chart_row rows_of_%s[] = {\n", id);
    for (const bc_chart_row *row = chart->rows; row != chart->rows + chart->row_count; row++) {
        fprintf(out, "    {0x%02X, 0x%04X, %u, %s, %s},\n", row->code, row->code_point, row->name,
                truth(row->is_mark), truth(row->decode_only));
    }
    fprintf(out, "};\n\nstatic const char names_of_%s[] = \"\"", id);
    for (size_t at = 1; at < chart->names_size; at += strlen(chart->names + at) + 1) {
        fputs("\n    \"\\0\" ", out);
        write_string(out, chart->names + at);
    }
    fprintf(out, ";\n\nstatic const bc_fallback fallbacks_of_%s[] = {\n", id);
    for (size_t i = 0; i < chart->fallback_count; i++) {
        const bc_fallback *fallback = &chart->fallbacks[i];
        fprintf(out, "    {0x%04X, 0x%02X, %d},\n", fallback->code_point, fallback->code,
                (int)fallback->kind);
    }
    fprintf(out,
            "    {0, 0, 0},\n};\n\nconst bc_chart bc_chart_of_%s = {\n"
            "    rows_of_%s, %zu, names_of_%s, %zu, fallbacks_of_%s, %zu};\n\n",
            id, id, chart->row_count, id, chart->names_size, id, chart->fallback_count);
}

void emit_charts(FILE *out, const bibconv_registry *tables) {
    write_banner(out, "The rows of every set, with their names.");
    fputs("#include \"tables/set.h\"\n\n", out);
    for (const bc_set *const *set = tables->sets; *set != NULL; set++) {
        emit_chart(out, (*set)->chart, identifier_of((*set)->name).text);
    }
}
