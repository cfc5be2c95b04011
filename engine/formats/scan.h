/* The bytes that a scanner of a textual form may look at. */
#ifndef BC_FORMATS_SCAN_H
#define BC_FORMATS_SCAN_H

#include "base/bytes.h"
#include "simd/isa.h"

typedef struct bc_scan {
    const uint8_t *at, *end;
    bool met_end; /* so more input might have given another result */
    bc_isa isa;   /* unless it is BC_SCALAR, BC_SCAN_SLACK bytes may be read past the end */
} bc_scan;

BC_INLINE bc_scan bc_scan_of(const uint8_t *start, const uint8_t *end) {
    return (bc_scan){start, end, false, BC_SCALAR};
}

/* NUL past the end. */
BC_INLINE uint8_t bc_byte_at(bc_scan *scan, const uint8_t *at) {
    if (BC_UNLIKELY(at >= scan->end)) {
        scan->met_end = true;
        return 0;
    }
    return *at;
}

BC_INLINE size_t bc_size_between(const uint8_t *start, const uint8_t *end) {
    return (size_t)(end - start);
}

/* These two search from `from` on, and return the end if there is no match. */

BC_INLINE const uint8_t *bc_scan_for_byte(bc_scan *scan, const uint8_t *from, uint8_t byte) {
    const uint8_t *found = memchr(from, byte, bc_size_between(from, scan->end));
    scan->met_end |= found == NULL;
    return found != NULL ? found : scan->end;
}

static inline const uint8_t *bc_scan_for_text(bc_scan *scan, const uint8_t *from,
                                              const char *text) {
    const uint8_t *found = memmem(from, bc_size_between(from, scan->end), text, strlen(text));
    scan->met_end |= found == NULL;
    return found != NULL ? found : scan->end;
}

static inline bool bc_holds_text(const uint8_t *start, const uint8_t *end, const char *text) {
    return memmem(start, bc_size_between(start, end), text, strlen(text)) != NULL;
}

BC_INLINE bool bc_is_blank(uint8_t byte) {
    return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r';
}

BC_INLINE const uint8_t *bc_skip_blanks(bc_scan *scan, const uint8_t *at) {
    while (bc_is_blank(bc_byte_at(scan, at))) {
        at++;
    }
    return at;
}

/* A blank, or what systems put after a file and `cat` leaves in the middle: Ctrl-Z and NUL. */
BC_INLINE bool bc_is_padding(uint8_t byte) {
    return bc_is_blank(byte) || byte == 0x1A || byte == 0;
}

/* Skips those, and byte-order marks. */
static inline const uint8_t *bc_skip_padding(bc_scan *scan, const uint8_t *at) {
    for (;;) {
        uint8_t byte = bc_byte_at(scan, at);
        if (byte == 0xEF && bc_byte_at(scan, at + 1) == 0xBB && bc_byte_at(scan, at + 2) == 0xBF) {
            at += 3;
        } else if (at < scan->end && bc_is_padding(byte)) {
            at++;
        } else {
            return at;
        }
    }
}

/* The value of digits that a scanner has matched. One that is too large gives UINT32_MAX. */
static inline uint32_t bc_value_of_digits(const uint8_t *start, const uint8_t *end,
                                          uint32_t radix) {
    uint64_t value = 0;
    for (; start < end && value < UINT32_MAX; start++) {
        value =
            value * radix + (uint32_t)(*start <= '9' ? *start - '0' : (*start | 0x20) - 'a' + 10);
    }
    return value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
}

#endif
