/* From UTF-16 or UTF-32 to UTF-8. It reads UTF-8 too, slowly, for when the input has to be told
 * from its byte-order mark or traced. */
#ifndef BC_UNICODE_READER_H
#define BC_UNICODE_READER_H

#include "base/stream.h"
#include "unicode/form.h"

typedef struct bc_unicode_reader {
    bc_stream stream;
    bc_wide_form declared; /* a unit of one byte is UTF-8 */
    bc_wide_form form;     /* of this text, once it has started */
    bool keep_bom;
    bool started;
} bc_unicode_reader;

void bc_unicode_reader_init(bc_unicode_reader *reader, bc_wide_form form,
                            const bibconv_options *options);
void bc_unicode_reader_reset(bc_unicode_reader *reader);

extern const bc_stage bc_unicode_reader_stage;

enum {
    BC_UNICODE_READER_GROWTH = 3
};

#endif
