/* MAB2's label is position 3 of field 030: "d" for its own set, and "u" for Unicode. */
#include "record/labels/label.h"

enum {
    LABEL_POSITION = 3,
    OWN_SET = 'd',
    UNICODE = 'u',
    FILL = '|'
};

static bool can_declare_target(const bc_charsets *charsets) {
    const bc_charset *target = &charsets->target;
    return target->is_utf8 || (bc_charsets_agree(target, &charsets->mab2) && !target->is_seven_bit);
}

static void write_label(const bc_label *label, bc_record *record, const bc_charset *target,
                        bc_buffer *store) {
    uint8_t code = target->is_utf8 ? UNICODE : OWN_SET;
    bc_write_coded(record, &label->place, &code, 1, FILL, store);
}

static const bc_dialect mab2 = {"MAB2", "030/3", can_declare_target, write_label, NULL};

bool bc_read_mab2_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    if (record->family != BC_FAMILY_MAB) {
        return false;
    }
    label->dialect = &mab2;
    label->usual = &charsets->mab2;
    bc_field *field = bc_find_field(record, "030");
    label->is_present = field != NULL && field->size > 0;
    if (label->is_present) {
        size_t start = record->indicator_count;
        label->place =
            (bc_coded_place){field, start, bc_next_delimiter(field, start), LABEL_POSITION};
        uint8_t code = 0;
        label->origin = bc_read_coded(record, &label->place, &code, 1);
        label->declared = code == UNICODE   ? &charsets->utf8
                          : code == OWN_SET ? &charsets->mab2
                                            : NULL;
    }
    return true;
}
