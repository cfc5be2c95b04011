/* Running jobs in an empty folder, and checking what they leave there and tell their handlers. */
#ifndef TESTS_JOB_FOLDER_H
#define TESTS_JOB_FOLDER_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "bibconv.h"

/* A MARC 21 record of 69 bytes. Its 001 is "n1", and its title has six bytes from offset 61. */
#define RECORD(coding, title)                                                                      \
    "00069nam " coding "2200049   4500001000300000245001600003\x1En1\x1E"                          \
    "10\x1F"                                                                                       \
    "aThe  " title "\x1E\x1D"

#define PLAIN RECORD(" ", "abcdef")
#define PLAIN_CONVERTED RECORD("a", "abcdef")

enum {
    RECORD_SIZE = sizeof PLAIN - 1,
    MANY = 20000 /* records, which fill several blocks */
};

#define FOLDER_TEST(name) cmocka_unit_test_setup_teardown(name, enter_folder, leave_folder)
int enter_folder(void **state);
int leave_folder(void **state);

/* Each adds to the end of a file. */
void put_bytes(const char *path, const char *bytes, size_t size);
void put(const char *path, const char *text, size_t times);
void put_gzip(const char *path, const char *text, size_t times);

/* The caller frees it. */
char *contents_of(const char *path);
void expect_file(const char *path, const char *text, size_t times);

/* `names` are in order, each followed by a blank. */
void expect_folder(const char *names);

/* The job that was last opened, which lasts until the next one or the end of the test. */
extern bibconv_job *job;

/* A line for each call of on_input and on_finding, as far as they fit. */
extern char told[4096];

/* `inputs` ends with NULL. It supplies the handlers that write to `told`, where none is given. */
bibconv_status open_job(const char *const *inputs, bibconv_job_options options);

#define INPUTS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define OPTIONS(...) ((bibconv_job_options){__VA_ARGS__})
#define REPLACING .conversion.text.on_error = BIBCONV_REPLACE, .on_error_in_text = BIBCONV_REPLACE

void expect_run(const char *const *inputs, bibconv_job_options options, bibconv_status status,
                const char *failure);

#endif
