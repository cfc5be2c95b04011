/* The system's iconv(3), between its encodings and arrays of code points. */
#ifndef BC_SYSTEM_H
#define BC_SYSTEM_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* NULL on failure, with errno set. */
iconv_t bc_system_open_decoding(const char *name);
iconv_t bc_system_open_encoding(const char *name);

/* Accepts NULL. */
void bc_system_close(iconv_t descriptor);

void bc_system_reset(iconv_t descriptor);

typedef struct bc_system_result {
    int error;            /* an errno value, or 0 */
    size_t read, written; /* bytes */
} bc_system_result;

/* One call of iconv(3), which leaves errno alone. NULL input ends the text. */
bc_system_result bc_system_convert(iconv_t descriptor, const void *input, size_t input_size,
                                   void *output, size_t output_size);

/* Converts a whole text from the initial state, and returns the size written; 0 on any failure. */
size_t bc_system_try(iconv_t descriptor, const void *input, size_t input_size, void *output,
                     size_t output_size);

#endif
