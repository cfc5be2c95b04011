#include "job/records_blocks.h"

#include "formats/textual_read.h"
#include "job/records_state.h"

void bc_use_for_blocks(bibconv_records *records, bool checks_all_text) {
    records->converter.finder.detector.checks_every_word |= checks_all_text;
    records->large.may_be_withheld = true;
}

void bc_gather_output(bibconv_records *records, bc_buffer *out) {
    records->writer.out = out != NULL ? out : &records->output;
}

void bc_start_block(bibconv_records *records, const bc_read_point *start, bc_range range) {
    bibconv_records_restart(records, start->offset);
    records->reader.position = start->position;
    records->reader.range = range;
    records->selection = NULL;
}

void bc_use_selection(bibconv_records *records, bc_selection *selection) {
    records->selection = selection;
}

bool bc_has_read_selection(const bibconv_records *records) {
    return records->selection != NULL && bc_is_at_limit(records->selection) &&
           !records->reader.position.is_in_oversize_record;
}

bc_excerpt bc_carried_input(const bibconv_records *records) {
    return (bc_excerpt){records->carry.bytes, records->carry.size};
}

bc_read_point bc_point_reached(const bibconv_records *records) {
    return (bc_read_point){records->offset, records->reader.position};
}

bc_read_point bc_skim_block(const bibconv_records *records, const uint8_t *bytes, size_t size) {
    bc_reader skimmer = records->reader;
    size_t taken = bc_skim_textual(records->input_form->parser, &skimmer,
                                   (bc_unread){bytes, size, records->offset, false});
    return (bc_read_point){records->offset + taken, skimmer.position};
}

bool bc_finish_output(bibconv_records *records, bc_piece_handler *handler, void *context) {
    return !records->large.is_withheld || bc_write_in_pieces(&records->writer, &records->record,
                                                             &records->large, handler, context);
}

void bc_add_record_title(bc_buffer *out, bc_title_reader *reader, const bibconv_record *record) {
    const bibconv_records *records = (const bibconv_records *)record;
    bc_add_title(out, reader, records->reader.registry, &records->record, &records->conversion);
}
