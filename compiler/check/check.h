/* The second pass: resolves names, and proves that the tables will be right. */
#ifndef COMPILER_CHECK_H
#define COMPILER_CHECK_H

#include "syntax/mistakes.h"
#include "syntax/syntax.h"

/* The later passes may read the model only if `found` is still empty. It points into `tree`. */
model bc_check_syntax(syntax *tree, mistakes *found);

#endif
