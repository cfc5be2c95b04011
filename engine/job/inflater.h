/* Unpacking the members of a gzip file. ISA-L does it three times as fast as zlib, and is used if
 * its header was there at the build and its library is there now. It is loaded only when a gzip
 * file is met, so programs need not link it, and other runs start no slower. */
#ifndef BC_JOB_INFLATER_H
#define BC_JOB_INFLATER_H

#include <stdbool.h>
#include <zlib.h>

/* Start from zero. */
typedef struct bc_inflater {
    z_stream stream; /* the caller sets its input and output, whichever library does the work */
    struct bc_isal *isal; /* NULL if zlib does it all */
} bc_inflater;

/* False if memory ran out. It must be closed either way. */
bool bc_inflater_open(bc_inflater *inflater, bool may_use_isal);
void bc_inflater_close(bc_inflater *inflater);

void bc_start_member(bc_inflater *inflater);

/* As zlib's inflate(). At Z_STREAM_END, the input stands just after the member. */
int bc_inflate(bc_inflater *inflater);

#endif
