/* The public functions for whole files: checking a job, opening its outputs, converting each input
 * as text or as records, and putting the outputs in place. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "detect/detector.h"
#include "job/content.h"
#include "job/extent.h"
#include "job/plain_text.h"
#include "job/seven_bit.h"
#include "job/workers.h"
#include "record/show.h"
#include "simd/isa.h"

struct bibconv_job {
    const char *const *inputs;
    size_t input_count;
    bool has_run;
    bibconv_status result;
    bc_extent extent;
    bc_workers *workers; /* NULL until a file of records is met */
    bool has_text;       /* a file of text was met that is not empty */
    bc_run run;          /* last, as its tallies are */
};

/* ---- Before any input is waited for ---- */

static void check_names(bc_run *run) {
    const bibconv_job_options *options = &run->options;
    bibconv_encoding_info info;
    bc_isa isa = BC_SCALAR;
    if (options->from != NULL && !bc_means_detection(options->from) &&
        !bibconv_describe_encoding(options->registry, options->from, &info)) {
        bc_run_check(run, BIBCONV_UNKNOWN_SOURCE);
    } else if (!bibconv_describe_encoding(options->registry, options->to, &info)) {
        bc_run_check(run, BIBCONV_UNKNOWN_TARGET);
    } else if (!bc_isa_choose(options->conversion.text.kernel, &isa)) {
        bc_run_check(run, BIBCONV_NO_KERNEL);
    }
}

static bool replaces_an_input(const bibconv_job *job, const bc_output *out) {
    for (size_t i = 0; i < job->input_count; i++) {
        if (bc_output_replaces(out, job->inputs[i])) {
            return true;
        }
    }
    return false;
}

static bool replaces_output(const bc_output *out, const bc_output *other) {
    return other != out && other->is_pending && bc_output_replaces(out, other->final_path);
}

static void open_side_output(bibconv_job *job, bc_output *out, const char *flag, const char *path) {
    bc_run *run = &job->run;
    bc_output_open(out, path, &run->failure);
    if (out->is_standard && run->converted.is_standard) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "%s - would be mixed with the converted output; send that elsewhere with -o", flag);
    }
    if (replaces_output(out, &run->converted) || replaces_output(out, &run->report.file) ||
        replaces_an_input(job, out)) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION, "%s %s would overwrite another file of this run",
                flag, path);
    }
}

static void open_outputs(bibconv_job *job) {
    bc_run *run = &job->run;
    const bibconv_job_options *options = &run->options;
    bc_output_open(&run->converted, options->output, &run->failure);
    if (options->shard_count > 1 && replaces_an_input(job, &run->converted)) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "-o %s would replace the whole input with one shard of it", options->output);
    }
    open_side_output(job, &run->report.file, "--report", options->report);
    open_side_output(job, &run->rejects, "--rejects", options->rejects);
    run->report.names_files = job->input_count > 1;
    run->progress.to_terminal =
        options->on_progress != NULL && run->converted.is_open && isatty(run->converted.fd);
}

/* ---- Converting ---- */

static void write_string(bc_output *out, const char *text) {
    bc_output_write(out, text, strlen(text));
}

static void start_records(bibconv_job *job) {
    bc_run *run = &job->run;
    if (job->has_text) {
        bc_fail(&run->failure, BIBCONV_WRONG_FORMAT,
                "%s holds records, and the files before it text; convert them separately",
                run->file);
        return;
    }
    run->summary.of_records = true;
    job->workers = bc_workers_open(run);
    if (run->options.shard <= 1) {
        write_string(&run->converted, bibconv_format_header(run->options.conversion.output_format));
    }
}

static void convert_input(bibconv_job *job, bc_input *in, size_t index) {
    bc_run *run = &job->run;
    const bibconv_job_options *options = &run->options;
    bool of_records = job->workers != NULL || bc_holds_records(in, options);
    run->file = in->name;
    if (options->on_input != NULL) {
        options->on_input(options->context, &(bibconv_job_input){in->name, index, of_records});
    }
    /* An empty file decides nothing. If it is the last, it still shows whether the options fit. */
    if (!of_records && in->head_size == 0 && index + 1 < job->input_count) {
        return;
    }
    if (job->workers == NULL) {
        bc_check_content(in, options, of_records);
    }
    if (!of_records) {
        job->has_text |= in->head_size != 0;
        bc_convert_text_file(run, in);
        return;
    }
    if (job->workers == NULL) {
        start_records(job);
    }
    if (job->workers != NULL) {
        bc_workers_survey(job->workers, in);
        uint64_t offset = options->shard_count != 0 ? bc_extent_select(&job->extent, in) : 0;
        bc_workers_convert(job->workers, in, offset);
    }
}

static void convert_inputs(bibconv_job *job) {
    bc_run *run = &job->run;
    const bibconv_job_options *options = &run->options;
    for (size_t i = 0; i < job->input_count && !bc_run_has_ended(run); i++) {
        bc_input in;
        bc_input_open(&in, job->inputs[i], &run->failure);
        if (!bc_failed(&run->failure)) {
            convert_input(job, &in, i);
        }
        bc_input_close(&in);
    }
    bc_workers_close(job->workers);
    if (run->summary.of_records && options->shard == options->shard_count) {
        write_string(&run->converted, bibconv_format_footer(options->conversion.output_format));
    }
    /* One shard of many has seen too little to judge by. */
    if (job->has_text || (run->summary.read != 0 && options->shard_count <= 1)) {
        bc_note_seven_bit(run);
    }
    run->progress.finished = true;
    bc_run_advance(run, 0);
}

static void finish_outputs(bc_run *run) {
    bool is_withheld = run->stopped && run->converted.is_pending;
    bc_report_summary(&run->report, &run->summary);
    /* The converted file comes last: it may replace the input, whose rejects must be safe first. */
    bc_output_commit(&run->rejects);
    bc_output_commit(&run->report.file);
    if (!is_withheld) {
        bc_output_commit(&run->converted);
    }
    run->summary.output_withheld = is_withheld;
    bc_output_close(&run->rejects);
    bc_report_close(&run->report);
    bc_output_close(&run->converted);
    bc_buffer_free(&run->place);
}

static bibconv_status conclude(bc_run *run) {
    const bc_failure *failure = &run->failure;
    bibconv_status status = failure->status;
    if (status == BIBCONV_OK) {
        return run->stopped ? BIBCONV_STOPPED : BIBCONV_OK;
    }
    run->summary.system_error = failure->system_error;
    run->summary.failure =
        failure->message[0] != '\0' ? failure->message : bibconv_status_text(status);
    return status;
}

/* ---- The interface ---- */

static bool is_in_range(const bibconv_job_options *options) {
    const bibconv_record_options *conversion = &options->conversion;
    return options->threads <= BIBCONV_MAX_THREADS && options->shard <= options->shard_count &&
           (options->shard != 0 || options->shard_count == 0) &&
           !(conversion->no_detect && (conversion->repair || bc_means_detection(options->from))) &&
           (!options->as_text || conversion->input_format == BIBCONV_FORMAT_AUTO) &&
           (unsigned)conversion->input_format <= BIBCONV_FORMAT_MAB2 &&
           (unsigned)conversion->output_format <= BIBCONV_FORMAT_LINE &&
           (unsigned)options->on_error_in_text <= BIBCONV_TRANSLIT &&
           (unsigned)conversion->text.on_error <= BIBCONV_TRANSLIT &&
           (unsigned)conversion->text.normalize <= BIBCONV_NFD &&
           (unsigned)conversion->text.references <= BIBCONV_REFERENCES_OFF;
}

bibconv_status bibconv_job_open(bibconv_job **job, const char *const *inputs, size_t input_count,
                                const bibconv_job_options *options) {
    *job = NULL;
    if (input_count == 0 || (options != NULL && !is_in_range(options))) {
        return BIBCONV_BAD_OPTION;
    }
    bibconv_job *opened = malloc(sizeof *opened);
    if (opened == NULL) {
        return BIBCONV_NO_MEMORY;
    }
    /* Clearing the tallies' rows too would touch a dozen pages, which a short file notices. */
    memset(opened, 0, offsetof(bibconv_job, run.kinds));
    opened->run.kinds.size = opened->run.suggestions.size = opened->run.contents.size = 0;
    opened->inputs = inputs;
    opened->input_count = input_count;
    if (options != NULL) {
        opened->run.options = *options;
    }
    if (opened->run.options.to == NULL) {
        opened->run.options.to = "utf-8";
    }
    opened->run.summary.failure = "";
    *job = opened;
    return BIBCONV_OK;
}

void bibconv_job_close(bibconv_job *job) {
    free(job);
}

bibconv_status bibconv_job_run(bibconv_job *job) {
    bc_run *run = &job->run;
    if (!job->has_run) {
        job->has_run = true;
        check_names(run);
        job->extent =
            bc_extent_measure(job->inputs, job->input_count, &run->options, &run->failure);
        run->progress.total_bytes = job->extent.end - job->extent.start;
        open_outputs(job);
        convert_inputs(job);
        finish_outputs(run);
        job->result = conclude(run);
    }
    return job->result;
}

bool bibconv_job_cancel(bibconv_job *job) {
    bc_run *run = &job->run;
    int saved_errno = errno;
    bc_fail_with(&run->failure, BIBCONV_CANCELLED);
    bc_output_remove_temporary(&run->converted);
    bc_output_remove_temporary(&run->report.file);
    bc_output_remove_temporary(&run->rejects);
    errno = saved_errno;
    return run->converted.is_pending || run->report.file.is_pending || run->rejects.is_pending;
}

const bibconv_summary *bibconv_job_summary(const bibconv_job *job) {
    return &job->run.summary;
}

const bibconv_tally_row *bibconv_job_tally(const bibconv_job *job, bibconv_tally tally,
                                           size_t index) {
    const bc_tally *rows = tally == BIBCONV_TALLY_KINDS         ? &job->run.kinds
                           : tally == BIBCONV_TALLY_SUGGESTIONS ? &job->run.suggestions
                           : tally == BIBCONV_TALLY_CONTENTS    ? &job->run.contents
                                                                : NULL;
    return rows != NULL && index < rows->size ? &rows->entries[index].row : NULL;
}

bool bibconv_printable(const char *text, char *output, size_t output_size) {
    bc_buffer shown = {0};
    bc_show(&shown, (const uint8_t *)text, strlen(text), true);
    bc_buffer_add_byte(&shown, '\0');
    bool fits = !shown.failed && shown.size <= output_size;
    if (fits) {
        memcpy(output, shown.bytes, shown.size);
    }
    bc_buffer_free(&shown);
    return fits;
}
