/* The object of the record interface. Only the files records*.c look inside it. */
#ifndef BC_JOB_RECORDS_STATE_H
#define BC_JOB_RECORDS_STATE_H

#include "formats/forms.h"
#include "job/large_output.h"
#include "job/selection.h"
#include "record/convert.h"

struct bibconv_records {
    bibconv_record shown; /* first, so that the handler's pointer leads back here */

    bibconv_record_handler *handler;
    void *context;
    const bc_form *input_form;  /* NULL to tell it from each record */
    const bc_form *output_form; /* NULL for ISO 2709 or MAB2, as fits each record */
    bool rejects_lossy, stops_at_loss;
    bc_selection *selection; /* NULL takes every record */

    bc_reader reader;
    bc_record_converter converter;
    bc_writer writer; /* adds to `output`, unless it has been given a buffer that gathers records */

    /* Of the buffers that grow with a record, but for `carry` and the output. */
    bc_allowance allowance;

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
    bc_large_output large;
    bool lacks_words; /* memory ran out for one of those two */
};

#endif
