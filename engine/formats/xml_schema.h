/* What the schemas of MARCXML and MarcXchange allow. MarcXchange is the wider, but for its leader,
 * which must have digits where MARCXML's may have blanks.
 *
 * Each function returns what is wrong, in words that follow "the schema does not allow", or NULL.
 */
#ifndef BC_FORMATS_XML_SCHEMA_H
#define BC_FORMATS_XML_SCHEMA_H

#include "record/record.h"

typedef enum bc_xml_schema {
    BC_MARCXML,
    BC_MARCXCHANGE
} bc_xml_schema;

/* MAB2, danMARC2 and UNIMARC's authorities have blanks in leader/20-22, where MarcXchange wants
 * digits. They are written as zeros, which mean the same. So that they can be put back, the leader
 * is then followed by this, their positions and `"?>`. Other programs pass over it. */
#define BC_LEADER_BLANKS_START "<?bibconv leader-blanks=\""

/* The leader as it is written under `schema`. */
void bc_make_xml_leader(bc_xml_schema schema, const bc_record *record,
                        uint8_t leader[BC_LEADER_SIZE]);

/* Undoes that for one position. It leaves alone whatever cannot have been a blank. */
void bc_restore_leader_blank(uint8_t leader[BC_LEADER_SIZE], size_t at);

/* Sets *at to the position in the leader. */
const char *bc_judge_xml_leader(bc_xml_schema schema, const bc_record *record, size_t *at);

const char *bc_judge_xml_tag(bc_xml_schema schema, const uint8_t *tag, bool is_control_field);
const char *bc_judge_xml_indicator(bc_xml_schema schema, uint32_t code_point);
/* For each character of a subfield's code. */
const char *bc_judge_xml_code(bc_xml_schema schema, uint32_t code_point);

#endif
