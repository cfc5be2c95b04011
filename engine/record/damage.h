/* Finding what earlier conversions did to the text of a record, and undoing it if that is wanted.
 */
#ifndef BC_RECORD_DAMAGE_H
#define BC_RECORD_DAMAGE_H

#include "detect/mend.h"
#include "record/source.h"

/* Start from zero, and set the first two. */
typedef struct bc_record_mender {
    bool repairs;
    bool keeps_references; /* the caller has said that &#xXXXX; is text */
    bc_mender mender;
    bc_buffer found;    /* what is wrong with each field */
    bc_buffer texts;    /* of the fields that were mended, in UTF-8 */
    bc_buffer excerpts; /* for messages: the text before and after, as two strings a finding */
} bc_record_mender;

void bc_close_record_mender(bc_record_mender *mender);

/* Whether it is worth calling bc_find_damage(). `has_errors` tells of decoding the record. */
static inline bool bc_may_be_damaged(const bc_record_mender *mender, const bc_record *record,
                                     const bc_sources *sources, bool has_errors) {
    bool may_be_misread =
        (sources->of_record->is_utf8 || sources->of_fields != NULL || mender->repairs) &&
        (!sources->is_sound_utf8 || record->has_shifts);
    return may_be_misread || has_errors ||
           (record->traits & (BC_HAS_REFERENCE | BC_HAS_CODE_SIGN)) != 0;
}

/* When repairing, gives each field that it mends its new text, and UTF-8 as its source. It returns
 * whether there was any, and the record must then be converted again. */
bool bc_find_damage(bc_record_mender *mender, bc_source_finder *finder, bc_record *record,
                    const bc_label *label, bc_sources *sources, bool has_errors);

/* Reports what the last bc_find_damage() found: each repair, and else each kind once. */
void bc_report_damage(const bc_record_mender *mender, bc_record *record, bool is_utf8_target);

#endif
