#include "gconv/convert.h"

#include <errno.h>
#include <string.h>
#include <utf8proc.h>

#include "base/utf8.h"

enum {
    BATCH = 1024 /* characters; also more than one token can release */
};

static int run_converter(bc_gconv_session *s, const unsigned char **in, const unsigned char *in_end,
                         unsigned char **out, const unsigned char *out_end) {
    char *from = in != NULL ? (char *)*in : NULL;
    char *to = (char *)*out;
    size_t in_left = in != NULL ? (size_t)(in_end - *in) : 0;
    size_t out_left = (size_t)(out_end - *out);
    int saved_errno = errno;
    size_t count = bibconv_iconv(s->converter, &from, &in_left, &to, &out_left);
    int error = errno;
    errno = saved_errno;
    *out = (unsigned char *)to;
    if (in != NULL) {
        *in = in_end - in_left;
    }
    if (count != (size_t)-1) {
        s->irreversible += count;
        return __GCONV_OK;
    }
    if (error == EILSEQ && s->ignores_errors) {
        s->lost = true;
        return in_left == 0 ? __GCONV_OK : __GCONV_INCOMPLETE_INPUT;
    }
    return error == E2BIG    ? __GCONV_FULL_OUTPUT
           : error == EINVAL ? __GCONV_INCOMPLETE_INPUT
                             : __GCONV_ILLEGAL_INPUT;
}

/* What is not a character becomes one byte of bad UTF-8, for the encoder to refuse. */
static size_t write_as_utf8(unsigned char *text, const unsigned char *wide, size_t count) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t code_point;
        memcpy(&code_point, wide + i * sizeof code_point, sizeof code_point);
        if (code_point > BC_MAX_CODE_POINT || (code_point >= 0xD800 && code_point <= 0xDFFF)) {
            text[size++] = 0xC0;
        } else {
            size += bc_utf8_write(text + size, code_point);
        }
    }
    return size;
}

static int encode(bc_gconv_session *s, const unsigned char **in, const unsigned char *in_end,
                  unsigned char **out, const unsigned char *out_end) {
    int status = __GCONV_OK;
    while (status == __GCONV_OK && *in < in_end) {
        size_t count = (size_t)(in_end - *in) / sizeof(uint32_t);
        if (count == 0) {
            return __GCONV_INCOMPLETE_INPUT;
        }
        unsigned char text[4 * BATCH];
        const unsigned char *at = text;
        size_t size = write_as_utf8(text, *in, count < BATCH ? count : BATCH);
        status = run_converter(s, &at, text + size, out, out_end);
        for (size_t i = 0; i < size && text + i < at; i++) {
            *in += bc_gconv_continues(text[i]) ? 0 : sizeof(uint32_t);
        }
    }
    return status;
}

int bc_gconv_convert(bc_gconv_session *session, const unsigned char **in,
                     const unsigned char *in_end, unsigned char **out,
                     const unsigned char *out_end) {
    return in == NULL || session->decodes ? run_converter(session, in, in_end, out, out_end)
                                          : encode(session, in, in_end, out, out_end);
}

/* A code page has accented letters but no accents. */
static void compose_held(bc_gconv_session *s) {
    const utf8proc_option_t nfc = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    utf8proc_int32_t text[BATCH + 1];
    utf8proc_ssize_t length =
        utf8proc_decompose(s->held, (utf8proc_ssize_t)s->held_end, text, BATCH, nfc);
    if (length >= 0 && length <= BATCH && (length = utf8proc_reencode(text, length, nfc)) > 0) {
        s->held_end = (size_t)length;
        memcpy(s->held, text, s->held_end);
    }
}

int bc_gconv_hold(bc_gconv_session *session, const unsigned char **in,
                  const unsigned char *in_end) {
    unsigned char *out = session->held;
    int status = bc_gconv_convert(session, in, in_end, &out, session->held + sizeof session->held);
    session->held_start = 0;
    session->held_end = (size_t)(out - session->held);
    if (session->composes && session->held_end > 1) {
        compose_held(session);
    }
    return status;
}
