#include "job/plain_text.h"

#include <stdlib.h>

#include "detect/guess.h"
#include "job/window.h"
#include "record/show.h"

enum {
    OUTPUT_SIZE = 4 * BC_TEXT_BLOCK,
    UTF16_SAMPLE = 512,
    LONGEST_CUT = 3, /* of a UTF-8 character, by the end of a block */
    ESCAPE = 0x1B,
    SHIFT_OUT = 0x0E
};

typedef struct text_file {
    bc_run *run;
    bibconv_converter *converter;
    bc_name from, to;
    bool has_guessed;
    const char *guess; /* an encoding that would fit better, or NULL */
    bc_buffer message; /* of the next finding */
    bc_guesser guesser;
    bc_tally kinds_met;
    bc_window window;
    uint8_t converted[OUTPUT_SIZE];
} text_file;

/* Latin text in UTF-16 has a zero in every other byte, and hardly any in the bytes between. */
static const char *guess_unmarked_utf16(const bc_window *window) {
    size_t size = window->size < UTF16_SAMPLE ? window->size : UTF16_SAMPLE;
    if (size < 8) {
        return NULL;
    }
    size_t zeros[2] = {0, 0};
    for (size_t at = 0; at < size; at++) {
        zeros[at % 2] += window->bytes[at] == 0;
    }
    return zeros[1] > size / 16 && zeros[0] <= zeros[1] / 8   ? "utf-16le"
           : zeros[0] > size / 16 && zeros[1] <= zeros[0] / 8 ? "utf-16be"
                                                              : NULL;
}

static const char *guess_encoding(text_file *text) {
    const bc_window *window = &text->window;
    if (!text->has_guessed && window->unit_size == 1) {
        text->guess = guess_unmarked_utf16(window);
        if (text->guess == NULL) {
            text->guess =
                bc_guess(&text->guesser, window->bytes, window->size, text->from.canonical);
        }
    }
    text->has_guessed = true;
    return text->guess;
}

/* Adds a finding at `at` in the window, with the message that has been built. */
static void add_finding(text_file *text, const bibconv_finding *finding, size_t at) {
    if (finding->suggestion != NULL && text->message.size != 0) {
        bc_show_suggestion(&text->message, finding->suggestion);
    }
    bibconv_job_finding found = {.finding = finding,
                                 .line = bc_window_line(&text->window, at),
                                 .id = "",
                                 .message = bc_buffer_string(&text->message)};
    if (text->message.failed) {
        bc_fail_with(&text->run->failure, BIBCONV_NO_MEMORY);
    }
    bc_run_add_finding(text->run, found);
    bc_buffer_clear(&text->message);
}

static bool target_has_references(const text_file *text) {
    const bibconv_options options = {.references = BIBCONV_REFERENCES_ON};
    bibconv_converter *trial = NULL;
    bool has = text->to.kind == BC_NAME_COMPILED &&
               bibconv_open_with(&trial, text->run->options.registry, "utf-8", text->to.canonical,
                                 &options) == BIBCONV_OK;
    bibconv_close(trial);
    return has;
}

static const char *way_to_go_on(const text_file *text, const bibconv_problem *problem) {
    const bibconv_job_options *options = &text->run->options;
    if (problem->kind != BIBCONV_UNENCODABLE) {
        return options->from == NULL && text->window.unit_size == 1
                   ? "; name the encoding with -f, or go on with --on-error replace"
                   : "; --on-error replace would go on";
    }
    bool has_references = problem->code_point >= ' ' && target_has_references(text);
    return has_references && options->conversion.text.references != BIBCONV_REFERENCES_ON
               ? "; --references would keep it, and --on-error translit approximate it"
               : "; --on-error translit or replace would go on";
}

static void on_problem(void *context, const bibconv_problem *problem) {
    text_file *text = context;
    size_t at = bc_window_place(&text->window, problem->offset);
    bibconv_finding finding = {
        .kind = bc_problem_name(problem->kind),
        .action = bc_action_of(problem->action),
        .count = 1,
        .offset = problem->offset,
        .code_point = problem->code_point,
        .byte_count = problem->byte_count,
        .suggestion = problem->kind != BIBCONV_UNENCODABLE ? guess_encoding(text) : NULL};
    memcpy(finding.bytes, problem->bytes, sizeof finding.bytes);
    if (bc_run_wants_message(text->run, &text->kinds_met, finding.kind)) {
        bc_show_problem(&text->message, problem, text->from.canonical, text->to.canonical);
        bc_window_show(&text->window, at, &text->message);
        if (finding.suggestion == NULL && problem->action == BIBCONV_STOP) {
            bc_buffer_add_text(&text->message, way_to_go_on(text, problem));
        }
    }
    add_finding(text, &finding, at);
}

/* For the first block, where a place in the window is an offset in the text. */
static void add_note(text_file *text, const char *kind, const char *suggestion, size_t at) {
    bibconv_finding finding = {.kind = kind,
                               .count = 1,
                               .offset = at,
                               .suggestion = suggestion,
                               .code_point = BIBCONV_NO_CODE_POINT};
    bc_window_show(&text->window, at, &text->message);
    add_finding(text, &finding, at);
}

/* Looks in the first block for mistakes that cause no problem, given what it was converted to. */
static void review_first_block(text_file *text, size_t converted_size) {
    const uint8_t *bytes = text->window.bytes;
    size_t size = text->window.size;
    if (text->has_guessed || text->window.unit_size != 1) {
        return;
    }
    size_t first_high = 0;
    while (first_high < size && bytes[first_high] < 0x80) {
        first_high++;
    }
    bc_utf8_census census = bc_take_utf8_census(bytes + first_high, size - first_high);
    bool reads_as_utf8 =
        census.good != 0 && census.bad <= (size == BC_TEXT_BLOCK ? LONGEST_CUT : 0);
    bool is_utf8 = text->from.kind == BC_NAME_UTF8;
    bool is_doubtful = guess_unmarked_utf16(&text->window) != NULL || (reads_as_utf8 && !is_utf8) ||
                       (text->to.kind == BC_NAME_UTF8 && text->from.kind == BC_NAME_COMPILED &&
                        bc_weigh_marks(&text->guesser, text->converted, converted_size) < 0);
    size_t twice = is_utf8 && reads_as_utf8 ? bc_find_double_encoding(bytes, size) : size;
    if (is_doubtful && guess_encoding(text) != NULL) {
        bc_buffer_print(&text->message, "the text does not read well as %s", text->from.canonical);
        add_note(text, "wrong-encoding", text->guess, first_high < size ? first_high : 0);
    } else if (twice < size) {
        bc_buffer_add_text(&text->message, BC_DOUBLE_ENCODING_TEXT);
        add_note(text, "double-encoded", NULL, twice);
    }
    /* A problem in a later block may have more to go by. */
    text->has_guessed = text->guess != NULL;
}

static bool is_plain_ascii(const bc_record_scans *scans, const uint8_t *bytes, size_t size) {
    return (scans->survey(bytes, size).traits & BC_HAS_HIGH) == 0 &&
           memchr(bytes, ESCAPE, size) == NULL && memchr(bytes, SHIFT_OUT, size) == NULL;
}

/* Returns how much of its end is in text->converted. */
static size_t convert_block(text_file *text, const uint8_t *bytes, size_t size, bool last) {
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
    return result.written;
}

static void tally_contents(text_file *text) {
    size_t unit_size = text->window.unit_size;
    const char *holds = text->guess != NULL         ? text->guess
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
    bc_isa isa = BC_SCALAR;
    bc_isa_choose(run->options.conversion.text.kernel, &isa);
    for (bool first = true, last = false; !last && !bc_run_has_ended(run); first = false) {
        uint8_t *block = window->bytes + window->size;
        size_t size = bc_input_read(in, block, BC_TEXT_BLOCK);
        bc_input_check(in);
        last = size < BC_TEXT_BLOCK;
        window->size += size;
        if (first) {
            bc_window_start(window, &text->from, bc_record_scans_for(isa));
        }
        size_t converted_size = convert_block(text, block, size, last);
        if (first && !run->stopped) {
            review_first_block(text, converted_size);
        }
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
    text_file *text = calloc(1, sizeof *text);
    if (text == NULL) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
        return;
    }
    text->run = run;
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
    bc_guesser_close(&text->guesser);
    bc_buffer_free(&text->message);
    free(text);
}
