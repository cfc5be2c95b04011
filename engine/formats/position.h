/* Where a reader stands in a file, between two records. It is a plain value, so that a copy lets
 * another thread go on from there. A file starts at zero. */
#ifndef BC_FORMATS_POSITION_H
#define BC_FORMATS_POSITION_H

#include "base/bytes.h"

enum {
    BC_MAX_DEPTH = 64, /* of elements, arrays and objects; no record needs a tenth of it */
    BC_ENCODING_NAME_ROOM = 32
};

typedef struct bc_xml_position {
    uint16_t open_names[BC_MAX_DEPTH];    /* a hash for each element that is open */
    char encoding[BC_ENCODING_NAME_ROOM]; /* that was declared; "" for UTF-8 */
    uint32_t packed_at; /* where the latest item has a record as escaped text, or 0 */
    bool has_root, has_record;
    bool is_in_doctype;
    bool is_response;             /* of OAI-PMH or SRU, which may well have no records */
    bool is_joined, is_misnested; /* and that has been reported */
} bc_xml_position;

typedef struct bc_position {
    bool is_in_oversize_record;
    /* The rest is for textual forms. */
    uint64_t oversize_offset; /* where that record started */
    uint64_t line_ends;       /* so far */
    uint32_t depth;           /* of XML or JSON */
    uint32_t aleph_number;    /* of the latest record */
    bool has_json_wrapper;    /* records were found inside another object */
    bool ends_in_record;      /* the latest item ran to the end of the file */
    bc_xml_position xml;
} bc_position;

#endif
