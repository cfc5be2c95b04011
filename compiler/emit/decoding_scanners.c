/* Scanners that decode whole letters. */
#include "emit/parts.h"

/* It scans the classes of bytes, so it serves any two sets, and does not branch on their halves.
 * For the same reason it tells kinds of marks apart in an action, not in its rules. */
static const char letters_scanner[] =
    "/* Single-byte text. The alphabet is the class that the set in each half gives a byte. */\n"
    "BC_INLINE void match_letters(bc_scan *scan, const bc_set_tables *left,\n"
    "                             const bc_set_tables *right) {\n"
    "    const uint8_t *const classes[2] = {left->planes->classes, right->planes->classes};\n"
    "    const uint32_t *const cells[2] = {left->cells, right->cells};\n"
    "    const uint8_t *in = scan->span.in;\n"
    "    uint8_t *out = scan->span.out;\n"
    "    size_t size = (size_t)(scan->span.in_end - in), at = 0, backup = 0, start = 0;\n"

    "#define CLASS(index) classes[in[index] >> 7][in[index]]\n"
    "#define PEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : CLASS(at))\n"
    "#define PUT(index) (out = bc_put_cell(out, cells, in[start + (index)]))\n"
    "    for (;; start = at) {\n"
    "    /*!local:re2c\n"
    "    base = [\\x01];\n"
    "    control = [\\x02-\\x7F];\n"
    "    mark = [\\x80-\\xFF];\n"
    "\n"
    "    base | control { PUT(0); continue; }\n"
    "    mark base { PUT(1), PUT(0); continue; }\n"
    "    mark mark base {\n"
    "        size_t swaps = bc_decoded_marks_swap(CLASS(start), CLASS(start + 1), scan->above);\n"
    "        PUT(2), PUT(swaps), PUT(1 - swaps);\n"
    "        continue;\n"
    "    }\n"
    "    mark{3,6} base {\n"
    "        out = bc_put_stack(out, classes, cells, scan->above, in + start, at - start);\n"
    "        continue;\n"
    "    }\n"
    "    * { break; }\n"
    "    */\n"
    "    }\n"
    "#undef PUT\n"
    "#undef PEEK\n"
    "#undef CLASS\n"
    "    scan->span.in = in + start;\n"
    "    scan->span.out = out;\n"
    "}\n\n";

/* One rule for each code would be more than a C compiler can take, so values are looked up. */
static const char multibyte_scanner[] =
    "BC_INLINE void match_multibyte(bc_scan *scan, const bc_set_tables *set) {\n"
    "    const uint16_t *rows = set->rows;\n"
    "    const uint32_t *values = set->values;\n"
    "    const uint8_t *in = scan->span.in;\n"
    "    uint8_t *out = scan->span.out;\n"
    "    size_t size = (size_t)(scan->span.in_end - in), at = 0, backup = 0, start = 0;\n"
    "#define PEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : in[at])\n"
    "    for (;; start = at) {\n"
    "    /*!local:re2c\n"
    "    [!-~] [ -~] [ -~] {\n"
    "        size_t row = rows[(in[start] - 0x20) * 128 + in[start + 1]];\n"
    "        uint32_t code_point = values[row * 128 + in[start + 2]];\n"
    "        if (code_point == 0) {\n"
    "            break;\n"
    "        }\n"
    "        out = bc_put_ideograph(out, code_point);\n"
    "        continue;\n"
    "    }\n"
    "    [ \\n] { *out++ = in[start]; continue; }\n"
    "    * { break; }\n"
    "    */\n"
    "    }\n"
    "#undef PEEK\n"
    "    scan->span.in = in + start;\n"
    "    scan->span.out = out;\n"
    "}\n\n";

/* The scanners of one style of escapes: for a single escape, and for text with its escapes. */
static void emit_dialect(FILE *out, const char *infix, const char *id) {
    fprintf(out,
            "BC_FUNCTION bc_escape bc_scan_escape%s%s(const uint8_t *in, size_t size) {\n"
            "    return match_escape%s%s(in, size);\n"
            "}\n\n",
            infix, id, infix, id);
    fprintf(out,
            "BC_FUNCTION BC_SCANNER void bc_scan_text%s%s(bc_scan *given) {\n"
            "    bc_scan scan = *given;\n"
            "    for (;;) {\n"
            "        const bc_set_tables *left = scan.shifts->slots[scan.shifts->left]->tables;\n"
            "        if (bc_take_lone_space(&scan.span)) {\n"
            "            /* Multibyte text often leaves its set for nothing else. */\n"
            "        } else if (left->rows != NULL) {\n"
            "            match_multibyte(&scan, left);\n"
            "        } else {\n"
            "            const bc_set *right = scan.shifts->slots[scan.shifts->right];\n"
            "            match_letters(&scan, left, bc_single_byte_tables(right));\n"
            "        }\n"
            "        size_t size = (size_t)(scan.span.in_end - scan.span.in);\n"
            "        bc_escape escape = match_escape%s%s(scan.span.in, size);\n"
            "        if (escape.starved || !bc_apply_escape(scan.shifts, escape)) {\n"
            "            *given = scan;\n"
            "            return;\n"
            "        }\n"
            "        scan.span.in += escape.size;\n"
            "        scan.has_shifted = true;\n"
            "    }\n"
            "}\n\n",
            infix, id, infix, id);
}

void emit_decoding_scanners(FILE *out, const derived *facts) {
    fputs(letters_scanner, out);
    fputs(multibyte_scanner, out);
    emit_dialect(out, "", "");
    for (size_t i = 0; i < facts->specs->encoding_count; i++) {
        const spec_encoding *encoding = &facts->specs->encodings[i];
        if (!encoding->iso_2022) {
            emit_dialect(out, "_of_", identifier_of(encoding->name).text);
        }
    }
}
