/* Each allocation and system call of a job is made to fail in turn, through the linker's --wrap.
 * The job must either give the right output, or fail and leave the old one; and it must keep no
 * memory, descriptor or temporary file. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job/folder.h"

static const char *failing_call = "";
static long failing_at;
static int failing_error;
static atomic_long calls, live_blocks;
static char steps[256]; /* the first calls of fsync and rename */
static bool lacks_proc; /* so that temporary files have names, as on other systems */

static bool fails(const char *call) {
    if (strcmp(call, failing_call) != 0 || ++calls != failing_at) {
        return false;
    }
    errno = failing_error;
    return true;
}

#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

static void *counted(void *block) {
    live_blocks += block != NULL;
    return block;
}

WRAP(void *, malloc, size_t size) {
    return fails("malloc") ? NULL : counted(__real_malloc(size));
}

WRAP(void *, calloc, size_t count, size_t size) {
    return fails("malloc") ? NULL : counted(__real_calloc(count, size));
}

WRAP(void *, realloc, void *block, size_t size) {
    return block == NULL     ? __wrap_malloc(size)
           : fails("malloc") ? NULL
                             : __real_realloc(block, size);
}

WRAP(void, free, void *block) {
    live_blocks -= block != NULL;
    __real_free(block);
}

WRAP(ssize_t, read, int fd, void *bytes, size_t size) {
    return fails("read") ? -1 : __real_read(fd, bytes, size);
}

WRAP(ssize_t, write, int fd, const void *bytes, size_t size) {
    return fails("write") ? -1 : __real_write(fd, bytes, size);
}

WRAP(int, close, int fd) {
    return __real_close(fd) != 0 || fails("close") ? -1 : 0;
}

static void note_step(const char *step) {
    snprintf(steps + strlen(steps), sizeof steps - strlen(steps), "%s ", step);
}

WRAP(int, fsync, int fd) {
    struct stat status;
    bool is_folder = fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
    note_step(is_folder ? "sync-folder" : "sync-file");
    return fails(is_folder ? "sync-folder" : "sync-file") ? -1 : __real_fsync(fd);
}

WRAP(int, fallocate64, int fd, int mode, off_t offset, off_t size) {
    return fails("fallocate") ? -1 : __real_fallocate64(fd, mode, offset, size);
}

WRAP(ssize_t, sendfile64, int to, int from, off_t *offset, size_t size) {
    return fails("sendfile") ? -1 : __real_sendfile64(to, from, offset, size);
}

WRAP(int, rename, const char *from, const char *to) {
    note_step("rename");
    return fails("rename") ? -1 : __real_rename(from, to);
}

WRAP(int, linkat, int from_folder, const char *from, int to_folder, const char *to, int flags) {
    return fails("linkat") ? -1 : __real_linkat(from_folder, from, to_folder, to, flags);
}

WRAP(int, access, const char *path, int mode) {
    bool is_proc = strncmp(path, "/proc/", 6) == 0;
    return (is_proc ? lacks_proc : fails("access")) ? -1 : __real_access(path, mode);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes,
     void *(*start)(void *), void *context) {
    return fails("thread") ? failing_error
                           : __real_pthread_create(thread, attributes, start, context);
}

static int count_descriptors(void) {
    int count = 0;
    for (int fd = 0; fd < 64; fd++) {
        count += fcntl(fd, F_GETFD) >= 0;
    }
    return count;
}

static const char *const outputs[] = {"out", "rejects", "report"};

enum {
    OUTPUT_COUNT = sizeof outputs / sizeof *outputs
};

/* Returns how many calls there were. `status` is what a fault may lead to. */
static long run_with_fault(bibconv_job_options options, const char *call, long at, int error,
                           bibconv_status status, char *const *wanted, long *failures) {
    remove("out");
    put("out", "old", 1);
    const char *const *inputs = INPUTS("in");
    int descriptors = count_descriptors();
    long blocks = live_blocks;
    calls = 0;
    failing_at = at;
    failing_error = error;
    failing_call = call;
    bibconv_status result = open_job(inputs, options);
    result = result == BIBCONV_OK ? bibconv_job_run(job) : result;
    failing_call = "";
    if (result != BIBCONV_OK) {
        ++*failures;
        assert_int_equal(result, status);
        assert_true(status != BIBCONV_IO_ERROR || bibconv_job_summary(job)->system_error == error);
    }
    bibconv_job_close(job);
    job = NULL;
    assert_true(live_blocks <= blocks);
    assert_int_equal(count_descriptors(), descriptors);
    if (result != BIBCONV_OK) {
        expect_file("out", "old", 1);
    }
    for (size_t i = 0; result == BIBCONV_OK && i < OUTPUT_COUNT; i++) {
        expect_file(outputs[i], wanted[i], 1);
    }
    expect_folder("in out rejects report ");
    return calls;
}

/* Returns how many of the faults made the job fail. */
static long fail_each(bibconv_job_options options, const char *call, int error,
                      bibconv_status status) {
    options.output = "out";
    options.report = "report";
    options.rejects = "rejects";
    expect_run(INPUTS("in"), options, BIBCONV_OK, "");
    bibconv_job_close(job);
    job = NULL;
    char *wanted[OUTPUT_COUNT];
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        wanted[i] = contents_of(outputs[i]);
    }
    long failures = 0;
    long at = 1;
    while (run_with_fault(options, call, at, error, status, wanted, &failures) >= at) {
        at++;
    }
    assert_true(at > 1);
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        free(wanted[i]);
    }
    return failures;
}

static void fail_everything(bibconv_job_options options) {
    assert_true(fail_each(options, "malloc", ENOMEM, BIBCONV_NO_MEMORY) > 5);
    assert_true(fail_each(options, "read", EIO, BIBCONV_IO_ERROR) > 1);
    assert_true(fail_each(options, "write", ENOSPC, BIBCONV_IO_ERROR) > 1);
    for (const int *error = (const int[]){EINTR, EAGAIN, 0}; *error != 0; error++) {
        fail_each(options, "read", *error, BIBCONV_OK);
        fail_each(options, "write", *error, BIBCONV_OK);
    }
}

static void in_records_on_threads(void **state) {
    (void)state;
    put("in", PLAIN, MANY / 2);
    put("in", RECORD(" ", "abcde\xFF"), 1);
    fail_everything(OPTIONS(REPLACING, .threads = 2));
    fail_each(OPTIONS(REPLACING, .threads = 3), "thread", EAGAIN, BIBCONV_OK);
    assert_true(fail_each(OPTIONS(REPLACING, .shard = 2, .shard_count = 3), "read", EIO,
                          BIBCONV_IO_ERROR) > 3);
}

static void in_keeping_a_rejected_record(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    put("in", "00031nam  2200025   4500\x1Elost\x1E\x1D", 1); /* a field with no entry */
    assert_true(fail_each(OPTIONS(REPLACING), "malloc", ENOMEM, BIBCONV_NO_MEMORY) > 5);
}

#define RUSSIAN "\xCC\xEE\xF1\xEA\xE2\xE0" /* in Windows-1251 */

static void in_detecting_and_repairing_records(void **state) {
    (void)state;
    put("in", RECORD(" ", RUSSIAN), 2);
    put("in",
        RECORD("a", "caf\xE2"
                    "e."),
        1);
    put("in", RECORD("a", "Ã©t."), 1);
    put("in", RECORD("a", "&#233;"), 1);
    put("in", RECORD("a", "é\x92s a"), 1);
    put("in", RECORD("a", "é\x1B(B."), 1);
    put("in", RECORD(" ", "\xD6\xD0\xB9\xFA\xC8\xCB"), 1);
    const bibconv_job_options each[] = {OPTIONS(REPLACING, .tally_contents = true),
                                        OPTIONS(REPLACING, .conversion.repair = true),
                                        OPTIONS(REPLACING, .report_format = BIBCONV_REPORT_CSV),
                                        OPTIONS(REPLACING, .from = "cp850")};
    for (size_t i = 0; i < sizeof each / sizeof *each; i++) {
        assert_true(fail_each(each[i], "malloc", ENOMEM, BIBCONV_NO_MEMORY) > 20);
    }
}

static void in_detecting_and_repairing_text(void **state) {
    (void)state;
    const bibconv_job_options each[] = {
        OPTIONS(REPLACING), OPTIONS(REPLACING, .from = "auto"), OPTIONS(REPLACING, .from = "cp850"),
        OPTIONS(REPLACING, .from = "auto", .conversion.repair = true)};
    for (const char *const *text = INPUTS(RUSSIAN "\n", "GenÃ¨ve\nRen{eacute}e\n"); *text != NULL;
         text++) {
        remove("in");
        put("in", *text, 3);
        for (size_t i = 0; i < sizeof each / sizeof *each; i++) {
            assert_true(fail_each(each[i], "malloc", ENOMEM, BIBCONV_NO_MEMORY) > 5);
        }
    }
}

static void in_gzip_text(void **state) {
    (void)state;
    put_gzip("in",
             "caf\xE2"
             "e\n",
             30000);
    put_gzip("in", "\xFF", 1);
    fail_everything(OPTIONS(REPLACING, .from = "marc-8"));
}

static void in_putting_files_in_place(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    assert_int_equal(fail_each(OPTIONS(0), "access", EACCES, BIBCONV_IO_ERROR), 3);
    for (int named = 0; named < 2; named++) {
        lacks_proc = named;
        assert_int_equal(fail_each(OPTIONS(0), "close", EDQUOT, BIBCONV_IO_ERROR), 3);
        assert_int_equal(fail_each(OPTIONS(0), "rename", EIO, BIBCONV_IO_ERROR), 3);
        assert_int_equal(fail_each(OPTIONS(0), "sync-file", EIO, BIBCONV_IO_ERROR), 3);
        fail_each(OPTIONS(0), "sync-file", EINVAL, BIBCONV_OK);
        fail_each(OPTIONS(0), "rename", EBUSY, BIBCONV_OK);
        fail_each(OPTIONS(0), "write", ENOSPC, BIBCONV_IO_ERROR);
    }
    lacks_proc = false;
}

static bibconv_status run_with_first_fault(const char *call, int error) {
    assert_int_equal(open_job(INPUTS("in"), OPTIONS(.output = "out")), BIBCONV_OK);
    steps[0] = '\0';
    calls = 0;
    failing_at = 1;
    failing_error = error;
    failing_call = call;
    bibconv_status status = bibconv_job_run(job);
    failing_call = "";
    return status;
}

static void a_file_is_on_the_disk_before_it_has_its_name(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    assert_int_equal(run_with_first_fault("", 0), BIBCONV_OK);
    assert_string_equal(steps, "sync-file rename sync-folder ");
    assert_int_equal(run_with_first_fault("sync-folder", EIO), BIBCONV_IO_ERROR);
}

static void in_overwriting_a_file_with_hard_links(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    put("out", "old", 1);
    assert_int_equal(link("out", "other"), 0);
    assert_int_equal(run_with_first_fault("fallocate", ENOSPC), BIBCONV_IO_ERROR);
    expect_file("out", "old", 1);
    expect_folder("in other out ");
    assert_int_equal(run_with_first_fault("sendfile", EINTR), BIBCONV_OK);
    expect_file("other", PLAIN_CONVERTED, 1);
    assert_int_equal(run_with_first_fault("sendfile", EIO), BIBCONV_IO_ERROR);
    expect_file(strrchr(bibconv_job_summary(job)->failure, ' ') + 1, PLAIN_CONVERTED, 1);
}

static void in_filling_a_folder(void **state) {
    (void)state;
    put("in", PLAIN, 3);
    const bibconv_job_options options = {.output = "./", .split = 2, .limit = 3};
    for (const char *const *call = INPUTS("malloc", "write", "close", "sync-file"); *call != NULL;
         call++) {
        long failures = 0;
        for (failing_at = 1, calls = 1; calls >= failing_at - 1; failing_at++) {
            assert_int_equal(open_job(INPUTS("in"), options), BIBCONV_OK);
            int descriptors = count_descriptors();
            long blocks = live_blocks;
            calls = 0;
            failing_error = ENOMEM;
            failing_call = *call;
            bibconv_status status = bibconv_job_run(job);
            failing_call = "";
            assert_true(live_blocks <= blocks);
            assert_int_equal(count_descriptors(), descriptors);
            failures += status != BIBCONV_OK;
            if (status == BIBCONV_OK) {
                expect_file("in-000001", PLAIN_CONVERTED, 2);
                expect_file("in-000002", PLAIN_CONVERTED, 1);
                assert_int_equal(remove("in-000001") | remove("in-000002"), 0);
            }
            expect_folder("in ");
        }
        assert_true(failures >= 2);
    }
}

static void in_naming_an_unnamed_file(void **state) {
    (void)state;
    int unnamed = open(".", O_TMPFILE | O_WRONLY, 0600);
    if (unnamed < 0) {
        print_message("skipped: this file system has no unnamed files\n");
        skip();
    }
    close(unnamed);
    put("in", PLAIN, 1);
    assert_int_equal(fail_each(OPTIONS(0), "linkat", ENOSPC, BIBCONV_IO_ERROR), 3);
    fail_each(OPTIONS(0), "linkat", EEXIST, BIBCONV_OK);
}

static void cancel_and_look(void *context, const bibconv_job_input *input) {
    (void)context;
    (void)input;
    char names[256];
    long pid = getpid();
    snprintf(names, sizeof names, ".bibconv-%ld-0 .bibconv-%ld-1 .bibconv-%ld-2 in ", pid, pid,
             pid);
    expect_folder(names);
    assert_true(bibconv_job_cancel(job));
    expect_folder("in ");
}

static void cancelling_removes_named_files_at_once(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    lacks_proc = true;
    expect_run(INPUTS("in"),
               OPTIONS(.output = "a", .report = "b", .rejects = "c", .on_input = cancel_and_look),
               BIBCONV_CANCELLED, "cancelled");
    lacks_proc = false;
    expect_folder("in ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(in_records_on_threads),
        FOLDER_TEST(in_keeping_a_rejected_record),
        FOLDER_TEST(in_detecting_and_repairing_records),
        FOLDER_TEST(in_detecting_and_repairing_text),
        FOLDER_TEST(in_gzip_text),
        FOLDER_TEST(in_putting_files_in_place),
        FOLDER_TEST(a_file_is_on_the_disk_before_it_has_its_name),
        FOLDER_TEST(in_overwriting_a_file_with_hard_links),
        FOLDER_TEST(in_filling_a_folder),
        FOLDER_TEST(in_naming_an_unnamed_file),
        FOLDER_TEST(cancelling_removes_named_files_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
