/* Reading damaged records. The separators are believed before the numbers, and a record is mended
 * only when there is one way to pair its tags with its fields. */
#include <stdlib.h>

#include "record/record.h"

enum {
    SHORTEST_LEADER = 22 /* that still has the sizes of an entry */
};

static bool reject(bc_record *record, bc_finding_kind kind, size_t stated, size_t actual) {
    bc_report_numbers(record, kind, BIBCONV_REJECTED, NULL, 0, stated, actual);
    record->field_count = 0;
    return false;
}

static size_t find_field_end(const bc_record *record, size_t from, size_t end) {
    const uint8_t *bytes = record->shown.original;
    const uint8_t *found = memchr(bytes + from, BC_FIELD_END, end - from);
    return found != NULL ? (size_t)(found - bytes) : end;
}

static void mend_leader_byte(bc_record *record, size_t at, uint8_t byte) {
    bool loses = record->leader[at] >= 0x80;
    bc_report(record, BC_BAD_LEADER, loses ? BIBCONV_REPLACED : BIBCONV_REPAIRED, NULL, at, 1);
    record->leader[at] = byte;
}

static void mend_leader(bc_record *record) {
    /* The usual value of each position that must hold a size. */
    static const char sizes[] = "          22        45  ";
    for (size_t at = 5; at < BC_LEADER_SIZE; at++) {
        uint8_t byte = record->leader[at];
        bool is_base = at >= BC_LEADER_BASE && at < BC_LEADER_BASE + 5;
        if (record->dialect != BC_MAB2 && sizes[at] != ' ') {
            if (!bc_is_digit(byte) || (byte == '0' && at >= BC_LEADER_ENTRY_MAP)) {
                mend_leader_byte(record, at, (uint8_t)sizes[at]);
            }
        } else if (!bc_is_printable(byte) && (record->dialect == BC_MAB2 || !is_base)) {
            mend_leader_byte(record, at, ' ');
        }
    }
}

/* Makes a field of each stretch between terminators, as yet without a tag. */
static bool split_fields(bc_record *record, size_t start, size_t end) {
    const uint8_t *bytes = record->shown.original;
    if (!bc_reserve_fields(record,
                           record->scans->count(bytes + start, end - start, BC_FIELD_END) + 1)) {
        return false;
    }
    for (size_t at = start; at < end;) {
        size_t stop = find_field_end(record, at, end);
        record->fields[record->field_count++] =
            (bc_field){NULL, bytes + at, (uint32_t)(stop - at), (uint32_t)at, 0, 0};
        at = stop + 1;
    }
    return true;
}

static size_t stated_length(const bc_record *record, const uint8_t *entry) {
    return bc_read_number(entry + BC_TAG_SIZE, record->layout.length_digits);
}

static size_t stated_start(const bc_record *record, const uint8_t *entry) {
    const bc_layout *layout = &record->layout;
    return bc_read_number(entry + BC_TAG_SIZE + layout->length_digits, layout->start_digits);
}

static size_t count_digits(size_t value, size_t least) {
    size_t digits = 1;
    for (; value >= 10; value /= 10) {
        digits++;
    }
    return digits > least ? digits : least;
}

/* How a writer may have dealt with a number that is too large for its place in an entry. */
typedef enum overflow {
    KEPT_WIDTH,
    WIDENED_LENGTH,
    WIDENED_BOTH,
    SPLIT_FIELD, /* as the standard says: entries of length 0, then one for the rest */
    OVERFLOW_COUNT
} overflow;

/* Gives each field the next entry. True if that uses up the directory exactly. */
static bool pair_in_order(bc_record *record, size_t start, size_t base, overflow manner) {
    const uint8_t *bytes = record->shown.original;
    const bc_layout *layout = &record->layout;
    size_t at = start;
    for (size_t i = 0; i < record->field_count; i++) {
        bc_field *field = &record->fields[i];
        while (manner == SPLIT_FIELD && at + 2 * layout->entry_size < base &&
               stated_length(record, bytes + at) == 0 &&
               memcmp(bytes + at, bytes + at + layout->entry_size, BC_TAG_SIZE) == 0) {
            at += layout->entry_size;
        }
        field->entry = bytes + at;
        at += layout->entry_size;
        if (manner == WIDENED_LENGTH || manner == WIDENED_BOTH) {
            at += count_digits(field->size + 1U, layout->length_digits) - layout->length_digits;
        }
        if (manner == WIDENED_BOTH) {
            at += count_digits(field->origin - base, layout->start_digits) - layout->start_digits;
        }
        if (at >= base) {
            return false;
        }
    }
    return at + 1 == base;
}

static bool agrees(const bc_record *record, const bc_field *field, size_t base) {
    return stated_length(record, field->entry) == field->size + 1U &&
           stated_start(record, field->entry) == field->origin - base;
}

typedef struct placed_entry {
    size_t start;
    const uint8_t *entry;
} placed_entry;

static int by_start(const void *one, const void *other) {
    size_t a = ((const placed_entry *)one)->start;
    size_t b = ((const placed_entry *)other)->start;
    return (a > b) - (a < b);
}

static int by_entry(const void *one, const void *other) {
    const uint8_t *a = ((const bc_field *)one)->entry;
    const uint8_t *b = ((const bc_field *)other)->entry;
    return (a > b) - (a < b);
}

/* Fields need not lie in the order of their entries. The stated starts give the order if, once
 * sorted, they agree with the stated lengths or with where the fields are. */
static void pair_by_start(bc_record *record, size_t base) {
    size_t count = record->field_count;
    bc_buffer_clear(&record->scratch);
    placed_entry *placed = (placed_entry *)bc_buffer_room(&record->scratch, count * sizeof *placed);
    if (placed == NULL) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const uint8_t *entry = record->fields[i].entry;
        placed[i] = (placed_entry){stated_start(record, entry), entry};
    }
    qsort(placed, count, sizeof *placed, by_start);
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        if (placed[i].start != next && placed[i].start != record->fields[i].origin - base) {
            return;
        }
        next = placed[i].start + stated_length(record, placed[i].entry);
    }
    for (size_t i = 0; i < count; i++) {
        record->fields[i].entry = placed[i].entry;
    }
    qsort(record->fields, count, sizeof *record->fields, by_entry);
}

static bool has_sound_tags(const bc_record *record) {
    const bc_layout *layout = &record->layout;
    for (size_t i = 0; i < record->field_count; i++) {
        const uint8_t *entry = record->fields[i].entry;
        if (!bc_are_printable(entry, BC_TAG_SIZE) ||
            !bc_are_printable(entry + layout->entry_size - layout->extra_size,
                              layout->extra_size)) {
            return false;
        }
    }
    return true;
}

static bool all_agree(const bc_record *record, size_t base) {
    for (size_t i = 0; i < record->field_count; i++) {
        if (!agrees(record, &record->fields[i], base)) {
            return false;
        }
    }
    return true;
}

static bool pair_entries(bc_record *record, size_t base) {
    for (overflow manner = KEPT_WIDTH; manner < OVERFLOW_COUNT; manner++) {
        if (pair_in_order(record, BC_LEADER_SIZE, base, manner)) {
            if (manner == KEPT_WIDTH) {
                pair_by_start(record, base);
            }
            return has_sound_tags(record);
        }
    }
    for (size_t start = SHORTEST_LEADER; start < BC_LEADER_SIZE; start++) {
        if (pair_in_order(record, start, base, KEPT_WIDTH) && all_agree(record, base)) {
            memset(record->leader + start, '0', BC_LEADER_SIZE - start);
            bc_report_numbers(record, BC_BAD_LEADER, BIBCONV_REPAIRED, NULL, 0, BC_LEADER_SIZE,
                              start);
            return has_sound_tags(record);
        }
    }
    return false;
}

/* An entry whose numbers are not even digits is more likely not an entry. */
static bool entries_look_real(const bc_record *record) {
    size_t numeric = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const uint8_t *entry = record->fields[i].entry;
        numeric += stated_length(record, entry) != BC_NOT_A_NUMBER ||
                   stated_start(record, entry) != BC_NOT_A_NUMBER || bc_is_digit(entry[0]);
    }
    return 2 * numeric > record->field_count;
}

static void report_directory(bc_record *record, size_t base) {
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (!agrees(record, field, base)) {
            bc_report_numbers(record, BC_WRONG_DIRECTORY, BIBCONV_REPAIRED, field,
                              (size_t)(field->entry - record->shown.original),
                              stated_length(record, field->entry), field->size + 1U);
            return;
        }
    }
}

/* Takes the fields beyond those of the directory off the end, if they are empty or the directory
 * accounts for all before them. Returns where the bytes that are thereby lost begin, or `end`. */
static size_t drop_surplus(bc_record *record, size_t base, size_t end) {
    size_t entries = (base - 1 - BC_LEADER_SIZE) / record->layout.entry_size;
    size_t count = record->field_count;
    while (count > entries && record->fields[count - 1].size == 0) {
        count--;
    }
    if (count > entries) {
        record->field_count = entries;
        if (pair_in_order(record, BC_LEADER_SIZE, base, KEPT_WIDTH) && all_agree(record, base)) {
            return record->fields[entries].origin;
        }
    }
    record->field_count = count;
    return end;
}

static bool is_cut_short(const bc_record *record, size_t end) {
    const bc_field *last = record->fields + record->field_count - 1;
    return record->shown.original[end - 1] != BC_FIELD_END && last->origin + last->size == end &&
           stated_length(record, last->entry) > last->size + 1U;
}

static bool parse_by_separators(bc_record *record, size_t base, size_t end, bool terminated) {
    const uint8_t *bytes = record->shown.original;
    size_t length = bc_read_number(bytes, 5);
    size_t size = record->shown.original_size;
    if (!split_fields(record, base, end)) {
        return false;
    }
    size_t found = record->field_count;
    size_t surplus = drop_surplus(record, base, end);
    size_t kept = record->field_count;
    if (kept == 0 || !pair_entries(record, base) || !entries_look_real(record)) {
        size_t entries = (base - 1 - BC_LEADER_SIZE) / record->layout.entry_size;
        if (length == BC_NOT_A_NUMBER) {
            return reject(record, BC_NOT_A_RECORD, 0, size);
        }
        return !terminated && kept < entries ? reject(record, BC_TRUNCATED, length, size)
                                             : reject(record, BC_BAD_DIRECTORY, entries, found);
    }
    if (surplus == end && is_cut_short(record, end)) {
        return reject(record, BC_TRUNCATED, length, size);
    }
    report_directory(record, base);
    if (surplus != end) {
        bc_report(record, BC_STRAY_DATA, BIBCONV_SKIPPED, NULL, surplus, end - surplus)->actual =
            end - surplus;
    } else if (kept < found) {
        bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, end - 1, 1);
    } else if (terminated && bytes[end - 1] != BC_FIELD_END) {
        bc_report(record, BC_MISSING_TERMINATOR, BIBCONV_REPAIRED, NULL, end, 0)->stated =
            BC_FIELD_END;
    }
    return true;
}

/* A few systems put a digit in leader/22 and nothing in the entries. */
static void settle_entry_size(bc_record *record, size_t base, size_t end) {
    bc_layout *layout = &record->layout;
    size_t fields = record->scans->count(record->shown.original + base, end - base, BC_FIELD_END);
    size_t plain_size = layout->entry_size - layout->extra_size;
    if (layout->extra_size != 0 && BC_LEADER_SIZE + fields * plain_size + 1 == base) {
        mend_leader_byte(record, BC_LEADER_ENTRY_MAP + 2, '0');
        bc_read_layout(record);
    }
}

static bool parse_iso2709(bc_record *record, size_t end, bool terminated) {
    const uint8_t *bytes = record->shown.original;
    size_t base = find_field_end(record, BC_LEADER_SIZE, end) + 1;
    if (base > end) {
        size_t length = bc_read_number(bytes, 5);
        bool has_leader = length != BC_NOT_A_NUMBER;
        return reject(record, has_leader ? BC_TRUNCATED : BC_NOT_A_RECORD, length,
                      record->shown.original_size);
    }
    bc_read_layout(record);
    settle_entry_size(record, base, end);
    size_t stated_base = bc_read_number(bytes + BC_LEADER_BASE, 5);
    if (stated_base != base) {
        bc_report_numbers(record, BC_WRONG_BASE, BIBCONV_REPAIRED, NULL, BC_LEADER_BASE,
                          stated_base, base);
    }
    if (bc_parse_by_directory(record, base, end)) {
        record->has_stray_separator =
            record->scans->count(bytes + base, end - base, BC_FIELD_END) != record->field_count ||
            memchr(bytes + base, BC_RECORD_END, end - base) != NULL;
        return true;
    }
    return parse_by_separators(record, base, end, terminated);
}

static bool parse_mab2(bc_record *record, size_t end, bool terminated) {
    const uint8_t *bytes = record->shown.original;
    size_t length = bc_read_number(bytes, 5);
    size_t size = record->shown.original_size;
    bool ends_field = bytes[end - 1] == BC_FIELD_END;
    if (!terminated && (!ends_field || length > end + 1)) {
        return reject(record, bc_is_mab2_label(bytes, size) ? BC_TRUNCATED : BC_NOT_A_RECORD,
                      length, size);
    }
    if (!split_fields(record, BC_LEADER_SIZE, end)) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field field = record->fields[i];
        if (field.size >= BC_TAG_SIZE && bc_are_printable(field.text, BC_TAG_SIZE)) {
            record->fields[kept++] = (bc_field){field.text,
                                                field.text + BC_TAG_SIZE,
                                                field.size - BC_TAG_SIZE,
                                                field.origin + BC_TAG_SIZE,
                                                0,
                                                0};
        } else if (field.size == 0) {
            bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, field.origin, 1);
        } else {
            bc_report(record, BC_STRAY_DATA, BIBCONV_SKIPPED, NULL, field.origin, field.size)
                ->actual = field.size;
        }
    }
    record->field_count = kept;
    if (!ends_field) {
        bc_report(record, BC_MISSING_TERMINATOR, BIBCONV_REPAIRED, NULL, end, 0)->stated =
            BC_FIELD_END;
    }
    return kept != 0 || reject(record, BC_NOT_A_RECORD, 0, size);
}

/* Where the fields end: before the terminator, or before whatever stands in its place. */
static size_t find_data_end(const bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size;
    bool terminated = bytes[size - 1] == BC_RECORD_END;
    size_t end = size - terminated;
    size_t trimmed = end;
    while (trimmed > 0 && bytes[trimmed - 1] != BC_FIELD_END &&
           bc_padding_at(bytes + trimmed - 1, 1) != 0) {
        trimmed--;
    }
    if (trimmed > 0 && bytes[trimmed - 1] == BC_FIELD_END) {
        return trimmed;
    }
    bool is_overwritten = !terminated && size > 1 && bytes[size - 2] == BC_FIELD_END &&
                          bc_read_number(bytes, 5) == size;
    return is_overwritten ? size - 1 : end;
}

bool bc_parse_damaged(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size;
    bool terminated = bytes[size - 1] == BC_RECORD_END;
    size_t end = find_data_end(record);
    size_t length = size >= 5 ? bc_read_number(bytes, 5) : BC_NOT_A_NUMBER;
    if (end <= BC_LEADER_SIZE) {
        bool is_cut = length != BC_NOT_A_NUMBER && length > size;
        return reject(record, is_cut ? BC_TRUNCATED : BC_NOT_A_RECORD, length, size);
    }
    bc_survey_record(record);
    memcpy(record->leader, bytes, BC_LEADER_SIZE);
    mend_leader(record);
    if (length != (terminated ? size : end + 1)) {
        bc_report_numbers(record, BC_WRONG_LENGTH, BIBCONV_REPAIRED, NULL, 0, length,
                          terminated ? size : end + 1);
    }
    if (!terminated) {
        bc_report(record, BC_MISSING_TERMINATOR, BIBCONV_REPAIRED, NULL, end, size - end)->stated =
            BC_RECORD_END;
    } else if (end + 1 != size) {
        bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, end, size - 1 - end);
    }
    if (record->dialect == BC_MAB2 ? parse_mab2(record, end, terminated)
                                   : parse_iso2709(record, end, terminated)) {
        return true;
    }
    /* Nothing was mended after all, so only the reason for rejecting it stands. */
    size_t count = bc_finding_count(record);
    if (count > 1) {
        *bc_finding_at(record, 0) = *bc_finding_at(record, count - 1);
        record->findings.size = sizeof(bc_finding);
    }
    return false;
}

bool bc_holds_stray_terminator(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size;
    size_t base = bc_read_number(bytes + BC_LEADER_BASE, 5);
    if (record->dialect == BC_MAB2 || base <= BC_LEADER_SIZE || base >= size ||
        find_field_end(record, BC_LEADER_SIZE, base) != base - 1) {
        return false;
    }
    memcpy(record->leader, bytes, BC_LEADER_SIZE);
    bc_read_layout(record);
    return bc_parse_by_directory(record, base, size - 1) && bibconv_records_split(bytes, size) == 0;
}
