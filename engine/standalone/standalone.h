/* The header of a standalone engine. bibconv-gen puts the shared types in place of the #include,
 * and the engine's name in place of the prefixes. */
#ifndef STANDALONE_ENGINE_H
#define STANDALONE_ENGINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "bibconv.h"

/* ---- Conversion ---- */

typedef enum standalone_direction {
    STANDALONE_TO_UTF8,
    STANDALONE_FROM_UTF8
} standalone_direction;

/* All the state of a conversion. The caller owns it, and need not release it. It serves one thread
 * at a time, and may be copied between calls. */
typedef struct standalone_converter {
    union {
        unsigned char bytes[8192];
        uint64_t integer;
        void *pointer;
    } opaque;
} standalone_converter;

/* `options` may be NULL, or start from zero, which is the default for each; it is copied. This
 * engine does not normalize: asking it to is BIBCONV_BAD_OPTION. Use the converter only if the
 * result is BIBCONV_OK. */
bibconv_status standalone_init(standalone_converter *converter, standalone_direction direction,
                               const bibconv_options *options);

/* Converts one chunk, which may be cut at any byte. The buffers belong to the caller, and must not
 * overlap; bytes of `output` past `written` may be overwritten. Set `last` on the final chunk,
 * which may be empty, and on each call that repeats it.
 *
 * BIBCONV_OK           All input was taken. After `last`, the converter is ready for a new text.
 * BIBCONV_OUTPUT_FULL  Call again with the unread input, and at least BIBCONV_MIN_OUTPUT of room.
 * BIBCONV_STOPPED      Bad input, which standalone_last_problem() describes. All before it has been
 *                      written. Reset the converter, or go on from past the bad bytes. */
bibconv_result standalone_convert(standalone_converter *converter, const void *input,
                                  size_t input_size, void *output, size_t output_size, bool last);

/* Forgets the text in progress. */
void standalone_reset(standalone_converter *converter);

/* Room that is enough for a whole text of `input_size` bytes; SIZE_MAX if that overflows. */
size_t standalone_max_output(const standalone_converter *converter, size_t input_size);

/* The latest problem, owned by the converter; NULL if there has been none. */
const bibconv_problem *standalone_last_problem(const standalone_converter *converter);

uint64_t standalone_problem_count(const standalone_converter *converter);

/* The kernels that this CPU can run, best first, from 0; NULL past the last. */
const char *standalone_kernel_name(size_t index);

#ifdef __cplusplus
}
#endif

#endif
