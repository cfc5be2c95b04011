/* An encoding, or the pattern for combinations, which has no name. */
#include "emit/parts.h"

const bc_encoding *owner_of_escapes(const bibconv_registry *tables, const bc_encoding *encoding) {
    for (const bc_encoding *const *other = tables->encodings; *other != NULL; other++) {
        if ((*other)->escapes == encoding->escapes) {
            return *other;
        }
    }
    return encoding;
}

static void emit_escapes(FILE *out, const char *id) {
    fprintf(
        out,
        "BC_FUNCTION bc_escape bc_scan_%s_escape(const bc_escapes *, const uint8_t *, size_t);\n"
        "BC_FUNCTION void bc_scan_%s_text(struct bc_scan *);\n\n"
        "static const bc_escapes escapes_of_%s = {\n"
        "    .scanners = {bc_scan_%s_escape, bc_scan_%s_text}};\n\n",
        id, id, id, id, id);
}

static void emit_calls(FILE *out, const bc_encoding *encoding, const char *id) {
    fprintf(out, "static const bc_call calls_of_%s[] = {\n", id);
    for (size_t i = 0; i < encoding->call_count; i++) {
        fputs("    {", out);
        write_set(out, encoding->calls[i].set);
        fputs(", ", out);
        write_string(out, encoding->calls[i].escape);
        fputs(", ", out);
        write_string(out, encoding->calls[i].back);
        fputs("},\n", out);
    }
    fputs("};\n\n", out);
}

static void write_encoding_sets(FILE *out, const bc_encoding *encoding, bool has_labels) {
    fputs("    .slots = ", out);
    write_sets(out, encoding->slots, BC_SLOTS);
    if (has_labels) {
        fputs(",\n    .labelled_as = ", out);
        write_sets(out, encoding->labelled_as, BC_SLOTS);
    }
    fputs(",\n    .controls = ", out);
    write_set(out, encoding->controls);
    fputs(",\n", out);
}

void emit_encoding(FILE *out, const bibconv_registry *tables, const bc_encoding *encoding) {
    identifier name = identifier_of(encoding->name);
    const char *id = name.text;
    const bc_encoding *owner = owner_of_escapes(tables, encoding);
    fprintf(out, "/* ---- The encoding %s ---- */\n\n",
            encoding->name != NULL ? id : "with no name");
    if (encoding->escapes != NULL && owner == encoding) {
        emit_escapes(out, id);
    }
    if (encoding->call_count != 0) {
        emit_calls(out, encoding, id);
    }
    if (encoding->sequences != NULL) {
        emit_sequences(out, encoding->sequences, id);
    }
    if (encoding->encoder_tables != NULL) {
        emit_encoder_tables(out, encoding->encoder_tables, id);
    }
    fprintf(out, "static const bc_encoding encoding_of_%s = {\n", id);
    write_heading(out, encoding->name, encoding->title, encoding->aliases);
    write_encoding_sets(out, encoding, tables->combination != NULL);
    fprintf(out, "    .iso_2022 = %s,\n    .seven_bit = %s,\n    .references = %s,\n",
            truth(encoding->iso_2022), truth(encoding->seven_bit), truth(encoding->references));
    fprintf(out, "    .replacement = 0x%04X,\n    .rules = &shared_rules,\n",
            encoding->replacement);
    if (encoding->sequences != NULL) {
        fprintf(out, "    .sequences = &sequences_of_%s,\n", id);
    }
    if (encoding->escapes != NULL) {
        fprintf(out, "    .escapes = &escapes_of_%s,\n", identifier_of(owner->name).text);
    }
    if (encoding->call_count != 0) {
        fprintf(out, "    .calls = calls_of_%s,\n    .call_count = %zu,\n", id,
                encoding->call_count);
    }
    if (encoding->encoder_tables != NULL) {
        fprintf(out, "    .encoder_tables = &encoder_tables_of_%s,\n", id);
    }
    fputs("};\n\n", out);
}
