/* A re2c rule for each escape that names a set. The rules that depend on no table are in
 * engine/codec/decoder_scanner.re. */
#include "emit/emit.h"
#include "emit/parts.h"

static void emit_rule(FILE *out, const bc_designation *designation) {
    bc_escape escape = designation->escape;
    fputs("        \"\\x1B", out);
    for (int left = escape.size - 1; left-- > 0;) {
        fprintf(out, "\\x%02X", designation->bytes >> 8 * left & 0xFF);
    }
    fprintf(out, "\" { return (bc_escape){BC_ESCAPE_DESIGNATES%s, %u, %u, false, ",
            escape.kind == BC_ESCAPE_DESIGNATES ? "" : "_CONTROLS", escape.slot, escape.size);
    write_set(out, escape.set);
    fputs("}; }\n", out);
}

static void emit_scanner(FILE *out, const bibconv_registry *tables, const bc_encoding *encoding) {
    if (encoding->escapes == NULL || owner_of_escapes(tables, encoding) != encoding) {
        return;
    }
    identifier id = identifier_of(encoding->name);
    fprintf(out,
            "BC_INLINE bc_escape escape_of_%s(const bc_escapes *unused, const uint8_t *in, size_t "
            "size) {\n"
            "    size_t at = 0, backup = 0;\n"
            "    (void)unused, (void)backup;\n"
            "    /*!local:re2c\n",
            id.text);
    for (size_t i = 0; i < encoding->escapes->starts[BC_HALF]; i++) {
        emit_rule(out, &encoding->escapes->designations[i]);
    }
    fprintf(out,
            "        * { return bc_match_other_%s(in, size); }\n"
            "    */\n"
            "}\n\n"
            "BC_DEFINE_SCANNERS(bc_scan_%s, escape_of_%s)\n\n",
            encoding->iso_2022 ? "iso_2022" : "marc_8", id.text, id.text);
}

void emit_scanners(FILE *out, const bibconv_registry *tables) {
    write_banner(out, "The escapes of every encoding.");
    fputs("#include \"codec/decoder_scanner.h\"\n\n"
          "/*!re2c\n"
          "    re2c:api = custom;\n"
          "    re2c:yyfill:enable = 0;\n"
          "    re2c:nested-ifs = 1;\n"
          "*/\n\n"
          "#define YYPEEK() (uint8_t)(at < size ? in[at] : 0)\n\n",
          out);
    for (const bc_set *const *set = tables->sets; *set != NULL; set++) {
        fprintf(out, "BC_DATA const bc_set bc_set_of_%s;\n", identifier_of((*set)->name).text);
    }
    fputc('\n', out);
    for (const bc_encoding *const *encoding = tables->encodings; *encoding != NULL; encoding++) {
        emit_scanner(out, tables, *encoding);
    }
    if (tables->combination != NULL) {
        emit_scanner(out, tables, tables->combination);
    }
    fputs("#undef YYPEEK\n", out);
}
