#include "syntax/source.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "syntax/spelling.h"

enum {
    MESSAGE_BYTES = 400,
    CONTEXT_BYTES = 120 /* of a long line, on either side of the mistake */
};

typedef struct place {
    size_t line;
    size_t column; /* in characters */
    size_t line_start;
} place;

size_t source_start(const source *file) {
    return file->length >= 3 && memcmp(file->text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static bool is_continuation(char byte) {
    return (byte & 0xC0) == 0x80;
}

static bool ends_line(const source *file, size_t at) {
    if (file->text[at] == '\r') {
        return at + 1 == file->length || file->text[at + 1] != '\n';
    }
    return file->text[at] == '\n';
}

static place locate(location where) {
    place found = {1, 1, source_start(where.file)};
    for (size_t at = found.line_start; at < where.offset; at++) {
        if (ends_line(where.file, at)) {
            found = (place){found.line + 1, 1, at + 1};
        } else if (!is_continuation(where.file->text[at])) {
            found.column++;
        }
    }
    return found;
}

static char *record(mistakes *found, location where, const char *format, va_list arguments) {
    if (found->count++ >= MISTAKES_SHOWN) {
        return NULL;
    }
    char *message = arena_alloc(found->memory, MESSAGE_BYTES, 1);
    vsnprintf(message, MESSAGE_BYTES, format, arguments);
    found->kept[found->count - 1] = (mistake){where, message};
    return message;
}

void complain(mistakes *found, location where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(found, where, format, arguments);
    va_end(arguments);
}

void complain_twice(mistakes *found, location where, location other, const char *format, ...) {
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

void complain_unknown(mistakes *found, location where, const char *what, const char *given,
                      names known) {
    const char *nearest = found->count < MISTAKES_SHOWN ? nearest_name(given, known) : NULL;
    if (nearest != NULL) {
        complain(found, where, "unknown %s '%.60s'; did you mean '%s'?", what, given, nearest);
    } else {
        complain(found, where, "unknown %s '%.60s'", what, given);
    }
}

/* Reads one character, and returns its length. What a terminal could not show becomes '?'. */
static size_t read_shown(const source *file, size_t at, utf8proc_int32_t *shown) {
    utf8proc_ssize_t length = utf8proc_iterate((const utf8proc_uint8_t *)file->text + at,
                                               (utf8proc_ssize_t)(file->length - at), shown);
    if (length <= 0 || (*shown != '\t' && utf8proc_category(*shown) == UTF8PROC_CATEGORY_CC)) {
        *shown = '?';
    }
    return length <= 0 ? 1 : (size_t)length;
}

static void print_line(FILE *out, const source *file, size_t from, size_t to) {
    for (size_t at = from; at < to;) {
        utf8proc_int32_t shown;
        utf8proc_uint8_t bytes[4];
        at += read_shown(file, at, &shown);
        fwrite(bytes, 1, (size_t)utf8proc_encode_char(shown, bytes), out);
    }
    fputc('\n', out);
}

/* How many columns of a terminal the text takes. A tab is left for the terminal to measure. */
static void print_filler(FILE *out, const source *file, size_t from, size_t to, char filler) {
    for (size_t at = from; at < to;) {
        utf8proc_int32_t shown;
        at += read_shown(file, at, &shown);
        if (shown == '\t') {
            fputc('\t', out);
        }
        for (int width = utf8proc_charwidth(shown); width > 0; width--) {
            fputc(filler, out);
        }
    }
}

static void print_mistake(FILE *out, const mistake *wrong) {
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
    size_t end = where.offset + where.length;
    fprintf(out, "%s:%zu:%zu: error: %s\n", file->path, at.line, at.column, wrong->message);
    print_line(out, file, from, to);
    print_filler(out, file, from, where.offset, ' ');
    fputc('^', out);
    print_filler(out, file, where.offset + 1, end < to ? end : to, '~');
    fputc('\n', out);
}

static int by_place(const void *left, const void *right) {
    const mistake *a = left;
    const mistake *b = right;
    int order = strcmp(a->where.file->path, b->where.file->path);
    if (order == 0) {
        order = (a->where.offset > b->where.offset) - (a->where.offset < b->where.offset);
    }
    return order != 0 ? order : strcmp(a->message, b->message);
}

void print_mistakes(FILE *out, mistakes *found) {
    size_t shown = found->count < MISTAKES_SHOWN ? found->count : MISTAKES_SHOWN;
    qsort(found->kept, shown, sizeof *found->kept, by_place);
    for (size_t i = 0; i < shown; i++) {
        print_mistake(out, &found->kept[i]);
    }
    if (found->count > shown) {
        fprintf(out, "%zu more mistakes are not shown\n", found->count - shown);
    }
}
