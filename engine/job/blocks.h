/* Cutting a file of records into blocks that different threads can convert. It knows no threads:
 * the caller lets one at a time use a bc_block_reader. */
#ifndef BC_JOB_BLOCKS_H
#define BC_JOB_BLOCKS_H

#include "job/input.h"
#include "job/records_blocks.h"

enum {
    BC_BLOCK_SIZE = 256 * 1024
};

typedef enum bc_block_kind {
    /* Where the next block starts is known only after this one has been converted. */
    BC_OPEN_ENDED,
    BC_ENDS_AT_SPLIT, /* or with the file; these are framed records */
    BC_SKIMMED        /* of a textual form; the next block repeats its unfinished last record */
} bc_block_kind;

typedef struct bc_block {
    bc_block_kind kind;
    size_t size;
    uint64_t consumed;  /* from the file for these bytes, for showing progress */
    size_t unread_size; /* of its last bytes, which are at this place in the file */
    off_t unread_place;
    uint8_t bytes[BC_BLOCK_SIZE];
} bc_block;

typedef struct bc_block_reader {
    bool at_end; /* there are no more blocks */
    bc_input *in;
    bc_range range;
    bool is_shared;
    bc_read_point next; /* where the next block starts */
    size_t tail_size;
    uint8_t tail[BC_BLOCK_SIZE]; /* the beginning of that block, which has been read already */
} bc_block_reader;

/* `offset` is where the input stands in its file. A textual form is read from its start, and gives
 * only the records in `range`; it is not worth skimming unless it `is_shared` among threads. */
void bc_start_blocks(bc_block_reader *reader, bc_input *in, uint64_t offset, bc_range range,
                     bool is_shared);

/* Reads the next block, and readies `converter` for it. The caller checks the input. */
void bc_read_block(bc_block_reader *reader, bc_block *block, bibconv_records *converter);

/* These two are for a block that is not open-ended. The first reads what has been left for the
 * block's own thread, while others use the reader. It returns an errno or 0. */
int bc_complete_block(const bc_input *in, bc_block *block);
bibconv_status bc_convert_block(const bc_block *block, bibconv_records *converter);

/* For one that is. Returns whether it goes on; if so, call bc_extend_block() and then this again.
 * No other block can be read meanwhile, so only one converter at a time holds a very large record.
 */
bool bc_convert_open_block(bc_block_reader *reader, const bc_block *block,
                           bibconv_records *converter, bibconv_status *status);

/* Replaces the block's bytes with those that follow. The caller checks the input. */
void bc_extend_block(bc_block_reader *reader, bc_block *block, const bibconv_records *converter);

#endif
