#include "job/text_lines.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "job/text_damage.h"
#include "record/show.h"
#include "text/shifted.h"

enum {
    BLOCK_SIZE = 128 * 1024,
    SPARE_ROOM = 512
};

/* A converter, and how far it is in its text, by which a problem is placed in the line. */
typedef struct stage {
    bibconv_converter *converter;
    uint64_t fed;
} stage;

typedef struct line_file {
    bc_run *run;
    bool detects;
    bc_detector detector;
    bibconv_survey survey;
    bc_claim claim;
    bc_verdict whole; /* on the text, whose usual encoding is its source */
    bool is_whole_told, is_rival_told;
    bc_text_mender mender;

    /* An encoding whose bytes show no lines, such as UTF-16, is made UTF-8 before all the rest. */
    stage wide;
    const char *wide_name;
    size_t wide_unit; /* 2 or 4, or else 1 */
    stage usual_reader, other_readers[BC_MAX_CANDIDATES], writer;
    bc_buffer block, unread, decoded, written;

    /* The line in progress. */
    const stage *running;
    const char *source;
    bc_quick_text line;
    bc_text_place place;
    uint8_t byte_before;
    size_t replaced_count; /* of bad input that has yet to reach the writer */
    bool is_as_read;       /* so the writer's offsets are places in it */

    bc_text_findings findings;
} line_file;

/* How many bytes of the input the line's first `size` came from. */
static size_t input_size(const line_file *file, size_t size) {
    if (file->wide_unit <= 1) {
        return size;
    }
    size_t units = 0;
    for (size_t at = 0; at < bc_least(size, file->line.size); at++) {
        uint8_t byte = file->line.bytes[at];
        units += (size_t)!bc_utf8_continues(byte) + (file->wide_unit == 2 && byte >= 0xF0);
    }
    return units * file->wide_unit;
}

static void on_problem(void *context, const bibconv_problem *problem) {
    line_file *file = context;
    if (file->running == &file->writer && problem->kind == BIBCONV_BAD_UNICODE) {
        return; /* see mark_replaced() */
    }
    file->replaced_count += file->running != &file->writer && problem->action == BIBCONV_REPLACE;
    bool is_wide = file->running == &file->wide;
    bool is_exact = !is_wide && (file->running != &file->writer || file->is_as_read);
    size_t at = is_exact && problem->offset > file->running->fed
                    ? bc_least((size_t)(problem->offset - file->running->fed), file->line.size)
                    : 0;
    bibconv_finding finding;
    if (bc_begin_problem(&file->findings, problem, is_wide ? file->wide_name : file->source,
                         file->run->options.to, &finding)) {
        if (!is_wide) {
            bc_show_context(&file->findings.message, file->line.bytes, file->line.size, at,
                            strcmp(file->source, "utf-8") == 0);
            bc_say_terminal_code(&file->findings, file->line.bytes, file->line.size, at);
        }
        if (problem->action == BIBCONV_STOP) {
            bc_say_way_on(&file->findings, problem, false);
        }
    }
    finding.offset = is_wide ? problem->offset : file->place.offset + input_size(file, at);
    bc_tell(&file->findings, &finding, file->place.line);
}

static bool open_stage(line_file *file, stage *opened, const char *from) {
    const bibconv_job_options *options = &file->run->options;
    if (opened->converter != NULL || bc_failed(&file->run->failure)) {
        return opened->converter != NULL;
    }
    bool is_writer = opened == &file->writer;
    bibconv_options conversion = options->conversion.text;
    conversion.on_error = options->on_error_in_text;
    conversion.on_problem = on_problem;
    conversion.context = file;
    /* Only a stage that sees the first bytes may drop a mark; UTF-8's is dropped before any. */
    conversion.keep_bom |=
        opened != &file->wide && (opened != &file->usual_reader || strcmp(from, "utf-8") == 0);
    conversion.normalize = is_writer ? conversion.normalize : BIBCONV_AS_MAPPED;
    bc_name to;
    if (!is_writer && bc_name_parse(&to, options->registry, options->to) &&
        (to.ignore || to.translit)) {
        conversion.on_error = to.translit ? BIBCONV_TRANSLIT : BIBCONV_SKIP;
    }
    const char *target = is_writer ? options->to : "utf-8";
    bibconv_status status =
        bibconv_open_with(&opened->converter, options->registry, from, target, &conversion);
    if (status == BIBCONV_NO_REFERENCES) {
        /* They are for the other side: see check_references(). */
        conversion.references = BIBCONV_REFERENCES_DEFAULT;
        status =
            bibconv_open_with(&opened->converter, options->registry, from, target, &conversion);
    }
    bc_run_check(file->run, status);
    return opened->converter != NULL;
}

static void check_references(bc_run *run, const char *from) {
    const bibconv_job_options *options = &run->options;
    if (options->conversion.text.references == BIBCONV_REFERENCES_ON) {
        bibconv_converter *trial = NULL;
        bc_run_check(run, bibconv_open_with(&trial, options->registry, from, options->to,
                                            &options->conversion.text));
        bibconv_close(trial);
    }
}

/* Adds to `out`. A stop ends the run. */
static void run_stage(line_file *file, stage *running, const uint8_t *bytes, size_t size, bool last,
                      bc_buffer *out) {
    file->running = running;
    size_t left = size;
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    for (uint8_t *room = NULL; result.status == BIBCONV_OUTPUT_FULL &&
                               (room = bc_buffer_room(out, left + SPARE_ROOM)) != NULL;) {
        result = bibconv_convert(running->converter, bytes + size - left, left, room,
                                 out->capacity - out->size, last);
        out->size += result.written;
        left -= result.read;
    }
    running->fed = last ? 0 : running->fed + size;
    file->run->stopped |= result.status == BIBCONV_STOPPED;
}

/* ---- One line ---- */

/* Whether the line means the same without what is around it. A part of a very long one may begin
 * or end within a character. */
static bool stands_alone(const line_file *file, const bc_lines *line, bool is_last) {
    bool is_cut =
        file->byte_before > ' ' || (!is_last && line->text.bytes[line->text.size - 1] > ' ');
    return (!is_cut || file->whole.source == file->detector.utf8) &&
           !bc_converter_is_shifted(file->usual_reader.converter);
}

static bc_verdict judge_line(line_file *file, const bc_lines *line, bool *is_sound) {
    bc_candidate *usual = file->whole.source;
    if (file->wide.converter != NULL) {
        *is_sound = line->is_plain || bc_seems_sound(&file->detector, &file->survey, &line->text);
        return (bc_verdict){usual, BC_SURE, NULL};
    }
    bc_verdict verdict = bc_judge_line(&file->detector, &file->claim, usual, line, is_sound);
    /* What is known of the whole is news for the first line that it applies to. A wrong -f is
     * wrong for all of them. */
    bool applies = !line->is_plain && verdict.source == usual &&
                   (file->detects ? !file->is_whole_told : file->whole.rival != NULL);
    return applies ? file->whole : verdict;
}

/* Whether what is amiss with UTF-8 may be damage that --repair undoes, and not another encoding. */
static bool may_be_damage(const line_file *file, const bc_lines *line, bc_verdict verdict) {
    return verdict.source == file->detector.utf8 && verdict.rival != NULL &&
           (line->kind.has_shifts || strcmp(verdict.rival->name, "cp1252") == 0 ||
            strcmp(verdict.rival->name, "iso-8859-1") == 0);
}

static void tell_verdict(line_file *file, const bc_lines *line, bc_verdict verdict) {
    bc_text_findings *findings = &file->findings;
    bc_candidate *usual = file->whole.source;
    bool is_usual = verdict.source == usual;
    bool is_of_whole = file->detects && is_usual && !file->is_whole_told && !line->is_plain;
    bool is_against_user = !file->detects && is_usual && verdict.rival != NULL;
    bool is_sure = verdict.certainty == BC_SURE;
    file->is_whole_told |= is_of_whole;
    if ((is_sure && is_usual && (!is_of_whole || usual == file->detector.utf8)) ||
        (is_against_user && (file->is_rival_told || verdict.certainty != BC_GARBLED))) {
        return;
    }
    file->is_rival_told |= is_against_user;
    bc_candidate *other = !is_sure ? verdict.rival : is_usual ? NULL : usual;
    bc_text_place place = file->place;
    place.offset += bc_compare_lines(findings, &file->detector, line, verdict.source, other);
    if (is_sure) {
        bc_tell_source(findings, verdict.source->name, is_usual ? NULL : usual->name, place);
        return;
    }
    /* One line is no reason to name its encoding for all the others. */
    bool is_of_one_line = is_against_user ? file->whole.rival == NULL : !is_of_whole;
    const char *suggestion = other != NULL && !is_of_one_line ? other->name : NULL;
    bc_tell_doubt(findings, verdict, is_against_user && is_of_one_line ? "auto" : suggestion,
                  place);
}

/* The usual reader must see the shifts of a line whose text comes from the mender. */
static void follow_shifts(line_file *file, const uint8_t *bytes, size_t size) {
    size_t kept = file->decoded.size;
    for (size_t at = 0, end = 0; at < size; at = end + 1) {
        end = bc_skip_ascii(bytes, at, size);
        run_stage(file, &file->usual_reader, bytes + at, end - at, false, &file->decoded);
    }
    file->decoded.size = kept;
}

/* Adds the line to `decoded`, as UTF-8. */
static void read_line(line_file *file, const bc_lines *line, bc_candidate *source, bool is_mended) {
    const uint8_t *bytes = line->text.bytes;
    bool is_usual = source == file->whole.source;
    if (is_usual && !is_mended) {
        run_stage(file, &file->usual_reader, bytes, line->text.size, false, &file->decoded);
        return;
    }
    /* It may be holding a letter, which must come first. */
    run_stage(file, &file->usual_reader, bytes, 0, true, &file->decoded);
    if (!is_mended) {
        stage *reader = &file->other_readers[bc_candidate_index(&file->detector, source)];
        if (open_stage(file, reader, source->name)) {
            run_stage(file, reader, bytes, line->text.size, true, &file->decoded);
        }
        return;
    }
    if (is_usual && line->kind.has_shifts && bc_has_escapes(source)) {
        follow_shifts(file, bytes, line->text.size);
    }
    /* A byte-order mark that was garbled with the text goes as a sound one does. */
    const bc_buffer *text = &file->mender.mender.text;
    bool is_first = file->place.line == 1 && file->byte_before == '\n';
    size_t mark = is_first && !file->run->options.conversion.text.keep_bom
                      ? bc_utf8_mark_size(text->bytes, text->size)
                      : 0;
    if (mark < text->size) {
        bc_buffer_add(&file->decoded, text->bytes + mark, text->size - mark);
    }
}

/* Bad input has been told of, and must not be written or told again as a U+FFFD of the text's own.
 * Given an ill-formed byte in its place, the writer uses the target's sign for a loss. */
static void mark_replaced(line_file *file) {
    static const char replacement[] = "\uFFFD";
    bc_buffer *text = &file->decoded;
    size_t size = 0;
    for (size_t at = 0; at < text->size;) {
        bool is_loss = file->replaced_count != 0 && text->size - at >= strlen(replacement) &&
                       memcmp(text->bytes + at, replacement, strlen(replacement)) == 0;
        text->bytes[size++] = is_loss ? 0xFF : text->bytes[at];
        at += is_loss ? strlen(replacement) : 1;
        file->replaced_count -= is_loss;
    }
    text->size = size;
}

static void write_decoded(line_file *file, bool last) {
    if (file->replaced_count != 0) {
        mark_replaced(file);
    }
    const uint8_t *text = file->decoded.size != 0 ? file->decoded.bytes : (const uint8_t *)"";
    run_stage(file, &file->writer, text, file->decoded.size, last || file->run->stopped,
              &file->written);
    file->decoded.size = 0;
}

static void convert_line(line_file *file, const uint8_t *bytes, size_t size, bool is_last) {
    bc_lines line = bc_describe_lines(&file->detector, bytes, size);
    bc_verdict verdict = {file->whole.source, BC_SURE, NULL};
    bool is_mended = false;
    file->line = line.text;
    file->run->has_non_ascii |= !line.is_plain;
    if (stands_alone(file, &line, is_last)) {
        bool is_sound = false;
        verdict = judge_line(file, &line, &is_sound);
        bool is_damage = !file->detects && may_be_damage(file, &line, verdict);
        is_mended = (verdict.certainty != BC_GARBLED || is_damage) &&
                    bc_mend_line(&file->mender, &line, verdict.source, is_sound, file->place);
        if (!(is_mended && is_damage)) {
            tell_verdict(file, &line, verdict);
        }
    }
    file->source = verdict.source->name;
    file->is_as_read = verdict.source == file->detector.utf8 && !is_mended;
    read_line(file, &line, verdict.source, is_mended);
    write_decoded(file, false);
    file->place.offset += input_size(file, size);
    file->byte_before = bytes[size - 1];
    file->place.line += file->byte_before == '\n';
}

/* ---- The file ---- */

static void convert_unread(line_file *file, bool last) {
    bc_buffer *unread = &file->unread;
    size_t at = 0;
    if (file->place.offset == 0 && file->wide.converter == NULL &&
        !file->run->options.conversion.text.keep_bom) {
        at = file->place.offset = bc_utf8_mark_size(unread->bytes, unread->size);
    }
    for (size_t size = 0; !bc_run_has_ended(file->run) &&
                          (size = bc_line_size(unread->bytes + at, unread->size - at, last)) != 0;
         at += size) {
        convert_line(file, unread->bytes + at, size, last && at + size == unread->size);
    }
    if (last && !bc_run_has_ended(file->run)) {
        file->line = (bc_quick_text){.bytes = unread->bytes + at};
        run_stage(file, &file->usual_reader, file->line.bytes, 0, true, &file->decoded);
        write_decoded(file, true);
    }
    memmove(unread->bytes, unread->bytes + at, unread->size - at);
    unread->size -= at;
}

/* A line at a time, so that its problems have their line. */
static void convert_wide(line_file *file, const uint8_t *bytes, size_t size, bool last) {
    bc_run *run = file->run;
    size_t at = 0;
    do {
        const uint8_t *newline = memchr(bytes + at, '\n', size - at);
        size_t end =
            newline != NULL ? bc_least((size_t)(newline - bytes) + file->wide_unit, size) : size;
        run_stage(file, &file->wide, bytes + at, end - at, last && end == size, &file->unread);
        /* What came before a stop is still written. */
        bool is_stopped = run->stopped;
        run->stopped = false;
        if (!file->unread.failed) {
            convert_unread(file, is_stopped || (last && end == size));
        }
        run->stopped |= is_stopped;
        at = end;
    } while (at < size && !bc_run_has_ended(run));
}

static void convert_blocks(line_file *file, bc_input *in) {
    bc_run *run = file->run;
    for (bool last = false; !last && !bc_run_has_ended(run);) {
        bool is_wide = file->wide.converter != NULL;
        uint8_t *room = bc_buffer_room(is_wide ? &file->block : &file->unread, BLOCK_SIZE);
        size_t size = room != NULL ? bc_input_read(in, room, BLOCK_SIZE) : 0;
        bc_input_check(in);
        last = size < BLOCK_SIZE;
        if (room != NULL && is_wide) {
            convert_wide(file, room, size, last);
        } else if (room != NULL) {
            file->unread.size += size;
            convert_unread(file, last);
        }
        if (room == NULL || file->unread.failed || file->decoded.failed || file->written.failed ||
            file->detector.out_of_memory) {
            bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
        }
        bc_output_write(&run->converted, file->written.bytes, file->written.size);
        bc_buffer_clear(&file->written);
        bc_run_advance(run, in->consumed);
        in->consumed = 0;
    }
}

static void start_wide(line_file *file, const bc_input *in, const char *from) {
    bc_name name;
    bc_name_parse(&name, file->run->options.registry, from);
    file->wide_name = from;
    file->wide_unit = name.kind == BC_NAME_WIDE ? name.wide.unit_size : 1;
    file->place.offset =
        bc_marked_wide_encoding(in->head, in->head_size) != NULL ? file->wide_unit : 0;
    file->survey = bc_survey_of_nothing(&file->detector, true);
    file->whole.source = file->detector.utf8;
    open_stage(file, &file->wide, from);
}

/* Chooses the usual encoding, and returns its name as the user knows it. */
static const char *survey_file(line_file *file, bc_input *in) {
    const bibconv_job_options *options = &file->run->options;
    bc_detector *detector = &file->detector;
    const char *from = options->from != NULL && !file->detects ? options->from : "utf-8";
    bc_name name;
    bc_name_parse(&name, options->registry, from);
    const char *marked = bc_marked_wide_encoding(in->head, in->head_size);
    const char *guessed = bc_guess_wide_encoding(in->head, in->head_size);
    const char *wide = !bc_has_ascii_lines(detector, &name)          ? from
                       : name.kind == BC_NAME_UTF8 && marked != NULL ? marked
                       : file->detects                               ? guessed
                                                                     : NULL;
    if (wide != NULL) {
        start_wide(file, in, wide);
        return wide;
    }
    if (guessed != NULL) {
        bc_tell_wrong_start(&file->findings, name.canonical, marked != NULL ? marked : guessed,
                            in->head, in->head_size);
        file->is_rival_told = true;
    }
    file->claim =
        (bc_claim){&file->survey, bc_stated_candidate(detector, &name), NULL, !file->detects};
    bc_text_survey found =
        bc_survey_text(detector, file->claim, (bc_file_start){bc_input_peek, in});
    file->survey = found.survey;
    bool is_obeyed = file->detects || found.verdict.source == file->claim.stated;
    file->whole = is_obeyed ? found.verdict : (bc_verdict){file->claim.stated, BC_SURE, NULL};
    return file->whole.source->name;
}

static void close_file(line_file *file) {
    bibconv_close(file->wide.converter);
    bibconv_close(file->usual_reader.converter);
    bibconv_close(file->writer.converter);
    for (size_t i = 0; i < BC_MAX_CANDIDATES; i++) {
        bibconv_close(file->other_readers[i].converter);
    }
    bc_buffer_free(&file->block);
    bc_buffer_free(&file->unread);
    bc_buffer_free(&file->decoded);
    bc_buffer_free(&file->written);
    bc_free_mender(&file->mender.mender);
    bc_close_detector(&file->detector);
    bc_free_text_findings(&file->findings);
    free(file);
}

void bc_convert_lines(bc_run *run, bc_input *in) {
    const bibconv_job_options *options = &run->options;
    line_file *file = calloc(1, sizeof *file);
    if (file == NULL) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
        return;
    }
    file->run = file->findings.run = run;
    file->detects = bc_means_detection(options->from);
    file->place.line = 1;
    file->byte_before = '\n';
    file->detector.registry = options->registry;
    file->detector.checks_every_word = options->checks_all_text || options->conversion.repair;
    file->detector.spelling = &options->conversion.text;
    bc_isa_choose(options->conversion.text.kernel, &file->detector.isa);
    bool had_non_ascii = run->has_non_ascii;
    run->has_non_ascii = false;
    if (!bc_prepare_detector(&file->detector)) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
    } else {
        const char *holds = survey_file(file, in);
        file->source = file->whole.source->name;
        file->mender = (bc_text_mender){&file->findings, &file->detector, .survey = &file->survey};
        bc_look_for_markup(&file->mender, in->head, in->head_size);
        check_references(run, holds);
        if (open_stage(file, &file->usual_reader, file->source) &&
            open_stage(file, &file->writer, "utf-8")) {
            convert_blocks(file, in);
        }
        bibconv_tally_row row = {file->place.line - (file->byte_before == '\n'),
                                 run->has_non_ascii || file->wide.converter != NULL ? holds
                                                                                    : "ascii",
                                 "text", "", false};
        if (options->tally_contents) {
            bc_tally_add_row(&run->contents, &row);
        }
    }
    run->has_non_ascii |= had_non_ascii;
    close_file(file);
}
