#include "emit/parts.h"

/* re2c's sentinel methods read a byte past the input, which a caller's buffer may not have. */
static const char preamble[] =
    "#include \"codec/decoder_scan.h\"\n"
    "#include \"codec/encoder_scan.h\"\n"
    "\n"
    "/* Each scanner reads `in[at]` through its own PEEK, which gives 0 from `size` on. */\n"
    "/*!re2c\n"
    "    re2c:api = custom;\n"
    "    re2c:api:style = free-form;\n"
    "    re2c:indent:string = \"    \";\n"
    "    re2c:yyfill:enable = 0;\n"
    "    re2c:nested-ifs = 1;\n"
    "    re2c:define:YYCTYPE = uint8_t;\n"
    "    re2c:define:YYPEEK = \"PEEK()\";\n"
    "    re2c:define:YYSKIP = \"at++;\";\n"
    "    re2c:define:YYBACKUP = \"backup = at;\";\n"
    "    re2c:define:YYRESTORE = \"at = backup;\";\n"
    "\n"
    "    tail = [\\x80-\\xBF];\n"
    "*/\n\n";

static const char utf8_scanner[] =
    "/* An ill-formed token is as much as could have begun a character, as Unicode recommends. */\n"
    "BC_FUNCTION bc_utf8_token bc_scan_utf8(const uint8_t *in, size_t size) {\n"
    "    size_t at = 0;\n"
    "    bool starved = false;\n"
    "#define PEEK() (uint8_t)(at < size ? in[at] : (starved = true, 0))\n"
    "    /*!local:re2c\n"
    "    begins_three = [\\xE0] [\\xA0-\\xBF] | [\\xED] [\\x80-\\x9F] | [\\xE1-\\xEC\\xEE\\xEF] "
    "tail;\n"
    "    begins_four = [\\xF0] [\\x90-\\xBF] | [\\xF4] [\\x80-\\x8F] | [\\xF1-\\xF3] tail;\n"
    "\n"
    "    [\\x00-\\x7F] | [\\xC2-\\xDF] tail | begins_three tail | begins_four tail tail\n"
    "        { return (bc_utf8_token){(uint8_t)at, true, false}; }\n"
    "    begins_three | begins_four tail? { return (bc_utf8_token){(uint8_t)at, false, starved}; "
    "}\n"
    "    * { return (bc_utf8_token){1, false, starved}; }\n"
    "    */\n"
    "#undef PEEK\n"
    "}\n\n";

void emit_scanners(FILE *out, const derived *facts) {
    write_banner(out, "The scalar path of every encoding, in both directions.");
    fputs(preamble, out);
    fputs("/* ---- Escapes ---- */\n\n", out);
    emit_escape_scanners(out, facts);
    fputs("/* ---- Decoding ---- */\n\n", out);
    emit_decoding_scanners(out, facts);
    fputs("/* ---- Encoding ---- */\n\n", out);
    fputs(utf8_scanner, out);
    emit_encoding_scanners(out, facts);
}
