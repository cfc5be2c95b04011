#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "codec/page_decoder.h"
#include "codec/sequence_decoder.h"
#include "codec/sequence_encoder.h"
#include "tables/build.h"

enum {
    GUARDED_SIZE = 1 << 27,
    GUARD_SIZE = 1 << 16
};

void append(text *to, const void *bytes, size_t size) {
    if (to->size + size >= to->capacity) {
        to->capacity = 2 * (to->size + size) + 64;
        uint8_t *larger = realloc(to->bytes, to->capacity);
        if (larger == NULL) {
            abort();
        }
        to->bytes = larger;
    }
    if (size != 0) {
        memcpy(to->bytes + to->size, bytes, size);
    }
    to->size += size;
}

void append_byte(text *to, uint32_t byte) {
    append(to, &(uint8_t){(uint8_t)byte}, 1);
}

void append_character(text *to, uint32_t code_point) {
    uint8_t bytes[4];
    append(to, bytes, bc_utf8_write(bytes, code_point));
}

job make_job(const char *name, bc_direction direction) {
    job work = {.direction = direction};
    char part[64];
    snprintf(part, sizeof part, "%.*s", (int)strcspn(name, "/"), name);
    const bc_encoding *named = strchr(name, '+') == NULL ? bc_encoding_named(NULL, part) : NULL;
    if (named != NULL) {
        work.encoding = *named;
    } else {
        const bc_set *slots[BC_SLOTS] = {NULL};
        char *rest = part;
        for (size_t slot = 0; slot < BC_SLOTS && rest != NULL; slot++) {
            const char *set = strsep(&rest, "+");
            slots[slot] = bc_set_named(NULL, set);
            assert_true(slots[slot] != NULL || *set == '\0');
        }
        assert_true(bc_combine_sets(&work.encoding, NULL, slots, false));
    }
    if (strchr(name, '/') != NULL) {
        bc_use_seven_bits(&work.encoding);
    }
    return work;
}

static bc_arena table_memory;

static void build_tables(void *context) {
    bc_encoding *encoding = context;
    encoding->encoder_tables = bc_build_encoder_tables(&table_memory, encoding);
}

bc_encoding with_tables(bc_encoding encoding) {
    if (encoding.encoder_tables == NULL) {
        bc_arena_free(&table_memory);
        assert_true(bc_arena_run(&table_memory, build_tables, &encoding));
    }
    return encoding;
}

/* The end of one of two stretches of memory that an unmapped page follows. */
static uint8_t *guarded_end(size_t which) {
    static uint8_t *ends[2];
    if (ends[which] == NULL) {
        uint8_t *start = mmap(NULL, GUARDED_SIZE + GUARD_SIZE, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (start == MAP_FAILED || mprotect(start + GUARDED_SIZE, GUARD_SIZE, PROT_NONE) != 0) {
            abort();
        }
        ends[which] = start + GUARDED_SIZE;
    }
    return ends[which];
}

static void keep_problem(void *context, const bibconv_problem *problem) {
    append(context, problem, sizeof *problem);
}

static void ignore_trace(void *context, uint32_t code_point, uint64_t offset, uint64_t end) {
    (void)context;
    assert_true(code_point <= BC_MAX_CODE_POINT && offset < end);
}

static bibconv_status feed(bc_stream *stream, const bc_stage *stage, const uint8_t *chunk,
                           size_t size, bool last, size_t room, text *output) {
    uint8_t *in = guarded_end(0) - size;
    uint8_t *out = guarded_end(1) - room;
    if (size != 0) {
        memcpy(in, chunk, size);
    }
    for (;;) {
        bibconv_result result = bc_stream_convert(stream, stage, in, size, out, room, last);
        assert_true(result.read <= size && result.written <= room);
        append(output, out, result.written);
        if (result.status != BIBCONV_OUTPUT_FULL) {
            assert_true(result.status == BIBCONV_STOPPED || result.read == size);
            return result.status;
        }
        assert_true(result.read + result.written > 0);
        in += result.read;
        size -= result.read;
    }
}

outcome run(const job *work, manner how, const uint8_t *input, size_t size) {
    static bc_page_decoder page_decoder;
    static bc_decoder decoder;
    static bc_encoder encoder;
    static bc_sequence_decoder sequence_decoder;
    static bc_sequence_encoder sequence_encoder;
    outcome result = {.status = BIBCONV_OK};
    bibconv_options options = work->options;
    options.on_problem = keep_problem;
    options.context = &result.problems;
    bool decodes = work->direction == BC_DECODING;
    bc_stream *stream = &encoder.stream;
    const bc_stage *stage = &bc_encoder_stage;
    if (work->encoding.sequences != NULL && decodes) {
        bc_sequence_decoder_init(&sequence_decoder, work->encoding.sequences, &options);
        stream = &sequence_decoder.stream;
        stage = &bc_sequence_decoder_stage;
    } else if (work->encoding.sequences != NULL) {
        bc_sequence_encoder_init(&sequence_encoder, work->encoding.sequences, &options);
        stream = &sequence_encoder.stream;
        stage = &bc_sequence_encoder_stage;
    } else if (!decodes) {
        bc_encoding encoding = with_tables(work->encoding);
        bc_encoder_init(&encoder, &encoding, &options, how.isa);
        encoder.uses_fast_paths = !how.general_only;
    } else if (bc_is_code_page(&work->encoding)) {
        bc_page_decoder_init(&page_decoder, &work->encoding, &options, how.isa);
        stream = &page_decoder.stream;
        stage = &bc_page_decoder_stage;
    } else {
        bc_decoder_init(&decoder, &work->encoding, &options, how.isa);
        stream = &decoder.stream;
        stage = &bc_decoder_stage;
    }
    stream->trace = decodes && how.general_only ? ignore_trace : NULL;
    size_t promised = size * (decodes ? BC_DECODER_GROWTH : BC_ENCODER_GROWTH);
    size_t room = how.room != 0                 ? how.room
                  : promised < GUARDED_SIZE / 2 ? promised + 256
                                                : GUARDED_SIZE;
    size_t chunk = how.first_chunk != 0 ? how.first_chunk : how.chunk;
    append(&result.output, NULL, 0);
    do {
        chunk = chunk != 0 && chunk < size ? chunk : size;
        result.status = feed(stream, stage, input, chunk, chunk == size, room, &result.output);
        input += chunk;
        size -= chunk;
        chunk = how.chunk;
    } while (size != 0 && result.status == BIBCONV_OK);
    assert_true(result.output.size <= promised);
    stream->context = NULL;
    return result;
}

void free_outcome(outcome *result) {
    free(result->output.bytes);
    free(result->problems.bytes);
}

size_t count_problems(const outcome *result) {
    return result->problems.size / sizeof(bibconv_problem);
}

const bibconv_problem *problem_at(const outcome *result, size_t index) {
    return (const bibconv_problem *)(const void *)result->problems.bytes + index;
}

static void assert_same_text(const text *expected, const text *actual, const char *what,
                             const char *part) {
    size_t same = 0;
    while (same < expected->size && same < actual->size &&
           expected->bytes[same] == actual->bytes[same]) {
        same++;
    }
    if (same == expected->size && same == actual->size) {
        return;
    }
    const text *sides[] = {expected, actual};
    for (size_t side = 0; side < 2; side++) {
        fputs(side == 0 ? "expected" : "actual  ", stderr);
        for (size_t i = same > 12 ? same - 12 : 0; i < same + 12 && i < sides[side]->size; i++) {
            fprintf(stderr, i == same ? " [%02X]" : " %02X", sides[side]->bytes[i]);
        }
        fputc('\n', stderr);
    }
    fail_msg("%s: the %s differ at byte %zu", what, part, same);
}

void assert_same_outcome(const outcome *expected, const outcome *actual, const char *what) {
    assert_same_text(&expected->output, &actual->output, what, "outputs");
    assert_same_text(&expected->problems, &actual->problems, what, "problems");
    assert_int_equal(expected->status, actual->status);
}

outcome run_everywhere(const job *work, const uint8_t *input, size_t size, const char *what) {
    outcome expected = run(work, (manner){.general_only = true}, input, size);
    for (bc_isa isa = BC_SCALAR; isa < BC_ISA_COUNT; isa++) {
        if (bc_isa_runs(isa)) {
            char label[200];
            snprintf(label, sizeof label, "%s, on %s", what, bc_isa_name(isa));
            outcome actual = run(work, (manner){.isa = isa}, input, size);
            assert_same_outcome(&expected, &actual, label);
            free_outcome(&actual);
        }
    }
    return expected;
}

uint32_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33);
}
