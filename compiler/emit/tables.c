#include "emit/parts.h"

void emit_aliases(FILE *out, const char *prefix, const char *id, names aliases) {
    fprintf(out, "static const char *const %s_%s_aliases[] = {", prefix, id);
    for (size_t i = 0; i < aliases.count; i++) {
        write_string(out, aliases.items[i]);
        fputs(", ", out);
    }
    fputs("NULL};\n\n", out);
}

uint32_t start_of_page(size_t page) {
    bool is_short = page < BC_TWO_BYTE_PAGES;
    uint32_t start = (uint32_t)(is_short ? page : page - BC_TWO_BYTE_PAGES) * 64;
    return start >= (is_short ? 0x80U : 0x800U) ? start : 0;
}

static void emit_mark_rules(FILE *out, const derived *facts) {
    fputs("/* ---- Marks ---- */\n\nBC_DATA_DEFINITION const bc_pair_masks bc_pairs[2] = {\n", out);
    for (size_t direction = 0; direction < 2; direction++) {
        fputs("    {{\n", out);
        write_bytes(out, "        ", facts->pairs[direction].first, MARK_KINDS);
        fputs("    }, {\n", out);
        write_bytes(out, "        ", facts->pairs[direction].second, MARK_KINDS);
        fputs("    }},\n", out);
    }
    fputs("};\n\nBC_DATA_DEFINITION const bc_double bc_doubles[] = {\n", out);
    for (size_t i = 0; i < facts->specs->double_count; i++) {
        const spec_double *tie = &facts->specs->doubles[i];
        fprintf(out, "    {0x%04X, 0x%04X, 0x%04X},\n", tie->whole, tie->left, tie->right);
    }
    fputs("    {0, 0, 0},\n};\n\n", out);
}

/* `width` is 8 to keep the bytes whose bit is set, or 16 to keep even bytes and those odd ones. */
static void emit_shuffles(FILE *out, const char *name, unsigned width) {
    fprintf(out, "BC_DATA_DEFINITION const uint8_t %s[256][%u] = {\n", name, width);
    for (unsigned bits = 0; bits < 256; bits++) {
        const char *separator = "";
        fputs(bits == 0 && width == 8 ? "    {0" : "    {", out);
        for (unsigned i = 0; i < width; i++) {
            if (width == 8 ? (bits >> i & 1) != 0 : i % 2 == 0 || (bits >> i / 2 & 1) != 0) {
                fprintf(out, "%s%u", separator, i);
                separator = ", ";
            }
        }
        fputs("},\n", out);
    }
    fputs("};\n", out);
}

void emit_tables(FILE *out, const derived *facts) {
    write_banner(out,
                 "The tables of every set and encoding. engine/tables/tables.h explains them.");
    fputs("#include \"tables/tables.h\"\n\n", out);
    emit_mark_rules(out, facts);
    emit_sets(out, facts);
    emit_encodings(out, facts);
    emit_characters(out, facts);
    fputs("/* ---- Shuffles ---- */\n\n#if BC_HAS_X86 || BC_HAS_NEON\n", out);
    emit_shuffles(out, "bc_keep_shuffles", 8);
    fputc('\n', out);
    emit_shuffles(out, "bc_widen_shuffles", 16);
    fputs("#endif\n", out);
}
