/* Converting text a block at a time, and saying where and why it goes wrong. */
#include <stdio.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "base/utf8.h"
#include "cli/complain.h"
#include "cli/progress.h"
#include "cli/run.h"
#include "detect/guess.h"
#include "record/show.h"
#include "simd/record_scan.h"
#include "tables/chart.h"
#include "text/names.h"

enum {
    BLOCK_SIZE = 128 * 1024,
    HISTORY = 512, /* of the block before: a problem may be found some way after it begins */
    OUTPUT_SIZE = 4 * BLOCK_SIZE,
    LAST_LATIN = 0x2FF
};

typedef struct text_run {
    run *job;
    bibconv_converter *converter;
    const bc_record_scans *scans;
    bc_name from, to;
    size_t unit_size; /* 2 or 4 for UTF-16 or UTF-32, else 1 */
    bool big_endian;

    uint64_t window_offset; /* of window[0], in the input */
    size_t window_size;
    size_t counted; /* how much of the window `line` takes into account */
    uint64_t line;

    bool has_guessed;
    const char *guess;
    bc_guesser guesser;
    tally met; /* kinds of problem */
    bc_buffer message;
    uint8_t window[HISTORY + BLOCK_SIZE + BC_SCAN_SLACK];
    uint8_t converted[OUTPUT_SIZE];
} text_run;

static uint32_t unit_at(const text_run *text, size_t at) {
    uint32_t unit = 0;
    for (size_t i = 0; i < text->unit_size; i++) {
        unit = unit << 8 | text->window[at + (text->big_endian ? i : text->unit_size - 1 - i)];
    }
    return unit;
}

static uint64_t count_newlines(const text_run *text, size_t start, size_t end) {
    if (text->unit_size == 1) {
        return text->scans->count(text->window + start, end - start, '\n');
    }
    uint64_t count = 0;
    for (size_t at = start; at + text->unit_size <= end; at += text->unit_size) {
        count += unit_at(text, at) == '\n';
    }
    return count;
}

static void count_lines_to(text_run *text, size_t at) {
    at -= at % text->unit_size;
    if (at >= text->counted) {
        text->line += count_newlines(text, text->counted, at);
    } else {
        text->line -= count_newlines(text, at, text->counted);
    }
    text->counted = at;
}

static void show_context(text_run *text, size_t at) {
    if (text->unit_size == 1) {
        bc_show_context(&text->message, text->window, text->window_size, at,
                        text->from.kind == BC_NAME_UTF8);
        return;
    }
    uint8_t narrow[4 * 2 * BC_CONTEXT];
    size_t size = 0;
    size_t place = 0;
    size_t reach = BC_CONTEXT * text->unit_size;
    at -= at % text->unit_size;
    for (size_t i = at > reach ? at - reach : 0;
         i < at + reach && i + text->unit_size <= text->window_size; i += text->unit_size) {
        uint32_t unit = unit_at(text, i);
        place = i <= at ? size : place;
        bool is_whole = utf8proc_codepoint_valid((utf8proc_int32_t)unit);
        size += bc_utf8_write(narrow + size, is_whole ? unit : BC_REPLACEMENT_CHARACTER);
    }
    bc_show_context(&text->message, narrow, size, place, true);
}

/* Latin text in UTF-16 has a zero in every other byte. */
static const char *guess_unmarked_utf16(const text_run *text) {
    size_t size = text->window_size < 512 ? text->window_size : 512;
    size_t zeros[2] = {0, 0};
    for (size_t at = 0; at < size; at++) {
        zeros[at % 2] += text->window[at] == 0;
    }
    if (text->unit_size != 1 || size < 8) {
        return NULL;
    }
    return zeros[1] > size / 16 && zeros[0] < zeros[1] / 8 + 1   ? "utf-16le"
           : zeros[0] > size / 16 && zeros[1] < zeros[0] / 8 + 1 ? "utf-16be"
                                                                 : NULL;
}

static const char *guess_encoding(text_run *text) {
    if (!text->has_guessed && text->unit_size == 1) {
        text->guess = guess_unmarked_utf16(text);
        if (text->guess == NULL) {
            text->guess =
                bc_guess(&text->guesser, text->window, text->window_size, text->from.canonical);
        }
    }
    text->has_guessed = true;
    return text->guess;
}

/* Enters a finding at `at` in the window, with the message that has been built. */
static void enter(text_run *text, bibconv_finding *finding, size_t at) {
    count_lines_to(text, at);
    finding->count = 1;
    if (finding->suggestion != NULL && text->message.size != 0) {
        bc_show_suggestion(&text->message, finding->suggestion);
    }
    entry found = {finding, true, text->line, "", bc_buffer_string(&text->message)};
    ledger_enter(&text->job->book, &found);
    bc_buffer_clear(&text->message);
}

static void advise(text_run *text, const bibconv_problem *problem) {
    const bibconv_options *options = &text->job->options.conversion.text;
    if (problem->action != BIBCONV_STOP) {
        return;
    }
    if (problem->kind != BIBCONV_UNENCODABLE) {
        bool was_assumed = text->job->options.from == NULL && text->unit_size == 1;
        bc_buffer_add_text(&text->message,
                           was_assumed
                               ? "; name the encoding with -f, or go on with --on-error replace"
                               : "; --on-error replace would go on");
    } else if (text->to.kind == BC_NAME_COMPILED && options->references != BIBCONV_REFERENCES_ON &&
               bc_encoding_spells_references(&text->to.encoding) && problem->code_point >= ' ') {
        bc_buffer_add_text(&text->message,
                           "; --references would keep it, and --on-error translit approximate it");
    } else {
        bc_buffer_add_text(&text->message, "; --on-error translit or replace would go on");
    }
}

static void on_problem(void *context, const bibconv_problem *problem) {
    text_run *text = context;
    uint64_t offset = problem->offset > text->window_offset ? problem->offset : text->window_offset;
    size_t at = (size_t)(offset - text->window_offset);
    at = at < text->window_size ? at : text->window_size;
    bibconv_finding finding = {
        .kind = bc_problem_name(problem->kind),
        .action = bc_action_of(problem->action),
        .offset = problem->offset,
        .code_point = problem->code_point,
        .byte_count = problem->byte_count,
        .suggestion = problem->kind != BIBCONV_UNENCODABLE ? guess_encoding(text) : NULL};
    memcpy(finding.bytes, problem->bytes, sizeof finding.bytes);
    const tally_row *kind = &text->met.rows[tally_add(&text->met, finding.kind, 1)];
    if (ledger_wants_message(&text->job->book, kind->count - 1)) {
        bc_show_problem(&text->message, problem, text->from.canonical, text->to.canonical);
        show_context(text, at);
        if (finding.suggestion == NULL) {
            advise(text, problem);
        }
    }
    enter(text, &finding, at);
}

static void note(text_run *text, const char *kind, const char *suggestion, size_t at) {
    bibconv_finding finding = {
        .kind = kind, .offset = at, .suggestion = suggestion, .code_point = BIBCONV_NO_CODE_POINT};
    show_context(text, at);
    enter(text, &finding, at);
}

/* Looks in the first block for mistakes that cause no problem, given what it was converted to. */
static void review_first_block(text_run *text, size_t converted_size) {
    const uint8_t *bytes = text->window;
    size_t size = text->window_size;
    if (text->has_guessed || text->unit_size != 1) {
        return;
    }
    size_t first_high = 0;
    while (first_high < size && bytes[first_high] < 0x80) {
        first_high++;
    }
    bc_utf8_census census = bc_take_utf8_census(bytes + first_high, size - first_high);
    bool reads_as_utf8 = census.good != 0 && census.bad <= (size == BLOCK_SIZE ? 3 : 0);
    bool is_utf8 = text->from.kind == BC_NAME_UTF8;
    bool doubtful = guess_unmarked_utf16(text) != NULL || (reads_as_utf8 && !is_utf8) ||
                    (text->from.kind == BC_NAME_COMPILED && text->to.kind == BC_NAME_UTF8 &&
                     bc_weigh_marks(&text->guesser, text->converted, converted_size) < 0);
    size_t twice = is_utf8 && reads_as_utf8 ? bc_find_double_encoding(bytes, size) : size;
    if (doubtful && guess_encoding(text) != NULL) {
        bc_buffer_print(&text->message, "the text does not read well as %s", text->from.canonical);
        note(text, "wrong-encoding", text->guess, first_high < size ? first_high : 0);
    } else if (twice < size) {
        bc_buffer_add_text(&text->message, BC_DOUBLE_ENCODING_TEXT);
        note(text, "double-encoded", NULL, twice);
    }
    text->has_guessed = text->guess != NULL;
}

/* Mirrors the converter's reading of a byte-order mark, for the sake of line numbers. */
static void learn_unit(text_run *text) {
    const uint8_t *bytes = text->window;
    bool is_wide = text->from.kind == BC_NAME_WIDE;
    bool little = text->window_size >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE;
    bool big = text->window_size >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF;
    bool big_32 = text->window_size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0;
    bool little_32 = text->window_size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0;
    text->unit_size = is_wide ? text->from.wide.unit_size : 1;
    if (text->from.kind == BC_NAME_UTF8 && (little || big || big_32)) {
        text->unit_size = little_32 || big_32 ? 4 : 2;
    }
    text->big_endian =
        big || big_32 || (is_wide && !little && text->from.wide.order == BC_ORDER_BIG);
}

static bool is_plain_ascii(const text_run *text, const uint8_t *bytes, size_t size) {
    return (text->scans->survey(bytes, size).traits & BC_HAS_HIGH) == 0 &&
           memchr(bytes, 0x1B, size) == NULL && memchr(bytes, 0x0E, size) == NULL;
}

static void convert_block(text_run *text, const uint8_t *bytes, size_t size, bool last) {
    run *job = text->job;
    bool is_first = bytes == text->window;
    if (job->book.counts.non_ascii == 0 && !is_plain_ascii(text, bytes, size)) {
        job->book.counts.non_ascii = 1;
    }
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    while (result.status == BIBCONV_OUTPUT_FULL) {
        result = bibconv_convert(text->converter, bytes, size, text->converted, OUTPUT_SIZE, last);
        output_write(&job->converted, text->converted, result.written);
        bytes += result.read;
        size -= result.read;
    }
    job->stopped = result.status != BIBCONV_OK;
    if (is_first && !job->stopped) {
        review_first_block(text, result.written);
    }
}

static void slide_window(text_run *text) {
    count_lines_to(text, text->window_size);
    memmove(text->window, text->window + text->window_size - HISTORY, HISTORY);
    text->window_offset += text->window_size - HISTORY;
    text->window_size = text->counted = HISTORY;
}

static text_run *open_text(run *job) {
    const cli_options *options = &job->options;
    text_run *text = calloc(1, sizeof *text);
    if (text == NULL) {
        fail_for_memory();
    }
    const char *from = options->from != NULL ? options->from : "utf-8";
    bibconv_options conversion = options->conversion.text;
    conversion.on_problem = on_problem;
    conversion.context = text;
    check_opened(options, bibconv_open(&text->converter, from, options->to, &conversion));
    bc_isa isa = BC_SCALAR;
    bc_isa_choose(NULL, &isa);
    bc_name_parse(&text->from, NULL, from);
    bc_name_parse(&text->to, NULL, options->to);
    text->job = job;
    text->scans = bc_record_scans_for(isa);
    text->line = 1;
    return text;
}

static void describe_contents(text_run *text) {
    char row[sizeof(tally_row) + BC_MAX_NAME];
    const char *holds = text->guess != NULL    ? text->guess
                        : text->unit_size != 1 ? text->unit_size == 2 ? "utf-16" : "utf-32"
                        : text->job->book.counts.non_ascii == 0 ? "ascii"
                                                                : text->from.canonical;
    count_lines_to(text, text->window_size);
    bool ends_line = text->counted == 0 || unit_at(text, text->counted - text->unit_size) == '\n';
    snprintf(row, sizeof row, "text\t\t%s", holds);
    tally_add(&text->job->book.contents, row, text->line - ends_line);
}

void convert_text(run *job, input *in) {
    text_run *text = open_text(job);
    uint64_t consumed = 0;
    for (bool last = false; !last && !job->stopped;) {
        uint8_t *block = text->window + text->window_size;
        size_t size = input_read(in, block, BLOCK_SIZE);
        input_check(in);
        last = size < BLOCK_SIZE;
        text->window_size += size;
        if (block == text->window) {
            learn_unit(text);
        }
        convert_block(text, block, size, last);
        progress_advance(in->consumed - consumed, 0);
        consumed = in->consumed;
        if (!last) {
            slide_window(text);
        }
    }
    describe_contents(text);
    bibconv_close(text->converter);
    bc_guesser_close(&text->guesser);
    bc_buffer_free(&text->message);
    free(text);
}

static bool is_another_script(const bc_set *set) {
    const bc_chart *chart = &bc_charts[set->index];
    size_t foreign = 0;
    for (size_t i = 0; i < chart->row_count; i++) {
        utf8proc_category_t category =
            utf8proc_category((utf8proc_int32_t)chart->rows[i].code_point);
        foreign += chart->rows[i].code_point > LAST_LATIN && category >= UTF8PROC_CATEGORY_LU &&
                   category <= UTF8PROC_CATEGORY_LO;
    }
    return 3 * foreign > chart->row_count;
}

void note_seven_bit(run *job, bool in_text) {
    bc_name from;
    if (job->options.from == NULL || job->book.counts.non_ascii != 0 ||
        !bc_name_parse(&from, NULL, job->options.from) || from.kind != BC_NAME_COMPILED ||
        !bc_encoding_keeps_ascii(&from.encoding) || from.encoding.slots[1] == NULL ||
        !is_another_script(from.encoding.slots[1])) {
        return;
    }
    char suggestion[BC_MAX_NAME];
    char message[4 * BC_MAX_NAME];
    snprintf(suggestion, sizeof suggestion, "g0=%s", from.encoding.slots[1]->name);
    snprintf(message, sizeof message,
             "the input has no byte above 7F and no shift, so %s read it as plain ASCII; if it is "
             "7-bit text, try -f %s",
             from.canonical, suggestion);
    bibconv_finding finding = {.kind = "only-ascii",
                               .count = 1,
                               .suggestion = in_text ? suggestion : NULL,
                               .code_point = BIBCONV_NO_CODE_POINT};
    ledger_enter(&job->book, &(entry){&finding, in_text, 0, "", message});
}
