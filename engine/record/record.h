/* A record as a value: a leader, fields and findings. A reader makes one, the converter changes its
 * text and label, and a writer gives it a form again. */
#ifndef BC_RECORD_RECORD_H
#define BC_RECORD_RECORD_H

#include "record/finding.h"
#include "simd/record_scan.h"

enum {
    BC_LEADER_SIZE = 24,
    BC_TAG_SIZE = 3
};

/* Positions in a leader. */
enum {
    BC_LEADER_STATUS = 5,
    BC_LEADER_TYPE = 6,
    BC_LEADER_CODING = 9,
    BC_LEADER_INDICATORS = 10,
    BC_LEADER_IDENTIFIER = 11,
    BC_LEADER_BASE = 12,
    BC_LEADER_ENTRY_MAP = 20
};

/* The bytes that a field points to are not its own, and BC_SCAN_SLACK more may be read after them.
 */
typedef struct bc_field {
    const uint8_t *tag;
    const uint8_t *text; /* indicators and subfields, without a terminator */
    uint32_t size;
    uint32_t origin; /* where its text was in bc_record.original; 0 for a field that was added */
} bc_field;

typedef enum bc_family {
    BC_FAMILY_MARC, /* whatever ISO 2709 carries */
    BC_FAMILY_MAB   /* no control fields, and most fields have no subfields */
} bc_family;

/* A stretch of coded data in a field's text, and how many fixed positions it stands for. */
typedef struct bc_coded_span {
    uint32_t start, end, positions;
} bc_coded_span;

/* Bytes of the input that a record's original leaves out. Where it has more than the input, as it
 * can in a textual form, `total` wraps around. */
typedef struct bc_cut {
    uint32_t at;    /* in the original, of the byte that followed them */
    uint32_t total; /* of these and all earlier cuts */
} bc_cut;

/* Start from zero, and reuse it for each record. */
typedef struct bc_record {
    /* The input that it was read from, after which BC_SCAN_SLACK more bytes may be read. */
    const uint8_t *input;
    size_t input_size;
    uint64_t offset;
    uint64_t line; /* that it starts on, in a textual form; otherwise 0 */
    /* The same bytes, unless some had to be cut out before it could be read, such as the line ends
     * of a folded record, or it was in a textual form. Then it is in `copy`. */
    const uint8_t *original;
    size_t original_size;

    bc_family family;
    uint8_t leader[BC_LEADER_SIZE];
    size_t indicator_count;
    size_t code_size; /* of a subfield's code, without the delimiter */
    bc_field *fields;
    size_t field_count;
    const char *line_end; /* that came after it, and that its own form writes back */
    bc_findings findings;

    /* What a textual form knows beside the leader and the fields. */
    const char *stated_encoding; /* of the text, whatever the label says; or NULL */
    bool is_decoded;   /* to UTF-8 by the reader, so the caller's encoding no longer applies */
    bool lacks_leader; /* so one was made up */
    bool is_isis;

    /* What is known of `original`, which lets most records skip most of the work. */
    unsigned traits;          /* of bc_trait */
    bool has_shifts;          /* ESC, SO or SI */
    bool is_valid_utf8;       /* and not just ASCII */
    bool has_stray_separator; /* a terminator inside a field */
    bool is_as_read;          /* but for the leader, its own form would write the same bytes */
    bool has_usual_fields;    /* each data field opens with two ASCII indicators and a delimiter */
    /* If the fields lie in order up to the last byte, each ended by BC_FIELD_END, how many bytes
     * are between one text and the next. Otherwise 0. */
    uint32_t field_gap;

    /* What comes before the label in its field, if that is not ASCII. Otherwise its end is 0. */
    bc_coded_span before_label;

    bc_buffer field_store;
    bc_buffer copy, cuts; /* of bc_cut, in order; both are empty for most framed records */
} bc_record;

/* Makes it a record of these bytes, with no fields or findings yet. */
void bc_record_start(bc_record *record, bc_family family, const uint8_t *original, size_t size,
                     uint64_t offset);
/* Forgets what was read from `original`, so that it can be read in another way. */
void bc_record_rewind(bc_record *record);
void bc_record_free(bc_record *record);

/* Drops the fields, and makes room for `count` and for one that a label may add. */
bool bc_reserve_fields(bc_record *record, size_t count);

/* Sets `traits` and `has_shifts`. Returns how many field terminators there are. */
size_t bc_scan_record(bc_record *record, const bc_record_scans *scans);

static inline bool bc_record_lacks_memory(const bc_record *record) {
    return record->field_store.failed || record->findings.store.failed;
}

/* Whether it has any of these bc_trait. */
static inline bool bc_has_trait(const bc_record *record, unsigned traits) {
    return (record->traits & traits) != 0;
}

static inline bool bc_is_stated_utf8(const bc_record *record) {
    return record->stated_encoding != NULL && strcmp(record->stated_encoding, "utf-8") == 0;
}

/* ---- Findings ---- */

/* `at` is in the input. */
bc_finding *bc_report_fault(bc_record *record, const bc_fault *fault, size_t at);

/* Adds a finding about `size` bytes at `at` in the original, in `field` unless that is NULL. The
 * result is as that of bc_add_finding(). */
bc_finding *bc_report(bc_record *record, bc_finding_kind kind, bibconv_action action,
                      const bc_field *field, size_t at, size_t size);
bc_finding *bc_report_numbers(bc_record *record, bc_finding_kind kind, bibconv_action action,
                              const bc_field *field, size_t at, size_t stated, size_t actual);
void bc_report_problem(bc_record *record, const bibconv_problem *problem, const bc_field *field,
                       size_t at);

/* ---- Fields ---- */

static inline bool bc_is_digit(uint8_t byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool bc_is_printable(uint8_t byte) {
    return byte >= ' ' && byte < BC_DELETE;
}

static inline bool bc_has_tag(const bc_field *field, const char tag[BC_TAG_SIZE + 1]) {
    /* One load compares it, with the byte after the tag masked off. */
    return (bc_load_word(field->tag) & 0xFFFFFF) == bc_load_word((const uint8_t *)tag);
}

static inline bool bc_has_control_tag(const bc_field *field) {
    return field->tag[0] == '0' && field->tag[1] == '0';
}

/* The first with that tag, or NULL. */
static inline bc_field *bc_find_field(const bc_record *record, const char tag[BC_TAG_SIZE + 1]) {
    bc_field *field = record->fields;
#pragma GCC unroll 4
    for (size_t left = record->field_count; left > 0; left--, field++) {
        if (bc_has_tag(field, tag)) {
            return field;
        }
    }
    return NULL;
}

/* The offset of the first delimiter from `from` on, or the field's size. */
static inline size_t bc_next_delimiter(const bc_field *field, size_t from) {
    const uint8_t *found = memchr(field->text + from, BC_DELIMITER, field->size - from);
    return found != NULL ? (size_t)(found - field->text) : field->size;
}

#endif
