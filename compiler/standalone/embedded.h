/* The engine's source, built into bibconv-gen so that it needs no checkout. compiler/embed.sh
 * defines these. Each path is as an #include spells it, each text ends in NUL, and each list ends
 * with a NULL path. */
#ifndef COMPILER_EMBEDDED_H
#define COMPILER_EMBEDDED_H

#include "syntax/source.h"

extern const source embedded_units[];   /* the .c files of a standalone engine, in order */
extern const source embedded_headers[]; /* all that those include, and the licence */

#endif
