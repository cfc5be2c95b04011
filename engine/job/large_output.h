/* Writing a record whose text is too large to hold: tiny subfields grow eighteenfold as MARCXML.
 *
 * What has been sent to a file cannot be taken back, and only writing a record shows whether it
 * loses a character and so has to be rejected. So such a record is written twice: first for its
 * findings, with the output thrown away, and then in pieces. */
#ifndef BC_JOB_LARGE_OUTPUT_H
#define BC_JOB_LARGE_OUTPUT_H

#include "formats/form.h"

/* Takes all that is in the writer's buffer out of it. False to be given no more. */
typedef bool bc_piece_handler(void *context);

/* Start from zero. */
typedef struct bc_large_output {
    bool may_be_withheld; /* false in the public interface, which hands each record over whole */
    bool is_withheld;     /* the record has added nothing to the writer's buffer */

    const bc_form *form;
    size_t start; /* of the record in that buffer */
    bc_piece_handler *handler;
    void *context;
    bool goes_on;
} bc_large_output;

/* Has `form` write the record and report on it. */
void bc_write_output(bc_writer *writer, const bc_form *form, bc_record *record,
                     bc_large_output *large);

/* Writes a record that was withheld. Its last piece stays in the buffer, and it gets its findings
 * a second time. False if the handler returned that. */
bool bc_write_in_pieces(bc_writer *writer, bc_record *record, bc_large_output *large,
                        bc_piece_handler *handler, void *context);

#endif
