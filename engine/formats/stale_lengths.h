/* Why a stated length is wrong. A length is stale, and no text is lost, if it is that of the same
 * text counted in another way: in characters, or in the encoding that it had before. */
#ifndef BC_FORMATS_STALE_LENGTHS_H
#define BC_FORMATS_STALE_LENGTHS_H

#include "record/record.h"

/* A field, or all the fields of a record that gives them no lengths of their own. */
typedef struct bc_stated_text {
    const uint8_t *bytes;
    size_t size, stated;
    const bc_field *field;
    /* The result: how many bytes it should have. That is `size` if the stated length is stale. */
    size_t expected;
} bc_stated_text;

/* The texts are those of one record, so one cause must fit them all. False if memory ran out. */
bool bc_explain_lengths(bc_stated_text *texts, size_t count);

/* Whether `stated` could be the length of the text in some shorter encoding. */
bool bc_may_have_grown(const uint8_t *bytes, size_t size, size_t stated);

#endif
