/* A record's title, or the heading of an authority, for people to know it by. */
#ifndef BC_RECORD_TITLE_H
#define BC_RECORD_TITLE_H

#include "record/convert.h"

/* Start from zero. */
typedef struct bc_title_reader {
    bibconv_converter *decoder; /* of the latest encoding, or NULL */
    char encoding[BC_MAX_NAME];
} bc_title_reader;

/* Adds the title of a record that has been converted, if it has one: printable UTF-8 in NFC, of
 * bounded length. Lack of memory shows in out->failed. */
void bc_add_title(bc_buffer *out, bc_title_reader *reader, const bibconv_registry *registry,
                  const bc_record *record, const bc_conversion *conversion);

void bc_title_reader_close(bc_title_reader *reader);

#endif
