/* The public questions about forms that need no bibconv_records. */
#include "formats/forms.h"

const char *bibconv_format_header(bibconv_format format) {
    const bc_form *form = bc_form_of(format);
    return form != NULL && form->header != NULL ? form->header : "";
}

const char *bibconv_format_footer(bibconv_format format) {
    const bc_form *form = bc_form_of(format);
    return form != NULL && form->footer != NULL ? form->footer : "";
}

/* These two are about the forms that are read when none is named. */

bool bibconv_records_sniff(const void *input, size_t input_size) {
    return bc_tell_form(input, input_size)->sniff(input, input_size);
}

size_t bibconv_records_split(const void *input, size_t input_size) {
    return bc_tell_form(input, input_size)->split(input, input_size);
}
