/* Each encoding, with the tables of its encoding kernel. */
#include "base/utf8.h"
#include "emit/parts.h"

enum { /* what bc_unit_page() can number */
    FIRST_UNIT_PAGE = 0x80,
    END_OF_UNIT_PAGES = 0x3000
};

static void emit_window(FILE *out, const fast_tables *fast, uint32_t start) {
    bc_window window = {{0}, {0}};
    for (uint32_t i = 0; i < sizeof window.codes; i++) {
        const bc_units *units = &fast->units[start + i];
        if (units->classes[0] != BC_CLASS_COMPOSES && units->classes[1] == BC_CLASS_NONE) {
            window.codes[i] = units->classes[0] != BC_CLASS_NONE ? units->codes[0] : 0;
            window.classes[i] = start + i != '&' ? units->classes[0] : BC_CLASS_NONE;
        }
    }
    fprintf(out, "    {{ /* U+%04X */\n", start);
    write_bytes(out, "        ", window.codes, sizeof window.codes);
    fputs("    }, {\n", out);
    write_bytes(out, "        ", window.classes, sizeof window.classes);
    fputs("    }},\n", out);
}

static bool page_has_units(const fast_tables *fast, uint32_t start) {
    for (uint32_t i = 0; i < 64; i++) {
        if (fast->units[start + i].classes[0] != BC_CLASS_NONE) {
            return true;
        }
    }
    return false;
}

static void emit_unit_list(FILE *out, const uint8_t items[4], const uint8_t classes[4]) {
    for (size_t i = 0; i < 4 && classes[i] != BC_CLASS_NONE; i++) {
        fprintf(out, "%s0x%02X", i == 0 ? "{" : ", ", items[i]);
    }
    fputc('}', out);
}

static uint32_t seal_letter(const fast_tables *fast, uint32_t code_point) {
    const bc_units *units = &fast->units[code_point];
    uint32_t letter = fast->letters[code_point];
    uint32_t size = letter >> BC_LETTER_SIZE_SHIFT;
    if (size == 0 || units->classes[0] == BC_CLASS_NONE) {
        return 0;
    }
    uint32_t slots =
        (units->classes[0] | units->classes[1] | units->classes[2]) & (BC_CLASS_G1 | BC_CLASS_G2);
    uint32_t top =
        (units->classes[0] & BC_CLASS_KIND) | slots | (size - 1) << BC_SEALED_MARKS_SHIFT;
    return (letter & 0xFFFFFF) | top << 24;
}

static void emit_sealed_pages(FILE *out, const fast_tables *fast, const char *id) {
    fprintf(out, "static const uint32_t encoding_%s_sealed[][64] = {\n    {0},\n", id);
    for (uint32_t start = FIRST_UNIT_PAGE; start < END_OF_UNIT_PAGES; start += 64) {
        if (page_has_units(fast, start)) {
            uint32_t sealed[64];
            for (uint32_t i = 0; i < 64; i++) {
                sealed[i] = seal_letter(fast, start + i);
            }
            fprintf(out, "    { /* U+%04X */\n", start);
            write_words(out, "        ", sealed, 64);
            fputs("    },\n", out);
        }
    }
    fputs("};\n\n", out);
}

static void emit_unit_pages(FILE *out, const fast_tables *fast, const char *id) {
    uint8_t index[BC_UNIT_PAGES] = {0};
    uint8_t count = 0;
    fprintf(out, "static const bc_units encoding_%s_pages[][64] = {\n    {{{0}, {0}}},\n", id);
    for (uint32_t start = FIRST_UNIT_PAGE; start < END_OF_UNIT_PAGES; start += 64) {
        if (!page_has_units(fast, start)) {
            continue;
        }
        uint8_t utf8[4];
        bc_utf8_write(utf8, start);
        index[bc_unit_page(utf8[0], utf8[1])] = ++count;
        fputs("    {\n", out);
        for (uint32_t i = 0; i < 64; i++) {
            const bc_units *units = &fast->units[start + i];
            if (units->classes[0] != BC_CLASS_NONE) {
                fprintf(out, "        [0x%04X %% 64] = {", start + i);
                emit_unit_list(out, units->codes, units->classes);
                fputs(", ", out);
                emit_unit_list(out, units->classes, units->classes);
                fputs("},\n", out);
            }
        }
        fputs("    },\n", out);
    }
    fprintf(out, "};\n\nstatic const uint8_t encoding_%s_page_index[BC_UNIT_PAGES] = {\n", id);
    write_bytes(out, "    ", index, BC_UNIT_PAGES);
    fputs("};\n\n", out);
}

static void emit_joined_units(FILE *out, const fast_tables *fast, const char *id) {
    fprintf(out, "static const bc_joined_unit encoding_%s_joined[] = {\n", id);
    for (size_t i = 0; i < fast->joined_count; i++) {
        const bc_joined_unit *joined = &fast->joined[i];
        fprintf(out, "    {0x%X, 0x%02X, 0x%02X},\n", joined->bytes, joined->code, joined->class);
    }
    uint8_t first[128] = {0};
    for (size_t i = fast->joined_count; i-- > 0;) {
        first[fast->joined[i].bytes >> 16 & 0x7F] = (uint8_t)(i < UINT8_MAX ? i : UINT8_MAX);
    }
    fprintf(out, "    {0, 0, 0},\n};\n\nstatic const uint8_t encoding_%s_first_joined[128] = {\n",
            id);
    write_bytes(out, "    ", first, sizeof first);
    fputs("};\n\n", out);
}

static void emit_unit_map(FILE *out, const fast_tables *fast, const char *id) {
    fprintf(out, "static const bc_window encoding_%s_windows[] = {\n", id);
    emit_window(out, fast, 0);
    for (size_t i = 0; i < fast->window_count; i++) {
        emit_window(out, fast, fast->windows[i]);
    }
    fputs("};\n\n", out);
    emit_joined_units(out, fast, id);
    emit_unit_pages(out, fast, id);
    emit_sealed_pages(out, fast, id);
    fprintf(out, "static const bc_unit_map encoding_%s_units = {\n", id);
    fprintf(out, "    .ascii = encoding_%s_windows,\n    .keeps_ascii = %s,\n", id,
            fast->copies_ascii ? "true" : "false");
    fprintf(out, "    .ampersand_class = 0x%02X,\n    .window_counts = {%zu, %zu},\n",
            fast->units['&'].classes[0], fast->script_window_count, fast->window_count);
    fprintf(out, "    .window_leads = {0x%02X, 0x%02X, 0x%02X},\n", 0xC0 | fast->windows[0] >> 6,
            0xC0 | fast->windows[1] >> 6, 0xC0 | fast->windows[2] >> 6);
    fprintf(out,
            "    .sealed = encoding_%s_sealed,\n    .first_joined = encoding_%s_first_joined,\n",
            id, id);
    fprintf(out,
            "    .windows = encoding_%s_windows + 1,\n    .page_index = encoding_%s_page_index,\n"
            "    .pages = encoding_%s_pages,\n    .joined = encoding_%s_joined,\n"
            "    .joined_count = %zu,\n};\n\n",
            id, id, id, id, fast->joined_count);
}

static void write_call_escape(FILE *out, const spec_call *call) {
    char escape[8];
    const char *introducer = call->is_short ? "" : call->set->shape == SHAPE_MULTIBYTE ? "$" : "(";
    snprintf(escape, sizeof escape, "\x1B%s%s", introducer, call->final);
    write_string(out, escape);
}

/* The call that brings back G0's own set: of the same length as the one that left it, if possible.
 */
static const spec_call *find_way_back(const spec_encoding *encoding, const spec_call *away) {
    const spec_call *back = NULL;
    for (size_t i = encoding->call_count; i-- > 0;) {
        const spec_call *call = &encoding->calls[i];
        if (call->set == encoding->slots[0] && (back == NULL || call->is_short == away->is_short ||
                                                back->is_short != away->is_short)) {
            back = call;
        }
    }
    return back != NULL ? back : away;
}

static size_t emit_calls(FILE *out, const spec_encoding *encoding, const char *id) {
    const spec_call *calls[MODEL_MAX_CALLS];
    size_t count = list_encoder_calls(encoding, calls);
    if (count != 0) {
        fprintf(out, "static const bc_call encoding_%s_calls[] = {\n", id);
        for (size_t i = 0; i < count; i++) {
            fprintf(out, "    {&bc_set_of_%s, ", identifier_of(calls[i]->set->name).text);
            write_call_escape(out, calls[i]);
            fputs(", ", out);
            write_call_escape(out, find_way_back(encoding, calls[i]));
            fputs("},\n", out);
        }
        fputs("};\n\n", out);
    }
    return count;
}

static void declare_decoding_scanners(FILE *out, const char *infix, const char *dialect) {
    fprintf(out,
            "BC_FUNCTION bc_escape bc_scan_escape%s%s(const uint8_t *in, size_t size);\n"
            "BC_FUNCTION void bc_scan_text%s%s(struct bc_scan *scan);\n\n",
            infix, dialect, infix, dialect);
}

static void emit_encoding_tables(FILE *out, const spec_encoding *encoding, const char *id) {
    size_t call_count = emit_calls(out, encoding, id);
    const char *infix = encoding->iso_2022 ? "" : "_of_";
    const char *dialect = encoding->iso_2022 ? "" : id;
    if (!encoding->iso_2022) {
        declare_decoding_scanners(out, infix, dialect);
    }
    fprintf(
        out,
        "BC_FUNCTION void bc_scan_to_%s(struct bc_encoder *encoder, bc_span *span, bool last);\n"
        "BC_DATA const bc_letter_map bc_letters_of_%s;\n\n",
        id, id);
    fprintf(out, "static const bc_encoding_tables encoding_%s_tables = {\n", id);
    fprintf(out, "    .scan_escape = bc_scan_escape%s%s,\n    .scan_text = bc_scan_text%s%s,\n",
            infix, dialect, infix, dialect);
    if (call_count != 0) {
        fprintf(out, "    .calls = encoding_%s_calls,\n    .call_count = %zu,\n", id, call_count);
    }
    fprintf(out,
            "    .scan = bc_scan_to_%s,\n    .letters = &bc_letters_of_%s,\n"
            "    .units = &encoding_%s_units,\n    .seven_bit = %s,\n};\n\n",
            id, id, id, encoding->seven_bit ? "true" : "false");
}

static void write_set_address(FILE *out, const spec_set *set) {
    if (set == NULL) {
        fputs("NULL", out);
    } else {
        fprintf(out, "&bc_set_of_%s", identifier_of(set->name).text);
    }
}

static void emit_encoding(FILE *out, const spec_encoding *encoding, const fast_tables *fast) {
    identifier id = identifier_of(encoding->name);
    fprintf(out, "/* ---- The encoding %s ---- */\n\n", id.text);
    emit_unit_map(out, fast, id.text);
    emit_encoding_tables(out, encoding, id.text);
    emit_aliases(out, "encoding", id.text, encoding->aliases);
    fprintf(out, "static const bc_encoding encoding_%s_itself = {\n    .name = ", id.text);
    write_string(out, encoding->name);
    fputs(",\n    .title = ", out);
    write_string(out, encoding->title);
    fprintf(out, ",\n    .aliases = encoding_%s_aliases,\n    .slots = {", id.text);
    for (size_t slot = 0; slot < MODEL_SLOTS; slot++) {
        write_set_address(out, encoding->slots[slot]);
        fputs(slot + 1 < MODEL_SLOTS ? ", " : "},\n    .controls = ", out);
    }
    write_set_address(out, encoding->controls);
    fprintf(out,
            ",\n    .iso_2022 = %s,\n    .seven_bit = %s,\n    .references = %s,\n"
            "    .replacement = 0x%04X,\n    .tables = &encoding_%s_tables,\n};\n\n",
            encoding->iso_2022 ? "true" : "false", encoding->seven_bit ? "true" : "false",
            encoding->references ? "true" : "false", encoding->replacement, id.text);
}

/* It takes its controls and replacement from the first ISO 2022 encoding that has any. */
static void emit_composed_encoding(FILE *out, const model *specs) {
    const spec_encoding *pattern = NULL;
    for (size_t i = specs->encoding_count; i-- > 0;) {
        const spec_encoding *encoding = &specs->encodings[i];
        pattern = encoding->iso_2022 && encoding->controls != NULL ? encoding : pattern;
    }
    fputs("static const bc_encoding_tables composed_tables = {\n"
          "    .scan_escape = bc_scan_escape,\n    .scan_text = bc_scan_text,\n};\n"
          "static const char *const composed_aliases[] = {NULL};\n\n"
          "BC_DATA_DEFINITION const bc_encoding bc_composed_encoding = {\n"
          "    .title = \"\",\n    .aliases = composed_aliases,\n    .controls = ",
          out);
    write_set_address(out, pattern != NULL ? pattern->controls : NULL);
    fprintf(out,
            ",\n    .iso_2022 = true,\n    .replacement = 0x%04X,\n    .tables = "
            "&composed_tables,\n};\n\n",
            pattern != NULL ? pattern->replacement : 0);
}

void emit_encodings(FILE *out, const derived *facts) {
    const model *specs = facts->specs;
    declare_decoding_scanners(out, "", "");
    for (size_t i = 0; i < specs->encoding_count; i++) {
        emit_encoding(out, &specs->encodings[i], &facts->fast[i]);
    }
    fputs("BC_DATA_DEFINITION const bc_encoding *const bc_encodings[] = {\n", out);
    for (size_t i = 0; i < specs->encoding_count; i++) {
        fprintf(out, "    &encoding_%s_itself,\n", identifier_of(specs->encodings[i].name).text);
    }
    fputs("    NULL,\n};\n\n", out);
    emit_composed_encoding(out, specs);
}
