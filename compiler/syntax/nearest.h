/* The name that a slip of typing was meant to be. */
#ifndef COMPILER_NEAREST_H
#define COMPILER_NEAREST_H

#include "syntax/model.h"

enum {
    NAME_MAX_BYTES = 40
};

/* NULL if none is near enough to be what was meant. */
const char *bc_nearest_name(const char *given, names known);

#endif
