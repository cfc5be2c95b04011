#ifndef BC_ENCODE_VIEW_H
#define BC_ENCODE_VIEW_H

#include "simd/views.h"
#include "tables/encoder_tables.h"

/* As much of an encoder as its kernel sees. */
typedef struct bc_encode_view {
    const bc_unit_map *map;
    unsigned shifted; /* 1 if G2 is in the right half */
    bool references;
    bool last; /* no mark can follow the input */
    bc_mark_order order;
    /* Returns the size of the insert at `in` and writes its codes, or returns 0. May be NULL. */
    size_t (*find_insert)(void *context, const uint8_t *in, size_t size, uint8_t *codes,
                          size_t *count);
    void *context;
    size_t first_batch; /* at most; what lies past a stop has been looked up in vain */
} bc_encode_view;

#endif
