/* What a job may ask of a converter's state, without the definitions of all its stages. */
#ifndef BC_TEXT_SHIFTED_H
#define BC_TEXT_SHIFTED_H

#include "bibconv.h"

/* Whether a shift in the input so far has changed what the next bytes mean. */
bool bc_converter_is_shifted(const bibconv_converter *converter);

#endif
