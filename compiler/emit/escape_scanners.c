/* Scanners for the shifts and designations of ISO 2022, and of each MARC-8 style encoding. */
#include <string.h>

#include "emit/parts.h"

static const char iso_2022_rules[] =
    "    [\\x0F]         { return ESCAPE(LOCKS_LEFT, 0, NULL); }\n"
    "    [\\x0E]         { return ESCAPE(LOCKS_LEFT, 1, NULL); }\n"
    "    esc [no]       { return ESCAPE(LOCKS_LEFT, in[1] - 'n' + 2, NULL); }\n"
    "    esc [~}|]      { return ESCAPE(LOCKS_RIGHT, '~' - in[1] + 1, NULL); }\n"
    "    esc [@-_]      { return ESCAPE(IS_CONTROL, 0, NULL); }\n";

static void begin_scanner(FILE *out, const char *infix, const char *id) {
    fprintf(out,
            "BC_INLINE bc_escape match_escape%s%s(const uint8_t *in, size_t size) {\n"
            "    size_t at = 0, backup = 0;\n"
            "    bool starved = false;\n"
            "    /*!local:re2c\n"
            "    esc = [\\x1B];\n\n",
            infix, id);
}

/* Only what is shaped like a designation is dropped whole. After a stray ESC the text goes on. */
static void end_scanner(FILE *out) {
    fputs("    esc [!\"$(-/] [ -/]{0,2} [0-~] { return ESCAPE(UNKNOWN, 0, NULL); }\n"
          "    * { return ESCAPE(UNKNOWN, 0, NULL); }\n"
          "    */\n"
          "}\n\n",
          out);
}

static void emit_designation(FILE *out, const char *introducer, const char *final, const char *kind,
                             const char *slot, const spec_set *set) {
    fprintf(out, "    esc %s \"", introducer);
    for (const char *at = final; *at != '\0'; at++) {
        fprintf(out, "\\x%02X", (unsigned)*at);
    }
    fprintf(out, "\" { return ESCAPE(%s, %s, &bc_set_of_%s); }\n", kind, slot,
            identifier_of(set->name).text);
}

static void emit_registered_set(FILE *out, const spec_set *set) {
    switch (set->shape) {
    case SHAPE_94:
        emit_designation(out, "[(-+]", set->final, "DESIGNATES", "in[1] - '('", set);
        break;
    case SHAPE_96:
        emit_designation(out, "[\\x2D-\\x2F]", set->final, "DESIGNATES", "in[1] - ','", set);
        break;
    case SHAPE_MULTIBYTE:
        emit_designation(out, "[$] [(-+]", set->final, "DESIGNATES", "in[2] - '('", set);
        break;
    case SHAPE_CONTROLS:
        emit_designation(out, "[\"]", set->final, "DESIGNATES_CONTROLS", "0", set);
        break;
    }
}

static bool has_long_call(const spec_encoding *encoding, const char *final) {
    for (size_t i = 0; i < encoding->call_count; i++) {
        if (!encoding->calls[i].is_short && strcmp(encoding->calls[i].final, final) == 0) {
            return true;
        }
    }
    return false;
}

static void emit_call(FILE *out, const spec_encoding *encoding, const spec_call *call) {
    bool is_multibyte = call->set->shape == SHAPE_MULTIBYTE;
    if (call->is_short) {
        emit_designation(out, "", call->final, "DESIGNATES", "0", call->set);
    }
    /* Writers also give the final of a short escape in a long one. */
    if (!call->is_short || !has_long_call(encoding, call->final)) {
        emit_designation(out, is_multibyte ? "[$] [(,]?" : "[(,]", call->final, "DESIGNATES", "0",
                         call->set);
        emit_designation(out, is_multibyte ? "[$] [)\\x2D]" : "[)\\x2D]", call->final, "DESIGNATES",
                         "1", call->set);
    }
}

void emit_escape_scanners(FILE *out, const derived *facts) {
    const model *specs = facts->specs;
    for (size_t i = 0; i < specs->set_count; i++) {
        fprintf(out, "BC_DATA const bc_set bc_set_of_%s;\n",
                identifier_of(specs->sets[i].name).text);
    }
    fputs("\n#define PEEK() (uint8_t)(at < size ? in[at] : (starved = true, 0))\n"
          "#define ESCAPE(kind, slot, set) \\\n"
          "    (bc_escape){BC_ESCAPE_##kind, (uint8_t)(slot), (uint8_t)at, starved, set}\n\n",
          out);
    begin_scanner(out, "", "");
    fputs(iso_2022_rules, out);
    for (size_t i = 0; i < specs->set_count; i++) {
        if (specs->sets[i].final[0] != '\0') {
            emit_registered_set(out, &specs->sets[i]);
        }
    }
    end_scanner(out);
    for (size_t e = 0; e < specs->encoding_count; e++) {
        const spec_encoding *encoding = &specs->encodings[e];
        if (!encoding->iso_2022) {
            begin_scanner(out, "_of_", identifier_of(encoding->name).text);
            for (size_t i = 0; i < encoding->call_count; i++) {
                emit_call(out, encoding, &encoding->calls[i]);
            }
            end_scanner(out);
        }
    }
    fputs("#undef ESCAPE\n#undef PEEK\n\n", out);
}
