#include "job/parts.h"

#include <unistd.h>

#include "job/run_outputs.h"
#include "record/show.h"

/* It lasts until the next call. */
static const char *next_path(bc_run *run) {
    bc_parts *parts = &run->parts;
    parts->name.part += run->options.split != 0;
    bc_buffer_clear(&parts->path);
    bc_buffer_add_text(&parts->path, run->folder.path);
    bc_add_output_name(&parts->path, &parts->name);
    const char *path = bc_buffer_string(&parts->path);
    if (parts->path.failed) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
    }
    return path;
}

static void open_part(bc_run *run) {
    const char *path = next_path(run);
    if (!bc_failed(&run->failure) && !bc_output_folder_add(&run->folder, path, &run->converted)) {
        bc_fail(&run->failure, BIBCONV_BAD_OPTION,
                "%s and an input before it would both become %s; rename one, or convert them into "
                "different folders",
                run->file, path);
    }
    bc_check_converted_output(run);
    bc_output_write_text(&run->converted, bibconv_format_header(run->output_format));
}

static void close_part(bc_run *run) {
    if (run->converted.is_open) {
        bc_output_write_text(&run->converted, bibconv_format_footer(run->output_format));
        bc_output_set_aside(&run->converted);
        run->parts.file_count++;
    }
}

static bibconv_format form_read(const bc_content *content) {
    return content->read_as != BIBCONV_FORMAT_AUTO        ? content->read_as
           : content->shown.format == BIBCONV_FORMAT_MAB2 ? BIBCONV_FORMAT_MAB2
                                                          : BIBCONV_FORMAT_ISO2709;
}

static bibconv_format form_written(const bc_run *run, bibconv_format read) {
    bool is_mab2 = read == BIBCONV_FORMAT_MAB2 || read == BIBCONV_FORMAT_MAB2_DISKETTE;
    return run->output_format != BIBCONV_FORMAT_AUTO ? run->output_format
           : is_mab2                                 ? BIBCONV_FORMAT_MAB2
                                                     : BIBCONV_FORMAT_ISO2709;
}

void bc_parts_begin(bc_run *run, const bc_content *content) {
    const bibconv_job_options *options = &run->options;
    if (run->folder.path == NULL) {
        return;
    }
    bc_output_name *name = &run->parts.name;
    *name = (bc_output_name){.input = run->inputs[content->shown.index],
                             .extension = ".txt",
                             .shard = options->shard,
                             .shard_count = options->shard_count};
    if (content->shown.of_records) {
        bibconv_format read = form_read(content);
        bibconv_format written = form_written(run, read);
        name->extension = bibconv_format_extension(written);
        name->is_new_form = written != read;
    }
    /* Other files wait for their first record, as there may be none. */
    if (options->split == 0 && options->shard_count <= 1) {
        open_part(run);
    }
}

static void write_to_part(bc_run *run, const bc_buffer *bytes, size_t start, size_t end) {
    if (start == end) {
        return;
    }
    if (run->folder.path != NULL && !run->converted.is_open) {
        open_part(run);
    }
    bc_output_write(&run->converted, bytes->bytes + start, end - start);
}

void bc_parts_write(bc_run *run, const bc_buffer *bytes, const bc_buffer *ends) {
    size_t start = 0;
    for (size_t at = 0; at < ends->size; at += sizeof(size_t)) {
        size_t end = 0;
        memcpy(&end, ends->bytes + at, sizeof end);
        if (++run->parts.records == run->options.split) {
            write_to_part(run, bytes, start, end);
            close_part(run);
            run->parts.records = 0;
            start = end;
        }
    }
    write_to_part(run, bytes, start, bytes->size);
}

/* Whoever loads the whole folder would load its records too. It is not ours to remove. */
static void note_leftover(bc_run *run) {
    const char *path = next_path(run);
    if (bc_run_has_ended(run) || access(path, F_OK) != 0) {
        return;
    }
    bc_buffer message = {0};
    bc_show(&message, (const uint8_t *)path, strlen(path), true);
    bc_buffer_add_text(&message, " is left from an earlier run; remove it, and any that follow it");
    bibconv_finding finding = {
        .kind = "leftover-file", .count = 1, .code_point = BIBCONV_NO_CODE_POINT};
    bibconv_job_finding found = {
        .finding = &finding, .id = "", .message = bc_buffer_string(&message)};
    if (message.failed) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
    } else {
        bc_run_add_finding(run, found);
    }
    bc_buffer_free(&message);
}

void bc_parts_end(bc_run *run) {
    if (run->folder.path == NULL || run->parts.name.input == NULL) {
        return;
    }
    close_part(run);
    if (run->options.split != 0) {
        note_leftover(run);
    }
    run->parts.records = 0;
    run->parts.name.input = NULL;
}
