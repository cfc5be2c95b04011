/* Completes a user's specs with the standard ones, so that one small file is enough. */
#ifndef COMPILER_IMPORT_H
#define COMPILER_IMPORT_H

#include "syntax/mistakes.h"
#include "syntax/syntax.h"

/* The files of specs/, which compiler/embed.sh builds in. The list ends with a NULL path. */
extern const source bc_standard_specs[];

/* What the standard specs say, except for their rows. Those are read when a set is imported. */
syntax bc_outline_standard_specs(mistakes *found);

/* By name or alias. */
bool bc_has_encoding(const syntax *tree, const char *name);
const draft_encoding *bc_find_encoding(const syntax *tree, const char *name); /* or NULL */

/* Adds the standard encoding of that name, unless `tree` has its own. */
void bc_import_encoding(syntax *tree, const syntax *standard, const char *name, mistakes *found);

/* Adds to `tree` the standard rules, the standard encodings and sets that it refers to, and the
 * sets that a registered escape can call. Whatever `tree` says itself takes the place of the
 * standard's: a set of the same name, a final, a UNIMARC code, or a rule about the same marks.
 *
 * The library passes its `built_in` sets, which end with NULL; bibconv-gen passes NULL. With them,
 * all sets that could join one of the user's in a combination are added too. */
void bc_import_standard(syntax *tree, const syntax *standard, const bc_set *const *built_in,
                        mistakes *found);

#endif
