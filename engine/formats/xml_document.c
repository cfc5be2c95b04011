#include "formats/xml_document.h"

#include <strings.h>

#include "formats/textual_parsers.h"
#include "formats/xml_kernels.h"

enum {
    HASH_BITS = 12 /* of an open name; its element is above them */
};

const bc_fault bc_malformed_tag = {BC_BAD_SYNTAX, BIBCONV_NOTED,
                                   "the XML is not well-formed: a tag is malformed",
                                   "what could be read of it was used, so check the result"};
const bc_fault bc_bare_ampersand = {BC_BAD_SYNTAX, BIBCONV_REPAIRED,
                                    "the XML is not well-formed: an \"&\" is not written as &amp;",
                                    "it was read as text"};
const bc_fault bc_unmatched_tag = {BC_BAD_SYNTAX, BIBCONV_NOTED,
                                   "the XML is not well-formed: a start or end tag is missing",
                                   "check whether text went missing with it"};

static const bc_fault joined = {
    BC_BAD_SYNTAX, BIBCONV_REPAIRED,
    "the XML is not well-formed: a second document starts here, as in files that were joined",
    "all were read"};
static const bc_fault unclosed_section = {
    BC_BAD_SYNTAX, BIBCONV_NOTED,
    "the XML is not well-formed: a comment, instruction or CDATA section is never closed",
    "what follows was read as markup"};
static const bc_fault false_width = {BC_BAD_SYNTAX, BIBCONV_REPAIRED,
                                     "the XML declares an encoding of two or four bytes that it is "
                                     "not in",
                                     "it was read as UTF-8"};
static const bc_fault empty_record = {BC_EMPTY_RECORD, BIBCONV_NOTED,
                                      "a record element holds no record, and is not marked deleted",
                                      "ask its source for it again"};
static const bc_fault diagnostic = {BC_EMPTY_RECORD, BIBCONV_NOTED,
                                    "the server sent a diagnostic in place of a record",
                                    "ask for that record again"};
static const bc_fault server_error = {BC_EMPTY_RECORD, BIBCONV_NOTED,
                                      "the server sent an error or a web page",
                                      "records may be missing, so ask for that page again"};
static const bc_fault escaped_record = {BC_NOT_A_RECORD, BIBCONV_REJECTED,
                                        "a record is escaped as text, outside a response of SRU",
                                        "ask its source for plain MARCXML"};
static const bc_fault other_schema = {BC_NOT_A_RECORD, BIBCONV_REJECTED,
                                      "a record is in another schema than MARCXML or MarcXchange",
                                      "ask its source for one of those"};

static bc_item filler(const uint8_t *end) {
    return (bc_item){BC_ITEM_FILLER, end, NULL};
}

static bc_item fault(const bc_fault *which, const uint8_t *end) {
    return (bc_item){BC_ITEM_FAULT, end, which};
}

/* ---- Records ---- */

/* Steps from tag to tag, over comments and the like. */
typedef struct tag_walk {
    bc_scan *scan;
    const uint8_t *start; /* of the present tag, or the end */
    bc_markup markup;
    bool ignores_sections; /* one was never closed, so the rest cannot be paired */
} tag_walk;

BC_INLINE bool next_tag(tag_walk *walk) {
    bc_scan *scan = walk->scan;
    const uint8_t *at = walk->markup.end;
    while ((walk->start = bc_scan_for_byte(scan, at, '<')) < scan->end) {
        walk->markup = bc_scan_markup(scan, walk->start);
        at = walk->markup.end;
        if (walk->markup.kind == BC_START_TAG || walk->markup.kind == BC_END_TAG) {
            return true;
        }
        if (bc_opens_section(&walk->markup) && !walk->ignores_sections) {
            const uint8_t *closer = bc_find_closer(scan, &walk->markup);
            walk->ignores_sections = closer == NULL;
            at = closer != NULL ? closer : at;
        }
    }
    return false;
}

static const uint8_t *end_of_tag(const tag_walk *walk) {
    bc_tag tag;
    bc_scan_tag(walk->scan, &walk->markup, &tag);
    return tag.end;
}

/* A record ends with its end tag, or else where something starts that cannot be in it. */
static bc_item measure_fields(tag_walk walk, bool holds_payload, bc_position *position) {
    bool has_leader = walk.markup.element == BC_LEADER;
    bool has_field = !has_leader;
    position->xml.has_record = true;
    for (;;) {
        walk.markup.end =
            has_field ? bc_skip_field_tags(walk.scan, walk.markup.end) : walk.markup.end;
        if (!next_tag(&walk)) {
            break;
        }
        bc_element element = walk.markup.element;
        bool is_start = walk.markup.kind == BC_START_TAG;
        if (element > BC_LEADER) {
            has_field = true;
        } else if (element == BC_RECORD && !is_start) {
            return (bc_item){BC_ITEM_RECORD, end_of_tag(&walk), NULL};
        } else if (element == BC_RECORD || (element == BC_COLLECTION && !is_start) ||
                   (element == BC_PAYLOAD && !is_start && !holds_payload) ||
                   (element == BC_LEADER && is_start && has_leader && has_field)) {
            return (bc_item){BC_ITEM_RECORD, walk.start, NULL};
        } else {
            has_leader |= element == BC_LEADER && is_start;
            holds_payload |= element == BC_PAYLOAD;
        }
    }
    return (bc_item){BC_ITEM_RECORD, walk.start, NULL};
}

/* What a record element of OAI-PMH or SRU has before any MARC. */
typedef struct wrapper {
    bool is_deleted, has_header, has_payload, has_diagnostic, has_other_schema;
    const uint8_t *packed; /* where a record starts that is sent as escaped text */
} wrapper;

static bool starts_with(bc_scan *scan, const uint8_t *at, const char *text) {
    while (*text != '\0' && bc_byte_at(scan, at) == (uint8_t)*text) {
        at++;
        text++;
    }
    return *text == '\0';
}

static void look_into_payload(wrapper *seen, bc_scan *scan, const bc_tag *tag) {
    const uint8_t *at = bc_skip_blanks(scan, tag->end);
    uint8_t first = bc_byte_at(scan, at);
    seen->has_payload = true;
    if (tag->is_empty) {
        return;
    }
    if (first == '&' || starts_with(scan, at, "<![CDATA[")) {
        seen->packed = at;
    } else if (first == '<') {
        bc_markup inner = bc_scan_markup(scan, at);
        seen->has_other_schema |= inner.kind != BC_END_TAG && inner.element != BC_DIAGNOSTIC;
    } else {
        seen->has_other_schema = true;
    }
}

static void note_wrapper_tag(wrapper *seen, const tag_walk *walk) {
    bc_tag tag;
    bc_scan_tag(walk->scan, &walk->markup, &tag);
    seen->has_diagnostic |= walk->markup.element == BC_DIAGNOSTIC;
    if (walk->markup.element == BC_PAYLOAD) {
        look_into_payload(seen, walk->scan, &tag);
    } else if (walk->markup.element == BC_HEADER) {
        seen->has_header = true;
        seen->is_deleted |= bc_has_attribute(&tag, BC_STATUS) &&
                            starts_with(walk->scan, tag.values[BC_STATUS].start, "deleted");
    }
}

static bc_item judge_wrapper(const wrapper *seen, bool is_blank, const bc_scan *scan,
                             const uint8_t *end, bc_xml_position *xml) {
    xml->has_record = true;
    if (seen->packed != NULL) {
        xml->packed_at = (uint32_t)bc_size_between(scan->at, seen->packed);
        return (bc_item){BC_ITEM_RECORD, end, NULL};
    }
    if (seen->is_deleted) {
        return filler(end);
    }
    bool is_empty = is_blank || seen->has_header || seen->has_payload;
    return fault(seen->has_other_schema ? &other_schema
                 : seen->has_diagnostic ? &diagnostic
                 : is_empty             ? &empty_record
                                        : &other_schema,
                 end);
}

/* OAI-PMH and SRU have record elements too. One that has another inside it before any field is only
 * a wrapper, for which this returns false. */
static bool measure_record(tag_walk walk, const bc_tag *tag, bc_position *position, bc_item *item) {
    wrapper seen = {0};
    if (tag->is_empty) {
        *item = judge_wrapper(&seen, true, walk.scan, tag->end, &position->xml);
        return true;
    }
    const uint8_t *content = bc_skip_blanks(walk.scan, tag->end);
    walk.markup.end = tag->end;
    while (next_tag(&walk)) {
        if (bc_opens_record_part(&walk.markup)) {
            *item = measure_fields(walk, seen.has_payload, position);
            return true;
        }
        if (walk.markup.element == BC_RECORD && walk.markup.kind == BC_START_TAG) {
            return false;
        }
        if (walk.markup.element == BC_RECORD) {
            *item = judge_wrapper(&seen, walk.start == content, walk.scan, end_of_tag(&walk),
                                  &position->xml);
            return true;
        }
        if (walk.markup.kind == BC_START_TAG) {
            note_wrapper_tag(&seen, &walk);
        }
    }
    position->xml.has_record = true;
    *item = fault(&bc_truncated_record, walk.start);
    return true;
}

/* Where the next record that has a field starts, or the end. */
static const uint8_t *find_next_record(tag_walk walk) {
    const uint8_t *record = NULL;
    while (next_tag(&walk) && !bc_opens_record_part(&walk.markup)) {
        if (walk.markup.element == BC_RECORD) {
            record = walk.markup.kind == BC_START_TAG ? walk.start : NULL;
        }
    }
    return record != NULL && walk.start < walk.scan->end ? record : walk.start;
}

/* ---- Around records ---- */

static uint16_t open_name(const tag_walk *walk) {
    unsigned hash = 0;
    for (const uint8_t *at = walk->start + 1 + (walk->markup.kind == BC_END_TAG);
         at < walk->markup.end; at++) {
        hash = hash * 31 + *at;
    }
    return (uint16_t)((unsigned)walk->markup.element << HASH_BITS | hash % (1U << HASH_BITS));
}

static bc_element open_element(const bc_position *position, uint32_t depth) {
    return (bc_element)(position->xml.open_names[depth - 1] >> HASH_BITS);
}

/* A harvest of many pages may have an error in the place of any one. */
static bool stands_for_page(bc_element element, const bc_position *position) {
    return position->depth == 0 ? element == BC_ERROR
                                : (element == BC_ERROR || element == BC_DIAGNOSTIC) &&
                                      open_element(position, position->depth) == BC_RESPONSE;
}

static bc_item measure_start_tag(tag_walk walk, bc_position *position) {
    bc_xml_position *xml = &position->xml;
    if (position->depth == 0 && xml->has_root && !xml->is_joined &&
        walk.markup.element < BC_LEADER) {
        xml->is_joined = true;
        return fault(&joined, walk.start);
    }
    xml->has_root = true;
    xml->is_in_doctype = false;
    if (bc_opens_record_part(&walk.markup)) {
        return measure_fields(walk, false, position);
    }
    bc_tag tag;
    bc_scan_tag(walk.scan, &walk.markup, &tag);
    bc_item item;
    if (walk.markup.element == BC_RECORD && measure_record(walk, &tag, position, &item)) {
        xml->is_misnested = false;
        return item;
    }
    xml->is_response |= walk.markup.element == BC_RESPONSE;
    xml->has_record |= walk.markup.element == BC_COLLECTION; /* which may well be empty */
    if (!tag.is_empty && position->depth == BC_MAX_DEPTH) {
        xml->is_misnested = xml->has_record = true;
        return fault(&bc_too_deep, find_next_record(walk));
    }
    bool is_error = stands_for_page(walk.markup.element, position);
    xml->has_record |= is_error && position->depth != 0; /* so the end has nothing to add */
    if (!tag.is_empty) {
        xml->open_names[position->depth++] = open_name(&walk);
    }
    return is_error           ? fault(&server_error, tag.end)
           : tag.is_malformed ? fault(&bc_malformed_tag, tag.end)
                              : filler(tag.end);
}

/* One missing tag upsets many that follow, so only the first is reported. */
static bc_item measure_end_tag(tag_walk walk, bc_position *position) {
    bc_xml_position *xml = &position->xml;
    bc_tag tag;
    bc_scan_tag(walk.scan, &walk.markup, &tag);
    uint16_t name = open_name(&walk);
    uint32_t depth = position->depth;
    while (depth > 0 && xml->open_names[depth - 1] != name) {
        depth--;
    }
    bool is_news = (depth == 0 || depth != position->depth) && !xml->is_misnested;
    xml->is_misnested |= is_news;
    position->depth = depth != 0 ? depth - 1 : position->depth;
    return is_news            ? fault(&bc_unmatched_tag, tag.end)
           : tag.is_malformed ? fault(&bc_malformed_tag, tag.end)
                              : filler(tag.end);
}

static bool is_wide(const char *encoding) {
    static const char *const stems[] = {"utf-16", "utf16",   "utf-32",   "utf32",
                                        "ucs",    "unicode", "iso-10646"};
    for (size_t i = 0; i < BC_COUNT(stems); i++) {
        if (strncasecmp(encoding, stems[i], strlen(stems[i])) == 0) {
            return true;
        }
    }
    return false;
}

/* Returns whether it is one that the declaration, being ASCII, cannot be in. */
static bool take_encoding(char *encoding, const bc_tag *declaration) {
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-";
    const struct bc_attribute_value *value = &declaration->values[BC_DECLARED_ENCODING];
    size_t size = bc_has_attribute(declaration, BC_DECLARED_ENCODING)
                      ? bc_size_between(value->start, value->end)
                      : 0;
    memset(encoding, 0, BC_ENCODING_NAME_ROOM);
    if (size != 0 && size < BC_ENCODING_NAME_ROOM) {
        memcpy(encoding, value->start, size);
    }
    bool is_false = is_wide(encoding);
    if (is_false || encoding[strspn(encoding, allowed)] != '\0' ||
        strcasecmp(encoding, "utf-8") == 0 || strcasecmp(encoding, "us-ascii") == 0) {
        *encoding = '\0';
    }
    return is_false;
}

static bc_item measure_declaration(tag_walk walk, bc_position *position) {
    bc_xml_position *xml = &position->xml;
    if (xml->has_root && !xml->is_joined) {
        xml->is_joined = true;
        return fault(&joined, walk.start);
    }
    bc_tag tag;
    bc_scan_tag(walk.scan, &walk.markup, &tag);
    return take_encoding(xml->encoding, &tag) ? fault(&false_width, tag.end)
           : tag.is_malformed                 ? fault(&bc_malformed_tag, tag.end)
                                              : filler(tag.end);
}

/* A response has text of its own, such as dates. Where only records belong, text is the remains of
 * one. */
static bool expects_text(const bc_position *position) {
    for (uint32_t depth = position->depth; depth > 0; depth--) {
        bc_element element = open_element(position, depth);
        if (element == BC_COLLECTION || element == BC_RECORD || element == BC_RESPONSE) {
            return element != BC_COLLECTION && depth != position->depth;
        }
    }
    return position->depth != 0 || position->xml.is_in_doctype;
}

static bool holds_subfield(const uint8_t *start, const uint8_t *end) {
    return bc_holds_text(start, end, "subfield code=");
}

static bc_item measure_text(bc_scan *scan, const uint8_t *from, const bc_position *position) {
    static const bc_fault bare_less_than = {
        BC_BAD_SYNTAX, BIBCONV_REPAIRED,
        "the XML is not well-formed: a \"<\" is not written as &lt;", "it is in no record"};
    const uint8_t *end = bc_scan_for_byte(scan, from, '<');
    if (!expects_text(position)) {
        return fault(&bc_no_record, end);
    }
    if (holds_subfield(scan->at, end)) {
        return fault(&escaped_record, end);
    }
    bc_scan text = bc_scan_of(scan->at, end);
    for (const uint8_t *at = text.at; (at = bc_scan_for_byte(&text, at, '&')) < end; at++) {
        if (bc_scan_xml_reference(&text, at).kind == BC_BARE_AMPERSAND) {
            return fault(&bc_bare_ampersand, end);
        }
    }
    return *scan->at == '<' ? fault(&bare_less_than, end) : filler(end);
}

static bc_item measure_section(tag_walk walk, const bc_position *position) {
    const uint8_t *closer = bc_find_closer(walk.scan, &walk.markup);
    if (closer == NULL) {
        return fault(&unclosed_section, bc_scan_for_byte(walk.scan, walk.markup.end, '<'));
    }
    const uint8_t *end = closer + bc_closer_size(&walk.markup);
    return walk.markup.kind != BC_CDATA      ? filler(end)
           : !expects_text(position)         ? fault(&bc_no_record, end)
           : holds_subfield(walk.start, end) ? fault(&escaped_record, end)
                                             : filler(end);
}

static bc_item measure_item(bc_scan *scan, bc_position *position) {
    tag_walk walk = {scan, scan->at, {BC_START_TAG, BC_SUBFIELD, scan->at}, false};
    if (position->is_in_oversize_record) {
        return measure_fields(walk, false, position);
    }
    const uint8_t *start = bc_skip_padding(scan, scan->at);
    if (start != scan->at) {
        return filler(start);
    }
    if (*start != '<') {
        return measure_text(scan, start, position);
    }
    walk.markup = bc_scan_markup(scan, start);
    switch (walk.markup.kind) {
    case BC_START_TAG:
        return measure_start_tag(walk, position);
    case BC_END_TAG:
        return measure_end_tag(walk, position);
    case BC_XML_DECLARATION:
        return measure_declaration(walk, position);
    case BC_DTD_DECLARATION:
        position->xml.is_in_doctype |= walk.markup.end[-1] == '[';
        return filler(walk.markup.end);
    case BC_BARE_LESS_THAN:
        return measure_text(scan, start + 1, position);
    default:
        return measure_section(walk, position);
    }
}

bc_item bc_measure_xml(bc_scan *scan, bc_position *position) {
    position->xml.packed_at = 0;
    bc_item item = measure_item(scan, position);
    position->ends_in_record =
        (item.kind == BC_ITEM_RECORD || item.fault == &bc_truncated_record) &&
        item.end == scan->end && scan->met_end;
    return item;
}

const bc_fault *bc_judge_xml_end(const bc_position *position) {
    static const bc_fault empty_response = {BC_EMPTY_RECORD, BIBCONV_NOTED,
                                            "the response has no records",
                                            "look in it for an error from the server"};
    static const bc_fault no_marc = {BC_NOT_A_RECORD, BIBCONV_SKIPPED,
                                     "the XML holds no record of MARCXML or MarcXchange",
                                     "ask its source for one of those"};
    const bc_xml_position *xml = &position->xml;
    if (position->depth != 0) {
        /* A record that breaks off has said so already. */
        return position->ends_in_record ? NULL : &bc_truncated_file;
    }
    return xml->has_record || !xml->has_root ? NULL : xml->is_response ? &empty_response : &no_marc;
}

/* ---- Sniffing ---- */

bool bc_sniff_marcxml(const uint8_t *bytes, size_t size) {
    bc_scan scan = bc_scan_of(bytes, bytes + size);
    tag_walk walk = {.scan = &scan, .markup.end = bc_skip_padding(&scan, bytes)};
    if (bc_byte_at(&scan, walk.markup.end) != '<' || !next_tag(&walk)) {
        return false;
    }
    bc_element root = walk.markup.element;
    const uint8_t *root_end = end_of_tag(&walk);
    if (root == BC_RESPONSE || ((root == BC_COLLECTION || root == BC_RECORD) &&
                                (bc_holds_text(bytes, root_end, "MARC21/slim") ||
                                 bc_holds_text(bytes, root_end, "marcxchange")))) {
        return true;
    }
    /* Other schemas have a leader too. */
    while (!bc_opens_record_part(&walk.markup) || walk.markup.element == BC_LEADER) {
        if (!next_tag(&walk)) {
            return false;
        }
    }
    return true;
}

bool bc_sniff_marcxchange(const uint8_t *bytes, size_t size) {
    return bc_holds_text(bytes, bytes + size, "info:lc/xmlns/marcxchange") &&
           bc_sniff_marcxml(bytes, size);
}
