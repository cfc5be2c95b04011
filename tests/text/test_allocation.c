/* Each allocation of the library is made to fail in turn, and converting text makes none. The
 * linker sends the library's calls of malloc and its kin here. */
#include "support/expect.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
iconv_t __real_iconv_open(const char *to, const char *from);
int __real_iconv_close(iconv_t descriptor);

static size_t calls;
static size_t failing_call;  /* from 1 */
static size_t call_step = 1; /* from the 20th call on */
static long outstanding;

static bool fails(void) {
    if (++calls != failing_call) {
        return false;
    }
    errno = ENOMEM;
    return true;
}

static void *counted(void *block) {
    outstanding += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size) {
    return fails() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    return block == NULL ? __wrap_malloc(size) : fails() ? NULL : __real_realloc(block, size);
}

void __wrap_free(void *block) {
    outstanding -= block != NULL;
    __real_free(block);
}

iconv_t __wrap_iconv_open(const char *to, const char *from) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): as iconv_open(3) */
    iconv_t descriptor = fails() ? (iconv_t)-1 : __real_iconv_open(to, from);
    outstanding += (intptr_t)descriptor != -1;
    return descriptor;
}

int __wrap_iconv_close(iconv_t descriptor) {
    outstanding--;
    return __real_iconv_close(descriptor);
}

/* A job returns a digest of its output. */
typedef bibconv_status job(const char *from, const char *to, uint64_t *digest);

static void digest_bytes(uint64_t *digest, const uint8_t *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        *digest = *digest * 31 + data[i];
    }
}

/* Every failure is told as such, or else was got round; none leaks. */
static void fail_each_allocation(job *work, const char *from, const char *to) {
    uint64_t wanted = 0;
    calls = failing_call = 0;
    assert_int_equal(work(from, to, &wanted), BIBCONV_OK);
    size_t needed = calls;
    assert_true(needed > 0);
    for (failing_call = 1; failing_call <= needed;
         failing_call += failing_call < 20 ? 1 : call_step) {
        uint64_t got = 0;
        calls = 0;
        outstanding = 0;
        bibconv_status status = work(from, to, &got);
        if (status != BIBCONV_NO_MEMORY && (status != BIBCONV_OK || got != wanted)) {
            fail_msg("failing call %zu of %zu gave: %s", failing_call, needed,
                     bibconv_status_text(status));
        }
        assert_int_equal(outstanding, 0);
    }
    failing_call = 0;
}

static bibconv_status convert_text(const char *from, const char *to, uint64_t *digest) {
    static const char text[] = "caf\xE2\x65 \xFF \u4E2D &#x301; and some more, for the vectors";
    bibconv_converter *converter = NULL;
    bibconv_options options = {.on_error = BIBCONV_TRANSLIT, .normalize = BIBCONV_NFC};
    bibconv_status status = bibconv_open(&converter, from, to, &options);
    if (status == BIBCONV_OK) {
        uint8_t out[1024];
        size_t before = calls;
        bibconv_result result =
            bibconv_convert(converter, text, sizeof text, out, sizeof out, true);
        assert_int_equal(calls, before);
        digest_bytes(digest, out, result.written);
        status = result.status;
    }
    bibconv_close(converter);
    return status;
}

static bibconv_status open_as_iconv(const char *from, const char *to, uint64_t *digest) {
    (void)digest;
    bibconv_iconv_t descriptor = bibconv_iconv_open(to, from);
    if ((intptr_t)descriptor == -1) {
        return errno == ENOMEM ? BIBCONV_NO_MEMORY : BIBCONV_UNKNOWN_SOURCE;
    }
    bibconv_iconv_close(descriptor);
    return BIBCONV_OK;
}

static bool digest_record(void *context, const bibconv_record *record) {
    digest_bytes(context, record->output, record->output_size);
    for (size_t i = 0; i < record->finding_count; i++) {
        /* A message may come out shorter, but the finding is told. */
        const char *kind = bibconv_record_finding(record, i)->kind;
        digest_bytes(context, (const uint8_t *)kind, strlen(kind));
        assert_non_null(bibconv_record_message(record, i));
    }
    return true;
}

static bibconv_status feed_seed(bibconv_records *records, const char *name) {
    char path[64];
    uint8_t data[1024];
    snprintf(path, sizeof path, "fuzz/seeds/records/%s", name);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t size = fread(data, 1, sizeof data, file);
    fclose(file);
    bibconv_status status = BIBCONV_OK;
    for (size_t at = PLAN_SIZE + 1; status == BIBCONV_OK && at < size; at += 50) {
        status = bibconv_records_convert(records, data + at, size - at < 50 ? size - at : 50,
                                         size - at <= 50);
    }
    return status;
}

static bibconv_status convert_records(const char *from, const char *to, uint64_t *digest) {
    static const char *const seeds[] = {"marc21", "unimarc", "rusmarc", "mab2", "damaged"};
    bibconv_status status = BIBCONV_OK;
    for (int format = 0; status == BIBCONV_OK && format <= (to == NULL ? BIBCONV_FORMAT_LINE : 0);
         format += format == 0 ? BIBCONV_FORMAT_MARCXML : 1) {
        bibconv_record_options options = {
            .text = REPLACE, .output_format = (bibconv_format)format, .no_label = to != NULL};
        bibconv_records *records = NULL;
        status = bibconv_records_open(&records, from, to, &options, digest_record, digest);
        for (size_t i = 0; status == BIBCONV_OK && i < sizeof seeds / sizeof *seeds; i++) {
            status = feed_seed(records, seeds[i]);
            status = status == BIBCONV_WRONG_FORMAT ? BIBCONV_OK : status;
        }
        bibconv_records_close(records);
    }
    return status;
}

static bibconv_status load_spec(const char *text, const char *name, uint64_t *digest) {
    const bibconv_spec specs[] = {{"own.spec", text, strlen(text)}, {.path = "specs/rules.spec"}};
    bibconv_registry *registry = NULL;
    bibconv_status status = bibconv_registry_load(&registry, specs, BC_COUNT(specs), NULL, NULL);
    assert_int_equal(registry != NULL, status == BIBCONV_OK);
    bibconv_encoding_info info;
    *digest = registry != NULL && bibconv_describe_encoding(registry, name, &info);
    bibconv_registry_close(registry);
    return status;
}

/* Loading allocates thousands of times, nearly always in the same few ways. */
static void loading_survives_failures(void **state) {
    (void)state;
    call_step = 23;
    fail_each_allocation(load_spec, "encoding own\nextends iso-5426\ng2 iso-5428\n", "own");
    call_step = 1;
}

static void text_survives_each_failure(void **state) {
    (void)state;
    static const char *const names[] = {"utf-8",  "marc-8", "cp1251",
                                        "cp1258", "utf-16", "iso-5428,7bit"};
    for (size_t from = 0; from < BC_COUNT(names); from++) {
        for (size_t to = 0; to < BC_COUNT(names); to++) {
            fail_each_allocation(convert_text, names[from], names[to]);
            fail_each_allocation(open_as_iconv, names[from], names[to]);
        }
    }
}

static void records_survive_each_failure(void **state) {
    (void)state;
    fail_each_allocation(convert_records, NULL, NULL);
    fail_each_allocation(convert_records, NULL, "marc-8");
    fail_each_allocation(convert_records, "latin1", "cp1251");
    fail_each_allocation(convert_records, "cp1258", "koi8-ru");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_survives_each_failure),
        cmocka_unit_test(records_survive_each_failure),
        cmocka_unit_test(loading_survives_failures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
