/* What the general path of the encoder knows of each character. */
#include "emit/parts.h"

static uint32_t pack_way(const derived *facts, const way *at) {
    uint32_t packed = (uint32_t)at->kind << BC_WAY_KIND_SHIFT;
    if (at + 1 == facts->ways + facts->way_count || at[1].code_point != at->code_point) {
        packed |= BC_WAY_LAST;
    }
    if (at->row == NULL) {
        return packed | at->other;
    }
    uint32_t code = at->row->code;
    if (at->set->shape == SHAPE_MULTIBYTE) {
        code = (code & 0x7F0000) >> 2 | (code & 0x7F00) >> 1 | (code & 0x7F);
    }
    return packed | (uint32_t)(at->set - facts->specs->sets) << BC_WAY_SET_SHIFT | code;
}

static void emit_ways(FILE *out, const derived *facts) {
    fputs("BC_DATA_DEFINITION const uint32_t bc_ways[] = {", out);
    for (size_t i = 0; i < facts->way_count; i++) {
        const way *at = &facts->ways[i];
        if (i == 0 || at->code_point != at[-1].code_point) {
            fprintf(out, "\n    /* U+%04X */", at->code_point);
        }
        fprintf(out, " 0x%08X,", pack_way(facts, at));
    }
    fputs("\n    0,\n};\n\n", out);
}

static void emit_way_pages(FILE *out, const derived *facts) {
    fputs("BC_DATA_DEFINITION const bc_way_page bc_way_pages[] = {\n    {0, {0}},\n", out);
    for (size_t i = 0; i < facts->way_count;) {
        size_t start = i;
        uint32_t page = facts->ways[i].code_point / 64;
        uint32_t offsets[64] = {0};
        for (; i < facts->way_count && facts->ways[i].code_point / 64 == page; i++) {
            uint32_t *offset = &offsets[facts->ways[i].code_point % 64];
            *offset = *offset != 0 ? *offset : (uint32_t)(i - start + 1);
        }
        fprintf(out, "    {%zu, { /* U+%04X */\n", start, page * 64);
        write_words(out, "        ", offsets, 64);
        fputs("    }},\n", out);
    }
    fputs("};\n\nBC_DATA_DEFINITION const uint16_t bc_way_page_index[] = {\n", out);
    size_t count = 0;
    uint32_t page = 0;
    for (size_t i = 0; i < facts->way_count; i++) {
        if (i == 0 || facts->ways[i].code_point / 64 != page) {
            page = facts->ways[i].code_point / 64;
            fprintf(out, "    [0x%04X / 64] = %zu,\n", page * 64, ++count);
        }
    }
    fprintf(out, "    0,\n};\n\nBC_DATA_DEFINITION const size_t bc_way_page_index_size = %u;\n\n",
            page + 1);
}

void emit_characters(FILE *out, const derived *facts) {
    fputs("/* ---- Characters ---- */\n\n", out);
    emit_ways(out, facts);
    emit_way_pages(out, facts);
    fputs("BC_DATA_DEFINITION const bc_composition bc_compositions[] = {\n", out);
    for (size_t i = 0; i < facts->composition_count; i++) {
        const bc_composition *at = &facts->compositions[i];
        fprintf(out, "    {0x%04X, 0x%04X, 0x%04X},\n", at->first, at->second, at->composed);
    }
    fprintf(out,
            "    {0, 0, 0},\n};\n\nBC_DATA_DEFINITION const size_t bc_composition_count = %zu;\n\n",
            facts->composition_count);
    fputs("BC_DATA_DEFINITION const uint32_t bc_class_ranges[] = {\n", out);
    write_words(out, "    ", facts->class_ranges, facts->class_range_count);
    fprintf(out, "};\n\nBC_DATA_DEFINITION const size_t bc_class_range_count = %zu;\n\n",
            facts->class_range_count);
}
