/* What the files in an output folder are called. */
#ifndef BC_JOB_OUTPUT_NAMES_H
#define BC_JOB_OUTPUT_NAMES_H

#include "base/buffer.h"
#include "job/failure.h"

typedef struct bc_output_name {
    const char *input;     /* its path, or "-" */
    const char *extension; /* of what is written, with its dot */
    bool is_new_form;      /* so the input's own extension would be false */
    uint32_t shard, shard_count;
    uint64_t part; /* from 1; 0 if the input is not split */
} bc_output_name;

/* Adds a name such as "dump.xml", "dump-000012.mrc" or "dump-03of16-000012.mrc". */
void bc_add_output_name(bc_buffer *out, const bc_output_name *name);

/* Fails the job if two inputs have one name, whatever their forms. */
void bc_check_input_names(const char *const *inputs, size_t count, bc_failure *failure);

#endif
