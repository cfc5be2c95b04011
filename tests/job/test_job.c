/* Whole files through the public interface: what a job writes, tells, counts and refuses. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job/folder.h"

#define BAD RECORD("a", "éé\xFFz")
#define BAD_MESSAGE "ill-formed Unicode, reading utf-8 (byte FF) near \"10$aThe  éé\\xFFz\""
#define MISLABELLED RECORD(" ", "caf\xC3\xA9s")

static void expect_counts(const char *wanted) {
    const bibconv_summary *s = bibconv_job_summary(job);
    char found[256];
    snprintf(
        found, sizeof found,
        "%d read, %d written, %d rejected, %d repaired, %d relabelled, %d lossy, %d findings%s",
        (int)s->read, (int)s->written, (int)s->rejected, (int)s->repaired, (int)s->relabelled,
        (int)s->lossy, (int)s->findings, s->has_loss ? ", loss" : "");
    assert_string_equal(found, wanted);
}

static void expect_tally(bibconv_tally tally, const char *wanted) {
    char found[1024] = "";
    const bibconv_tally_row *row = NULL;
    for (size_t i = 0; (row = bibconv_job_tally(job, tally, i)) != NULL; i++) {
        assert_false(row->is_rest);
        snprintf(found + strlen(found), sizeof found - strlen(found), "%d %s|%s|%s\n",
                 (int)row->count, row->name, row->format, row->declared);
    }
    assert_string_equal(found, wanted);
}

/* ---- Options ---- */

static void options_from_zero_write_nothing_and_stop_at_a_loss(void **state) {
    (void)state;
    put("in", PLAIN BAD PLAIN, 1);
    const char *const inputs[] = {"in"};
    assert_int_equal(bibconv_job_open(&job, inputs, 1, NULL), BIBCONV_OK);
    for (int call = 0; call < 2; call++) {
        assert_int_equal(bibconv_job_run(job), BIBCONV_STOPPED);
        expect_counts("2 read, 1 written, 1 rejected, 0 repaired, 0 relabelled, 0 lossy, "
                      "1 findings, loss");
    }
    assert_false(bibconv_job_summary(job)->output_withheld);
    assert_false(bibconv_job_cancel(job));
    assert_int_equal(bibconv_job_run(job), BIBCONV_STOPPED);
    expect_tally(BIBCONV_TALLY_CONTENTS, "");
    expect_folder("in ");
}

static void options_out_of_range(void **state) {
    (void)state;
    static const bibconv_job_options wrong[] = {
        {.threads = BIBCONV_MAX_THREADS + 1},
        {.shard = 1},
        {.shard_count = 1},
        {.shard = 3, .shard_count = 2},
        {.as_text = true, .conversion.input_format = BIBCONV_FORMAT_ISO2709},
        {.conversion.input_format = BIBCONV_FORMAT_MAB2_DISKETTE + 1},
        {.conversion.output_format = BIBCONV_FORMAT_ALEPH},
        {.report_format = BIBCONV_REPORT_CSV + 1},
        {.on_error_in_text = BIBCONV_TRANSLIT + 1},
        {.conversion.text.on_error = BIBCONV_TRANSLIT + 1},
        {.conversion.text.normalize = BIBCONV_NFD + 1},
        {.conversion.text.references = BIBCONV_REFERENCES_OFF + 1}};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_int_equal(open_job(INPUTS("in"), wrong[i]), BIBCONV_BAD_OPTION);
        assert_null(job);
    }
    assert_int_equal(open_job(INPUTS(NULL), OPTIONS(0)), BIBCONV_BAD_OPTION);
    const bibconv_job_options highest = {
        .threads = BIBCONV_MAX_THREADS,
        .on_error_in_text = BIBCONV_TRANSLIT,
        .conversion = {.text = {.on_error = BIBCONV_TRANSLIT,
                                .normalize = BIBCONV_NFD,
                                .references = BIBCONV_REFERENCES_OFF},
                       .input_format = BIBCONV_FORMAT_MAB2_DISKETTE,
                       .output_format = BIBCONV_FORMAT_MRK}};
    assert_int_equal(open_job(INPUTS("in"), highest), BIBCONV_OK);
}

static void names_and_files_are_checked_before_anything_is_read(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    expect_run(INPUTS("no"), OPTIONS(.from = "x", .to = "y"), BIBCONV_UNKNOWN_SOURCE,
               "unknown encoding 'x'");
    expect_run(INPUTS("no"), OPTIONS(.to = "y"), BIBCONV_UNKNOWN_TARGET, "unknown encoding 'y'");
    expect_run(INPUTS("no"), OPTIONS(.conversion.text.kernel = "z"), BIBCONV_NO_KERNEL,
               "z is not a kernel that this CPU runs; bibconv --version lists them");
    expect_run(INPUTS("in", "no"), OPTIONS(.output = "out"), BIBCONV_IO_ERROR,
               "cannot read no: No such file or directory");
    assert_int_equal(bibconv_job_summary(job)->system_error, ENOENT);
    assert_string_equal(told, "");
    expect_folder("in ");
}

static void targets_that_records_cannot_have(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    expect_run(INPUTS("in"), OPTIONS(.to = "utf-16"), BIBCONV_BAD_OPTION,
               "records cannot be held in an encoding such as UTF-16, which changes their "
               "separators; check -f and -t");
    expect_run(
        INPUTS("in"), OPTIONS(.to = "marc-8", .conversion.output_format = BIBCONV_FORMAT_MARCXML),
        BIBCONV_BAD_OPTION,
        "textual forms such as marcxml are written in UTF-8 only, from records in an encoding that "
        "keeps ASCII's separators; --output-format iso2709 takes others; check -f and -t");
    expect_run(INPUTS("in"),
               OPTIONS(.output = "out", .conversion.output_format = BIBCONV_FORMAT_MAB2),
               BIBCONV_WRONG_FORMAT,
               "in: MAB2 and ISO 2709 records have different fields, and one cannot be written as "
               "the other; --output-format marcxml, json and line take both");
    expect_folder("in ");
}

/* ---- Text or records ---- */

static void the_first_file_that_is_not_empty_decides(void **state) {
    (void)state;
    put("empty", "", 1);
    put("records", PLAIN, 1);
    put("text", "words\n", 1);
    expect_run(INPUTS("empty", "records", "empty"), OPTIONS(.output = "out"), BIBCONV_OK, "");
    assert_string_equal(told, "0 empty: text\n1 records: records\n2 empty: records\n");
    expect_file("out", PLAIN_CONVERTED, 1);
    expect_run(INPUTS("records", "text"), OPTIONS(REPLACING), BIBCONV_OK, "");
    assert_int_equal(bibconv_job_summary(job)->rejected, 1);
    expect_run(INPUTS("text", "empty", "records"), OPTIONS(0), BIBCONV_WRONG_FORMAT,
               "records holds records, and the files before it text; convert them separately");
    expect_run(INPUTS("text", "records"), OPTIONS(.output = "out", .as_text = true), BIBCONV_OK,
               "");
    expect_file("out", "words\n" PLAIN, 1);
    assert_false(bibconv_job_summary(job)->of_records);
    expect_run(INPUTS("empty"), OPTIONS(.conversion.output_format = BIBCONV_FORMAT_JSON),
               BIBCONV_OK, "");
    assert_true(bibconv_job_summary(job)->of_records);
    expect_run(INPUTS("empty"),
               OPTIONS(.to = "g0=iso-5428", .conversion.text.references = BIBCONV_REFERENCES_ON),
               BIBCONV_NO_REFERENCES,
               "--references needs an encoding that has every character of &#xXXXX;");
}

static void text_with_an_option_for_records(void **state) {
    (void)state;
    put("text", "words", 1);
    expect_run(INPUTS("text"), OPTIONS(.shard = 1, .shard_count = 1), BIBCONV_WRONG_FORMAT,
               "--shard is for records, and text is read as text; if it is badly "
               "damaged, name its form with --input-format");
    expect_run(INPUTS("text"), OPTIONS(.shard = 1, .shard_count = 1, .as_text = true),
               BIBCONV_WRONG_FORMAT, "--shard is for records, and text is read as text");
    for (const char *const *markup = INPUTS("<", "{"); *markup != NULL; markup++) {
        remove("in");
        put("in", *markup, 1);
        expect_run(INPUTS("in"), OPTIONS(.conversion.output_format = BIBCONV_FORMAT_LINE),
                   BIBCONV_WRONG_FORMAT,
                   **markup == '<' ? "--output-format is for records, and in is read as text; it "
                                     "is XML, but starts with no record of MARCXML"
                                   : "--output-format is for records, and in is read as text; it "
                                     "may be JSON, but starts with no record of MARC-in-JSON");
    }
}

static void other_compression_is_named(void **state) {
    (void)state;
    static const struct {
        const char *magic, *command;
        size_t size;
    } archives[] = {{"PK\3\4", "unzip -p", 4},
                    {"\3757zXZ", "xz -dc", 6},
                    {"\x28\xB5\x2F\xFD", "zstd -dc", 4},
                    {"BZh91AY&SY", "bzip2 -dc", 10}};
    for (size_t i = 0; i < sizeof archives / sizeof *archives; i++) {
        char message[256];
        snprintf(message, sizeof message,
                 "in is compressed, and only gzip is read directly; pipe it through %s",
                 archives[i].command);
        remove("in");
        put_bytes("in", archives[i].magic, archives[i].size - 1);
        expect_run(INPUTS("in"), OPTIONS(REPLACING), BIBCONV_OK, "");
        put_bytes("in", archives[i].magic + archives[i].size - 1, 1);
        expect_run(INPUTS("in"), OPTIONS(REPLACING), BIBCONV_WRONG_FORMAT, message);
        expect_run(INPUTS("in"), OPTIONS(REPLACING, .as_text = true), BIBCONV_OK, "");
    }
}

static void records_in_utf16_of_either_order(void **state) {
    (void)state;
    for (size_t big = 0; big < 2; big++) {
        char wide[2 + 200 * RECORD_SIZE] = {0};
        wide[big] = '\xFF';
        wide[1 - big] = '\xFE';
        for (size_t i = 0; i < 100 * RECORD_SIZE; i++) {
            wide[2 + 2 * i + big] = PLAIN[i % RECORD_SIZE];
        }
        remove("in");
        put_bytes("in", wide, sizeof wide);
        expect_run(INPUTS("in"), OPTIONS(0), BIBCONV_WRONG_FORMAT,
                   "in holds records that were saved as UTF-16; to mend them, pipe "
                   "bibconv --input-format text into a second bibconv");
    }
}

/* ---- Records ---- */

static void findings_counts_report_and_rejects(void **state) {
    (void)state;
    put("a\"\1", "\n" PLAIN BAD, 1);
    put("b", BAD "00069nam", 1);
    expect_run(INPUTS("a\"\1", "b"), OPTIONS(REPLACING, .report = "report", .rejects = "rejects"),
               BIBCONV_OK, "");
    assert_string_equal(
        told,
        "0 a\"\1: records\n"
        "a\"\1: byte 0: a newline or padding that is no part of any field "
        "(byte 0A) [padding, repaired]\n"
        "a\"\1: record 2 (001 n1), field 245 $a, byte 135: " BAD_MESSAGE
        " [bad-unicode, replaced]\n"
        "1 b: records\n"
        "b: record 1 (001 n1), field 245 $a, byte 65: " BAD_MESSAGE " [bad-unicode, replaced]\n"
        "b: record 2, byte 69: the record is truncated after 8 bytes of 69; "
        "the file was probably cut short, so copy or export it again [truncated, rejected]\n");
    expect_file("report",
                "{\"kind\": \"padding\", \"action\": \"repaired\", \"file\": \"a\\\"\\\\x01\", "
                "\"offset\": 0, \"bytes\": \"0A\", \"message\": \"a newline or padding that is no "
                "part of any field (byte 0A)\"}\n"
                "{\"kind\": \"bad-unicode\", \"action\": \"replaced\", \"file\": \"a\\\"\\\\x01\", "
                "\"record\": 2, \"id\": \"n1\", \"tag\": \"245\", \"subfield\": \"a\", \"offset\": "
                "135, \"bytes\": \"FF\", \"message\": \"ill-formed Unicode, reading utf-8 (byte "
                "FF) near \\\"10$aThe  éé\\\\xFFz\\\"\"}\n"
                "{\"kind\": \"bad-unicode\", \"action\": \"replaced\", \"file\": \"b\", "
                "\"record\": 1, \"id\": \"n1\", \"tag\": \"245\", \"subfield\": \"a\", \"offset\": "
                "65, \"bytes\": \"FF\", \"message\": \"ill-formed Unicode, reading utf-8 (byte FF) "
                "near \\\"10$aThe  éé\\\\xFFz\\\"\"}\n"
                "{\"kind\": \"truncated\", \"action\": \"rejected\", \"file\": \"b\", \"record\": "
                "2, \"offset\": 69, \"message\": \"the record is truncated after 8 bytes of 69; "
                "the file was probably cut short, so copy or export it again\"}\n"
                "{\"summary\": {\"read\": 4, \"written\": 3, \"repaired\": 0, \"rejected\": 1, "
                "\"relabelled\": 0, \"lossy\": 2, \"findings\": 4, \"version\": \"1\"}}\n",
                1);
    expect_file("rejects", BAD BAD "00069nam", 1);
    expect_tally(BIBCONV_TALLY_KINDS, "1 padding||\n2 bad-unicode||\n1 truncated||\n");
    assert_null(bibconv_job_tally(job, BIBCONV_TALLY_CONTENTS + 1, 0));
}

static void repairs_lose_nothing_and_contents_are_tallied(void **state) {
    (void)state;
    put("in", PLAIN "\n" MISLABELLED PLAIN_CONVERTED PLAIN MISLABELLED, MANY / 5);
    expect_run(INPUTS("in"), OPTIONS(.threads = 3, .tally_contents = true, .rejects = "rejects"),
               BIBCONV_OK, "");
    expect_counts("20000 read, 20000 written, 0 rejected, 4000 repaired, 8000 relabelled, 0 lossy, "
                  "12000 findings");
    expect_tally(BIBCONV_TALLY_CONTENTS, "8000 ascii|MARC 21|marc-8\n8000 utf-8|MARC 21|marc-8\n"
                                         "4000 ascii|MARC 21|utf-8\n");
    expect_file("rejects", "", 1);
}

typedef struct observer {
    pthread_t caller;
    bool is_off_caller, is_wrong;
    uint64_t findings, calls, finished_calls;
    bibconv_job_progress progress;
} observer;

static void observe_finding(void *context, const bibconv_job_finding *found) {
    observer *seen = context;
    seen->findings++;
    seen->is_off_caller |= !pthread_equal(pthread_self(), seen->caller);
    seen->is_wrong |= found->record != 100 * seen->findings || found->line != 0 ||
                      found->finding->offset != (found->record - 1) * RECORD_SIZE + 65 ||
                      strcmp(found->id, "n1") != 0 || strcmp(found->message, BAD_MESSAGE) != 0;
}

static void observe_progress(void *context, const bibconv_job_progress *progress) {
    observer *seen = context;
    seen->is_wrong |= progress->bytes < seen->progress.bytes || seen->progress.finished ||
                      progress->to_terminal || access("out", F_OK) == 0;
    seen->progress = *progress;
    seen->calls++;
}

static observer observe(const char *path, bibconv_job_options options) {
    observer seen = {.caller = pthread_self()};
    options.output = "out";
    options.on_finding = observe_finding;
    options.on_progress = observe_progress;
    options.context = &seen;
    remove("out");
    expect_run(INPUTS(path), options, BIBCONV_OK, "");
    assert_false(seen.is_wrong);
    assert_true(seen.progress.finished);
    return seen;
}

static void handlers_follow_the_input_on_any_number_of_threads(void **state) {
    (void)state;
    for (int i = 0; i < MANY / 100; i++) {
        put("in", PLAIN, 99);
        put("in", BAD, 1);
    }
    for (uint32_t threads = 1; threads < 9; threads += 3) {
        observer seen = observe("in", OPTIONS(REPLACING, .threads = threads));
        assert_int_equal(seen.findings, MANY / 100);
        assert_true(threads > 1 || !seen.is_off_caller);
        assert_int_equal(seen.calls, 7);
        assert_int_equal(seen.progress.bytes, MANY * RECORD_SIZE);
        assert_int_equal(seen.progress.total_bytes, MANY * RECORD_SIZE);
        assert_int_equal(seen.progress.records, MANY);
        seen = observe("in", OPTIONS(REPLACING, .threads = threads, .findings_per_kind = 50));
        assert_int_equal(seen.findings, 50);
        expect_tally(BIBCONV_TALLY_KINDS, "200 bad-unicode||\n");
    }
}

static void progress_counts_stored_bytes(void **state) {
    (void)state;
    put_gzip("packed", "words\n", 100000);
    struct stat status;
    assert_int_equal(stat("packed", &status), 0);
    assert_int_equal(observe("packed", OPTIONS(0)).progress.bytes, status.st_size);
    expect_file("out", "words\n", 100000);
    put("in", PLAIN, 10);
    observer seen = observe("in", OPTIONS(.shard = 2, .shard_count = 4));
    assert_int_equal(seen.progress.total_bytes, 173);
    assert_int_equal(seen.progress.bytes, 2 * RECORD_SIZE);
}

static void a_stop_withholds_only_the_output(void **state) {
    (void)state;
    put("in", PLAIN, MANY);
    put("in", BAD, 2);
    put("in", PLAIN, MANY);
    put("out", "old", 1);
    expect_run(INPUTS("in", "in"), OPTIONS(.threads = 4, .output = "out", .rejects = "rejects"),
               BIBCONV_STOPPED, "");
    assert_true(bibconv_job_summary(job)->output_withheld);
    assert_string_equal(told, "0 in: records\nin: record 20001 (001 n1), field 245 $a, "
                              "byte 1380065: " BAD_MESSAGE " [bad-unicode, rejected]\n");
    expect_file("out", "old", 1);
    expect_file("rejects", BAD, 1);
    expect_folder("in out rejects ");
}

static void damage_past_a_stop_is_not_met_on_any_number_of_threads(void **state) {
    (void)state;
    put_gzip("in", PLAIN, 7000);
    put_gzip("in", BAD, 1);
    put_gzip("in", PLAIN, 2000);
    put("in", "\x1F\x8B not gzip", 1);
    for (uint32_t threads = 1; threads < 9; threads++) {
        expect_run(INPUTS("in"), OPTIONS(.threads = threads), BIBCONV_STOPPED, "");
        expect_run(INPUTS("in"), OPTIONS(REPLACING, .threads = threads), BIBCONV_IO_ERROR,
                   "in: the gzip data is damaged");
        assert_int_equal(bibconv_job_summary(job)->system_error, 0);
    }
}

static void shards_share_out_several_files(void **state) {
    (void)state;
    put("a", PLAIN, 1000);
    put("b", PLAIN, 2001);
    static const size_t counts[] = {751, 750, 750, 750};
    for (uint32_t shard = 1; shard <= 4; shard++) {
        expect_run(INPUTS("a", "b"), OPTIONS(.output = "out", .shard = shard, .shard_count = 4),
                   BIBCONV_OK, "");
        expect_file("out", PLAIN_CONVERTED, counts[shard - 1]);
    }
    put_gzip("packed", PLAIN, 1);
    expect_run(INPUTS("packed"), OPTIONS(.shard = 1, .shard_count = 1), BIBCONV_BAD_OPTION,
               "--shard cannot start in the middle of gzip data; decompress packed first");
    expect_run(INPUTS("/dev/null"), OPTIONS(.shard = 1, .shard_count = 1), BIBCONV_BAD_OPTION,
               "--shard needs a regular file, whose size is known; /dev/null is not one");
}

/* The search goes through windows of 64 KB, and the next place may lie across the edge of one. */
static void a_shard_begins_after_a_long_stretch_that_cannot_be_split(void **state) {
    (void)state;
    for (size_t gap = 122760; gap < 123500; gap += 37) {
        remove("in");
        put("in", PLAIN, 1);
        put("in", "x", gap);
        put("in", PLAIN, 3);
        expect_run(INPUTS("in"), OPTIONS(REPLACING, .output = "out", .shard = 2, .shard_count = 2),
                   BIBCONV_OK, "");
        expect_file("out", PLAIN_CONVERTED, 2);
    }
}

/* ---- Output files ---- */

static void paths_that_clash(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    assert_int_equal(link("in", "twin"), 0);
    expect_run(INPUTS("in"), OPTIONS(.report = "twin"), BIBCONV_BAD_OPTION,
               "--report twin would overwrite another file of this run");
    expect_run(INPUTS("in"), OPTIONS(.output = "new", .report = "./new"), BIBCONV_BAD_OPTION,
               "--report ./new would overwrite another file of this run");
    expect_run(INPUTS("in"), OPTIONS(.report = "new", .rejects = "new"), BIBCONV_BAD_OPTION,
               "--rejects new would overwrite another file of this run");
    expect_run(INPUTS("in"), OPTIONS(.output = "-", .rejects = "-"), BIBCONV_BAD_OPTION,
               "--rejects - would be mixed with the converted output; send that elsewhere with -o");
    expect_run(INPUTS("in"), OPTIONS(.output = "in", .shard = 1, .shard_count = 2),
               BIBCONV_BAD_OPTION, "-o in would replace the whole input with one shard of it");
    expect_folder("in twin ");
    assert_int_equal(mkdir("sub", 0777), 0);
    expect_run(INPUTS("in"),
               OPTIONS(.output = "in", .report = "sub/in", .shard = 1, .shard_count = 1),
               BIBCONV_OK, "");
    expect_file("in", PLAIN_CONVERTED, 1);
    assert_int_equal(remove("sub/in"), 0);
    expect_run(INPUTS("in"), OPTIONS(.output = "/dev/null", .report = "/dev/null"), BIBCONV_OK, "");
}

static void links_are_followed_from_their_own_folder(void **state) {
    (void)state;
    put("in", PLAIN, 1);
    char absolute[4096];
    assert_non_null(getcwd(absolute, sizeof absolute - sizeof "/out"));
    memcpy(absolute + strlen(absolute), "/out", sizeof "/out");
    assert_int_equal(mkdir("sub", 0777) | symlink("second", "sub/first") |
                         symlink(absolute, "sub/second") | symlink("loop", "loop"),
                     0);
    expect_run(INPUTS("in"), OPTIONS(.output = "sub/first"), BIBCONV_OK, "");
    expect_file("out", PLAIN_CONVERTED, 1);
    assert_int_equal(remove("sub/first") | remove("sub/second"), 0);
    expect_run(INPUTS("in"), OPTIONS(.output = "loop"), BIBCONV_IO_ERROR,
               "cannot write loop: Too many levels of symbolic links");
}

static void outputs_that_cannot_be_written(void **state) {
    (void)state;
    put("in", BAD, 1);
    expect_run(INPUTS("in"), OPTIONS(.output = ""), BIBCONV_IO_ERROR,
               "cannot write : No such file or directory");
    assert_string_equal(told, "");
    expect_run(INPUTS("in"), OPTIONS(.output = "."), BIBCONV_IO_ERROR,
               "cannot write .: Is a directory; end it with a slash for a file for each input");
    expect_run(INPUTS("in"), OPTIONS(.output = "out", .rejects = "no/x"), BIBCONV_IO_ERROR,
               "cannot write no/x: No such file or directory");
    expect_run(INPUTS("in"), OPTIONS(REPLACING, .output = "out", .report = "/dev/full"),
               BIBCONV_IO_ERROR, "cannot write /dev/full: No space left on device");
    expect_run(INPUTS("in"), OPTIONS(REPLACING, .output = "/dev/full", .report = "report"),
               BIBCONV_IO_ERROR, "cannot write /dev/full: No space left on device");
    assert_int_equal(bibconv_job_summary(job)->system_error, ENOSPC);
    assert_string_equal(told, "0 in: records\n");
    expect_folder("in ");
}

/* ---- Cancelling ---- */

static void cancel_at_progress(void *context, const bibconv_job_progress *progress) {
    (void)progress;
    *(int *)context += bibconv_job_cancel(job) ? 1 : 100;
}

static void cancelling_from_a_handler_or_beforehand(void **state) {
    (void)state;
    put("in", PLAIN, MANY);
    static const bibconv_job_options cases[] = {
        {.output = "out", .threads = 3}, {.report = "out", .as_text = true}, {.rejects = "out"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int calls = 0;
        bibconv_job_options options = cases[i];
        options.on_progress = cancel_at_progress;
        options.context = &calls;
        expect_run(INPUTS("in"), options, BIBCONV_CANCELLED, "cancelled");
        assert_int_equal(calls, 1);
        assert_true(bibconv_job_summary(job)->read < MANY / 2);
    }
    const char *const *inputs = INPUTS("in");
    assert_int_equal(open_job(inputs, OPTIONS(.output = "out")), BIBCONV_OK);
    assert_false(bibconv_job_cancel(job));
    assert_int_equal(bibconv_job_run(job), BIBCONV_CANCELLED);
    assert_string_equal(told, "");
    expect_folder("in ");
}

static void *cancel_soon(void *context) {
    usleep(20000);
    bibconv_job_cancel(context);
    return NULL;
}

static void cancelling_from_a_thread_ends_the_wait_for_a_silent_pipe(void **state) {
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    int writer = open("pipe", O_RDWR);
    const char *const *inputs = INPUTS("pipe");
    assert_int_equal(open_job(inputs, OPTIONS(.output = "out")), BIBCONV_OK);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, cancel_soon, job), 0);
    alarm(20);
    assert_int_equal(bibconv_job_run(job), BIBCONV_CANCELLED);
    alarm(0);
    pthread_join(thread, NULL);
    close(writer);
    expect_folder("pipe ");
}

static void batches(void **state) {
    (void)state;
    put("in.mrc", PLAIN PLAIN BAD PLAIN PLAIN PLAIN, 1);
    expect_run(INPUTS("in.mrc"),
               OPTIONS(.output = "./", .rejects = "rejects", .split = 2, .skip = 1, .limit = 4,
                       .conversion.reject_lossy = true),
               BIBCONV_OK, "");
    expect_counts("4 read, 3 written, 1 rejected, 0 repaired, 0 relabelled, 0 lossy, "
                  "1 findings, loss");
    assert_int_equal(bibconv_job_summary(job)->skipped, 1);
    assert_int_equal(bibconv_job_summary(job)->files_in_folder, 2);
    expect_folder("in-000001.mrc in-000002.mrc in.mrc rejects ");
    expect_file("in-000001.mrc", PLAIN_CONVERTED, 2);
    expect_file("in-000002.mrc", PLAIN_CONVERTED, 1);
    expect_file("rejects", BAD, 1);
    expect_run(INPUTS("in.mrc"), OPTIONS(.output = "none", .has_limit = true), BIBCONV_OK, "");
    expect_file("none", "", 1);
}

static void printable_text(void **state) {
    (void)state;
    char shown[12] = "old";
    assert_false(bibconv_printable("\xC3\xA9\x1B\xFFxy", shown, sizeof shown));
    assert_string_equal(shown, "old");
    assert_true(bibconv_printable("\xC3\xA9\x1B\xFFx", shown, sizeof shown));
    assert_string_equal(shown, "\xC3\xA9\\x1B\\xFFx");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(options_from_zero_write_nothing_and_stop_at_a_loss),
        FOLDER_TEST(options_out_of_range),
        FOLDER_TEST(names_and_files_are_checked_before_anything_is_read),
        FOLDER_TEST(targets_that_records_cannot_have),
        FOLDER_TEST(the_first_file_that_is_not_empty_decides),
        FOLDER_TEST(text_with_an_option_for_records),
        FOLDER_TEST(other_compression_is_named),
        FOLDER_TEST(records_in_utf16_of_either_order),
        FOLDER_TEST(findings_counts_report_and_rejects),
        FOLDER_TEST(repairs_lose_nothing_and_contents_are_tallied),
        FOLDER_TEST(handlers_follow_the_input_on_any_number_of_threads),
        FOLDER_TEST(progress_counts_stored_bytes),
        FOLDER_TEST(a_stop_withholds_only_the_output),
        FOLDER_TEST(damage_past_a_stop_is_not_met_on_any_number_of_threads),
        FOLDER_TEST(shards_share_out_several_files),
        FOLDER_TEST(a_shard_begins_after_a_long_stretch_that_cannot_be_split),
        FOLDER_TEST(paths_that_clash),
        FOLDER_TEST(links_are_followed_from_their_own_folder),
        FOLDER_TEST(outputs_that_cannot_be_written),
        FOLDER_TEST(cancelling_from_a_handler_or_beforehand),
        FOLDER_TEST(cancelling_from_a_thread_ends_the_wait_for_a_silent_pipe),
        FOLDER_TEST(batches),
        FOLDER_TEST(printable_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
