/* A form is a way to write records as bytes, such as ISO 2709 or MARCXML. This is what its reader
 * and writer must do; forms.c has the table of them. */
#ifndef BC_FORMATS_FORM_H
#define BC_FORMATS_FORM_H

#include "record/record.h"

/* ---- Reading ---- */

/* The part of a file that is at hand. A reader takes a record only if BC_SCAN_SLACK bytes follow
 * it, or if the input is `last`, in which case the caller has put that many after the end. */
typedef struct bc_unread {
    const uint8_t *bytes;
    size_t size;
    uint64_t offset; /* in the file */
    bool last;
} bc_unread;

/* What a reader keeps from one call to the next. Start from zero, and set `scans`. */
typedef struct bc_reader {
    const bc_record_scans *scans;
    bool is_in_oversize_record;
    bc_buffer scratch; /* the caller clears it before a call, and checks it after */
} bc_reader;

typedef enum bc_read_kind {
    BC_READ_NOTHING_YET, /* more input is needed, which is never so if it is `last` */
    BC_READ_FILLER,      /* bytes between records, with nothing to report */
    /* The rest set the record. */
    BC_READ_RECORD,
    BC_READ_REJECTED, /* a record with no fields, and a finding that says why */
    BC_READ_PREAMBLE, /* findings about what comes before the first record */
    BC_READ_REMAINDER /* a further part of a record that is over the size limit */
} bc_read_kind;

typedef struct bc_read {
    bc_read_kind kind;
    size_t size; /* that was taken; or, if nothing was, that would be worth another try */
} bc_read;

/* Reads whatever the input starts with. The result must not depend on how much input follows. */
typedef bc_read bc_read_function(bc_reader *reader, const bc_unread *input, bc_record *record);

/* ---- Writing ---- */

typedef struct bc_writer {
    bc_buffer *out;
    const bc_record_scans *scans;
    bibconv_action loss; /* what to do with a character that the form cannot carry */
} bc_writer;

/* Adds the record to `out`, and reports what the form cannot carry. */
typedef void bc_write_function(bc_writer *writer, bc_record *record);

/* ---- Forms ---- */

typedef struct bc_excerpt {
    const uint8_t *bytes;
    size_t size;
} bc_excerpt;

typedef struct bc_form {
    /* These are NULL for a form that is only written. */
    bc_read_function *read;
    bool (*sniff)(const uint8_t *bytes, size_t size);   /* as bibconv_records_sniff() */
    size_t (*split)(const uint8_t *bytes, size_t size); /* as bibconv_records_split() */
    /* Field 001 as it was read, even from a record that was rejected. Empty if there is none. */
    bc_excerpt (*find_id)(const bc_record *record);
    /* Puts into the leader the lengths that the record has in this form, and returns its size. */
    size_t (*update_leader)(bc_record *record);

    bc_write_function *write;
    bool is_text;     /* it is always UTF-8, and takes records of any family and length */
    bc_family family; /* the only one that it takes otherwise */
    const char *header, *footer; /* of a file, or NULL */
} bc_form;

#endif
