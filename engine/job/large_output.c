#include "job/large_output.h"

enum {
    PIECE_SIZE = 256 * 1024
};

static void withhold(bc_writer *writer) {
    bc_large_output *large = writer->drain_context;
    large->is_withheld = true;
    writer->out->size = large->start;
}

void bc_write_output(bc_writer *writer, const bc_form *form, bc_record *record,
                     bc_large_output *large) {
    large->form = form;
    large->start = writer->out->size;
    writer->drain = large->may_be_withheld ? withhold : NULL;
    writer->drain_context = large;
    writer->drain_at = large->start + PIECE_SIZE;
    form->write(writer, record);
    if (large->is_withheld) {
        withhold(writer);
    }
}

static void hand_on(bc_writer *writer) {
    bc_large_output *large = writer->drain_context;
    large->goes_on = large->goes_on && large->handler(large->context);
    writer->out->size = 0;
}

bool bc_write_in_pieces(bc_writer *writer, bc_record *record, bc_large_output *large,
                        bc_piece_handler *handler, void *context) {
    large->handler = handler;
    large->context = context;
    large->goes_on = true;
    writer->drain = hand_on;
    writer->drain_at = PIECE_SIZE;
    large->form->write(writer, record);
    return large->goes_on;
}
