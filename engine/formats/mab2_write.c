#include "formats/digits.h"
#include "formats/framed_write.h"
#include "formats/mab2.h"

size_t bc_update_mab2_leader(bc_record *record) {
    size_t length = BC_LEADER_SIZE + record->field_count * BC_TAG_SIZE + bc_size_of_fields(record);
    bc_put_leader_number(record->leader, length);
    return length;
}

void bc_write_mab2(bc_writer *writer, bc_record *record) {
    if (record->is_as_read) {
        bc_copy_with_new_leader(writer, record);
    } else {
        uint8_t *out = bc_write_frame(writer, record, bc_update_mab2_leader(record), "MAB2");
        if (out != NULL) {
            bc_write_fields(out + BC_LEADER_SIZE, record, BC_TAG_SIZE);
            bc_check_written_frame(writer, record, out);
        }
    }
    bc_buffer_add_text(writer->out, record->line_end);
}
