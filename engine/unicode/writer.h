/* From any bytes, taken as UTF-8, to well-formed UTF-8, UTF-16 or UTF-32 in a normal form. */
#ifndef BC_UNICODE_WRITER_H
#define BC_UNICODE_WRITER_H

#include "base/stream.h"
#include "simd/clusters.h"
#include "unicode/form.h"
#include "unicode/normalizer.h"

typedef struct bc_unicode_writer {
    bc_stream stream;
    bc_wide_form form; /* a unit of one byte is UTF-8 */
    bc_isa isa;
    bool normalizes;
    bool keep_bom;
    bool input_is_valid;  /* the input of this call is known to be whole, well-formed characters */
    bool input_is_normal; /* and to be in NFC, which this writes, and to begin with an inert one */
    bool started;         /* the first character has been read */
    bool mark_is_due;
    bc_normalizer normalizer;
    bc_cluster_memory memory; /* last: it changes no result, so it need not be saved */
} bc_unicode_writer;

void bc_unicode_writer_init(bc_unicode_writer *writer, bc_wide_form form,
                            const bibconv_options *options, bc_isa isa);
void bc_unicode_writer_reset(bc_unicode_writer *writer);

extern const bc_stage bc_unicode_writer_stage;

/* No byte of input gives more output than this, a byte-order mark aside. */
enum {
    BC_UTF8_WRITER_GROWTH = 3,
    BC_WIDE_WRITER_GROWTH = 6
};

#endif
