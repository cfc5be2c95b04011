/* Marks, which these sets code before their letter and Unicode codes after it, and the rules for
 * their order. In MARC-8, E2 E5 61 (acute, macron, a) is a, U+0304, U+0301: marks above a letter
 * are coded from the top down, and Unicode goes from the letter outwards. */
#ifndef BC_MARKS_H
#define BC_MARKS_H

#include "base/bytes.h"

/* A unit is one coded byte and its class. Kernels and scanners see only units, so they need to know
 * nothing about any character. */
enum {
    BC_CLASS_NONE = 0,     /* left to the general path */
    BC_CLASS_BASE = 1,     /* can carry marks */
    BC_CLASS_CONTROL = 2,  /* cannot carry marks */
    BC_CLASS_TRAILER = 3,  /* combines in Unicode, but is coded after its letter here too */
    BC_CLASS_COMPOSES = 4, /* a mark that a set may hold as one with the letter before it */
    BC_CLASS_KIND = 0x0F,  /* one of the above; for a mark, its index in bc_pair_masks */
    BC_CLASS_G1 = 0x10,    /* needs G1 in the right half */
    BC_CLASS_G2 = 0x20,    /* needs G2 there */
    BC_CLASS_ABOVE = 0x40,
    BC_CLASS_MARK = 0x80
};

enum {
    BC_MARK_LIMIT = 30, /* on one letter */
    BC_MARK_KINDS = BC_CLASS_KIND + 1,
    BC_MAX_DOUBLES = 4,
    BC_COMBINING_ABOVE = 230 /* Unicode's combining class for a mark above its letter */
};

typedef enum bc_direction {
    BC_DECODING, /* a letter's marks move from before it to after it */
    BC_ENCODING
} bc_direction;

/* As much of a mark as decides its place. Each `pair` rule of the specs has a bit. A letter's only
 * two marks above change places unless `first` of one shares a bit with `second` of the next. */
typedef struct bc_stacking {
    bool above;
    uint8_t first;
    uint8_t second;
} bc_stacking;

/* The same two masks, by the kind in a mark's class, so that one shuffle looks them up. */
typedef struct bc_pair_masks {
    uint8_t first[BC_MARK_KINDS];
    uint8_t second[BC_MARK_KINDS];
} bc_pair_masks;

typedef struct bc_mark {
    uint32_t code_point;
    uint8_t combining_class;
    uint8_t class;           /* as a unit */
    bc_stacking stacking[2]; /* by bc_direction */
    uint8_t opens;           /* a bit for each of bc_rules.doubles whose left half this is */
    uint8_t closes;          /* likewise, one at most */
    const char *bases;       /* if not NULL, the only letters it may sit on, with no other mark */
    uint32_t alone;          /* what it means before SPACE, if it has `bases` */
} bc_mark;

/* A diacritic over two letters. The sets code one half before each: EB 74 EC 73 is t, U+0361, s. */
typedef struct bc_double {
    uint32_t whole, left, right;
} bc_double;

typedef struct bc_translit {
    uint32_t from, to;
} bc_translit;

/* What the specs say of no one set. */
typedef struct bc_rules {
    bc_pair_masks pairs[2];                /* by bc_direction */
    bc_double doubles[BC_MAX_DOUBLES + 1]; /* ends with zeros */
    const bc_translit *translits;
    size_t translit_count;
} bc_rules;

BC_INLINE bool bc_is_half(const bc_mark *mark) {
    return (mark->opens | mark->closes) != 0;
}

/* Sets order[k] to the index of the mark that is written k-th. */
BC_INLINE void bc_order_marks(const bc_stacking *marks, size_t count, bc_direction direction,
                              uint8_t *order) {
    uint8_t above[BC_MARK_LIMIT];
    size_t above_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (marks[i].above) {
            above[above_count++] = (uint8_t)i;
        }
    }
    if (above_count == 2 && (marks[above[0]].first & marks[above[1]].second) != 0) {
        uint8_t first = above[0];
        above[0] = above[1];
        above[1] = first;
    }
    size_t written = 0;
    while (direction == BC_ENCODING && above_count > 0) {
        order[written++] = above[--above_count];
    }
    for (size_t i = 0; i < count; i++) {
        if (!marks[i].above) {
            order[written++] = (uint8_t)i;
        } else if (above_count > 0) {
            order[written++] = above[--above_count];
        }
    }
}

#endif
