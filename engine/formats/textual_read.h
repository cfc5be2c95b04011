/* What the readers of all textual forms share. Each reads in two steps: it measures how far the
 * next item goes, and then parses that alone. So a fault inside one record cannot reach the next,
 * and a file can be cut for threads by measuring only. */
#ifndef BC_FORMATS_TEXTUAL_READ_H
#define BC_FORMATS_TEXTUAL_READ_H

#include "formats/record_builder.h"

typedef enum bc_item_kind {
    BC_ITEM_FILLER,
    BC_ITEM_RECORD,
    BC_ITEM_FAULT /* it counts as a record if the fault's action is BIBCONV_REJECTED */
} bc_item_kind;

typedef struct bc_item {
    bc_item_kind kind;
    const uint8_t *end;
    const bc_fault *fault;
} bc_item;

typedef struct bc_textual_parser {
    /* Measures the item at scan->at, which has at least a byte, as if the file ended at scan->end.
     * In a record that is over the size limit, the item is the rest of that, and may be empty. */
    bc_item (*measure)(bc_scan *scan, bc_position *position);
    /* Takes an item of kind BC_ITEM_RECORD. It may be called for one a second time. */
    void (*parse)(bc_builder *builder, bc_scan *scan);
    /* What is wrong with a file that ends here, or NULL. The function may be NULL too. */
    const bc_fault *(*judge_end)(const bc_position *position);
} bc_textual_parser;

/* As a bc_read_function. Call it once more at the end of the file, with no bytes. */
bc_read bc_read_textual(const bc_textual_parser *parser, bc_reader *reader, const bc_unread *input,
                        bc_record *record);

/* Passes over all that bc_read_textual() would take of the input, and returns its size. */
size_t bc_skim_textual(const bc_textual_parser *parser, bc_reader *reader, bc_unread input);

/* Gives each finding its line. */
void bc_number_findings(const bc_reader *reader, bc_record *record);

bc_excerpt bc_find_textual_id(const bc_record *record);

/* Faults that any form can have. */
extern const bc_fault bc_truncated_record, bc_truncated_file, bc_too_deep;

#endif
