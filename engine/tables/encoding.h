/* An encoding, as a value: the sets that a text starts with, and how it reaches others. */
#ifndef BC_ENCODING_H
#define BC_ENCODING_H

#include "tables/sequences.h"
#include "tables/set.h"

/* ---- Escapes, for decoders ---- */

typedef enum bc_escape_kind {
    BC_ESCAPE_UNKNOWN,
    BC_ESCAPE_DESIGNATES, /* `set` to `slot` */
    BC_ESCAPE_DESIGNATES_CONTROLS,
    BC_ESCAPE_LOCKS_LEFT, /* `slot` into that half */
    BC_ESCAPE_LOCKS_RIGHT,
    BC_ESCAPE_IS_CONTROL /* the 7-bit form of one of 80..9F */
} bc_escape_kind;

typedef struct bc_escape {
    uint8_t kind;
    uint8_t slot;
    uint8_t size;
    bool is_cut; /* more input might have made it longer */
    const bc_set *set;
} bc_escape;

/* An escape that names a set. ESC ( S has the `bytes` 0x2853. */
typedef struct bc_designation {
    uint32_t bytes;
    bc_escape escape;
} bc_designation;

struct bc_escapes;
struct bc_scan;

/* A built-in encoding has these generated for it. A loaded one has those that read its table. */
typedef struct bc_scanners {
    bc_escape (*escape)(const struct bc_escapes *escapes, const uint8_t *in, size_t size);
    void (*text)(struct bc_scan *scan);
} bc_scanners;

typedef struct bc_escapes {
    bc_scanners scanners;
    /* In order of their last byte. Those that end in B are from starts['B'] to starts['B' + 1].
     * Generated scanners have them as rules, and then these two are NULL. */
    const bc_designation *designations;
    const uint16_t *starts;
} bc_escapes;

/* ---- Places, for encoders ---- */

/* An encoder reaches each of its sets at a place. Lower places are preferred. */
enum {
    BC_PLACE_NONE,
    BC_PLACE_G0,
    BC_PLACE_G1,
    BC_PLACE_G2,
    BC_PLACE_G3,
    BC_PLACE_CONTROLS,
    BC_PLACE_CALLS, /* and on, for bc_encoding.calls */
    BC_PLACES = 32
};

enum {
    BC_CALL_SIZE = 8 /* an escape has four bytes at most, and ends with NUL */
};

/* A set that a MARC-8 style encoder can put in G0. */
typedef struct bc_call {
    const bc_set *set;
    char escape[BC_CALL_SIZE];
    char back[BC_CALL_SIZE]; /* from there to the initial set */
} bc_call;

/* ---- Encodings ---- */

enum {
    BC_SLOTS = 4
};

/* Plain data, which may be copied. */
typedef struct bc_encoding {
    const char *name; /* NULL for a combination of sets */
    const char *title;
    const char *const *aliases;    /* ends with NULL */
    const bc_set *slots[BC_SLOTS]; /* G0..G3 at the start; all but G0 may be NULL */
    /* The set whose label declares each slot in a record: the slot's own, or one that it extends
     * and has replaced. NULL in a standalone engine. */
    const bc_set *labelled_as[BC_SLOTS];
    const bc_set *controls; /* may be NULL */
    bool iso_2022;          /* false for MARC-8's escapes, and for none */
    bool seven_bit;
    bool references; /* the default */
    uint32_t replacement;
    const bc_rules *rules;
    const bc_escapes *escapes; /* NULL for a code page, and if there are `sequences` */
    /* If not NULL, these are all that its decoder and encoder read, and it has no encoder_tables.
     */
    const bc_sequences *sequences;
    const bc_call *calls;
    size_t call_count;
    /* NULL for a combination, and for the 7-bit form of an 8-bit encoding, until
     * bc_build_encoder_tables() has made them. */
    const struct bc_encoder_tables *encoder_tables;
} bc_encoding;

/* In G0, SPACE and DEL would hide two positions of a 96-set, and cut some multibyte codes. */
BC_INLINE bool bc_fits_slot(const bc_set *set, size_t slot) {
    if (set == NULL) {
        return slot != 0;
    }
    return set->shape == BC_SET_94 ||
           (slot != 0 && (set->shape == BC_SET_96 || set->shape == BC_SET_MULTIBYTE));
}

/* A code page is ASCII and a set of 128. It has no escapes, and no marks before their letter. */
BC_INLINE bool bc_is_code_page(const bc_encoding *encoding) {
    return encoding->escapes == NULL && encoding->sequences == NULL;
}

/* Whether the initial state reads and writes 20..7E as ASCII. */
BC_INLINE bool bc_encoding_keeps_ascii(const bc_encoding *encoding) {
    return encoding->slots[0]->is_ascii &&
           (encoding->sequences == NULL || encoding->sequences->keeps_ascii);
}

/* The size of the code of several bytes that begins `bytes`, such as danMARC2's "@0111", with its
 * character or mark in *code_point. 0 if none does, or if the encoding has no `sequences`. */
BC_INLINE size_t bc_sequence_at(const bc_encoding *encoding, const uint8_t *bytes, size_t size,
                                uint32_t *code_point) {
    bc_sequence code;
    if (encoding->sequences == NULL || size == 0 ||
        bc_match_sequence(encoding->sequences, bytes, size, &code) != BC_SEQUENCE_WHOLE ||
        code.size == 1) {
        return 0;
    }
    *code_point = code.code_point;
    return code.size;
}

/* An encoder's shifts change one half of the code table: the right in an 8-bit ISO encoding, else
 * the left. This is the place of the set that starts in that half. */
BC_INLINE uint8_t bc_initial_place(const bc_encoding *encoding) {
    return encoding->iso_2022 && !encoding->seven_bit ? BC_PLACE_G1 : BC_PLACE_G0;
}

/* Whether the set at `place` is in the half that shifts change. */
BC_INLINE bool bc_place_needs_shift(const bc_encoding *encoding, uint8_t place) {
    if (place == BC_PLACE_CONTROLS) {
        return false;
    }
    return encoding->iso_2022 ? place != BC_PLACE_G0 || encoding->seven_bit : place != BC_PLACE_G1;
}

/* 0x80 if the graphic set at `place` is written in the right half, else 0. */
BC_INLINE uint32_t bc_place_high_bit(const bc_encoding *encoding, uint8_t place) {
    return place > BC_PLACE_G0 && place < BC_PLACE_CONTROLS && !encoding->seven_bit ? 0x80 : 0;
}

#endif
