/* Telling which encoding a text is likely to be in. A guess only ever goes into a message. */
#ifndef BC_GUESS_H
#define BC_GUESS_H

#include "bibconv.h"

enum {
    BC_GUESS_CANDIDATES = 16
};

/* Start from zero. Converters are opened when first needed. */
typedef struct bc_guesser {
    bibconv_converter *candidates[BC_GUESS_CANDIDATES];
    bool opened;
    uint8_t characters[0x800];    /* what has been learnt of each; 0 if nothing yet */
    uint8_t composes[0x40][0x80]; /* by mark and ASCII base: 0 not yet known, 1 no, 2 yes */
} bc_guesser;

void bc_guesser_close(bc_guesser *guesser);

/* An encoding in which `bytes` read clearly better than in `current`, or NULL. */
const char *bc_guess(bc_guesser *guesser, const uint8_t *bytes, size_t size, const char *current);

/* How much the marks in decoded text look like those of a language: positive if they do, negative
 * if they look like letters of a code page read as marks. Cheap enough for every record. */
int bc_weigh_marks(bc_guesser *guesser, const uint8_t *utf8, size_t size);

/* The offset of a sign that well-formed UTF-8 was encoded twice, or `size`. */
size_t bc_find_double_encoding(const uint8_t *utf8, size_t size);

/* How many bytes are in well-formed multi-byte characters, and how many are ill-formed. */
typedef struct bc_utf8_census {
    size_t good;
    size_t bad;
} bc_utf8_census;

bc_utf8_census bc_take_utf8_census(const uint8_t *bytes, size_t size);

#endif
