/* The encodings that a file of records turns out to hold, each with a converter to the target. */
#ifndef BC_RECORD_CHARSETS_H
#define BC_RECORD_CHARSETS_H

#include "bibconv.h"
#include "record/labels/unimarc_codes.h"
#include "text/names.h"

enum {
    BC_REMEMBERED_LABELS = 16,
    BC_REMEMBERED_066 = 4
};

/* Encodings that few records name, and that are looked up only when one does. */
typedef enum bc_rare_charset {
    BC_DIN_66003,
    BC_ISO_646,
    BC_CP850,
    BC_DANMARC2,
    BC_LATIN_1,
    BC_RARE_CHARSETS
} bc_rare_charset;

/* An encoding, with all that records need to know of it. */
typedef struct bc_charset {
    bc_name name;
    bc_unimarc_codes codes; /* how UNIMARC declares it */
    bool is_utf8;
    bool is_library_encoding; /* made of bibliographic sets, where a mark comes before its letter */
    bool leaves_ascii_alone;  /* its decoder joins nothing to a byte of ASCII that comes first */
    bool restarts_at_controls; /* in either direction, a control ends a letter as a text's end does
                                */
    bool is_marc8;
    bool is_iso_2022; /* so a shift may outlast a subfield */
    bool is_seven_bit;
    bool replaces_ascii; /* its G0 is another set, such as Greek */
    /* It is MARC-8 with the G0 and G1 of a field 066. Its name is only for display. */
    bool starts_with_other_sets;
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
    bc_charset marc8_variants[BC_REMEMBERED_066];      /* likewise */
    size_t marc8_variant_count;
    bc_charset rare[BC_RARE_CHARSETS];
    bc_charset of_form; /* the latest that a textual form stated, but for those above */
    char name_of_form[32];
    bibconv_converter *danmarc2_checker;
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

/* MARC-8 that starts with these sets. The result lasts until the next call. */
bc_charset *bc_find_marc8_variant(bc_charsets *charsets, const bc_set *g0, const bc_set *g1);

/* NULL if the registry lacks it, or memory ran out. */
bc_charset *bc_find_rare_charset(bc_charsets *charsets, bc_rare_charset which);

/* The encoding that a textual form states; UTF-8 if no record can be in that. The result lasts
 * until the next call. */
bc_charset *bc_find_stated_charset(bc_charsets *charsets, const char *name);

/* A converter from danMARC2 that stops at the first problem, and reports none. NULL likewise. */
bibconv_converter *bc_danmarc2_checker(bc_charsets *charsets);

/* Whether one label would do for both. */
bool bc_charsets_agree(const bc_charset *one, const bc_charset *other);

#endif
