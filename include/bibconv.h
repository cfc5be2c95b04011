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
    BIBCONV_NO_MEMORY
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

/* ---- Text ---- */

typedef struct bibconv_converter bibconv_converter;

/* Names ignore case and punctuation. One is an encoding of bibconv_encoding_name(), a combination
 * such as "g0=iso-646,g1=iso-5428" (with ",7bit" for shifts instead of high bytes), or a name that
 * the system's iconv(3) knows. `to` may end in //IGNORE or //TRANSLIT, which override `on_error`.
 * `options` may be NULL, and is copied. On failure *converter is NULL. */
BIBCONV_API bibconv_status bibconv_open(bibconv_converter **converter, const char *from,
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

/* ---- The interface of iconv(3) ---- */

typedef void *bibconv_iconv_t;

/* These have the signatures, results and errno values of iconv_open(3), iconv(3) and
 * iconv_close(3). An encoder holds each letter until it knows that no mark follows, so end every
 * text with a call whose `input` is NULL. */
BIBCONV_API bibconv_iconv_t bibconv_iconv_open(const char *to, const char *from);
BIBCONV_API size_t bibconv_iconv(bibconv_iconv_t descriptor, char **input, size_t *input_left,
                                 char **output, size_t *output_left);
BIBCONV_API int bibconv_iconv_close(bibconv_iconv_t descriptor);

/* ---- What the library holds ---- */

BIBCONV_API const char *bibconv_version(void);
BIBCONV_API const char *bibconv_status_text(bibconv_status status);
BIBCONV_API const char *bibconv_problem_text(bibconv_problem_kind kind);

/* The built-in encodings, from 0; NULL past the last. */
BIBCONV_API const char *bibconv_encoding_name(size_t index);

/* The kernels that this CPU can run, best first, from 0; NULL past the last. */
BIBCONV_API const char *bibconv_kernel_name(size_t index);

#ifdef __cplusplus
}
#endif

#endif
