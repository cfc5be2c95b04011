/* Completes a user's specs with the standard ones, so that one small file is enough. */
#ifndef COMPILER_IMPORT_H
#define COMPILER_IMPORT_H

#include "syntax/syntax.h"

/* By name or alias. */
bool has_encoding(const syntax *tree, const char *name);

/* Adds to `tree` the standard rules, the standard sets that it refers to, and those that a
 * registered escape can call. Whatever `tree` says itself takes the place of the standard's: a set
 * of the same name, a final, a UNIMARC code, or a rule about the same marks.
 *
 * If `encoding` is not NULL and `tree` lacks it, the standard encoding of that name is added first.
 */
void import_standard(arena *memory, syntax *tree, const syntax *standard, const char *encoding);

#endif
