#include "trial.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "equivalence.h"

/* A converter, and the outcome that it is filling. */
typedef struct trial {
    bibconv_converter *converter;
    outcome result;
    bool writes_utf8;
} trial;

static const bibconv_registry *current_registry;

void use_registry(const bibconv_registry *registry) {
    current_registry = registry;
}

void free_outcome(outcome *result) {
    free(result->output.data);
    free(result->problems.data);
    *result = (outcome){0};
}

bool is_utf8(blob text) {
    for (size_t at = 0; at < text.size;) {
        utf8proc_int32_t code_point = 0;
        utf8proc_ssize_t size =
            utf8proc_iterate(text.data + at, (utf8proc_ssize_t)(text.size - at), &code_point);
        if (size <= 0) {
            return false;
        }
        at += (size_t)size;
    }
    return true;
}

static void keep_problem(void *context, const bibconv_problem *problem) {
    trial *now = context;
    bibconv_problem kept = *problem;
    REQUIRE(kept.byte_count <= sizeof kept.bytes, "a problem's bytes fit it");
    memset(kept.bytes + kept.byte_count, 0, sizeof kept.bytes - kept.byte_count);
    append(&now->result.problems, &kept, sizeof kept);
}

static bool open_trial(trial *now, const char *from, const char *to, bibconv_options options) {
    options.on_problem = keep_problem;
    options.context = now;
    *now = (trial){.writes_utf8 = strcmp(to, "utf-8") == 0};
    now->result.status = bibconv_open_with(&now->converter, current_registry, from, to, &options);
    REQUIRE(now->result.status == BIBCONV_OK || now->result.status == BIBCONV_NO_REFERENCES,
            "a known pair of encodings opens");
    return now->result.status == BIBCONV_OK;
}

/* One call, with buffers of their exact sizes. */
static bibconv_result call(trial *now, const uint8_t *data, size_t size, size_t room, bool last) {
    blob input = exact_copy(data, size);
    blob output = exact_room(room);
    bibconv_result result =
        bibconv_convert(now->converter, input.data, size, output.data, room, last);
    REQUIRE(result.read <= size && result.written <= room, "a call stays within its buffers");
    REQUIRE(result.status != BIBCONV_OK || result.read == size, "success takes all the input");
    REQUIRE(result.status != BIBCONV_OUTPUT_FULL || result.read + result.written != 0,
            "a call with the least room makes progress");
    REQUIRE(!now->writes_utf8 || is_utf8((blob){output.data, result.written}),
            "each piece of UTF-8 output is well-formed");
    append(&now->result.output, output.data, result.written);
    now->result.status = result.status;
    free(input.data);
    free(output.data);
    return result;
}

static const bibconv_problem *problem_at(const outcome *result, size_t index) {
    return (const bibconv_problem *)result->problems.data + index;
}

static size_t problem_count(const outcome *result) {
    return result->problems.size / sizeof(bibconv_problem);
}

static void require_stopped_at(const trial *now, size_t read, size_t chunk_start) {
    REQUIRE(problem_count(&now->result) == 1, "a stop is for one problem");
    uint64_t offset = bibconv_last_problem(now->converter)->offset;
    REQUIRE(read == (offset > chunk_start ? offset : chunk_start),
            "a stop reads up to the problem");
}

static void run_whole(trial *now, blob input) {
    bibconv_result result =
        call(now, input.data, input.size, bibconv_max_output(now->converter, input.size), true);
    REQUIRE(result.status != BIBCONV_OUTPUT_FULL, "the promised room is enough");
    if (result.status == BIBCONV_STOPPED) {
        require_stopped_at(now, result.read, 0);
        bibconv_reset(now->converter);
    }
}

static void run_in_chunks(trial *now, const plan *chosen, blob input, uint64_t state) {
    size_t read = 0;
    for (bool last = false; !last && now->result.status == BIBCONV_OK;) {
        size_t end = read + next_size(chosen->chunking, 1, &state);
        last = end > input.size;
        end = last ? input.size : end;
        size_t start = 0;
        do {
            start = read;
            size_t room = next_size(chosen->room, BIBCONV_MIN_OUTPUT, &state);
            read += call(now, input.data + read, end - read, room, last).read;
        } while (now->result.status == BIBCONV_OUTPUT_FULL);
        if (now->result.status == BIBCONV_STOPPED) {
            require_stopped_at(now, read, start);
        }
    }
}

/* Goes on after each stop from the next byte, which must come to an end. */
static void run_past_stops(trial *now, blob input) {
    size_t read = 0;
    size_t stops = 0;
    do {
        size_t room = bibconv_max_output(now->converter, input.size);
        read += call(now, input.data + read, input.size - read, room, true).read;
        read += read < input.size;
        REQUIRE(stops++ <= input.size + 2, "going on past bad input reaches the end");
    } while (now->result.status != BIBCONV_OK);
}

static void note_outcome(const char *what, const outcome *result, size_t from, size_t first) {
    note("%s: status %d, %zu problems; output from %zu", what, result->status,
         problem_count(result), from);
    note_bytes("output", (blob){result->output.data + from, result->output.size - from});
    for (size_t i = first; i < problem_count(result) && i < first + 4; i++) {
        const bibconv_problem *problem = problem_at(result, i);
        note("problem %zu: kind %d, action %d, offset %zu, U+%04X, %u bytes from %02X", i,
             problem->kind, problem->action, (size_t)problem->offset, problem->code_point,
             problem->byte_count, problem->bytes[0]);
    }
}

static size_t shared_prefix(blob one, blob other) {
    size_t size = 0;
    while (size < one.size && size < other.size && one.data[size] == other.data[size]) {
        size++;
    }
    return size;
}

static void require_same(const outcome *wanted, outcome *got, const char *kernel, const char *how) {
    bool same = wanted->status == got->status && same_bytes(wanted->output, got->output) &&
                same_bytes(wanted->problems, got->problems);
    if (!same) {
        size_t from = shared_prefix(wanted->output, got->output) / 16 * 16;
        size_t first = shared_prefix(wanted->problems, got->problems) / sizeof(bibconv_problem);
        note_outcome("scalar, whole", wanted, from, first);
        note("against %s", kernel);
        note_outcome(how, got, from, first);
    }
    REQUIRE(same, "output and problems do not depend on the kernel or the buffers");
    free_outcome(got);
}

outcome convert_whole(const char *from, const char *to, bibconv_options options, blob input) {
    trial now;
    if (open_trial(&now, from, to, options)) {
        run_whole(&now, input);
    }
    bibconv_close(now.converter);
    return now.result;
}

static void compare_kernel(const char *from, const char *to, const plan *chosen, blob input,
                           size_t kernel, const outcome *wanted) {
    bibconv_options options = chosen->options;
    options.kernel = bibconv_kernel_name(kernel);
    trial now;
    open_trial(&now, from, to, options);
    /* One converter serves every run, so each also shows that the last left nothing behind. */
    if (kernel == 0 && wanted->status == BIBCONV_STOPPED) {
        run_past_stops(&now, input);
        free_outcome(&now.result);
    }
    if (strcmp(options.kernel, "scalar") != 0) {
        run_whole(&now, input);
        require_same(wanted, &now.result, options.kernel, "whole");
    }
    run_in_chunks(&now, chosen, input, kernel);
    require_same(wanted, &now.result, options.kernel, "in chunks");
    bibconv_close(now.converter);
}

/* Feeds bibconv_iconv() as a filter would, and returns the errno value that ended it, or 0. */
static int run_iconv(bibconv_iconv_t descriptor, const plan *chosen, blob input, blob *output) {
    uint64_t state = 0;
    char *in = (char *)input.data;
    char *offered = in;
    char *end = in + input.size;
    for (int error = 0;;) {
        if (error != E2BIG) {
            /* A lone FF is refused, so the first chunk has room for a byte-order mark. */
            size_t size =
                next_size(chosen->chunking, offered == (char *)input.data ? 2 : 1, &state);
            offered = size < (size_t)(end - offered) ? offered + size : end;
        }
        bool flushing = in == end;
        blob room = exact_room(next_size(chosen->room, BIBCONV_MIN_OUTPUT, &state));
        char *out = (char *)room.data;
        size_t in_left = (size_t)(offered - in);
        size_t out_left = room.size;
        error =
            bibconv_iconv(descriptor, flushing ? NULL : &in, &in_left, &out, &out_left) == SIZE_MAX
                ? errno
                : 0;
        REQUIRE(in + in_left == offered && out + out_left == (char *)room.data + room.size,
                "iconv's pointers and counts agree");
        REQUIRE(error != 0 || in_left == 0, "success takes all the input");
        REQUIRE(error != E2BIG || out_left != room.size,
                "a call with the least room makes progress");
        append(output, room.data, room.size - out_left);
        free(room.data);
        if (error == EILSEQ || (error == EINVAL && offered == end) || (error == 0 && flushing)) {
            return error;
        }
    }
}

static void compare_iconv(const char *from, const char *to, const plan *chosen, blob input) {
    bool transliterates = chosen->options.on_error == BIBCONV_TRANSLIT;
    char target[BC_MAX_NAME + 16];
    snprintf(target, sizeof target, "%s%s", to, transliterates ? "//TRANSLIT" : "");
    bibconv_iconv_t descriptor = bibconv_iconv_open(target, from);
    blob output = {0};
    int error = run_iconv(descriptor, chosen, input, &output);
    REQUIRE(bibconv_iconv_close(descriptor) == 0, "a descriptor closes");
    outcome native = convert_whole(from, target, (bibconv_options){0}, input);
    if (error == 0 && !same_bytes(native.output, output)) {
        note_bytes("native", native.output);
        note_bytes("iconv", output);
    }
    /* A last ESC or DEL may be the start of something longer, which only the native one can deny.
     */
    REQUIRE(error != EILSEQ || !is_clean(&native), "iconv refuses only what is a problem");
    REQUIRE(error != 0 || (native.status == BIBCONV_OK && same_bytes(native.output, output)),
            "both interfaces give the same output");
    free(output.data);
    free_outcome(&native);
}

static void require_valid(const char *to, const plan *chosen, const outcome *result) {
    bibconv_options options = {.references = chosen->options.references, .keep_bom = true};
    outcome back = convert_whole(to, "utf-8", options, result->output);
    if (back.status != BIBCONV_NO_REFERENCES && !is_clean(&back)) {
        note_outcome("written", result, 0, 0);
        note_outcome("read back", &back, 0, 0);
    }
    REQUIRE(back.status == BIBCONV_NO_REFERENCES || is_clean(&back),
            "output is valid in its encoding");
    if (strncmp(to, "utf-", 4) == 0 && chosen->options.normalize != BIBCONV_AS_MAPPED) {
        blob normal = normal_form(back.output, chosen->options.normalize);
        REQUIRE(same_bytes(normal, back.output), "Unicode output is in the form asked for");
        free(normal.data);
    }
    free_outcome(&back);
}

static void require_sound_problems(const plan *chosen, blob input, const outcome *result) {
    for (size_t i = 0; i < problem_count(result); i++) {
        const bibconv_problem *problem = problem_at(result, i);
        REQUIRE(problem->offset < input.size, "a problem lies within the input");
        REQUIRE((problem->action == BIBCONV_STOP) == (chosen->options.on_error == BIBCONV_STOP),
                "only the policy stops a conversion");
    }
}

outcome convert_every_way(const char *from, const char *to, const plan *chosen, blob input) {
    bibconv_options options = chosen->options;
    options.kernel = "scalar";
    outcome wanted = convert_whole(from, to, options, input);
    if (wanted.status == BIBCONV_NO_REFERENCES) {
        return wanted;
    }
    require_sound_problems(chosen, input, &wanted);
    require_valid(to, chosen, &wanted);
    for (size_t kernel = 0; bibconv_kernel_name(kernel) != NULL; kernel++) {
        compare_kernel(from, to, chosen, input, kernel, &wanted);
    }
    if (current_registry == NULL) {
        compare_iconv(from, to, chosen, input);
    }
    return wanted;
}
