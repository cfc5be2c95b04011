#include "syntax/mistakes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/utf8.h"
#include "syntax/nearest.h"

enum {
    MESSAGE_BYTES = 400,
    CONTEXT_BYTES = 120 /* of a long line, on either side of the mistake */
};

typedef struct place {
    size_t line;
    size_t column; /* in characters */
    size_t line_start;
} place;

static bool ends_line(const source *file, size_t at) {
    if (file->text[at] == '\r') {
        return at + 1 == file->length || file->text[at + 1] != '\n';
    }
    return file->text[at] == '\n';
}

static place locate(location where) {
    place found = {1, 1, bc_source_start(where.file)};
    for (size_t at = found.line_start; at < where.offset; at++) {
        if (ends_line(where.file, at)) {
            found = (place){found.line + 1, 1, at + 1};
        } else if (!bc_utf8_continues((uint8_t)where.file->text[at])) {
            found.column++;
        }
    }
    return found;
}

static char *record(mistakes *found, location where, const char *format, va_list arguments) {
    if (found->count++ >= MISTAKES_SHOWN) {
        return NULL;
    }
    char *message = bc_arena_alloc(found->memory, MESSAGE_BYTES, 1);
    vsnprintf(message, MESSAGE_BYTES, format, arguments);
    found->kept[found->count - 1] = (mistake){where, message};
    return message;
}

void bc_complain(mistakes *found, location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(found, where, format, arguments);
    va_end(arguments);
}

void bc_complain_twice(mistakes *found, location where, location other, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = record(found, where, format, arguments);
    va_end(arguments);
    if (message == NULL) {
        return;
    }
    size_t used = strlen(message);
    if (other.file == where.file) {
        snprintf(message + used, MESSAGE_BYTES - used, " (see line %zu)", locate(other).line);
    } else {
        snprintf(message + used, MESSAGE_BYTES - used, " (see %s:%zu)", other.file->path,
                 locate(other).line);
    }
}

void bc_complain_unknown(mistakes *found, location where, const char *what, const char *given,
                         names known) {
    const char *nearest = found->count < MISTAKES_SHOWN ? bc_nearest_name(given, known) : NULL;
    if (nearest != NULL) {
        bc_complain(found, where, "unknown %s '%.60s'; did you mean '%s'?", what, given, nearest);
    } else {
        bc_complain(found, where, "unknown %s '%.60s'", what, given);
    }
}

/* One line of a message. It is never longer than the text that it shows, or stands under. */
typedef struct shown_line {
    char text[2 * CONTEXT_BYTES + 8];
    size_t size;
} shown_line;

/* Reads one character, and returns its length. What a terminal could not show becomes '?'. */
static size_t read_shown(const source *file, size_t at, uint32_t *shown) {
    const uint8_t *bytes = (const uint8_t *)file->text + at;
    size_t length = 0;
    bool is_whole = bc_utf8_judge(bytes, file->length - at, &length) == BC_UTF8_WHOLE;
    *shown = bc_utf8_value(bytes, length);
    if (!is_whole || (*shown != '\t' && is_control_character(*shown))) {
        *shown = '?';
    }
    return is_whole ? length : 1;
}

static void add_text(shown_line *line, const source *file, size_t from, size_t to) {
    for (size_t at = from; at < to;) {
        uint32_t shown;
        at += read_shown(file, at, &shown);
        line->size += bc_utf8_write((uint8_t *)line->text + line->size, shown);
    }
}

/* As many columns of a terminal as the text takes. A tab is left for the terminal to measure. */
static void add_filler(shown_line *line, const source *file, size_t from, size_t to, char filler) {
    for (size_t at = from; at < to;) {
        uint32_t shown;
        at += read_shown(file, at, &shown);
        if (shown == '\t') {
            line->text[line->size++] = '\t';
        }
        for (int width = utf8proc_charwidth((utf8proc_int32_t)shown); width > 0; width--) {
            line->text[line->size++] = filler;
        }
    }
}

static const char *describe_mistake(bc_arena *memory, const mistake *wrong) {
    location where = wrong->where;
    const source *file = where.file;
    place at = locate(where);
    size_t from = at.line_start;
    if (where.offset > from + CONTEXT_BYTES) {
        from = where.offset - CONTEXT_BYTES;
    }
    size_t to = where.offset;
    while (to < file->length && to < where.offset + CONTEXT_BYTES && file->text[to] != '\n' &&
           file->text[to] != '\r') {
        to++;
    }
    shown_line line = {.size = 0};
    shown_line caret = {.size = 0};
    add_text(&line, file, from, to);
    add_filler(&caret, file, from, where.offset, ' ');
    caret.text[caret.size++] = '^';
    add_filler(&caret, file, where.offset + 1, bc_least(where.offset + where.length, to), '~');
    return bc_arena_format(memory, "%s:%zu:%zu: error: %s\n%s\n%s", file->path, at.line, at.column,
                           wrong->message, line.text, caret.text);
}

int bc_compare_locations(location one, location other) {
    int order = strcmp(one.file->path, other.file->path);
    return order != 0 ? order : bc_compare_numbers(one.offset, other.offset);
}

static int by_place(const void *left, const void *right) {
    const mistake *a = left;
    const mistake *b = right;
    int order = bc_compare_locations(a->where, b->where);
    return order != 0 ? order : strcmp(a->message, b->message);
}

bool bc_tell_mistakes(mistakes *found, listener to) {
    size_t shown = bc_least(found->count, MISTAKES_SHOWN);
    qsort(found->kept, shown, sizeof *found->kept, by_place);
    for (size_t i = 0; i < shown; i++) {
        to.handler(to.context, BIBCONV_BAD_SPEC, describe_mistake(found->memory, &found->kept[i]));
    }
    if (found->count > shown) {
        to.handler(to.context, BIBCONV_BAD_SPEC,
                   bc_arena_format(found->memory, "%zu more mistakes are not shown",
                                   found->count - shown));
    }
    return found->count == 0;
}
