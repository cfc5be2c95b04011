/* The encodings that a file of records turns out to hold, each with a converter to the target. */
#ifndef BC_CODEC_H
#define BC_CODEC_H

#include "bibconv.h"
#include "text/names.h"

enum {
    BC_UNIMARC_LABEL_SIZE = 8, /* two digits for each of G0..G3 */
    BC_DECLARED_CODECS = 16
};

typedef struct bc_codec {
    bc_name name;
    char unimarc[BC_UNIMARC_LABEL_SIZE + 1]; /* how 100$a declares it, or "" if it cannot */
    bool is_utf8;
    bool is_marc8;
    bool shifts;                  /* by ISO 2022, so that a shift may outlast a subfield */
    bool keeps_ascii;             /* plain ASCII reaches the target unchanged */
    bibconv_converter *converter; /* NULL until bc_codec_ready() */
} bc_codec;

/* What a UNIMARC label was found to mean. */
typedef struct bc_declaration {
    uint8_t label[BC_UNIMARC_LABEL_SIZE];
    bool names_any;
    bool has_unknown; /* a code that no set has */
    bool has_upper;   /* it says what high bytes mean */
    bc_codec codec;
} bc_declaration;

typedef struct bc_codecs {
    const bibconv_registry *registry;
    bibconv_options options;
    bc_codec target;
    bc_codec given; /* the caller's `from`, if has_given */
    bool has_given;
    bc_codec utf8, marc8, unimarc_default, mab2;
    bc_declaration declared[BC_DECLARED_CODECS]; /* the latest labels met */
    size_t declared_count;
    bool out_of_memory; /* some answer was wrong for that reason; the caller clears it */
} bc_codecs;

/* `codecs` starts from zero, and is closed whether or not this succeeds. */
bibconv_status bc_codecs_open(bc_codecs *codecs, const char *from, const char *to,
                              const bibconv_options *options);
void bc_codecs_close(bc_codecs *codecs);

/* Opens the converter if that has not been done. */
bibconv_status bc_codec_ready(bc_codecs *codecs, bc_codec *codec);

/* The result lasts until the next call. */
bc_declaration *bc_codecs_declared(bc_codecs *codecs, const uint8_t label[BC_UNIMARC_LABEL_SIZE]);

/* Whether one label would do for both. */
bool bc_codecs_agree(const bc_codec *one, const bc_codec *other);

#endif
