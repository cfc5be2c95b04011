/* The sets and encodings that were compiled from the specs. */
#ifndef BC_CATALOGUE_H
#define BC_CATALOGUE_H

#include <stddef.h>
#include <stdint.h>

#include "simd/isa.h"

typedef enum bc_set_shape {
    BC_SET_94,
    BC_SET_96,
    BC_SET_MULTIBYTE, /* three bytes a character */
    BC_SET_CONTROLS   /* 80..9F */
} bc_set_shape;

typedef struct bc_set {
    const char *name;
    const char *title;
    const char *const *aliases; /* ends with NULL */
    const char *unimarc;        /* its two digits in 100$a, or "" */
    const char *final;          /* the end of its registered escape, or "" */
    bc_set_shape shape;
    uint8_t index; /* in bc_sets */
    const struct bc_set_tables *tables;
} bc_set;

enum {
    BC_SLOTS = 4
};

/* Plain data: one composed at run time is made by bc_encoding_compose(). */
typedef struct bc_encoding {
    const char *name; /* NULL if composed at run time */
    const char *title;
    const char *const *aliases;    /* ends with NULL */
    const bc_set *slots[BC_SLOTS]; /* G0..G3 at the start; all but G0 may be NULL */
    const bc_set *controls;        /* may be NULL */
    bool iso_2022;                 /* false for the escapes of MARC-8 */
    bool seven_bit;                /* may be set in a copy of any ISO 2022 encoding */
    bool references;               /* the default */
    uint32_t replacement;
    const struct bc_encoding_tables *tables;
} bc_encoding;

/* Both end with NULL. */
BC_DATA const bc_set *const bc_sets[];
BC_DATA const bc_encoding *const bc_encodings[];

/* An ISO 2022 encoding of the given sets. False if G0 is missing or a set cannot go in its slot. */
BC_FUNCTION bool bc_encoding_compose(bc_encoding *encoding, const bc_set *const slots[BC_SLOTS],
                                     bool seven_bit);

/* Whether every character of &#xXXXX; can be written. */
BC_FUNCTION bool bc_encoding_spells_references(const bc_encoding *encoding);

/* Whether the initial state reads and writes 20..7E as ASCII. */
BC_FUNCTION bool bc_encoding_keeps_ascii(const bc_encoding *encoding);

#endif
