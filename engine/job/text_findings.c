#include "job/text_findings.h"

#include "record/show.h"
#include "record/wording.h"

void bc_free_text_findings(bc_text_findings *findings) {
    bc_buffer_free(&findings->message);
    bc_buffer_free(&findings->readings);
    bc_buffer_free(&findings->made.store);
}

void bc_tell(bc_text_findings *findings, const bibconv_finding *finding, uint64_t line) {
    bibconv_job_finding found = {.finding = finding,
                                 .line = line,
                                 .id = "",
                                 .message = bc_buffer_string(&findings->message)};
    if (findings->message.failed || findings->readings.failed || findings->made.store.failed) {
        bc_fail_with(&findings->run->failure, BIBCONV_NO_MEMORY);
    } else {
        bc_run_add_finding(findings->run, found);
    }
    bc_buffer_clear(&findings->message);
}

bool bc_begin_problem(bc_text_findings *findings, const bibconv_problem *problem, const char *from,
                      const char *to, bibconv_finding *finding) {
    *finding = (bibconv_finding){.kind = bc_problem_name(problem->kind),
                                 .action = bc_action_of(problem->action),
                                 .count = 1,
                                 .offset = problem->offset,
                                 .code_point = problem->code_point,
                                 .byte_count = problem->byte_count};
    memcpy(finding->bytes, problem->bytes, sizeof finding->bytes);
    bool is_wanted = bc_run_wants_message(findings->run, &findings->kinds_met, finding->kind);
    if (is_wanted) {
        bc_show_problem(&findings->message, problem, from, to);
    }
    return is_wanted;
}

void bc_say_terminal_code(bc_text_findings *findings, const uint8_t *text, size_t size, size_t at) {
    if (at + 1 < size && text[at] == BC_ESCAPE && text[at + 1] == '[') {
        bc_buffer_add_text(&findings->message, "; it looks like a terminal's colour code");
    }
}

static bool target_has_references(const bibconv_job_options *options) {
    const bibconv_options with_references = {.references = BIBCONV_REFERENCES_ON};
    bibconv_converter *trial = NULL;
    bc_name to;
    bool has = bc_name_parse(&to, options->registry, options->to) && to.kind == BC_NAME_COMPILED &&
               bibconv_open_with(&trial, options->registry, "utf-8", to.canonical,
                                 &with_references) == BIBCONV_OK;
    bibconv_close(trial);
    return has;
}

void bc_say_way_on(bc_text_findings *findings, const bibconv_problem *problem,
                   bool may_name_source) {
    const bibconv_job_options *options = &findings->run->options;
    const char *way = "; --on-error translit or replace would go on";
    if (problem->kind != BIBCONV_UNENCODABLE) {
        way = may_name_source ? "; name the encoding with -f, or go on with --on-error replace"
                              : "; --on-error replace would go on";
    } else if (problem->code_point >= ' ' &&
               options->conversion.text.references != BIBCONV_REFERENCES_ON &&
               target_has_references(options)) {
        way = "; --references would keep it, and --on-error translit approximate it";
    }
    bc_buffer_add_text(&findings->message, way);
}

/* It lasts until the next. */
static bc_finding *make_finding(bc_text_findings *findings, bc_finding_kind kind,
                                bibconv_action action, uint64_t offset) {
    bc_keep_findings(&findings->made, 0);
    bc_finding *finding = bc_add_finding(&findings->made, kind, action);
    finding->shown.offset = offset;
    return finding;
}

void bc_tell_source(bc_text_findings *findings, const char *source, const char *usual,
                    bc_text_place place) {
    if (usual == NULL) {
        bc_buffer_print(&findings->message, "the text was read as %s", source);
    } else {
        bc_buffer_print(&findings->message, "the text is in %s, but this line was read as %s",
                        usual, source);
    }
    bc_say_readings(&findings->message, &findings->readings);
    bc_tell(findings, &make_finding(findings, BC_NO_LABEL, BIBCONV_NOTED, place.offset)->shown,
            place.line);
}

void bc_tell_wrong_start(bc_text_findings *findings, const char *from, const char *suggestion,
                         const uint8_t *bytes, size_t size) {
    bc_finding *finding = make_finding(findings, BC_WRONG_ENCODING, BIBCONV_GARBLED, 0);
    finding->shown.suggestion = suggestion;
    if (bc_utf8_mark_size(bytes, size) != 0) {
        bc_buffer_print(&findings->message,
                        "the text opens with the byte-order mark of UTF-8, which is no part of %s; "
                        "try -f %s",
                        from, suggestion);
    } else {
        bc_buffer_print(&findings->message, "the text does not read well as %s", from);
        bc_show_context(&findings->message, bytes, size, 0, false);
        bc_say_suggestion(&findings->message, suggestion);
    }
    bc_tell(findings, &finding->shown, 1);
}

size_t bc_compare_lines(bc_text_findings *findings, bc_detector *detector, const bc_lines *lines,
                        bc_candidate *one, bc_candidate *other) {
    const uint8_t *bytes = lines->text.bytes;
    bc_buffer_clear(&findings->readings);
    for (size_t at = 0, size = 0; at < lines->text.size; at += size) {
        size = bc_line_size(bytes + at, lines->text.size - at, true);
        if (!bc_describe_lines(detector, bytes + at, size).is_plain &&
            bc_show_readings(&findings->readings, detector, bytes + at, size, one, other)) {
            size_t first = bc_skip_ascii(bytes + at, 0, size);
            return at + (first < size ? first : 0);
        }
    }
    return 0;
}

void bc_tell_doubt(bc_text_findings *findings, bc_verdict verdict, const char *suggestion,
                   bc_text_place place) {
    bool is_garbled = verdict.certainty == BC_GARBLED;
    bc_finding *finding =
        make_finding(findings, is_garbled ? BC_WRONG_ENCODING : BC_UNCERTAIN_ENCODING,
                     is_garbled ? BIBCONV_GARBLED : BIBCONV_NOTED, place.offset);
    finding->shown.suggestion = suggestion;
    bc_say_doubt(&findings->message, is_garbled, verdict.source->name,
                 verdict.rival != NULL ? verdict.rival->name : NULL, &findings->readings);
    if (suggestion != NULL) {
        bc_buffer_print(&findings->message, is_garbled ? "; try -f %s" : "; if so, use -f %s",
                        suggestion);
    } else if (verdict.rival == NULL) {
        bc_buffer_add_text(&findings->message, "; if you know the encoding, name it with -f");
    }
    bc_tell(findings, &finding->shown, place.line);
}

void bc_tell_damage(bc_text_findings *findings, const bc_mender *mender, const bc_damage *damage,
                    bool is_repaired, bc_text_place place) {
    size_t first = bc_first_difference(&mender->before, &mender->text);
    for (size_t kind = 0; kind < BC_DAMAGE_KINDS; kind++) {
        if (!damage->has[kind] || (!is_repaired && findings->is_told[kind])) {
            continue;
        }
        findings->is_told[kind] |= !is_repaired;
        bc_finding *finding =
            make_finding(findings, bc_finding_kind_of((bc_damage_kind)kind),
                         is_repaired ? BIBCONV_REPAIRED : BIBCONV_NOTED,
                         place.offset + (first < mender->before.size ? first : 0));
        finding->encoding = damage->misread;
        finding->shown.is_repairable = damage->is_mended && !is_repaired;
        bc_buffer_clear(&findings->readings);
        if (bc_run_wants_message(findings->run, &findings->kinds_met, finding->shown.kind)) {
            bc_show_difference(&findings->readings, &mender->before, &mender->text);
        }
        if (findings->readings.size != 0 && !findings->readings.failed) {
            bc_say_damage(&findings->message, finding, (const char *)findings->readings.bytes);
        }
        bc_tell(findings, &finding->shown, place.line);
    }
}
