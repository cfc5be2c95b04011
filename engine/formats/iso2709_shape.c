#include "formats/iso2709_shape.h"

#include "formats/framed_repair.h"
#include "formats/iso2709_directory.h"

enum {
    USUAL_INDICATORS = 2,
    USUAL_IDENTIFIER = 2, /* the delimiter and a code of one character */
    MOST_INDICATORS = 9,
    CONVINCING_FIELDS = 3 /* that must agree on an unusual count, against the leader */
};

/* MARC 21 and UNIMARC allow only the usual counts. The dialects that have others give subfields to
 * their 00X fields, or have tags of their own. */
static bool has_fixed_counts(const bc_record *record) {
    const bc_field *first = record->fields;
    if (!bc_has_control_tag(first) || bc_next_delimiter(first, 0) < first->size) {
        return false;
    }
    return bc_find_field(record, "008") != NULL ||
           (bc_find_field(record, "100") != NULL &&
            (bc_find_field(record, "200") != NULL || bc_find_field(record, "801") != NULL));
}

static void mend_count(bc_record *record, size_t at, size_t count, const char *what) {
    bc_mend_leader_size(record, at, count, what);
    bc_read_field_shape(record);
}

/* ---- The number of indicators ---- */

static void check_indicator_count(bc_record *record) {
    size_t votes[MOST_INDICATORS + 1] = {0};
    size_t voters = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        size_t count = bc_next_delimiter(field, 0);
        if (count < field->size) {
            voters++;
            if (count <= MOST_INDICATORS && bc_are_printable(field->text, count)) {
                votes[count]++;
            }
        }
    }
    for (size_t count = 0; count <= MOST_INDICATORS; count++) {
        if (count == record->indicator_count || 2 * votes[count] <= voters) {
            continue;
        }
        bool is_convincing = votes[count] >= CONVINCING_FIELDS &&
                             votes[record->indicator_count] == 0 && !has_fixed_counts(record);
        if (count == USUAL_INDICATORS || is_convincing) {
            mend_count(record, BC_LEADER_INDICATORS, count, "the number of indicators");
        }
        return;
    }
}

/* ---- The length of a code ---- */

static bool is_capital(uint8_t byte) {
    return byte >= 'A' && byte <= 'Z';
}

static bool is_small_or_digit(uint8_t byte) {
    return (byte >= 'a' && byte <= 'z') || bc_is_digit(byte);
}

/* How the subfields of a record look with codes of some size. */
typedef struct code_census {
    size_t subfields;
    size_t unlikely; /* codes such as "aT" or "a[", which have taken in some of the text */
    size_t
        before_start; /* codes that a capital or a high byte follows, as at the start of a text */
} code_census;

static code_census take_code_census(const bc_record *record, size_t size) {
    code_census found = {0};
    for (const bc_field *field = record->fields; field < record->fields + record->field_count;
         field++) {
        for (size_t at = 0; (at = bc_next_delimiter(field, at) + 1) < field->size;) {
            const uint8_t *code = field->text + at;
            bool is_likely = true;
            for (size_t i = 0; is_likely && i < bc_least(size, field->size - at); i++) {
                is_likely = is_small_or_digit(code[i]) ||
                            (size > 1 && is_capital(code[i]) && is_capital(code[0]));
            }
            found.subfields++;
            found.unlikely += !is_likely;
            found.before_start += is_likely && size < field->size - at &&
                                  (is_capital(code[size]) || code[size] >= 0x80);
        }
    }
    return found;
}

static bool has_usual_codes(const bc_record *record) {
    code_census usual = take_code_census(record, 1);
    if (usual.subfields == 0 || 4 * usual.unlikely > usual.subfields) {
        return false;
    }
    bool is_fixed = has_fixed_counts(record);
    if (record->code_size == 0) {
        return is_fixed || usual.before_start != 0;
    }
    code_census stated = take_code_census(record, record->code_size);
    if (is_fixed) {
        return stated.unlikely != 0 || stated.before_start == 0;
    }
    return 4 * stated.unlikely > stated.subfields;
}

/* ---- Each field ---- */

static void report_opening(bc_record *record, const bc_field *field, size_t size) {
    size_t count = record->indicator_count;
    size_t plain = 0;
    while (plain < size && bc_is_printable(field->text[plain])) {
        plain++;
    }
    if (plain == size && size == count) {
        return;
    }
    if (plain < size &&
        (field->text[plain] == BC_FIELD_END || field->text[plain] == BC_RECORD_END)) {
        return; /* it is reported as a stray separator */
    }
    /* One or two characters too many are more likely indicators than text. */
    if (plain == size && size <= count + 2) {
        bc_report_numbers(record, BC_BAD_INDICATORS, BIBCONV_NOTED, field, field->origin, count,
                          size);
        return;
    }
    size_t at = bc_least(plain, count);
    bc_report(record, BC_BAD_INDICATORS, BIBCONV_NOTED, field, field->origin + at, size - at)
        ->subject = plain < count ? "an indicator is not a plain ASCII character"
                                  : "there is text or an invisible mark between the indicators "
                                    "and the first subfield";
}

static void check_field(bc_record *record, const bc_field *field) {
    size_t count = record->indicator_count;
    size_t size = bc_next_delimiter(field, 0);
    bool has_delimiter = size < field->size;
    /* Some systems export fields such as FMT, which have no subfields. */
    if (!has_delimiter && (size == 0 || !bc_are_digits(field->tag, BC_TAG_SIZE))) {
        return;
    }
    if (has_delimiter || size <= count) {
        report_opening(record, field, size);
    } else {
        /* The signs that editors and printouts show for a delimiter. */
        bool has_sign = size > count + 1 && field->text[count] != '\0' &&
                        strchr("$|^*_#@", field->text[count]) != NULL;
        bc_report(record, BC_NO_DELIMITER, BIBCONV_NOTED, field, field->origin + count, has_sign);
    }
}

void bc_check_field_shape(bc_record *record) {
    if (record->field_count == 0) {
        return;
    }
    check_indicator_count(record);
    if (record->code_size != USUAL_IDENTIFIER - 1 && has_usual_codes(record)) {
        mend_count(record, BC_LEADER_IDENTIFIER, USUAL_IDENTIFIER,
                   "the length of a subfield code with its delimiter");
    }
    for (size_t i = 0; i < record->field_count && record->code_size != 0; i++) {
        if (!bc_has_control_tag(&record->fields[i])) {
            check_field(record, &record->fields[i]);
        }
    }
}
