/* The harness for the compiler. The input is spec files, parted by form feeds. */
#include <stdlib.h>
#include <string.h>

#include "check/check.h"
#include "emit/emit.h"
#include "harness.h"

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

static compiled compile(const source *files, size_t count) {
    compiled result = {0};
    arena memory = {0};
    model specs;
    FILE *out = open_memstream(&result.text, &result.size);
    REQUIRE(out != NULL, "the harness has memory");
    result.is_sound = load_specs(&memory, files, count, out, &specs);
    fflush(out);
    REQUIRE(result.is_sound == (result.size == 0), "specs are refused just if a mistake is shown");
    if (result.is_sound) {
        const derived *facts = derive(&memory, &specs);
        emit_tables(out, facts);
        emit_scanners(out, facts);
        emit_charts(out, facts);
    }
    fclose(out);
    arena_free(&memory);
    return result;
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
