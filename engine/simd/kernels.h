/* The vector kernels of the decoder and the encoder, and the tables that drive them. A kernel takes
 * whole letters that need no judgement, and stops before anything else. */
#ifndef BC_KERNELS_H
#define BC_KERNELS_H

#include "simd/units.h"

/* One single-byte set, for decoding. */
typedef struct bc_planes {
    _Alignas(64) uint8_t classes[256]; /* by byte, for the set in either half */
    uint8_t utf8[3][128];              /* the first, second and third byte, or 0 */
} bc_planes;

typedef struct bc_decode_view {
    const bc_planes *left;
    /* A kernel follows the shifts between these two. right[1] is NULL if it must not. */
    const bc_planes *right[2];
    unsigned shifted; /* which of them is in the right half */
    bool left_is_ascii;
    bool is_initial; /* apart from `shifted`, a separator would change nothing */
    bool references;
    uint8_t above; /* BC_CLASS_ABOVE, or 0 to keep the order of marks */
} bc_decode_view;

/* The units of one character in Unicode's order, first unit lowest. Unused ones are zero. */
typedef struct bc_units {
    uint8_t codes[4];
    uint8_t classes[4];
} bc_units;

/* 128 characters of one unit each, dense enough in real text to be looked up by vector. */
typedef struct bc_window {
    _Alignas(64) uint8_t codes[128];
    uint8_t classes[128];
} bc_window;

/* A letter and a mark, as UTF-8 with the last byte lowest, that a set holds as one. */
typedef struct bc_joined_unit {
    uint32_t bytes;
    uint8_t code;
    uint8_t class;
} bc_joined_unit;

enum {
    /* A page is 64 characters that differ only in their last byte. Those of two bytes and of three
     * are numbered apart, so that an overlong form finds an empty page. */
    BC_TWO_BYTE_PAGES = 32,
    BC_PAGES = BC_TWO_BYTE_PAGES + 1024,
    BC_MAX_WINDOWS = 2
};

/* One encoding, for encoding: what it holds in G0, G1 and G2. */
typedef struct bc_unit_map {
    const bc_window *ascii;
    bool keeps_ascii;
    uint8_t ampersand_class; /* the window says BC_CLASS_NONE, in case it begins a reference */
    uint8_t window_count;
    uint8_t window_leads[BC_MAX_WINDOWS]; /* the even one of a window's two lead bytes */
    const bc_window *windows;
    const uint8_t *page_index; /* BC_PAGES long; page 0 is empty */
    const bc_units (*pages)[64];
    const bc_joined_unit *joined;
    size_t joined_count;
} bc_unit_map;

typedef struct bc_encode_view {
    const bc_unit_map *map;
    unsigned shifted; /* 1 if G2 is in the right half */
    bool references;
    bool last; /* no mark can follow the input */
    uint8_t above;
} bc_encode_view;

/* Kernels advance `in` and `out`. They may write anywhere up to `out_end`. */
typedef struct bc_span {
    const uint8_t *in, *in_end;
    uint8_t *out, *out_end;
} bc_span;

typedef struct bc_kernels {
    /* Copies up to the first ESC, SO, SI, high byte or `stop`, and returns how many bytes. */
    size_t (*copy_ascii)(const uint8_t *in, uint8_t *out, size_t size, uint8_t stop);
    void (*decode)(bc_decode_view *view, bc_span *span); /* NULL in the scalar set */
    void (*encode)(bc_encode_view *view, bc_span *span); /* likewise */
} bc_kernels;

BC_FUNCTION const bc_kernels *bc_kernels_for(bc_isa isa);

/* Shuffles for instruction sets that cannot compress a vector, by a mask of eight bits. */
BC_DATA const uint8_t bc_keep_shuffles[256][8];   /* the bytes whose bit is set */
BC_DATA const uint8_t bc_widen_shuffles[256][16]; /* every even byte, and those odd ones */

/* The one unit for the letter and mark from `start` to `end`, or NULL. */
BC_INLINE const bc_joined_unit *bc_find_joined(const bc_unit_map *map, const uint8_t *start,
                                               const uint8_t *end) {
    uint64_t bytes = 0;
    while (start < end) {
        bytes = bytes << 8 | *start++;
    }
    for (size_t i = 0; i < map->joined_count; i++) {
        if (map->joined[i].bytes == bytes) {
            return &map->joined[i];
        }
    }
    return NULL;
}

/* The page of a character of two or three bytes. */
BC_INLINE size_t bc_page_of(const uint8_t *character, bool three_bytes) {
    size_t of_two = character[0] & 0x1FU;
    size_t of_three = BC_TWO_BYTE_PAGES + ((character[0] & 0x0FU) << 6 | (character[1] & 0x3FU));
    return three_bytes ? of_three : of_two;
}

#endif
