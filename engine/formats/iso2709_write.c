#include "formats/entry_map.h"
#include "formats/framed_write.h"
#include "formats/iso2709.h"

#define FORM_NAME "ISO 2709"

enum {
    LONGEST_USUAL_FIELD = 9999
};

static size_t put_lengths(bc_record *record, size_t base) {
    size_t length = base + bc_size_of_fields(record);
    bc_put_leader_number(record->leader, length);
    bc_put_leader_number(record->leader + BC_LEADER_BASE, base);
    return length;
}

size_t bc_update_iso2709_leader(bc_record *record) {
    bc_entry_map map = bc_read_entry_map(record->leader);
    return put_lengths(record, bc_base_after(&map, record->field_count));
}

static bool reject_field(bc_record *record, const bc_field *field, size_t longest) {
    bc_report_numbers(record, BC_FIELD_TOO_LONG, BIBCONV_REJECTED, field, field->origin, longest,
                      field->size + 1U)
        ->subject = FORM_NAME;
    return false;
}

static bool write_usual_entries(uint8_t *entry, bc_record *record) {
    uint32_t start = 0;
    for (const bc_field *field = record->fields, *end = field + record->field_count; field < end;
         field++, entry += BC_USUAL_ENTRY_SIZE) {
        uint32_t length = field->size + 1;
        if (length > LONGEST_USUAL_FIELD) {
            return reject_field(record, field, LONGEST_USUAL_FIELD);
        }
        memcpy(entry, field->tag, sizeof(uint32_t)); /* one store, of a byte too many */
        bc_put_four_digits(entry + BC_TAG_SIZE, length);
        bc_put_five_digits(entry + BC_TAG_SIZE + BC_USUAL_LENGTH_DIGITS, start);
        start += length;
    }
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
    size_t length = put_lengths(record, base);
    uint8_t *out = bc_write_frame(writer, record, length, FORM_NAME);
    if (out == NULL) {
        return;
    }
    if (bc_is_usual_map(&map) ? write_usual_entries(out + BC_LEADER_SIZE, record)
                              : write_entries(out + BC_LEADER_SIZE, record, &map, length)) {
        out[base - 1] = BC_FIELD_END;
        bc_write_fields(out + base, record, 0);
        bc_check_written_frame(writer, record, out);
    }
}
