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

const char *bibconv_format_extension(bibconv_format format) {
    const bc_form *form = bc_form_of(format);
    return form != NULL && form->extension != NULL ? form->extension : "";
}

/* The start of a textual form can pass for a framed record that has lost its terminators. And the
 * export of CDS/ISIS can have them all. */
bibconv_format bibconv_sniff_format(const void *input, size_t input_size) {
    bibconv_format textual = bc_sniff_textual_form(input, input_size);
    bool is_framed = bibconv_records_sniff(input, input_size);
    if (textual != BIBCONV_FORMAT_AUTO && (!is_framed || textual == BIBCONV_FORMAT_ISIS ||
                                           memchr(input, BC_FIELD_END, input_size) == NULL)) {
        return textual;
    }
    return !is_framed                                                 ? BIBCONV_FORMAT_AUTO
           : bc_tell_form(input, input_size)->family == BC_FAMILY_MAB ? BIBCONV_FORMAT_MAB2
                                                                      : BIBCONV_FORMAT_ISO2709;
}

/* These two are about the forms that are read when none is named. */

bool bibconv_records_sniff(const void *input, size_t input_size) {
    return bc_tell_form(input, input_size)->sniff(input, input_size);
}

size_t bibconv_records_split(const void *input, size_t input_size) {
    return bc_tell_form(input, input_size)->split(input, input_size);
}
