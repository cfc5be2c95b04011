/* UTF-8, UTF-16 or UTF-32, and the order of its bytes. */
#ifndef BC_FORM_H
#define BC_FORM_H

#include <stdint.h>

typedef enum bc_byte_order {
    BC_ORDER_MARKED, /* told by a byte-order mark; without one, little-endian */
    BC_ORDER_LITTLE,
    BC_ORDER_BIG
} bc_byte_order;

typedef struct bc_wide_form {
    uint8_t unit_size; /* 1, 2 or 4 */
    bc_byte_order order;
} bc_wide_form;

#endif
