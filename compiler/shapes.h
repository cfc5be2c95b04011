/* bibconv-gen --shapes: which kernels serve an encoding, and why. */
#ifndef COMPILER_SHAPES_H
#define COMPILER_SHAPES_H

#include "request.h"

/* Tells of each encoding or combination that `r` names; else of each that its files define; else of
 * all. `tables` must have those, and `built_in` the library's. False after saying what is wrong. */
bool show_shapes(request *r, const bibconv_registry *tables, const bibconv_registry *built_in);

#endif
