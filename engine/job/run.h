/* What the conversions of a job's files share: its options, and where their results go. While
 * several threads work, only the one whose turn it is may change a run; see workers.c. */
#ifndef BC_JOB_RUN_H
#define BC_JOB_RUN_H

#include "job/output_folder.h"
#include "job/output_names.h"
#include "job/report.h"
#include "job/selection.h"
#include "job/tally.h"

/* The state of parts.c. */
typedef struct bc_parts {
    bc_output_name name; /* of the latest file; its input is NULL between inputs */
    bc_buffer path;
    uint64_t records; /* in the present file */
    uint64_t file_count;
} bc_parts;

typedef struct bc_run {
    const char *const *inputs;
    size_t input_count;
    bibconv_job_options options;  /* `to` is never NULL */
    const char *file;             /* the name of the current input */
    bibconv_format output_format; /* BIBCONV_FORMAT_AUTO: ISO 2709 or MAB2, as fits each record */
    uint64_t records_before;      /* that have been met in it, before the block being written */
    _Atomic bool stopped;         /* at bad input */
    bool has_non_ascii;
    bibconv_summary summary;
    bibconv_job_progress progress;
    uint64_t handled[BC_TALLY_ROWS]; /* calls of on_finding, for each row of `kinds` */
    bc_buffer place;                 /* scratch */
    bc_failure failure;
    bc_output converted, rejects;
    bc_report_file report;
    bc_output_folder folder;
    bc_parts parts;
    bc_selection selection;
    bc_tally kinds, suggestions, contents; /* last: see bibconv_job_open() */
} bc_run;

/* Whether the rest of the input is to be left alone. */
static inline bool bc_run_has_ended(const bc_run *run) {
    return run->stopped || bc_failed(&run->failure);
}

/* Wording a finding takes longer than converting a record. This counts one of `kind` in `met`,
 * which is the caller's own, and tells whether anyone will read its message. Any thread may call
 * it. */
bool bc_run_wants_message(const bc_run *run, bc_tally *met, const char *kind);

/* Counts, reports and hands on a finding. The caller leaves its file, action and place unset. */
void bc_run_add_titled_finding(bc_run *run, bibconv_job_finding found, const char *title);

static inline void bc_run_add_finding(bc_run *run, bibconv_job_finding found) {
    bc_run_add_titled_finding(run, found, "");
}

void bc_run_advance(bc_run *run, uint64_t bytes);

/* Fails the run with a message that explains a converter's status, unless that is BIBCONV_OK. */
void bc_run_check(bc_run *run, bibconv_status status);

#endif
