/* The compiler inside the library: the passes of bibconv-gen up to derive, for --spec. */
#include "check/check.h"
#include "check/import.h"
#include "derive/derive.h"
#include "syntax/parse.h"

typedef struct loading {
    bc_arena memory;
    const bibconv_spec *specs;
    size_t count;
    listener to;
    bibconv_status status;
    bibconv_registry *registry;
} loading;

static void ignore_message(void *context, bibconv_status status, const char *message) {
    (void)context, (void)status, (void)message;
}

static bool gather_sources(loading *load, sources *files) {
    bool is_read = true;
    for (size_t i = 0; i < load->count; i++) {
        const bibconv_spec *spec = &load->specs[i];
        if (spec->text != NULL) {
            *BC_ARENA_PUSH(&load->memory, files->items, files->count) =
                (source){spec->path, spec->text, spec->size};
        } else {
            is_read &= bc_read_specs(&load->memory, spec->path, files, load->to);
        }
    }
    return is_read;
}

/* A standard encoding was imported only to be extended. Its name keeps its built-in meaning. */
static void drop_standard_encodings(model *specs) {
    size_t kept = 0;
    for (size_t i = 0; i < specs->encoding_count; i++) {
        if (!specs->encodings[i].is_standard) {
            specs->encodings[kept++] = specs->encodings[i];
        }
    }
    specs->encoding_count = kept;
}

static const bc_set *const *list_sets(bc_arena *memory, const bibconv_registry *compiled) {
    const bc_set **sets = NULL;
    size_t count = 0;
    for (const bc_set *const *set = compiled->sets; *set != NULL; set++) {
        if ((*set)->is_loaded) {
            *BC_ARENA_PUSH(memory, sets, count) = *set;
        }
    }
    for (const bc_set *const *set = bc_registry_sets(NULL); *set != NULL; set++) {
        const bc_set *namesake = bc_set_named(compiled, (*set)->name);
        if (namesake == NULL || !namesake->is_loaded) {
            *BC_ARENA_PUSH(memory, sets, count) = *set;
        }
    }
    *BC_ARENA_PUSH(memory, sets, count) = NULL;
    return sets;
}

static const bc_encoding *const *list_encodings(bc_arena *memory,
                                                const bibconv_registry *compiled) {
    const bc_encoding **encodings = NULL;
    size_t count = 0;
    for (const bc_encoding *const *own = compiled->encodings; *own != NULL; own++) {
        *BC_ARENA_PUSH(memory, encodings, count) = *own;
    }
    for (const bc_encoding *const *other = bc_registry_encodings(NULL); *other != NULL; other++) {
        if (bc_encoding_named(compiled, (*other)->name) == NULL) {
            *BC_ARENA_PUSH(memory, encodings, count) = *other;
        }
    }
    *BC_ARENA_PUSH(memory, encodings, count) = NULL;
    return encodings;
}

static void compile(void *context) {
    loading *load = context;
    bc_arena *memory = &load->memory;
    sources files = {0};
    if (!gather_sources(load, &files)) {
        load->status = BIBCONV_IO_ERROR;
        return;
    }
    mistakes found = {.memory = memory};
    syntax tree = {0};
    for (size_t i = 0; i < files.count; i++) {
        bc_parse_file(&tree, &files.items[i], &found);
    }
    syntax standard = bc_outline_standard_specs(&found);
    bc_import_standard(&tree, &standard, bc_registry_sets(NULL), &found);
    model specs = bc_check_syntax(&tree, &found);
    if (!bc_tell_mistakes(&found, load->to)) {
        load->status = BIBCONV_BAD_SPEC;
        return;
    }
    drop_standard_encodings(&specs);
    bibconv_registry compiled = bc_derive(memory, &specs);
    load->registry = bc_arena_alloc(memory, 1, sizeof *load->registry);
    *load->registry = (bibconv_registry){.sets = list_sets(memory, &compiled),
                                         .encodings = list_encodings(memory, &compiled),
                                         .combination = compiled.combination,
                                         .compiled_sets = compiled.sets};
    load->status = BIBCONV_OK;
}

bibconv_status bibconv_registry_load(bibconv_registry **registry, const bibconv_spec *specs,
                                     size_t count, bibconv_spec_handler *on_message,
                                     void *context) {
    *registry = NULL;
    for (size_t i = 0; i < count; i++) {
        if (specs[i].path == NULL) {
            return BIBCONV_BAD_OPTION;
        }
    }
    loading load = {.specs = specs,
                    .count = count,
                    .to = {on_message != NULL ? on_message : ignore_message, context},
                    .status = BIBCONV_NO_MEMORY};
    if (!bc_arena_run(&load.memory, compile, &load) || load.status != BIBCONV_OK) {
        bc_arena_free(&load.memory);
        return load.status;
    }
    load.registry->memory = load.memory;
    *registry = load.registry;
    return BIBCONV_OK;
}

void bibconv_registry_close(bibconv_registry *registry) {
    if (registry != NULL) {
        bc_arena memory = registry->memory; /* which holds the registry itself */
        bc_arena_free(&memory);
    }
}
