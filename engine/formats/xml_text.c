#include "formats/xml_text.h"

#include "base/utf8.h"
#include "formats/xml_document.h"

static const bc_fault forbidden_character = {
    BC_BAD_SYNTAX, BIBCONV_REPAIRED,
    "the XML is not well-formed: it has a character that XML forbids", "it was kept"};
static const bc_fault no_character = {
    BC_BAD_SYNTAX, BIBCONV_REPLACED,
    "the XML is not well-formed: a reference stands for no character",
    "check whether a letter belongs there"};
static const bc_fault unopened_cdata = {
    BC_BAD_SYNTAX, BIBCONV_NOTED, "the XML is not well-formed: \"]]>\" closes no CDATA section",
    "it was kept as text, so check whether it belongs there"};
static const bc_fault other_entity = {
    BC_UNKNOWN_ENTITY, BIBCONV_REPLACED, "an entity that XML does not define is never expanded",
    "its name stands in place of its text; for a file that you trust, xmllint --noent expands it"};

static bool is_allowed(uint32_t code_point) {
    return (code_point >= ' ' && code_point != 0xFFFE && code_point != 0xFFFF) ||
           bc_is_blank((uint8_t)code_point);
}

/* XML reads CR LF and CR as LF, and in an attribute each line end or tab as a blank. */
static const uint8_t *add_control(bc_builder *builder, const uint8_t *at, const uint8_t *end,
                                  bool is_in_attribute) {
    if (bc_is_blank(*at)) {
        bc_buffer_add_byte(builder->text, is_in_attribute ? ' ' : *at == '\r' ? '\n' : *at);
        return at + 1 + (*at == '\r' && at + 1 < end && at[1] == '\n');
    }
    if (*at < BC_RECORD_END) {
        bc_note_fault(builder, &forbidden_character, at);
    }
    bc_add_control(builder, *at, at);
    return at + 1;
}

/* Programs in Java write a character past U+FFFF as two references, to its halves in UTF-16. */
static bc_xml_reference join_surrogates(bc_scan *scan, bc_xml_reference first) {
    if (bc_byte_at(scan, first.end) == '&') {
        bc_xml_reference second = bc_scan_xml_reference(scan, first.end);
        if (bc_are_surrogate_pair(first.code_point, second.code_point)) {
            second.code_point = bc_join_surrogates(first.code_point, second.code_point);
            return second;
        }
    }
    return first;
}

static const uint8_t *add_reference(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    bc_scan scan = bc_scan_of(at, end);
    bc_xml_reference found = bc_scan_xml_reference(&scan, at);
    if (found.kind != BC_CHARACTER_REFERENCE) {
        bc_note_fault(builder, found.kind == BC_OTHER_ENTITY ? &other_entity : &bc_bare_ampersand,
                      at);
        bc_buffer_add(builder->text, at, bc_size_between(at, found.end));
        return found.end;
    }
    bool is_half = bc_is_surrogate(found.code_point);
    found = is_half ? join_surrogates(&scan, found) : found;
    uint32_t code_point = found.code_point;
    if (code_point == 0 || code_point > BC_MAX_CODE_POINT || bc_is_surrogate(code_point)) {
        bc_note_fault(builder, &no_character, at);
        code_point = BC_REPLACEMENT_CHARACTER;
    } else if (is_half || (!is_allowed(code_point) &&
                           (code_point < BC_RECORD_END || code_point > BC_DELIMITER))) {
        bc_note_fault(builder, &forbidden_character, at);
    }
    bc_add_code_point(builder, code_point, at);
    return found.end;
}

/* A value follows a tag, so there are bytes before it. */
static const uint8_t *add_greater_than(bc_builder *builder, const uint8_t *at) {
    if (at[-1] == ']' && at[-2] == ']') {
        bc_note_fault(builder, &unopened_cdata, at);
    }
    bc_buffer_add_byte(builder->text, '>');
    return at + 1;
}

const uint8_t *bc_add_xml_text(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    static const bc_stops stops = {' ', {'<', '&', '>'}};
    while ((at = bc_add_until(builder, at, end, &stops)) < end && *at != '<') {
        at = *at == '&'   ? add_reference(builder, at, end)
             : *at == '>' ? add_greater_than(builder, at)
                          : add_control(builder, at, end, false);
    }
    return at;
}

void bc_add_cdata(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    static const bc_stops stops = {' ', {0}};
    while ((at = bc_add_until(builder, at, end, &stops)) < end) {
        at = add_control(builder, at, end, false);
    }
}

static BC_NOINLINE bc_word read_escaped(bc_builder *builder, const uint8_t *at,
                                        const uint8_t *end) {
    static const bc_stops stops = {' ', {'&'}};
    size_t start = builder->text->size;
    while ((at = bc_add_until(builder, at, end, &stops)) < end) {
        at = *at == '&' ? add_reference(builder, at, end) : add_control(builder, at, end, true);
    }
    return bc_take_word(builder, start);
}

bc_word bc_read_attribute(bc_builder *builder, const bc_tag *tag, unsigned name) {
    bc_word word = {0};
    if (!bc_has_attribute(tag, name)) {
        return word;
    }
    const struct bc_attribute_value *value = &tag->values[name];
    for (const uint8_t *at = value->start; at < value->end; at++) {
        if (!bc_is_printable(*at) || *at == '&' || word.size == sizeof word.bytes) {
            return read_escaped(builder, value->start, value->end);
        }
        word.bytes[word.size++] = *at;
    }
    return word;
}
