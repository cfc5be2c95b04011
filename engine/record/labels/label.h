/* A label is a record's statement of its encoding. A dialect, such as MARC 21 or UNIMARC, says
 * where the label is and how it is spelt. */
#ifndef BC_RECORD_LABELS_LABEL_H
#define BC_RECORD_LABELS_LABEL_H

#include "record/charsets.h"
#include "record/labels/coded_data.h"
#include "record/record.h"

/* bc_read_label() clears each member. */
typedef struct bc_label {
    const struct bc_dialect *dialect;
    bc_charset *stated; /* by a textual form, which overrules the label; or NULL */
    bool is_overruled;  /* by the encoding that the caller gave */
    bc_charset *usual;  /* what the dialect's records are in when they are not UTF-8 */

    bool is_present;
    bc_coded_place place;   /* its field is NULL unless the label is in one */
    size_t origin;          /* where it is in the record's original */
    bc_unimarc_codes codes; /* of a UNIMARC label, as read */
    bc_charset *declared;   /* NULL if it names nothing */
    bool omits_upper_half;  /* it names no set for the high bytes */
    bool has_066;           /* in MARC 21 */
} bc_label;

/* Fills in `label`, which starts from zero, if the record is of the dialect. */
typedef bool bc_label_reader(bc_label *label, bc_record *record, bc_charsets *charsets);

/* The functions are NULL where a dialect has no use for them. `store` holds the text of a field
 * that they change or add, until the next record. */
typedef struct bc_dialect {
    const char *name;
    const char *label_place; /* for messages */
    bool (*can_declare_target)(const bc_charsets *charsets);
    /* Makes the label that is present name `target`. It comes before the text is converted, while
     * the label is still where it was found. */
    void (*write_label)(const bc_label *label, bc_record *record, const bc_charset *target,
                        bc_buffer *store);
    /* Does the part that depends on the converted text. */
    void (*finish_label)(const bc_label *label, bc_record *record, const bc_charset *source,
                         const bc_charset *target, bc_buffer *store);
    /* What the record describes, such as "Authority", or NULL if it does not say. */
    const char *(*type_of)(const bc_record *record);
    /* Where the title is, or else a heading: tags or their beginnings, best first and parted by
     * blanks; and the codes of the subfields that it is made of. */
    const char *title_tags, *title_codes;
} bc_dialect;

/* Each is in the file of its dialect. */
bc_label_reader bc_read_danmarc2_label;
bc_label_reader bc_read_isis_label;
bc_label_reader bc_read_mab2_label;
bc_label_reader bc_read_certain_marc21_label;
bc_label_reader bc_read_likely_marc21_label;
bc_label_reader bc_read_unimarc_label;

#endif
