/* The encodings that a file of records turns out to hold, each with a converter to the target. */
#ifndef BC_RECORD_CHARSETS_H
#define BC_RECORD_CHARSETS_H

#include "bibconv.h"
#include "record/labels/unimarc_codes.h"
#include "text/names.h"

enum {
    BC_REMEMBERED_LABELS = 16
};

/* An encoding, with all that records need to know of it. */
typedef struct bc_charset {
    bc_name name;
    bc_unimarc_codes codes; /* how UNIMARC declares it */
    bool is_utf8;
    bool is_library_encoding; /* made of bibliographic sets, where a mark comes before its letter */
    bool is_marc8;
    bool is_iso_2022; /* so a shift may outlast a subfield */
    bool is_seven_bit;
    bool replaces_ascii; /* its G0 is another set, such as Greek */
    char replacement[4]; /* what stands for a lost character, as a string in this encoding */

    /* Set by bc_open_converter(). */
    bibconv_converter *converter;
    bool passes_ascii; /* ASCII reaches the target unchanged */
} bc_charset;

/* What a UNIMARC label was found to mean. */
typedef struct bc_declaration {
    bc_unimarc_codes label;
    bc_unimarc_meaning meaning;
    bc_charset charset;
} bc_declaration;

typedef struct bc_charsets {
    const bibconv_registry *registry;
    bibconv_options options; /* of every converter */
    bc_charset target;
    bc_charset given; /* the caller's `from`, if has_given */
    bool has_given;
    bc_charset utf8, marc8, iso5426, mab2;
    bc_declaration declarations[BC_REMEMBERED_LABELS]; /* the latest met */
    size_t declaration_count;                          /* ever met */
    bool out_of_memory; /* some answer was wrong for that reason; the caller clears it */
} bc_charsets;

/* `charsets` starts from zero, and must be closed whether or not this succeeds. `from` may be NULL.
 */
bibconv_status bc_charsets_open(bc_charsets *charsets, const bibconv_registry *registry,
                                const char *from, const char *to, const bibconv_options *options);
void bc_charsets_close(bc_charsets *charsets);

/* Fills in `charset`, which starts from zero. False if the name is unknown. */
bool bc_look_up_charset(bc_charsets *charsets, bc_charset *charset, const char *name);

/* Opens the converter from `source` to the target, unless that has been done. */
bibconv_status bc_open_converter(bc_charsets *charsets, bc_charset *source);

/* The result lasts until the next call. */
bc_declaration *bc_find_declaration(bc_charsets *charsets, const bc_unimarc_codes *label);

/* Whether one label would do for both. */
bool bc_charsets_agree(const bc_charset *one, const bc_charset *other);

#endif
