/* The public functions for whole files: checking a job, opening its outputs, converting each input
 * as text or as records, and putting the outputs in place. */
#include <errno.h>
#include <stdlib.h>

#include "detect/detector.h"
#include "formats/forms.h"
#include "job/content.h"
#include "job/extent.h"
#include "job/parts.h"
#include "job/plain_text.h"
#include "job/run_outputs.h"
#include "job/seven_bit.h"
#include "job/trailing_bytes.h"
#include "job/workers.h"
#include "record/show.h"
#include "simd/isa.h"

struct bibconv_job {
    bool has_run;
    bibconv_status result;
    bc_extent extent;
    bc_workers *workers;     /* NULL until a file of records is met */
    bc_content last_records; /* how the latest such file was read */
    bool has_text;           /* a file of text was met that is not empty */
    bc_run run;              /* last, as its tallies are */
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

/* ---- Converting ---- */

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
}

typedef void reading(bc_workers *pool, bc_input *in, uint64_t offset, bc_range range);

static void read_share(bibconv_job *job, bc_input *in, bool is_textual, bc_share share,
                       reading *read) {
    if (share.first >= share.stop) {
        return;
    }
    if (is_textual) {
        bc_input_seek(in, (uint64_t)in->start, UINT64_MAX);
        read(job->workers, in, 0, (bc_range){share.first, share.stop < in->size ? share.stop : 0});
    } else {
        bc_input_seek(in, share.first, share.stop - share.first);
        read(job->workers, in, share.first, (bc_range){0});
    }
}

static void convert_shard(bibconv_job *job, bc_input *in, bibconv_format format) {
    bool is_textual = format != BIBCONV_FORMAT_AUTO && bc_form_of(format)->parser != NULL;
    bc_share share = bc_extent_select(&job->extent, in, is_textual);
    read_share(job, in, is_textual, (bc_share){0, share.first}, bc_workers_count);
    read_share(job, in, is_textual, share, bc_workers_convert);
}

static void convert_records(bibconv_job *job, bc_input *in, const bc_content *content,
                            bool is_first) {
    bc_run *run = &job->run;
    const bibconv_job_options *options = &run->options;
    bc_workers_prepare(job->workers, in, content->read_as);
    if (is_first && options->shard <= 1) {
        bc_output_write_text(&run->converted, bibconv_format_header(run->output_format));
    }
    bc_parts_begin(run, content);
    if (options->shard_count != 0) {
        convert_shard(job, in, content->read_as);
    } else {
        bc_workers_convert(job->workers, in, 0, (bc_range){0});
    }
}

static void convert_input(bibconv_job *job, bc_input *in, size_t index) {
    bc_run *run = &job->run;
    const bibconv_job_options *options = &run->options;
    bool is_first = job->workers == NULL;
    bc_content content = bc_tell_content(in, options, is_first ? NULL : &job->last_records);
    bool of_records = content.shown.of_records;
    content.shown.index = index;
    run->file = in->name;
    if (options->on_input != NULL) {
        options->on_input(options->context, &content.shown);
    }
    /* An empty file decides nothing. If it is the last, it still shows whether the options fit. In
     * a folder it has a file of its own, which must be complete in its form. */
    bool needs_form = of_records && run->folder.path != NULL;
    if (in->head_size == 0 && is_first && !needs_form && index + 1 < run->input_count) {
        bc_parts_begin(run, &content);
        return;
    }
    bc_check_content(in, options, &content);
    if (!of_records) {
        job->has_text |= in->head_size != 0;
        bc_parts_begin(run, &content);
        bc_convert_text_file(run, in);
        return;
    }
    job->last_records = content;
    /* One file has one form, but in a folder each input may keep its own. */
    if (is_first || run->folder.path != NULL) {
        run->output_format =
            bc_output_format_for(content.read_as, options->conversion.output_format);
    }
    if (is_first) {
        start_records(job);
    }
    if (job->workers != NULL) {
        convert_records(job, in, &content, is_first);
    }
}

/* Even with a limit of 0, the first input is needed to tell the form of the output. */
static bool wants_more_input(const bibconv_job *job) {
    return !bc_run_has_ended(&job->run) &&
           (job->workers == NULL || !bc_is_at_limit(&job->run.selection));
}

static void convert_inputs(bibconv_job *job) {
    bc_run *run = &job->run;
    const bibconv_job_options *options = &run->options;
    for (size_t i = 0; i < run->input_count && wants_more_input(job); i++) {
        bc_input in;
        bc_input_open(&in, run->inputs[i], &run->failure);
        if (!bc_failed(&run->failure)) {
            convert_input(job, &in, i);
            bc_note_trailing_bytes(run, &in);
            bc_parts_end(run);
        }
        bc_input_close(&in);
    }
    bc_workers_close(job->workers);
    if (run->summary.of_records && options->shard == options->shard_count) {
        bc_output_write_text(&run->converted, bibconv_format_footer(run->output_format));
    }
    /* One shard of many has seen too little to judge by. */
    if (job->has_text || (run->summary.read != 0 && options->shard_count <= 1)) {
        bc_note_seven_bit(run);
    }
    run->progress.finished = true;
    bc_run_advance(run, 0);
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
           (unsigned)conversion->input_format <= BIBCONV_FORMAT_MAB2_DISKETTE &&
           (unsigned)conversion->output_format <= BIBCONV_FORMAT_MRK &&
           (unsigned)options->report_format <= BIBCONV_REPORT_CSV &&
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
    opened->run.inputs = inputs;
    opened->run.input_count = input_count;
    if (options != NULL) {
        opened->run.options = *options;
    }
    if (opened->run.options.to == NULL) {
        opened->run.options.to = "utf-8";
    }
    opened->run.selection = bc_selection_of(&opened->run.options);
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
            bc_extent_measure(run->inputs, run->input_count, &run->options, &run->failure);
        run->progress.total_bytes = job->extent.end - job->extent.start;
        bc_open_outputs(run);
        convert_inputs(job);
        bc_finish_outputs(run);
        job->result = conclude(run);
    }
    return job->result;
}

bool bibconv_job_cancel(bibconv_job *job) {
    bc_run *run = &job->run;
    int saved_errno = errno;
    bc_fail_with(&run->failure, BIBCONV_CANCELLED);
    bool is_unwritten = bc_abandon_outputs(run);
    errno = saved_errno;
    return is_unwritten;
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
