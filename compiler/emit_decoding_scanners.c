/* Scanners that decode whole letters. */
#include "emit_parts.h"

/* It scans the classes of bytes, so it serves any two sets, and does not branch on their halves. */
static const char letters_head[] =
    "/* Single-byte text. The alphabet is the class that the set in each half gives a byte. */\n"
    "BC_FUNCTION void bc_scan_letters(bc_scan *scan) {\n"
    "    const uint8_t *const classes[2] = {scan->halves[0]->planes->classes,\n"
    "                                       scan->halves[1]->planes->classes};\n"
    "    const uint32_t *const cells[2] = {scan->halves[0]->cells, scan->halves[1]->cells};\n"
    "    const uint8_t *in = scan->span.in;\n"
    "    uint8_t *out = scan->span.out;\n"
    "    size_t size = (size_t)(scan->span.in_end - in), at = 0, backup = 0, start = 0;\n"
    "    uint8_t mask = scan->class_mask;\n"
    "#define PEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : classes[in[at] >> 7][in[at]] & mask)\n"
    "#define PUT(index) (out = bc_put_cell(out, cells, in[start + (index)]))\n"
    "    for (;; start = at) {\n"
    "    /*!local:re2c\n"
    "    re2c:nested-ifs = 1;\n"
    "    base = [\\x01];\n"
    "    control = [\\x02-\\x7F];\n"
    "    above = [\\xC0-\\xFF];\n"
    "    mark = [\\x80-\\xFF];\n"
    "\n"
    "    base | control { PUT(0); continue; }\n"
    "    mark base { PUT(1), PUT(0); continue; }\n";

static const char letters_tail[] =
    "    above above base { PUT(2), PUT(1), PUT(0); continue; }\n"
    "    mark mark base { PUT(2), PUT(0), PUT(1); continue; }\n"
    "    mark{3,6} base { out = bc_put_stack(out, scan, in + start, at - start); continue; }\n"
    "    * { break; }\n"
    "    */\n"
    "    }\n"
    "#undef PUT\n"
    "#undef PEEK\n"
    "    scan->span.in = in + start;\n"
    "    scan->span.out = out;\n"
    "}\n\n";

static void emit_fixed_pairs(FILE *out, const derived *facts) {
    const bc_pair_masks *masks = &facts->pairs[BC_DECODING];
    const unsigned above = BC_CLASS_MARK | BC_CLASS_ABOVE;
    for (unsigned inner = 0; inner < facts->kind_count; inner++) {
        bool has_outer = false;
        for (unsigned outer = 0; outer < facts->kind_count; outer++) {
            if ((masks->first[inner] & masks->second[outer]) != 0) {
                if (!has_outer) {
                    fprintf(out, "    [\\x%02X] [", above | inner);
                }
                fprintf(out, "\\x%02X", above | outer);
                has_outer = true;
            }
        }
        if (has_outer) {
            fputs("] base { PUT(2), PUT(0), PUT(1); continue; } // a fixed pair, inner first\n",
                  out);
        }
    }
}

/* One rule for each code would be more than a C compiler can take, so values are looked up. */
static void emit_multibyte_scanner(FILE *out, const spec_set *set) {
    identifier id = identifier_of(set->name);
    uint32_t lowest = set->row_count != 0 ? set->rows[0].code >> 16 : '!';
    uint32_t highest = set->row_count != 0 ? set->rows[set->row_count - 1].code >> 16 : '!';
    fprintf(out,
            "BC_FUNCTION void bc_scan_set_%s(bc_scan *scan) {\n"
            "    const uint16_t *rows = scan->halves[0]->rows;\n"
            "    const uint32_t *values = scan->halves[0]->values;\n"
            "    const uint8_t *in = scan->span.in;\n"
            "    uint8_t *out = scan->span.out;\n"
            "    size_t size = (size_t)(scan->span.in_end - in), at = 0, backup = 0, start = 0;\n"
            "#define PEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : in[at])\n"
            "    for (;; start = at) {\n"
            "    /*!local:re2c\n"
            "    re2c:nested-ifs = 1;\n"
            "    [\\x%02X-\\x%02X] [ -~] [ -~] {\n"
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
            "}\n\n",
            id.text, lowest, highest);
}

void emit_decoding_scanners(FILE *out, const derived *facts) {
    fputs(letters_head, out);
    emit_fixed_pairs(out, facts);
    fputs(letters_tail, out);
    for (size_t i = 0; i < facts->specs->set_count; i++) {
        if (facts->specs->sets[i].shape == SHAPE_MULTIBYTE) {
            emit_multibyte_scanner(out, &facts->specs->sets[i]);
        }
    }
}
