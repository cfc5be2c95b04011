/* What lets a decoder write NFC as it goes, so that the normalizer need not read the text again.
 * The decoder composes what it can, and its text is always canonically equivalent to what it would
 * write otherwise. text/composer.c makes one, since a codec knows no normal forms. */
#ifndef BC_CODEC_COMPOSER_H
#define BC_CODEC_COMPOSER_H

#include "simd/decode_view.h"

enum {
    BC_COMPOSER_PAIRS = 32
};

typedef struct bc_composer {
    /* Its owner sets this. The decoder clears it when it writes text that may not be in NFC, or
     * that may join what came before, and then stops composing. */
    bool is_normal;
    /* Puts some UTF-8 in NFC, and returns the new size. 0, with nothing changed, if that would be
     * longer or could join what came before. */
    size_t (*normalize)(uint8_t *text, size_t size);
    /* For bc_decode_view, with the decoder as its context. */
    const bc_composed_letter *(*find_memo)(void *decoder, uint64_t key, size_t size);

    const bc_set *pairs[BC_COMPOSER_PAIRS][2]; /* the sets, left and right, that memos are of */
    size_t pair_count;
    bc_letter_memo memos[1 << BC_MEMO_BITS];
} bc_composer;

/* For bc_decode_view.memo_key; 0 if there is no room for another pair of sets. */
BC_INLINE uint64_t bc_memo_key(bc_composer *composer, const bc_set *left, const bc_set *right) {
    size_t index = 0;
    while (index < composer->pair_count &&
           (composer->pairs[index][0] != left || composer->pairs[index][1] != right)) {
        index++;
    }
    if (index == BC_COMPOSER_PAIRS) {
        return 0;
    }
    if (index == composer->pair_count) {
        composer->pairs[index][0] = left;
        composer->pairs[composer->pair_count++][1] = right;
    }
    return (uint64_t)(index + 1) << 8 * BC_MEMO_CODES;
}

#endif
