#include "standalone/write.h"

#include <ctype.h>
#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emit/emit.h"
#include "emit/output.h"
#include "standalone/amalgamate.h"
#include "standalone/embedded.h"
#include "syntax/nearest.h"

const char *standalone_prefix(bc_arena *memory, const char *name) {
    char *prefix = bc_arena_format(memory, "%s", name);
    for (char *at = prefix; *at != '\0'; at++) {
        *at = (char)(isalnum((unsigned char)*at) ? tolower(*at) : '_');
    }
    bool is_taken = strcmp(prefix, "bc") == 0 || strcmp(prefix, "bibconv") == 0;
    if (!isalpha((unsigned char)name[0]) || strlen(name) > NAME_MAX_BYTES || is_taken) {
        fprintf(stderr,
                "bibconv-gen: '%s' cannot name an engine: start with a letter, use at most %d "
                "characters, and avoid 'bibconv' and 'bc'\n",
                name, NAME_MAX_BYTES);
        return NULL;
    }
    return prefix;
}

static bool run_re2c(FILE *in, FILE *out) {
    char *arguments[] = {"re2c", "--no-generation-date", "--no-version", "--no-debug-info", "-",
                         NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(in), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
    pid_t child;
    int error = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        fprintf(stderr, "bibconv-gen: cannot run re2c: %s; install the package re2c\n",
                strerror(error));
        return false;
    }
    int status;
    if (waitpid(child, &status, 0) != child || status != 0) {
        fputs("bibconv-gen: re2c failed\n", stderr);
        return false;
    }
    return true;
}

static bool rewind_written(FILE *file) {
    return (!ferror(file) && fseek(file, 0, SEEK_SET) == 0) || report_errno("temporary file");
}

/* Appends the scanners, as re2c compiles them, to `generated`. */
static bool compile_scanners(FILE *generated, const bibconv_registry *part) {
    FILE *rules = tmpfile();
    if (rules == NULL) {
        return report_errno("temporary file");
    }
    emit_scanners(rules, part);
    bool is_compiled =
        rewind_written(rules) && fflush(generated) == 0 && run_re2c(rules, generated);
    fclose(rules);
    return is_compiled;
}

/* Whether the encoding starts with the set, or has an escape for it. */
static bool reaches_set(const bc_encoding *encoding, const bc_set *set) {
    bool reaches = encoding->controls == set;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        reaches |= encoding->slots[slot] == set;
    }
    const bc_escapes *escapes = encoding->escapes;
    for (size_t i = 0; escapes != NULL && i < escapes->starts[BC_HALF]; i++) {
        reaches |= escapes->designations[i].escape.set == set;
    }
    return reaches;
}

static const bc_set *const *list_reached_sets(bc_arena *memory, const bibconv_registry *tables,
                                              const bc_encoding *encoding) {
    const bc_set **sets = NULL;
    size_t count = 0;
    for (const bc_set *const *set = tables->sets; *set != NULL; set++) {
        if (reaches_set(encoding, *set)) {
            *BC_ARENA_PUSH(memory, sets, count) = *set;
        }
    }
    *BC_ARENA_PUSH(memory, sets, count) = NULL;
    return sets;
}

/* The tables and scanners, in C. */
static bool generate(bc_arena *memory, const bibconv_registry *part, source *result) {
    FILE *generated = tmpfile();
    if (generated == NULL) {
        return report_errno("temporary file");
    }
    emit_tables(generated, part);
    emit_decode_shapes(generated, part);
    bool is_done = compile_scanners(generated, part) && fseek(generated, 0, SEEK_END) == 0;
    if (is_done) {
        size_t length = (size_t)ftell(generated);
        char *text = bc_arena_alloc(memory, length + 1, 1);
        *result = (source){"tables and scanners", text, length};
        is_done = rewind_written(generated) && fread(text, 1, length, generated) == length;
    }
    fclose(generated);
    return is_done;
}

static void write_opening(FILE *out, const bc_encoding *encoding, bool with_licence) {
    fprintf(out,
            "/* Converts between %s and UTF-8. Written by bibconv-gen " BIBCONV_VERSION
            ": do not edit.",
            encoding->name);
    if (with_licence) {
        fprintf(out, "\n\n%s", find_embedded("LICENSE")->text);
    }
    fputs(" */\n", out);
}

static void add_text(amalgam *joined, const char *from, const char *to) {
    amalgam_add(joined, from, (size_t)(to - from));
}

static void join_header(amalgam *joined, const bc_encoding *encoding) {
    static const char include[] = "#include \"bibconv.h\"\n";
    const source *frame = find_embedded("standalone/standalone.h");
    const char *gap = strstr(frame->text, include);
    const char *types = strstr(find_embedded("bibconv.h")->text, "/* ---- Types shared with");
    write_opening(joined->out, encoding, false);
    add_text(joined, strstr(frame->text, "#ifndef"), gap);
    add_text(joined, strchr(types, '\n') + 2, strstr(types, "\n/* ---- "));
    add_text(joined, gap + strlen(include), frame->text + frame->length);
}

static void add_unit(amalgam *joined, const source *unit) {
    fprintf(joined->out, "\n/* ======== %s ======== */\n", unit->path);
    amalgam_add(joined, unit->text, unit->length);
}

static void join_source(amalgam *joined, const bc_encoding *encoding, const source *generated) {
    write_opening(joined->out, encoding, true);
    fprintf(joined->out,
            "#include \"%s.h\"\n\n"
            "/* All else is static, so that several engines can be linked into one program. */\n"
            "#if defined(__GNUC__)\n"
            "#define BC_FUNCTION static __attribute__((unused))\n"
            "#else\n"
            "#define BC_FUNCTION static\n"
            "#endif\n"
            "#define BC_DATA BC_FUNCTION\n"
            "#define BC_DATA_DEFINITION BC_FUNCTION\n",
            joined->prefix);
    amalgam_assume(joined, "bibconv.h");
    amalgam_assume(joined, "standalone/standalone.h");
    add_unit(joined, generated);
    for (const source *unit = embedded_units; unit->path != NULL; unit++) {
        add_unit(joined, unit);
    }
}

bool write_standalone(bc_arena *memory, const char *directory, const char *prefix,
                      const bibconv_registry *tables, const bc_encoding *encoding) {
    const bc_encoding *const encodings[] = {encoding, NULL};
    bibconv_registry part = {.sets = list_reached_sets(memory, tables, encoding),
                             .encodings = encodings};
    source generated = {0};
    output file;
    if (!generate(memory, &part, &generated) || !make_directory(memory, directory) ||
        !open_output(memory, bc_arena_format(memory, "%s/%s.h", directory, prefix), &file)) {
        return false;
    }
    amalgam joined = {.memory = memory, .out = file.stream, .prefix = prefix};
    join_header(&joined, encoding);
    if (!close_output(&file) ||
        !open_output(memory, bc_arena_format(memory, "%s/%s.c", directory, prefix), &file)) {
        return false;
    }
    joined.out = file.stream;
    join_source(&joined, encoding, &generated);
    return close_output(&file) && !joined.is_incomplete;
}
