/* MAB2's label is one letter, at position 3 of field 030. */
#include "record/labels/label.h"

enum {
    LABEL_POSITION = 3,
    GERMAN = 'a',        /* DIN 66003, which has umlauts in the place of brackets */
    INTERNATIONAL = 'b', /* its international version, which is ISO 646 */
    EXTENDED = 'c',      /* DIN 66003 with DIN 31624, for which there is no table */
    OWN_SET = 'd',
    IBM_PC = 'i', /* the standard names no code page, and German systems had 850 */
    UNICODE = 'u'
};

static bool can_declare_target(const bc_charsets *charsets) {
    const bc_charset *target = &charsets->target;
    return target->is_utf8 || (bc_charsets_agree(target, &charsets->mab2) && !target->is_seven_bit);
}

static void write_label(const bc_label *label, bc_record *record, const bc_charset *target,
                        bc_buffer *store) {
    uint8_t code = target->is_utf8 ? UNICODE : OWN_SET;
    bc_write_coded(record, &label->place, &code, 1, BC_CODED_FILL, store);
}

/* The last byte of the leader tells titles from names and subjects, notations, and local data. */
static const char *type_of(const bc_record *record) {
    switch (record->leader[BC_LEADER_SIZE - 1]) {
    case 'h':
    case 'u':
    case 'v':
    case 'y':
        return "Bibliographic";
    case 'k':
    case 'p':
    case 's':
        return "Authority";
    case 'q':
        return "Classification";
    case 'e':
    case 'l':
        return "Holdings";
    default:
        return NULL;
    }
}

static const bc_dialect mab2 = {"MAB2", "030/3", can_declare_target, write_label,
                                NULL,   type_of, "331 310 800",      "a"};

/* The positions around it have letters too, so only the two usual codes are worth a search. */
static bool is_label(const uint8_t *text) {
    return text[0] == OWN_SET || text[0] == UNICODE;
}

static bc_charset *charset_of(bc_charsets *charsets, uint8_t code) {
    switch (code) {
    case UNICODE:
        return &charsets->utf8;
    case OWN_SET:
        return &charsets->mab2;
    case GERMAN:
    case EXTENDED:
        return bc_find_rare_charset(charsets, BC_DIN_66003);
    case INTERNATIONAL:
        return bc_find_rare_charset(charsets, BC_ISO_646);
    case IBM_PC:
        return bc_find_rare_charset(charsets, BC_CP850);
    default:
        return NULL;
    }
}

static void read_code(bc_label *label, bc_record *record, bc_charsets *charsets) {
    uint8_t code = 0;
    bc_locate_coded(record, &label->place, is_label);
    label->origin = bc_read_coded(record, &label->place, &code, 1);
    label->declared = charset_of(charsets, code);
    label->omits_upper_half = code == GERMAN || code == INTERNATIONAL;
    bool is_fill = code == ' ' || code == BC_CODED_FILL;
    if (code == EXTENDED || (label->declared == NULL && !is_fill)) {
        bc_report(record, BC_UNKNOWN_LABEL, BIBCONV_NOTED, label->place.field, label->origin, 1);
    }
}

bool bc_read_mab2_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    if (record->family != BC_FAMILY_MAB) {
        return false;
    }
    label->dialect = &mab2;
    label->usual = &charsets->mab2;
    bc_field *field = bc_find_field(record, "030");
    /* Without an indicator the field opens with text, which must not be cut after its first byte.
     */
    label->is_present = field != NULL && field->size > 0 && field->text[0] < BC_HALF;
    if (label->is_present) {
        size_t start = record->indicator_count;
        label->place = (bc_coded_place){.field = field,
                                        .start = start,
                                        .end = bc_next_delimiter(field, start),
                                        .position = LABEL_POSITION};
        read_code(label, record, charsets);
    }
    return true;
}
