/* bibconv-gen: the passes, in order. Each has a folder.
 *
 *     syntax   spec text to a tree
 *     check    the tree, completed by the standard specs, to a model that is known to be sound
 *     derive   the model to the engine's tables, as values
 *     emit     those to C and re2c; or standalone, to one .c and one .h
 *
 * load.c runs the first three inside the library. */
#include <stdio.h>

#include "check/check.h"
#include "check/import.h"
#include "derive/derive.h"
#include "emit/library.h"
#include "options.h"
#include "request.h"
#include "shapes.h"
#include "standalone/write.h"
#include "syntax/parse.h"

typedef struct compilation {
    bc_arena memory;
    options given;
    int status;
} compilation;

static bool emit(const options *given, request *r, const char *prefix,
                 const bibconv_registry *tables) {
    if (given->standalone != NULL) {
        const bc_encoding *encoding = find_chosen_encoding(r, tables, given->standalone);
        return encoding != NULL &&
               write_standalone(r->memory, given->directory, prefix, tables, encoding);
    }
    return write_library(r->memory, given->directory, tables) &&
           (given->depfile == NULL ||
            write_depfile(r->memory, given->depfile, given->directory, given->specs, r->files));
}

static int run_passes(bc_arena *memory, const options *given) {
    const char *prefix = NULL;
    if (given->standalone != NULL &&
        (prefix = standalone_prefix(memory, given->standalone)) == NULL) {
        return EXIT_TROUBLE;
    }
    /* The library's tables are made of the given specs alone. */
    bool imports = given->check || given->standalone != NULL;
    mistakes found = {.memory = memory};
    request r = {.memory = memory};
    if (imports) {
        r.standard = bc_outline_standard_specs(&found);
    }
    if (!read_arguments(&r, given->specs, imports)) {
        return EXIT_TROUBLE;
    }

    for (size_t i = 0; i < r.files.count; i++) {
        bc_parse_file(&r.own, &r.files.items[i], &found);
    }

    if (given->standalone != NULL) {
        choose_encoding(&r, given->standalone);
    }
    bc_import_encoding(&r.own, &r.standard, r.encoding, &found);
    bc_import_standard(&r.own, &r.standard, NULL, &found);
    model specs = bc_check_syntax(&r.own, &found);
    if (!bc_tell_mistakes(&found, standard_error)) {
        return EXIT_FAULTY_SPEC;
    }
    if (given->check) {
        return EXIT_DONE;
    }

    bibconv_registry tables = bc_derive(memory, &specs);
    return emit(given, &r, prefix, &tables) ? EXIT_DONE : EXIT_TROUBLE;
}

/* Completes a tree with the standard specs, and with all their encodings if `imports_all`. */
static bool derive_completed(request *r, syntax *tree, bool imports_all, mistakes *found,
                             bibconv_registry *tables) {
    for (size_t i = 0; imports_all && i < r->standard.encoding_count; i++) {
        bc_import_encoding(tree, &r->standard, r->standard.encodings[i].heading.name.text, found);
    }
    bc_import_standard(tree, &r->standard, NULL, found);
    model specs = bc_check_syntax(tree, found);
    if (!bc_tell_mistakes(found, standard_error)) {
        return false;
    }
    *tables = bc_derive(r->memory, &specs);
    return true;
}

static int run_shapes(bc_arena *memory, const options *given) {
    mistakes found = {.memory = memory};
    request r = {.memory = memory, .standard = bc_outline_standard_specs(&found)};
    if (!read_shown_arguments(&r, given->specs)) {
        return EXIT_TROUBLE;
    }
    for (size_t i = 0; i < r.files.count; i++) {
        bc_parse_file(&r.own, &r.files.items[i], &found);
    }
    syntax standard_only = {0};
    bibconv_registry built_in;
    if (!derive_completed(&r, &standard_only, true, &found, &built_in)) {
        return EXIT_FAULTY_SPEC;
    }
    bibconv_registry tables = built_in;
    if (r.files.count != 0 && !derive_completed(&r, &r.own, r.shown.count != 0, &found, &tables)) {
        return EXIT_FAULTY_SPEC;
    }
    return show_shapes(&r, &tables, &built_in) ? EXIT_DONE : EXIT_TROUBLE;
}

static void compile(void *context) {
    compilation *run = context;
    run->status = (run->given.shapes ? run_shapes : run_passes)(&run->memory, &run->given);
}

int main(int argc, char **argv) {
    compilation run = {.status = EXIT_TROUBLE};
    if (read_options(argc, argv, &run.given, &run.status) &&
        !bc_arena_run(&run.memory, compile, &run)) {
        fputs("bibconv-gen: out of memory\n", stderr);
    }
    bc_arena_free(&run.memory);
    return run.status;
}
