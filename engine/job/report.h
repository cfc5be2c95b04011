/* The report: a line of JSON for each finding and one for the summary, or a row of CSV for each
 * finding. docs/records.md has its keys. */
#ifndef BC_JOB_REPORT_H
#define BC_JOB_REPORT_H

#include "base/buffer.h"
#include "job/output.h"

/* Start from zero. Nothing is written unless `file` is open. */
typedef struct bc_report_file {
    bool names_files; /* the job has more than one input */
    bool is_csv;
    bc_buffer lines; /* not yet written */
    bc_buffer value; /* scratch */
    bc_output file;
} bc_report_file;

/* For when `file` has been opened. */
void bc_report_start(bc_report_file *report, const bibconv_job_options *options,
                     size_t input_count);

/* Only CSV has the title. */
void bc_report_finding(bc_report_file *report, const bibconv_job_finding *found, const char *title);
void bc_report_finish(bc_report_file *report, const bibconv_summary *summary);
void bc_report_close(bc_report_file *report);

#endif
