#include "cli/misleading_name.h"

#include <string.h>
#include <strings.h>

#include "cli/forms.h"
#include "cli/message.h"
#include "cli/yaz.h"

static bool has_extension(const char *name, const char *extension) {
    const char *dot = name != NULL ? strrchr(name, '.') : NULL;
    return dot != NULL && strcasecmp(dot, extension) == 0;
}

void note_packed_name(const char *output) {
    if (has_extension(output, ".gz")) {
        complain("note: %s will not be compressed; leave out -o, and pipe the output through gzip",
                 output);
    }
}

void note_yaz_form_as_name(const bibconv_job_options *job) {
    if (job->output != NULL && is_yaz_form(job->output) &&
        job->conversion.output_format == BIBCONV_FORMAT_AUTO) {
        complain("note: -o %s writes a file of that name; --output-format chooses a form, as "
                 "yaz-marcdump's -o does",
                 job->output);
    }
}

/* BIBCONV_FORMAT_AUTO if the name promises none. */
static bibconv_format promised_format(const char *output) {
    static const bibconv_format known[] = {BIBCONV_FORMAT_ISO2709, BIBCONV_FORMAT_MARCXML,
                                           BIBCONV_FORMAT_JSON, BIBCONV_FORMAT_MRK};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (has_extension(output, bibconv_format_extension(known[i]))) {
            return known[i];
        }
    }
    return BIBCONV_FORMAT_AUTO;
}

/* BIBCONV_FORMAT_AUTO if that is not known. A form that is converted as plain text stays. */
static bibconv_format written_format(const bibconv_record_options *options,
                                     const bibconv_job_input *input) {
    if (options->output_format != BIBCONV_FORMAT_AUTO) {
        return options->output_format;
    }
    bibconv_format read =
        options->input_format != BIBCONV_FORMAT_AUTO ? options->input_format : input->format;
    return input->of_records && read != BIBCONV_FORMAT_AUTO ? usual_output_format(read) : read;
}

/* MAB2 is often kept in files named .mrc, and cannot be written as ISO 2709. */
static bool keeps_promise(bibconv_format written, bibconv_format promised) {
    return written == promised ||
           (written == BIBCONV_FORMAT_MARCXCHANGE && promised == BIBCONV_FORMAT_MARCXML) ||
           (written == BIBCONV_FORMAT_MAB2 && promised == BIBCONV_FORMAT_ISO2709);
}

bool note_misleading_name(const bibconv_job_options *job, const bibconv_job_input *input) {
    bibconv_format promised = promised_format(job->output);
    bibconv_format written = written_format(&job->conversion, input);
    if (written == BIBCONV_FORMAT_AUTO) {
        return false;
    }
    if (promised != BIBCONV_FORMAT_AUTO && !keeps_promise(written, promised)) {
        complain("note: %s will hold %s, whatever its name; --output-format %s writes what the "
                 "name suggests",
                 job->output, name_of_format(written), name_of_format(promised));
    }
    return true;
}
