#include "prose.h"

#include <stdlib.h>

#include "expect.h"
#include "tables/registry.h"

enum {
    MOST_ROWS = 200 /* from one set */
};

static bool can_write(bibconv_converter *converter, const bc_chart_row *row) {
    blob text = {0};
    repeat(&text, " ", 1);
    append_character(&text, row->code_point);
    uint8_t out[256];
    bibconv_status status =
        bibconv_convert(converter, text.data, text.size, out, sizeof out, true).status;
    bibconv_reset(converter);
    free(text.data);
    return row->code_point != 0 && status == BIBCONV_OK;
}

static void add_set(alphabet *letters, bibconv_converter *converter, const bc_chart *chart) {
    blob script = {0};
    size_t tried = 0;
    for (size_t i = 0; i < chart->row_count; i += 1 + chart->row_count / MOST_ROWS, tried++) {
        const bc_chart_row *row = &chart->rows[i];
        if (can_write(converter, row)) {
            append(row->is_mark ? &letters->marks : &script, &row->code_point, sizeof(uint32_t));
        }
    }
    /* A set that only shares its punctuation is not one of the encoding's. */
    if (script.size / sizeof(uint32_t) > tried / 2) {
        letters->scripts[letters->script_count++] = script;
    } else {
        free(script.data);
    }
}

alphabet alphabet_of(const char *encoding) {
    alphabet letters = {0};
    bibconv_converter *converter = NULL;
    bibconv_open(&converter, "utf-8", encoding, &OPTIONS(.references = BIBCONV_REFERENCES_OFF));
    assert_non_null(converter);
    for (const bc_set *const *set = bc_registry_sets(NULL); *set != NULL; set++) {
        add_set(&letters, converter, (*set)->chart);
    }
    bibconv_close(converter);
    assert_true(letters.script_count > 0);
    return letters;
}

void free_alphabet(alphabet *letters) {
    for (size_t i = 0; i < letters->script_count; i++) {
        free(letters->scripts[i].data);
    }
    free(letters->marks.data);
}

static void append_any(blob *text, blob code_points, uint64_t *seed) {
    size_t count = code_points.size / sizeof(uint32_t);
    if (count != 0) {
        append_character(text, ((const uint32_t *)code_points.data)[next_random(seed) % count]);
    }
}

static bool one_in(uint32_t odds, uint64_t *seed) {
    return odds != 0 && next_random(seed) % odds == 0;
}

blob write_prose(const alphabet *letters, size_t size, uint64_t *seed) {
    static const uint32_t odds[] = {0, 2, 5, 40, 300};
    static const char *const oddities[] = {"\n",     "\x1F",     "\x1E",   "&",
                                           "&#x41;", "\u4E2D",   "\u2014", "\u1EC7",
                                           "\u1F84", "t\u0361s", "\u0344", "\r\n"};
    uint32_t mark_odds = odds[next_random(seed) % 5];
    uint32_t script_odds = odds[next_random(seed) % 5];
    uint32_t oddity_odds = 4 * odds[next_random(seed) % 5];
    blob text = {0};
    blob script = letters->scripts[next_random(seed) % letters->script_count];
    while (text.size < size) {
        for (uint32_t length = 1 + next_random(seed) % 10; length > 0; length--) {
            append_any(&text, script, seed);
            for (bool more = one_in(mark_odds, seed); more; more = one_in(4, seed)) {
                append_any(&text, letters->marks, seed);
            }
        }
        repeat(&text, " ", 1);
        if (one_in(oddity_odds, seed)) {
            repeat(&text, oddities[next_random(seed) % (sizeof oddities / sizeof *oddities)], 1);
        }
        if (one_in(script_odds, seed)) {
            script = letters->scripts[next_random(seed) % letters->script_count];
        }
    }
    return text;
}
