/* Converting a file of records, and the laws that hold for every form. */
#ifndef FUZZ_RECORD_PASS_H
#define FUZZ_RECORD_PASS_H

#include "plan.h"

typedef struct job {
    const char *from, *to;
    bibconv_record_options options;
    bool surveys;
    /* Whether bytes that are in no record may be passed over. NULL: only padding may. */
    bool (*holds_no_record)(blob gap);
} job;

/* One pass over a file. */
typedef struct pass {
    const job *work;
    blob input;
    bool checks; /* each record; later passes are only compared with the first */
    uint64_t number;
    uint64_t end;    /* of the latest record */
    blob transcript; /* all that the handler was told, but the numbers */
    blob output;
    size_t last_output_size; /* of the latest record that was written */
    size_t mended, lossy, written, written_mab2;
    bibconv_status status;
    bool has_unusual_counts; /* of indicators or of a code's characters, in a record written */
    bool has_unheld;         /* a finding says that the output form cannot hold something */
} pass;

/* In chunks if there is a plan, else as two files that meet at `split`, which may be 0. */
void run_pass(pass *now, const char *kernel, const plan *chunked, size_t split);
void free_pass(pass *now);

/* Blanks, controls and byte-order marks. */
bool is_padding(blob gap);

/* From the end of the latest record. */
void require_no_record_before(const pass *now, uint64_t end);

void require_same(const pass *first, const char *kernel, const plan *chunked, size_t split);

/* What was written as records in UTF-8 needs no mending, and is written again unchanged. Unusual
 * counts in a leader are judged by the fields, which conversion changes, so those are exempt. */
void require_settled(const pass *first);

#endif
