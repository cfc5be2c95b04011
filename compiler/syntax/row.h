/* The rows of a set. */
#ifndef COMPILER_ROW_H
#define COMPILER_ROW_H

#include "syntax/phrase.h"

/* Adds a row to the open set. */
bool bc_take_row(parser *p);

/* All of a row that follows its position. */
bool bc_take_meaning(parser *p, draft_row *draft);

#endif
