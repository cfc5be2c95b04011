#include "cli/forms.h"

#include "cli/choice.h"
#include "cli/message.h"

enum {
    PLAIN_TEXT = -1
};

/* "marc" is YAZ's name. */
static const choice inputs[] = {{"auto", BIBCONV_FORMAT_AUTO, false},
                                {"text", PLAIN_TEXT, false},
                                {"iso2709", BIBCONV_FORMAT_ISO2709, false},
                                {"marc", BIBCONV_FORMAT_ISO2709, true},
                                {"mab2", BIBCONV_FORMAT_MAB2, false},
                                {"marcxml", BIBCONV_FORMAT_MARCXML, false},
                                {"marcxchange", BIBCONV_FORMAT_MARCXCHANGE, false},
                                {"json", BIBCONV_FORMAT_JSON, false},
                                {"mrk", BIBCONV_FORMAT_MRK, false},
                                {"line", BIBCONV_FORMAT_LINE, false},
                                {"aleph", BIBCONV_FORMAT_ALEPH, false},
                                {"isis", BIBCONV_FORMAT_ISIS, false},
                                {"mab2-diskette", BIBCONV_FORMAT_MAB2_DISKETTE, false},
                                {0}};

static const choice outputs[] = {{"iso2709", BIBCONV_FORMAT_ISO2709, false},
                                 {"marc", BIBCONV_FORMAT_ISO2709, true},
                                 {"mab2", BIBCONV_FORMAT_MAB2, false},
                                 {"marcxml", BIBCONV_FORMAT_MARCXML, false},
                                 {"marcxchange", BIBCONV_FORMAT_MARCXCHANGE, false},
                                 {"json", BIBCONV_FORMAT_JSON, false},
                                 {"mrk", BIBCONV_FORMAT_MRK, false},
                                 {"line", BIBCONV_FORMAT_LINE, false},
                                 {0}};

void choose_input_format(bibconv_job_options *job, const char *typed) {
    int format = choose("--input-format", inputs, typed);
    job->as_text = format == PLAIN_TEXT;
    job->conversion.input_format = job->as_text ? BIBCONV_FORMAT_AUTO : (bibconv_format)format;
}

bibconv_format choose_output_format(const char *typed) {
    const choice *read = find_choice(inputs, typed);
    if (read != NULL && read->value > BIBCONV_FORMAT_AUTO && find_choice(outputs, typed) == NULL) {
        fail("%s is read but not written; without --output-format it becomes %s", read->word,
             name_of_format(usual_output_format((bibconv_format)read->value)));
    }
    return (bibconv_format)choose("--output-format", outputs, typed);
}

const char *name_of_format(bibconv_format format) {
    const choice *each = inputs;
    while (each->word != NULL && each->value != (int)format) {
        each++;
    }
    return each->word;
}

bool is_textual(bibconv_format format) {
    return format > BIBCONV_FORMAT_MAB2;
}

bibconv_format usual_output_format(bibconv_format input) {
    return input == BIBCONV_FORMAT_MAB2_DISKETTE                 ? BIBCONV_FORMAT_MAB2
           : find_choice(outputs, name_of_format(input)) == NULL ? BIBCONV_FORMAT_ISO2709
                                                                 : input;
}

/* With any of these, a file that cannot be read as records is refused, and not converted. */
static bool asks_for_records(const bibconv_job_options *job) {
    const bibconv_record_options *conversion = &job->conversion;
    return job->reads_textual_forms || job->shard_count != 0 || job->split != 0 || job->has_limit ||
           conversion->output_format != BIBCONV_FORMAT_AUTO || conversion->repair ||
           conversion->reject_lossy;
}

void note_records_read_as_text(const bibconv_job_options *job, const bibconv_job_input *input) {
    if (input->of_records || asks_for_records(job)) {
        return;
    }
    if (input->unread_form != NULL) {
        complain("note: %s holds %s, which is not read as records; only its characters are "
                 "converted",
                 input->name, input->unread_form);
    } else if (is_textual(input->format)) {
        complain("note: %s is converted as plain text; --input-format %s reads its records",
                 input->name, name_of_format(input->format));
    }
}
