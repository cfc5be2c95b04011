#include "record/finding.h"

#include "record/show.h"

enum {
    MAX_FINDINGS = 1000 /* in one record; later ones are counted with the last of their kind */
};

static const char *const kind_names[] = {
    [BC_PADDING] = "padding",
    [BC_WRONG_LENGTH] = "wrong-length",
    [BC_WRONG_BASE] = "wrong-base-address",
    [BC_WRONG_DIRECTORY] = "wrong-directory",
    [BC_BAD_LEADER] = "bad-leader",
    [BC_MISSING_TERMINATOR] = "missing-terminator",
    [BC_STRAY_SEPARATOR] = "stray-separator",
    [BC_STRAY_DATA] = "stray-data",
    [BC_BAD_DIRECTORY] = "bad-directory",
    [BC_TRUNCATED] = "truncated",
    [BC_NOT_A_RECORD] = "not-a-record",
    [BC_OVER_LIMIT] = "over-size-limit",
    [BC_RECORD_TOO_LONG] = "record-too-long",
    [BC_FIELD_TOO_LONG] = "field-too-long",
    [BC_FOLDED_LINES] = "folded-lines",
    [BC_MISSING_TEXT] = "missing-text",
    [BC_EXTRA_TEXT] = "extra-text",
    [BC_FUSED_RECORDS] = "fused-records",
    [BC_BAD_INDICATORS] = "bad-indicators",
    [BC_NO_DELIMITER] = "no-delimiter",
    [BC_BAD_SYNTAX] = "bad-syntax",
    [BC_TOO_DEEP] = "nested-too-deeply",
    [BC_NO_LEADER] = "no-leader",
    [BC_BAD_TAG] = "bad-tag",
    [BC_UNTAGGED_LINE] = "untagged-line",
    [BC_UNKNOWN_ENTITY] = "unknown-entity",
    [BC_UNKNOWN_MNEMONIC] = "unknown-mnemonic",
    [BC_EMPTY_RECORD] = "empty-record",
    [BC_WRONG_LABEL] = "wrong-label",
    [BC_STALE_066] = "stale-066",
    [BC_UNKNOWN_LABEL] = "unknown-label",
    [BC_NO_LABEL] = "no-label",
    [BC_BAD_CODED_DATA] = "bad-coded-data",
    [BC_WRONG_ENCODING] = "wrong-encoding",
    [BC_UNCERTAIN_ENCODING] = "uncertain-encoding",
    [BC_DOUBLE_ENCODED] = "double-encoded",
    [BC_MISREAD] = "misread",
    [BC_WINDOWS_BYTES] = "windows-bytes",
    [BC_LEFTOVER_CODE] = "leftover-code",
    [BC_ESCAPE_IN_UTF8] = "escape-in-utf-8",
    [BC_UNCLOSED_ESCAPE] = "unclosed-escape",
    [BC_BAD_SUBFIELD_CODE] = "bad-subfield-code",
    [BC_NO_SUBFIELD_CODE] = "no-subfield-code",
    [BC_NOT_XML] = "not-xml",
    [BC_NOT_IN_FORM] = "not-in-form",
    [BC_OUTSIDE_SCHEMA] = "outside-schema",
};

/* Whether a finding that loses nothing still leaves it open whether the text is right and whole. */
static bool is_doubt(bc_finding_kind kind, bibconv_action action) {
    switch (kind) {
    case BC_MISSING_TEXT:
    case BC_EXTRA_TEXT:
    case BC_FUSED_RECORDS:
    case BC_BAD_INDICATORS:
    case BC_NO_DELIMITER:
    case BC_BAD_SUBFIELD_CODE:
    case BC_NO_SUBFIELD_CODE:
    case BC_UNCERTAIN_ENCODING:
    case BC_DOUBLE_ENCODED:
    case BC_MISREAD:
    case BC_LEFTOVER_CODE:
    case BC_ESCAPE_IN_UTF8:
    case BC_UNCLOSED_ESCAPE:
        return action == BIBCONV_NOTED;
    default:
        return false;
    }
}

/* Counts a finding with an earlier one, if there are very many. */
static bool merge(bc_findings *findings, const char *name, bibconv_action action) {
    for (size_t i = findings->count; i >= MAX_FINDINGS; i--) {
        bibconv_finding *earlier = &bc_finding_at(findings, i - 1)->shown;
        if (earlier->kind == name && earlier->action == action) {
            earlier->count++;
            return true;
        }
    }
    return false;
}

static bc_finding *add(bc_findings *findings, bc_finding_kind kind, const char *name,
                       bibconv_action action) {
    if (merge(findings, name, action) ||
        bc_buffer_room(&findings->store, sizeof(bc_finding)) == NULL) {
        findings->unkept.shown.kind = name; /* which a caller may read before it sees the failure */
        return &findings->unkept;
    }
    bc_finding *finding = bc_finding_at(findings, findings->count++);
    findings->store.size += sizeof *finding;
    *finding = (bc_finding){.shown = {.kind = name,
                                      .action = action,
                                      .count = 1,
                                      .code_point = BIBCONV_NO_CODE_POINT,
                                      .is_doubt = is_doubt(kind, action)},
                            .kind = kind};
    return finding;
}

bc_finding *bc_add_finding(bc_findings *findings, bc_finding_kind kind, bibconv_action action) {
    return add(findings, kind, kind_names[kind], action);
}

bool bc_count_problem(bc_findings *findings, const bibconv_problem *problem) {
    return merge(findings, bc_problem_name(problem->kind), bc_action_of(problem->action));
}

bc_finding *bc_add_problem(bc_findings *findings, const bibconv_problem *problem) {
    bc_finding *finding = add(findings, BC_TEXT_PROBLEM, bc_problem_name(problem->kind),
                              bc_action_of(problem->action));
    finding->problem = problem->kind;
    finding->shown.code_point = problem->code_point;
    finding->shown.byte_count = problem->byte_count;
    memcpy(finding->shown.bytes, problem->bytes, sizeof problem->bytes);
    return finding;
}
