#include "request.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/ascii.h"
#include "check/import.h"
#include "syntax/nearest.h"

static void print_message(void *context, bibconv_status status, const char *message) {
    (void)context;
    fprintf(stderr, "%s%s\n", status == BIBCONV_BAD_SPEC ? "" : "bibconv-gen: ", message);
}

const listener standard_error = {print_message, NULL};

static void suggest_encoding(request *r, const char *given) {
    names known = {0};
    const syntax *trees[] = {&r->own, &r->standard};
    for (size_t t = 0; t < 2; t++) {
        for (size_t i = 0; i < trees[t]->encoding_count; i++) {
            *BC_ARENA_PUSH(r->memory, known.items, known.count) =
                trees[t]->encodings[i].heading.name.text;
        }
    }
    const char *nearest = bc_nearest_name(given, known);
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

/* A code page must be given its first name. Its others include "greek" and "hebrew", which are
 * likelier to be the name of an engine or a directory than to mean ISO 8859. */
static bool is_standard_encoding(const request *r, const char *name) {
    const draft_encoding *found = bc_find_encoding(&r->standard, name);
    return found != NULL &&
           (found->escapes != ESCAPES_NONE || bc_names_match(name, found->heading.name.text));
}

/* A file comes before an encoding of the same name, but a directory does not: it may well be where
 * that encoding's engine was written. */
static bool take_argument(request *r, const char *argument) {
    struct stat status;
    bool exists = stat(argument, &status) == 0;
    bool is_name = strpbrk(argument, "/.") == NULL;
    if (is_name && (!exists || S_ISDIR(status.st_mode)) && is_standard_encoding(r, argument)) {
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
    return bc_read_specs(r->memory, argument, &r->files, standard_error);
}

bool read_arguments(request *r, char **arguments, bool takes_names) {
    bool is_read = true;
    for (; is_read && *arguments != NULL; arguments++) {
        is_read = takes_names ? take_argument(r, *arguments)
                              : bc_read_specs(r->memory, *arguments, &r->files, standard_error);
    }
    return is_read;
}

bool read_shown_arguments(request *r, char **arguments) {
    bool is_read = true;
    for (; is_read && *arguments != NULL; arguments++) {
        struct stat status;
        bool exists = stat(*arguments, &status) == 0;
        if (strpbrk(*arguments, "/.") == NULL &&
            (!exists || (S_ISDIR(status.st_mode) && is_standard_encoding(r, *arguments)))) {
            *BC_ARENA_PUSH(r->memory, r->shown.items, r->shown.count) = *arguments;
        } else {
            is_read = bc_read_specs(r->memory, *arguments, &r->files, standard_error);
        }
    }
    return is_read;
}

void choose_encoding(request *r, const char *name) {
    if (r->encoding != NULL) {
        return;
    }
    /* A user whose one encoding is a variant of a code page may well name its engine after that. */
    bool is_standard = is_standard_encoding(r, name) &&
                       (r->own.encoding_count != 1 ||
                        bc_find_encoding(&r->standard, name)->escapes != ESCAPES_NONE);
    if (bc_has_encoding(&r->own, name) || is_standard) {
        r->encoding = name;
    } else if (r->own.encoding_count == 1) {
        r->encoding = r->own.encodings[0].heading.name.text;
    }
}

const bc_encoding *find_chosen_encoding(request *r, const bibconv_registry *tables,
                                        const char *name) {
    for (const bc_encoding *const *encoding = tables->encodings; *encoding != NULL; encoding++) {
        if (r->encoding != NULL &&
            bc_is_called(r->encoding, (*encoding)->name, (*encoding)->aliases)) {
            return *encoding;
        }
    }
    fprintf(stderr,
            "bibconv-gen: no encoding is called '%s'; name one, or give a spec with just one "
            "'encoding' block\n",
            name);
    suggest_encoding(r, name);
    return NULL;
}
