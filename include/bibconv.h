/* bibconv: converts library catalogues between the ISO bibliographic character sets, MARC-8 and
 * UTF-8. This header is the reference for the library.
 *
 * Ownership  The caller owns every buffer. A string that the library returns is static unless its
 *            comment says otherwise.
 * Threads    An object serves one thread at a time. Different objects share nothing.
 * Growth     Later releases add enumerators at the end and give meaning to `reserved` fields.
 *            Start every options struct from zero, which is always the default. */
#ifndef BIBCONV_H
#define BIBCONV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define BIBCONV_API __attribute__((visibility("default")))
#else
#define BIBCONV_API
#endif

#define BIBCONV_VERSION "1.0.0"

/* ---- Types shared with standalone engines ---- */

typedef enum bibconv_status {
    BIBCONV_OK,             /* all input was taken; after `last`, all output was written too */
    BIBCONV_OUTPUT_FULL,    /* call again with the unread input and more room */
    BIBCONV_STOPPED,        /* bad input under BIBCONV_STOP */
    BIBCONV_UNKNOWN_SOURCE, /* `from` names no encoding */
    BIBCONV_UNKNOWN_TARGET, /* `to` names no encoding */
    BIBCONV_NO_REFERENCES,  /* references were asked of an encoding that cannot spell one */
    BIBCONV_NO_KERNEL,      /* the kernel asked for is unknown, or this CPU cannot run it */
    BIBCONV_BAD_OPTION,     /* an option is out of range, or contradicts another */
    BIBCONV_NO_MEMORY,
    BIBCONV_NO_LABEL,     /* a record's format has no way to declare the target encoding */
    BIBCONV_WRONG_FORMAT, /* MAB2 was asked of an ISO 2709 record, or the reverse */
    BIBCONV_CANCELLED,    /* a handler returned false, or a job was cancelled */
    BIBCONV_BAD_SPEC,     /* a spec has a mistake */
    BIBCONV_IO_ERROR      /* a file could not be read or written */
} bibconv_status;

/* What to do about input that cannot be converted. */
typedef enum bibconv_policy {
    BIBCONV_STOP,
    BIBCONV_REPLACE, /* U+FFFD, or the target's own replacement character */
    BIBCONV_SKIP,
    BIBCONV_TRANSLIT /* a one-way mapping if there is one, else as BIBCONV_REPLACE */
} bibconv_policy;

/* The normal form of Unicode output. */
typedef enum bibconv_form {
    BIBCONV_AS_MAPPED,
    BIBCONV_NFC,
    BIBCONV_NFD
} bibconv_form;

/* Whether &#xXXXX; stands for a character that the encoding lacks. */
typedef enum bibconv_references {
    BIBCONV_REFERENCES_DEFAULT, /* as the encoding's spec says: on for MARC-8 only */
    BIBCONV_REFERENCES_ON,
    BIBCONV_REFERENCES_OFF
} bibconv_references;

typedef enum bibconv_problem_kind {
    BIBCONV_UNASSIGNED,        /* bytes that mean nothing in the source encoding */
    BIBCONV_BAD_ESCAPE,        /* an escape or shift that is unknown, cut short or leads nowhere */
    BIBCONV_CUT_CHARACTER,     /* a multi-byte character that ends too soon */
    BIBCONV_MARK_WITHOUT_BASE, /* a mark with no letter to sit on */
    BIBCONV_TOO_MANY_MARKS,    /* more than BIBCONV_MAX_MARKS on one letter */
    BIBCONV_BAD_COMBINATION,   /* a mark on a letter that its set does not allow */
    BIBCONV_BAD_UNICODE,       /* ill-formed UTF-8 or UTF-16 */
    BIBCONV_UNENCODABLE        /* a character that the target lacks */
} bibconv_problem_kind;

#define BIBCONV_MAX_MARKS 30
#define BIBCONV_NO_CODE_POINT 0xFFFFFFFFu

typedef struct bibconv_problem {
    bibconv_problem_kind kind;
    bibconv_policy action; /* what was done; BIBCONV_TRANSLIT only if a mapping was found */
    uint64_t offset;       /* of the bad input, from the start of the text, over all calls */
    uint32_t code_point;   /* the character concerned, or BIBCONV_NO_CODE_POINT */
    uint32_t byte_count;   /* how many of `bytes` are set */
    uint8_t bytes[8];      /* the bad input, or its beginning */
} bibconv_problem;

/* Called during a conversion for each problem, under every policy. It must not use the converter
 * that calls it. */
typedef void bibconv_problem_handler(void *context, const bibconv_problem *problem);

typedef struct bibconv_options {
    bibconv_policy on_error;
    bibconv_form normalize;
    bibconv_references references;
    bool keep_mark_order; /* keep marks in the order given, as YAZ does */
    bool half_marks;      /* decode double diacritics to U+FE20..FE23 */
    bool keep_bom;        /* the input is a fragment: a leading U+FEFF is a character */
    bool reserved_flag;
    const char *kernel; /* NULL: $BIBCONV_KERNEL if set, else the best that this CPU runs */
    bibconv_problem_handler *on_problem;
    void *context;
    uint64_t reserved[4];
} bibconv_options;

typedef struct bibconv_result {
    bibconv_status status;
    size_t read;
    size_t written;
} bibconv_result;

/* With this much room a call always makes progress. */
#define BIBCONV_MIN_OUTPUT 16

/* ---- Tables ---- */

/* The sets and encodings that names are looked up in. Wherever a function takes one, NULL stands
 * for those that are built in. */
typedef struct bibconv_registry bibconv_registry;

/* A spec, in the language of docs/specs.md. */
typedef struct bibconv_spec {
    const char *path; /* a file or a folder of .spec files; with `text`, only a name for messages */
    const char *text; /* NULL to read `path` */
    size_t size;      /* of `text`, which need not end in NUL */
} bibconv_spec;

/* Called for each thing that keeps specs from loading. With BIBCONV_BAD_SPEC, `message` is a
 * mistake in three lines: its place and reason, the line of the spec, and a caret. With
 * BIBCONV_IO_ERROR it is a path and a reason. It has no final newline, and lasts until the handler
 * returns. */
typedef void bibconv_spec_handler(void *context, bibconv_status status, const char *message);

/* Makes a registry of the built-in sets and encodings and those of `count` specs, which may refer
 * to the built-in ones and to each other. It needs no compiler, and what it adds gets the kernels.
 *
 * A name that the specs define hides the built-in one. Nothing else changes: a built-in encoding
 * keeps its own sets and rules, whatever the specs call theirs. A registry never changes once it is
 * made, so any number of threads may share it. It keeps no pointer into `specs`.
 *
 * The result is BIBCONV_OK, BIBCONV_BAD_SPEC, BIBCONV_IO_ERROR, BIBCONV_NO_MEMORY, or
 * BIBCONV_BAD_OPTION for a NULL `path`. `on_message` may be NULL. On failure *registry is NULL. */
BIBCONV_API bibconv_status bibconv_registry_load(bibconv_registry **registry,
                                                 const bibconv_spec *specs, size_t count,
                                                 bibconv_spec_handler *on_message, void *context);

/* Accepts NULL. All that was opened with the registry must be closed first. */
BIBCONV_API void bibconv_registry_close(bibconv_registry *registry);

/* The names of a registry's encodings and of its sets, from 0; NULL past the last. These strings,
 * and those in the structs below, last as long as the registry. */
BIBCONV_API const char *bibconv_registry_encoding(const bibconv_registry *registry, size_t index);
BIBCONV_API const char *bibconv_registry_set(const bibconv_registry *registry, size_t index);

typedef struct bibconv_encoding_info {
    const char *title;          /* "" unless a spec defines the encoding */
    const char *const *aliases; /* ends with NULL */
    const char *sets[4];        /* the names of G0 to G3 at the start; NULL where there is none */
    uint64_t reserved[4];
} bibconv_encoding_info;

/* Takes any name that bibconv_open() does. False if it would not know the name. */
BIBCONV_API bool bibconv_describe_encoding(const bibconv_registry *registry, const char *name,
                                           bibconv_encoding_info *info);

typedef enum bibconv_set_shape {
    BIBCONV_SHAPE_94,         /* codes from 21 to 7E */
    BIBCONV_SHAPE_96,         /* from 20 to 7F */
    BIBCONV_SHAPE_THREE_BYTE, /* the first byte is the highest of the code */
    BIBCONV_SHAPE_CONTROLS,   /* from 80 to 9F */
    BIBCONV_SHAPE_128         /* from 80 to FF: the upper half of a code page */
} bibconv_set_shape;

typedef struct bibconv_set_info {
    const char *name;
    const char *title;
    const char *const *aliases; /* ends with NULL */
    bibconv_set_shape shape;
    size_t code_count;
    uint64_t reserved[4];
} bibconv_set_info;

/* False if no set has that name or alias. */
BIBCONV_API bool bibconv_describe_set(const bibconv_registry *registry, const char *name,
                                      bibconv_set_info *info);

typedef struct bibconv_code_info {
    uint32_t code;
    uint32_t code_point; /* 0 for a control that Unicode lacks */
    const char *name;    /* "" if the spec gives none */
    bool is_mark;        /* it is coded before its letter */
    bool decode_only;    /* encoders never write it */
    uint64_t reserved[2];
} bibconv_code_info;

/* The codes of a set in their order, from 0. False past the last, or if there is no such set. */
BIBCONV_API bool bibconv_describe_code(const bibconv_registry *registry, const char *set,
                                       size_t index, bibconv_code_info *info);

/* ---- Text ---- */

typedef struct bibconv_converter bibconv_converter;

/* Names ignore case and punctuation. One is an encoding of bibconv_encoding_name(), a combination
 * such as "g0=iso-646,g1=iso-5428" (with ",7bit" for shifts instead of high bytes), or a name that
 * the system's iconv(3) knows. `to` may end in //IGNORE or //TRANSLIT, which override `on_error`.
 * `options` may be NULL, and is copied. On failure *converter is NULL. */
BIBCONV_API bibconv_status bibconv_open(bibconv_converter **converter, const char *from,
                                        const char *to, const bibconv_options *options);

/* The same, with the names looked up in `registry`, which must outlast the converter. */
BIBCONV_API bibconv_status bibconv_open_with(bibconv_converter **converter,
                                             const bibconv_registry *registry, const char *from,
                                             const char *to, const bibconv_options *options);

/* Accepts NULL. */
BIBCONV_API void bibconv_close(bibconv_converter *converter);

/* Converts one chunk of a text. Allocates nothing.
 *
 * Input may be cut at any byte: the converter keeps what it cannot finish, and the result does not
 * depend on the cuts. Set `last` on the final chunk, which may be empty, and on each call that
 * repeats it. When such a call returns BIBCONV_OK the converter is ready for a new text.
 *
 * The buffers must not overlap. No UTF-8 character is split between two outputs. Bytes of `output`
 * past `written` may be overwritten.
 *
 * On BIBCONV_STOPPED all that comes before the bad input has been written, and the output is in its
 * initial shift state. `read` ends where the bad input begins, or is 0 if it began in an earlier
 * chunk. Call bibconv_reset() to start afresh, or go on with input from past the bad bytes. */
BIBCONV_API bibconv_result bibconv_convert(bibconv_converter *converter, const void *input,
                                           size_t input_size, void *output, size_t output_size,
                                           bool last);

/* Forgets the text in progress. */
BIBCONV_API void bibconv_reset(bibconv_converter *converter);

/* Room that is enough for a whole text of `input_size` bytes; SIZE_MAX if that overflows. */
BIBCONV_API size_t bibconv_max_output(const bibconv_converter *converter, size_t input_size);

/* The latest problem, owned by the converter; NULL if there has been none since it was opened. */
BIBCONV_API const bibconv_problem *bibconv_last_problem(const bibconv_converter *converter);

/* How many problems the converter has met since it was opened. */
BIBCONV_API uint64_t bibconv_problem_count(const bibconv_converter *converter);

/* ---- Detection ---- */

typedef enum bibconv_certainty {
    BIBCONV_CERTAIN,
    BIBCONV_UNCERTAIN,   /* another reading is nearly as likely, or this one is a poor fit */
    BIBCONV_NOTHING_FITS /* the bytes read as no language in any encoding that was tried */
} bibconv_certainty;

typedef struct bibconv_detection {
    const char
        *encoding;     /* a name for bibconv_open_with(); "utf-8" for ASCII, or if nothing fits */
    const char *rival; /* the reading that is nearly as likely, or NULL */
    bibconv_certainty certainty;
    uint64_t reserved[4];
} bibconv_detection;

/* Finds the encoding in which most of a text reads best, from its first BIBCONV_SURVEY_SIZE bytes.
 * The names last as long as the registry. The result is BIBCONV_OK or BIBCONV_NO_MEMORY. */
BIBCONV_API bibconv_status bibconv_detect(const bibconv_registry *registry, const void *input,
                                          size_t input_size, bibconv_detection *detection);

/* ---- The interface of iconv(3) ---- */

typedef void *bibconv_iconv_t;

/* These have the signatures, results and errno values of iconv_open(3), iconv(3) and
 * iconv_close(3). An encoder holds each letter until it knows that no mark follows, so end every
 * text with a call whose `input` is NULL. */
BIBCONV_API bibconv_iconv_t bibconv_iconv_open(const char *to, const char *from);
BIBCONV_API size_t bibconv_iconv(bibconv_iconv_t descriptor, char **input, size_t *input_left,
                                 char **output, size_t *output_left);
BIBCONV_API int bibconv_iconv_close(bibconv_iconv_t descriptor);

/* ---- Records ---- */

typedef struct bibconv_records bibconv_records;

typedef enum bibconv_format {
    /* Input: ISO 2709 or MAB2, told from each record. Output: as the input, if that can be written,
     * and else the one of those two that fits the record. */
    BIBCONV_FORMAT_AUTO,
    BIBCONV_FORMAT_ISO2709,
    BIBCONV_FORMAT_MAB2,
    /* The rest are the textual forms. They are written in UTF-8 only. */
    BIBCONV_FORMAT_MARCXML, /* its reader takes MarcXchange too, and responses of OAI-PMH and SRU */
    BIBCONV_FORMAT_JSON,    /* MARC-in-JSON; written a record a line */
    BIBCONV_FORMAT_LINE,    /* for people to read */
    BIBCONV_FORMAT_MARCXCHANGE,
    BIBCONV_FORMAT_MRK,
    BIBCONV_FORMAT_ALEPH, /* this and the rest are only read */
    BIBCONV_FORMAT_ISIS,
    BIBCONV_FORMAT_MAB2_DISKETTE
} bibconv_format;

/* A longer record is rejected, which bounds the memory that a conversion takes. */
#define BIBCONV_MAX_RECORD (16 * 1024 * 1024)

typedef struct bibconv_record_options {
    /* Its on_problem, context and keep_bom are not used. Under BIBCONV_STOP, the first record that
     * would lose anything is rejected and ends the conversion: choose BIBCONV_REPLACE to go on. */
    bibconv_options text;
    bibconv_format input_format;
    bibconv_format output_format;
    bool no_detect; /* trust `from`, or else each record's label, and judge no text */
    bool no_label;  /* leave labels as they are */
    bool repair;    /* undo earlier damage to text; it contradicts `no_detect` */
    /* A record that would lose anything is rejected, and the conversion goes on. This overrides
     * text.on_error, //IGNORE and //TRANSLIT. */
    bool reject_lossy;
    bool reserved_flags[4];
    uint64_t reserved[4];
} bibconv_record_options;

/* What was done about a finding. */
typedef enum bibconv_action {
    BIBCONV_NOTED,
    BIBCONV_RELABELLED,
    BIBCONV_REPAIRED,
    BIBCONV_TRANSLITERATED, /* this and the rest lose something */
    BIBCONV_REPLACED,
    BIBCONV_SKIPPED,
    BIBCONV_REJECTED,
    BIBCONV_GARBLED /* written, in an encoding that there is reason to think wrong */
} bibconv_action;

/* The library owns findings and records, and later releases add fields at their end. */
typedef struct bibconv_finding {
    const char *kind; /* a static name that never changes, such as "wrong-length" */
    bibconv_action action;
    uint32_t count;  /* 1, unless it stands for more of its kind in a record with very many */
    uint64_t offset; /* from the start of the input */
    const char *suggestion; /* an encoding that would fit, or NULL; lasts as the registry does */
    uint32_t code_point;    /* the character concerned, or BIBCONV_NO_CODE_POINT */
    uint32_t byte_count;    /* how many of `bytes` are set */
    uint8_t bytes[8];       /* the input concerned, or its beginning */
    char tag[4];            /* printable ASCII; "" outside a field */
    char subfield[4];       /* printable ASCII; "" outside a subfield */
    bool is_doubt;          /* no text was lost here, but some may be wrong or missing */
    bool is_repairable;     /* the option `repair` would mend it */
    uint64_t line;          /* from 1, in a textual form; otherwise 0 */
} bibconv_finding;

typedef struct bibconv_record {
    /* From 1. It is 0 for what is not a record of its own: padding before the first record, a fault
     * between the records of a textual form, and each further part of a record over
     * BIBCONV_MAX_RECORD. */
    uint64_t number;
    uint64_t offset; /* from the start of the input */
    const uint8_t *original;
    size_t original_size;
    const uint8_t *output;
    size_t output_size;   /* 0 if the record is rejected */
    const char *format;   /* "MARC 21", "UNIMARC", "MAB2", "ISO 2709", or "" if unreadable */
    const char *declared; /* the encoding that its label names, or "" */
    const char *encoding; /* the encoding that it was read in; "ascii" if that is all it holds */
    size_t finding_count;
    bool rejected;
    bool lossy;      /* written, but not all of its text */
    bool repaired;   /* written, after its structure or its text was mended */
    bool relabelled; /* written, after a false label was corrected */
} bibconv_record;

/* Called for each record in order. The record and all that it points to last until the handler
 * returns. It must not use the bibconv_records that calls it. Return false to cancel. */
typedef bool bibconv_record_handler(void *context, const bibconv_record *record);

/* `from` may be NULL, to go by each record's label, and `to` may be NULL for UTF-8. Neither may be
 * an encoding such as UTF-16, which has no place for the separators. `options` may be NULL, and is
 * copied. On failure *records is NULL. */
BIBCONV_API bibconv_status bibconv_records_open(bibconv_records **records, const char *from,
                                                const char *to,
                                                const bibconv_record_options *options,
                                                bibconv_record_handler *handler, void *context);

/* The same, with names and labels looked up in `registry`, which must outlast *records. */
BIBCONV_API bibconv_status bibconv_records_open_with(
    bibconv_records **records, const bibconv_registry *registry, const char *from, const char *to,
    const bibconv_record_options *options, bibconv_record_handler *handler, void *context);

/* Accepts NULL. */
BIBCONV_API void bibconv_records_close(bibconv_records *records);

/* Takes the whole of one chunk of a file of records. The file may be cut at any byte, and the
 * result does not depend on the cuts. Set `last` on the final chunk, which may be empty. Memory is
 * allocated only for a record larger than those before it, or in an encoding not yet met.
 *
 * Damage is not an error: it comes as findings. After `last`, and after any status but BIBCONV_OK,
 * the next chunk starts a new file. */
BIBCONV_API bibconv_status bibconv_records_convert(bibconv_records *records, const void *input,
                                                   size_t input_size, bool last);

/* What the start of a file says about the encodings of the rest. With it, a record that is too
 * short to judge alone comes out right, and sound records are checked more quickly. A survey never
 * changes, so threads may share it. */
typedef struct bibconv_survey bibconv_survey;

#define BIBCONV_SURVEY_SIZE (4 * 1024 * 1024)

/* Surveys the start of a file, as `records` would read it; it must be between files. Give it
 * BIBCONV_SURVEY_SIZE bytes if the file has as many. The result is BIBCONV_OK or BIBCONV_NO_MEMORY,
 * and *survey is then NULL. */
BIBCONV_API bibconv_status bibconv_survey_make(bibconv_survey **survey, bibconv_records *records,
                                               const void *input, size_t input_size);

/* Accepts NULL. */
BIBCONV_API void bibconv_survey_close(bibconv_survey *survey);

/* From now on, each record is judged with a copy of the survey; or alone, as at first, if that is
 * NULL. BIBCONV_BAD_OPTION if it was made with another registry. */
BIBCONV_API bibconv_status bibconv_records_use_survey(bibconv_records *records,
                                                      const bibconv_survey *survey);

/* These three are for use in the handler. Their strings are UTF-8 without control characters, of
 * bounded length, and last until the same function is next called or the handler returns. An
 * `index` from finding_count on gives NULL. */
BIBCONV_API const bibconv_finding *bibconv_record_finding(const bibconv_record *record,
                                                          size_t index);
BIBCONV_API const char *bibconv_record_message(const bibconv_record *record, size_t index);
BIBCONV_API const char *bibconv_record_id(const bibconv_record *record); /* field 001, or "" */

/* What a file in `format` has before its first record and after its last; "" for most formats. */
BIBCONV_API const char *bibconv_format_header(bibconv_format format);
BIBCONV_API const char *bibconv_format_footer(bibconv_format format);

/* How the name of a file in `format` usually ends, such as ".xml"; "" if it is not written. */
BIBCONV_API const char *bibconv_format_extension(bibconv_format format);

/* Whether the start of a file looks like ISO 2709 or MAB2. Give it 64 KB if it has as much. */
BIBCONV_API bool bibconv_records_sniff(const void *input, size_t input_size);

/* The same for every form. Returns the one that the file starts in, or BIBCONV_FORMAT_AUTO. */
BIBCONV_API bibconv_format bibconv_sniff_format(const void *input, size_t input_size);

/* For sharing a file of ISO 2709 or MAB2 among threads or machines. Given any part of it, returns
 * the first place where it can be split so that the two sides, converted as files of their own,
 * give the records and findings of the whole. Returns 0 if there is none. Parts that overlap by 4
 * KB miss no place. */
BIBCONV_API size_t bibconv_records_split(const void *input, size_t input_size);

/* Forgets the file in progress, and takes the next chunk to begin at `offset`. */
BIBCONV_API void bibconv_records_restart(bibconv_records *records, uint64_t offset);

/* ---- Whole files ---- */

/* A job does what the bibconv command does: it reads files of text or of records, unpacks gzip,
 * converts records on several threads, and writes files that appear whole or not at all. It prints
 * nothing and handles no signal, so a closed pipe raises SIGPIPE unless the program ignores that.
 * Its messages are the command's, and name an option by its flag.
 *
 * The library owns every struct of this section but the options, and later releases add fields at
 * their end. A program that is linked statically needs zlib only if it uses this section. */
typedef struct bibconv_job bibconv_job;

typedef struct bibconv_job_input {
    const char *name; /* the path as given, or "standard input" */
    size_t index;     /* among the job's inputs */
    bool of_records;  /* it is read as records, not as text */
    /* What it starts with, however it is read. Neither is set under the option `as_text`. */
    bibconv_format format;   /* as bibconv_sniff_format() */
    const char *unread_form; /* the name of a form of records that has no reader, or NULL */
} bibconv_job_input;

typedef struct bibconv_job_finding {
    const bibconv_finding *finding; /* in text, BIBCONV_REJECTED is the stop at bad input */
    const char *file;               /* as in bibconv_job_input */
    uint64_t record;                /* from 1 in each file or shard; 0 outside a record */
    uint64_t line;                  /* from 1 in each text; 0 if it does not apply */
    const char *id;                 /* field 001, or "". This and the rest are printable UTF-8. */
    const char *action;             /* its name in a report, such as "replaced" */
    const char *place;              /* "record 2 (001 n2), field 245 $b, byte 232" */
    const char *message;
} bibconv_job_finding;

typedef struct bibconv_job_progress {
    uint64_t bytes;       /* dealt with so far, as they are stored: before gzip is unpacked */
    uint64_t total_bytes; /* 0 if not known. A shard's is an estimate, which `bytes` may pass. */
    uint64_t records;
    bool to_terminal; /* the output is a terminal, where a progress bar would be in the way */
    bool finished; /* the last call, unless the job fails first; its files are not yet in place */
} bibconv_job_progress;

/* Handlers are called one at a time, in the order of the input, and each call sees what those
 * before it did. A call may come on any of the job's threads, with 256 KB of stack to spare; with
 * one thread, and for text, that is the caller of bibconv_job_run(). What a handler is given lasts
 * until it returns. Of the job's functions it may call only bibconv_job_cancel(). */
typedef void bibconv_job_input_handler(void *context, const bibconv_job_input *input);
typedef void bibconv_job_finding_handler(void *context, const bibconv_job_finding *finding);
typedef void bibconv_job_progress_handler(void *context, const bibconv_job_progress *progress);

#define BIBCONV_MAX_THREADS 1024

typedef enum bibconv_report_format {
    BIBCONV_REPORT_JSONL, /* a line of JSON for each finding, and then one for the summary */
    BIBCONV_REPORT_CSV    /* for a spreadsheet: a row for each finding, with the record's title */
} bibconv_report_format;

typedef struct bibconv_job_options {
    const bibconv_registry *registry;
    const char
        *from;      /* NULL: UTF-8 for text, and detected for records. "auto": detected for both. */
    const char *to; /* NULL: UTF-8 */

    /* Each is a path, "-" for standard output, or NULL not to be written. A file is written beside
     * its final name, and synced and renamed at the end, so `output` may be one of the inputs. A
     * symbolic link is followed. An old file keeps its owner, mode, ACL, extended attributes and
     * hard links; where a rename would lose one, or is not allowed, the result is copied over it,
     * with the calling thread's signals blocked. Devices, pipes and /dev/stdout are written
     * directly, and must not lead to an input.
     *
     * An `output` that ends in a slash is a folder, which is made if need be. It gets a file for
     * each input, named as docs/batches.md says. They all appear at the end, or none does. */
    const char *output;
    const char *report;  /* every finding, in `report_format` */
    const char *rejects; /* the original bytes of each record that is rejected or lossy */

    /* It serves plain text too, except for the policy, which is the next field. */
    bibconv_record_options conversion;
    bibconv_policy on_error_in_text;

    uint32_t threads; /* at most, for records; 0: the usable cores. They change no result. */

    /* Converts only the records that start in part `shard`, from 1, of `shard_count` equal parts of
     * the inputs, which must be regular files and not gzip. Both 0: everything. */
    uint32_t shard, shard_count;

    /* Only so many findings of each kind go to on_finding, which saves the time of wording the
     * rest; 0: all. The report and the counts always have all. */
    uint32_t findings_per_kind;

    bool as_text;         /* read even records as text; conversion.input_format must be AUTO */
    bool tally_contents;  /* fill BIBCONV_TALLY_CONTENTS, which takes a little time */
    bool checks_all_text; /* for garbled lines; otherwise a sample of each block is checked */
    /* Otherwise a textual form is plain text, unless some option is set that only records have. */
    bool reads_textual_forms;
    bool reserved_flags[8];

    bibconv_job_input_handler *on_input; /* when a file has been opened; each may be NULL */
    bibconv_job_finding_handler *on_finding;
    bibconv_job_progress_handler *on_progress; /* after each block of a few hundred KB */
    void *context;

    bibconv_report_format report_format;
    bool has_limit; /* so that a `limit` of 0 takes no record */
    bool reserved_limit_flags[3];

    /* How many records to pass over, and the most to read after those; 0: all. Both count rejected
     * records too, and count through all inputs, whatever the shard. Reading ends at the limit. */
    uint64_t skip, limit;
    uint64_t split; /* records in each file of an output folder; 0: a file for each input */
    uint64_t reserved[12];
} bibconv_job_options;

/* Takes the paths of one or more files, with "-" for standard input, and touches none yet. The
 * first that is not empty decides whether all are text or records. `options` may be NULL, and is
 * copied; `inputs`, the strings and the registry are not, and must outlast the job. Fails with
 * BIBCONV_BAD_OPTION or BIBCONV_NO_MEMORY, and *job is then NULL. */
BIBCONV_API bibconv_status bibconv_job_open(bibconv_job **job, const char *const *inputs,
                                            size_t input_count, const bibconv_job_options *options);

/* Accepts NULL. The job must not be running. */
BIBCONV_API void bibconv_job_close(bibconv_job *job);

/* Runs the job. When it returns, the job has no thread and no open or temporary file. Standard
 * input and output are used through their descriptors, past stdio's buffers, and stay open. A job
 * runs once: another call does nothing, and returns the same.
 *
 *   BIBCONV_OK            All files are in place. The summary tells whether anything was lost.
 *   BIBCONV_STOPPED       Bad input under BIBCONV_STOP. The report and the rejects are in place. An
 *                         output file is not; a device or pipe has all that came before.
 *   BIBCONV_IO_ERROR      This includes damaged gzip.
 *   BIBCONV_WRONG_FORMAT  Also for text that is followed by records or given an option for records,
 *                         for records in UTF-16, and for compression other than gzip.
 *   BIBCONV_BAD_OPTION    Also for paths that clash, and for an input that cannot be cut in shards.
 *
 * Other statuses are those of bibconv_open() and bibconv_records_convert(). After any but the first
 * two, every old file is as it was, unless the job ended while putting its files in place. The
 * order of that is rejects, report, output, so that no input is replaced before they are safe. */
BIBCONV_API bibconv_status bibconv_job_run(bibconv_job *job);

/* Removes the job's unfinished files at once, and makes bibconv_job_run() return BIBCONV_CANCELLED
 * soon, although not while it waits for a pipe to open or to take output. It is async-signal-safe,
 * and any thread may call it at any time until the job is closed. Returns whether a file that the
 * job had begun is left unwritten. */
BIBCONV_API bool bibconv_job_cancel(bibconv_job *job);

typedef struct bibconv_summary {
    uint64_t read, written, rejected;     /* records; read = written + rejected */
    uint64_t repaired, relabelled, lossy; /* of those written, as in bibconv_record */
    uint64_t findings;
    bool of_records;      /* the inputs were read as records, not as text */
    bool has_loss;        /* some finding's action loses something */
    bool output_withheld; /* the job stopped at bad input, and so did not write its output file */
    int system_error;     /* the errno behind BIBCONV_IO_ERROR, or 0 */
    const char *failure;  /* why it failed; "" after OK and STOPPED. It quotes paths as they are. */
    bool has_doubt;       /* some finding is a doubt */
    uint64_t repairable;  /* findings that the option `repair` would mend */
    uint64_t skipped;     /* records that `skip` passed over; they are not among those read */
    uint64_t files_in_folder; /* that have been put in an output folder */
} bibconv_summary;

typedef enum bibconv_tally {
    BIBCONV_TALLY_KINDS,       /* findings, by their kind */
    BIBCONV_TALLY_SUGGESTIONS, /* findings, by the encoding that would read better */
    BIBCONV_TALLY_CONTENTS     /* records, or lines of text, by the encoding that they hold */
} bibconv_tally;

typedef struct bibconv_tally_row {
    uint64_t count;
    const char *name;     /* the kind or the encoding */
    const char *format;   /* for contents, "text" or as in bibconv_record; else "" */
    const char *declared; /* for contents, as in bibconv_record; else "" */
    bool is_rest;         /* a long tally ends with one row, of no name, for all the others */
} bibconv_tally_row;

/* These two are for when bibconv_job_run() has returned, and tell how far it came even if it
 * failed. Their results last as long as the job. Rows are in the order in which they were first
 * met, from 0; NULL past the last. */
BIBCONV_API const bibconv_summary *bibconv_job_summary(const bibconv_job *job);
BIBCONV_API const bibconv_tally_row *bibconv_job_tally(const bibconv_job *job, bibconv_tally tally,
                                                       size_t index);

/* Copies a path or a message for a terminal or a log: each byte that is not part of a printable
 * UTF-8 character becomes \xHH. Four times the length, and one, is room enough. False, with
 * `output` untouched, if room or memory is lacking. */
BIBCONV_API bool bibconv_printable(const char *text, char *output, size_t output_size);

/* ---- What the library holds ---- */

BIBCONV_API const char *bibconv_version(void);
BIBCONV_API const char *bibconv_status_text(bibconv_status status);
BIBCONV_API const char *bibconv_problem_text(bibconv_problem_kind kind);

/* The built-in encodings, from 0; NULL past the last. The code pages come after the rest. */
BIBCONV_API const char *bibconv_encoding_name(size_t index);

/* The kernels that this CPU can run, best first, from 0; NULL past the last. */
BIBCONV_API const char *bibconv_kernel_name(size_t index);

#ifdef __cplusplus
}
#endif

#endif
