/* A record of .mrk that was edited by hand has names that stand for MARC-8 beside letters in the
 * encoding of the editor. No one encoding reads both. So the letters become references, which makes
 * each field MARC-8, and the field is then decoded. */
#ifndef BC_FORMATS_MRK_MIXED_H
#define BC_FORMATS_MRK_MIXED_H

#include "formats/record_builder.h"

/* All zero for a record that is in one encoding. */
typedef struct bc_mixed_text {
    bibconv_converter *marc8; /* to UTF-8 */
    bc_raw_decoding letters;
    bc_buffer copy;
} bc_mixed_text;

/* For a record that has names of MARC-8 and bytes beyond ASCII. If those are MARC-8 too, `marc8`
 * stays NULL. */
void bc_open_mixed_text(bc_mixed_text *mixed, bc_builder *builder, bool is_valid_utf8);

/* These two rewrite what was added from `start` on, which was at `where`. */
void bc_refer_to_letters(bc_mixed_text *mixed, bc_builder *builder, size_t start,
                         const uint8_t *where);
void bc_decode_mixed_field(bc_mixed_text *mixed, bc_builder *builder, size_t start,
                           const uint8_t *where);

/* Says what the record is now in. */
void bc_close_mixed_text(bc_mixed_text *mixed, bc_builder *builder);

#endif
