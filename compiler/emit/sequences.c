/* The tables of an encoding of byte sequences. */
#include <inttypes.h>

#include "emit/parts.h"

static void define_sequences(FILE *out, const char *what, const char *id, const bc_sequence *items,
                             size_t count) {
    fprintf(out, "static const bc_sequence %s_of_%s[] = {\n", what, id);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "    {0x%04X, 0x%04X, {", items[i].code_point, items[i].alone);
        for (size_t k = 0; k < items[i].size; k++) {
            fprintf(out, "%s0x%02X", k != 0 ? ", " : "", items[i].bytes[k]);
        }
        fprintf(out, "}, %u, %s},\n", items[i].size, truth(items[i].is_mark));
    }
    fputs("    {0, 0, {0}, 0, false},\n};\n\n", out);
}

/* C has no empty arrays, so each ends with an entry that is not counted. */
static void define_lists(FILE *out, const bc_sequences *table, const char *id) {
    define_sequences(out, "codes", id, table->codes, table->code_count);
    define_sequences(out, "written", id, table->written, table->written_count);
    fprintf(out, "static const bc_code_range hex_marks_of_%s[] = {\n", id);
    for (size_t i = 0; i < table->hex_mark_count; i++) {
        fprintf(out, "    {0x%04X, 0x%04X},\n", table->hex_marks[i].first,
                table->hex_marks[i].last);
    }
    fprintf(out, "    {0, 0},\n};\n\nstatic const bc_opener openers_of_%s[] = {\n", id);
    for (size_t i = 0; i < table->opener_count; i++) {
        fprintf(out, "    {0x%" PRIX64 "U, 0x%" PRIX64 "U},\n", table->openers[i].text,
                table->openers[i].mask);
    }
    fprintf(out, "    {0, 0},\n};\n\nstatic const bc_substitute substitutes_of_%s[] = {\n", id);
    for (size_t i = 0; i < table->substitute_count; i++) {
        const bc_substitute *item = &table->substitutes[i];
        fprintf(out, "    {0x%04X, {", item->code_point);
        for (size_t k = 0; k < BC_MAX_SUBSTITUTE && item->parts[k] != 0; k++) {
            fprintf(out, "%s0x%04X", k != 0 ? ", " : "", item->parts[k]);
        }
        fprintf(out, "}, %s},\n", truth(item->is_look_alike));
    }
    fprintf(out, "    {0, {0}, false},\n};\n\nstatic const bc_composition composed_of_%s[] = {\n",
            id);
    for (size_t i = 0; i < table->composition_count; i++) {
        const bc_composition *item = &table->compositions[i];
        fprintf(out, "    {0x%04X, 0x%04X, 0x%04X},\n", item->first, item->second, item->composed);
    }
    fputs("    {0, 0, 0},\n};\n\n", out);
}

void emit_sequences(FILE *out, const bc_sequences *table, const char *id) {
    define_lists(out, table, id);
    fprintf(out, "static const bc_sequences sequences_of_%s = {\n    .singles = ", id);
    write_numbers(out, 4, ALL_NUMBERS(table->singles));
    fprintf(out, ",\n    .codes = codes_of_%s,\n    .code_count = %zu,\n", id, table->code_count);
    fprintf(out, "    .hex_lead = 0x%02X,\n    .hex_marks = hex_marks_of_%s,\n", table->hex_lead,
            id);
    fprintf(out, "    .hex_mark_count = %zu,\n    .prefixes = ", table->hex_mark_count);
    write_numbers(out, 4, ALL_NUMBERS(table->prefixes));
    fprintf(out, ",\n    .prefix_count = %zu,\n    .lead_prefix = 0x%02X,\n", table->prefix_count,
            table->lead_prefix);
    fprintf(out,
            "    .openers = openers_of_%s,\n    .opener_count = %zu,\n    .writes_itself = ", id,
            table->opener_count);
    write_numbers(out, 4, ALL_NUMBERS(table->writes_itself));
    fprintf(out, ",\n    .written = written_of_%s,\n    .written_count = %zu,\n", id,
            table->written_count);
    fprintf(out, "    .substitutes = substitutes_of_%s,\n    .substitute_count = %zu,\n", id,
            table->substitute_count);
    fprintf(out, "    .compositions = composed_of_%s,\n    .composition_count = %zu,\n", id,
            table->composition_count);
    fprintf(out, "    .keeps_ascii = %s,\n};\n\n", truth(table->keeps_ascii));
}
