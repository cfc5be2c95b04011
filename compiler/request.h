/* What bibconv-gen's arguments ask for: which files, and for a standalone engine which encoding.
 * Each function says what went wrong before it returns false or NULL. */
#ifndef COMPILER_REQUEST_H
#define COMPILER_REQUEST_H

#include "syntax/mistakes.h"
#include "syntax/nearest.h"
#include "syntax/syntax.h"
#include "tables/registry.h"

typedef struct request {
    bc_arena *memory;
    sources files;
    syntax own;           /* what the files say */
    syntax standard;      /* empty unless the built-in specs complete the files */
    const char *encoding; /* the one to make an engine of, or NULL */
    names shown;          /* the encodings whose shapes are asked for */
} request;

extern const listener standard_error;

/* `arguments` end with NULL. With `takes_names`, one may name an encoding of `standard`. */
bool read_arguments(request *r, char **arguments, bool takes_names);

/* For --shapes: an argument that is no file is the name of an encoding or a combination. */
bool read_shown_arguments(request *r, char **arguments);

/* The encoding that an argument names, else the one called `name`, else the user's only one. */
void choose_encoding(request *r, const char *name);
const bc_encoding *find_chosen_encoding(request *r, const bibconv_registry *tables,
                                        const char *name);

#endif
