#include "formats/xml_scan.h"

/*!include:re2c "scanner.re" */
/*!re2c
    name_start = [A-Za-z_\x80-\xFF];
    local_name = name_start [A-Za-z_\x80-\xFF0-9.-]*;
    prefix = (local_name ":")?;
    name = (name_start | ":") [A-Za-z_\x80-\xFF0-9.:-]*;
    quoted = ["] (any \ ["])* ["] | ['] (any \ ['])* ['];
*/

static bc_markup scan_name(bc_scan *scan, const uint8_t *start, bc_markup_kind kind) {
    const uint8_t *at = start;
    bc_element element = BC_OTHER_ELEMENT;
    /*!re2c
        prefix 'subfield'                              { element = BC_SUBFIELD; goto found; }
        prefix 'datafield'                             { element = BC_DATAFIELD; goto found; }
        prefix 'controlfield'                          { element = BC_CONTROLFIELD; goto found; }
        prefix 'leader'                                { element = BC_LEADER; goto found; }
        prefix ('embeddeddata' | 's1')                 { element = BC_EMBEDDED; goto found; }
        prefix 'record'                                { element = BC_RECORD; goto found; }
        prefix 'collection'                            { element = BC_COLLECTION; goto found; }
        prefix 'diagnostic' 's'?                       { element = BC_DIAGNOSTIC; goto found; }
        prefix ('error' | 'html')                      { element = BC_ERROR; goto found; }
        prefix ('metadata' | 'recordData')             { element = BC_PAYLOAD; goto found; }
        prefix 'header'                                { element = BC_HEADER; goto found; }
        prefix ('OAI-PMH' | 'searchRetrieveResponse')  { element = BC_RESPONSE; goto found; }
        name  { goto found; }
        *     { return (bc_markup){BC_BARE_LESS_THAN, BC_OTHER_ELEMENT, start}; }
    */
found:
    return (bc_markup){kind, element, at};
}

static BC_NOINLINE bc_markup scan_opener(bc_scan *scan, const uint8_t *start) {
    const uint8_t *at = start;
    const uint8_t *marker = at;
    bc_markup_kind kind = BC_BARE_LESS_THAN;
    /*!re2c
        "<!--"          { kind = BC_COMMENT; goto found; }
        '<![CDATA['     { kind = BC_CDATA; goto found; }
        '<?xml' blank   { kind = BC_XML_DECLARATION; at--; goto found; }
        "<?" name       { kind = BC_INSTRUCTION; goto found; }
        "<!" [A-Za-z] (any \ ["'<>[] | quoted)* [>[]  { kind = BC_DTD_DECLARATION; goto found; }
        *               { goto found; }
    */
found:
    return (bc_markup){kind, BC_OTHER_ELEMENT, at};
}

bc_markup bc_scan_markup(bc_scan *scan, const uint8_t *at) {
    uint8_t second = bc_byte_at(scan, at + 1);
    if (BC_UNLIKELY(second == '!' || second == '?')) {
        return scan_opener(scan, at);
    }
    bool is_end = second == '/';
    return scan_name(scan, at + 1 + is_end, is_end ? BC_END_TAG : BC_START_TAG);
}

/* No comment can hold an opener. A CDATA section can, but hardly after a record's tag. */
const uint8_t *bc_find_closer(bc_scan *scan, const bc_markup *markup) {
    bc_markup_kind kind = markup->kind == BC_XML_DECLARATION ? BC_INSTRUCTION : markup->kind;
    bool may_nest = kind == BC_CDATA;
    const uint8_t *marker = NULL;
    for (const uint8_t *at = markup->end; at < scan->end;) {
        const uint8_t *start = at;
        bc_markup_kind closed = BC_BARE_LESS_THAN;
        bc_markup_kind opened = BC_BARE_LESS_THAN;
        /*!re2c
            "-->"                 { closed = BC_COMMENT; goto found; }
            "]]>"                 { closed = BC_CDATA; goto found; }
            "?>"                  { closed = BC_INSTRUCTION; goto found; }
            "<!--"                { opened = BC_COMMENT; goto found; }
            '<![CDATA['           { opened = BC_CDATA; goto found; }
            "<?"                  { opened = BC_INSTRUCTION; goto found; }
            [<:/] 'record'        { may_nest = false; continue; }
            (any \ [\]?<:/-])+    { continue; }
            *                     { continue; }
        */
    found:
        if (closed == kind) {
            return start;
        }
        if (opened == kind && !may_nest) {
            return NULL;
        }
        at = start + 1; /* a closer may overlap what was matched, as in "<!-->" */
    }
    scan->met_end = true;
    return NULL;
}

/* ---- Attributes ---- */

/* Returns what follows the value. */
static const uint8_t *scan_value(bc_scan *scan, const uint8_t *start, bc_tag *tag, unsigned name) {
    const uint8_t *at = start;
    const uint8_t *marker = at;
    size_t quotes = 1;
    bool is_unread = name == BC_OTHER_ATTRIBUTE;
    /*!re2c
        reference = "&" (name | "#" digit+ | "#x" hex+) ";";

        ["] (any \ ["<&] | reference)* ["] | ['] (any \ ['<&] | reference)* [']  { goto found; }
        // A bare ampersand is reported where the value is read, if it is.
        ["] (any \ ["<])* ["] | ['] (any \ ['<])* [']  { tag->is_malformed |= is_unread;
                                                         goto found; }
        ["] ["<] ["] | ['] ['<] [']                    { tag->is_malformed = true; goto found; }
        (any \ [ \t\r\n"'<>/])+                        { tag->is_malformed = true; quotes = 0;
                                                         goto found; }
        *                                              { tag->is_malformed = true; return start; }
    */
found:
    tag->is_malformed |= !is_unread && bc_has_attribute(tag, name);
    tag->names |= 1U << name;
    tag->values[name] = (struct bc_attribute_value){start + quotes, at - quotes};
    return at;
}

void bc_scan_tag(bc_scan *scan, const bc_markup *markup, bc_tag *tag) {
    const uint8_t *at = markup->end;
    const uint8_t *marker = at;
    tag->is_empty = tag->is_malformed = false;
    tag->names = 0;
    for (;;) {
        const uint8_t *before = at;
        const uint8_t *start = at = bc_skip_blanks(scan, at);
        unsigned name = BC_OTHER_ATTRIBUTE;
        /*!re2c
            equals = blank* "=" blank*;

            ">"                 { tag->end = at; return; }
            "/>" | "?>"         { tag->is_empty = true; tag->end = at; return; }
            "<"                 { tag->is_malformed = true; tag->end = start; return; }
            'code' equals       { name = BC_CODE; goto value; }
            'tag' equals        { name = BC_TAG; goto value; }
            'ind' [1-9] equals  { name = BC_IND1 + (unsigned)(start[3] - '1'); goto value; }
            'status' equals     { name = BC_STATUS; goto value; }
            'encoding' equals   { name = BC_DECLARED_ENCODING; goto value; }
            name equals         { goto value; }
            name                { tag->is_malformed = true; continue; }
            *                   { tag->is_malformed = true;
                                  if (start < scan->end) { continue; }
                                  tag->end = start; return; }
        */
    value:
        tag->is_malformed |= start == before || markup->kind == BC_END_TAG;
        at = scan_value(scan, at, tag, name);
    }
}

/* ---- References ---- */

bc_xml_reference bc_scan_xml_reference(bc_scan *scan, const uint8_t *start) {
    const uint8_t *at = start;
    const uint8_t *marker = at;
    uint32_t code_point = 0;
    /*!re2c
        "&amp;"          { code_point = '&'; goto found; }
        "&lt;"           { code_point = '<'; goto found; }
        "&gt;"           { code_point = '>'; goto found; }
        "&quot;"         { code_point = '"'; goto found; }
        "&apos;"         { code_point = '\''; goto found; }
        "&#" digit+ ";"  { code_point = bc_value_of_digits(start + 2, at - 1, 10); goto found; }
        '&#x' hex+ ";"   { code_point = bc_value_of_digits(start + 3, at - 1, 16); goto found; }
        "&" name ";"     { return (bc_xml_reference){BC_OTHER_ENTITY, 0, at}; }
        *                { return (bc_xml_reference){BC_BARE_AMPERSAND, 0, at}; }
    */
found:
    return (bc_xml_reference){BC_CHARACTER_REFERENCE, code_point, at};
}
