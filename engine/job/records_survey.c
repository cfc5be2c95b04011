/* Surveying the start of a file of records. */
#include <stdlib.h>

#include "job/records.h"
#include "job/records_state.h"

static bibconv_status survey_stretch(bibconv_records *records, bc_surveyor *surveyor,
                                     const bc_stretch *stretch) {
    /* A textual form finds its next record by itself, after the remains of one. */
    bool is_textual = bc_reads_textual_form(records);
    bool is_in_record = is_textual && !stretch->is_first;
    bool is_aligned = stretch->is_first || is_textual;
    size_t start = is_aligned ? 0 : bibconv_records_split(stretch->bytes, stretch->size);
    bc_unread input = {stretch->bytes + start, is_aligned || start != 0 ? stretch->size - start : 0,
                       start, stretch->is_last};
    bibconv_status status = BIBCONV_OK;
    while (status == BIBCONV_OK && input.size != 0 && !bc_stretch_is_done(surveyor)) {
        bc_read read = bc_read_next(records, &input);
        if (read.kind == BC_READ_NOTHING_YET) {
            break;
        }
        if (records->reader.scratch.failed || bc_record_lacks_memory(&records->record)) {
            status = BIBCONV_NO_MEMORY;
        } else if (read.kind == BC_READ_RECORD && !is_in_record) {
            status = bc_add_to_survey(&records->converter, surveyor, &records->record);
        }
        is_in_record &= read.kind != BC_READ_RECORD;
        bc_pass_over(&input, read.size);
    }
    return status;
}

bibconv_status bc_survey_records(bibconv_records *records, bc_file_start file,
                                 bibconv_survey *survey) {
    bc_source_finder *finder = &records->converter.finder;
    const bibconv_survey in_use = finder->survey;
    const bool has_survey = finder->has_survey;
    finder->has_survey = false;
    bibconv_status status = bc_prepare_source_finder(finder) ? BIBCONV_OK : BIBCONV_NO_MEMORY;
    bc_surveyor surveyor = {0};
    for (bc_stretch stretch; status == BIBCONV_OK && bc_next_stretch(&surveyor, file, &stretch);) {
        status = survey_stretch(records, &surveyor, &stretch);
    }
    finder->detector.out_of_memory = false;
    *survey = bc_finish_survey(&surveyor, &finder->detector, finder->charsets->has_given);
    finder->survey = in_use;
    finder->has_survey = has_survey;
    bibconv_records_restart(records, 0);
    return finder->detector.out_of_memory ? BIBCONV_NO_MEMORY : status;
}

bibconv_status bibconv_survey_make(bibconv_survey **survey, bibconv_records *records,
                                   const void *input, size_t input_size) {
    bc_bytes_in_memory memory = {input, input_size};
    *survey = malloc(sizeof **survey);
    bibconv_status status =
        *survey == NULL
            ? BIBCONV_NO_MEMORY
            : bc_survey_records(records, (bc_file_start){bc_read_memory, &memory}, *survey);
    if (status != BIBCONV_OK) {
        free(*survey);
        *survey = NULL;
    }
    return status;
}

void bibconv_survey_close(bibconv_survey *survey) {
    free(survey);
}

bibconv_status bibconv_records_use_survey(bibconv_records *records, const bibconv_survey *survey) {
    bc_source_finder *finder = &records->converter.finder;
    if (survey != NULL && survey->registry != finder->detector.registry) {
        return BIBCONV_BAD_OPTION;
    }
    finder->has_survey = survey != NULL;
    if (survey != NULL) {
        finder->survey = *survey;
    }
    return BIBCONV_OK;
}
