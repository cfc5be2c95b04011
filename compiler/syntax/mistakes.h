/* The mistakes that are found in specs, and how they are shown. */
#ifndef COMPILER_MISTAKES_H
#define COMPILER_MISTAKES_H

#include "syntax/source.h"

enum {
    MISTAKES_SHOWN = 50
};

typedef struct mistake {
    location where;
    const char *message;
} mistake;

/* Zero, with `memory` set, is an empty list. */
typedef struct mistakes {
    bc_arena *memory;
    size_t count; /* those not kept included */
    mistake kept[MISTAKES_SHOWN];
} mistakes;

__attribute__((format(printf, 3, 4))) void bc_complain(mistakes *found, location where,
                                                       const char *format, ...);

/* For a mistake that involves two places: the message is followed by where the other is. */
__attribute__((format(printf, 4, 5))) void
bc_complain_twice(mistakes *found, location where, location other, const char *format, ...);

/* Reports that `given` is no known `what`, and suggests the nearest of `known`, if one is near. */
void bc_complain_unknown(mistakes *found, location where, const char *what, const char *given,
                         names known);

/* Tells them in order of file and line, each with its line and a caret. True if there are none. */
bool bc_tell_mistakes(mistakes *found, listener to);

/* By file, then by offset. */
int bc_compare_locations(location one, location other);

#endif
