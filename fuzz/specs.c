/* The harness for bibconv-gen. The input is spec files, parted by form feeds. */
#include <stdlib.h>
#include <string.h>

#include "check/check.h"
#include "derive/derive.h"
#include "emit/emit.h"
#include "harness.h"
#include "syntax/parse.h"

enum {
    MOST_FILES = 4,
    /* A mistake shows a message, a part of its line and a caret. */
    MOST_MESSAGE_BYTES = (MISTAKES_SHOWN + 1) * 2048
};

typedef struct compiled {
    bool is_sound;
    char *text; /* the messages, or else all that was emitted */
    size_t size;
} compiled;

typedef struct compilation {
    bc_arena memory;
    const source *files;
    size_t count;
    FILE *out;
    compiled result;
} compilation;

static void print_message(void *out, bibconv_status status, const char *message) {
    REQUIRE(status == BIBCONV_BAD_SPEC, "a mistake is told as one");
    fprintf(out, "%s\n", message);
}

static void run_passes(void *context) {
    compilation *run = context;
    mistakes found = {.memory = &run->memory};
    syntax tree = {0};
    for (size_t i = 0; i < run->count; i++) {
        bc_parse_file(&tree, &run->files[i], &found);
    }
    model specs = bc_check_syntax(&tree, &found);
    run->result.is_sound = bc_tell_mistakes(&found, (listener){print_message, run->out});
    fflush(run->out);
    REQUIRE(run->result.is_sound == (run->result.size == 0),
            "specs are refused just if a mistake is shown");
    if (run->result.is_sound) {
        bibconv_registry tables = bc_derive(&run->memory, &specs);
        emit_tables(run->out, &tables);
        emit_scanners(run->out, &tables);
        emit_charts(run->out, &tables);
    }
}

static compiled compile(const source *files, size_t count) {
    compilation run = {.files = files, .count = count};
    run.out = open_memstream(&run.result.text, &run.result.size);
    REQUIRE(run.out != NULL && bc_arena_run(&run.memory, run_passes, &run),
            "the harness has memory");
    fclose(run.out);
    bc_arena_free(&run.memory);
    return run.result;
}

static void require_fit_for_a_terminal(const compiled *result) {
    note("%.600s", result->text);
    REQUIRE(result->size <= MOST_MESSAGE_BYTES, "messages are bounded");
    REQUIRE(strstr(result->text, ".spec:") != NULL, "a mistake names its file and place");
    for (size_t i = 0; i < result->size; i++) {
        uint8_t byte = (uint8_t)result->text[i];
        REQUIRE(byte >= ' ' || byte == '\n' || byte == '\t', "messages hold no control characters");
    }
}

void fuzz_specs(blob input) {
    static const char *const paths[MOST_FILES] = {"a.spec", "b.spec", "c.spec", "d.spec"};
    source files[MOST_FILES];
    source reversed[MOST_FILES];
    size_t count = 0;
    for (size_t start = 0; start <= input.size; count++) {
        size_t end = start;
        while (end < input.size && (input.data[end] != '\f' || count + 1 == MOST_FILES)) {
            end++;
        }
        blob text = exact_copy(input.data + start, end - start);
        files[count] = (source){paths[count], (const char *)text.data, text.size};
        reversed[MOST_FILES - 1 - count] = files[count];
        start = end + 1;
    }
    compiled result = compile(files, count);
    if (!result.is_sound) {
        require_fit_for_a_terminal(&result);
    }
    if (count > 1) {
        compiled again = compile(reversed + MOST_FILES - count, count);
        REQUIRE(again.is_sound == result.is_sound, "the order of the files decides nothing");
        REQUIRE(!result.is_sound || (again.size == result.size &&
                                     memcmp(again.text, result.text, result.size) == 0),
                "the order of the files changes no output");
        free(again.text);
    }
    free(result.text);
    for (size_t i = 0; i < count; i++) {
        free((void *)files[i].text);
    }
}
