/* What the conversion of each input file works with. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "cli/input.h"
#include "cli/ledger.h"

typedef struct run {
    cli_options options;
    output converted, report, rejects;
    ledger book;
    bool stopped; /* at bad input */
} run;

/* ---- main.c ---- */

/* Exits with the reason, unless `status` is BIBCONV_OK. */
void check_opened(const cli_options *options, bibconv_status status);

/* ---- text.c ---- */

void convert_text(run *job, input *in);

/* Points out input that was all ASCII although -f names the 8-bit form of another script. */
void note_seven_bit(run *job, bool in_text);

/* ---- records.c ---- */

typedef struct record_team record_team;

record_team *record_team_open(run *job);
void record_team_close(record_team *team);

/* `offset` is where the input stands in its file. */
void convert_records(record_team *team, input *in, uint64_t offset);

#endif
