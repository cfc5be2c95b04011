/* The bibconv command: turns its arguments into a job, runs that, and tells how it went. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/forms.h"
#include "cli/message.h"
#include "cli/misleading_name.h"
#include "cli/nearest.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "cli/summary.h"

enum {
    OWN_MAPPING_SIZE = 1024 * 1024
};

static void on_input(void *context, const bibconv_job_input *input) {
    transcript *told = context;
    told->file = input->name;
    if (told->options->verbose) {
        complain("%s:", input->name);
    }
    if (!told->options->silent) {
        note_records_read_as_text(&told->options->job, input);
        told->has_judged_name =
            told->has_judged_name || note_misleading_name(&told->options->job, input);
    }
    if (input->of_records && told->first_format == BIBCONV_FORMAT_AUTO) {
        bibconv_format stated = told->options->job.conversion.input_format;
        told->first_format = stated != BIBCONV_FORMAT_AUTO ? stated : input->format;
    }
    if (input->of_records) {
        /* Otherwise malloc keeps what the largest record needed, in each thread. */
        mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_SIZE);
    }
}

static void on_finding(void *context, const bibconv_job_finding *found) {
    show_finding(context, found);
}

static void on_progress(void *context, const bibconv_job_progress *progress) {
    (void)context;
    progress_show(progress);
}

static bibconv_job *open_job(const cli_options *options, transcript *told) {
    bibconv_job_options chosen = options->job;
    chosen.registry = options->registry;
    chosen.findings_per_kind = SHOWN_OF_A_KIND;
    chosen.on_input = on_input;
    chosen.on_finding = on_finding;
    chosen.on_progress = !options->silent && progress_start() ? on_progress : NULL;
    chosen.context = told;
    bibconv_job *job = NULL;
    bibconv_status status = bibconv_job_open(&job, options->files, options->file_count, &chosen);
    if (status != BIBCONV_OK) {
        fail("%s", bibconv_status_text(status));
    }
    return job;
}

static _Noreturn void explain_failure(const cli_options *options, bibconv_status status,
                                      const bibconv_summary *summary) {
    if (status == BIBCONV_UNKNOWN_SOURCE && options->job.from != NULL) {
        refuse_encoding(options->registry, "-f", options->job.from);
    }
    if (status == BIBCONV_UNKNOWN_TARGET) {
        refuse_encoding(options->registry, "-t", options->job.to);
    }
    if (summary->system_error == EPIPE) {
        end_for_closed_pipe();
    }
    fail("%s", summary->failure);
}

/* If one were closed, the next file to be opened would take its place, and its messages. Opened
 * the wrong way round, it still fails when used. */
static void occupy_standard_descriptors(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) {
            _exit(EXIT_TROUBLE);
        }
    }
}

int main(int argc, char **argv) {
    occupy_standard_descriptors();
    const cli_options options = parse_options(argc, argv);
    transcript told = {.options = &options};
    bibconv_job *job = open_job(&options, &told);
    if (!options.silent) {
        note_packed_name(options.job.output);
        note_yaz_form_as_name(&options.job);
    }
    signals_watch(job);
    bibconv_status status = bibconv_job_run(job);
    const bibconv_summary *summary = bibconv_job_summary(job);
    if (status != BIBCONV_OK && status != BIBCONV_STOPPED) {
        explain_failure(&options, status, summary);
    }
    if (options.check) {
        print_overview(&told, job);
    } else if (!options.silent) {
        print_summary(&told, job);
    }
    if (summary->output_withheld) {
        complain("stopped at bad input, so %s was not written", options.job.output);
    }
    int exit_status =
        summary->has_loss || status == BIBCONV_STOPPED || (options.strict && summary->has_doubt)
            ? EXIT_LOSS
            : EXIT_SUCCESS;
    signals_forget_job();
    bibconv_job_close(job);
    bibconv_registry_close(options.registry);
    free(options.kept);
    transcript_free(&told);
    return exit_status;
}
