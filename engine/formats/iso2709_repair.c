#include "formats/iso2709_repair.h"

#include <stdlib.h>

#include "formats/framed_repair.h"
#include "formats/iso2709_directory.h"
#include "formats/iso2709_losses.h"
#include "formats/iso2709_shape.h"

enum {
    SHORTEST_LEADER = BC_LEADER_ENTRY_MAP + 2, /* that still has the sizes of an entry */
    LARGEST_SIZE = 9                           /* that one digit of the leader can give */
};

/* A damaged record, and where its parts were found to lie. */
typedef struct repair {
    bc_reader *reader;
    bc_record *record;
    bc_entry_map map;
    size_t base, end; /* of the fields */
} repair;

/* ---- Pairing entries with the fields between the terminators ---- */

/* How a writer may have dealt with a number that is too large for its place in an entry. */
typedef enum overflow {
    KEPT_WIDTH,
    WIDENED_LENGTH,
    WIDENED_BOTH,
    SPLIT_FIELD, /* as the standard says: entries of length 0, then one for the rest */
    OVERFLOW_COUNT
} overflow;

/* How many more digits than `width` a value needs. */
static size_t excess_digits(size_t value, size_t width) {
    size_t digits = 1;
    for (; value >= 10; value /= 10) {
        digits++;
    }
    return digits > width ? digits - width : 0;
}

/* Gives each field the next entry from `at` on. True if that uses up the directory exactly. */
static bool pair_in_order(const repair *work, size_t at, overflow manner) {
    const uint8_t *bytes = work->record->original;
    const bc_entry_map *map = &work->map;
    for (size_t i = 0; i < work->record->field_count; i++) {
        bc_field *field = &work->record->fields[i];
        while (manner == SPLIT_FIELD && at + 2 * map->entry_size < work->base &&
               bc_stated_length(map, bytes + at) == 0 &&
               memcmp(bytes + at, bytes + at + map->entry_size, BC_TAG_SIZE) == 0) {
            at += map->entry_size;
        }
        field->tag = bytes + at;
        at += map->entry_size;
        if (manner == WIDENED_LENGTH || manner == WIDENED_BOTH) {
            at += excess_digits(field->size + 1U, map->length_digits);
        }
        if (manner == WIDENED_BOTH) {
            at += excess_digits(field->origin - work->base, map->start_digits);
        }
        if (at >= work->base) {
            return false;
        }
    }
    return at + 1 == work->base;
}

/* The first field whose entry has a wrong number, or NULL. */
static const bc_field *find_misstated_field(const repair *work) {
    for (size_t i = 0; i < work->record->field_count; i++) {
        const bc_field *field = &work->record->fields[i];
        if (bc_stated_length(&work->map, field->tag) != field->size + 1U ||
            bc_stated_start(&work->map, field->tag) != field->origin - work->base) {
            return field;
        }
    }
    return NULL;
}

static bool pair_exactly(const repair *work, size_t first_entry) {
    return pair_in_order(work, first_entry, KEPT_WIDTH) && find_misstated_field(work) == NULL;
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
    const uint8_t *a = ((const bc_field *)one)->tag;
    const uint8_t *b = ((const bc_field *)other)->tag;
    return (a > b) - (a < b);
}

/* Fields need not lie in the order of their entries. The stated starts give the order if, once
 * sorted, they agree with the stated lengths or with where the fields are. */
static void pair_by_start(const repair *work) {
    bc_field *fields = work->record->fields;
    size_t count = work->record->field_count;
    if (count == 0 || count - 1 > bc_largest_number(work->map.start_digits)) {
        return; /* they cannot all have a start of their own */
    }
    placed_entry *placed =
        (placed_entry *)bc_buffer_room(&work->reader->scratch, count * sizeof *placed);
    if (placed == NULL) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        placed[i] = (placed_entry){bc_stated_start(&work->map, fields[i].tag), fields[i].tag};
    }
    qsort(placed, count, sizeof *placed, by_start);
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        if (placed[i].start != next && placed[i].start != fields[i].origin - work->base) {
            return;
        }
        next = placed[i].start + bc_stated_length(&work->map, placed[i].entry);
    }
    for (size_t i = 0; i < count; i++) {
        fields[i].tag = placed[i].entry;
    }
    qsort(fields, count, sizeof *fields, by_entry);
}

static bool pair_entries(const repair *work) {
    for (overflow manner = KEPT_WIDTH; manner < OVERFLOW_COUNT; manner++) {
        if (pair_in_order(work, BC_LEADER_SIZE, manner)) {
            if (manner == KEPT_WIDTH) {
                pair_by_start(work);
            }
            return true;
        }
    }
    for (size_t size = SHORTEST_LEADER; size < BC_LEADER_SIZE; size++) {
        if (pair_exactly(work, size)) {
            memset(work->record->leader + size, '0', BC_LEADER_SIZE - size);
            bc_report_numbers(work->record, BC_BAD_LEADER, BIBCONV_REPAIRED, NULL, 0,
                              BC_LEADER_SIZE, size);
            return true;
        }
    }
    return false;
}

/* What will be written back of each entry must be printable. And most must have some digits, or
 * they are more likely not entries at all. */
static bool entries_look_real(const repair *work) {
    const bc_entry_map *map = &work->map;
    size_t numeric = 0;
    for (size_t i = 0; i < work->record->field_count; i++) {
        const uint8_t *entry = work->record->fields[i].tag;
        if (!bc_are_printable(entry, BC_TAG_SIZE) ||
            !bc_are_printable(entry + map->entry_size - map->extra_size, map->extra_size)) {
            return false;
        }
        numeric += bc_stated_length(map, entry) != BC_NOT_A_NUMBER ||
                   bc_stated_start(map, entry) != BC_NOT_A_NUMBER || bc_is_digit(entry[0]);
    }
    return 2 * numeric > work->record->field_count;
}

/* ---- Reading by the terminators ---- */

/* Takes the fields beyond those of the directory off the end, if they are empty or the directory
 * accounts for all before them. Returns where the bytes that are thereby lost begin, or `end`. */
static size_t drop_surplus(const repair *work) {
    bc_record *record = work->record;
    size_t entries = bc_entries_before(&work->map, work->base);
    size_t count = record->field_count;
    while (count > entries && record->fields[count - 1].size == 0) {
        count--;
    }
    if (count > entries) {
        record->field_count = entries;
        if (pair_exactly(work, BC_LEADER_SIZE)) {
            return record->fields[entries].origin;
        }
    }
    record->field_count = count;
    return work->end;
}

static bool last_field_is_cut(const repair *work) {
    const bc_record *record = work->record;
    const bc_field *last = &record->fields[record->field_count - 1];
    return record->original[work->end - 1] != BC_FIELD_END &&
           last->origin + last->size == work->end &&
           bc_stated_length(&work->map, last->tag) > last->size + 1U;
}

static bool reject_unpaired(const repair *work, size_t found) {
    bc_record *record = work->record;
    size_t length = bc_stated_record_length(record->original);
    size_t entries = bc_entries_before(&work->map, work->base);
    if (length == BC_NOT_A_NUMBER) {
        return bc_reject(record, BC_NOT_A_RECORD, length, record->original_size);
    }
    if (!bc_is_terminated(record) && record->field_count < entries) {
        return bc_reject(record, BC_TRUNCATED, length, record->original_size);
    }
    bc_reject(record, BC_BAD_DIRECTORY, entries, found);
    bc_explain_rejection(record, &work->map, work->base, found);
    return false;
}

static bool read_by_terminators(const repair *work) {
    bc_record *record = work->record;
    const uint8_t *bytes = record->original;
    size_t end = work->end;
    if (!bc_split_fields(record, work->reader->scans, work->base, end)) {
        return false;
    }
    size_t found = record->field_count;
    size_t surplus = drop_surplus(work);
    if (!pair_entries(work) || !entries_look_real(work)) {
        return reject_unpaired(work, found);
    }
    if (surplus == end && last_field_is_cut(work)) {
        return bc_reject(record, BC_TRUNCATED, bc_stated_record_length(bytes),
                         record->original_size);
    }
    const bc_field *field = find_misstated_field(work);
    if (field != NULL) {
        bc_report_numbers(record, BC_WRONG_DIRECTORY, BIBCONV_REPAIRED, field,
                          (size_t)(field->tag - bytes), bc_stated_length(&work->map, field->tag),
                          field->size + 1U);
        bc_report_losses(work->reader, record, &work->map);
    }
    if (surplus != end) {
        bc_report_stray_data(record, surplus, end - surplus);
    } else if (record->field_count < found) {
        bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, end - 1, 1);
    } else if (bc_is_terminated(record) && bytes[end - 1] != BC_FIELD_END) {
        bc_report_unended_field(record, end);
    }
    return true;
}

/* ---- The leader ---- */

/* The length and the base address are left, since the writer gives them afresh. */
static void mend_leader(bc_record *record) {
    /* The usual value of each position that must hold a size. */
    static const char sizes[BC_LEADER_SIZE + 1] = "          22        45  ";
    for (size_t at = BC_LEADER_DIGITS; at < BC_LEADER_SIZE; at++) {
        uint8_t byte = record->leader[at];
        bool is_base = at >= BC_LEADER_BASE && at < BC_LEADER_BASE + BC_LEADER_DIGITS;
        bool is_sound = sizes[at] == ' '
                            ? bc_is_printable(byte) || is_base
                            : bc_is_digit(byte) && (byte != '0' || at < BC_LEADER_ENTRY_MAP);
        if (!is_sound) {
            bc_mend_leader_byte(record, at, (uint8_t)sizes[at]);
        }
    }
}

/* A few systems put a digit in leader/22 and nothing in the entries. */
static bc_entry_map mend_entry_map(bc_record *record, size_t base, size_t field_ends) {
    bc_entry_map map = bc_read_entry_map(record->leader);
    bc_entry_map plain = {map.length_digits, map.start_digits, 0, map.entry_size - map.extra_size};
    if (map.extra_size == 0 || bc_base_after(&plain, field_ends) != base) {
        return map;
    }
    bc_mend_leader_byte(record, BC_LEADER_ENTRY_MAP + 2, '0');
    return plain;
}

/* Whether the directory makes sense by itself: each field starts where the one before it ends. */
static bool is_coherent(const repair *work, const bc_entry_map *map) {
    size_t count = bc_entries_before(map, work->base);
    size_t next = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *entry = work->record->original + BC_LEADER_SIZE + i * map->entry_size;
        size_t length = bc_stated_length(map, entry);
        if (length == 0 || length == BC_NOT_A_NUMBER || bc_stated_start(map, entry) != next) {
            return false;
        }
        next += length;
    }
    return count != 0 && bc_base_after(map, count) == work->base;
}

static bool is_exact(const repair *work, const bc_entry_map *map) {
    return work->base > BC_LEADER_SIZE + 1 &&
           bc_read_directory(work->reader, work->record, map, work->base, work->end);
}

/* The sizes that the entries have, where those of the leader do not give the fields. */
static bc_entry_map find_entry_map(const repair *work, size_t field_ends) {
    static const bc_entry_map usual = {BC_USUAL_LENGTH_DIGITS, BC_USUAL_START_DIGITS, 0,
                                       BC_USUAL_ENTRY_SIZE};
    if (is_exact(work, &usual)) {
        return usual;
    }
    if (is_coherent(work, &work->map) || field_ends == 0) {
        return work->map;
    }
    if (is_coherent(work, &usual)) {
        return usual;
    }
    size_t size = (work->base - 1 - BC_LEADER_SIZE) / field_ends;
    for (size_t extra = 0; extra <= LARGEST_SIZE; extra++) {
        for (size_t length = 1; length <= LARGEST_SIZE; length++) {
            const bc_entry_map map = {length, size - BC_TAG_SIZE - length - extra, extra, size};
            if (map.start_digits >= 1 && map.start_digits <= LARGEST_SIZE && is_exact(work, &map)) {
                return map;
            }
        }
    }
    return work->map;
}

static void adopt_entry_map(repair *work, bc_entry_map map) {
    if (map.length_digits != work->map.length_digits) {
        bc_mend_leader_size(work->record, BC_LEADER_ENTRY_MAP, map.length_digits,
                            "the digits of a field's length");
    }
    if (map.start_digits != work->map.start_digits) {
        bc_mend_leader_size(work->record, BC_LEADER_ENTRY_MAP + 1, map.start_digits,
                            "the digits of a field's start");
    }
    if (map.extra_size != work->map.extra_size) {
        bc_mend_leader_byte(work->record, BC_LEADER_ENTRY_MAP + 2, (uint8_t)('0' + map.extra_size));
    }
    work->map = map;
}

bool bc_repair_iso2709(bc_reader *reader, bc_record *record, size_t end) {
    const uint8_t *bytes = record->original;
    size_t base = bc_find_field_end(record, BC_LEADER_SIZE, end) + 1;
    if (base > end) {
        size_t length = bc_stated_record_length(bytes);
        return bc_reject(record, length != BC_NOT_A_NUMBER ? BC_TRUNCATED : BC_NOT_A_RECORD, length,
                         record->original_size);
    }
    mend_leader(record);
    bc_read_field_shape(record);
    bc_check_frame(record, end);
    size_t field_ends = reader->scans->count(bytes + base, end - base, BC_FIELD_END);
    repair work = {reader, record, mend_entry_map(record, base, field_ends), base, end};
    if (bc_stated_base(bytes) != base) {
        bc_report_numbers(record, BC_WRONG_BASE, BIBCONV_REPAIRED, NULL, BC_LEADER_BASE,
                          bc_stated_base(bytes), base);
    }
    bool is_read = bc_read_directory(reader, record, &work.map, base, end);
    if (!is_read) {
        adopt_entry_map(&work, find_entry_map(&work, field_ends));
        is_read = bc_read_directory(reader, record, &work.map, base, end);
    }
    if (is_read) {
        record->has_stray_separator = field_ends != record->field_count ||
                                      memchr(bytes + base, BC_RECORD_END, end - base) != NULL;
    } else if (!read_by_terminators(&work)) {
        return false;
    }
    bc_check_field_shape(record);
    return true;
}
