/* How much decoded text looks like a language. Text in the wrong encoding mixes scripts and cases
 * within words, and has symbols next to letters, and marks that no letter takes. */
#ifndef BC_DETECT_SCORE_H
#define BC_DETECT_SCORE_H

#include "base/portability.h"

enum {
    BC_TOP_SCORE = 4,             /* of one character */
    BC_CACHED_CHARACTERS = 0x800, /* all the alphabets up to Arabic */
    BC_COMMON_MARKS = 0x40        /* from U+0300 */
};

typedef struct bc_character_facts {
    uint8_t class; /* 0 until it is known */
    bool is_common;
} bc_character_facts;

/* Remembers answers of utf8proc, which is slow. Start from zero. */
typedef struct bc_scorer {
    bc_character_facts characters[BC_CACHED_CHARACTERS];
    int8_t mark_scores[BC_COMMON_MARKS][0x80]; /* by ASCII base; 0 until it is known */
} bc_scorer;

/* Both take well-formed UTF-8. The result is positive for a language, and negative for noise. */
int bc_score_text(bc_scorer *scorer, const uint8_t *utf8, size_t size);

/* Looks only at the marks on ASCII, which show when the letters of a code page were read as marks.
 * Cheap enough for every record. */
int bc_score_marks(bc_scorer *scorer, const uint8_t *utf8, size_t size);

#endif
