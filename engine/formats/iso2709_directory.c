#include "formats/iso2709_directory.h"

/* Whether every byte of the data is in exactly one field. */
static bool fields_cover(bc_reader *reader, const bc_record *record, size_t base, size_t end) {
    uint8_t *taken = bc_buffer_room(&reader->scratch, end);
    if (taken == NULL) {
        return false;
    }
    memset(taken, 0, end);
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (memchr(taken + field->origin, 1, field->size + 1U) != NULL) {
            return false;
        }
        memset(taken + field->origin, 1, field->size + 1U);
    }
    return memchr(taken + base, 0, end - base) == NULL;
}

bool bc_read_directory(bc_reader *reader, bc_record *record, const bc_entry_map *map, size_t base,
                       size_t end) {
    const uint8_t *bytes = record->original;
    size_t count = bc_entries_before(map, base);
    if (bc_base_after(map, count) != base || !bc_reserve_fields(record, count)) {
        return false;
    }
    size_t next = base;
    bool in_order = true;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *entry = bytes + BC_LEADER_SIZE + i * map->entry_size;
        size_t start = bc_stated_start(map, entry);
        size_t size = bc_stated_length(map, entry) - 1; /* huge if 0 or not a number */
        size_t at = base + start;
        if (!bc_are_printable(entry, map->entry_size) || start >= end - base || size >= end - at ||
            bytes[at + size] != BC_FIELD_END) {
            return false;
        }
        in_order &= at == next;
        next = at + size + 1;
        record->fields[i] = (bc_field){entry, bytes + at, (uint32_t)size, (uint32_t)at};
    }
    record->field_count = count;
    return in_order ? next == end : fields_cover(reader, record, base, end);
}

/* Only tags may be other than digits, and in most directories none is. */
static bool are_sound_entries(const bc_record_scans *scans, const uint8_t *entry, size_t count) {
    if (scans->are_digits(entry, count * BC_USUAL_ENTRY_SIZE)) {
        return true;
    }
    bool sound = true;
    for (size_t i = 0; i < count; i++, entry += BC_USUAL_ENTRY_SIZE) {
        sound &= bc_are_eight_printable(entry) &&
                 scans->are_digits(entry + BC_TAG_SIZE, BC_USUAL_DIGITS);
    }
    return sound;
}

bool bc_read_usual_directory(const bc_reader *reader, bc_record *record, size_t base,
                             size_t count) {
    const uint8_t *bytes = record->original;
    const uint32_t end = (uint32_t)record->original_size - 1;
    const uint8_t *entry = bytes + BC_LEADER_SIZE;
    if (!bc_reserve_fields(record, count) || !are_sound_entries(reader->scans, entry, count)) {
        return false;
    }
    uint32_t faults = 0; /* gathered as bits, since a branch on each costs more */
    uint32_t at = (uint32_t)base;
    for (bc_field *field = record->fields, *stop = field + count; field < stop;
         field++, entry += BC_USUAL_ENTRY_SIZE) {
        const uint8_t *start_digits = entry + BC_TAG_SIZE + BC_USUAL_LENGTH_DIGITS;
        uint32_t size = bc_read_four_digits(entry + BC_TAG_SIZE) - 1;
        uint32_t start = (uint32_t)bc_digit_value(start_digits[0]) * 10000 +
                         bc_read_four_digits(start_digits + 1);
        if (size >= end - at) {
            return false;
        }
        faults |= ((start + (uint32_t)base) ^ at) | (bytes[at + size] ^ (unsigned)BC_FIELD_END);
        *field = (bc_field){entry, bytes + at, size, at};
        at += size + 1;
    }
    record->field_count = count;
    return faults == 0 && at == end;
}
