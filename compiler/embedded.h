/* Files that are built into bibconv-gen, so that it needs no checkout. embed.sh defines them. Each
 * text ends in NUL, and each list with a NULL path. */
#ifndef COMPILER_EMBEDDED_H
#define COMPILER_EMBEDDED_H

#include "syntax/source.h"

extern const source embedded_specs[];   /* the files of specs/ */
extern const source embedded_units[];   /* the .c files of ninja/codec.ninja, in its order */
extern const source embedded_headers[]; /* all that those include, and the standalone interface */
extern const char embedded_licence[];

#endif
