/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "bibconv.h"

typedef struct cli_options {
    bibconv_registry *registry; /* for every name; NULL without --spec. The caller closes it. */
    bibconv_job_options job;    /* `to` is never NULL */
    bool has_policy;
    bool has_normal_form;
    bool has_skip; /* even of 0 */
    bool check;
    bool strict;
    bool silent;
    bool verbose;
    const char *const *files;
    size_t file_count;
    /* The flags that shape the conversion, but for -f, as words. The caller frees the array. */
    const char **kept;
    size_t kept_count;
} cli_options;

/* Exits on wrong usage, and after a flag that only prints something. */
cli_options parse_options(int argc, char **argv);

#endif
