/* CDS/ISIS has no label, and its tags are not MARC's. Programs that read ISO 2709 look for UTF-8 in
 * leader/09, so that is written, though it is never read. */
#include "record/labels/label.h"

static bool can_declare_target(const bc_charsets *charsets) {
    (void)charsets;
    return true;
}

static void finish_label(const bc_label *label, bc_record *record, const bc_charset *source,
                         const bc_charset *target, bc_buffer *store) {
    (void)label;
    (void)source;
    (void)store;
    record->leader[BC_LEADER_CODING] = target->is_utf8 ? 'a' : ' ';
}

static const bc_dialect isis = {.name = "CDS/ISIS",
                                .label_place = "label",
                                .can_declare_target = can_declare_target,
                                .finish_label = finish_label,
                                .title_tags = "",
                                .title_codes = ""};

bool bc_read_isis_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    if (!record->is_isis) {
        return false;
    }
    bc_charset *usual = bc_find_rare_charset(charsets, BC_CP850);
    label->dialect = &isis;
    label->usual = usual != NULL ? usual : &charsets->utf8;
    return true;
}
