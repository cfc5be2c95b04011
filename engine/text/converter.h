/* A converter: the stages that two names call for, and the route that a text takes through them. */
#ifndef BC_CONVERTER_H
#define BC_CONVERTER_H

#include "codec/decoder.h"
#include "codec/encoder.h"
#include "codec/page_decoder.h"
#include "codec/sequence_decoder.h"
#include "codec/sequence_encoder.h"
#include "text/chain.h"
#include "text/letter_writer.h"
#include "text/names.h"
#include "text/system_reader.h"
#include "unicode/reader.h"
#include "unicode/writer.h"

struct bibconv_converter {
    /* The one stage that this text goes through. It has no stream if the text goes through the
     * chain, or has yet to show which way it goes. */
    bc_link single;
    bool fixed;     /* every text goes through `single` */
    bool sniffs;    /* the source is UTF-8, unless a text begins with another byte-order mark */
    bool undecided; /* and the first byte of this text has not come */
    bool plain;     /* the target is UTF-8 as mapped, which is what a reader writes */

    bc_name_kind source_kind, target_kind;
    size_t reader_growth, writer_growth;

    bibconv_problem_handler *on_problem;
    void *context;
    bibconv_problem problem;
    uint64_t problem_count;

    bc_arena tables; /* of an encoding that had none made in advance */
    bc_link reader, writer;
    union {
        bc_decoder compiled;
        bc_page_decoder code_page;
        bc_sequence_decoder sequences;
        bc_unicode_reader unicode;
        bc_system_reader system;
    } source;
    union {
        bc_encoder compiled;
        bc_sequence_encoder sequences;
        bc_unicode_writer unicode;
        bc_letter_writer letters;
    } target;
    bc_chain chain;
    bc_composer composer; /* only for NFC */
};

/* As bibconv_open(), for names already parsed. Input that is not valid in the source encoding is
 * treated by `on_bad_input`, and the rest by the options, which must be in range. */
bibconv_status bc_converter_open(bibconv_converter **converter, const bc_name *from,
                                 const bc_name *to, const bibconv_options *options,
                                 bibconv_policy on_bad_input);

/* As bc_stream_give_back(). */
size_t bc_converter_give_back(bibconv_converter *converter);

#endif
