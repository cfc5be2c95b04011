#include "commands.h"

#include <string.h>
#include <sys/stat.h>

#include "check/check.h"
#include "check/import.h"
#include "embedded.h"
#include "emit/emit.h"
#include "files.h"
#include "standalone/select.h"
#include "standalone/write.h"
#include "syntax/spelling.h"

static void write_make_path(FILE *out, const char *path) {
    for (; *path != '\0'; path++) {
        if (strchr(" #$", *path) != NULL) {
            fputc(*path == '$' ? '$' : '\\', out);
        }
        fputc(*path, out);
    }
}

/* The arguments are listed too, since adding a spec changes only its directory. */
static bool write_depfile(arena *memory, const char *path, const char *directory, char **arguments,
                          sources files) {
    output file;
    if (!open_output(memory, path, &file)) {
        return false;
    }
    write_make_path(file.stream, arena_format(memory, "%s/tables.c", directory));
    fputc(':', file.stream);
    for (; *arguments != NULL; arguments++) {
        fputc(' ', file.stream);
        write_make_path(file.stream, *arguments);
    }
    for (size_t i = 0; i < files.count; i++) {
        fputs(" \\\n  ", file.stream);
        write_make_path(file.stream, files.items[i].path);
    }
    fputc('\n', file.stream);
    return close_output(&file);
}

static bool write_library(arena *memory, const char *directory, const model *specs) {
    static const struct {
        const char *name;
        void (*emit)(FILE *out, const derived *facts);
    } parts[] = {
        {"tables.c", emit_tables}, {"scanners.re", emit_scanners}, {"charts.c", emit_charts}};
    const derived *facts = derive(memory, specs);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        output file;
        if (!open_output(memory, arena_format(memory, "%s/%s", directory, parts[i].name), &file)) {
            return false;
        }
        file.keeps_time = true;
        parts[i].emit(file.stream, facts);
        if (!close_output(&file)) {
            return false;
        }
    }
    return true;
}

int library_command(arena *memory, char **arguments, const char *directory, const char *depfile) {
    sources files = {0};
    for (char **path = arguments; *path != NULL; path++) {
        if (!read_specs(memory, *path, &files)) {
            return EXIT_TROUBLE;
        }
    }
    model specs;
    if (!load_specs(memory, files.items, files.count, stderr, &specs)) {
        return EXIT_FAULTY_SPEC;
    }
    bool is_written =
        make_directory(memory, directory) && write_library(memory, directory, &specs) &&
        (depfile == NULL || write_depfile(memory, depfile, directory, arguments, files));
    return is_written ? EXIT_DONE : EXIT_TROUBLE;
}

/* A user's specs, beside the standard ones that complete them. */
typedef struct request {
    arena *memory;
    mistakes found;
    syntax own;
    syntax standard;
    const char *encoding; /* the built-in one that an argument names, or NULL */
} request;

static void suggest_encoding(request *r, const char *given) {
    names known = {0};
    const syntax *trees[] = {&r->own, &r->standard};
    for (size_t t = 0; t < 2; t++) {
        for (size_t i = 0; i < trees[t]->encoding_count; i++) {
            *ARENA_PUSH(r->memory, known.items, known.count) =
                trees[t]->encodings[i].heading.name.text;
        }
    }
    const char *nearest = nearest_name(given, known);
    if (nearest != NULL) {
        fprintf(stderr, "Did you mean '%s'?\n", nearest);
        return;
    }
    fputs("The encodings are:", stderr);
    for (size_t i = 0; i < known.count; i++) {
        fprintf(stderr, " %s", known.items[i]);
    }
    fputc('\n', stderr);
}

/* A file comes before an encoding of the same name, but a directory does not: it may well be where
 * that encoding's engine was written. */
static bool take_argument(request *r, const char *argument, sources *files) {
    struct stat status;
    bool exists = stat(argument, &status) == 0;
    bool is_name = strpbrk(argument, "/.") == NULL;
    if (is_name && (!exists || S_ISDIR(status.st_mode)) && has_encoding(&r->standard, argument)) {
        if (r->encoding != NULL) {
            fputs("bibconv-gen: name only one encoding\n", stderr);
            return false;
        }
        r->encoding = argument;
        return true;
    }
    if (is_name && !exists) {
        fprintf(stderr, "bibconv-gen: %s is neither a file nor a built-in encoding\n", argument);
        suggest_encoding(r, argument);
        return false;
    }
    return read_specs(r->memory, argument, files);
}

static bool read_request(request *r, arena *memory, char **arguments) {
    *r = (request){.memory = memory, .found = {.memory = memory}};
    for (const source *file = embedded_specs; file->path != NULL; file++) {
        parse_file(&r->standard, file, &r->found);
    }
    sources files = {0};
    for (; *arguments != NULL; arguments++) {
        if (!take_argument(r, *arguments, &files)) {
            return false;
        }
    }
    for (size_t i = 0; i < files.count; i++) {
        parse_file(&r->own, &files.items[i], &r->found);
    }
    return true;
}

static bool check_request(request *r, model *specs) {
    import_standard(r->memory, &r->own, &r->standard, r->encoding);
    check_syntax(&r->own, specs, &r->found);
    print_mistakes(stderr, &r->found);
    return r->found.count == 0;
}

int check_command(arena *memory, char **arguments) {
    request r;
    model specs;
    if (!read_request(&r, memory, arguments)) {
        return EXIT_TROUBLE;
    }
    return check_request(&r, &specs) ? EXIT_DONE : EXIT_FAULTY_SPEC;
}

/* The encoding that an argument names, else the one called `name`, else the user's only one. */
static void choose_encoding(request *r, const char *name) {
    if (r->encoding != NULL) {
        return;
    }
    if (has_encoding(&r->own, name) || has_encoding(&r->standard, name)) {
        r->encoding = name;
    } else if (r->own.encoding_count == 1) {
        r->encoding = r->own.encodings[0].heading.name.text;
    }
}

int standalone_command(arena *memory, char **arguments, const char *directory, const char *name) {
    const char *prefix = standalone_prefix(memory, name);
    if (prefix == NULL) {
        fprintf(stderr,
                "bibconv-gen: '%s' cannot name an engine: start with a letter, use at most %d "
                "characters, and avoid 'bibconv' and 'bc'\n",
                name, NAME_MAX_BYTES);
        return EXIT_TROUBLE;
    }
    request r;
    model specs;
    if (!read_request(&r, memory, arguments)) {
        return EXIT_TROUBLE;
    }
    choose_encoding(&r, name);
    if (!check_request(&r, &specs)) {
        return EXIT_FAULTY_SPEC;
    }
    for (size_t i = 0; r.encoding != NULL && i < specs.encoding_count; i++) {
        const spec_encoding *encoding = &specs.encodings[i];
        if (is_called(r.encoding, encoding->name, encoding->aliases)) {
            model part = select_encoding(memory, &specs, encoding);
            return write_standalone(memory, directory, prefix, &part) ? EXIT_DONE : EXIT_TROUBLE;
        }
    }
    fprintf(stderr,
            "bibconv-gen: no encoding is called '%s'; name one, or give a spec with just one "
            "'encoding' block\n",
            name);
    suggest_encoding(&r, name);
    return EXIT_TROUBLE;
}
