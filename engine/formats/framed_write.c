#include "formats/framed_write.h"

#include "formats/boundary.h"
#include "formats/digits.h"

size_t bc_size_of_fields(const bc_record *record) {
    size_t size = record->field_count + 1;
    for (size_t i = 0; i < record->field_count; i++) {
        size += record->fields[i].size;
    }
    return size;
}

void bc_copy_with_new_leader(bc_writer *writer, const bc_record *record) {
    uint8_t *out = bc_buffer_room(writer->out, record->original_size);
    if (out != NULL) {
        memcpy(out, record->original, record->original_size);
        memcpy(out, record->leader, BC_LEADER_SIZE);
        writer->out->size += record->original_size;
    }
}

uint8_t *bc_write_frame(bc_writer *writer, bc_record *record, size_t length, const char *form) {
    if (length > BC_MAX_LENGTH) {
        bc_report_numbers(record, BC_RECORD_TOO_LONG, BIBCONV_REJECTED, NULL, 0, BC_MAX_LENGTH,
                          length)
            ->subject = form;
        return NULL;
    }
    uint8_t *out = bc_buffer_room(writer->out, length);
    if (out != NULL) {
        memcpy(out, record->leader, BC_LEADER_SIZE);
        out[length - 1] = BC_RECORD_END;
        writer->out->size += length;
    }
    return out;
}

void bc_write_fields(uint8_t *out, const bc_record *record, size_t tag_size) {
    const bc_field *end = record->fields + record->field_count;
    for (const bc_field *field = record->fields; field < end; field++) {
        /* Fields that already lie as they are to be written are copied in one go. */
        const bc_field *first = field;
        while (field + 1 < end && field[1].text == field->text + field->size + 1 + tag_size &&
               field->text[field->size] == BC_FIELD_END) {
            field++;
        }
        size_t size = (size_t)(field->text - first->text) + field->size;
        if (tag_size != 0) {
            memcpy(out, first->tag, tag_size);
        }
        memcpy(out + tag_size, first->text, size);
        out += tag_size + size;
        *out++ = BC_FIELD_END;
    }
}

void bc_check_written_frame(const bc_writer *writer, bc_record *record, const uint8_t *frame) {
    size_t size = (size_t)(writer->out->bytes + writer->out->size - frame);
    if (bc_has_trait(record, BC_HAS_CONTROL) && memchr(frame, '\0', size) != NULL &&
        bc_split_framed(frame, size) != 0) {
        bc_report(record, BC_FUSED_RECORDS, BIBCONV_REJECTED, NULL, 0, 0);
    }
}
