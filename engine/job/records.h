/* The object of the record interface, which records.c and records_survey.c share. */
#ifndef BC_JOB_RECORDS_H
#define BC_JOB_RECORDS_H

#include "formats/forms.h"
#include "record/convert.h"

struct bibconv_records {
    bibconv_record shown; /* first, so that the handler's pointer leads back here */

    bibconv_record_handler *handler;
    void *context;
    const bc_form *input_form;  /* NULL to tell it from each record */
    const bc_form *output_form; /* NULL to write each record as it came */
    bool stops_at_loss;

    bc_reader reader;
    bc_record_converter converter;
    bc_writer writer; /* adds to `output`, unless it has been given a buffer that gathers records */

    /* The file in progress. */
    bibconv_status status;
    uint64_t offset; /* of the first byte that the reader has not taken */
    uint64_t count;  /* of records so far */
    bc_buffer carry; /* input from earlier chunks that the reader could not take yet */
    size_t wanted;   /* how much of that would be worth another try */

    /* The record in progress. */
    bc_record record;
    const bc_form *form;
    bc_conversion conversion;
    bc_buffer output, message, id;
    bool lacks_words; /* memory ran out for one of those two */
};

/* Reads what `input` starts with into `record`, in the form that was asked for or that it has. */
bc_read bc_read_next(bibconv_records *records, const bc_unread *input);

/* As bibconv_survey_make(). */
bibconv_status bc_survey_records(bibconv_records *records, bc_file_start file,
                                 bibconv_survey *survey);

#endif
