/* The sizes in an entry of an ISO 2709 directory, as leader/20-22 gives them. */
#ifndef BC_FORMATS_ENTRY_MAP_H
#define BC_FORMATS_ENTRY_MAP_H

#include "formats/digits.h"

/* Nearly every record has "450". */
enum {
    BC_USUAL_LENGTH_DIGITS = 4,
    BC_USUAL_START_DIGITS = 5,
    BC_USUAL_DIGITS = BC_USUAL_LENGTH_DIGITS + BC_USUAL_START_DIGITS,
    BC_USUAL_ENTRY_SIZE = BC_TAG_SIZE + BC_USUAL_DIGITS
};

typedef struct bc_entry_map {
    size_t length_digits;
    size_t start_digits;
    size_t extra_size; /* of the part that each system defines for itself */
    size_t entry_size;
} bc_entry_map;

static inline size_t bc_digit_or(uint8_t byte, size_t otherwise) {
    return bc_is_digit(byte) ? bc_digit_value(byte) : otherwise;
}

static inline bc_entry_map bc_read_entry_map(const uint8_t *leader) {
    const uint8_t *digits = leader + BC_LEADER_ENTRY_MAP;
    bc_entry_map map = {bc_digit_or(digits[0], BC_USUAL_LENGTH_DIGITS),
                        bc_digit_or(digits[1], BC_USUAL_START_DIGITS), bc_digit_or(digits[2], 0),
                        0};
    map.entry_size = BC_TAG_SIZE + map.length_digits + map.start_digits + map.extra_size;
    return map;
}

static inline bool bc_is_usual_map(const bc_entry_map *map) {
    return map->length_digits == BC_USUAL_LENGTH_DIGITS &&
           map->start_digits == BC_USUAL_START_DIGITS && map->extra_size == 0;
}

/* Where the fields start, after so many entries and the directory's terminator. */
static inline size_t bc_base_after(const bc_entry_map *map, size_t entries) {
    return BC_LEADER_SIZE + entries * map->entry_size + 1;
}

/* How many whole entries fit before `base`. */
static inline size_t bc_entries_before(const bc_entry_map *map, size_t base) {
    return (base - 1 - BC_LEADER_SIZE) / map->entry_size;
}

/* With the field's terminator. */
static inline size_t bc_stated_length(const bc_entry_map *map, const uint8_t *entry) {
    return bc_read_number(entry + BC_TAG_SIZE, map->length_digits);
}

/* From the base address. */
static inline size_t bc_stated_start(const bc_entry_map *map, const uint8_t *entry) {
    return bc_read_number(entry + BC_TAG_SIZE + map->length_digits, map->start_digits);
}

#endif
