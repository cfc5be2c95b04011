/* The command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "bibconv.h"

enum {
    EXIT_LOSS = 1,   /* something was replaced, skipped or rejected */
    EXIT_TROUBLE = 2 /* wrong usage, or input or output failed */
};

typedef struct cli_options {
    const char *from; /* may be NULL */
    const char *to;
    const char *output, *report, *rejects; /* each may be NULL */
    bibconv_record_options conversion;
    bool has_policy;
    bool force_text;
    bool check;
    bool silent;
    bool verbose;
    unsigned threads;       /* 0 without -j */
    unsigned shard, shards; /* both 0 without --shard */
    const char *const *files;
    size_t file_count;
} cli_options;

/* Exits on wrong usage, and after a flag that only prints something. */
cli_options parse_options(int argc, char **argv);

#endif
