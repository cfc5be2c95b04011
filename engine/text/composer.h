/* Joins the normalizer to a decoder. See codec/composer.h. */
#ifndef BC_TEXT_COMPOSER_H
#define BC_TEXT_COMPOSER_H

#include "codec/composer.h"

/* One serves one decoder. */
void bc_composer_init(bc_composer *composer);

#endif
