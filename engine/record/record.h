/* The record being converted, and the steps that it goes through:
 *
 *     parse (repair) -> read label -> detect -> write label -> convert fields -> write
 *
 * The bytes of a record are always followed by BC_SCAN_SLACK more that may be read. */
#ifndef BC_RECORD_H
#define BC_RECORD_H

#include "base/buffer.h"
#include "bibconv.h"
#include "detect/guess.h"
#include "record/codec.h"
#include "record/frame.h"
#include "simd/record_scan.h"

typedef struct bc_field {
    const uint8_t *entry; /* starts with the tag */
    const uint8_t *text;  /* without its terminator */
    uint32_t size;
    uint32_t origin;   /* of the text as read, in the record */
    uint32_t new_text; /* while converting: 1 + the offset of its text in `texts`, or 0 */
    uint32_t new_size;
} bc_field;

typedef enum bc_dialect {
    BC_MARC21,
    BC_UNIMARC,
    BC_MAB2,
    BC_OTHER_ISO2709
} bc_dialect;

/* The sizes that a leader gives. */
typedef struct bc_layout {
    size_t indicators;
    size_t code_size;
    size_t length_digits;
    size_t start_digits;
    size_t extra_size; /* the implementation-defined part of an entry */
    size_t entry_size;
} bc_layout;

typedef enum bc_finding_kind {
    BC_TEXT_PROBLEM,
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
    /* Labels. */
    BC_WRONG_LABEL,
    BC_STALE_066,
    BC_UNKNOWN_LABEL,
    BC_NO_LABEL,
    /* Text. */
    BC_WRONG_ENCODING,
    BC_DOUBLE_ENCODED,
    BC_ESCAPE_IN_UTF8,
    BC_UNCLOSED_ESCAPE,
    BC_BAD_SUBFIELD_CODE,
    BC_NO_SUBFIELD_CODE,
    BC_NOT_XML
} bc_finding_kind;

typedef struct bc_finding {
    bibconv_finding shown;
    bc_finding_kind kind;
    bibconv_problem_kind problem; /* of BC_TEXT_PROBLEM */
    size_t stated, actual;        /* of the kinds that compare two numbers */
} bc_finding;

typedef struct bc_record {
    bibconv_record shown; /* first, so that the handler's pointer leads back here */

    /* The same for every record. */
    bibconv_record_options options;
    bibconv_policy policy;
    bc_isa isa;
    const bc_record_scans *scans;
    bc_codecs codecs;
    bc_guesser guesser;

    uint8_t leader[BC_LEADER_SIZE];
    bc_layout layout;
    bc_dialect dialect;
    unsigned traits; /* of bc_trait */
    bool has_shifts; /* ESC, SO or SI */
    bool has_stray_separator;
    bool is_tidy;     /* fields and directory are just as they would be written */
    bool is_in_order; /* the fields lie one after the other, up to the terminator */
    bool is_valid_utf8;
    const char *line_end; /* that follows a MAB2 record */
    bc_field *fields;
    size_t field_count;

    bc_field *label_field; /* 100 of UNIMARC or 030 of MAB2, or NULL */
    size_t label_origin;   /* where the label is, in the record */
    size_t label_start;    /* in label_field: where the coded data starts */
    size_t label_position; /* of the label in the coded data, in characters */
    bc_codec *declared;    /* NULL if the label names nothing */
    bool declares_upper_half;
    bc_codec *source;

    /* Where the converter's input comes from, for placing its problems. */
    const bc_field *current_field;
    size_t current_start;
    bool codes_left_out;
    bool is_converting_run; /* whose problems are not placed, but only noticed */
    bool run_has_problem;

    bc_finding unkept_finding; /* takes the details of one that is only counted */
    bc_buffer field_store, findings, label_text, texts, scratch, output, message, id;
} bc_record;

static inline bool bc_has_tag(const bc_field *field, const char *tag) {
    return memcmp(field->entry, tag, BC_TAG_SIZE) == 0;
}

static inline bool bc_has_control_tag(const bc_field *field) {
    return field->entry[0] == '0' && field->entry[1] == '0';
}

/* ---- parse.c ---- */

/* Makes room for `count` fields and one more, for 066. */
bool bc_reserve_fields(bc_record *record, size_t count);
void bc_read_layout(bc_record *record);
void bc_survey_record(bc_record *record);

/* Parses shown.original if it is one sound record. Otherwise returns false, and reports nothing. */
bool bc_parse_sound(bc_record *record);

/* Reads the fields by the directory alone. False unless they cover the data exactly. */
bool bc_parse_by_directory(bc_record *record, size_t base, size_t end);

/* ---- repair.c ---- */

/* Parses anything, and reports what it mends. False if the record is rejected. */
bool bc_parse_damaged(bc_record *record);

/* Whether shown.original is one record, although it has a record terminator inside. */
bool bc_holds_stray_terminator(bc_record *record);

/* ---- label.c ---- */

void bc_read_label(bc_record *record);
bool bc_label_can_name_target(const bc_record *record);
void bc_write_label(bc_record *record); /* before conversion */
void bc_write_066(bc_record *record);   /* after it */

/* ---- detect.c ---- */

/* Chooses the source encoding and converts the fields from it. */
bibconv_status bc_detect_and_convert(bc_record *record);

/* ---- fields.c ---- */

/* Converts from `source`, leaving the fields as they are until bc_keep_converted(). */
bibconv_status bc_convert_fields(bc_record *record, bc_codec *source);
void bc_keep_converted(bc_record *record);
void bc_discard_converted(bc_record *record);
bibconv_problem_handler bc_note_problem;

/* ---- write_marc.c and write_text.c ---- */

/* Puts into the leader the lengths that the record has as ISO 2709 or MAB2. */
void bc_update_leader(bc_record *record);
void bc_write_iso2709(bc_record *record);
void bc_write_mab2(bc_record *record);
void bc_write_marcxml(bc_record *record);
void bc_write_json(bc_record *record);
void bc_write_line(bc_record *record);

/* ---- finding.c ---- */

/* Adds a finding about `size` bytes at `at` in the record, in `field` unless that is NULL. The
 * result may be filled in further until the next call; it is never NULL. */
bc_finding *bc_report(bc_record *record, bc_finding_kind kind, bibconv_action action,
                      const bc_field *field, size_t at, size_t size);
void bc_report_numbers(bc_record *record, bc_finding_kind kind, bibconv_action action,
                       const bc_field *field, size_t at, size_t stated, size_t actual);
void bc_report_problem(bc_record *record, const bibconv_problem *problem, const bc_field *field,
                       size_t at);

static inline size_t bc_finding_count(const bc_record *record) {
    return record->findings.size / sizeof(bc_finding);
}

static inline bc_finding *bc_finding_at(const bc_record *record, size_t index) {
    return (bc_finding *)record->findings.bytes + index;
}

/* What the policy does with a character that has no one-way mapping. */
static inline bibconv_action bc_loss_action(const bc_record *record) {
    return record->policy == BIBCONV_SKIP ? BIBCONV_SKIPPED : BIBCONV_REPLACED;
}

#endif
