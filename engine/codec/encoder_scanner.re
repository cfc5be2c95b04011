#include "codec/encoder_scanner.h"

#include "codec/letter_scan.h"
#include "codec/scanner.h"

/*!re2c
    re2c:api = custom;
    re2c:yyfill:enable = 0;
    re2c:nested-ifs = 1;
*/

/* Writes the character of `size` bytes at `in`, whose entry is in `page`. False if it has none, or
 * is a mark that cannot simply be put before the last letter. */
BC_INLINE bool take_letter(bc_letter_scan *scan, const uint32_t *page, const uint8_t *in,
                           size_t size, bool shifts) {
    uint32_t letter = page[in[size - 1] % BC_PAGE_SIZE];
    if (letter >> BC_LETTER_SIZE_SHIFT != 0) {
        bc_put_letter(scan, in, letter, size == 1, shifts);
        return true;
    }
    return size != 1 && bc_put_mark(scan, letter, shifts);
}

/* The rules need only tell the lengths of UTF-8 apart: an overlong form or a surrogate finds an
 * empty page. `shifts` is a constant, so that an encoding without any pays nothing for them. */
BC_INLINE void match_utf8(bc_encoder *encoder, bc_span *span, bool last, bool shifts) {
    const bc_encoder_tables *tables = encoder->encoding.encoder_tables;
    const uint32_t(*pages)[BC_PAGE_SIZE] = tables->letters.pages;
    const uint16_t *page_index = tables->letters.page_index;
    /* A bit for each place that leaves ASCII in the left half while it is shifted in. */
    const uint32_t ascii_places = !tables->units.keeps_ascii              ? 0
                                  : encoder->initial_place == BC_PLACE_G1 ? UINT32_MAX
                                                                          : 1U << BC_PLACE_G0;
    bc_letter_scan scan = bc_begin_scan(encoder, span);
#define YYPEEK() (uint8_t)(BC_UNLIKELY(at >= size) ? 0 : in[at])
#define TAKE(length, page)                                                                         \
    if (!take_letter(&scan, pages[page], in, length, shifts)) {                                    \
        break;                                                                                     \
    }                                                                                              \
    in += (length);                                                                                \
    continue;
    for (const uint8_t *in = span->in; in != NULL; in = bc_scan_unmatched(&scan, in, span, last)) {
        for (;;) {
            size_t size = (size_t)(scan.end - in), at = 0, backup = 0;
            /*!local:re2c
                tail = [\x80-\xBF];

                [ -~] {
                    if (ascii_places != 0 && size >= sizeof(uint64_t) && in[1] < 0x80 &&
                        *in != '&' && (!shifts || (ascii_places >> scan.place & 1) != 0)) {
                        in += bc_put_ascii(&scan, in);
                        continue;
                    }
                    TAKE(1, BC_ASCII_PAGE + *in / BC_PAGE_SIZE)
                }
                [\x01-\x7F]            { TAKE(1, BC_ASCII_PAGE + *in / BC_PAGE_SIZE) }
                [\xC2-\xDF] tail       { TAKE(2, page_index[bc_letter_page(in, false)]) }
                [\xE0-\xEF] tail tail  { TAKE(3, page_index[bc_letter_page(in, true)]) }
                *                      { break; }
            */
        }
    }
#undef TAKE
#undef YYPEEK
}

static BC_SCANNER BC_NOINLINE void scan_with_shifts(bc_encoder *encoder, bc_span *span, bool last) {
    match_utf8(encoder, span, last, true);
}

static BC_SCANNER BC_NOINLINE void scan_without_shifts(bc_encoder *encoder, bc_span *span,
                                                       bool last) {
    match_utf8(encoder, span, last, false);
}

BC_FUNCTION void bc_scan_letters(bc_encoder *encoder, bc_span *span, bool last) {
    if (encoder->encoding.encoder_tables->letters.shifts) {
        scan_with_shifts(encoder, span, last);
    } else {
        scan_without_shifts(encoder, span, last);
    }
}
