/* The part of a model that one encoding needs. */
#ifndef COMPILER_SELECT_H
#define COMPILER_SELECT_H

#include "syntax/arena.h"
#include "syntax/model.h"

/* Keeps the rules, the encoding, its sets, and the sets that its escapes can designate. */
model select_encoding(arena *memory, const model *specs, const spec_encoding *encoding);

#endif
