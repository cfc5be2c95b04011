#include "job/folder.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bibconv_job *job;
char told[4096];
static char folder[4096];

int enter_folder(void **state) {
    (void)state;
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/bibconv-XXXXXX", parent != NULL ? parent : "/tmp");
    return mkdtemp(folder) == NULL || chdir(folder) != 0;
}

static int is_entry(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

static void list_folder(char *names, size_t room, bool removes) {
    struct dirent **entries = NULL;
    int count = scandir(".", &entries, is_entry, alphasort);
    names[0] = '\0';
    for (int i = 0; i < count; i++) {
        snprintf(names + strlen(names), room - strlen(names), "%s ", entries[i]->d_name);
        assert_true(!removes ||
                    nftw(entries[i]->d_name, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
        free(entries[i]);
    }
    free(entries);
}

int leave_folder(void **state) {
    (void)state;
    char names[1024];
    bibconv_job_close(job);
    job = NULL;
    list_folder(names, sizeof names, true);
    return chdir("/") != 0 || rmdir(folder) != 0;
}

void expect_folder(const char *names) {
    char found[1024];
    list_folder(found, sizeof found, false);
    assert_string_equal(found, names);
}

static void put_copies(const char *path, const char *bytes, size_t size, size_t times) {
    FILE *file = fopen(path, "ab");
    assert_non_null(file);
    for (size_t i = 0; i < times; i++) {
        fwrite(bytes, 1, size, file);
    }
    assert_int_equal(fclose(file), 0);
}

void put_bytes(const char *path, const char *bytes, size_t size) {
    put_copies(path, bytes, size, 1);
}

void put(const char *path, const char *text, size_t times) {
    put_copies(path, text, strlen(text), times);
}

void put_gzip(const char *path, const char *text, size_t times) {
    gzFile file = gzopen(path, "ab1");
    assert_non_null(file);
    for (size_t i = 0; i < times; i++) {
        gzputs(file, text);
    }
    assert_int_equal(gzclose(file), Z_OK);
}

char *contents_of(const char *path) {
    struct stat status = {0};
    assert_int_equal(stat(path, &status), 0);
    size_t size = (size_t)status.st_size;
    char *text = calloc(1, size + 1);
    FILE *file = fopen(path, "rb");
    assert_true(text != NULL && file != NULL);
    assert_int_equal(fread(text, 1, size, file), size);
    fclose(file);
    return text;
}

void expect_file(const char *path, const char *text, size_t times) {
    char *found = contents_of(path);
    size_t size = strlen(text);
    if (times == 1) {
        assert_string_equal(found, text);
    }
    assert_int_equal(strlen(found), size * times);
    size_t same = 0;
    while (same < times && memcmp(found + same * size, text, size) == 0) {
        same++;
    }
    assert_int_equal(same, times);
    free(found);
}

#define TELL(...) snprintf(told + strlen(told), sizeof told - strlen(told), __VA_ARGS__)

static void tell_input(void *context, const bibconv_job_input *input) {
    (void)context;
    TELL("%zu %s: %s\n", input->index, input->name, input->of_records ? "records" : "text");
}

static void tell_finding(void *context, const bibconv_job_finding *found) {
    (void)context;
    TELL("%s: %s: %s [%s, %s]\n", found->file, found->place, found->message, found->finding->kind,
         found->action);
}

bibconv_status open_job(const char *const *inputs, bibconv_job_options options) {
    size_t count = 0;
    while (inputs[count] != NULL) {
        count++;
    }
    options.on_input = options.on_input != NULL ? options.on_input : tell_input;
    options.on_finding = options.on_finding != NULL ? options.on_finding : tell_finding;
    told[0] = '\0';
    bibconv_job_close(job);
    return bibconv_job_open(&job, inputs, count, &options);
}

void expect_run(const char *const *inputs, bibconv_job_options options, bibconv_status status,
                const char *failure) {
    assert_int_equal(open_job(inputs, options), BIBCONV_OK);
    bibconv_status result = bibconv_job_run(job);
    assert_string_equal(bibconv_job_summary(job)->failure, failure);
    assert_int_equal(result, status);
}
