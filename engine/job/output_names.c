#include "job/output_names.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/ascii.h"
#include "job/input.h"
#include "job/paths.h"

#define PACKED ".gz"

enum {
    PART_DIGITS = 6
};

typedef struct own_name {
    const char *text;
    size_t size; /* without PACKED */
} own_name;

static own_name own_name_of(const char *input) {
    const char *text = strcmp(input, "-") == 0 ? "stdin" : bc_base_name(input);
    size_t size = strlen(text);
    size_t rest = size - bc_least(size, strlen(PACKED));
    return (own_name){text, rest != 0 && strcasecmp(text + rest, PACKED) == 0 ? rest : size};
}

/* What follows the dot in "dump.001" tells one file from the next, and so is no extension. */
static size_t stem_size(own_name name) {
    const char *dot = memrchr(name.text, '.', name.size);
    bool is_extension = dot != NULL && dot != name.text && bc_is_ascii_letter(dot[1]);
    return is_extension ? (size_t)(dot - name.text) : name.size;
}

static int count_digits(uint64_t number) {
    return snprintf(NULL, 0, "%" PRIu64, number);
}

void bc_add_output_name(bc_buffer *out, const bc_output_name *name) {
    own_name own = own_name_of(name->input);
    size_t stem = stem_size(own);
    bc_buffer_add(out, own.text, stem);
    if (name->shard_count > 1) {
        bc_buffer_print(out, "-%0*" PRIu32 "of%" PRIu32, count_digits(name->shard_count),
                        name->shard, name->shard_count);
    }
    if (name->part != 0) {
        /* A letter for each further digit keeps the order: 999999, z1000000. */
        bc_buffer_add_byte(out, '-');
        for (int digits = count_digits(name->part); digits > PART_DIGITS; digits--) {
            bc_buffer_add_byte(out, 'z');
        }
        bc_buffer_print(out, "%0*" PRIu64, PART_DIGITS, name->part);
    }
    if (name->is_new_form || strcmp(name->input, "-") == 0) {
        bc_buffer_add_text(out, name->extension);
    } else {
        bc_buffer_add(out, own.text + stem, own.size - stem);
    }
}

static int compare_names(const void *one, const void *other) {
    own_name first = own_name_of(*(const char *const *)one);
    own_name second = own_name_of(*(const char *const *)other);
    return first.size != second.size ? (first.size < second.size ? -1 : 1)
                                     : memcmp(first.text, second.text, first.size);
}

void bc_check_input_names(const char *const *inputs, size_t count, bc_failure *failure) {
    const char **sorted = calloc(count, sizeof *sorted);
    if (sorted == NULL) {
        bc_fail_with(failure, BIBCONV_NO_MEMORY);
        return;
    }
    memcpy(sorted, inputs, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_names);
    for (size_t i = 1; i < count; i++) {
        if (compare_names(&sorted[i - 1], &sorted[i]) == 0) {
            bc_fail(failure, BIBCONV_BAD_OPTION,
                    "%s and %s would have the same name in the folder; rename one, or convert "
                    "them into different folders",
                    bc_input_name(sorted[i - 1]), bc_input_name(sorted[i]));
        }
    }
    free(sorted);
}
