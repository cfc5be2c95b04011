/* The decoder's scanners: its scalar fast path. They take whole letters and the escapes between
 * them, and stop before anything else. re2c makes a header of this file, so that each encoding's
 * generated rules for designations are compiled into one loop with these. */
#ifndef BC_DECODER_SCANNER_H
#define BC_DECODER_SCANNER_H

#include "base/utf8.h"
#include "codec/scanner.h"
#include "codec/shift_state.h"

/*!re2c
    re2c:api = custom;
    re2c:yyfill:enable = 0;
    re2c:nested-ifs = 1;
*/

/* ---- Escapes that name no set ---- */

#define YYPEEK() (uint8_t)(at < size ? in[at] : (is_cut = true, 0))
#define ESCAPE(kind, slot) (bc_escape){BC_ESCAPE_##kind, (uint8_t)(slot), (uint8_t)at, is_cut, NULL}

/* Only what is shaped like a designation is dropped whole. After a stray ESC the text goes on. */
/*!rules:re2c:unknown_escapes
    [\x1B] [!"$(-/] [ -/]{0,2} [0-~]  { return ESCAPE(UNKNOWN, 0); }
    *                                 { return ESCAPE(UNKNOWN, 0); }
*/

BC_INLINE bc_escape bc_match_other_marc_8(const uint8_t *in, size_t size) {
    size_t at = 0, backup = 0;
    bool is_cut = false;
    /*!local:re2c
        !use:unknown_escapes;
    */
}

BC_INLINE bc_escape bc_match_other_iso_2022(const uint8_t *in, size_t size) {
    size_t at = 0, backup = 0;
    bool is_cut = false;
    /*!local:re2c
        [\x0F]        { return ESCAPE(LOCKS_LEFT, 0); }
        [\x0E]        { return ESCAPE(LOCKS_LEFT, 1); }
        [\x1B] [no]   { return ESCAPE(LOCKS_LEFT, in[1] - 'n' + 2); }
        [\x1B] [~}|]  { return ESCAPE(LOCKS_RIGHT, '~' - in[1] + 1); }
        [\x1B] [@-_]  { return ESCAPE(IS_CONTROL, 0); }
        !use:unknown_escapes;
    */
}

#undef ESCAPE
#undef YYPEEK

/* ---- Single-byte text ---- */

/* The tables of the sets in the left and the right half. */
typedef struct bc_halves {
    const uint8_t *classes[2];
    const uint32_t *cells[2];
} bc_halves;

BC_INLINE uint8_t bc_class_in(const bc_halves *halves, uint8_t byte) {
    return halves->classes[byte >> 7][byte];
}

BC_INLINE uint8_t *bc_put_cell(uint8_t *out, const bc_halves *halves, uint8_t byte) {
    uint32_t cell = halves->cells[byte >> 7][byte % BC_HALF];
    bc_store_word(out, cell);
    return out + (cell >> BC_CELL_SIZE_SHIFT);
}

/* Writes a letter of `size` bytes with any stack of marks. */
BC_INLINE uint8_t *bc_put_stack(uint8_t *out, const bc_halves *halves, bc_mark_order order,
                                const uint8_t *letter, size_t size) {
    uint8_t codes[BC_MARK_LIMIT + 1] = {0};
    uint8_t classes[BC_MARK_LIMIT + 1] = {0};
    for (size_t i = 0; i < size; i++) {
        codes[i] = letter[i];
        classes[i] = bc_class_in(halves, letter[i]);
    }
    bc_arrange_units(codes, classes, size - 1, BC_DECODING, order);
    for (size_t i = 0; i < size; i++) {
        out = bc_put_cell(out, halves, codes[i]);
    }
    return out;
}

/* The alphabet is the class of each byte, not the byte. So one scanner serves any two sets, and it
 * does not branch on their halves. Nor does it on the kinds of marks, which an action tells apart.
 */
BC_INLINE void bc_match_letters(bc_scan *scan, const bc_set *left, const bc_set *right) {
    const bc_halves halves = {{left->planes->classes, right->planes->classes},
                              {left->cells, right->cells}};
    const uint8_t *in = scan->span.in;
    uint8_t *out = scan->span.out;
    size_t size = (size_t)(scan->span.in_end - in), at = 0, backup = 0, start = 0;
#define YYPEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : bc_class_in(&halves, in[at]))
#define PUT(index) (out = bc_put_cell(out, &halves, in[start + (index)]))
    for (;; start = at) {
        /*!local:re2c
            base = [\x01];
            control = [\x02-\x7F];
            mark = [\x80-\xFF];

            base | control  { PUT(0); continue; }
            mark base       { PUT(1), PUT(0); continue; }
            mark mark base {
                uint8_t first = bc_class_in(&halves, in[start]);
                uint8_t second = bc_class_in(&halves, in[start + 1]);
                size_t swaps = (size_t)((first & second & scan->order.above) != 0) &
                               (size_t)!bc_is_pair_in_order(scan->order.pairs, first, second);
                PUT(2), PUT(swaps), PUT(1 - swaps);
                continue;
            }
            mark{3,6} base {
                out = bc_put_stack(out, &halves, scan->order, in + start, at - start);
                continue;
            }
            * { break; }
        */
    }
#undef PUT
#undef YYPEEK
    scan->span.in = in + start;
    scan->span.out = out;
}

/* ---- Three-byte text ---- */

BC_INLINE uint8_t *bc_put_ideograph(uint8_t *out, uint32_t code_point) {
    if (BC_UNLIKELY(code_point - 0x800 >= 0x10000 - 0x800)) {
        return out + bc_utf8_write(out, code_point);
    }
    bc_store_word(out, 0x8080E0 | code_point >> 12 | (code_point << 2 & 0x3F00) |
                           (code_point << 16 & 0x3F0000));
    return out + 3;
}

/* One rule for each code would be more than a C compiler can take, so values are looked up. */
BC_INLINE void bc_match_multibyte(bc_scan *scan, const bc_set *set) {
    const uint16_t *pages = set->value_pages;
    const uint32_t *values = set->values;
    const uint8_t *in = scan->span.in;
    uint8_t *out = scan->span.out;
    size_t size = (size_t)(scan->span.in_end - in), at = 0, backup = 0, start = 0;
#define YYPEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : in[at])
    for (;; start = at) {
        /*!local:re2c
            [!-~] [ -~] [ -~] {
                size_t page = pages[bc_value_page_key(in[start], in[start + 1])];
                uint32_t code_point = values[page * BC_HALF + in[start + 2]];
                if (code_point == 0) {
                    break;
                }
                out = bc_put_ideograph(out, code_point);
                continue;
            }
            [ \n]  { *out++ = in[start]; continue; }
            *      { break; }
        */
    }
#undef YYPEEK
    scan->span.in = in + start;
    scan->span.out = out;
}

/* ---- Text with its escapes ---- */

/* Takes a space that an escape follows, which is the same in every set. Encoders leave a three-byte
 * set for each space, so such text is full of them. */
BC_INLINE bool bc_take_lone_space(bc_span *span) {
    if (span->in_end - span->in < 2 || (span->in[0] | span->in[1] << 8) != (' ' | BC_ESCAPE << 8)) {
        return false;
    }
    *span->out++ = *span->in++;
    return true;
}

/* Takes letters up to the next escape, or to whatever else needs judgement. */
BC_INLINE void bc_match_text(bc_scan *scan) {
    const bc_shift_state *shifts = scan->shifts;
    const bc_set *left = shifts->slots[shifts->left];
    if (bc_take_lone_space(&scan->span)) {
        return;
    }
    if (left->value_pages != NULL) {
        bc_match_multibyte(scan, left);
    } else {
        bc_match_letters(scan, left, bc_if_single_byte(shifts->slots[shifts->right]));
    }
}

/* False if the escape is one for the general path. */
BC_INLINE bool bc_follow_escape(bc_scan *scan, bc_escape escape) {
    if (escape.is_cut || !bc_apply_escape(scan->shifts, escape)) {
        return false;
    }
    scan->span.in += escape.size;
    scan->has_shifted = true;
    return true;
}

/* Defines the two functions of a bc_scanners, NAME_escape and NAME_text, around an inline function
 * that has the signature of the first. */
#define BC_DEFINE_SCANNERS(name, match_escape)                                                     \
    BC_FUNCTION bc_escape name##_escape(const bc_escapes *escapes, const uint8_t *in,              \
                                        size_t size) {                                             \
        return match_escape(escapes, in, size);                                                    \
    }                                                                                              \
    BC_FUNCTION BC_SCANNER void name##_text(bc_scan *given) {                                      \
        bc_scan scan = *given;                                                                     \
        do {                                                                                       \
            bc_match_text(&scan);                                                                  \
        } while (bc_follow_escape(&scan, match_escape(scan.escapes, scan.span.in,                  \
                                                      (size_t)(scan.span.in_end - scan.span.in)))); \
        *given = scan;                                                                             \
    }

#endif
