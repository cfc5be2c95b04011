/* The interface of iconv(3), over the native one. */
#include <errno.h>
#include <stdlib.h>

#include "text/converter.h"

enum {
    /* The last of the output is filled with care, so that no input is read that does not fit. */
    CAREFUL_ROOM = 64,
    CAREFUL_INPUT = 256
};

typedef struct descriptor {
    bibconv_converter *converter;
    size_t irreversible; /* in this call */
    bool skipped;        /* in this call */
} descriptor;

static void tally(void *context, const bibconv_problem *problem) {
    descriptor *state = context;
    state->irreversible +=
        problem->action == BIBCONV_REPLACE || problem->action == BIBCONV_TRANSLIT;
    state->skipped |= problem->action == BIBCONV_SKIP;
}

static bibconv_iconv_t fail_to_open(int error) {
    errno = error;
    return (bibconv_iconv_t)-1; /* NOLINT(performance-no-int-to-ptr): as iconv_open(3) */
}

static bool is_open(bibconv_iconv_t handle) {
    if (handle == NULL || (intptr_t)handle == -1) {
        errno = EBADF;
        return false;
    }
    return true;
}

bibconv_iconv_t bibconv_iconv_open(const char *to, const char *from) {
    bc_name source;
    bc_name target;
    int saved = errno;
    errno = 0;
    if (!bc_name_parse(&source, NULL, from) || !bc_name_parse(&target, NULL, to)) {
        return fail_to_open(errno == ENOMEM ? ENOMEM : EINVAL);
    }
    descriptor *state = malloc(sizeof *state);
    if (state == NULL) {
        return fail_to_open(ENOMEM);
    }
    /* //TRANSLIT is about what the target lacks: invalid input is still an error. */
    bibconv_policy on_bad_input = target.ignore ? BIBCONV_SKIP : BIBCONV_STOP;
    bibconv_options options = {.on_error = target.translit ? BIBCONV_TRANSLIT : on_bad_input,
                               .on_problem = tally,
                               .context = state};
    bibconv_status status =
        bc_converter_open(&state->converter, &source, &target, &options, on_bad_input);
    if (status != BIBCONV_OK) {
        free(state);
        return fail_to_open(status == BIBCONV_NO_MEMORY ? ENOMEM : EINVAL);
    }
    errno = saved;
    return state;
}

int bibconv_iconv_close(bibconv_iconv_t handle) {
    if (!is_open(handle)) {
        return -1;
    }
    bibconv_close(((descriptor *)handle)->converter);
    free(handle);
    return 0;
}

typedef struct buffers {
    char *input;
    size_t input_left;
    char *output;
    size_t output_left;
    bool cut; /* the input that was offered ends within a character */
} buffers;

/* Converts at most `size` bytes into at most `room`, leaving a cut character unread. */
static bibconv_status step(descriptor *state, buffers *now, size_t size, size_t room) {
    bibconv_result result =
        bibconv_convert(state->converter, now->input, size, now->output, room, false);
    size_t unread = bc_converter_give_back(state->converter);
    now->cut = unread != 0;
    now->input += result.read - unread;
    now->input_left -= result.read - unread;
    if (result.written != 0) {
        now->output += result.written;
        now->output_left -= result.written;
    }
    return result.status;
}

/* The native interface keeps output that does not fit, and counts its input as read. Here a step
 * that overflows is undone and tried with less, if the stage can be put back. */
static bibconv_status careful_step(descriptor *state, buffers *now) {
    bc_link link = state->converter->single;
    size_t size = bc_least(now->input_left, CAREFUL_INPUT);
    if (link.stream == NULL || link.plain_size == 0 || link.stream->spill_end != 0 ||
        (state->converter->undecided && (uint8_t)*now->input >= 0xFE)) {
        return step(state, now, size, now->output_left);
    }
    const descriptor counts = *state;
    const buffers before = *now;
    bc_saved_stage saved;
    bc_link_save(link, &saved);
    bibconv_status status = step(state, now, size, now->output_left);
    while (link.stream->spill_end != 0 && !link.stream->stopped && size != 0) {
        size = bc_least(size, before.input_left - now->input_left);
        size -= size != 0;
        bc_link_restore(link, &saved);
        *state = counts;
        *now = before;
        status = step(state, now, size, now->output_left) == BIBCONV_STOPPED ? BIBCONV_STOPPED
                                                                             : BIBCONV_OUTPUT_FULL;
    }
    return status;
}

/* Returns an errno value, or 0. */
static int convert(descriptor *state, buffers *now) {
    if (state->converter->undecided && now->input_left == 1 && (uint8_t)*now->input >= 0xFE) {
        /* Half a byte-order mark is likelier to be a bad byte. */
        state->converter->undecided = false;
    }
    bibconv_status status = BIBCONV_OK;
    if (now->output_left > CAREFUL_ROOM) {
        status = step(state, now, now->input_left, now->output_left - CAREFUL_ROOM);
    }
    if (status != BIBCONV_STOPPED) {
        /* What is waiting from before, or from the end of a text. */
        bool cut = now->cut && status == BIBCONV_OK;
        status = step(state, now, 0, now->output_left);
        if (cut) {
            return EINVAL;
        }
    }
    while (status == BIBCONV_OK && now->input_left != 0) {
        bool is_all = now->input_left <= CAREFUL_INPUT;
        status = careful_step(state, now);
        if (status == BIBCONV_OUTPUT_FULL && now->output_left >= BIBCONV_MIN_OUTPUT) {
            /* A letter with many marks might never fit, so it is written in parts. */
            is_all = true;
            status = step(state, now, now->input_left, now->output_left);
        }
        if (status == BIBCONV_OK && is_all && now->cut) {
            return EINVAL;
        }
    }
    return status == BIBCONV_OK ? 0 : status == BIBCONV_STOPPED ? EILSEQ : E2BIG;
}

static int end_text(descriptor *state, buffers *now) {
    bibconv_result result =
        bibconv_convert(state->converter, NULL, 0, now->output, now->output_left, true);
    now->output += result.written;
    now->output_left -= result.written;
    if (result.status == BIBCONV_STOPPED) {
        bibconv_reset(state->converter);
        return EILSEQ;
    }
    return result.status == BIBCONV_OK ? 0 : E2BIG;
}

size_t bibconv_iconv(bibconv_iconv_t handle, char **input, size_t *input_left, char **output,
                     size_t *output_left) {
    if (!is_open(handle)) {
        return SIZE_MAX;
    }
    descriptor *state = handle;
    bool has_input = input != NULL && *input != NULL;
    bool has_output = output != NULL && *output != NULL;
    if (!has_input && !has_output) {
        bibconv_reset(state->converter);
        return 0;
    }
    state->irreversible = 0;
    state->skipped = false;
    buffers now = {has_input ? *input : NULL, has_input ? *input_left : 0,
                   has_output ? *output : NULL, has_output ? *output_left : 0, false};
    int error = has_input ? convert(state, &now) : end_text(state, &now);
    if (has_input) {
        *input = now.input;
        *input_left = now.input_left;
    }
    if (has_output) {
        *output = now.output;
        *output_left = now.output_left;
    }
    /* As in glibc, //IGNORE converts all that it can and then owns up. */
    if (error != 0 || state->skipped) {
        errno = error != 0 ? error : EILSEQ;
        return SIZE_MAX;
    }
    return state->irreversible;
}
