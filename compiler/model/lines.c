#include "model/lines.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

static const char *present_path = "";
static size_t present_line;

void require(bool condition, const char *otherwise) {
    if (!condition) {
        fprintf(stderr, "%s:%zu: error: %s\n", present_path, present_line, otherwise);
        exit(EXIT_FAILURE);
    }
}

void read_lines(const char *path, void (*take)(char *line)) {
    present_path = path;
    present_line = 0;
    FILE *file = fopen(path, "r");
    require(file != NULL, "cannot be read");
    char *line = NULL;
    for (size_t capacity = 0; file != NULL && getline(&line, &capacity, file) > 0;) {
        present_line++;
        line[strcspn(line, "\r\n")] = '\0';
        if (*line != '\0' && *line != '#') {
            take(line);
        }
    }
    free(line);
    require(file != NULL && fclose(file) == 0, "cannot be read");
}

char *after_keyword(char *line, const char *keyword) {
    size_t size = strlen(keyword);
    return strncmp(line, keyword, size) == 0 && line[size] == ' ' ? line + size + 1 : NULL;
}

uint32_t next_character(char **text) {
    const uint8_t *bytes = (const uint8_t *)*text;
    size_t size = 0;
    require(*bytes != '\0' && bc_utf8_judge(bytes, strnlen(*text, 4), &size) == BC_UTF8_WHOLE,
            "a character of UTF-8 was expected");
    *text += size;
    return bc_utf8_value(bytes, size);
}
