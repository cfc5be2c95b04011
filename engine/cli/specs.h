/* The specs that --spec names. */
#ifndef CLI_SPECS_H
#define CLI_SPECS_H

#include "bibconv.h"

/* Zero is an empty list. */
typedef struct spec_list {
    bibconv_spec *items;
    size_t count;
} spec_list;

void add_spec(spec_list *specs, const char *path);

/* Empties the list. Gives NULL if it was empty, and exits if a spec cannot be loaded. */
bibconv_registry *load_specs(spec_list *specs);

#endif
