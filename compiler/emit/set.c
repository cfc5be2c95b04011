/* A set, with the tables that decode it. */
#include "emit/parts.h"

static void emit_marks(FILE *out, const bc_set *set, const char *id) {
    fprintf(out, "static const bc_mark marks_of_%s[] = {\n", id);
    for (const bc_mark *mark = set->marks; mark != set->marks + set->mark_count; mark++) {
        fprintf(out, "    {0x%04X, %3u, 0x%02X, {", mark->code_point, mark->combining_class,
                mark->class);
        for (size_t direction = 0; direction < 2; direction++) {
            bc_stacking stacking = mark->stacking[direction];
            fprintf(out, "{%s, %u, %u}%s", truth(stacking.above), stacking.first, stacking.second,
                    direction == 0 ? ", " : "");
        }
        fprintf(out, "}, %u, %u, ", mark->opens, mark->closes);
        write_string(out, mark->bases);
        fprintf(out, ", 0x%X},\n", mark->alone);
    }
    fputs("};\n\n", out);
}

static void write_member(FILE *out, const char *name, const char *part, numbers array) {
    fprintf(out, "    .%s%s = ", name, part);
    write_numbers(out, 4, array);
    fputs(",\n", out);
}

static void write_plane(FILE *out, const char *name, const bc_plane *plane) {
    write_member(out, name, ".entries", ALL_NUMBERS(plane->entries));
    write_member(out, name, ".steps", ALL_NUMBERS(plane->steps));
}

static void emit_planes(FILE *out, const bc_planes *planes, const char *id) {
    fprintf(out, "static const bc_planes planes_of_%s = {\n", id);
    write_member(out, "classes", "", ALL_NUMBERS(planes->classes));
    write_member(out, "class_steps", "", ALL_NUMBERS(planes->class_steps));
    write_plane(out, "utf8[0]", &planes->utf8[0]);
    write_plane(out, "utf8[1]", &planes->utf8[1]);
    write_plane(out, "utf8[2]", &planes->utf8[2]);
    write_plane(out, "packed", &planes->packed);
    write_member(out, "block_leads", "", ALL_NUMBERS(planes->block_leads));
    write_member(out, "block_changes", "", ALL_NUMBERS(planes->block_changes));
    write_member(out, "stacking", "[0]", ALL_NUMBERS(planes->stacking[0]));
    write_member(out, "stacking", "[1]", ALL_NUMBERS(planes->stacking[1]));
    write_member(out, "unstable", "", ALL_NUMBERS(planes->unstable));
    fprintf(out, "    .first_mark = 0x%02X,\n    .mark_run = %u,\n", planes->first_mark,
            planes->mark_run);
    fprintf(out, "    .left_shape = %u,\n    .right_shape = %u,\n    .is_stable = %s,\n};\n\n",
            planes->left_shape, planes->right_shape, truth(planes->is_stable));
}

static void emit_set_tables(FILE *out, const bc_set *set, const char *id) {
    define_numbers(out, "values", id, NUMBERS(set->values, set->value_page_count * BC_HALF));
    if (set->value_pages != NULL) {
        define_numbers(out, "value_pages", id, NUMBERS(set->value_pages, BC_VALUE_PAGE_KEYS));
    }
    if (set->mark_count != 0) {
        emit_marks(out, set, id);
    }
    if (set->planes != NULL) {
        emit_planes(out, set->planes, id);
        define_numbers(out, "cells", id, NUMBERS(set->cells, BC_HALF));
    }
    if (set->composition_count != 0) {
        define_compositions(out, "composed", id, set->compositions, set->composition_count);
    }
}

void emit_set(FILE *out, const bc_set *set, bool has_chart) {
    static const char *const shapes[] = {"94", "96", "MULTIBYTE", "CONTROLS", "128"};
    identifier name = identifier_of(set->name);
    const char *id = name.text;
    fprintf(out, "/* ---- The set %s ---- */\n\n", id);
    emit_set_tables(out, set, id);
    if (has_chart) {
        fprintf(out, "extern const bc_chart bc_chart_of_%s;\n\n", id);
    }
    fprintf(out, "BC_DATA_DEFINITION const bc_set bc_set_of_%s = {\n", id);
    write_heading(out, set->name, set->title, set->aliases);
    fprintf(out, "    .unimarc = \"%s\",\n    .shape = BC_SET_%s,\n    .is_ascii = %s,\n",
            set->unimarc, shapes[set->shape], truth(set->is_ascii));
    fprintf(out, "    .values = values_of_%s,\n    .value_page_count = %zu,\n", id,
            set->value_page_count);
    if (has_chart) {
        fprintf(out, "    .chart = &bc_chart_of_%s,\n", id);
    }
    if (set->value_pages != NULL) {
        fprintf(out, "    .value_pages = value_pages_of_%s,\n", id);
    }
    if (set->mark_count != 0) {
        fprintf(out, "    .marks = marks_of_%s,\n    .mark_count = %zu,\n", id, set->mark_count);
    }
    if (set->planes != NULL) {
        fprintf(out, "    .planes = &planes_of_%s,\n    .cells = cells_of_%s,\n", id, id);
    }
    if (set->composition_count != 0) {
        fprintf(out, "    .compositions = composed_of_%s,\n    .composition_count = %zu,\n", id,
                set->composition_count);
    }
    fputs("};\n\n", out);
}
