/* A form is a way to write records as bytes, such as ISO 2709 or MARCXML. This is what its reader
 * and writer must do; forms.c has the table of them. */
#ifndef BC_FORMATS_FORM_H
#define BC_FORMATS_FORM_H

#include "formats/position.h"
#include "formats/xml_patterns.h"
#include "record/record.h"
#include "simd/text_copy.h"
#include "text/names.h"

/* ---- Reading ---- */

/* The part of a file that is at hand. A reader takes a record only if BC_SCAN_SLACK bytes follow
 * it, or if the input is `last`, in which case the caller has put that many after the end. */
typedef struct bc_unread {
    const uint8_t *bytes;
    size_t size;
    uint64_t offset; /* in the file */
    bool last;
} bc_unread;

static inline void bc_pass_over(bc_unread *input, size_t size) {
    input->bytes += size;
    input->size -= size;
    input->offset += size;
}

/* The offsets at which a record must start to be read. A `stop` of 0 is no limit. */
typedef struct bc_range {
    uint64_t first, stop;
} bc_range;

static inline bool bc_is_in_range(bc_range range, uint64_t offset) {
    return offset >= range.first && (range.stop == 0 || offset < range.stop);
}

/* What a reader keeps from one call to the next. Start from zero, and set the first group. */
typedef struct bc_reader {
    const bibconv_registry *registry;
    bc_isa isa;
    const bc_record_scans *scans;
    bc_text_copy *copy;
    bibconv_action loss; /* what to do with a character that a record cannot hold */
    const char *from;    /* the encoding that the caller gave, or NULL */
    bool detects;

    bc_position position;
    bc_range range;             /* only textual forms heed it, as the others can be cut anywhere */
    bc_buffer scratch;          /* the caller clears it before a call, and checks it after */
    bibconv_converter *decoder; /* for raw_text.c; the caller closes it */
    char decoder_name[BC_MAX_NAME];
    bc_xml_patterns xml_patterns;
} bc_reader;

typedef enum bc_read_kind {
    BC_READ_NOTHING_YET, /* more input is needed, which is never so if it is `last` */
    BC_READ_FILLER,      /* bytes between records, with nothing to report */
    /* The rest set the record. */
    BC_READ_RECORD,
    BC_READ_REJECTED, /* a record with no fields, and a finding that says why */
    BC_READ_REMARK,   /* findings about what is no record, such as padding before the first */
    BC_READ_REMAINDER /* a further part of a record that is over the size limit */
} bc_read_kind;

static inline bool bc_counts_as_record(bc_read_kind kind) {
    return kind == BC_READ_RECORD || kind == BC_READ_REJECTED;
}

typedef struct bc_read {
    bc_read_kind kind;
    size_t size; /* that was taken; or, if nothing was, that would be worth another try */
} bc_read;

/* Reads whatever the input starts with. The result must not depend on how much input follows. */
typedef bc_read bc_read_function(bc_reader *reader, const bc_unread *input, bc_record *record);

/* Whether the start of a file is in the form. */
typedef bool bc_sniff_function(const uint8_t *bytes, size_t size);

/* ---- Writing ---- */

typedef struct bc_writer {
    bc_buffer *out;
    bc_text_copy *copy;
    bibconv_action loss;              /* what to do with a character that the form cannot carry */
    const struct bc_dialect *dialect; /* of the record */
    /* Text can be twenty times the size of its record. Unless this is NULL, the writer of a textual
     * form calls it whenever `out` has grown past `drain_at`, and it may empty that. */
    void (*drain)(struct bc_writer *writer);
    size_t drain_at;
    void *drain_context;
} bc_writer;

/* Adds the record to `out`, and reports what the form cannot carry. */
typedef void bc_write_function(bc_writer *writer, bc_record *record);

/* ---- Forms ---- */

typedef struct bc_excerpt {
    const uint8_t *bytes;
    size_t size;
} bc_excerpt;

typedef struct bc_form {
    bc_sniff_function *sniff;

    /* A form of framed records has the first three of these, and a textual one the parser. */
    bc_read_function *read;
    size_t (*split)(const uint8_t *bytes, size_t size); /* as bibconv_records_split() */
    /* Field 001 as it was read, even from a record that was rejected. Empty if there is none. */
    bc_excerpt (*find_id)(const bc_record *record);
    const struct bc_textual_parser *parser;

    /* Puts into the leader the lengths that the record has in this form, and returns its size. NULL
     * if the form has no lengths. */
    size_t (*update_leader)(bc_record *record);

    bc_write_function *write; /* NULL for a form that is only read */
    bool is_text;     /* it is written in UTF-8, and takes records of any family and length */
    bc_family family; /* the only one that it takes otherwise */
    const char *header, *footer; /* of a file, or NULL */
    const char *extension;       /* of a file's name; NULL for a form that is only read */
} bc_form;

#endif
