#include "emit/emit.h"
#include "emit/parts.h"

static void emit_rules(FILE *out, const bc_rules *rules) {
    fputs("/* ---- Rules ---- */\n\nstatic const bc_translit shared_translits[] = {\n", out);
    for (size_t i = 0; i < rules->translit_count; i++) {
        fprintf(out, "    {0x%04X, 0x%04X},\n", rules->translits[i].from, rules->translits[i].to);
    }
    fputs("    {0, 0},\n};\n\nstatic const bc_rules shared_rules = {\n", out);
    for (size_t direction = 0; direction < 2; direction++) {
        fprintf(out, "    .pairs[%zu] = {", direction);
        write_numbers(out, 4, ALL_NUMBERS(rules->pairs[direction].first));
        fputs(", ", out);
        write_numbers(out, 4, ALL_NUMBERS(rules->pairs[direction].second));
        fputs("},\n", out);
    }
    for (const bc_double *tie = rules->doubles; tie->whole != 0; tie++) {
        fprintf(out, "    .doubles[%td] = {0x%04X, 0x%04X, 0x%04X},\n", tie - rules->doubles,
                tie->whole, tie->left, tie->right);
    }
    fprintf(out, "    .translits = shared_translits,\n    .translit_count = %zu,\n};\n\n",
            rules->translit_count);
}

static void emit_registry(FILE *out, const bibconv_registry *tables) {
    emit_encoding(out, tables, tables->combination);
    fputs("const bibconv_registry bc_built_in_registry = {\n    .sets = (const bc_set *const[]){\n",
          out);
    for (const bc_set *const *set = tables->sets; *set != NULL; set++) {
        fprintf(out, "        &bc_set_of_%s,\n", identifier_of((*set)->name).text);
    }
    fputs("        NULL},\n    .encodings = (const bc_encoding *const[]){\n", out);
    for (const bc_encoding *const *encoding = tables->encodings; *encoding != NULL; encoding++) {
        fprintf(out, "        &encoding_of_%s,\n", identifier_of((*encoding)->name).text);
    }
    fputs("        NULL},\n    .combination = &encoding_of_,\n};\n\n", out);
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

void emit_tables(FILE *out, const bibconv_registry *tables) {
    bool is_library = tables->combination != NULL;
    write_banner(out, "Sets and encodings. The headers of engine/tables explain them.");
    fputs("#include \"simd/compact.h\"\n", out);
    fputs(is_library ? "#include \"tables/registry.h\"\n\n" : "\n", out);
    emit_rules(out, (is_library ? tables->combination : tables->encodings[0])->rules);
    for (const bc_set *const *set = tables->sets; *set != NULL; set++) {
        emit_set(out, *set, is_library);
    }
    for (const bc_encoding *const *encoding = tables->encodings; *encoding != NULL; encoding++) {
        emit_encoding(out, tables, *encoding);
    }
    if (is_library) {
        emit_registry(out, tables);
    } else {
        fprintf(
            out,
            "BC_DATA_DEFINITION const bc_encoding *const bc_only_encoding = &encoding_of_%s;\n\n",
            identifier_of(tables->encodings[0]->name).text);
    }
    fputs("/* ---- Shuffles ---- */\n\n#if BC_HAS_X86 || BC_HAS_NEON\n", out);
    emit_shuffles(out, "bc_keep_shuffles", 8);
    fputc('\n', out);
    emit_shuffles(out, "bc_widen_shuffles", 16);
    fputs("#endif\n", out);
}
