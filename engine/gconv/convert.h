/* The library's converter, in the terms of a gconv step. */
#ifndef BC_GCONV_CONVERT_H
#define BC_GCONV_CONVERT_H

#include "gconv/session.h"

/* An encoder reads glibc's INTERNAL encoding, which is UTF-32 in the machine's byte order. */
static inline size_t bc_gconv_unit(const bc_gconv_session *session) {
    return session->decodes ? 1 : sizeof(uint32_t);
}

static inline bool bc_gconv_continues(unsigned char utf8) {
    return (utf8 & 0xC0) == 0x80;
}

/* Advances `in` and `out`; `in` is NULL at the end of a text. Returns __GCONV_OK if all the input
 * was taken, and otherwise the reason. */
int bc_gconv_convert(bc_gconv_session *session, const unsigned char **in,
                     const unsigned char *in_end, unsigned char **out,
                     const unsigned char *out_end);

/* The same, into the session's `held`, which must have been passed on. */
int bc_gconv_hold(bc_gconv_session *session, const unsigned char **in, const unsigned char *in_end);

#endif
