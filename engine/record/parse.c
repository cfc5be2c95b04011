/* Reading sound records, which is where nearly all the time goes. */
#include "record/record.h"

enum {
    USUAL_ENTRY_SIZE = 12,
    MAB2_FIELD_HEAD = BC_TAG_SIZE
};

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The first byte is the lowest. */
static inline uint64_t load_word(const uint8_t *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* Bit 7 is set in some byte unless all are from 20 to 7E. */
static inline uint64_t unprintable_bytes(uint64_t word) {
    return (word | (word - EACH_BYTE(' ')) | (word + EACH_BYTE(1))) & EACH_BYTE(0x80);
}

bool bc_reserve_fields(bc_record *record, size_t count) {
    record->fields =
        (bc_field *)bc_buffer_room(&record->field_store, (count + 1) * sizeof(bc_field));
    record->field_count = 0;
    return record->fields != NULL;
}

static size_t digit_or(uint8_t byte, size_t otherwise) {
    return bc_is_digit(byte) ? byte & 15U : otherwise;
}

void bc_read_layout(bc_record *record) {
    const uint8_t *leader = record->leader;
    bc_layout *layout = &record->layout;
    size_t identifier = digit_or(leader[BC_LEADER_IDENTIFIER], 2);
    layout->indicators = digit_or(leader[BC_LEADER_INDICATORS], 2);
    layout->code_size = identifier > 0 ? identifier - 1 : 0;
    layout->length_digits = digit_or(leader[BC_LEADER_ENTRY_MAP], 4);
    layout->start_digits = digit_or(leader[BC_LEADER_ENTRY_MAP + 1], 5);
    layout->extra_size = digit_or(leader[BC_LEADER_ENTRY_MAP + 2], 0);
    layout->entry_size =
        BC_TAG_SIZE + layout->length_digits + layout->start_digits + layout->extra_size;
}

static bc_survey survey(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size;
    size -= bytes[size - 1] == BC_RECORD_END;
    bc_survey found = record->scans->survey(bytes, size);
    record->traits = found.traits;
    record->has_shifts = (found.traits & BC_HAS_CONTROL) != 0 &&
                         (memchr(bytes, 0x1B, size) != NULL || memchr(bytes, 0x0E, size) != NULL ||
                          memchr(bytes, 0x0F, size) != NULL);
    return found;
}

void bc_survey_record(bc_record *record) {
    survey(record);
}

/* Only tags may be other than digits, and in most directories none is. */
static bool has_sound_entries(const bc_record *record, const uint8_t *entry, size_t count) {
    if (record->scans->are_digits(entry, count * USUAL_ENTRY_SIZE)) {
        return true;
    }
    bool sound = true;
    for (size_t i = 0; i < count; i++, entry += USUAL_ENTRY_SIZE) {
        sound &= unprintable_bytes(load_word(entry)) == 0 &&
                 record->scans->are_digits(entry + BC_TAG_SIZE, USUAL_ENTRY_SIZE - BC_TAG_SIZE);
    }
    return sound;
}

/* The value of four digits, the first lowest, in two multiplications. */
static inline uint32_t read_four_digits(uint32_t digits) {
    digits = ((digits & 0x0F0F0F0F) * (10 * 0x100 + 1)) >> 8 & 0x00FF00FF;
    return (digits * (100 * 0x10000 + 1)) >> 16;
}

/* Entries of 3 + 4 + 5 bytes for fields that lie in order. */
static bool parse_usual_directory(bc_record *record, size_t base, size_t count) {
    const uint8_t *bytes = record->shown.original;
    const uint32_t end = (uint32_t)record->shown.original_size - 1;
    const uint8_t *entry = bytes + BC_LEADER_SIZE;
    if (!has_sound_entries(record, entry, count)) {
        return false;
    }
    uint32_t faults = 0;
    uint32_t at = (uint32_t)base;
    for (bc_field *field = record->fields, *stop = field + count; field < stop;
         field++, entry += USUAL_ENTRY_SIZE) {
        uint32_t size = read_four_digits((uint32_t)load_word(entry + 3)) - 1;
        uint32_t start =
            (entry[7] & 15U) * 10000 + read_four_digits((uint32_t)load_word(entry + 8));
        if (size >= end - at) {
            return false;
        }
        faults |= ((start + (uint32_t)base) ^ at) | (bytes[at + size] ^ (unsigned)BC_FIELD_END);
        *field = (bc_field){entry, bytes + at, size, at, 0, 0};
        at += size + 1;
    }
    record->field_count = count;
    return faults == 0 && at == end;
}

/* Whether every byte of the data is in exactly one field. */
static bool fields_cover(bc_record *record, size_t base, size_t end) {
    bc_buffer_clear(&record->scratch);
    uint8_t *taken = bc_buffer_room(&record->scratch, end);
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

bool bc_parse_by_directory(bc_record *record, size_t base, size_t end) {
    const uint8_t *bytes = record->shown.original;
    const bc_layout *layout = &record->layout;
    size_t count = (base - 1 - BC_LEADER_SIZE) / layout->entry_size;
    if (BC_LEADER_SIZE + count * layout->entry_size + 1 != base ||
        !bc_reserve_fields(record, count)) {
        return false;
    }
    size_t next = base;
    bool in_order = true;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *entry = bytes + BC_LEADER_SIZE + i * layout->entry_size;
        size_t length = bc_read_number(entry + BC_TAG_SIZE, layout->length_digits);
        size_t start =
            bc_read_number(entry + BC_TAG_SIZE + layout->length_digits, layout->start_digits);
        if (!bc_are_printable(entry, layout->entry_size) || start >= end - base ||
            length - 1 >= end - base - start || bytes[base + start + length - 1] != BC_FIELD_END) {
            return false;
        }
        in_order &= base + start == next;
        next = base + start + length;
        record->fields[i] = (bc_field){
            entry, bytes + base + start, (uint32_t)length - 1, (uint32_t)(base + start), 0, 0};
    }
    record->field_count = count;
    return in_order ? next == end : fields_cover(record, base, end);
}

static bool parse_sound_iso2709(bc_record *record, size_t field_ends) {
    const uint8_t *bytes = record->shown.original;
    size_t end = record->shown.original_size - 1;
    size_t base = bc_read_number(bytes + BC_LEADER_BASE, 5);
    const uint8_t *map = bytes + BC_LEADER_ENTRY_MAP;
    if (base <= BC_LEADER_SIZE || base > end || bytes[base - 1] != BC_FIELD_END ||
        bc_read_number(bytes + BC_LEADER_INDICATORS, 2) == BC_NOT_A_NUMBER ||
        !bc_is_digit(map[0]) || !bc_is_digit(map[1])) {
        return false;
    }
    bc_read_layout(record);
    size_t count = field_ends - 1;
    if (BC_LEADER_SIZE + count * record->layout.entry_size + 1 != base) {
        return false;
    }
    record->is_tidy = map[0] == '4' && map[1] == '5' && record->layout.extra_size == 0 &&
                      bc_reserve_fields(record, count) &&
                      parse_usual_directory(record, base, count);
    return record->is_tidy || bc_parse_by_directory(record, base, end);
}

static bool parse_sound_mab2(bc_record *record, size_t count) {
    const uint8_t *bytes = record->shown.original;
    size_t end = record->shown.original_size - 1;
    if (!bc_reserve_fields(record, count)) {
        return false;
    }
    size_t at = BC_LEADER_SIZE;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *entry = bytes + at;
        if (!bc_are_printable(entry, BC_TAG_SIZE)) {
            return false;
        }
        at += MAB2_FIELD_HEAD;
        size_t size =
            (size_t)((const uint8_t *)memchr(bytes + at, BC_FIELD_END, end - at) - bytes) - at;
        record->fields[i] = (bc_field){entry, bytes + at, (uint32_t)size, (uint32_t)at, 0, 0};
        at += size + 1;
    }
    record->field_count = count;
    record->is_tidy = true;
    return at == end;
}

bool bc_parse_sound(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size;
    if ((unprintable_bytes(load_word(bytes)) | unprintable_bytes(load_word(bytes + 8)) |
         unprintable_bytes(load_word(bytes + 16))) != 0) {
        return false;
    }
    bc_survey found = survey(record);
    if ((found.traits & BC_HAS_CONTROL) != 0 && (memchr(bytes, BC_RECORD_END, size - 1) != NULL ||
                                                 bibconv_records_split(bytes, size) != 0)) {
        return false;
    }
    memcpy(record->leader, bytes, BC_LEADER_SIZE);
    return record->dialect == BC_MAB2 ? parse_sound_mab2(record, found.field_ends)
                                      : parse_sound_iso2709(record, found.field_ends);
}
