/* What the writers of ISO 2709 and MAB2 share. */
#ifndef BC_FORMATS_FRAMED_WRITE_H
#define BC_FORMATS_FRAMED_WRITE_H

#include "formats/form.h"

/* Of all the fields with their terminators, and the record's terminator. */
size_t bc_size_of_fields(const bc_record *record);

/* Writes a record that `is_as_read`. */
void bc_copy_with_new_leader(bc_writer *writer, const bc_record *record);

/* Writes the leader and the terminator of a record of `length` bytes, and returns where it starts.
 * NULL if memory ran out, or if the record is too long for `form` and so rejected. */
uint8_t *bc_write_frame(bc_writer *writer, bc_record *record, size_t length, const char *form);

/* Writes each field with its terminator, after the first `tag_size` bytes of its tag. */
void bc_write_fields(uint8_t *out, const bc_record *record, size_t tag_size);

/* Rejects a record that was written with a NUL and a leader inside it, since a reader would take
 * that for the start of the next. A repair or a replacement can complete such a leader. */
void bc_check_written_frame(const bc_writer *writer, bc_record *record, const uint8_t *frame);

#endif
