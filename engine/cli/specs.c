#include "cli/specs.h"

#include <stdio.h>
#include <stdlib.h>

#include "cli/message.h"

void add_spec(spec_list *specs, const char *path) {
    bibconv_spec *longer = realloc(specs->items, (specs->count + 1) * sizeof *longer);
    if (longer == NULL) {
        fail("%s", bibconv_status_text(BIBCONV_NO_MEMORY));
    }
    longer[specs->count++] = (bibconv_spec){.path = path};
    specs->items = longer;
}

/* A mistake opens with its file and line, as editors expect, and not with the command's name. */
static void show_message(void *context, bibconv_status status, const char *message) {
    (void)context;
    if (status == BIBCONV_BAD_SPEC) {
        fprintf(stderr, "%s\n", message);
    } else {
        complain("%s", message);
    }
}

bibconv_registry *load_specs(spec_list *specs) {
    bibconv_registry *registry = NULL;
    bibconv_status status =
        specs->count != 0
            ? bibconv_registry_load(&registry, specs->items, specs->count, show_message, NULL)
            : BIBCONV_OK;
    free(specs->items);
    *specs = (spec_list){0};
    if (status == BIBCONV_NO_MEMORY) {
        fail("%s", bibconv_status_text(status));
    }
    if (status != BIBCONV_OK) {
        exit(EXIT_TROUBLE);
    }
    return registry;
}
