/* From any bytes, taken as UTF-8, to a code page or an encoding of the system's iconv(3). Each
 * letter is written in a form that the encoding has: as given, else composed, else decomposed. */
#ifndef BC_LETTER_WRITER_H
#define BC_LETTER_WRITER_H

#include "codec/backoff.h"
#include "text/letter_target.h"
#include "text/names.h"

enum {
    BC_LETTER_SIZE = 1 + BIBCONV_MAX_MARKS,
    BC_LETTER_BATCH = 256,
    /* No byte of input gives more output than this, escapes and transliteration included. */
    BC_LETTER_WRITER_GROWTH = 32
};

typedef struct bc_letter_writer {
    bc_stream stream;
    bc_letter_target target;
    bc_encoding code_page;
    const bc_kernels *kernels; /* NULL unless the target is a code page with fast paths */
    bc_backoff backoff;
    bibconv_form form; /* which is tried first */
    bool keep_bom;
    bool started;

    /* A character and those that may join it, which follow each other in the input. */
    uint32_t letter[BC_LETTER_SIZE];
    size_t letter_count;
    uint64_t letter_offset;

    /* Characters that the encoding has, waiting for one call of bc_target_write(). */
    uint32_t batch[BC_LETTER_BATCH];
    size_t batch_count;
} bc_letter_writer;

/* False, with errno set and nothing left to close, on failure. */
bool bc_letter_writer_open(bc_letter_writer *writer, const bc_name *name,
                           const bibconv_options *options, bc_isa isa);
void bc_letter_writer_close(bc_letter_writer *writer);
void bc_letter_writer_reset(bc_letter_writer *writer);

extern const bc_stage bc_letter_writer_stage;

#endif
