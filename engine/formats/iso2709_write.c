#include "formats/entry_map.h"
#include "formats/framed_write.h"
#include "formats/iso2709.h"

#define FORM_NAME "ISO 2709"

enum {
    LONGEST_USUAL_FIELD = 9999
};

static size_t put_lengths(bc_record *record, size_t base, size_t length) {
    bc_put_leader_number(record->leader, length);
    bc_put_leader_number(record->leader + BC_LEADER_BASE, base);
    return length;
}

size_t bc_update_iso2709_leader(bc_record *record) {
    bc_entry_map map = bc_read_entry_map(record->leader);
    size_t base = bc_base_after(&map, record->field_count);
    return put_lengths(record, base, base + bc_size_of_fields(record));
}

static bool reject_field(bc_record *record, const bc_field *field, size_t longest) {
    bc_report_numbers(record, BC_FIELD_TOO_LONG, BIBCONV_REJECTED, field, field->origin, longest,
                      field->size + 1U)
        ->subject = FORM_NAME;
    return false;
}

/* Writes a record that has the usual entry map, in one pass over its fields. Those that already lie
 * as they are to be written are copied in one go. False if it is too long, or memory ran out. */
static bool write_usual(bc_writer *writer, bc_record *record, size_t base) {
    uint8_t *out = bc_buffer_room(writer->out, BC_MAX_LENGTH);
    if (out == NULL || base >= BC_MAX_LENGTH) {
        return false;
    }
    const uint32_t room = (uint32_t)(BC_MAX_LENGTH - 1 - base);
    uint8_t *entry = out + BC_LEADER_SIZE;
    uint8_t *data = out + base;
    uint32_t start = 0, copied = 0;
    for (const bc_field *field = record->fields, *end = field + record->field_count; field < end;
         field++, entry += BC_USUAL_ENTRY_SIZE) {
        const uint32_t length = field->size + 1;
        const uint8_t *after = field->text + field->size;
        if (BC_UNLIKELY(length > LONGEST_USUAL_FIELD || start + length > room)) {
            return false;
        }
        bool is_continued = field + 1 < end && field[1].text == after + 1 && *after == BC_FIELD_END;
        memcpy(entry, field->tag, sizeof(uint32_t)); /* one store, of a byte too many */
        bc_put_four_digits(entry + BC_TAG_SIZE, length);
        bc_put_five_digits(entry + BC_TAG_SIZE + BC_USUAL_LENGTH_DIGITS, start);
        start += length;
        if (BC_UNLIKELY(!is_continued)) {
            size_t size = start - 1 - copied;
            memcpy(data + copied, after - size, size);
            data[start - 1] = BC_FIELD_END;
            copied = start;
        }
    }
    put_lengths(record, base, base + start + 1);
    memcpy(out, record->leader, BC_LEADER_SIZE);
    data[-1] = BC_FIELD_END;
    data[start] = BC_RECORD_END;
    writer->out->size += base + start + 1;
    bc_check_written_frame(writer, record, out);
    return true;
}

static bool write_entries(uint8_t *entry, bc_record *record, const bc_entry_map *map,
                          size_t record_length) {
    size_t longest = bc_largest_number(map->length_digits);
    size_t furthest = bc_largest_number(map->start_digits);
    size_t start = 0;
    for (size_t i = 0; i < record->field_count; i++, entry += map->entry_size) {
        const bc_field *field = &record->fields[i];
        size_t length = field->size + 1U;
        if (length > longest) {
            return reject_field(record, field, longest);
        }
        if (start > furthest) {
            bc_report_numbers(record, BC_RECORD_TOO_LONG, BIBCONV_REJECTED, NULL, 0, furthest,
                              record_length)
                ->subject = FORM_NAME;
            return false;
        }
        /* A field that was read keeps the system's own part of its entry; one that was added has
         * zeros there. */
        memset(entry, '0', map->entry_size);
        memcpy(entry, field->tag, field->origin != 0 ? map->entry_size : BC_TAG_SIZE);
        bc_put_number(entry + BC_TAG_SIZE, length, map->length_digits);
        bc_put_number(entry + BC_TAG_SIZE + map->length_digits, start, map->start_digits);
        start += length;
    }
    return true;
}

void bc_write_iso2709(bc_writer *writer, bc_record *record) {
    if (record->is_as_read) {
        bc_copy_with_new_leader(writer, record);
        return;
    }
    bc_entry_map map = bc_read_entry_map(record->leader);
    size_t base = bc_base_after(&map, record->field_count);
    if (bc_is_usual_map(&map) && write_usual(writer, record, base)) {
        return;
    }
    size_t length = bc_update_iso2709_leader(record);
    uint8_t *out = bc_write_frame(writer, record, length, FORM_NAME);
    if (out != NULL && write_entries(out + BC_LEADER_SIZE, record, &map, length)) {
        out[base - 1] = BC_FIELD_END;
        bc_write_fields(out + base, record, 0);
        bc_check_written_frame(writer, record, out);
    }
}
