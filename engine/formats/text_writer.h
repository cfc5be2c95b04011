/* What the writers of the text forms share: walking through a field, and escaping its characters.
 * It is all inline, so that each writer gets a copy for its own syntax. */
#ifndef BC_FORMATS_TEXT_WRITER_H
#define BC_FORMATS_TEXT_WRITER_H

#include "base/utf8.h"
#include "formats/form.h"

/* The part of a field, tag or leader that has yet to be written. */
typedef struct bc_cursor {
    const uint8_t *at, *end;
    bc_record *record;
    const bc_field *field; /* NULL for the leader */
    size_t searched;       /* how far into the field as read its faults have been placed */
} bc_cursor;

typedef struct bc_syntax {
    bc_stops stops; /* the first byte of each character that may need an escape */
    /* Writes the character of `size` bytes at the cursor, escaped if it has to be. */
    void (*escape)(bc_writer *writer, bc_cursor *text, uint32_t code_point, size_t size);
} bc_syntax;

BC_INLINE void bc_put(bc_writer *writer, const char *markup) {
    bc_buffer_add_text(writer->out, markup);
}

BC_INLINE bc_cursor bc_open_field(bc_record *record, size_t index) {
    const bc_field *field = &record->fields[index];
    return (bc_cursor){field->text, field->text + field->size, record, field, 0};
}

static BC_NOINLINE void bc_put_escaped(bc_writer *writer, const bc_syntax *syntax,
                                       bc_cursor *text) {
    size_t size = 1;
    bc_utf8_judge(text->at, (size_t)(text->end - text->at), &size);
    syntax->escape(writer, text, bc_utf8_value(text->at, size), size);
    text->at += size;
}

/* Writes up to the end of the text, or to the next delimiter if `in_subfield`. */
BC_INLINE void bc_put_text(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text,
                           bool in_subfield) {
    for (;;) {
        size_t left = (size_t)(text->end - text->at);
        uint8_t *out = bc_buffer_room(writer->out, left);
        if (out == NULL) {
            text->at = text->end;
            return;
        }
        size_t copied = writer->scans->copy(out, text->at, left, &syntax->stops);
        writer->out->size += copied;
        text->at += copied;
        if (copied == left || (in_subfield && *text->at == BC_DELIMITER)) {
            return;
        }
        bc_put_escaped(writer, syntax, text);
    }
}

/* Whether a byte is a blank, digit or lowercase letter, as nearly all codes and indicators are. No
 * syntax escapes those. */
BC_INLINE bool bc_is_usual_code(uint8_t byte) {
    return (byte >= 'a' && byte <= 'z') || byte == ' ' || bc_is_digit(byte);
}

/* Writes an indicator or a character of a code. A missing one is a blank. */
BC_INLINE void bc_put_character(bc_writer *writer, const bc_syntax *syntax, bc_cursor *text) {
    if (text->at == text->end || *text->at == BC_DELIMITER) {
        bc_put(writer, " ");
    } else if (bc_is_usual_code(*text->at)) {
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
    for (bc_cursor rest = {tag, tag + BC_TAG_SIZE, text->record, text->field, 0};
         rest.at < rest.end;) {
        bc_put_escaped(writer, syntax, &rest);
    }
}

BC_INLINE void bc_put_leader(bc_writer *writer, const bc_syntax *syntax, bc_record *record) {
    uint8_t leader[BC_LEADER_SIZE + BC_SCAN_SLACK] = {0};
    memcpy(leader, record->leader, BC_LEADER_SIZE);
    bc_cursor text = {leader, leader + BC_LEADER_SIZE, record, NULL, 0};
    bc_put_text(writer, syntax, &text, false);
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
        bc_put_character(writer, syntax, text);
    } else {
        bc_put(writer, " ");
    }
}

/* Steps to the next subfield. False if there is none; a delimiter with nothing after it is not one.
 * *code_size is 0 for text that comes before any delimiter. */
BC_INLINE bool bc_next_subfield(bc_record *record, bc_cursor *text, size_t *code_size) {
    *code_size = 0;
    while (text->at < text->end && *text->at == BC_DELIMITER) {
        text->at++;
        *code_size = record->code_size;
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
