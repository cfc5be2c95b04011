/* The table of forms. */
#ifndef BC_FORMATS_FORMS_H
#define BC_FORMATS_FORMS_H

#include "formats/form.h"

/* NULL for BIBCONV_FORMAT_AUTO, and for a value that is no format. */
const bc_form *bc_form_of(bibconv_format format);

/* The form to read in when none was named. One file may mix ISO 2709 and MAB2. */
const bc_form *bc_tell_form(const uint8_t *bytes, size_t size);

#endif
