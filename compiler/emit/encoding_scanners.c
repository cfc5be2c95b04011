/* For each encoding, a scanner that takes the UTF-8 of its letters, and the table of their codes.
 */
#include "emit/parts.h"

/* The lowest and highest lead byte of the characters of one length that have letters. */
typedef struct lead_range {
    unsigned low, high;
} lead_range;

static bool page_has_letters(const fast_tables *fast, uint32_t start) {
    for (uint32_t i = 0; start != 0 && i < 64; i++) {
        if (fast->letters[start + i] != 0) {
            return true;
        }
    }
    return false;
}

static void emit_letters(FILE *out, const fast_tables *fast, const char *id, lead_range leads[2]) {
    uint32_t index[BC_PAGES] = {0};
    uint32_t count = 2;
    fprintf(out, "static const uint32_t letters_of_%s[][64] = {\n    {0},\n", id);
    for (uint32_t start = 0; start < 128; start += 64) {
        fprintf(out, "    { /* U+%04X */\n", start);
        write_words(out, "        ", fast->letters + start, 64);
        fputs("    },\n", out);
    }
    for (size_t page = 0; page < BC_PAGES; page++) {
        uint32_t start = start_of_page(page);
        if (page_has_letters(fast, start)) {
            lead_range *range = &leads[page >= BC_TWO_BYTE_PAGES];
            range->high = page < BC_TWO_BYTE_PAGES ? 0xC0 | start >> 6 : 0xE0 | start >> 12;
            range->low = range->low != 0 ? range->low : range->high;
            index[page] = ++count;
            fprintf(out, "    { /* U+%04X */\n", start);
            write_words(out, "        ", fast->letters + start, 64);
            fputs("    },\n", out);
        }
    }
    size_t reach = leads[1].high == 0 ? BC_TWO_BYTE_PAGES
                                      : BC_TWO_BYTE_PAGES + (leads[1].high - 0xE0 + 1) * 64;
    fprintf(out, "};\n\nstatic const uint16_t letter_pages_of_%s[%zu] = {\n", id, reach);
    write_words(out, "    ", index, reach);
    fprintf(out,
            "};\n\nBC_DATA_DEFINITION const bc_letter_map bc_letters_of_%s = {\n"
            "    letters_of_%s, letter_pages_of_%s, %zu};\n\n",
            id, id, id, reach);
}

static void emit_scanner(FILE *out, const spec_encoding *encoding, const fast_tables *fast) {
    identifier id = identifier_of(encoding->name);
    lead_range leads[2] = {{0, 0}, {0, 0}};
    emit_letters(out, fast, id.text, leads);
    fprintf(out,
            "BC_FUNCTION BC_SCANNER void bc_scan_to_%s(bc_encoder *encoder, bc_span *span, bool "
            "last) {\n"
            "    const bc_letter_map *map = &bc_letters_of_%s;\n"
            "    const bool shifts = %s;\n"
            "    bc_letter_scan scan = bc_begin_scan(encoder, span);\n"
            "    for (const uint8_t *in = span->in; in != NULL; in = bc_scan_exception(&scan, in, "
            "span, last)) {\n"
            "    for (;;) {\n"
            "    size_t size = (size_t)(scan.end - in), at = 0, backup = 0;\n"
            "    (void)backup;\n"
            "    /*!local:re2c\n",
            id.text, id.text, fast->shifts ? "true" : "false");
    if (fast->copies_ascii) {
        fprintf(out,
                "    [ -~] {\n"
                "        if (size >= 8 && in[1] < 0x80 && *in != '&'%s) {\n"
                "            in += bc_put_ascii(&scan, in);\n"
                "            continue;\n"
                "        }\n"
                "        TAKE(1, 1 + *in / 64)\n"
                "    }\n",
                encoding->iso_2022 && !encoding->seven_bit ? "" : " && scan.place == BC_PLACE_G0");
    }
    fputs("    [\\x01-\\x7F] { TAKE(1, 1 + *in / 64) }\n", out);
    if (leads[0].low != 0) {
        fprintf(out,
                "    [\\x%02X-\\x%02X] tail { TAKE(2, map->page_index[bc_page_of(in, false)]) }\n",
                leads[0].low, leads[0].high);
    }
    if (leads[1].low != 0) {
        fprintf(
            out,
            "    [\\x%02X-\\x%02X] tail tail { TAKE(3, map->page_index[bc_page_of(in, true)]) }\n",
            leads[1].low, leads[1].high);
    }
    fputs("    * { break; }\n    */\n    }\n    }\n}\n\n", out);
}

static const char scanner_frame[] =
    "#define PEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : in[at])\n"
    "\n"
    "#define TAKE(length, page) \\\n"
    "    uint32_t letter = map->pages[page][in[(length) - 1] % 64]; \\\n"
    "    if (letter >> BC_LETTER_SIZE_SHIFT != 0) { \\\n"
    "        bc_put_letter(&scan, in, letter, (length) == 1, shifts); \\\n"
    "    } else if ((length) == 1 || !bc_put_mark(&scan, letter, shifts)) { \\\n"
    "        break; \\\n"
    "    } \\\n"
    "    in += (length); \\\n"
    "    continue;\n\n";

void emit_encoding_scanners(FILE *out, const derived *facts) {
    fputs(scanner_frame, out);
    for (size_t i = 0; i < facts->specs->encoding_count; i++) {
        emit_scanner(out, &facts->specs->encodings[i], &facts->fast[i]);
    }
    fputs("#undef TAKE\n#undef PEEK\n", out);
}
