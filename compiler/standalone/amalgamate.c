#include "standalone/amalgamate.h"

#include <ctype.h>
#include <string.h>

#include "standalone/embedded.h"

static bool starts_with(const char *text, const char *end, const char *start) {
    return (size_t)(end - text) >= strlen(start) && memcmp(text, start, strlen(start)) == 0;
}

const source *find_embedded(const char *name) {
    for (const source *file = embedded_headers; file->path != NULL; file++) {
        if (strcmp(file->path, name) == 0) {
            return file;
        }
    }
    return NULL;
}

void amalgam_assume(amalgam *joined, const char *name) {
    *BC_ARENA_PUSH(joined->memory, joined->present.items, joined->present.count) = name;
}

/* The length of the public prefix that `text` starts with, or 0. */
static size_t prefix_length(const char *text, const char *end) {
    static const char *const prefixes[] = {"bibconv_", "BIBCONV_", "standalone_", "STANDALONE_"};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        if (starts_with(text, end, prefixes[i])) {
            return strlen(prefixes[i]) - 1;
        }
    }
    return 0;
}

/* A word after a quotation mark or a dollar names an environment variable, which all share. */
static void write_renamed(const amalgam *joined, const char *line, const char *end) {
    for (const char *at = line; at < end; at++) {
        bool starts_word =
            at == line || !(isalnum((unsigned char)at[-1]) || strchr("_\"$", at[-1]));
        size_t length = starts_word ? prefix_length(at, end) : 0;
        for (const char *letter = joined->prefix; length > 0 && *letter != '\0'; letter++) {
            fputc(isupper((unsigned char)*at) ? toupper(*letter) : *letter, joined->out);
        }
        at += length;
        fputc(*at, joined->out);
    }
}

/* A header with no guard is a template, and is meant to be expanded each time. */
static bool has_guard(const source *file) {
    const char *directive = strstr(file->text, "\n#");
    return directive != NULL && strncmp(directive, "\n#ifndef ", 9) == 0 &&
           strncmp(strchr(directive + 1, '\n') - 2, "_H\n#define ", 11) == 0;
}

static void expand(amalgam *joined, const char *name) {
    for (size_t i = 0; i < joined->present.count; i++) {
        if (strcmp(joined->present.items[i], name) == 0) {
            return;
        }
    }
    const source *file = find_embedded(name);
    if (file == NULL) {
        fprintf(stderr, "bibconv-gen: the engine includes %s, which is not built in\n", name);
        joined->is_incomplete = true;
        return;
    }
    int guard = has_guard(file);
    /* Under an #if the compiler may never see this copy, so a later one is still needed. */
    if (guard && joined->depth == 0) {
        amalgam_assume(joined, name);
    }
    fprintf(joined->out, "\n/* ---- %s ---- */\n", file->path);
    joined->depth -= guard;
    amalgam_add(joined, file->text, file->length);
    joined->depth += guard;
}

/* ISO C has no way to declare a static array without its size. The tables are defined before any
 * code that reads them, so they need no declaration. */
static bool declares_unsized_table(const char *line, const char *end) {
    return starts_with(line, end, "BC_DATA ") &&
           memmem(line, (size_t)(end - line), "[];", 3) != NULL;
}

void amalgam_add(amalgam *joined, const char *text, size_t length) {
    static const char include[] = "#include \"";
    for (const char *line = text, *end; line < text + length; line = end) {
        end = memchr(line, '\n', (size_t)(text + length - line));
        end = end != NULL ? end + 1 : text + length;
        if (starts_with(line, end, include)) {
            const char *name = line + strlen(include);
            expand(joined, bc_arena_format(joined->memory, "%.*s", (int)strcspn(name, "\""), name));
        } else if (!declares_unsized_table(line, end)) {
            joined->depth += starts_with(line, end, "#if") - starts_with(line, end, "#endif");
            write_renamed(joined, line, end);
        }
    }
}
