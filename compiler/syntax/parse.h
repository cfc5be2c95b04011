/* The first pass: from spec text to a syntax tree. */
#ifndef COMPILER_PARSE_H
#define COMPILER_PARSE_H

#include "syntax/mistakes.h"
#include "syntax/syntax.h"

/* Adds what one file says to `tree`. A line with a mistake is reported and left out. */
void bc_parse_file(syntax *tree, const source *file, mistakes *found);

/* The same, but it passes over rows, which is much quicker. Lines must end in LF. */
void bc_parse_outline(syntax *tree, const source *file, mistakes *found);

#endif
