/* A target that is written a character at a time: a code page from the specs, or an encoding of the
 * system's iconv(3). The system's word on what it can encode is not enough: glibc drops tag
 * characters and writes some look-alikes without saying so. */
#ifndef BC_LETTER_TARGET_H
#define BC_LETTER_TARGET_H

#include "tables/encoding.h"
#include "text/system.h"

enum {
    BC_ENCODABLE_CACHE_SIZE = 2048,
    BC_MAX_LOOK_ALIKE = 4 /* characters */
};

typedef struct bc_encodable {
    unsigned code_point : 24;
    bool is_known : 1;
    bool is_encodable : 1;
} bc_encodable;

typedef struct bc_letter_target {
    const bc_encoding *code_page; /* NULL if it is the system's */
    iconv_t to_ascii;             /* transliterating; NULL if that is not wanted */

    /* Of the system's only. Questions have descriptors of their own, to spare the text's state. */
    iconv_t text, there, back;
    bc_encodable encodable_cache[BC_ENCODABLE_CACHE_SIZE];
} bc_letter_target;

/* Opens `code_page`, which must outlast the target, or if that is NULL the system's `name`. False,
 * with errno set and nothing left to close, on failure. */
bool bc_target_open(bc_letter_target *target, const bc_encoding *code_page, const char *name,
                    bool transliterates);
void bc_target_close(bc_letter_target *target);
void bc_target_reset(bc_letter_target *target);

/* Whether the character is read back as itself, or as its canonical equivalent. */
bool bc_target_has(bc_letter_target *target, uint32_t code_point);
bool bc_target_has_all(bc_letter_target *target, const uint32_t *code_points, size_t count);

/* Finds characters that can stand in for one that is lacking: what its spec says, none for a mark,
 * a letter without its marks, or what the system suggests in ASCII. */
bool bc_target_look_alike(bc_letter_target *target, uint32_t code_point,
                          uint32_t found[BC_MAX_LOOK_ALIKE], size_t *count);

/* Writes characters that it has, as bc_system_convert() does, but counts `read` in characters. NULL
 * ends the text. */
bc_system_result bc_target_write(bc_letter_target *target, const uint32_t *code_points,
                                 size_t count, uint8_t *output, size_t output_size);

#endif
