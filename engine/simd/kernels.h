/* The vector kernels of the decoder and the encoder, and the tables that drive them. A kernel takes
 * whole letters that need no judgement, and stops before anything else. */
#ifndef BC_KERNELS_H
#define BC_KERNELS_H

#include "simd/units.h"

/* One single-byte set, for decoding. */
typedef struct bc_planes {
    _Alignas(64) uint8_t classes[256]; /* by byte, for the set in either half */
    uint8_t utf8[3][128];              /* the first, second and third byte, or 0 */
    /* For AVX2: the same from 20 on, each XOR the entry 16 before it, if there is one. */
    uint8_t class_steps[96];
    uint8_t utf8_steps[3][96];
} bc_planes;

/* Guests are characters that a kernel cannot look up but need not stop for: the layer above works
 * them out, and they take their place in the batch. One that ends in the state it began in will do.
 */
enum {
    BC_MAX_GUESTS = 16, /* in one batch */
    BC_GUESTS_AT_ONCE = 4,
    /* When encoding. Guests may have two codes more than three for each byte. */
    BC_MAX_GUEST_BYTES = 48
};

typedef struct bc_guests {
    uint32_t cells[BC_GUESTS_AT_ONCE]; /* UTF-8 of up to three bytes, the first lowest */
    size_t count;
} bc_guests;

typedef struct bc_decode_view {
    const bc_planes *left;
    /* A kernel follows the shifts between these two. right[1] is NULL if it must not. */
    const bc_planes *right[2];
    unsigned shifted; /* which of them is in the right half */
    bool left_is_ascii;
    bool is_initial; /* apart from `shifted`, a separator would change nothing */
    bool references;
    uint8_t above; /* BC_CLASS_ABOVE, or 0 to keep the order of marks */
    /* Returns how many bytes at `in` are guests, or 0. */
    size_t (*find_guests)(const void *context, const uint8_t *in, size_t size, bc_guests *guests);
    const void *context;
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
    BC_UNIT_PAGES = 256, /* see bc_unit_page() */
    BC_MAX_WINDOWS = 3,
    /* A sealed letter is its codes in the order to write, the first lowest. Its top byte is the
     * class of the first of them, and this far up how many more there are. */
    BC_SEALED_MARKS_SHIFT = 2
};

/* One encoding, for encoding: what it holds in G0, G1 and G2. */
typedef struct bc_unit_map {
    const bc_window *ascii;
    bool keeps_ascii;         /* and each of its letters is a plain base */
    uint8_t ampersand_class;  /* the window says BC_CLASS_NONE, in case it begins a reference */
    uint8_t window_counts[2]; /* those worth it where a lookup is dear, and where it is cheap */
    uint8_t window_leads[BC_MAX_WINDOWS]; /* the even one of a window's two lead bytes */
    const bc_window *windows;
    const uint8_t *page_index; /* by bc_unit_page(); page 0 is empty */
    const bc_units (*pages)[64];
    const uint32_t (*sealed)[64]; /* likewise; 0 if its units need different sets shifted in */
    const bc_joined_unit *joined;
    const uint8_t *first_joined; /* where to start looking, by the letter's last byte & 7F */
    size_t joined_count;
} bc_unit_map;

typedef struct bc_encode_view {
    const bc_unit_map *map;
    unsigned shifted; /* 1 if G2 is in the right half */
    bool references;
    bool last; /* no mark can follow the input */
    uint8_t above;
    /* Returns how many bytes at `in` are guests, or 0, and writes their codes.  */
    size_t (*find_guests)(void *context, const uint8_t *in, size_t size, uint8_t *codes,
                          size_t *count);
    void *context;
    size_t first_batch; /* at most; what lies past a stop has been looked up in vain */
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

/* The one unit for a letter and a mark, whose `size` bytes end at `end`; or NULL. */
BC_INLINE const bc_joined_unit *bc_find_joined(const bc_unit_map *map, const uint8_t *end,
                                               size_t size) {
    if (size != 3 && size != 4) {
        return NULL;
    }
    uint32_t bytes = (uint32_t)(size == 4 ? end[-4] : 0) << 24 |
                     (uint32_t)(end[-3] << 16 | end[-2] << 8 | end[-1]);
    for (size_t i = map->first_joined[end[-3] & 0x7F]; i < map->joined_count; i++) {
        if (map->joined[i].bytes == bytes) {
            return &map->joined[i];
        }
    }
    return NULL;
}

/* A page is the 64 characters that differ only in their last byte. Kernels know those below U+3000,
 * so that a byte can number them; an overlong form has a page of its own, which is empty. */
BC_INLINE uint8_t bc_unit_page(uint8_t lead, uint8_t second) {
    return (uint8_t)(lead < 0xE0   ? lead & 0x1F
                     : lead < 0xE3 ? (lead - 0xDF) << 6 | (second & 0x3F)
                                   : 0);
}

#endif
