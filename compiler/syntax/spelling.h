/* Names as users type them: case and punctuation do not count, and a slip has a nearest match. */
#ifndef COMPILER_SPELLING_H
#define COMPILER_SPELLING_H

#include "syntax/model.h"

enum {
    NAME_MAX_BYTES = 40
};

/* Orders names as strcmp would order their letters and digits in lower case. */
int compare_names(const char *a, const char *b);

bool is_called(const char *given, const char *name, names aliases);

/* NULL if none is near enough to be what was meant. */
const char *nearest_name(const char *given, names known);

#endif
