/* UNIMARC's label is eight positions of the coded data in 100$a. unimarc_codes.h says what they
 * mean. */
#include "record/labels/label.h"
#include "simd/words.h"

enum {
    DATE_SIZE = 8,       /* that opens the coded data */
    AUTHORITY_SIZE = 24, /* of all the coded data; a bibliographic record has more */
    /* Where each kind of record has the label. */
    BIBLIOGRAPHIC_LABEL = 26,
    AUTHORITY_LABEL = 13,
    HOLDINGS_LABEL = 12
};

static bool can_declare_target(const bc_charsets *charsets) {
    return bc_has_codes(&charsets->target.codes);
}

/* Any fill will do for a blank: "50------" is left as it is, but not "5003    ". */
static bool declares(const bc_label *label, const bc_charset *target) {
    for (size_t i = 0; i < BC_UNIMARC_LABEL_SIZE; i++) {
        uint8_t digit = label->codes.digits[i];
        if ((bc_is_digit(digit) ? digit : ' ') != target->codes.digits[i]) {
            return false;
        }
    }
    return label->declared != NULL && bc_charsets_agree(label->declared, target);
}

static void write_label(const bc_label *label, bc_record *record, const bc_charset *target,
                        bc_buffer *store) {
    if (!declares(label, target)) {
        bc_write_coded(record, &label->place, target->codes.digits, BC_UNIMARC_LABEL_SIZE, ' ',
                       store);
    }
}

/* Sets *start to where the text of the subfield begins. NULL if the record has none. */
static bc_field *find_100a(const bc_record *record, size_t *start) {
    bc_field *field = bc_find_field(record, "100");
    if (field != NULL && field->size >= sizeof "  $a" && memcmp(field->text, "  \037a", 4) == 0) {
        *start = strlen("  $a"); /* as nearly always */
        return field;
    }
    for (size_t at = 0; field != NULL && (at = bc_next_delimiter(field, at)) + 1 < field->size;
         at++) {
        if (field->text[at + 1] == 'a') {
            *start = at + 2;
            return field;
        }
    }
    return NULL;
}

/* UNIMARC's 100$a opens with a date, or with fill where that was left out. MARC 21's is a name. */
static bool opens_with_date(const uint8_t *data, size_t size) {
    if (size >= DATE_SIZE && bc_are_eight_digits(data)) {
        return true;
    }
    for (size_t i = 0; i < DATE_SIZE; i++) {
        if (i == size || (!bc_is_digit(data[i]) && strchr(" |-#?u", data[i]) == NULL)) {
            return false;
        }
    }
    return true;
}

static bool has(const bc_record *record, const char tag[BC_TAG_SIZE + 1]) {
    return bc_find_field(record, tag) != NULL;
}

static bool has_authority_type(const bc_record *record) {
    return record->leader[BC_LEADER_TYPE] >= 'x' && record->leader[BC_LEADER_TYPE] <= 'z';
}

/* 152 names the cataloguing rules, and MARC 21 has no such field. */
static bool has_authority_tags(const bc_record *record) {
    return has_authority_type(record) && has(record, "152") && !has(record, "008");
}

/* MARC 21's holdings have 004 too, but their locations are in 852. */
static bool has_holdings_tags(const bc_record *record) {
    const bc_field *field = record->fields;
    const bc_field *end = field + record->field_count;
    while (field < end && bc_has_control_tag(field) && field->tag[2] < '4') {
        field++;
    }
    return field < end && bc_has_tag(field, "004") && !has(record, "008") && !has(record, "245") &&
           (has(record, "252") || has(record, "171"));
}

/* Two of three signs must agree: the date, a title in 200, and none in 245. In an authority record,
 * 245 is a name with a collective title, and says nothing. */
static bool is_coded_data(const bc_record *record, const uint8_t *data, size_t size, bool has_200) {
    if (opens_with_date(data, size)) {
        return has_200 || !has(record, "245") ||
               (has_authority_type(record) && !has(record, "008"));
    }
    return (has_200 && size >= AUTHORITY_SIZE && !has(record, "245")) ||
           has_authority_tags(record) || has_holdings_tags(record);
}

/* Leader/06 is x to z in authorities. In holdings it is a to d as in bibliographic records, or u to
 * y as in MARC 21, so the tags and the data must tell. */
static size_t label_position(const bc_record *record, const uint8_t *data, size_t size,
                             bool has_200) {
    uint8_t type = record->leader[BC_LEADER_TYPE];
    if (size > BIBLIOGRAPHIC_LABEL && bc_is_digit(data[BIBLIOGRAPHIC_LABEL])) {
        return BIBLIOGRAPHIC_LABEL;
    }
    if (!has_200 && type != 'z' && (has(record, "004") || has(record, "252"))) {
        return HOLDINGS_LABEL;
    }
    if (type < 'u' || type > 'z') {
        return BIBLIOGRAPHIC_LABEL;
    }
    if (has_authority_tags(record)) {
        return AUTHORITY_LABEL;
    }
    if (type != 'x' && type != 'y') {
        return type == 'z' ? AUTHORITY_LABEL : HOLDINGS_LABEL;
    }
    if (size > AUTHORITY_LABEL && bc_is_digit(data[AUTHORITY_LABEL])) {
        return bc_is_digit(data[HOLDINGS_LABEL]) ? HOLDINGS_LABEL : AUTHORITY_LABEL;
    }
    return size >= AUTHORITY_SIZE ? AUTHORITY_LABEL : HOLDINGS_LABEL;
}

static bool find_label(const bc_record *record, bc_coded_place *found) {
    size_t start = 0;
    bc_field *field = find_100a(record, &start);
    if (field == NULL) {
        return false;
    }
    const uint8_t *data = field->text + start;
    size_t size = bc_next_delimiter(field, start) - start;
    bool has_200 = has(record, "200");
    if (!is_coded_data(record, data, size, has_200)) {
        return false;
    }
    found->field = field;
    found->start = start;
    found->end = start + size;
    found->position = label_position(record, data, size, has_200);
    return true;
}

/* In every kind of record, a code that is a letter comes before it. Its own digits come in pairs.
 */
static bool is_label(const uint8_t *text) {
    size_t digits = 0;
    while (digits < BC_UNIMARC_LABEL_SIZE && bc_is_digit(text[digits])) {
        digits++;
    }
    return !bc_is_digit(text[-1]) && digits != 0 && digits % 2 == 0;
}

static void read_codes(bc_label *label, bc_record *record, bc_charsets *charsets) {
    bc_locate_coded(record, &label->place, is_label);
    label->origin =
        bc_read_coded(record, &label->place, label->codes.digits, BC_UNIMARC_LABEL_SIZE);
    bc_declaration *declaration = bc_find_declaration(charsets, &label->codes);
    label->declared = declaration->meaning.names_any ? &declaration->charset : NULL;
    label->omits_upper_half = !declaration->meaning.names_upper_half;
    if (declaration->meaning.has_unknown) {
        bc_report(record, BC_UNKNOWN_LABEL, BIBCONV_NOTED, label->place.field, label->origin,
                  BC_UNIMARC_LABEL_SIZE);
    }
}

static bool has_own_tags(const bc_record *record) {
    return memcmp(record->leader + BC_LEADER_INDICATORS, "22", 2) == 0 &&
           ((has(record, "200") && !has(record, "245") && !has(record, "008")) ||
            has_authority_tags(record) || has_holdings_tags(record));
}

static const char *type_of(const bc_record *record) {
    bc_coded_place place = {0};
    if (!find_label(record, &place)) {
        place.position = label_position(record, NULL, 0, has(record, "200"));
    }
    return place.position == AUTHORITY_LABEL  ? "Authority"
           : place.position == HOLDINGS_LABEL ? "Holdings"
                                              : "Bibliographic";
}

static const bc_dialect unimarc = {
    "UNIMARC", "100$a", can_declare_target, write_label, NULL, type_of, "200 2", "abehi"};

bool bc_read_unimarc_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    label->is_present = find_label(record, &label->place);
    if (label->is_present) {
        read_codes(label, record, charsets);
    } else if (!has_own_tags(record)) {
        return false;
    }
    label->dialect = &unimarc;
    label->usual = &charsets->iso5426;
    return true;
}
