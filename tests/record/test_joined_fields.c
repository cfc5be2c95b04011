/* Fields that lie in order are converted as one text, and others a subfield at a time. So each
 * random record is stored both ways, and must give the same. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "support/expect.h"

enum {
    ROUNDS = 400,
    MOST_FIELDS = 12
};

typedef struct route {
    const char *from, *to;
    bibconv_form normalize;
    const char *const *pieces;
} route;

/* Each list has what could join a code: marks, shifts that are left open, and references. */
static const char *const unicode[] = {"\u00E9", "e\u0301", "\u0301", "\u031B", "\u0338", "\u03AC",
                                      "\u03BB", "\u05D0",  "\u05B8", "\u0416", "\u0361", "\u2603",
                                      "&#x41;", "&#x",     "\u0627", "\u4E2D", NULL};
static const char *const marc8[] = {"\xE2o",      "\xB2",   "\x1B(Nmir", "\x1B(B",
                                    "\x1B(2`",    "\x1Bs",  "&#x0301;",  "&#x3B1;",
                                    "\xEBt\xECs", "\x1B)4", "\x1Bp2",    NULL};
static const char *const iso2022[] = {"\xC2o", "\xE1",      "\x1B}\xA2\xE1", "\x1B~", "\x1Bnab",
                                      "\x0F",  "\x1B}\xE2", "\xC8\xC2u",     "\x88",  NULL};
static const char *const cp1255[] = {"\xC4", "\xE9", "\xE9\xC4", "\xE0", "\xC7", "\x1B", NULL};

#define GREEK_AS_G2 "g0=iso-646,g1=iso-5426,g2=iso-5428"

static const route routes[] = {{"utf-8", "utf-8", BIBCONV_NFC, unicode},
                               {"utf-8", "utf-8", BIBCONV_NFD, unicode},
                               {"utf-8", "marc-8", BIBCONV_AS_MAPPED, unicode},
                               {"utf-8", "iso-5428", BIBCONV_AS_MAPPED, unicode},
                               {"utf-8", "iso-8957", BIBCONV_AS_MAPPED, unicode},
                               {"utf-8", "cp1255", BIBCONV_AS_MAPPED, unicode},
                               {"utf-8", "cp1252", BIBCONV_AS_MAPPED, unicode},
                               {"utf-8", GREEK_AS_G2, BIBCONV_AS_MAPPED, unicode},
                               {"marc-8", "utf-8", BIBCONV_AS_MAPPED, marc8},
                               {"marc-8", "utf-8", BIBCONV_NFC, marc8},
                               {"marc-8", "iso-5426", BIBCONV_AS_MAPPED, marc8},
                               {GREEK_AS_G2, "utf-8", BIBCONV_AS_MAPPED, iso2022},
                               {GREEK_AS_G2, "utf-8", BIBCONV_NFC, iso2022},
                               {GREEK_AS_G2, "marc-8", BIBCONV_AS_MAPPED, iso2022},
                               {"cp1255", "utf-8", BIBCONV_AS_MAPPED, cp1255},
                               {"cp1255", "utf-8", BIBCONV_NFC, cp1255}};

static void append_text(blob *list, const char *text) {
    append(list, text, strlen(text));
}

/* A record has few kinds of piece, or nearly all would have a problem and not be joined. */
static blob write_field(const char *const kinds[2], bool is_odd, uint64_t *seed) {
    static const char *const openings[] = {"", "a", "ao", "ao\x1F", "ao\x1F&", "a\x1Fo", "&#"};
    static const char *const codes[] = {"\037o", "\037u", "\037<", "\0376"};
    blob field = {0};
    append_text(&field, is_odd ? openings[next_random(seed) % BC_COUNT(openings)] : "ao\x1Fo");
    for (uint32_t left = next_random(seed) % 12; left > 0; left--) {
        uint32_t choice = next_random(seed) % 8;
        append_text(&field, choice < 2   ? kinds[choice]
                            : choice < 4 ? codes[next_random(seed) % BC_COUNT(codes)]
                            : choice < 7 ? "word"
                                         : " ");
    }
    append_text(&field, "\x1E");
    return field;
}

static blob store_record(const blob *fields, size_t count, bool is_reversed) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += fields[i].size;
    }
    char numbers[64];
    size_t base = 24 + 12 * count + 1;
    blob record = {0};
    snprintf(numbers, sizeof numbers, "%05zunam  22%05zu   4500", base + size + 1, base);
    append_text(&record, numbers);
    for (size_t i = 0, start = 0; i < count; start += fields[i++].size) {
        snprintf(numbers, sizeof numbers, "%03zu%04zu%05zu", 1 + 70 * i, fields[i].size,
                 is_reversed ? size - start - fields[i].size : start);
        append_text(&record, numbers);
    }
    append_text(&record, "\x1E");
    for (size_t i = 0; i < count; i++) {
        const blob *field = &fields[is_reversed ? count - 1 - i : i];
        append(&record, field->data, field->size);
    }
    append_text(&record, "\x1D");
    return record;
}

static bool keep(void *context, const bibconv_record *record) {
    append(context, record->output, record->output_size);
    for (size_t i = 0; i < record->finding_count; i++) {
        const bibconv_finding *finding = bibconv_record_finding(record, i);
        append_text(context, finding->kind);
        append(context, finding->tag, sizeof finding->tag);
    }
    return true;
}

static void compare_on_route(const route *way, const char *kernel) {
    const bibconv_record_options options = {
        .text = {.on_error = BIBCONV_REPLACE, .normalize = way->normalize, .kernel = kernel},
        .no_detect = true,
        .no_label = true};
    blob result = {0};
    bibconv_records *records = NULL;
    assert_int_equal(bibconv_records_open(&records, way->from, way->to, &options, keep, &result),
                     BIBCONV_OK);
    size_t piece_count = 1;
    while (way->pieces[piece_count] != NULL) {
        piece_count++;
    }
    uint64_t seed = 2709;
    for (int round = 0; round < ROUNDS; round++) {
        const char *kinds[2];
        for (size_t i = 0; i < BC_COUNT(kinds); i++) {
            kinds[i] = way->pieces[next_random(&seed) % piece_count];
        }
        blob fields[MOST_FIELDS], results[2];
        size_t count = 2 + next_random(&seed) % (MOST_FIELDS - 1);
        for (size_t i = 0; i < count; i++) {
            fields[i] = write_field(kinds, round % 2 == 1 && next_random(&seed) % 4 == 0, &seed);
        }
        for (size_t i = 0; i < BC_COUNT(results); i++) {
            blob record = store_record(fields, count, i == 1);
            assert_int_equal(bibconv_records_convert(records, record.data, record.size, true),
                             BIBCONV_OK);
            free(record.data);
            results[i] = result;
            result = (blob){0};
        }
        if (!same_bytes(results[0], results[1])) {
            fail_msg("%s to %s, round %d:\n%.*s\n%.*s", way->from, way->to, round,
                     (int)results[0].size, results[0].data, (int)results[1].size, results[1].data);
        }
        free(results[0].data);
        free(results[1].data);
        while (count > 0) {
            free(fields[--count].data);
        }
    }
    bibconv_records_close(records);
}

static void joined_fields_give_what_single_subfields_do(void **state) {
    (void)state;
    for (size_t kernel = 0; bibconv_kernel_name(kernel) != NULL; kernel++) {
        for (size_t i = 0; i < BC_COUNT(routes); i++) {
            compare_on_route(&routes[i], bibconv_kernel_name(kernel));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joined_fields_give_what_single_subfields_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
