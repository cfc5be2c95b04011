#include "job/run_outputs.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job/input.h"

/* The input that `out` writes to or is to replace, or NULL. */
static const char *input_behind(const bc_run *run, const bc_output *out) {
    for (size_t i = 0; out->target.is_file && i < run->input_count; i++) {
        if (bc_is_same_file(out->target, bc_id_of_input(run->inputs[i]))) {
            return run->inputs[i];
        }
    }
    return NULL;
}

static void refuse_clash(bc_run *run, const bc_output *side) {
    bool is_report = side == &run->report.file;
    bc_fail(&run->failure, BIBCONV_BAD_OPTION, "%s %s would overwrite another file of this run",
            is_report ? "--report" : "--rejects",
            is_report ? run->options.report : run->options.rejects);
}

static void open_side_output(bc_run *run, bc_output *out, const char *flag, const char *path) {
    bc_output_open(out, path, &run->failure);
    if (out->is_standard && run->converted.is_standard) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "%s - would be mixed with the converted output; send that elsewhere with -o", flag);
    }
    if (bc_outputs_clash(out, &run->converted) ||
        (out != &run->report.file && bc_outputs_clash(out, &run->report.file)) ||
        input_behind(run, out) != NULL) {
        refuse_clash(run, out);
    }
}

void bc_check_converted_output(bc_run *run) {
    const bibconv_job_options *options = &run->options;
    const bc_output *out = &run->converted;
    bool is_shard = options->shard_count > 1;
    bool may_replace_input =
        out->is_pending && !is_shard && !bc_selects_records(options) && options->split == 0;
    const char *input = may_replace_input ? NULL : input_behind(run, out);
    if (input != NULL && !out->is_pending) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "%s is both an input and the output, so what is written would be read again; "
                "-o FILE converts a file in place",
                bc_input_name(input));
    } else if (input != NULL) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "-o %s would replace the whole input with one %s of it", out->name,
                is_shard ? "shard" : "part");
    }
    if (bc_outputs_clash(out, &run->report.file)) {
        refuse_clash(run, &run->report.file);
    }
    if (bc_outputs_clash(out, &run->rejects)) {
        refuse_clash(run, &run->rejects);
    }
}

static bool names_folder(const char *path) {
    return path != NULL && *path != '\0' && *bc_base_name(path) == '\0';
}

static bool is_folder(const char *path) {
    struct stat status;
    return path != NULL && strcmp(path, "-") != 0 && stat(path, &status) == 0 &&
           S_ISDIR(status.st_mode);
}

void bc_open_outputs(bc_run *run) {
    const bibconv_job_options *options = &run->options;
    if (names_folder(options->output)) {
        bc_check_input_names(run->inputs, run->input_count, &run->failure);
        bc_output_folder_open(&run->folder, options->output, &run->failure);
    } else if (options->split != 0 && options->output != NULL) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "--split writes several files, so it needs -o FOLDER/, with the slash");
    } else if (is_folder(options->output)) {
        bc_fail_with_error(&run->failure, EISDIR,
                           "cannot write %s: %s; end it with a slash for a file for each input",
                           options->output, strerror(EISDIR));
    } else {
        bc_output_open(&run->converted, options->output, &run->failure);
        bc_check_converted_output(run);
    }
    open_side_output(run, &run->report.file, "--report", options->report);
    open_side_output(run, &run->rejects, "--rejects", options->rejects);
    bc_report_start(&run->report, options, run->input_count);
    run->progress.to_terminal =
        options->on_progress != NULL && run->converted.is_open && isatty(run->converted.fd);
}

void bc_finish_outputs(bc_run *run) {
    bool is_withheld = run->stopped && (run->converted.is_pending || run->folder.is_pending);
    bc_report_finish(&run->report, &run->summary);
    /* The converted file comes last: it may replace the input, whose rejects must be safe first. */
    bc_output_commit(&run->rejects);
    bc_output_commit(&run->report.file);
    if (!is_withheld) {
        bc_output_commit(&run->converted);
        bc_output_folder_commit(&run->folder);
    }
    run->summary.skipped = run->selection.skipped;
    run->summary.output_withheld = is_withheld;
    run->summary.files_in_folder = run->folder.is_pending ? 0 : run->parts.file_count;
    bc_output_close(&run->rejects);
    bc_report_close(&run->report);
    bc_output_close(&run->converted);
    bc_output_folder_close(&run->folder);
    bc_buffer_free(&run->parts.path);
    bc_buffer_free(&run->place);
}

bool bc_abandon_outputs(bc_run *run) {
    bc_output_remove_temporary(&run->converted);
    bc_output_remove_temporary(&run->report.file);
    bc_output_remove_temporary(&run->rejects);
    bc_output_folder_remove_temporary(&run->folder);
    return run->converted.is_pending || run->report.file.is_pending || run->rejects.is_pending ||
           run->folder.is_pending;
}
