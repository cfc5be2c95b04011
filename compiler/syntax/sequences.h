/* The statements of an encoding with `escapes sequences`. Each starts after its keyword. */
#ifndef COMPILER_SEQUENCES_H
#define COMPILER_SEQUENCES_H

#include "syntax/phrase.h"

bool bc_take_code(parser *p);
bool bc_take_hex(parser *p);
bool bc_take_prefixes(parser *p);
bool bc_take_verbatim(parser *p);

#endif
