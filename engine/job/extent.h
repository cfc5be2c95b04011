/* A job's inputs taken as one run of bytes, and the part of that which its shard covers. */
#ifndef BC_JOB_EXTENT_H
#define BC_JOB_EXTENT_H

#include "job/input.h"

typedef struct bc_extent {
    uint64_t start, end; /* both 0 if some size is not known */
    uint64_t passed;     /* the size of the files before the current one */
} bc_extent;

/* Also makes sure that a missing file is found before hours go into the ones before it. */
bc_extent bc_extent_measure(const char *const *paths, size_t count,
                            const bibconv_job_options *options, bc_failure *failure);

/* The offsets in a file at which the shard's records start. It has none if the two are equal. */
typedef struct bc_share {
    uint64_t first, stop;
} bc_share;

/* The shard's share of the next input. Framed records get one that ends where they can be split,
 * and the input must then be moved with bc_input_seek(). */
bc_share bc_extent_select(bc_extent *extent, bc_input *in, bool is_textual);

#endif
