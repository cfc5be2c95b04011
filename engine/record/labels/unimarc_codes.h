/* The codes by which UNIMARC's 100$a names character sets: two digits for each of G0 to G3, as in
 * "0103    " for ISO 646 with ISO 5426. */
#ifndef BC_RECORD_LABELS_UNIMARC_CODES_H
#define BC_RECORD_LABELS_UNIMARC_CODES_H

#include <string.h>

#include "text/names.h"

enum {
    BC_UNIMARC_CODE_SIZE = 2,
    BC_UNIMARC_LABEL_SIZE = 4 * BC_UNIMARC_CODE_SIZE
};

typedef struct bc_unimarc_codes {
    uint8_t digits[BC_UNIMARC_LABEL_SIZE];
} bc_unimarc_codes;

typedef struct bc_unimarc_meaning {
    bool names_any;
    bool names_upper_half; /* it says what high bytes mean */
    bool has_unknown;      /* a code that no set has, or sets that cannot be combined */
} bc_unimarc_meaning;

/* All zero for an encoding that UNIMARC cannot declare. */
bc_unimarc_codes bc_unimarc_codes_of(const bc_name *name);

static inline bool bc_has_codes(const bc_unimarc_codes *codes) {
    return codes->digits[0] != 0;
}

static inline bool bc_same_codes(const bc_unimarc_codes *one, const bc_unimarc_codes *other) {
    return memcmp(one->digits, other->digits, BC_UNIMARC_LABEL_SIZE) == 0;
}

/* Unicode and the code pages are whole encodings, in whichever place their code is written. Returns
 * the name of the first, or NULL. */
const char *bc_unimarc_whole_encoding(const bibconv_registry *registry,
                                      const bc_unimarc_codes *label);

/* Makes `name` that of the sets in `label`, or `usual` if they cannot be combined. G0 is always
 * that of `usual`. */
bc_unimarc_meaning bc_unimarc_combine_sets(bc_name *name, const bibconv_registry *registry,
                                           const bc_unimarc_codes *label, const bc_name *usual);

#endif
