/* Undoing what earlier conversions did to a text. Controls are kept, so a text may have parts. */
#ifndef BC_DETECT_MEND_H
#define BC_DETECT_MEND_H

#include "detect/judge.h"

typedef enum bc_damage_kind {
    BC_DAMAGE_WINDOWS_BYTES, /* that are errors in the text's own encoding */
    BC_DAMAGE_TWICE,         /* UTF-8 was misread as Windows-1252 or Latin-1 */
    BC_DAMAGE_MISREAD,       /* another encoding was */
    BC_DAMAGE_ESCAPES,
    BC_DAMAGE_CODES,
    BC_DAMAGE_KINDS
} bc_damage_kind;

typedef struct bc_damage {
    bool has[BC_DAMAGE_KINDS];
    bool has_any;
    bool is_mended;      /* else it was found, but cannot be undone */
    const char *misread; /* the encoding of BC_DAMAGE_MISREAD */
} bc_damage;

/* Start from zero. */
typedef struct bc_mender {
    bc_buffer before, text; /* in UTF-8: as it was decoded, and the result */
    bc_buffer next, other;
} bc_mender;

typedef struct bc_mending {
    const bibconv_survey *survey;
    const bc_candidate *suspected; /* what the text's neighbours were misread from, or NULL */
    bool references;               /* count as codes */
    bool may_be_misread;
    bool keeps_codes; /* they are the text's own syntax */
} bc_mending;

/* Decodes `bytes` into mender->text, and mends that until nothing is left to mend. */
bc_damage bc_mend(bc_mender *mender, bc_detector *detector, bc_mending how, bc_candidate *source,
                  const uint8_t *bytes, size_t size);

/* The encoding that a sample of UTF-8 was clearly misread from, or NULL. */
bc_candidate *bc_find_misreading(bc_detector *detector, bc_mending how, const bc_sample *sample);

void bc_free_mender(bc_mender *mender);

#endif
