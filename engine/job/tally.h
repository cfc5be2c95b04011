/* How often each of a few names was met. */
#ifndef BC_JOB_TALLY_H
#define BC_JOB_TALLY_H

#include "bibconv.h"

enum {
    BC_TALLY_ROWS = 64 /* more than there are kinds of finding; the last row takes all the rest */
};

/* Start with `size` 0. The rows point into the tally, so it must not move. */
typedef struct bc_tally {
    size_t size;
    struct bc_tally_entry {
        bibconv_tally_row row;
        char name[128], format[16], declared[96]; /* longer ones are cut */
    } entries[BC_TALLY_ROWS];
} bc_tally;

/* Adds to the row of the same strings, which it copies. Returns the row's index. */
size_t bc_tally_add_row(bc_tally *tally, const bibconv_tally_row *more);

/* The same, for a row that has only a name. */
size_t bc_tally_add(bc_tally *tally, const char *name, uint64_t count);

#endif
