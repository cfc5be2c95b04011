#include "record/labels/dialects.h"

/* The first that accepts a record decides. UNIMARC's signs are stronger than some of MARC 21's, and
 * weaker than others. */
static bc_label_reader *const readers[] = {
    bc_read_isis_label,     bc_read_mab2_label,    bc_read_certain_marc21_label,
    bc_read_danmarc2_label, bc_read_unimarc_label, bc_read_likely_marc21_label};

/* Any other, such as INTERMARC. */
static const bc_dialect unlabelled = {
    .name = "ISO 2709", .label_place = "label", .title_tags = "245 200", .title_codes = "ae"};

static void read_own_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    /* A compiler would clear all of it with a string instruction, which is slow to start. */
    label->dialect = NULL;
    label->usual = label->declared = label->stated = NULL;
    label->is_present = label->omits_upper_half = label->has_066 = false;
    label->place = (bc_coded_place){0};
    label->origin = 0;
    label->codes = (bc_unimarc_codes){0};
    for (size_t i = 0; i < BC_COUNT(readers); i++) {
        if (readers[i](label, record, charsets)) {
            return;
        }
    }
    label->dialect = &unlabelled;
    label->usual = &charsets->iso5426;
}

void bc_read_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    read_own_label(label, record, charsets);
    label->is_overruled = charsets->has_given && !record->is_decoded;
    if (BC_UNLIKELY(record->stated_encoding != NULL)) {
        bc_charset *stated = bc_find_stated_charset(charsets, record->stated_encoding);
        /* Field 066 says more than the form can. */
        bool is_known = stated->is_marc8 && label->declared != NULL && label->declared->is_marc8;
        label->stated = is_known ? NULL : stated;
    }
}
