/* bibconv-gen: reads the command line, and runs the passes in order. */
#include <getopt.h>
#include <string.h>

#include "bibconv.h"
#include "check.h"
#include "emit.h"
#include "files.h"

enum {
    EXIT_DONE = 0,
    EXIT_FAULTY_SPEC = 1,
    EXIT_TROUBLE = 2
};

static const char help[] = "Usage: bibconv-gen -o DIR [--depfile FILE] SPEC...\n"
                           "       bibconv-gen --check SPEC...\n";

typedef struct options {
    const char *directory;
    const char *depfile;
    bool check;
} options;

static int wrong_usage(const char *message) {
    if (message != NULL) {
        fprintf(stderr, "bibconv-gen: %s\n", message);
    }
    fputs("Try 'bibconv-gen --help'.\n", stderr);
    return EXIT_TROUBLE;
}

static void write_make_path(FILE *out, const char *path) {
    for (; *path != '\0'; path++) {
        if (strchr(" #$", *path) != NULL) {
            fputc(*path == '$' ? '$' : '\\', out);
        }
        fputc(*path, out);
    }
}

/* The arguments are listed too, since adding a spec changes only its directory. */
static bool write_depfile(arena *memory, const options *given, char **arguments, sources files) {
    output file;
    if (!open_output(memory, given->depfile, &file)) {
        return false;
    }
    write_make_path(file.stream, arena_format(memory, "%s/tables.c", given->directory));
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
        parts[i].emit(file.stream, facts);
        if (!close_output(&file)) {
            return false;
        }
    }
    return true;
}

static int compile(arena *memory, const options *given, char **arguments) {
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
    if (given->check) {
        return EXIT_DONE;
    }
    bool is_written = make_directory(memory, given->directory) &&
                      write_library(memory, given->directory, &specs) &&
                      (given->depfile == NULL || write_depfile(memory, given, arguments, files));
    return is_written ? EXIT_DONE : EXIT_TROUBLE;
}

int main(int argc, char **argv) {
    static const struct option flags[] = {
        {"output", required_argument, NULL, 'o'}, {"depfile", required_argument, NULL, 'd'},
        {"check", no_argument, NULL, 'c'},        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},      {NULL, 0, NULL, 0}};
    options given = {0};
    for (int flag; (flag = getopt_long(argc, argv, "o:h", flags, NULL)) != -1;) {
        switch (flag) {
        case 'o':
            given.directory = optarg;
            break;
        case 'd':
            given.depfile = optarg;
            break;
        case 'c':
            given.check = true;
            break;
        case 'h':
            fputs(help, stdout);
            return EXIT_DONE;
        case 'V':
            puts("bibconv-gen " BIBCONV_VERSION);
            return EXIT_DONE;
        default:
            return wrong_usage(NULL);
        }
    }
    if (optind == argc) {
        return wrong_usage("no spec is given");
    }
    if (given.check == (given.directory != NULL)) {
        return wrong_usage("give either -o DIR or --check");
    }
    arena memory = {0};
    int status = compile(&memory, &given, argv + optind);
    arena_free(&memory);
    return status;
}
