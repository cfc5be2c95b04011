/* From an encoding of the system's iconv(3) to UTF-8. */
#ifndef BC_SYSTEM_READER_H
#define BC_SYSTEM_READER_H

#include "base/stream.h"
#include "text/code_size.h"

typedef struct bc_system_reader {
    bc_stream stream;
    iconv_t text;
    iconv_t probe; /* for questions, which must not disturb the state of `text` */
    bool keep_bom;
    bool started;
    /* Some decoders (cp1255, cp1258) keep a letter back in case a mark follows. */
    bool holds_letter;
    uint64_t held_offset;
    uint8_t unit_size;   /* of the shortest character; 0 until it is needed */
    uint8_t delays[256]; /* for each byte: whether it is kept back, once that has been asked */
    bc_code_shape shape;
} bc_system_reader;

/* False, with errno set and nothing left to close, on failure. */
bool bc_system_reader_open(bc_system_reader *reader, const char *name,
                           const bibconv_options *options);
void bc_system_reader_close(bc_system_reader *reader);
void bc_system_reader_reset(bc_system_reader *reader);

/* Drops a letter that is kept back. */
void bc_system_reader_forget(bc_system_reader *reader);

extern const bc_stage bc_system_reader_stage;

/* One byte of TSCII can be four characters. */
enum {
    BC_SYSTEM_READER_GROWTH = 12
};

#endif
