/* What was found in a record, and what was done about it. message.h puts a finding into words. */
#ifndef BC_RECORD_FINDING_H
#define BC_RECORD_FINDING_H

#include "base/buffer.h"
#include "bibconv.h"

typedef enum bc_finding_kind {
    BC_TEXT_PROBLEM, /* a converter's problem, which is reported under the name of its own kind */
    /* Structure. */
    BC_PADDING,
    BC_WRONG_LENGTH,
    BC_WRONG_BASE,
    BC_WRONG_DIRECTORY,
    BC_BAD_LEADER,
    BC_MISSING_TERMINATOR,
    BC_STRAY_SEPARATOR,
    BC_STRAY_DATA,
    BC_BAD_DIRECTORY,
    BC_TRUNCATED,
    BC_NOT_A_RECORD,
    BC_OVER_LIMIT,
    BC_RECORD_TOO_LONG,
    BC_FIELD_TOO_LONG,
    BC_FOLDED_LINES,
    BC_MISSING_TEXT,
    BC_EXTRA_TEXT,
    BC_FUSED_RECORDS,
    BC_BAD_INDICATORS,
    BC_NO_DELIMITER,
    /* Textual forms. */
    BC_BAD_SYNTAX,
    BC_TOO_DEEP,
    BC_NO_LEADER,
    BC_BAD_TAG,
    BC_UNTAGGED_LINE,
    BC_UNKNOWN_ENTITY,
    BC_UNKNOWN_MNEMONIC,
    BC_EMPTY_RECORD,
    /* Labels. */
    BC_WRONG_LABEL,
    BC_STALE_066,
    BC_UNKNOWN_LABEL,
    BC_NO_LABEL,
    BC_BAD_CODED_DATA,
    /* Text. */
    BC_WRONG_ENCODING,
    BC_UNCERTAIN_ENCODING,
    BC_DOUBLE_ENCODED,
    BC_MISREAD,
    BC_WINDOWS_BYTES,
    BC_LEFTOVER_CODE,
    BC_ESCAPE_IN_UTF8,
    BC_UNCLOSED_ESCAPE,
    BC_BAD_SUBFIELD_CODE,
    BC_NO_SUBFIELD_CODE,
    /* Writing. */
    BC_NOT_XML,
    BC_NOT_IN_FORM,
    BC_OUTSIDE_SCHEMA
} bc_finding_kind;

/* Stands for a number that a record should state, where it has something other than digits. */
#define BC_NOT_A_NUMBER SIZE_MAX

/* Something wrong with the input of a textual form. Only its reader can say what, so it brings its
 * own words. One that is only noted is a doubt. */
typedef struct bc_fault {
    bc_finding_kind kind;
    bibconv_action action;
    const char *seen, *advice;
} bc_fault;

typedef struct bc_finding {
    bibconv_finding shown;
    bc_finding_kind kind;
    const bc_fault *fault; /* or NULL */
    size_t at;             /* in the record's original; in its input, for a fault */
    /* The rest is for the message, and only some kinds have each. */
    bibconv_problem_kind problem;
    size_t stated, actual; /* a number or limit, and what it is in fact */
    const char *subject;   /* what lacks a terminator, a form, or the end of a fault's advice */
    const char *encoding, *rival; /* that the text was read in, and another reading to show */
    const char *better_form;      /* that would hold the record */
    size_t excerpts;              /* of text before and after a repair: see bc_conversion */
} bc_finding;

/* Start from zero. */
typedef struct bc_findings {
    bc_buffer store;
    size_t count;
    bc_finding unkept; /* takes the details of a finding that is only counted */
} bc_findings;

/* These add a finding, which the caller fills in further before the next call. The result is never
 * NULL: running out of memory shows in store.failed. */
bc_finding *bc_add_finding(bc_findings *findings, bc_finding_kind kind, bibconv_action action);
bc_finding *bc_add_problem(bc_findings *findings, const bibconv_problem *problem);

/* If there are so many that bc_add_problem() would only count the problem, this does that and
 * returns true. It saves finding out the details. */
bool bc_count_problem(bc_findings *findings, const bibconv_problem *problem);

static inline bc_finding *bc_finding_at(const bc_findings *findings, size_t index) {
    return (bc_finding *)findings->store.bytes + index;
}

/* Forgets all but the first `count`. */
static inline void bc_keep_findings(bc_findings *findings, size_t count) {
    findings->count = count;
    findings->store.size = count * sizeof(bc_finding);
}

#endif
