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

bc_finding *bc_make_text_finding(bc_text_findings *findings, bc_finding_kind kind,
                                 bibconv_action action, uint64_t offset) {
    bc_keep_findings(&findings->made, 0);
    bc_finding *finding = bc_add_finding(&findings->made, kind, action);
    finding->shown.offset = offset;
    return finding;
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
        bc_make_text_finding(findings, is_garbled ? BC_WRONG_ENCODING : BC_UNCERTAIN_ENCODING,
                             is_garbled ? BIBCONV_GARBLED : BIBCONV_NOTED, place.offset);
    finding->shown.suggestion = suggestion;
    bc_say_doubt(&findings->message, is_garbled, verdict.source->name,
                 verdict.rival != NULL ? verdict.rival->name : NULL, &findings->readings);
    if (suggestion != NULL) {
        bc_buffer_print(&findings->message, is_garbled ? "; try -f %s" : "; if so, use -f %s",
                        suggestion);
    } else {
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
            bc_make_text_finding(findings, bc_finding_kind_of((bc_damage_kind)kind),
                                 is_repaired ? BIBCONV_REPAIRED : BIBCONV_NOTED,
                                 place.offset + (first < mender->before.size ? first : 0));
        finding->encoding = damage->misread;
        finding->shown.is_repairable = damage->is_mended && !is_repaired;
        bc_buffer_clear(&findings->readings);
        bc_show_difference(&findings->readings, &mender->before, &mender->text);
        if (!findings->readings.failed) {
            bc_say_damage(&findings->message, finding, (const char *)findings->readings.bytes);
        }
        bc_tell(findings, &finding->shown, place.line);
    }
}
