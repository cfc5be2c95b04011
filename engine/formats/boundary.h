/* Finding where records of ISO 2709 and MAB2 begin and end when their lengths cannot be trusted.
 * Both are "framed": a record runs from a leader to a terminator.
 *
 * Splitting a file is safe because of one rule: no record is ever taken to run over a place that
 * bc_split_framed() would choose. */
#ifndef BC_FORMATS_BOUNDARY_H
#define BC_FORMATS_BOUNDARY_H

#include "record/record.h"

/* Its version is where ISO 2709 has the type of the record. */
static inline bool bc_is_mab2_leader(const uint8_t *bytes, size_t size) {
    return size >= BC_LEADER_SIZE && memcmp(bytes + BC_LEADER_TYPE, "M2.0", 4) == 0;
}

static inline bool bc_is_line_end(uint8_t byte) {
    return byte == '\n' || byte == '\r';
}

/* Whether it is a MAB2 leader once line ends are left out, and each character counts as a byte. */
bool bc_hides_mab2_leader(const uint8_t *bytes, size_t size);

/* The size of the padding that starts here, or 0. Only a byte-order mark is longer than 1. */
size_t bc_padding_at(const uint8_t *bytes, size_t size);

/* Searches from `from` up to `limit` for the end of a record: just past a terminator, or where a
 * leader starts. Returns whether there is one, and leaves *end at it or at `limit`. */
bool bc_find_record_end(const uint8_t *bytes, size_t size, size_t from, size_t limit, size_t *end);

size_t bc_split_framed(const uint8_t *bytes, size_t size);
bool bc_sniff_framed(const uint8_t *bytes, size_t size);

#endif
