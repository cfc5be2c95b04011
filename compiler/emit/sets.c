/* The tables that decode each set. */
#include "emit/parts.h"

static void emit_marks(FILE *out, const derived *facts, const spec_set *set, const char *id) {
    fprintf(out, "static const bc_mark set_%s_marks[] = {\n", id);
    for (size_t i = 0; i < set->row_count; i++) {
        if (!set->rows[i].is_mark) {
            continue;
        }
        bc_mark mark = describe_mark(facts->specs, &set->rows[i]);
        fprintf(out, "    {0x%04X, %3u, {", mark.code_point, mark.combining_class);
        for (size_t direction = 0; direction < 2; direction++) {
            bc_stacking stacking = mark.stacking[direction];
            fprintf(out, "{%s, %u, %u}%s", stacking.above ? "true" : "false", stacking.first,
                    stacking.second, direction == 0 ? ", " : "");
        }
        fprintf(out, "}, %u, %u, ", mark.opens, mark.closes);
        write_string(out, mark.bases);
        fprintf(out, ", 0x%X}, /* %u/%u */\n", mark.alone, set->rows[i].code >> 4,
                set->rows[i].code & 15);
    }
    fputs("};\n\n", out);
}

/* Returns how many marks there are. */
static uint32_t emit_values(FILE *out, const spec_set *set, const char *id) {
    uint32_t values[96] = {0};
    uint32_t mark_count = 0;
    for (size_t i = 0; set != NULL && i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        values[row->code - (set->shape == SHAPE_CONTROLS ? 0x80 : 0x20)] =
            row->is_mark ? BC_MARK_VALUE | mark_count++ : row->code_point;
    }
    fprintf(out, "static const uint32_t set_%s_values[%d] = {\n", id,
            set != NULL && set->shape == SHAPE_CONTROLS ? 32 : 96);
    write_words(out, "    ", values, 96);
    fputs("};\n\n", out);
    return mark_count;
}

static void emit_multibyte_values(FILE *out, const spec_set *set, const char *id) {
    const spec_row *end = set->rows + set->row_count;
    size_t row_count = 1;
    fprintf(out, "static const uint16_t set_%s_rows[96 * 128] = {\n    0,\n", id);
    for (const spec_row *row = set->rows; row != end; row++) {
        if (row == set->rows || row->code >> 8 != row[-1].code >> 8) {
            fprintf(out, "    [(0x%02X - 0x20) * 128 + 0x%02X] = %zu,\n", row->code >> 16,
                    row->code >> 8 & 0xFF, row_count++);
        }
    }
    fprintf(out, "};\n\nstatic const uint32_t set_%s_values[%zu * 128] = {\n    0,\n", id,
            row_count);
    row_count = 1;
    for (const spec_row *row = set->rows; row != end;) {
        uint32_t values[128] = {0};
        uint32_t first = row->code;
        for (; row != end && row->code >> 8 == first >> 8; row++) {
            values[row->code & 0x7F] = row->code_point;
        }
        fprintf(out, "    [%zu * 128 + 0x%02X] = /* %06X */\n", row_count++, first & 0x7F, first);
        write_words(out, "    ", values + (first & 0x7F), 128 - (first & 0x7F));
    }
    fputs("};\n\n", out);
}

static void emit_planes(FILE *out, const derived *facts, const spec_set *set, const char *id) {
    set_planes found = derive_planes(facts, set);
    fprintf(out, "static const bc_planes set_%s_planes = {\n    .classes = {\n", id);
    write_bytes(out, "        ", found.planes.classes, sizeof found.planes.classes);
    fputs("    },\n    .utf8 = {{\n", out);
    for (size_t i = 0; i < 3; i++) {
        write_bytes(out, "        ", found.planes.utf8[i], sizeof found.planes.utf8[i]);
        fputs(i < 2 ? "    }, {\n" : "    }},\n    .class_steps = {\n", out);
    }
    write_bytes(out, "        ", found.planes.class_steps, sizeof found.planes.class_steps);
    fputs("    },\n    .utf8_steps = {{\n", out);
    for (size_t i = 0; i < 3; i++) {
        write_bytes(out, "        ", found.planes.utf8_steps[i], sizeof found.planes.utf8_steps[i]);
        fputs(i < 2 ? "    }, {\n" : "    }},\n};\n\n", out);
    }
    fprintf(out, "static const uint32_t set_%s_cells[128] = {\n", id);
    write_words(out, "    ", found.cells, 128);
    fputs("};\n\n", out);
}

/* `set` is NULL for the empty set. */
static void emit_set_tables(FILE *out, const derived *facts, const spec_set *set, const char *id) {
    set_shape shape = set != NULL ? set->shape : SHAPE_94;
    bool has_marks = false;
    if (shape == SHAPE_MULTIBYTE) {
        emit_multibyte_values(out, set, id);
    } else {
        has_marks = emit_values(out, set, id) != 0;
    }
    if (has_marks) {
        emit_marks(out, facts, set, id);
    }
    if (shape == SHAPE_94 || shape == SHAPE_96) {
        emit_planes(out, facts, set, id);
    }
    fprintf(out, "static const bc_set_tables set_%s_tables = {\n    .values = set_%s_values,\n", id,
            id);
    if (has_marks) {
        fprintf(out, "    .marks = set_%s_marks,\n", id);
    }
    if (shape == SHAPE_MULTIBYTE) {
        fprintf(out, "    .rows = set_%s_rows,\n", id);
    } else if (shape != SHAPE_CONTROLS) {
        fprintf(out, "    .planes = &set_%s_planes,\n    .cells = set_%s_cells,\n", id, id);
        fprintf(out, "    .is_ascii = %s,\n", set != NULL && is_ascii_set(set) ? "true" : "false");
    }
    fputs("};\n\n", out);
}

static void emit_set(FILE *out, const derived *facts, size_t index) {
    static const char *const shapes[] = {"BC_SET_94", "BC_SET_96", "BC_SET_MULTIBYTE",
                                         "BC_SET_CONTROLS"};
    const spec_set *set = &facts->specs->sets[index];
    identifier id = identifier_of(set->name);
    fprintf(out, "/* ---- The set %s ---- */\n\n", id.text);
    emit_set_tables(out, facts, set, id.text);
    emit_aliases(out, "set", id.text, set->aliases);
    fprintf(out, "BC_DATA_DEFINITION const bc_set bc_set_of_%s = {\n    .name = ", id.text);
    write_string(out, set->name);
    fputs(",\n    .title = ", out);
    write_string(out, set->title);
    fprintf(out, ",\n    .aliases = set_%s_aliases,\n    .unimarc = ", id.text);
    write_string(out, set->unimarc);
    fputs(",\n    .final = ", out);
    write_string(out, set->final);
    fprintf(out, ",\n    .shape = %s,\n    .index = %zu,\n    .tables = &set_%s_tables,\n};\n\n",
            shapes[set->shape], index, id.text);
}

void emit_sets(FILE *out, const derived *facts) {
    const model *specs = facts->specs;
    fputs("/* ---- The empty set ---- */\n\n", out);
    emit_set_tables(out, facts, NULL, "");
    fputs("BC_DATA_DEFINITION const bc_set bc_no_set = {.shape = BC_SET_94, .tables = "
          "&set__tables};\n\n",
          out);
    for (size_t i = 0; i < specs->set_count; i++) {
        emit_set(out, facts, i);
    }
    fputs("BC_DATA_DEFINITION const bc_set *const bc_sets[] = {\n", out);
    for (size_t i = 0; i < specs->set_count; i++) {
        fprintf(out, "    &bc_set_of_%s,\n", identifier_of(specs->sets[i].name).text);
    }
    fputs("    NULL,\n};\n\n", out);
}
