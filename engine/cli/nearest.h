/* Finding what a mistyped name was meant to be. The compiler has a search of its own, which is not
 * public, and the command uses only bibconv.h. */
#ifndef CLI_NEAREST_H
#define CLI_NEAREST_H

#include "bibconv.h"

/* Start with only `typed` set. */
typedef struct nearest {
    const char *typed;
    const char *name; /* the best so far, or NULL if none is close */
    size_t distance;
} nearest;

void nearest_consider(nearest *best, const char *name);

/* Each exits with the nearest name. `flag` is the one that was given `typed`. */
_Noreturn void refuse_encoding(const bibconv_registry *registry, const char *flag,
                               const char *typed);
_Noreturn void refuse_set(const bibconv_registry *registry, const char *typed);

#endif
