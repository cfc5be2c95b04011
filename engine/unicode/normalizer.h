/* NFC and NFD, a character at a time, in bounded state. */
#ifndef BC_NORMALIZER_H
#define BC_NORMALIZER_H

#include "bibconv.h"
#include "tables/normal_tables.h"

enum {
    BC_MAX_RELEASE = 1 + BIBCONV_MAX_MARKS + BC_MAX_DECOMPOSITION /* characters, from one call */
};

/* The letter in progress, decomposed, with its marks in canonical order. */
typedef struct bc_normalizer {
    bool compose;
    bool has_base;
    uint8_t mark_count;
    uint8_t classes[BIBCONV_MAX_MARKS];
    uint32_t base;
    uint32_t marks[BIBCONV_MAX_MARKS];
} bc_normalizer;

/* NFC if `compose`, else NFD. */
void bc_normalizer_init(bc_normalizer *normalizer, bool compose);

/* Takes a character, and puts those that are now final in `released` and their number in *count.
 * False, with nothing changed, if its letter would have more than BIBCONV_MAX_MARKS marks. */
bool bc_normalizer_push(bc_normalizer *normalizer, uint32_t code_point,
                        uint32_t released[BC_MAX_RELEASE], size_t *count);

/* Releases all that is held, and returns how many characters that was. */
size_t bc_normalizer_flush(bc_normalizer *normalizer, uint32_t released[BC_MAX_RELEASE]);

BC_INLINE bool bc_normalizer_is_empty(const bc_normalizer *normalizer) {
    return !normalizer->has_base && normalizer->mark_count == 0;
}

/* Whether nothing before this character can affect it or anything after it. */
BC_INLINE bool bc_normalizer_is_inert(const bc_normalizer *normalizer, uint32_t code_point) {
    return (bc_traits(code_point) &
            (normalizer->compose ? BC_MATTERS_TO_NFC : BC_MATTERS_TO_NFD)) == 0;
}

#endif
