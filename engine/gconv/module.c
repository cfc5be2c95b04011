/* A gconv module: the steps that give glibc's iconv(3) our encodings.
 *
 * glibc chains steps, and each calls the next. A decoder writes UTF-8, so it is the last step for
 * that target and otherwise the first of several. An encoder is always the last. It reads INTERNAL
 * rather than UTF-8 because only such a step is told of //TRANSLIT. */
#include <dlfcn.h>
#include <string.h>

#include "gconv/convert.h"

#define EXPORTED __attribute__((visibility("default")))

enum {
    FLUSH_AND_WRITE = 1 /* glibc's other value, 2, only resets */
};

typedef struct call {
    struct __gconv_step *step;
    struct __gconv_step_data *data;
    bc_gconv_session *session;
    size_t *irreversible;
    const unsigned char *out_start; /* of the caller's buffer, if this is the last step */
} call;

static bool is_last(const call *c) {
    return (c->data->__flags & __GCONV_IS_LAST) != 0;
}

/* glibc scrambles the function pointers of loaded modules, so those are looked up afresh. */
static int call_next(const call *c, const unsigned char **in, const unsigned char *end, int flush) {
    struct __gconv_step *next = c->step + 1;
    __gconv_fct function = next->__fct;
    if (next->__shlib_handle != NULL) {
        void *module = next->__modname ? dlopen(next->__modname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
        if (module == NULL) {
            return __GCONV_ILLEGAL_DESCRIPTOR;
        }
        void *symbol = dlsym(module, "gconv");
        memcpy(&function, &symbol, sizeof function);
        dlclose(module);
    }
    return function(next, c->data + 1, in, end, NULL, c->irreversible, flush, 0);
}

/* A character that the next step refuses is dropped. */
static int pass_to_next_step(const call *c) {
    bc_gconv_session *s = c->session;
    const unsigned char *at = s->held + s->held_start;
    const unsigned char *end = s->held + s->held_end;
    int status = __GCONV_OK;
    while (at < end && status == __GCONV_OK) {
        const unsigned char *before = at;
        status = call_next(c, &at, end, 0);
        if (status == __GCONV_ILLEGAL_INPUT && s->ignores_errors && at > before) {
            s->lost = true;
            status = __GCONV_OK;
        } else if (status == __GCONV_ILLEGAL_INPUT && at < end) {
            do {
                at++;
            } while (at < end && bc_gconv_continues(*at));
        } else if (status == __GCONV_EMPTY_INPUT) {
            status = __GCONV_OK;
        }
    }
    s->held_start = (size_t)(at - s->held);
    return status;
}

static int pass_to_caller(const call *c) {
    bc_gconv_session *s = c->session;
    const unsigned char *waiting = s->held + s->held_start;
    size_t size = s->held_end - s->held_start;
    size_t room = (size_t)(c->data->__outbufend - c->data->__outbuf);
    if (size > room) {
        size = room;
        while (s->decodes && size > 0 && bc_gconv_continues(waiting[size])) {
            size--;
        }
    }
    memcpy(c->data->__outbuf, waiting, size);
    c->data->__outbuf += size;
    s->held_start += size;
    return s->held_start == s->held_end ? __GCONV_OK : __GCONV_FULL_OUTPUT;
}

static int pass_on(const call *c) {
    return is_last(c) ? pass_to_caller(c) : pass_to_next_step(c);
}

static int hold_one_token(bc_gconv_session *s, const unsigned char **in, const unsigned char *end) {
    int status = __GCONV_INCOMPLETE_INPUT;
    for (const unsigned char *limit = *in; status == __GCONV_INCOMPLETE_INPUT && limit < end;) {
        status = bc_gconv_hold(s, in, ++limit);
        if (status == __GCONV_INCOMPLETE_INPUT && s->held_end > 0) {
            return __GCONV_OK;
        }
    }
    return status;
}

/* Converts as much at once as it can. It holds just one token for a buffer that is too small for a
 * letter and its marks, and for a target that may refuse a character, so that the caller can be
 * told where that was. */
static int convert_some(const call *c, const unsigned char **in, const unsigned char *end) {
    bc_gconv_session *s = c->session;
    if (is_last(c)) {
        int status = bc_gconv_convert(s, in, end, &c->data->__outbuf, c->data->__outbufend);
        if (status != __GCONV_FULL_OUTPUT || c->data->__outbuf != c->out_start || *in == end) {
            return status;
        }
    } else if (!s->composes) {
        int status = bc_gconv_hold(s, in, end);
        return status == __GCONV_FULL_OUTPUT ? __GCONV_OK : status;
    }
    return hold_one_token(s, in, end);
}

static int convert_all(const call *c, const unsigned char **in, const unsigned char *end) {
    bc_gconv_session *s = c->session;
    int own = s->met_bad_input ? __GCONV_ILLEGAL_INPUT : __GCONV_OK;
    for (const unsigned char *piece = *in;;) {
        int passed = pass_on(c);
        s->met_bad_input = own == __GCONV_ILLEGAL_INPUT && passed == __GCONV_FULL_OUTPUT;
        if (passed == __GCONV_ILLEGAL_INPUT) {
            *in = piece;
        }
        if (passed != __GCONV_OK) {
            return passed;
        }
        if (own != __GCONV_OK || *in == end) {
            return own;
        }
        piece = *in;
        own = convert_some(c, in, end);
    }
}

static int convert_input(const call *c, const unsigned char **in, const unsigned char *end) {
    bc_gconv_session *s = c->session;
    size_t size = (size_t)(end - *in);
    size_t known = s->taken < size ? s->taken : size;
    *in += known;
    s->taken -= known;
    int status = convert_all(c, in, end);
    /* iconv(1) and its like stop once the input is used up, and would never fetch what is left of
     * the output. So the last character stays with the caller until then. */
    if (status == __GCONV_FULL_OUTPUT && *in == end && size >= bc_gconv_unit(s)) {
        s->taken = bc_gconv_unit(s);
        *in -= s->taken;
    }
    if (status != __GCONV_OK) {
        return status;
    }
    /* As in glibc's own modules, input that was skipped is an error once the rest is converted. */
    status = s->lost ? __GCONV_ILLEGAL_INPUT : __GCONV_EMPTY_INPUT;
    s->lost = false;
    return status;
}

static int write_end_of_text(const call *c) {
    bc_gconv_session *s = c->session;
    int status = pass_on(c);
    if (status == __GCONV_OK) {
        s->lost |= bc_gconv_hold(s, NULL, NULL) != __GCONV_OK;
        status = pass_on(c);
    }
    return status == __GCONV_OK && (s->lost || s->met_bad_input) ? __GCONV_ILLEGAL_INPUT : status;
}

static void count_irreversible(const call *c) {
    *c->irreversible += c->session->irreversible;
    c->session->irreversible = 0;
}

static int end_text(call *c, int flush) {
    int status = __GCONV_OK;
    if (flush == FLUSH_AND_WRITE && bc_gconv_has_session(c->data)) {
        c->session = bc_gconv_session_of(c->step, c->data);
        status = write_end_of_text(c);
        count_irreversible(c);
    }
    if (status != __GCONV_FULL_OUTPUT && !is_last(c)) {
        int later = call_next(c, NULL, NULL, flush);
        status = status == __GCONV_OK ? later : status;
    }
    if (status != __GCONV_FULL_OUTPUT) {
        bc_gconv_session_end(c->step, c->data);
    }
    return status;
}

EXPORTED int gconv_init(struct __gconv_step *step) {
    step->__min_needed_from = strcmp(step->__from_name, "INTERNAL") == 0 ? 4 : 1;
    step->__min_needed_to = 1;
    step->__max_needed_from = step->__max_needed_to = 4;
    step->__stateful = 1;
    return bc_gconv_sessions_open(step) ? __GCONV_OK : __GCONV_NOMEM;
}

EXPORTED void gconv_end(struct __gconv_step *step) {
    bc_gconv_sessions_close(step);
}

/* The two unused parameters serve glibc's own transliteration, which only a module can call, and
 * its locale functions, which need a single step each way. */
EXPORTED int gconv(struct __gconv_step *step, struct __gconv_step_data *data,
                   const unsigned char **in, const unsigned char *end, unsigned char **out_start,
                   size_t *irreversible, int flush, int consume_incomplete) {
    (void)out_start;
    (void)consume_incomplete;
    call c = {step, data, NULL, irreversible, data->__outbuf};
    if (flush != 0) {
        return end_text(&c, flush);
    }
    c.session = bc_gconv_session_of(step, data);
    /* iconv(3) has no error for want of memory, and aborts on a status that it does not expect. */
    if (c.session == NULL) {
        return __GCONV_ILLEGAL_DESCRIPTOR;
    }
    int status = convert_input(&c, in, end);
    count_irreversible(&c);
    return status;
}
