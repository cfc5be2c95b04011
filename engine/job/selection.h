/* Which records --skip and --limit leave. They count through all of a job's inputs, and so do not
 * depend on its shard. */
#ifndef BC_JOB_SELECTION_H
#define BC_JOB_SELECTION_H

#include "formats/form.h"

#define BC_NO_LIMIT UINT64_MAX

typedef struct bc_selection {
    uint64_t first, end; /* the records that are taken, from 0 */
    uint64_t position;   /* how many have been met; it goes no further than `end` */
    uint64_t skipped;    /* how many of those were passed over */
} bc_selection;

static inline bool bc_has_limit(const bibconv_job_options *options) {
    return options->limit != 0 || options->has_limit;
}

static inline bool bc_selects_records(const bibconv_job_options *options) {
    return options->skip != 0 || bc_has_limit(options);
}

static inline bc_selection bc_selection_of(const bibconv_job_options *options) {
    bool ends = bc_has_limit(options) && options->limit < BC_NO_LIMIT - options->skip;
    return (bc_selection){.first = options->skip,
                          .end = ends ? options->skip + options->limit : BC_NO_LIMIT};
}

static inline bool bc_is_at_limit(const bc_selection *selection) {
    return selection->position == selection->end;
}

/* How many records in a row are taken from here on. */
static inline uint64_t bc_records_to_take(const bc_selection *selection) {
    return selection->position < selection->first ? 0 : selection->end - selection->position;
}

/* Counts what a reader has made, and returns whether it is taken. A remark goes with the record
 * after it, so that ranges which meet report it once. */
static inline bool bc_select(bc_selection *selection, bc_read_kind kind) {
    if (kind == BC_READ_REMAINDER) {
        return selection->position > selection->first;
    }
    bool is_taken = bc_records_to_take(selection) != 0;
    if (bc_counts_as_record(kind) && !bc_is_at_limit(selection)) {
        selection->position++;
        selection->skipped += !is_taken;
    }
    return is_taken;
}

#endif
