/* The state of one iconv descriptor.
 *
 * glibc gives a module 8 bytes for each descriptor, too few for a letter and its marks, so they
 * hold a pointer to this. Nor does it say when a descriptor is closed. A session therefore ends
 * with its text; failing that, when its descriptor's address is used again, or when the last
 * descriptor of its conversion is closed. */
#ifndef BC_GCONV_SESSION_H
#define BC_GCONV_SESSION_H

#include <gconv.h>

#include "bibconv.h"

typedef struct bc_gconv_session {
    struct bc_gconv_session *next;
    const struct __gconv_step_data *owner;
    bibconv_iconv_t converter;
    bool decodes;
    bool ignores_errors;
    bool composes; /* the last step writes something other than Unicode */
    /* What the caller has not been told yet. */
    bool lost;          /* input was skipped */
    bool met_bad_input; /* it comes after what is held */
    size_t irreversible;
    size_t taken; /* input that is converted, though it was left with the caller */
    /* Output that has not been passed on. */
    size_t held_start, held_end;
    unsigned char held[16384];
} bc_gconv_session;

/* These two keep the list of a step's sessions in its __data. */
bool bc_gconv_sessions_open(struct __gconv_step *step);
void bc_gconv_sessions_close(struct __gconv_step *step);

/* Begins one if the descriptor has none. NULL if that fails. */
bc_gconv_session *bc_gconv_session_of(struct __gconv_step *step, struct __gconv_step_data *data);

bool bc_gconv_has_session(const struct __gconv_step_data *data);
void bc_gconv_session_end(struct __gconv_step *step, struct __gconv_step_data *data);

#endif
