/* The table of forms. */
#ifndef BC_FORMATS_FORMS_H
#define BC_FORMATS_FORMS_H

#include "formats/form.h"

/* NULL for BIBCONV_FORMAT_AUTO, and for a value that is no format. */
const bc_form *bc_form_of(bibconv_format format);

/* ISO 2709 or MAB2. */
const bc_form *bc_framed_form_of(bc_family family);

/* The format to write: the one that was `asked` for, else a textual one that was read and can be
 * written, else BIBCONV_FORMAT_AUTO. */
bibconv_format bc_output_format_for(bibconv_format input, bibconv_format asked);

/* The textual form that a file starts in, or BIBCONV_FORMAT_AUTO. */
bibconv_format bc_sniff_textual_form(const uint8_t *bytes, size_t size);

/* The form to read in when none was named. One file may mix ISO 2709 and MAB2. */
const bc_form *bc_tell_form(const uint8_t *bytes, size_t size);

#endif
