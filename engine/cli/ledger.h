/* The account of a run: its counts, its messages, its report, and the overview of --check. */
#ifndef CLI_LEDGER_H
#define CLI_LEDGER_H

#include "base/buffer.h"
#include "bibconv.h"
#include "cli/options.h"
#include "cli/output.h"

enum {
    SHOWN_OF_A_KIND = 5,
    MAX_ROWS = 64 /* more than there are kinds of finding */
};

typedef struct counts {
    uint64_t read, written, repaired, rejected, relabelled, lossy;
    uint64_t non_ascii; /* records, or blocks of text */
} counts;

/* How often each of a few names was met. Names past MAX_ROWS are counted in the last row. */
typedef struct tally_row {
    char name[3 * 64];
    uint64_t count;
} tally_row;

typedef struct tally {
    tally_row rows[MAX_ROWS];
    size_t size;
} tally;

/* Returns the row's index. */
size_t tally_add(tally *table, const char *name, uint64_t count);

/* A finding with its place. The strings are printable; `message` may be "" if it is not wanted. */
typedef struct entry {
    const bibconv_finding *finding;
    bool in_text;
    uint64_t number; /* of the line or record, or 0 */
    const char *id;
    const char *message;
} entry;

typedef struct ledger {
    const cli_options *options;
    output *report;
    const char *file;
    counts counts;
    bool has_loss;
    uint64_t findings;
    tally kinds;
    uint64_t shown[MAX_ROWS];     /* by kind */
    bc_buffer examples[MAX_ROWS]; /* by kind */
    tally suggestions;
    tally contents; /* "format\tdeclared\tencoding", for --check */
    bc_buffer line, pending_report;
} ledger;

/* Whether the message of a finding is wanted, after `earlier` findings of its kind. */
bool ledger_wants_message(const ledger *book, uint64_t earlier);

void ledger_enter(ledger *book, const entry *found);
void ledger_add_counts(ledger *book, const counts *more);

/* Ends the report. */
void ledger_close(ledger *book);
void ledger_print_summary(ledger *book, bool of_records);
void ledger_print_overview(ledger *book, bool of_records);
void ledger_free(ledger *book);

#endif
