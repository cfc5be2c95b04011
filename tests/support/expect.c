#include "expect.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

static void describe(const outcome *result, char *text, size_t room) {
    static const char *const kinds[] = {"unassigned", "escape",      "cut",         "no-base",
                                        "many-marks", "combination", "bad-unicode", "unencodable"};
    const bibconv_problem *problems = (const bibconv_problem *)result->problems.data;
    text[0] = '\0';
    for (size_t i = 0; i < result->problems.size / sizeof *problems; i++) {
        size_t used = strlen(text);
        snprintf(text + used, room - used, "%s%s%s@%zu", i != 0 ? " " : "",
                 problems[i].action == BIBCONV_TRANSLIT ? "~" : "", kinds[problems[i].kind],
                 (size_t)problems[i].offset);
    }
}

void expect(const char *from, const char *to, bibconv_options options, blob input, blob output,
            const char *problems) {
    for (uint8_t size = 0; size < 4; size++) {
        plan chosen = {.options = options, .chunking = size ^ ' ', .room = size ^ ' '};
        forget_notes();
        note("%s to %s", from, to);
        note_bytes("input", input);
        outcome result = convert_every_way(from, to, &chosen, input);
        char told[512];
        describe(&result, told, sizeof told);
        note_bytes("wanted", output);
        note_bytes("got", result.output);
        note("wanted '%s', got '%s'", problems, told);
        REQUIRE(same_bytes(result.output, output) && strcmp(told, problems) == 0, "a stated case");
        free_outcome(&result);
    }
}

void repeat(blob *list, const char *part, size_t count) {
    for (size_t i = 0; i < count; i++) {
        append(list, part, strlen(part));
    }
}

void append_character(blob *list, uint32_t code_point) {
    uint8_t encoded[4];
    append(list, encoded, bc_utf8_write(encoded, code_point));
}
