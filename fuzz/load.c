/* The harness for loading a spec and converting with it. The input is a plan, whose encodings are
 * not used; then the spec; then after a form feed some text. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "trial.h"

enum {
    MOST_TRIED = 3, /* encodings, and sets */
    MOST_ROWS = 100 /* of one set, in the text */
};

static void count_message(void *count, bibconv_status status, const char *message) {
    REQUIRE(status == BIBCONV_BAD_SPEC && is_utf8((blob){(uint8_t *)message, strlen(message)}),
            "a mistake is told as one, in UTF-8");
    ++*(size_t *)count;
}

/* The given text seldom has the characters that the spec is about, so those are added. */
static blob with_loaded_characters(const bibconv_registry *registry, blob given) {
    blob text = {0};
    append(&text, given.data, given.size);
    const bc_set *const *sets = bc_registry_sets(registry);
    for (size_t i = 0; i < MOST_TRIED && sets[i]->is_loaded; i++) {
        const bc_chart *chart = sets[i]->chart;
        for (size_t row = 0; row < bc_least(chart->row_count, MOST_ROWS); row++) {
            uint8_t utf8[4];
            append(&text, utf8, bc_utf8_write(utf8, chart->rows[row].code_point));
            append(&text, "a", row % 3 == 0);
        }
    }
    return text;
}

static void convert_both_ways(const char *name, const plan *chosen, blob coded, blob text) {
    note("with %s", name);
    outcome written = convert_every_way("utf-8", name, chosen, text);
    append(&written.output, coded.data, coded.size);
    outcome read = convert_every_way(name, "utf-8", chosen, written.output);
    free_outcome(&read);
    free_outcome(&written);
}

static void try_registry(const bibconv_registry *registry, const plan *chosen, blob given) {
    blob text = with_loaded_characters(registry, given);
    const bc_encoding *const *encodings = bc_registry_encodings(registry);
    const bc_set *const *sets = bc_registry_sets(registry);
    use_registry(registry);
    for (size_t i = 0; i < MOST_TRIED; i++) {
        if (encodings[i] != bc_encoding_named(NULL, encodings[i]->name)) {
            convert_both_ways(encodings[i]->name, chosen, given, text);
        }
        char name[BC_MAX_NAME];
        snprintf(name, sizeof name, "g0=iso-646,g1=iso-5426,g2=%s%s", sets[i]->name,
                 i == 1 ? ",7bit" : "");
        bibconv_encoding_info info;
        if (sets[i]->is_loaded && bibconv_describe_encoding(registry, name, &info)) {
            convert_both_ways(name, chosen, given, text);
        }
    }
    use_registry(NULL);
    free(text.data);
}

void fuzz_load(blob input) {
    plan chosen = take_plan(&input);
    size_t size = 0;
    while (size < input.size && input.data[size] != '\f') {
        size++;
    }
    blob text = exact_copy(input.data, size);
    bibconv_spec spec = {"a.spec", (const char *)text.data, size};
    bibconv_registry *registry = NULL;
    size_t message_count = 0;
    bibconv_status status =
        bibconv_registry_load(&registry, &spec, 1, count_message, &message_count);
    free(text.data); /* so that a sanitizer sees any pointer that the registry has kept */
    REQUIRE(status == (message_count == 0 ? BIBCONV_OK : BIBCONV_BAD_SPEC) &&
                (registry != NULL) == (status == BIBCONV_OK),
            "a spec is refused just if a mistake is shown");
    if (registry != NULL) {
        try_registry(registry, &chosen, (blob){input.data + size, input.size - size});
    }
    bibconv_registry_close(registry);
}
