/* What the writers of the text forms share: walking through a field, and escaping its characters.
 * It is all inline, so that each writer gets a copy for its own syntax. */
#ifndef BC_FORMATS_TEXT_WRITER_H
#define BC_FORMATS_TEXT_WRITER_H

#include "base/utf8.h"
#include "formats/direction_marks.h"
#include "formats/form.h"
#include "formats/leader_text.h"

enum {
    BC_COPY_PIECE = 2048 /* of a long text, so that room is asked for a little at a time */
};

/* The part of a field, tag or leader that has yet to be written. */
typedef struct bc_cursor {
    const uint8_t *at, *end;
    bc_record *record;
    const bc_field *field; /* NULL for the leader */
    size_t searched;       /* how far into the field as read its faults have been placed */
    bool is_filled_out;    /* a missing indicator or code has been reported */
} bc_cursor;

typedef struct bc_syntax {
    bc_stops stops; /* the first byte of each character that may need an escape */
    /* Writes the character of `size` bytes at the cursor, escaped if it has to be. */
    void (*escape)(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size);
    bc_code_markup markup; /* from the end of one subfield to the text of the next */
} bc_syntax;

BC_INLINE void bc_put(bc_writer *writer, const char *markup) {
    bc_buffer_add_text(writer->out, markup);
}

BC_INLINE void bc_drain_if_full(bc_writer *writer) {
    if (BC_UNLIKELY(writer->drain != NULL && writer->out->size > writer->drain_at)) {
        writer->drain(writer);
    }
}

BC_INLINE bc_cursor bc_open_field(bc_writer *writer, bc_record *record, size_t index) {
    bc_drain_if_full(writer);
    const bc_field *field = &record->fields[index];
    return (bc_cursor){field->text, field->text + field->size, record, field, 0, false};
}

/* Whether an indicator or a code can go on here. */
BC_INLINE bool bc_has_character(const bc_cursor *text) {
    return text->at != text->end && *text->at != BC_DELIMITER;
}

/* The character at the cursor, and its size. */
static inline uint32_t bc_peek(const bc_cursor *text, size_t *size) {
    *size = 1;
    bc_utf8_judge(text->at, (size_t)(text->end - text->at), size);
    return bc_utf8_value(text->at, *size);
}

/* The name of the form that holds all there is in the record. */
static inline const char *bc_own_form_name(const bc_record *record) {
    return record->family == BC_FAMILY_MAB ? "mab2" : "iso2709";
}

/* Reports something of a field or the leader that will not be the same when the form is read.
 * `what` follows "the form cannot hold". */
static inline void bc_report_not_in_form(const bc_cursor *text, const char *what,
                                         const char *better_form) {
    bc_finding *finding = bc_report(text->record, BC_NOT_IN_FORM, BIBCONV_NOTED, text->field,
                                    text->field != NULL ? text->field->origin : 0, 0);
    finding->subject = what;
    finding->better_form = better_form;
}

/* In text only the leader tells MAB2 from the rest, whereas --input-format can overrule it. */
BC_INLINE void bc_check_leader_as_text(bc_record *record) {
    bool is_mab2 = record->family == BC_FAMILY_MAB;
    if (BC_UNLIKELY(bc_is_mab2_leader(record->leader, BC_LEADER_SIZE) != is_mab2)) {
        bc_report_not_in_form(&(bc_cursor){.record = record},
                              "a record whose leader is that of another format",
                              bc_own_form_name(record));
    } else if (BC_UNLIKELY(!bc_is_leader_read_as_it_is(record->leader))) {
        bc_report_not_in_form(&(bc_cursor){.record = record},
                              "this leader, which is changed when it is read",
                              bc_own_form_name(record));
    }
}

static BC_NOINLINE void bc_put_escaped(bc_writer *writer, const bc_syntax *syntax,
                                       bc_cursor *text) {
    size_t size = 1;
    uint32_t code_point = bc_peek(text, &size);
    syntax->escape(writer, text, code_point, size);
    text->at += size;
}

BC_INLINE void bc_put_pieces(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text,
                             bool in_subfield, const bc_code_markup *markup) {
    for (;;) {
        size_t size = bc_least((size_t)(text->end - text->at), BC_COPY_PIECE);
        uint8_t *out = bc_buffer_room(writer->out, bc_room_to_copy(size));
        if (out == NULL) {
            text->at = text->end;
            return;
        }
        bc_copied copied = writer->copy(out, text->at, size, &syntax->stops, markup);
        writer->out->size += copied.written;
        text->at += copied.read;
        if (text->at == text->end) {
            return;
        }
        bc_drain_if_full(writer);
        if (in_subfield && *text->at == BC_DELIMITER) {
            return;
        }
        if (copied.read != size) {
            bc_put_escaped(writer, syntax, text);
        }
    }
}

/* Writes all that is left, in which a delimiter is a control like any other. */
BC_INLINE void bc_put_text(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text) {
    bc_put_pieces(writer, syntax, text, false, NULL);
}

/* Writes the text of a subfield, and perhaps some whole subfields after it. It stops at the end of
 * the field or at a delimiter, with the last subfield still open. */
BC_INLINE void bc_put_subfields(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text) {
    bc_put_pieces(writer, syntax, text, true,
                  text->record->code_size == 1 ? &syntax->markup : NULL);
}

/* Whether a field is like "245 10$a", as nearly all data fields are: a tag of digits from 010 on,
 * and two indicators and a first code that need no escape. */
BC_INLINE bool bc_is_usual_data_field(const bc_record *record, const bc_field *field) {
    const uint8_t *tag = field->tag;
    const uint8_t *text = field->text;
    /* One branch on all the bytes is predictable, where one on each is not. */
    unsigned digits = (unsigned)bc_is_digit(tag[0]) + bc_is_digit(tag[1]) + bc_is_digit(tag[2]);
    return record->indicator_count == 2 && record->code_size == 1 && field->size >= 4 &&
           text[2] == BC_DELIMITER && digits == BC_TAG_SIZE && tag[0] + tag[1] != '0' + '0' &&
           bc_is_usual_indicator(text[0]) + bc_is_usual_indicator(text[1]) +
                   bc_is_usual_code(text[3]) ==
               3;
}

/* What a usual data field has before its first text, with the places of its variable parts. */
typedef struct bc_field_opening {
    char text[BC_SCAN_SLACK];
    uint8_t size, tag_at, first_at, second_at, code_at;
} bc_field_opening;

/* The markup around the tag, the two indicators and the code. */
#define BC_FIELD_OPENING(a, b, c, d, e)                                                            \
    {                                                                                              \
        a "???" b "?" c "?" d "?" e, sizeof(a "???" b "?" c "?" d "?" e) - 1, sizeof(a) - 1,       \
            sizeof(a "???" b) - 1, sizeof(a "???" b "?" c) - 1, sizeof(a "???" b "?" c "?" d) - 1  \
    }

BC_INLINE void bc_put_opening(bc_writer *writer, const bc_field_opening *opening, bc_cursor *text) {
    uint8_t *out = bc_buffer_room(writer->out, opening->size);
    if (out != NULL) {
        memcpy(out, opening->text, sizeof opening->text);
        memcpy(out + opening->tag_at, text->field->tag, BC_TAG_SIZE);
        out[opening->first_at] = text->at[0];
        out[opening->second_at] = text->at[1];
        out[opening->code_at] = text->at[3];
        writer->out->size += opening->size;
    }
    text->at += 4;
}

/* Writes an indicator or a character of a code. A missing one is a blank. */
BC_INLINE void bc_put_character(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text) {
    if (BC_UNLIKELY(!bc_has_character(text))) {
        if (!text->is_filled_out) {
            bc_report_not_in_form(text,
                                  "a field that lacks an indicator or all of a subfield code, "
                                  "so a blank stands for it",
                                  "mrk");
        }
        text->is_filled_out = true;
        bc_put(writer, " ");
    } else if (bc_is_usual_indicator(*text->at)) {
        bc_buffer_add_byte(writer->out, *text->at++);
    } else {
        bc_put_escaped(writer, syntax, text);
    }
}

BC_INLINE void bc_put_tag(bc_writer *writer, const bc_syntax *syntax, const bc_cursor *text) {
    const uint8_t *tag = text->field->tag;
    if (bc_is_digit(tag[0]) && bc_is_digit(tag[1]) && bc_is_digit(tag[2])) {
        bc_buffer_add(writer->out, tag, BC_TAG_SIZE);
        return;
    }
    for (bc_cursor rest = {tag, tag + BC_TAG_SIZE, text->record, text->field, 0, false};
         rest.at < rest.end;) {
        bc_put_escaped(writer, syntax, &rest);
    }
}

BC_INLINE void bc_put_leader(bc_writer *writer, const bc_syntax *syntax, bc_record *record,
                             const uint8_t leader[BC_LEADER_SIZE]) {
    uint8_t padded[BC_LEADER_SIZE + BC_SCAN_SLACK] = {0};
    memcpy(padded, leader, BC_LEADER_SIZE);
    bc_cursor text = {padded, padded + BC_LEADER_SIZE, record, NULL, 0, false};
    bc_put_text(writer, syntax, &text);
}

/* Some dialects give subfields to their 00X fields, and some systems export fields such as FMT that
 * have none. */
BC_INLINE bool bc_is_control_field(const bc_record *record, const bc_field *field) {
    size_t indicators = record->indicator_count;
    if (record->family == BC_FAMILY_MAB ||
        (field->size > indicators && field->text[indicators] == BC_DELIMITER)) {
        return false;
    }
    return bc_has_control_tag(field) ||
           (!bc_is_digit(field->tag[0]) && bc_next_delimiter(field, 0) == field->size);
}

/* MARCXML and MARC-in-JSON have two indicators at least, whatever the record has. */
BC_INLINE size_t bc_indicators_to_write(const bc_record *record) {
    return record->indicator_count > 2 ? record->indicator_count : 2;
}

BC_INLINE void bc_put_indicator(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text,
                                const bc_record *record, size_t index) {
    if (index < record->indicator_count) {
        if (BC_UNLIKELY(text->at < text->end && *text->at >= 0x80)) {
            bool is_mark = bc_is_at_direction_mark(text->at, text->end);
            bc_report_not_in_form(text, "an indicator that is not ASCII, which is read as a blank",
                                  is_mark ? bc_own_form_name(record) : "mrk");
        }
        bc_put_character(writer, syntax, text);
    } else {
        bc_put(writer, " ");
    }
}

/* Where text may lack a delimiter, a first subfield with no code or a blank one stands for such
 * text. If the first does have its delimiter, an empty one is written before it to show that. */
BC_INLINE bool bc_needs_empty_subfield(const bc_record *record, const bc_cursor *text) {
    return (record->code_size == 0 ||
            (record->family == BC_FAMILY_MAB && text->end - text->at > 1 && text->at[1] == ' ')) &&
           text->at < text->end && *text->at == BC_DELIMITER;
}

/* Steps to the next subfield. False if there is none; a delimiter that lacks its code is not one.
 * *code_size is 0 for text that comes before any delimiter. */
BC_INLINE bool bc_next_subfield(bc_record *record, bc_cursor *text, bool is_first,
                                size_t *code_size) {
    *code_size = 0;
    if (is_first && bc_needs_empty_subfield(record, text)) {
        return true;
    }
    if (text->at < text->end && *text->at == BC_DELIMITER) {
        text->at++;
        *code_size = record->code_size;
        if (record->code_size == 0) {
            return true;
        }
        if (BC_UNLIKELY(!bc_has_character(text))) {
            bc_report_not_in_form(text, "a delimiter with no code after it, so that is left out",
                                  "mrk");
            while (text->at < text->end && *text->at == BC_DELIMITER) {
                text->at++;
            }
        }
    }
    if (text->at == text->end) {
        return false;
    }
    if (*code_size == 0 && record->code_size != 0 && record->family != BC_FAMILY_MAB) {
        bc_report(record, BC_NO_SUBFIELD_CODE, BIBCONV_NOTED, text->field, text->field->origin, 0);
    }
    return true;
}

/* A code of no characters is written as a blank. */
BC_INLINE void bc_put_code(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text,
                           size_t code_size) {
    if (code_size == 0) {
        bc_put(writer, " ");
    }
    for (; code_size > 0; code_size--) {
        bc_put_character(writer, syntax, text);
    }
}

#endif
