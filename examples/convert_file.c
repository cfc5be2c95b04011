/* Converts a file of records, gzipped or not, to UTF-8 on every core: convert_file INPUT OUTPUT
 *
 *     cc convert_file.c $(pkg-config --cflags --libs bibconv) -o convert_file */
#include <bibconv.h>
#include <inttypes.h>
#include <stdio.h>

/* Calls come one at a time and in the order of the file, so this needs no lock. */
static void show_finding(void *context, const bibconv_job_finding *found) {
    (void)context;
    fprintf(stderr, "%s: %s\n", found->place, found->message);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: convert_file INPUT OUTPUT\n", stderr);
        return 2;
    }
    const char *inputs[] = {argv[1]};
    const bibconv_job_options options = {.output = argv[2],
                                         .conversion = {.text = {.on_error = BIBCONV_REPLACE}},
                                         .on_finding = show_finding};
    bibconv_job *job;
    bibconv_status status = bibconv_job_open(&job, inputs, 1, &options);
    if (status != BIBCONV_OK) {
        fprintf(stderr, "%s\n", bibconv_status_text(status));
        return 2;
    }
    status = bibconv_job_run(job);
    const bibconv_summary *summary = bibconv_job_summary(job);
    int exit_status = summary->has_loss ? 1 : 0;
    if (status == BIBCONV_OK) {
        printf("%" PRIu64 " of %" PRIu64 " records written\n", summary->written, summary->read);
    } else if (status != BIBCONV_STOPPED) {
        fprintf(stderr, "%s\n", summary->failure);
        exit_status = 2;
    }
    bibconv_job_close(job);
    return exit_status;
}
