#include "record/labels/dialects.h"

/* The first that accepts a record decides. UNIMARC's signs are stronger than some of MARC 21's, and
 * weaker than others. */
static bc_label_reader *const readers[] = {bc_read_mab2_label, bc_read_certain_marc21_label,
                                           bc_read_danmarc2_label, bc_read_unimarc_label,
                                           bc_read_likely_marc21_label};

/* Any other, such as INTERMARC. */
static const bc_dialect unlabelled = {.name = "ISO 2709", .label_place = "label"};

bc_label bc_read_label(bc_record *record, bc_charsets *charsets) {
    bc_label label = {0};
    for (size_t i = 0; i < BC_COUNT(readers); i++) {
        if (readers[i](&label, record, charsets)) {
            return label;
        }
    }
    label.dialect = &unlabelled;
    label.usual = &charsets->iso5426;
    return label;
}
