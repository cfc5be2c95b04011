/* The harness for the record readers and writers. One more byte follows the plan: bits 0-2 choose
 * the output format, 3 no_detect, 4 no_label, and 6-7 which side has the plan's encoding. The
 * plan's bytes 3 and 4 ask for repair with 'R', and for a survey with 'S'. */
#include <stdlib.h>
#include <string.h>

#include "record_pass.h"

/* For records in UTF-8 that were repaired without loss. */
static void require_no_more_repair(const pass *first) {
    job work = *first->work;
    work.from = "utf-8";
    pass again = {.work = &work, .input = first->output, .checks = true};
    run_pass(&again, NULL, NULL, 0);
    REQUIRE(again.status == BIBCONV_OK && same_bytes(again.output, first->output),
            "a second repair changes nothing more");
    free_pass(&again);
}

/* MAB2 keeps the line end after a record, and no textual form does. */
static void drop_line_ends_after_records(blob *records) {
    const uint8_t record_end = 0x1D;
    size_t kept = 0;
    for (size_t at = 0; at < records->size; at++) {
        uint8_t byte = records->data[at];
        if (kept == 0 || records->data[kept - 1] != record_end || (byte != '\r' && byte != '\n')) {
            records->data[kept++] = byte;
        }
    }
    records->size = kept;
}

/* Reads the text that `first` wrote, and compares it with the records in their own form. */
static bool comes_back(const pass *first, const pass *direct) {
    bibconv_format form = first->work->options.output_format;
    job work = {.from = "utf-8",
                .options = {.text = {.on_error = BIBCONV_REPLACE},
                            .input_format = form,
                            .output_format = first->written_mab2 != 0 ? BIBCONV_FORMAT_MAB2
                                                                      : BIBCONV_FORMAT_ISO2709,
                            .no_detect = true,
                            .no_label = true}};
    pass back = {.work = &work};
    append(&back.input, bibconv_format_header(form), strlen(bibconv_format_header(form)));
    append(&back.input, first->output.data, first->output.size);
    append(&back.input, bibconv_format_footer(form), strlen(bibconv_format_footer(form)));
    run_pass(&back, NULL, NULL, 0);
    note_bytes("in their own form", direct->output);
    note_bytes("read back", back.output);
    bool is_same = back.status == BIBCONV_OK && same_bytes(back.output, direct->output);
    free(back.input.data);
    free_pass(&back);
    return is_same;
}

/* Unusual counts are exempt as in require_settled(), and so is a file of both MARC and MAB2. */
static void require_round_trip(const pass *first) {
    job work = *first->work;
    work.options.output_format = BIBCONV_FORMAT_AUTO;
    pass direct = {.work = &work, .input = first->input, .checks = true};
    run_pass(&direct, NULL, NULL, 0);
    drop_line_ends_after_records(&direct.output);
    if (direct.status == BIBCONV_OK && direct.written == first->written &&
        !direct.has_unusual_counts &&
        (first->written_mab2 == 0 || first->written_mab2 == first->written)) {
        REQUIRE(comes_back(first, &direct), "what a textual form is said to hold comes back");
    }
    free_pass(&direct);
}

static job take_job(blob *input, const plan *chosen) {
    uint8_t choice = take_byte(input);
    unsigned side = choice >> 6;
    job work = {.from = side == 1 ? chosen->encoding : NULL,
                .to = side == 2 ? chosen->encoding : NULL,
                .options = {.text = chosen->options,
                            .output_format = (bibconv_format)(choice & 7),
                            .no_detect = (choice & 8) != 0,
                            .no_label = (choice & 16) != 0}};
    if (side == 3) {
        work.options.input_format =
            (choice & 32) != 0 ? BIBCONV_FORMAT_ISO2709 : BIBCONV_FORMAT_MAB2;
    }
    note("side %u, formats %d and %d, no_detect %d, no_label %d", side, work.options.input_format,
         work.options.output_format, work.options.no_detect, work.options.no_label);
    return work;
}

void fuzz_records(blob input) {
    bool repairs = input.size > PLAN_SIZE && input.data[3] == 'R';
    bool surveys = input.size > PLAN_SIZE && input.data[4] == 'S';
    plan chosen = take_plan(&input);
    job work = take_job(&input, &chosen);
    work.options.repair = repairs && !work.options.no_detect;
    work.surveys = surveys;
    note("repair %d, survey %d", work.options.repair, work.surveys);
    pass first = {.work = &work, .input = input, .checks = true};
    run_pass(&first, "scalar", NULL, 0);
    if (first.status == BIBCONV_OK) {
        require_no_record_before(&first, input.size);
    }
    for (size_t kernel = 0; bibconv_kernel_name(kernel) != NULL; kernel++) {
        require_same(&first, bibconv_kernel_name(kernel), &chosen, 0);
    }
    size_t from = input.size * chosen.room / 256;
    size_t split = bibconv_records_split(input.data + from, input.size - from);
    REQUIRE(split <= input.size - from, "a split lies within the input");
    if (split != 0) {
        require_same(&first, bibconv_kernel_name(0), NULL, from + split);
    }
    bibconv_records_sniff(input.data, input.size);
    if (work.to == NULL && work.options.output_format <= BIBCONV_FORMAT_MAB2 &&
        first.output.size != 0 && !first.has_unusual_counts) {
        require_settled(&first);
        if (work.options.repair && first.lossy == 0) {
            require_no_more_repair(&first);
        }
    }
    if (work.options.output_format > BIBCONV_FORMAT_MAB2 &&
        work.options.output_format != BIBCONV_FORMAT_LINE && first.status == BIBCONV_OK &&
        first.written != 0 && !first.has_unheld) {
        require_round_trip(&first);
    }
    free_pass(&first);
}
