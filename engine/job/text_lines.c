#include "job/text_lines.h"

#include <stdlib.h>

#include "detect/codes.h"
#include "job/text_findings.h"
#include "record/show.h"
#include "record/wording.h"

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
    bool is_garbled; /* by the encoding that was given */
    bc_detector detector;
    bibconv_survey survey;
    bc_claim claim;
    bc_candidate *usual; /* the encoding of the file as a whole */
    bc_mender mender;

    stage wide; /* which turns UTF-16 or UTF-32 into UTF-8 before all the rest */
    stage usual_reader, other_readers[BC_MAX_CANDIDATES], writer;
    bc_buffer block, unread, decoded, written;

    /* The line in progress. */
    const stage *running;
    const char *source;
    bc_quick_text line;
    bc_text_place place;
    bool is_in_line; /* what came before did not end with a newline */
    bool is_as_read; /* so the writer's offsets are places in it */

    bc_text_findings findings;
} line_file;

static void on_problem(void *context, const bibconv_problem *problem) {
    line_file *file = context;
    bool is_exact =
        file->running != &file->wide && (file->running != &file->writer || file->is_as_read);
    size_t at = is_exact && problem->offset > file->running->fed
                    ? (size_t)(problem->offset - file->running->fed)
                    : 0;
    bibconv_finding finding;
    if (bc_begin_problem(&file->findings, problem, file->source, file->run->options.to, &finding) &&
        file->running != &file->wide) {
        bc_buffer *message = &file->findings.message;
        bc_show_context(message, file->line.bytes, file->line.size, at,
                        strcmp(file->source, "utf-8") == 0);
        bc_buffer_add_text(
            message, problem->action == BIBCONV_STOP ? "; --on-error replace would go on" : "");
    }
    finding.offset = file->running == &file->wide ? problem->offset : file->place.offset + at;
    bc_tell(&file->findings, &finding, file->place.line);
}

static bool open_stage(line_file *file, stage *opened, const char *from) {
    const bibconv_job_options *options = &file->run->options;
    bool is_writer = opened == &file->writer;
    bibconv_options conversion = options->conversion.text;
    conversion.on_error = options->on_error_in_text;
    conversion.on_problem = on_problem;
    conversion.context = file;
    conversion.keep_bom = opened != &file->wide;
    conversion.normalize = is_writer ? conversion.normalize : BIBCONV_AS_MAPPED;
    bc_name to;
    if (!is_writer && bc_name_parse(&to, options->registry, options->to) &&
        (to.ignore || to.translit)) {
        conversion.on_error = to.translit ? BIBCONV_TRANSLIT : BIBCONV_SKIP;
    }
    for (bool is_last_try = false; opened->converter == NULL && !bc_failed(&file->run->failure);
         is_last_try = true) {
        bibconv_status status = bibconv_open_with(&opened->converter, options->registry, from,
                                                  is_writer ? options->to : "utf-8", &conversion);
        /* --references is for whichever side can have them. */
        conversion.references = BIBCONV_REFERENCES_DEFAULT;
        bc_run_check(file->run, status == BIBCONV_NO_REFERENCES && !is_last_try && !is_writer
                                    ? BIBCONV_OK
                                    : status);
    }
    return opened->converter != NULL;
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

static void tell_source(line_file *file, const bc_lines *line, bc_verdict verdict,
                        bool is_of_file) {
    bc_text_findings *findings = &file->findings;
    bc_text_place place = file->place;
    if (verdict.certainty != BC_SURE) {
        place.offset +=
            bc_compare_lines(findings, &file->detector, line, verdict.source, verdict.rival);
        bc_tell_doubt(findings, verdict, verdict.rival != NULL ? verdict.rival->name : NULL, place);
    } else if (is_of_file || verdict.source != file->usual) {
        place.offset += bc_compare_lines(findings, &file->detector, line, verdict.source,
                                         is_of_file ? NULL : file->usual);
        if (is_of_file) {
            bc_buffer_print(&findings->message, "the text was read as %s", verdict.source->name);
        } else {
            bc_buffer_print(&findings->message, "the text is in %s, but this line was read as %s",
                            file->usual->name, verdict.source->name);
        }
        bc_say_readings(&findings->message, &findings->readings);
        bc_tell(findings,
                &bc_make_text_finding(findings, BC_NO_LABEL, BIBCONV_NOTED, place.offset)->shown,
                place.line);
    }
}

/* It takes clear evidence for a line to leave the encoding of its file. */
static bc_verdict judge_line(line_file *file, const bc_lines *line, bool *is_sound) {
    bc_verdict verdict = bc_judge_lines(&file->detector, &file->claim, line, is_sound);
    if (line->is_plain || verdict.source == file->usual) {
        verdict.source = file->usual;
        return file->detects || verdict.certainty == BC_GARBLED
                   ? verdict
                   : (bc_verdict){file->usual, BC_SURE, NULL};
    }
    bc_sample sample;
    bc_start_sample(&sample, NULL, file->detector.sequences);
    bc_add_to_sample(&sample, line->text.bytes, line->text.size);
    return bc_judge_part(&file->detector, &file->claim, file->usual, &sample, line->kind.is_utf8);
}

/* Returns whether the mender has the line's text. */
static bool mend_line(line_file *file, const bc_lines *line, bc_candidate *source, bool is_sound) {
    const bibconv_record_options *options = &file->run->options.conversion;
    bool is_utf8 = source == file->detector.utf8;
    bc_mending how = {&file->survey, NULL,
                      options->repair ||
                          (is_utf8 && options->text.references != BIBCONV_REFERENCES_OFF),
                      is_utf8 || options->repair};
    if (is_sound && !line->kind.has_shifts &&
        bc_find_code(line->text.bytes, line->text.size, how.references) == line->text.size) {
        return false;
    }
    bc_damage damage =
        bc_mend(&file->mender, &file->detector, how, source, line->text.bytes, line->text.size);
    bool is_repaired = options->repair && damage.is_mended;
    /* Escapes that are not MARC-8's are a terminal's, and no business of ours. */
    damage.has[BC_DAMAGE_ESCAPES] &= damage.is_mended;
    bc_tell_damage(&file->findings, &file->mender, &damage, is_repaired, file->place);
    return is_repaired;
}

static void convert_line(line_file *file, const uint8_t *bytes, size_t size, bool last) {
    bc_lines line = bc_describe_lines(&file->detector, bytes, size);
    bool is_sound = false;
    bc_verdict verdict = judge_line(file, &line, &is_sound);
    bc_candidate *source = verdict.source;
    /* Escapes in UTF-8 are damage that can be mended; and a wrong -f is told once. */
    bool is_garbled = verdict.certainty == BC_GARBLED;
    if (is_garbled && source == file->detector.utf8 && line.kind.has_shifts &&
        file->run->options.conversion.repair) {
        is_garbled = false;
        verdict.certainty = BC_SURE;
    } else if (is_garbled && !file->detects) {
        verdict.certainty = file->is_garbled || verdict.rival == NULL ? BC_SURE : BC_GARBLED;
        file->is_garbled |= verdict.rival != NULL;
    }
    bool is_first = !file->run->has_non_ascii && !line.is_plain;
    file->run->has_non_ascii |= !line.is_plain;
    file->line = line.text;
    file->source = source->name;
    tell_source(file, &line, verdict,
                is_first && file->detects && source == file->usual &&
                    source != file->detector.utf8);

    const bc_buffer *text = &file->decoded;
    bc_buffer_clear(&file->decoded);
    if (!is_garbled && mend_line(file, &line, source, is_sound)) {
        text = &file->mender.text;
    } else if (source == file->usual) {
        run_stage(file, &file->usual_reader, bytes, size, last, &file->decoded);
    } else {
        stage *reader = &file->other_readers[bc_candidate_index(&file->detector, source)];
        if (open_stage(file, reader, source->name)) {
            run_stage(file, reader, bytes, size, true, &file->decoded);
        }
    }
    file->is_as_read = source == file->detector.utf8 && text == &file->decoded;
    run_stage(file, &file->writer, text->bytes, text->size, last || file->run->stopped,
              &file->written);
    file->place.offset += size;
    if (size != 0) {
        file->is_in_line = bytes[size - 1] != '\n';
        file->place.line += !file->is_in_line;
    }
}

/* ---- The file ---- */

static void convert_unread(line_file *file, bool last) {
    bc_buffer *unread = &file->unread;
    size_t at = 0;
    if (file->place.offset == 0 && unread->size >= 3 && memcmp(unread->bytes, "\uFEFF", 3) == 0 &&
        (file->detects || file->usual == file->detector.utf8)) {
        at = file->place.offset = 3;
    }
    for (size_t size = 0; !bc_run_has_ended(file->run) &&
                          (size = bc_line_size(unread->bytes + at, unread->size - at, last)) != 0;
         at += size) {
        convert_line(file, unread->bytes + at, size, false);
    }
    if (last && !bc_run_has_ended(file->run)) {
        convert_line(file, unread->bytes + at, 0, true);
    }
    memmove(unread->bytes, unread->bytes + at, unread->size - at);
    unread->size -= at;
}

static void convert_blocks(line_file *file, bc_input *in) {
    bc_run *run = file->run;
    for (bool last = false; !last && !bc_run_has_ended(run);) {
        bc_buffer *block = file->wide.converter != NULL ? &file->block : &file->unread;
        uint8_t *room = bc_buffer_room(block, BLOCK_SIZE);
        size_t size = room != NULL ? bc_input_read(in, room, BLOCK_SIZE) : 0;
        bc_input_check(in);
        last = size < BLOCK_SIZE;
        bool is_stopped = false;
        if (block == &file->unread) {
            block->size += size;
        } else if (room != NULL) {
            /* What came before a stop is still written. */
            run_stage(file, &file->wide, room, size, last, &file->unread);
            is_stopped = run->stopped;
            run->stopped = false;
        }
        if (room != NULL && !file->unread.failed) {
            convert_unread(file, last || is_stopped);
        }
        run->stopped |= is_stopped;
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

/* Chooses the usual encoding, and returns its name as the user knows it. */
static const char *survey_file(line_file *file, bc_input *in) {
    const bibconv_job_options *options = &file->run->options;
    bc_detector *detector = &file->detector;
    const char *from = options->from != NULL && !file->detects ? options->from : "utf-8";
    bc_name name;
    bc_name_parse(&name, options->registry, from);
    const char *wide = name.kind == BC_NAME_WIDE ? from : NULL;
    if (name.kind == BC_NAME_UTF8) {
        wide = bc_marked_wide_encoding(in->head, in->head_size);
    }
    if (wide == NULL && file->detects) {
        wide = bc_guess_unmarked_utf16(in->head, in->head_size);
    }
    file->claim = (bc_claim){&file->survey,
                             wide != NULL ? detector->utf8 : bc_stated_candidate(detector, &name),
                             NULL, !file->detects || wide != NULL};
    file->usual = file->claim.stated;
    if (wide != NULL) {
        file->survey = bc_survey_of_nothing(detector, true);
        file->source = wide;
        open_stage(file, &file->wide, wide);
        return wide;
    }
    bc_text_survey found =
        bc_survey_text(detector, file->claim, (bc_file_start){bc_input_peek, in});
    file->survey = found.survey;
    file->usual = file->detects ? found.verdict.source : file->usual;
    return file->usual->name;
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
    bc_free_mender(&file->mender);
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
    file->detector.registry = options->registry;
    file->detector.spelling = &options->conversion.text;
    bc_isa_choose(options->conversion.text.kernel, &file->detector.isa);
    bool had_non_ascii = run->has_non_ascii;
    run->has_non_ascii = false;
    if (!bc_prepare_detector(&file->detector)) {
        bc_fail_with(&run->failure, BIBCONV_NO_MEMORY);
    } else {
        const char *holds = survey_file(file, in);
        if (open_stage(file, &file->usual_reader, file->usual->name) &&
            open_stage(file, &file->writer, "utf-8")) {
            convert_blocks(file, in);
        }
        bibconv_tally_row row = {file->place.line - 1 + file->is_in_line,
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
