/* UNIMARC's label is eight positions of the coded data in 100$a. unimarc_codes.h says what they
 * mean. */
#include "record/labels/label.h"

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

static const bc_dialect unimarc = {"UNIMARC", "100$a", can_declare_target, write_label, NULL};

/* Its field is NULL if the record has none. */
static bc_coded_place find_100a(const bc_record *record) {
    bc_field *field = bc_find_field(record, "100");
    for (size_t at = 0; field != NULL && (at = bc_next_delimiter(field, at)) + 1 < field->size;
         at++) {
        if (field->text[at + 1] == 'a') {
            return (bc_coded_place){field, at + 2, bc_next_delimiter(field, at + 2), 0};
        }
    }
    return (bc_coded_place){0};
}

/* UNIMARC's 100$a opens with a date, or with fill where that was left out. MARC 21's is a name. */
static bool opens_with_date(const uint8_t *data, size_t size) {
    for (size_t i = 0; i < DATE_SIZE; i++) {
        if (i == size || (!bc_is_digit(data[i]) && strchr(" |-#?u", data[i]) == NULL)) {
            return false;
        }
    }
    return true;
}

/* Two of three signs must agree: the date, a title in 200, and none in 245. */
static bool is_coded_data(const bc_record *record, const uint8_t *data, size_t size) {
    bool has_date = opens_with_date(data, size);
    bool has_200 = bc_find_field(record, "200") != NULL;
    if (!has_date && (!has_200 || size < AUTHORITY_SIZE)) {
        return false;
    }
    return (has_date && has_200) || bc_find_field(record, "245") == NULL;
}

/* Leader/06 is u to y in holdings and x to z in authorities, so for x and y the data must tell. */
static size_t label_position(uint8_t type, const uint8_t *data, size_t size) {
    if (type < 'u' || type > 'z' ||
        (size > BIBLIOGRAPHIC_LABEL && bc_is_digit(data[BIBLIOGRAPHIC_LABEL]))) {
        return BIBLIOGRAPHIC_LABEL;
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
    bc_coded_place place = find_100a(record);
    if (place.field == NULL) {
        return false;
    }
    const uint8_t *data = place.field->text + place.start;
    size_t size = place.end - place.start;
    if (!is_coded_data(record, data, size)) {
        return false;
    }
    place.position = label_position(record->leader[BC_LEADER_TYPE], data, size);
    *found = place;
    return true;
}

static void read_codes(bc_label *label, bc_record *record, bc_charsets *charsets) {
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
           bc_find_field(record, "245") == NULL && bc_find_field(record, "008") == NULL &&
           bc_find_field(record, "200") != NULL;
}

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
