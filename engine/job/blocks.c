#include "job/blocks.h"

#include "job/records.h"

enum {
    SPLIT_REACH = 8 * 1024,          /* how far from its end a block is first searched */
    LONGEST_TAIL = BC_BLOCK_SIZE / 2 /* of a textual block, so that the next has room for more */
};

void bc_start_blocks(bc_block_reader *reader, bc_input *in, uint64_t offset, bc_range range,
                     bool is_shared) {
    reader->at_end = false;
    reader->in = in;
    reader->range = range;
    reader->is_shared = is_shared;
    reader->next = (bc_read_point){.offset = offset};
    reader->tail_size = 0;
}

static void fill(bc_block_reader *reader, bc_block *block) {
    bc_input *in = reader->in;
    size_t size = reader->tail_size;
    memcpy(block->bytes, reader->tail, size);
    size += bc_input_read(in, block->bytes + size, BC_BLOCK_SIZE - size);
    block->kind = BC_OPEN_ENDED;
    block->size = size;
    block->consumed = reader->next.offset + size > reader->range.first ? in->consumed : 0;
    in->consumed = 0;
    reader->at_end = size < BC_BLOCK_SIZE;
    reader->tail_size = 0;
}

static void keep_tail(bc_block_reader *reader, const uint8_t *bytes, size_t size) {
    reader->tail_size = size;
    memcpy(reader->tail, bytes, size);
}

/* ---- Framed records ---- */

/* A place late in a full block where it can be split, or 0. */
static size_t find_late_split(const uint8_t *bytes) {
    for (size_t reach = SPLIT_REACH; reach <= BC_BLOCK_SIZE; reach *= 2) {
        size_t split = bibconv_records_split(bytes + BC_BLOCK_SIZE - reach, reach);
        if (split != 0) {
            return BC_BLOCK_SIZE - reach + split;
        }
    }
    return 0;
}

static void end_at_split(bc_block_reader *reader, bc_block *block) {
    size_t split = reader->at_end ? block->size : find_late_split(block->bytes);
    if (reader->at_end || split != 0) {
        keep_tail(reader, block->bytes + split, block->size - split);
        block->kind = BC_ENDS_AT_SPLIT;
        block->size = split;
    }
    reader->next.offset += block->size;
}

/* Copying a block from the page cache is a fifth of the work on it. So where threads would wait for
 * that, only its end is read now, to find the split. False, with nothing done, if that fails. */
static bool reserve_up_to_split(bc_block_reader *reader, bc_block *block) {
    const size_t late = BC_BLOCK_SIZE - SPLIT_REACH;
    bc_input *in = reader->in;
    size_t split = 0;
    if (!reader->is_shared || reader->tail_size > late ||
        !bc_input_look_ahead(in, late - reader->tail_size, block->bytes + late, SPLIT_REACH) ||
        (split = bibconv_records_split(block->bytes + late, SPLIT_REACH)) == 0) {
        return false;
    }
    memcpy(block->bytes, reader->tail, reader->tail_size);
    block->kind = BC_ENDS_AT_SPLIT;
    block->size = late + split;
    block->unread_size = block->size - reader->tail_size;
    block->unread_place = bc_input_reserve(in, block->unread_size);
    block->consumed = in->consumed;
    in->consumed = reader->tail_size = 0;
    reader->next.offset += block->size;
    return true;
}

/* ---- Textual forms ---- */

static void go_on_from(bc_block_reader *reader, const bc_read_point *point, const uint8_t *tail,
                       size_t tail_size) {
    keep_tail(reader, tail, tail_size);
    reader->next = *point;
    reader->at_end = reader->range.stop != 0 && point->offset >= reader->range.stop;
}

/* A textual form cannot be split by looking at a small part of it, since any record may be inside a
 * comment. So its block is measured from the start. */
static void skim(bc_block_reader *reader, bc_block *block, const bibconv_records *converter) {
    bc_read_point end = bc_skim_block(converter, block->bytes, block->size);
    size_t taken = (size_t)(end.offset - reader->next.offset);
    if (block->size - taken <= LONGEST_TAIL) {
        go_on_from(reader, &end, block->bytes + taken, block->size - taken);
        block->kind = BC_SKIMMED;
    }
}

/* Ends an open-ended block if little of it is left over, and returns whether it did. */
static bool end_at_short_tail(bc_block_reader *reader, const bibconv_records *converter) {
    bc_excerpt tail = bc_carried_input(converter);
    bc_read_point end = bc_point_reached(converter);
    if (tail.size > LONGEST_TAIL || end.position.is_in_oversize_record) {
        return false;
    }
    go_on_from(reader, &end, tail.bytes, tail.size);
    return true;
}

/* ---- Either ---- */

void bc_read_block(bc_block_reader *reader, bc_block *block, bibconv_records *converter) {
    bc_start_block(converter, &reader->next, reader->range);
    block->unread_size = 0;
    if (!bc_reads_textual_form(converter) && reserve_up_to_split(reader, block)) {
        return;
    }
    fill(reader, block);
    if (!bc_reads_textual_form(converter)) {
        end_at_split(reader, block);
    } else if (reader->is_shared && !reader->at_end &&
               reader->next.offset + block->size > reader->range.first) {
        skim(reader, block, converter);
    }
}

int bc_complete_block(const bc_input *in, bc_block *block) {
    return bc_input_read_reserved(in, block->unread_place,
                                  block->bytes + block->size - block->unread_size,
                                  block->unread_size);
}

bibconv_status bc_convert_block(const bc_block *block, bibconv_records *converter) {
    return block->kind == BC_SKIMMED
               ? bc_convert_whole_records(converter, block->bytes, block->size)
               : bibconv_records_convert(converter, block->bytes, block->size, true);
}

bool bc_convert_open_block(bc_block_reader *reader, const bc_block *block,
                           bibconv_records *converter, bibconv_status *status) {
    bool is_last = reader->at_end || block->kind == BC_ENDS_AT_SPLIT;
    *status = bibconv_records_convert(converter, block->bytes, block->size, is_last);
    reader->at_end |= *status != BIBCONV_OK || bc_has_read_selection(converter);
    if (is_last || reader->at_end) {
        return false;
    }
    return !bc_reads_textual_form(converter) || !end_at_short_tail(reader, converter);
}

void bc_extend_block(bc_block_reader *reader, bc_block *block, const bibconv_records *converter) {
    fill(reader, block);
    if (!bc_reads_textual_form(converter)) {
        end_at_split(reader, block);
    }
}
