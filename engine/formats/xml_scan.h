/* The tokens of XML. Namespaces are not resolved: an element is known by its name after any prefix,
 * since MARC records come under half a dozen namespaces, and under none. */
#ifndef BC_FORMATS_XML_SCAN_H
#define BC_FORMATS_XML_SCAN_H

#include "formats/scan.h"

typedef enum bc_element {
    BC_OTHER_ELEMENT,
    /* Around records. */
    BC_RESPONSE,   /* of OAI-PMH or SRU */
    BC_HEADER,     /* of an OAI-PMH record */
    BC_PAYLOAD,    /* metadata or recordData */
    BC_DIAGNOSTIC, /* that SRU sends in place of a record */
    BC_ERROR,      /* of OAI-PMH, or the page that a web server sends in place of a response */
    /* MARC's own. */
    BC_COLLECTION,
    BC_RECORD,
    BC_EMBEDDED, /* holds fields inside a field */
    BC_LEADER,
    BC_CONTROLFIELD,
    BC_DATAFIELD,
    BC_SUBFIELD
} bc_element;

typedef enum bc_markup_kind {
    BC_BARE_LESS_THAN,
    BC_START_TAG,
    BC_END_TAG,
    BC_COMMENT,
    BC_CDATA,
    BC_INSTRUCTION,
    BC_XML_DECLARATION,
    BC_DTD_DECLARATION
} bc_markup_kind;

typedef struct bc_markup {
    bc_markup_kind kind;
    bc_element element; /* of a tag */
    const uint8_t *end; /* of a tag's name, of a whole declaration of the DTD, or of the opener */
} bc_markup;

/* `at` is at a "<". */
bc_markup bc_scan_markup(bc_scan *scan, const uint8_t *at);

static inline bool bc_opens_section(const bc_markup *markup) {
    return markup->kind >= BC_COMMENT && markup->kind <= BC_XML_DECLARATION;
}

static inline bool bc_opens_record_part(const bc_markup *markup) {
    return markup->kind == BC_START_TAG && markup->element >= BC_LEADER;
}

/* Where the closer of a comment, CDATA section or instruction starts; NULL if it has none. The
 * closer of a later one does not count, so that a lost closer costs no other record. */
const uint8_t *bc_find_closer(bc_scan *scan, const bc_markup *markup);

static inline size_t bc_closer_size(const bc_markup *markup) {
    return markup->kind == BC_COMMENT || markup->kind == BC_CDATA ? 3 : 2;
}

/* ---- Attributes ---- */

typedef enum bc_attribute_name {
    BC_OTHER_ATTRIBUTE,
    BC_IND1, /* and so on to ind9 */
    BC_TAG = BC_IND1 + 9,
    BC_CODE,
    BC_STATUS,
    BC_DECLARED_ENCODING,
    BC_ATTRIBUTE_NAMES
} bc_attribute_name;

typedef struct bc_tag {
    const uint8_t *end;
    bool is_empty;     /* it ends in "/>" */
    bool is_malformed; /* but it was read as well as it could be */
    unsigned names;    /* a bit for each attribute that it has, and whose value is set */
    struct bc_attribute_value {
        const uint8_t *start, *end; /* inside the quotes */
    } values[BC_ATTRIBUTE_NAMES];
} bc_tag;

/* Reads the rest of a tag or an XML declaration, after its name. */
void bc_scan_tag(bc_scan *scan, const bc_markup *markup, bc_tag *tag);

static inline bool bc_has_attribute(const bc_tag *tag, unsigned name) {
    return (tag->names >> name & 1) != 0;
}

/* ---- References ---- */

typedef enum bc_reference_kind {
    BC_BARE_AMPERSAND,
    BC_CHARACTER_REFERENCE, /* or one of the five entities that XML defines */
    BC_OTHER_ENTITY
} bc_reference_kind;

typedef struct bc_xml_reference {
    bc_reference_kind kind;
    uint32_t code_point; /* which may be out of range */
    const uint8_t *end;
} bc_xml_reference;

/* `at` is at a "&". */
bc_xml_reference bc_scan_xml_reference(bc_scan *scan, const uint8_t *at);

#endif
