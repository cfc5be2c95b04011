/* A record of MARCXML or MarcXchange. It need not be well-formed: each fault is reported, and what
 * can be read is kept. xml_document.c finds where it starts and ends. */
#include "formats/digits.h"
#include "formats/textual_parsers.h"
#include "formats/xml_document.h"
#include "formats/xml_kernels.h"
#include "formats/xml_schema.h"
#include "formats/xml_text.h"

static const bc_fault markup_in_value = {BC_BAD_SYNTAX, BIBCONV_NOTED,
                                         "a value has an element inside it, or what looks like one",
                                         "it was kept as text"};
static const bc_fault bare_less_than = {
    BC_BAD_SYNTAX, BIBCONV_REPAIRED, "the XML is not well-formed: a \"<\" is not written as &lt;",
    "it was read as text"};
static const bc_fault fields_in_cdata = {BC_BAD_SYNTAX, BIBCONV_NOTED,
                                         "a CDATA section holds the end tag of a subfield",
                                         "check whether its own end is missing"};
static const bc_fault other_indicators = {
    BC_BAD_INDICATORS, BIBCONV_NOTED, "a field has no ind1 or ind2, but an unknown attribute",
    "its indicators are blank, so check whether that attribute held them"};
static const bc_fault unclosed_section = {
    BC_BAD_SYNTAX, BIBCONV_REJECTED,
    "the XML is not well-formed: a comment, instruction or CDATA section is never closed",
    "close it, and convert the record again"};

typedef struct xml_record {
    bc_builder *builder;
    bc_scan *scan;
    const uint8_t *blanks_start; /* before the markup that is being read */
    bool has_start, has_end;     /* the tags of the record */
    bool is_in_field, is_in_embedded, is_in_embedded_field;
    size_t other_depth; /* of elements that are not MARC's */
} xml_record;

static void read_tag(const xml_record *xml, const uint8_t *before, const uint8_t *start,
                     const bc_markup *markup, bc_tag *tag) {
    bc_scan_tag(xml->scan, markup, tag);
    bc_keep_tag_pattern(&xml->builder->reader->xml_patterns, before, start, markup, tag);
    if (BC_UNLIKELY(tag->is_malformed)) {
        bc_note_fault(xml->builder, &bc_malformed_tag, start);
    }
}

/* Returns the closer, or NULL after it has refused the record. */
static const uint8_t *find_closer(const xml_record *xml, const uint8_t *start,
                                  const bc_markup *markup) {
    const uint8_t *closer = bc_find_closer(xml->scan, markup);
    if (closer == NULL) {
        bc_refuse(xml->builder, &unclosed_section, start);
    }
    return closer;
}

/* ---- Values ---- */

/* Adds what is at a "<" in a value and does not end it. Returns what follows. */
static const uint8_t *add_markup(const xml_record *xml, bc_element element, const uint8_t *start,
                                 const bc_markup *markup) {
    if (!bc_opens_section(markup)) {
        bool is_tag = markup->kind != BC_BARE_LESS_THAN;
        bc_note_fault(xml->builder, is_tag ? &markup_in_value : &bare_less_than, start);
        bc_buffer_add_byte(xml->builder->text, '<');
        return start + 1;
    }
    const uint8_t *closer = find_closer(xml, start, markup);
    if (closer != NULL && markup->kind == BC_CDATA) {
        if (element == BC_SUBFIELD && bc_holds_text(markup->end, closer, "subfield>")) {
            bc_note_fault(xml->builder, &fields_in_cdata, start);
        }
        bc_add_cdata(xml->builder, markup->end, closer);
    }
    return closer != NULL ? closer + bc_closer_size(markup) : xml->scan->end;
}

/* Adds the content of the element that `tag` starts, and returns what follows its end tag. Any
 * other tag of MARC's own ends it too. */
static const uint8_t *add_value(const xml_record *xml, bc_element element, const bc_tag *tag) {
    const uint8_t *end = xml->scan->end;
    if (tag->is_empty) {
        return tag->end;
    }
    for (const uint8_t *at = tag->end; (at = bc_add_xml_text(xml->builder, at, end)) < end;) {
        bc_markup markup = bc_scan_markup(xml->scan, at);
        if (markup.kind == BC_END_TAG && markup.element == element) {
            bc_tag closing;
            read_tag(xml, at, at, &markup, &closing);
            return closing.end;
        }
        if (markup.element >= BC_COLLECTION && markup.element != BC_EMBEDDED) {
            bc_note_fault(xml->builder, &bc_unmatched_tag, at);
            return at;
        }
        at = add_markup(xml, element, at, &markup);
    }
    bc_refuse(xml->builder, &bc_truncated_record, end);
    return end;
}

/* ---- Fields ---- */

static void close_field(xml_record *xml, const uint8_t *where) {
    if (BC_UNLIKELY(xml->is_in_field)) {
        bc_note_fault(xml->builder, &bc_unmatched_tag, where);
    }
    xml->is_in_field = xml->is_in_embedded = xml->is_in_embedded_field = false;
    bc_close_built_field(xml->builder);
}

static const uint8_t *read_leader(xml_record *xml, bc_element element, const bc_tag *tag) {
    size_t start = xml->builder->text->size;
    const uint8_t *next = add_value(xml, element, tag);
    bc_take_leader(xml->builder, start, tag->end);
    return next;
}

/* UNIMARC puts a field inside another as $1, with its tag and indicators. */
static const uint8_t *read_embedded_field(xml_record *xml, const uint8_t *start, bc_element element,
                                          const bc_tag *tag) {
    bc_builder *builder = xml->builder;
    const bc_word code = bc_word_of((const uint8_t *)"1", 1);
    bc_open_subfield(builder, &code, start);
    bc_word word = bc_read_attribute(xml->builder, tag, BC_TAG);
    bc_buffer_add(builder->text, word.bytes, bc_least(word.size, sizeof word.bytes));
    if (element == BC_CONTROLFIELD) {
        return add_value(xml, element, tag);
    }
    for (unsigned i = 0; i < 2; i++) {
        word = bc_read_attribute(xml->builder, tag, BC_IND1 + i);
        word = word.size != 0 ? word : bc_word_of((const uint8_t *)" ", 1);
        bc_buffer_add(builder->text, word.bytes, bc_least(word.size, sizeof word.bytes));
    }
    xml->is_in_embedded_field = !tag->is_empty;
    return tag->end;
}

static const uint8_t *read_field(xml_record *xml, const uint8_t *start, bc_element element,
                                 const bc_tag *tag) {
    bc_builder *builder = xml->builder;
    if (BC_UNLIKELY(xml->is_in_embedded)) {
        return read_embedded_field(xml, start, element, tag);
    }
    close_field(xml, start);
    const bc_word name = bc_read_attribute(xml->builder, tag, BC_TAG);
    if (element == BC_CONTROLFIELD && !builder->has_leader && bc_word_is(&name, "LDR")) {
        return read_leader(xml, element, tag);
    }
    bc_open_built_field(builder, &name, start);
    if (element == BC_CONTROLFIELD) {
        bc_open_control_value(builder);
        const uint8_t *next = add_value(xml, element, tag);
        bc_close_built_field(builder);
        return next;
    }
    bc_add_indicators(builder);
    if (BC_UNLIKELY(bc_has_attribute(tag, BC_OTHER_ATTRIBUTE)) && !bc_has_attribute(tag, BC_IND1) &&
        !bc_has_attribute(tag, BC_IND1 + 1) && !tag->is_malformed &&
        builder->shape.indicator_count != 0) {
        bc_note_fault(builder, &other_indicators, start);
    }
    for (unsigned i = 0, left = tag->names >> BC_IND1 & 0x1FF; left != 0; i++, left >>= 1) {
        if ((left & 1) != 0) {
            const bc_word indicator = bc_read_attribute(xml->builder, tag, BC_IND1 + i);
            bc_set_indicator(builder, i, &indicator, start);
        }
    }
    xml->is_in_field = !tag->is_empty;
    return tag->end;
}

static const uint8_t *read_subfield(xml_record *xml, const uint8_t *start, const bc_tag *tag) {
    bc_builder *builder = xml->builder;
    if (BC_UNLIKELY(!xml->is_in_field)) {
        close_field(xml, start);
        bc_note_fault(builder, &bc_stray_text, tag->end);
        size_t kept = builder->text->size;
        const uint8_t *next = add_value(xml, BC_SUBFIELD, tag);
        bc_drop_text(builder, kept);
        return next;
    }
    const bc_word code = bc_read_attribute(xml->builder, tag, BC_CODE);
    bc_open_subfield(builder, bc_has_attribute(tag, BC_CODE) ? &code : NULL, start);
    return add_value(xml, BC_SUBFIELD, tag);
}

/* ---- A record ---- */

static const uint8_t *read_start_tag(xml_record *xml, const uint8_t *start,
                                     const bc_markup *markup) {
    bc_tag tag;
    read_tag(xml, xml->blanks_start, start, markup, &tag);
    switch (markup->element) {
    case BC_SUBFIELD:
        return read_subfield(xml, start, &tag);
    case BC_DATAFIELD:
    case BC_CONTROLFIELD:
        return read_field(xml, start, markup->element, &tag);
    case BC_LEADER:
        close_field(xml, start);
        return read_leader(xml, BC_LEADER, &tag);
    case BC_EMBEDDED:
        xml->is_in_embedded = xml->is_in_field && !tag.is_empty;
        return tag.end;
    case BC_RECORD:
        /* Only a record that was sent as text can have another after it. */
        if (xml->has_start) {
            bc_refuse(xml->builder, &bc_no_record, start);
        }
        xml->has_start = true;
        return tag.end;
    default:
        /* Its attributes are all that it holds. In other elements, the text is reported. */
        if (tag.is_empty && tag.names != 0) {
            bc_note_fault(xml->builder, &bc_stray_text, start);
        }
        if (!tag.is_empty && ++xml->other_depth > BC_MAX_DEPTH) {
            bc_refuse(xml->builder, &bc_too_deep, start);
        }
        return tag.end;
    }
}

static const uint8_t *read_end_tag(xml_record *xml, const uint8_t *start, const bc_markup *markup) {
    bc_tag tag;
    /* Blanks before the end tag of a value are part of that. */
    read_tag(xml, markup->element == BC_DATAFIELD ? xml->blanks_start : start, start, markup, &tag);
    bool is_matched = true;
    if (markup->element == BC_DATAFIELD && xml->is_in_embedded_field) {
        xml->is_in_embedded_field = false;
    } else if (markup->element == BC_DATAFIELD) {
        is_matched = xml->is_in_field && !xml->is_in_embedded;
        xml->is_in_field = false;
        close_field(xml, start);
    } else if (markup->element == BC_EMBEDDED) {
        xml->is_in_embedded = xml->is_in_embedded_field = false;
    } else if (markup->element == BC_RECORD) {
        close_field(xml, start);
        is_matched = xml->has_start;
        xml->has_end = true;
    } else {
        is_matched = markup->element < BC_LEADER && xml->other_depth != 0;
        xml->other_depth -= is_matched;
    }
    if (!is_matched) {
        bc_note_fault(xml->builder, &bc_unmatched_tag, start);
    }
    return tag.end;
}

/* Heeds the instruction that xml_schema.h describes, if that is what stands here. */
static void restore_leader_blanks(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    const size_t size = sizeof BC_LEADER_BLANKS_START - 1;
    if (!builder->has_leader || bc_size_between(at, end) < size ||
        memcmp(at, BC_LEADER_BLANKS_START, size) != 0) {
        return;
    }
    for (at += size; bc_size_between(at, end) > 2 && bc_are_digits(at, 2); at += 3) {
        bc_restore_leader_blank(builder->record->leader, bc_value_of_digits(at, at + 2, 10));
    }
}

static const uint8_t *read_between_tags(const xml_record *xml, const uint8_t *start,
                                        const bc_markup *markup) {
    if (!bc_opens_section(markup)) {
        bc_note_fault(xml->builder, &bc_stray_text, start);
        return bc_scan_for_byte(xml->scan, start + 1, '<');
    }
    const uint8_t *closer = find_closer(xml, start, markup);
    if (closer != NULL && markup->kind == BC_CDATA &&
        bc_skip_blanks(xml->scan, markup->end) < closer) {
        bc_note_fault(xml->builder, &bc_stray_text, start);
    }
    if (closer != NULL && markup->kind == BC_INSTRUCTION) {
        restore_leader_blanks(xml->builder, start, closer);
    }
    return closer != NULL ? closer + bc_closer_size(markup) : xml->scan->end;
}

static void read_record(xml_record *xml, bool is_last_of_file) {
    bc_scan *scan = xml->scan;
    const uint8_t *at = scan->at;
    while (xml->builder->refusal == NULL) {
        bool is_between_fields = !xml->is_in_field && xml->builder->field_start == 0;
        xml->blanks_start =
            is_between_fields ? bc_add_usual_fields(xml->builder, at, scan->end) : at;
        if ((at = bc_skip_blanks(scan, xml->blanks_start)) == scan->end) {
            break;
        }
        bc_markup markup = *at == '<' ? bc_scan_markup(scan, at) : (bc_markup){0};
        at = markup.kind == BC_START_TAG ? read_start_tag(xml, at, &markup)
             : markup.kind == BC_END_TAG ? read_end_tag(xml, at, &markup)
                                         : read_between_tags(xml, at, &markup);
    }
    if (!xml->has_end && (xml->is_in_field || is_last_of_file)) {
        bc_refuse(xml->builder, &bc_truncated_record, scan->end);
    } else if (!xml->has_end || xml->other_depth != 0) {
        bc_note_fault(xml->builder, &bc_unmatched_tag, scan->end);
    }
}

/* SRU can send a record as escaped text. Findings in it are placed only roughly. */
static void read_packed_record(xml_record *xml, const uint8_t *start) {
    bc_builder *builder = xml->builder;
    bc_buffer *unpacked = &builder->reader->scratch;
    size_t kept = builder->text->size;
    add_value(xml, BC_PAYLOAD, &(bc_tag){.end = start});
    unpacked->size = 0;
    if (builder->text->failed || builder->text->size == kept) {
        return;
    }
    bc_buffer_add(unpacked, builder->text->bytes + kept, builder->text->size - kept);
    bc_drop_text(builder, kept);
    if (!unpacked->failed) {
        bc_scan inner = bc_scan_of(unpacked->bytes, unpacked->bytes + unpacked->size);
        builder->source_offset = bc_offset_of(builder, start);
        builder->source = unpacked->bytes;
        builder->is_source_decoded = true;
        read_record(&(xml_record){builder, &inner, .other_depth = 0}, true);
    }
}

static void parse(bc_builder *builder, bc_scan *scan) {
    const bc_position *position = &builder->reader->position;
    xml_record xml = {builder, scan, .other_depth = 0};
    bc_state_declared_encoding(builder->reader, builder->record, position->xml.encoding);
    if (position->xml.packed_at != 0) {
        read_packed_record(&xml, scan->at + position->xml.packed_at);
    } else {
        read_record(&xml, position->ends_in_record);
    }
}

const bc_textual_parser bc_xml_parser = {bc_measure_xml, parse, bc_judge_xml_end};
