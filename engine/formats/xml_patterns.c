#include "formats/xml_patterns.h"

#include "record/record.h"

typedef struct usual_attributes {
    size_t count;
    unsigned names[3];
} usual_attributes;

static usual_attributes attributes_of(const bc_markup *markup) {
    return markup->kind == BC_END_TAG       ? (usual_attributes){0}
           : markup->element == BC_SUBFIELD ? (usual_attributes){1, {BC_CODE}}
           : markup->element == BC_CONTROLFIELD
               ? (usual_attributes){1, {BC_TAG}}
               : (usual_attributes){3, {BC_TAG, BC_IND1, BC_IND1 + 1}};
}

static size_t usual_size(unsigned name) {
    return name == BC_TAG ? BC_TAG_SIZE : 1;
}

static bool has_only(const bc_tag *tag, usual_attributes usual) {
    unsigned others = tag->names & ~(1U << BC_OTHER_ATTRIBUTE);
    for (size_t i = 0; i < usual.count; i++) {
        unsigned name = usual.names[i];
        if (!bc_has_attribute(tag, name) ||
            bc_size_between(tag->values[name].start, tag->values[name].end) != usual_size(name)) {
            return false;
        }
        others &= ~(1U << name);
    }
    return others == 0;
}

static uint64_t lowest_bits(size_t count) {
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

void bc_keep_tag_pattern(bc_xml_patterns *patterns, const uint8_t *before, const uint8_t *start,
                         const bc_markup *markup, const bc_tag *tag) {
    size_t size = bc_size_between(before, tag->end);
    if (markup->element < BC_CONTROLFIELD || tag->is_malformed || tag->is_empty ||
        size > sizeof patterns->start->bytes || !has_only(tag, attributes_of(markup))) {
        return;
    }
    bc_tag_pattern *pattern = (markup->kind == BC_END_TAG ? patterns->end : patterns->start) +
                              bc_pattern_index(markup->element);
    memcpy(pattern->bytes, before, size);
    pattern->size = (uint8_t)size;
    pattern->indentation = (uint8_t)bc_size_between(before, start);
    pattern->fixed[0] = lowest_bits(size);
    pattern->fixed[1] = lowest_bits(size - bc_least(size, BC_PATTERN_HALF));
    usual_attributes usual = attributes_of(markup);
    for (size_t i = 0; i < usual.count; i++) {
        size_t first = bc_size_between(before, tag->values[usual.names[i]].start);
        pattern->value_at[i] = (uint8_t)first;
        for (size_t at = first; at < first + usual_size(usual.names[i]); at++) {
            pattern->fixed[at / BC_PATTERN_HALF] &= ~(UINT64_C(1) << at % BC_PATTERN_HALF);
        }
    }
}
