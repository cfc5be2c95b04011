/* The promises of the record interface: any chunks, any split, and clear ends. */
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/buffer.h"
#include "bibconv.h"

#define MARC8                                                                                      \
    "00063nam  2200049   4500001000300000245001000003\x1E"                                         \
    "n1\x1E"                                                                                       \
    "10\x1F"                                                                                       \
    "aCaf\xE2"                                                                                     \
    "e\x1E\x1D"
#define UTF8                                                                                       \
    "00064nam a2200049   4500001000300000245001100003\x1E"                                         \
    "n1\x1E"                                                                                       \
    "10\x1F"                                                                                       \
    "aCafe\xCC\x81\x1E\x1D"
#define MAB2                                                                                       \
    "00041nM2.01200024      h001 b1\x1E"                                                           \
    "331 f\xC9ur\x1E\x1D\n"

typedef struct transcript {
    bc_buffer output, findings;
    size_t records;
    size_t cancel_at; /* 0 for never */
} transcript;

static bool keep(void *context, const bibconv_record *record) {
    transcript *seen = context;
    seen->records += record->number != 0;
    bc_buffer_add(&seen->output, record->output, record->output_size);
    for (size_t i = 0; i < record->finding_count; i++) {
        const bibconv_finding *finding = bibconv_record_finding(record, i);
        bc_buffer_print(&seen->findings, "%s %" PRIu64 " %s %s\n", finding->kind, finding->offset,
                        bibconv_record_id(record), bibconv_record_message(record, i));
    }
    assert_null(bibconv_record_finding(record, record->finding_count));
    return seen->records != seen->cancel_at || seen->cancel_at == 0;
}

static bibconv_records *open_records(transcript *seen, bibconv_format format) {
    bibconv_record_options options = {.text.on_error = BIBCONV_REPLACE, .output_format = format};
    bibconv_records *records = NULL;
    assert_int_equal(bibconv_records_open(&records, NULL, NULL, &options, keep, seen), BIBCONV_OK);
    return records;
}

static void forget(transcript *seen) {
    bc_buffer_free(&seen->output);
    bc_buffer_free(&seen->findings);
    seen->records = 0;
}

/* Each chunk has an allocation of its own, so that a sanitizer sees any read past it. */
static void feed(bibconv_records *records, const uint8_t *bytes, size_t size, size_t chunk) {
    for (size_t at = 0; at < size; at += chunk) {
        size_t part = chunk < size - at ? chunk : size - at;
        uint8_t *copy = malloc(part);
        memcpy(copy, bytes + at, part);
        bibconv_status status = bibconv_records_convert(records, copy, part, false);
        free(copy);
        assert_int_equal(status, BIBCONV_OK);
    }
    assert_int_equal(bibconv_records_convert(records, NULL, 0, true), BIBCONV_OK);
}

static void assert_same(transcript *seen, transcript *expected) {
    assert_int_equal(seen->records, expected->records);
    assert_string_equal(bc_buffer_string(&seen->findings), bc_buffer_string(&expected->findings));
    assert_int_equal(seen->output.size, expected->output.size);
    assert_memory_equal(bc_buffer_string(&seen->output), bc_buffer_string(&expected->output),
                        seen->output.size);
    forget(seen);
}

static uint32_t next_random(uint32_t *state) {
    *state = *state * 1664525 + 1013904223;
    return *state >> 8;
}

static size_t damage(uint8_t *bytes, size_t size, uint32_t *seed) {
    static const uint8_t junk[] = {0x1D, 0x1E, 0x1F, 0x1B, '\n', ' ', 0, '0', '9', 0xC3, 0xFF};
    for (uint32_t edits = next_random(seed) % 6; edits > 0; edits--) {
        size_t at = next_random(seed) % (size - 20);
        size_t cut = next_random(seed) % 3 == 0 ? next_random(seed) % 20 : 0;
        memmove(bytes + at, bytes + at + cut, size - at - cut);
        size -= cut;
        bytes[at] = cut == 0 ? junk[next_random(seed) % sizeof junk] : bytes[at];
    }
    return size;
}

static void damaged_files_convert_alike_however_cut(void **state) {
    (void)state;
    transcript whole = {0};
    transcript parts = {0};
    uint32_t seed = 2709;
    for (bibconv_format format = 0; format <= BIBCONV_FORMAT_MARCXML;
         format += BIBCONV_FORMAT_MARCXML) {
        bibconv_records *at_once = open_records(&whole, format);
        bibconv_records *in_parts = open_records(&parts, format);
        for (int round = 0; round < 1500; round++) {
            uint8_t bytes[] = MARC8 UTF8 MAB2 MARC8 "\r\n" UTF8 MAB2 MARC8;
            size_t size = damage(bytes, sizeof bytes - 1, &seed);
            feed(at_once, bytes, size, size);
            feed(in_parts, bytes, size, 1 + next_random(&seed) % 150);
            assert_same(&parts, &whole);
            for (size_t at = 0, step = 1; step != 0; at += step) {
                step = bibconv_records_split(bytes + at, size - at);
                bibconv_records_restart(in_parts, at);
                feed(in_parts, bytes + at, step != 0 ? step : size - at, size);
            }
            assert_same(&parts, &whole);
            forget(&whole);
        }
        bibconv_records_close(at_once);
        bibconv_records_close(in_parts);
    }
}

static void converts_a_byte_at_a_time(void **state) {
    (void)state;
    transcript seen = {0};
    bibconv_records *records = open_records(&seen, BIBCONV_FORMAT_AUTO);
    feed(records, (const uint8_t *)MARC8 MARC8 MARC8, 3 * strlen(MARC8), 1);
    assert_string_equal(bc_buffer_string(&seen.output), UTF8 UTF8 UTF8);
    assert_int_equal(seen.findings.size, 0);
    assert_int_equal(bibconv_records_split(MARC8 MARC8, 2 * strlen(MARC8)), strlen(MARC8));
    bibconv_records_close(records);
    forget(&seen);
}

static void the_handler_can_cancel(void **state) {
    (void)state;
    transcript seen = {.cancel_at = 2};
    bibconv_records *records = open_records(&seen, BIBCONV_FORMAT_AUTO);
    assert_int_equal(bibconv_records_convert(records, MARC8 MARC8 MARC8, 3 * strlen(MARC8), true),
                     BIBCONV_CANCELLED);
    assert_int_equal(seen.records, 2);
    assert_int_equal(bibconv_records_convert(records, MARC8, strlen(MARC8), true), BIBCONV_OK);
    assert_int_equal(seen.records, 3);
    bibconv_records_close(records);
    forget(&seen);
}

static void refuses_what_cannot_work(void **state) {
    (void)state;
    bibconv_records *records = NULL;
    const bibconv_record_options to_aleph = {.output_format = BIBCONV_FORMAT_ALEPH};
    assert_int_equal(bibconv_records_open(&records, "no-such", NULL, NULL, keep, NULL),
                     BIBCONV_UNKNOWN_SOURCE);
    assert_int_equal(bibconv_records_open(&records, NULL, "no-such", NULL, keep, NULL),
                     BIBCONV_UNKNOWN_TARGET);
    assert_int_equal(bibconv_records_open(&records, NULL, "utf-16", NULL, keep, NULL),
                     BIBCONV_BAD_OPTION);
    assert_int_equal(bibconv_records_open(&records, NULL, NULL, &to_aleph, keep, NULL),
                     BIBCONV_BAD_OPTION);
    assert_int_equal(bibconv_records_open(&records, NULL, NULL, NULL, NULL, NULL),
                     BIBCONV_BAD_OPTION);
    assert_null(records);
}

/* ---- Surveys ---- */

static void add_titled(bc_buffer *file, const char *title) {
    size_t size = strlen(title) + strlen("10$a^");
    bc_buffer_print(file,
                    "%05zunam  2200037   4500245%04zu00000\x1E"
                    "10\x1F"
                    "a%s\x1E\x1D",
                    size + 38, size, title);
}

/* Czech in Windows-1250, under a label of MARC-8. */
static bibconv_survey *survey_czech(bibconv_records *records) {
    bc_buffer file = {0};
    for (int i = 0; i < 20; i++) {
        add_titled(&file, "P\xF8\xEDsp\xECvky k d\xECjin\xE1m \xE8"
                          "esk\xE9 spole\xE8nosti");
        add_titled(&file, "\x8A\x9D"
                          "astn\xE9 m\xECsto a jeho knihtiska\xF8i");
    }
    bibconv_survey *survey = NULL;
    assert_int_equal(bibconv_survey_make(&survey, records, file.bytes, file.size), BIBCONV_OK);
    bc_buffer_free(&file);
    return survey;
}

/* The title has one E8, which is è in Windows-1252 and č in Windows-1250. */
static void expect_reading(bibconv_records *records, transcript *seen, const char *title) {
    bc_buffer file = {0};
    add_titled(&file, "Ir\xE8ne");
    feed(records, file.bytes, file.size, file.size);
    assert_non_null(strstr(bc_buffer_string(&seen->output), title));
    bc_buffer_free(&file);
    forget(seen);
}

static void a_survey_decides_a_short_record(void **state) {
    (void)state;
    transcript seen = {0};
    bibconv_records *maker = open_records(&seen, BIBCONV_FORMAT_AUTO);
    bibconv_survey *survey = survey_czech(maker);
    assert_int_equal(seen.records, 0);
    expect_reading(maker, &seen, "Irène");

    bibconv_records *user = open_records(&seen, BIBCONV_FORMAT_AUTO);
    assert_int_equal(bibconv_records_use_survey(user, survey), BIBCONV_OK);
    bibconv_survey_close(survey);
    bibconv_records_close(maker);
    expect_reading(user, &seen, "Irčne");

    /* Making another leaves the one in use. */
    assert_int_equal(bibconv_survey_make(&survey, user, NULL, 0), BIBCONV_OK);
    expect_reading(user, &seen, "Irčne");
    assert_int_equal(bibconv_records_use_survey(user, NULL), BIBCONV_OK);
    expect_reading(user, &seen, "Irène");
    assert_int_equal(bibconv_records_use_survey(user, survey), BIBCONV_OK);
    expect_reading(user, &seen, "Irène");
    bibconv_survey_close(survey);
    bibconv_survey_close(NULL);
    bibconv_records_close(user);
}

static void a_survey_belongs_to_its_registry(void **state) {
    (void)state;
    bibconv_registry *registry = NULL;
    const bibconv_spec spec = {.path = "examples/house.spec"};
    assert_int_equal(bibconv_registry_load(&registry, &spec, 1, NULL, NULL), BIBCONV_OK);
    transcript seen = {0};
    bibconv_records *own = NULL;
    assert_int_equal(bibconv_records_open_with(&own, registry, NULL, NULL, NULL, keep, &seen),
                     BIBCONV_OK);
    bibconv_records *standard = open_records(&seen, BIBCONV_FORMAT_AUTO);
    bibconv_survey *survey = survey_czech(own);
    assert_int_equal(bibconv_records_use_survey(standard, survey), BIBCONV_BAD_OPTION);
    expect_reading(standard, &seen, "Irène");
    assert_int_equal(bibconv_records_use_survey(own, survey), BIBCONV_OK);
    expect_reading(own, &seen, "Irčne");
    bibconv_survey_close(survey);
    bibconv_records_close(standard);
    bibconv_records_close(own);
    bibconv_registry_close(registry);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_survey_decides_a_short_record),
                                       cmocka_unit_test(a_survey_belongs_to_its_registry),
                                       cmocka_unit_test(converts_a_byte_at_a_time),
                                       cmocka_unit_test(damaged_files_convert_alike_however_cut),
                                       cmocka_unit_test(the_handler_can_cancel),
                                       cmocka_unit_test(refuses_what_cannot_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
