/* Making a record from the parts that a textual form spells out. The record's original is then a
 * copy, laid out as in MAB2: the leader, and each field's tag, text and terminator.
 *
 * An argument `where` points into the text that is being parsed. It places findings. */
#ifndef BC_FORMATS_RECORD_BUILDER_H
#define BC_FORMATS_RECORD_BUILDER_H

#include "formats/raw_text.h"
#include "formats/scan.h"

/* What a leader says about the layout of fields. */
typedef struct bc_shape {
    bc_family family;
    size_t indicator_count, code_size;
} bc_shape;

/* A tag, indicator, code or key, with its escapes expanded. */
typedef struct bc_word {
    uint8_t bytes[16];
    size_t size; /* which may be more than was kept */
} bc_word;

typedef struct bc_builder {
    bc_reader *reader;
    bc_record *record;
    bc_buffer *text; /* the record's copy */

    /* The text being parsed is the input, or a copy of a part that starts at `source_offset`. */
    const uint8_t *source;
    size_t source_offset;
    uint32_t distance; /* from the copy to the input, at the latest place that was marked */

    const bc_fault *refusal; /* why this is no record, or NULL */
    size_t refusal_offset;

    bool has_leader;
    bool is_always_mab2; /* whatever the leader says */
    size_t field_start;  /* of the open field's tag in the copy, or 0 */
    size_t parts_start;  /* likewise, of what follows its indicators */
    bool has_plain_text; /* a first subfield stood for text without a delimiter */
    bool is_field_unfit; /* it is dropped when it closes */
    size_t field_count;

    /* If an escape gave Unicode and the bytes are not UTF-8, it is built again with a decoder. */
    bool has_unicode_escape, is_source_decoded;
    bc_raw_decoding raw;

    /* A leader may come last, or be wrong. Then the record is built again, in a settled shape. */
    bc_shape shape;
    bool is_settled, is_shape_used;
    size_t most_indicators, most_filled_indicators, longest_code; /* of those that were spelt out */
} bc_builder;

void bc_start_building(bc_builder *builder, bc_reader *reader, bc_record *record);

/* After parsing. If so, the builder is ready for that. */
bool bc_must_build_again(bc_builder *builder);

/* Returns the refusal, or NULL. Running out of memory shows in the reader's scratch. */
const bc_fault *bc_finish_building(bc_builder *builder);

/* ---- Places and findings ---- */

static inline size_t bc_offset_of(const bc_builder *builder, const uint8_t *where) {
    return builder->source_offset + bc_size_between(builder->source, where);
}

void bc_mark_new_place(bc_builder *builder, uint32_t distance);

/* Says that what is added next was at `where`. */
BC_INLINE void bc_mark_place(bc_builder *builder, const uint8_t *where) {
    uint32_t distance = (uint32_t)(bc_offset_of(builder, where) - builder->text->size);
    if (distance != builder->distance) {
        bc_mark_new_place(builder, distance);
    }
}

bc_finding *bc_note_fault(bc_builder *builder, const bc_fault *fault, const uint8_t *where);

/* Gives the record up, with this as its only finding. The first refusal counts. */
void bc_refuse(bc_builder *builder, const bc_fault *fault, const uint8_t *where);

/* ---- Text ---- */

/* Adds a byte of a value. A separator is reported and replaced. */
void bc_add_control(bc_builder *builder, uint8_t byte, const uint8_t *where);
void bc_add_code_point(bc_builder *builder, uint32_t code_point, const uint8_t *where);

/* Puts the decoded bytes in the place of those that were added from `start` on. */
void bc_decode_added(bc_builder *builder, size_t start, const uint8_t *where);

/* Adds the bytes from `at` up to `end` or to one of `stops`, which include all controls. Returns
 * where it stopped. */
BC_INLINE const uint8_t *bc_add_until(bc_builder *builder, const uint8_t *at, const uint8_t *end,
                                      const bc_stops *stops) {
    enum {
        MOST_AT_ONCE =
            1024 /* so the copy grows with the value, and not with the rest of the item */
    };
    const uint8_t *first = at;
    size_t start = builder->text->size;
    bc_mark_place(builder, at);
    for (size_t copied = MOST_AT_ONCE; copied == MOST_AT_ONCE; at += copied) {
        uint8_t *out = bc_buffer_room(builder->text, bc_room_to_copy(MOST_AT_ONCE));
        if (out == NULL) {
            return end;
        }
        size_t size = bc_least(bc_size_between(at, end), MOST_AT_ONCE);
        copied = builder->reader->copy(out, at, size, stops, NULL).read;
        builder->text->size += copied;
    }
    if (BC_UNLIKELY(builder->raw.decoder != NULL && !builder->is_source_decoded)) {
        bc_decode_added(builder, start, first);
    }
    return at;
}

/* Adds text that has no escapes. */
void bc_add_plain_text(bc_builder *builder, const uint8_t *at, const uint8_t *end);

/* Puts a blank for each `sign` that was added from `start` on. */
void bc_blank_out(bc_builder *builder, size_t start, uint8_t sign);

/* These take back what was added from `start` on. */
void bc_drop_text(bc_builder *builder, size_t start);
bc_word bc_take_word(bc_builder *builder, size_t start);
void bc_take_leader(bc_builder *builder, size_t start, const uint8_t *where);

static inline bc_word bc_word_of(const uint8_t *bytes, size_t size) {
    bc_word word = {.size = size};
    memcpy(word.bytes, bytes, bc_least(size, sizeof word.bytes));
    return word;
}

static inline bool bc_word_is(const bc_word *word, const char *text) {
    return word->size == strlen(text) && memcmp(word->bytes, text, word->size) == 0;
}

/* ---- Fields ---- */

/* Closes the field before. The new one has no indicators. */
void bc_open_built_field(bc_builder *builder, const bc_word *tag, const uint8_t *where);
void bc_close_built_field(bc_builder *builder);

/* These are for forms that spell out each indicator and code. Indicators start as blanks, and can
 * be set until the field is closed. `code` is NULL if none is given. */
void bc_add_indicators(bc_builder *builder);
void bc_open_control_value(bc_builder *builder); /* in place of them */
void bc_set_indicator(bc_builder *builder, size_t index, const bc_word *value,
                      const uint8_t *where);
void bc_open_subfield(bc_builder *builder, const bc_word *code, const uint8_t *where);

/* For a caller that lays fields out by itself. */
void bc_note_spelt_shape(bc_builder *builder, size_t indicators, size_t filled_indicators,
                         size_t code_size);

/* Faults that any form can have. */
extern const bc_fault bc_stray_text, bc_no_record;

#endif
