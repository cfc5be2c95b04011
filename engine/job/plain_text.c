#include "job/plain_text.h"

#include <stdlib.h>

#include "job/text_lines.h"
#include "job/text_review.h"
#include "record/wording.h"
#include "text/shifted.h"

enum {
    OUTPUT_SIZE = 4 * BC_TEXT_BLOCK
};

typedef struct text_file {
    bc_run *run;
    bibconv_converter *converter;
    bc_name from, to;
    bc_text_review review;
    bc_text_findings findings;
    bc_window window;
    uint8_t converted[OUTPUT_SIZE];
} text_file;

static void on_problem(void *context, const bibconv_problem *problem) {
    text_file *text = context;
    size_t at = bc_window_place(&text->window, problem->offset);
    bool is_error = problem->kind != BIBCONV_UNENCODABLE;
    const char *suggestion = is_error ? bc_review_error(&text->review, at) : NULL;
    bibconv_finding finding;
    if (bc_begin_problem(&text->findings, problem, text->from.canonical, text->to.canonical,
                         &finding)) {
        bc_buffer *message = &text->findings.message;
        bc_window_show(&text->window, at, message);
        bc_say_terminal_code(&text->findings, text->window.bytes, text->window.size, at);
        if (suggestion != NULL) {
            bc_say_suggestion(message, suggestion);
        } else if (problem->action == BIBCONV_STOP) {
            bool is_unnamed = text->run->options.from == NULL && text->window.unit_size == 1;
            bc_say_way_on(&text->findings, problem, is_unnamed && !text->review.has_stray_bytes);
        }
    }
    finding.suggestion = suggestion;
    bc_tell(&text->findings, &finding, bc_window_line(&text->window, at));
}

static bool is_plain_ascii(const bc_record_scans *scans, const uint8_t *bytes, size_t size) {
    return scans->find_masked(bytes, size, 0x80, 0x80) == size &&
           memchr(bytes, BC_ESCAPE, size) == NULL && memchr(bytes, BC_SHIFT_OUT, size) == NULL;
}

static void convert_block(text_file *text, const uint8_t *bytes, size_t size, bool last) {
    bc_run *run = text->run;
    run->has_non_ascii = run->has_non_ascii || !is_plain_ascii(text->window.scans, bytes, size);
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    while (result.status == BIBCONV_OUTPUT_FULL) {
        result = bibconv_convert(text->converter, bytes, size, text->converted, OUTPUT_SIZE, last);
        bc_output_write(&run->converted, text->converted, result.written);
        bytes += result.read;
        size -= result.read;
    }
    run->stopped = result.status != BIBCONV_OK;
}

static void tally_contents(text_file *text) {
    size_t unit_size = text->window.unit_size;
    const char *better = text->review.suggestion;
    const char *holds = better != NULL ? (bc_means_detection(better) ? "several encodings" : better)
                        : unit_size == 2            ? "utf-16"
                        : unit_size == 4            ? "utf-32"
                        : !text->run->has_non_ascii ? "ascii"
                                                    : text->from.canonical;
    bibconv_tally_row row = {bc_window_line_count(&text->window), holds, "text", "", false};
    bc_tally_add_row(&text->run->contents, &row);
}

static void convert_blocks(text_file *text, bc_input *in) {
    bc_run *run = text->run;
    bc_window *window = &text->window;
    for (bool first = true, last = false; !last && !bc_run_has_ended(run); first = false) {
        uint8_t *block = window->bytes + window->size;
        size_t size = bc_input_read(in, block, BC_TEXT_BLOCK);
        bc_input_check(in);
        last = size < BC_TEXT_BLOCK;
        window->size += size;
        if (first) {
            bc_window_start(window, &text->from, bc_record_scans_for(text->review.detector.isa));
        }
        bc_review_block(&text->review, size, last, bc_converter_is_shifted(text->converter));
        convert_block(text, block, size, last);
        bc_finish_review(&text->review);
        bc_run_advance(run, in->consumed);
        in->consumed = 0;
        if (!last) {
            bc_window_slide(window);
        }
    }
    if (run->options.tally_contents && !bc_failed(&run->failure)) {
        tally_contents(text);
    }
}

void bc_convert_text_file(bc_run *run, bc_input *in) {
    const bibconv_job_options *options = &run->options;
    if (options->conversion.repair || bc_means_detection(options->from)) {
        bc_convert_lines(run, in);
        return;
    }
    text_file *text = calloc(1, sizeof *text);
    if (text == NULL) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
        return;
    }
    text->run = text->findings.run = run;
    text->review.findings = &text->findings;
    text->review.window = &text->window;
    text->review.from = &text->from;
    text->review.detector.registry = options->registry;
    text->review.detector.checks_every_word = options->checks_all_text;
    bc_isa_choose(options->conversion.text.kernel, &text->review.detector.isa);
    const char *from = options->from != NULL ? options->from : "utf-8";
    bibconv_options conversion = options->conversion.text;
    conversion.on_error = options->on_error_in_text;
    conversion.on_problem = on_problem;
    conversion.context = text;
    bc_run_check(run, bibconv_open_with(&text->converter, options->registry, from, options->to,
                                        &conversion));
    bc_name_parse(&text->from, options->registry, from);
    bc_name_parse(&text->to, options->registry, options->to);
    convert_blocks(text, in);
    bibconv_close(text->converter);
    bc_close_text_review(&text->review);
    bc_free_text_findings(&text->findings);
    free(text);
}
