#include "formats/xml_kernels.h"

#include "base/utf8.h"

enum {
    BLOCK = BC_PATTERN_HALF,
    /* Room is made for the worst case at once, and no limit of the builder's is near. */
    LONGEST_RECORD = 64 * 1024,
    SHORTEST_REFERENCE = sizeof "&lt;" - 1,
    SHORTEST_FIELD = sizeof "<datafield></datafield>" - 1,
    FIRST_SURROGATE = 0xD800
};

/* Where a kernel stands in the input and in the builder's buffers. */
typedef struct cursor {
    const uint8_t *at;
    uint8_t *out;
    bc_cut *cut;
    bc_field *field;
    unsigned seen; /* of the next enum */
} cursor;

enum {
    SEEN_FIRST_INDICATOR = 1, /* that is not blank */
    SEEN_SECOND_INDICATOR = 2,
    SEEN_DATA_FIELD = 4,
    SEEN_SUBFIELD = 8,
    SEEN_UNICODE_ESCAPE = 16
};

typedef struct bounds {
    const bc_xml_patterns *patterns;
    const uint8_t *end;
    const uint8_t *source; /* the record's input */
    const uint8_t *copy;   /* the builder's text */
} bounds;

BC_INLINE void mark_place(cursor *now, const bounds *within, const uint8_t *where) {
    size_t size = bc_size_between(within->copy, now->out);
    *now->cut++ =
        (bc_cut){(uint32_t)size, (uint32_t)(bc_size_between(within->source, where) - size)};
}

/* Adds the tag of a field whose start tag has matched. */
BC_INLINE bool add_tag(cursor *now, const bounds *within, const bc_tag_pattern *pattern) {
    const uint8_t *tag = now->at + pattern->value_at[0];
    mark_place(now, within, now->at + pattern->indentation);
    memcpy(now->out, tag, sizeof(uint32_t));
    now->out += BC_TAG_SIZE;
    now->field->origin = (uint32_t)bc_size_between(within->copy, now->out);
    return bc_is_usual_code(tag[0]) && bc_is_usual_code(tag[1]) && bc_is_usual_code(tag[2]);
}

BC_INLINE bool add_indicators(cursor *now, const bc_tag_pattern *pattern) {
    uint8_t first = now->out[0] = now->at[pattern->value_at[1]];
    uint8_t second = now->out[1] = now->at[pattern->value_at[2]];
    now->out += 2;
    now->seen |= SEEN_DATA_FIELD | (first != ' ' ? SEEN_FIRST_INDICATOR : 0U) |
                 (second != ' ' ? SEEN_SECOND_INDICATOR : 0U);
    return bc_is_usual_indicator(first) && bc_is_usual_indicator(second);
}

BC_INLINE bool add_code(cursor *now, const bc_tag_pattern *pattern) {
    now->out[0] = BC_DELIMITER;
    uint8_t code = now->out[1] = now->at[pattern->value_at[0]];
    now->out += 2;
    now->seen |= SEEN_SUBFIELD;
    return bc_is_usual_code(code);
}

BC_INLINE bool add_reference(cursor *now, const bounds *within) {
    bc_scan scan = bc_scan_of(now->at, within->end);
    bc_xml_reference found = bc_scan_xml_reference(&scan, now->at);
    if (found.kind != BC_CHARACTER_REFERENCE || found.code_point < ' ' ||
        found.code_point >= FIRST_SURROGATE) {
        return false;
    }
    now->out += bc_utf8_write(now->out, found.code_point);
    now->at = found.end;
    now->seen |= found.code_point >= 0x80 ? SEEN_UNICODE_ESCAPE : 0U;
    return true;
}

BC_INLINE void close_field(cursor *now, const bounds *within) {
    now->field->size = (uint32_t)bc_size_between(within->copy, now->out) - now->field->origin;
    now->field++;
    *now->out++ = BC_FIELD_END;
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "formats/xml_kernels_template.h"

#include "simd/use_avx512.h"

#include "formats/xml_kernels_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "formats/xml_kernels_template.h"
#endif

typedef struct kernels {
    const uint8_t *(*find_notable_name)(const uint8_t *at, const uint8_t *end);
    void (*add_fields)(cursor *done, const bounds *within);
} kernels;

static kernels kernels_for(bc_isa isa) {
    switch (isa) {
#if BC_HAS_X86
    case BC_AVX2:
        return (kernels){find_notable_name_avx2, add_fields_avx2};
    case BC_AVX512:
        return (kernels){find_notable_name_avx512, add_fields_avx512};
#elif BC_HAS_NEON
    case BC_NEON:
        return (kernels){find_notable_name_neon, add_fields_neon};
#endif
    default:
        return (kernels){0};
    }
}

const uint8_t *bc_skip_field_tags(bc_scan *scan, const uint8_t *at) {
    kernels fast = kernels_for(scan->isa);
    if (fast.find_notable_name == NULL) {
        return at;
    }
    const uint8_t *sign = fast.find_notable_name(at, scan->end);
    /* The sign may be in text. Then this is a tag before it, which the caller passes over. */
    const uint8_t *tag = memrchr(at, '<', bc_size_between(at, sign + (sign < scan->end)));
    return tag != NULL ? tag : sign;
}

static void note_seen(bc_builder *builder, unsigned seen) {
    size_t filled = (seen & SEEN_SECOND_INDICATOR) != 0 ? 2 : seen & SEEN_FIRST_INDICATOR;
    builder->is_shape_used = true;
    builder->has_unicode_escape |= (seen & SEEN_UNICODE_ESCAPE) != 0;
    bc_note_spelt_shape(builder, (seen & SEEN_DATA_FIELD) != 0 ? 2 : 0, filled,
                        (seen & SEEN_SUBFIELD) != 0);
}

const uint8_t *bc_add_usual_fields(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    kernels fast = kernels_for(builder->reader->isa);
    bc_record *record = builder->record;
    bc_shape shape = builder->shape;
    if (fast.add_fields == NULL || record->input_size > LONGEST_RECORD ||
        builder->source != record->input || builder->raw.decoder != NULL ||
        shape.family != BC_FAMILY_MARC || shape.indicator_count != 2 || shape.code_size != 1) {
        return at;
    }
    size_t size = bc_size_between(at, end);
    const cursor start = {
        at, bc_buffer_room(builder->text, size),
        (bc_cut *)bc_buffer_room(&record->cuts, (size / SHORTEST_REFERENCE + 1) * sizeof(bc_cut)),
        (bc_field *)bc_buffer_room(&record->field_store,
                                   (size / SHORTEST_FIELD + 1) * sizeof(bc_field)),
        0};
    if (start.out == NULL || start.cut == NULL || start.field == NULL) {
        return at;
    }
    cursor done = start;
    fast.add_fields(
        &done, &(bounds){&builder->reader->xml_patterns, end, record->input, builder->text->bytes});
    if (done.at != at) {
        builder->text->size += bc_size_between(start.out, done.out);
        record->cuts.size += (size_t)(done.cut - start.cut) * sizeof(bc_cut);
        builder->distance = done.cut[-1].total;
        record->field_store.size += (size_t)(done.field - start.field) * sizeof(bc_field);
        builder->field_count += (size_t)(done.field - start.field);
        note_seen(builder, done.seen);
    }
    return done.at;
}
