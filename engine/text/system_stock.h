/* Which characters an encoding of the system's iconv(3) really has. Its word is not enough: glibc
 * drops tag characters and writes some look-alikes without saying so. */
#ifndef BC_SYSTEM_STOCK_H
#define BC_SYSTEM_STOCK_H

#include "text/system.h"

enum {
    BC_STOCK_MEMORY = 2048,
    BC_MAX_LOOK_ALIKE = 4 /* characters */
};

typedef struct bc_stock {
    iconv_t there, back;
    iconv_t to_ascii;                  /* transliterating; NULL if that is not wanted */
    uint32_t answers[BC_STOCK_MEMORY]; /* twice (code point + 1), plus one if it is there */
} bc_stock;

/* False, with errno set, on failure. It must be closed either way. */
bool bc_stock_open(bc_stock *stock, const char *name, bool transliterates);
void bc_stock_close(bc_stock *stock);

/* Whether the character is read back as itself, or as its canonical equivalent. */
bool bc_stock_has(bc_stock *stock, uint32_t code_point);
bool bc_stock_has_all(bc_stock *stock, const uint32_t *code_points, size_t count);

/* Finds characters that can stand in for one that is lacking: none for a mark, a letter without its
 * marks, or what the system suggests in ASCII. */
bool bc_stock_look_alike(bc_stock *stock, uint32_t code_point, uint32_t found[BC_MAX_LOOK_ALIKE],
                         size_t *count);

#endif
