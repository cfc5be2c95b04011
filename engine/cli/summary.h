/* What the command says of a job: its first findings, and at the end the summary, or the overview
 * of --check. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "cli/options.h"

enum {
    SHOWN_OF_A_KIND = 5,
    MAX_KINDS = 64 /* more than there are; the last stays empty, for a kind that is not found */
};

/* What has been shown so far. Start with only `options` set. */
typedef struct transcript {
    const cli_options *options;
    const char *file;            /* the latest input */
    bibconv_format first_format; /* of the first file of records, if it could be told */
    bool has_judged_name;        /* of the output */
    size_t kind_count;
    struct kind_shown {
        const char *name;
        uint64_t count;
        char *first; /* for the overview; NULL without --check, or without memory */
    } kinds[MAX_KINDS];
} transcript;

void show_finding(transcript *told, const bibconv_job_finding *found);
void print_summary(const transcript *told, const bibconv_job *job);
void print_overview(const transcript *told, const bibconv_job *job);
void transcript_free(transcript *told);

#endif
