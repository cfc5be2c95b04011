/* From any bytes, taken as UTF-8, to an encoding of the system's iconv(3). Each letter is written
 * in a form that the encoding has: as given, else composed, else decomposed. */
#ifndef BC_SYSTEM_WRITER_H
#define BC_SYSTEM_WRITER_H

#include "base/stream.h"
#include "text/system_stock.h"

enum {
    BC_LETTER_SIZE = 1 + BIBCONV_MAX_MARKS,
    BC_SYSTEM_BATCH = 256,
    /* No byte of input gives more output than this, escapes and transliteration included. */
    BC_SYSTEM_WRITER_GROWTH = 32
};

typedef struct bc_system_writer {
    bc_stream stream;
    iconv_t text;
    bc_stock stock;
    bibconv_form form; /* which is tried first */
    bool keep_bom;
    bool started;

    /* A character and those that may join it, which follow each other in the input. */
    uint32_t letter[BC_LETTER_SIZE];
    size_t letter_count;
    uint64_t letter_offset;

    /* Characters that the encoding has, waiting for one call of iconv(3). */
    uint32_t batch[BC_SYSTEM_BATCH];
    size_t batch_count;
} bc_system_writer;

/* False, with errno set and nothing left to close, on failure. */
bool bc_system_writer_open(bc_system_writer *writer, const char *name,
                           const bibconv_options *options);
void bc_system_writer_close(bc_system_writer *writer);
void bc_system_writer_reset(bc_system_writer *writer);

extern const bc_stage bc_system_writer_stage;

#endif
