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

bool bc_read_usual_directory(bc_reader *reader, bc_record *record, size_t base, size_t count,
                             bool *has_usual_fields) {
    /* The four bytes around the start of a data field, lowest first: the terminator before it, two
     * indicators from the blank up, and a delimiter. */
    const uint32_t least_opening = BC_FIELD_END | ' ' << 8 | ' ' << 16 | BC_DELIMITER << 24;
    const uint32_t terminator_bits = 0x000000FF;
    const uint32_t high_bits = 0x00808000;
    const uint32_t delimiter_bits = 0xFF000000;

    const uint8_t *data = record->original + base;
    const uint32_t end = (uint32_t)(record->original_size - 1 - base);
    const uint8_t *entry = record->original + BC_LEADER_SIZE;
    uint32_t *starts =
        (uint32_t *)bc_buffer_room(&reader->scratch, (count + 1 + BC_SCAN_SLACK) * sizeof *starts);
    if (starts == NULL || !bc_reserve_fields(record, count) ||
        !reader->scans->read_entries(starts, entry, record->original_size - BC_LEADER_SIZE,
                                     count) ||
        starts[count] != end) {
        return false;
    }
    /* These gather bits, since a branch on each field costs more. */
    uint32_t faults = 0;
    uint32_t openings = 0;
    uint32_t excesses = 0;
    uint32_t at = 0;
    bc_field *field = record->fields;
    const bc_field *stop = field + count;
    for (; field < stop && memcmp(entry, "00", 2) == 0; field++, entry += BC_USUAL_ENTRY_SIZE) {
        uint32_t next = *++starts;
        faults |= (data - 1)[at] ^ (unsigned)BC_FIELD_END;
        *field = (bc_field){entry, data + at, next - at - 1, at + (uint32_t)base};
        at = next;
    }
    for (; field < stop; field++, entry += BC_USUAL_ENTRY_SIZE) {
        uint32_t next = *++starts;
        uint32_t opening = bc_load_word(data + at - 1);
        openings |= opening;
        excesses |= opening - least_opening;
        *field = (bc_field){entry, data + at, next - at - 1, at + (uint32_t)base};
        at = next;
    }
    record->field_count = count;
    *has_usual_fields = ((openings & high_bits) | (excesses & (high_bits | delimiter_bits))) == 0;
    return (faults | (excesses & terminator_bits)) == 0 && (data - 1)[end] == BC_FIELD_END;
}
