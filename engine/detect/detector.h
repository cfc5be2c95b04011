/* A detector: the encodings that a text may be in, with a decoder for each once it is needed. */
#ifndef BC_DETECT_DETECTOR_H
#define BC_DETECT_DETECTOR_H

#include "base/buffer.h"
#include "detect/sample.h"
#include "simd/record_scan.h"
#include "text/names.h"

enum {
    BC_MAX_CANDIDATES = 96, /* the encodings of specs come first, if there are more */
    BC_FIRST_KNOWN_WORDS = 2048,
    BC_MAX_STATED = 8 /* other encodings that are remembered, such as UNIMARC's combinations */
};

typedef struct bc_candidate {
    const char *name;            /* lasts as long as the registry, unless it was only stated */
    const bc_encoding *encoding; /* NULL for UTF-8, and for one of the system's */
    uint16_t weight, misread_weight;
    bool is_missing;    /* the system lacks it */
    bool is_all_shifts; /* one of the system's that has no high bytes, such as ISO-2022-JP */
    bibconv_converter *decoder;
    uint8_t *pair_gains; /* see letter_pairs.h; NULL until they are needed */
} bc_candidate;

/* What known_words.c has found out about a few bytes. */
typedef struct bc_known_word {
    uint64_t bytes; /* 0 in a free entry */
    uint8_t reader; /* the index of the candidate that read them, or BC_AS_UTF8_TEXT */
    bool has_rival;
    int16_t misfit;       /* how much more they cost in that reading than as noise */
    int16_t rival_misfit; /* the same for the best other reading, as far as that matters */
    int16_t lead;         /* over that one, at the least, if the reading is expected */
} bc_known_word;

/* A hash table, which starts small since fresh memory is much of what a short run costs. */
typedef struct bc_known_words {
    bc_known_word *entries;
    size_t mask;  /* their number, less one */
    size_t count; /* of those in use */
} bc_known_words;

/* Start from zero, and set the first three. It cannot be moved once it is used. */
typedef struct bc_detector {
    const bibconv_registry *registry;
    bc_isa isa;
    const bibconv_options *spelling; /* says how to decode marks and references; may be NULL */
    bool checks_every_word;          /* of UTF-8, for text that was misread; else only some */
    bool out_of_memory; /* some answer was wrong for that reason; the caller clears it */

    /* Heaviest first, and the same in any detector of the registry. Those that were only stated
     * follow from `count` on. */
    bc_candidate *candidates;
    size_t count;
    bc_candidate *utf8;
    const bc_record_scans *scans;
    const bc_encoding *sequences; /* of the heaviest candidate that has hexadecimal codes */
    bc_name *stated;
    size_t stated_count; /* ever met */
    bc_candidate *latest;

    bc_known_words known_words;
    bc_buffer errors; /* the problems of the latest decoding */
    bc_buffer reading, scratch;
} bc_detector;

/* Must come before anything else that takes a detector. False if memory ran out. */
bool bc_prepare_detector(bc_detector *detector);
void bc_close_detector(bc_detector *detector);

/* The candidate of an encoding that a label or a caller names. If it is none of the usual ones, it
 * lasts until BC_MAX_STATED more such have been asked for. */
bc_candidate *bc_stated_candidate(bc_detector *detector, const bc_name *name);

static inline size_t bc_candidate_index(const bc_detector *detector,
                                        const bc_candidate *candidate) {
    return (size_t)(candidate - detector->candidates);
}

/* Whether escapes mean something to it. */
static inline bool bc_has_escapes(const bc_candidate *candidate) {
    return candidate->encoding != NULL ? candidate->encoding->escapes != NULL
                                       : candidate->is_all_shifts;
}

/* Whether it starts with ASCII beside a set of single bytes. */
static inline bool bc_has_upper_half(const bc_candidate *candidate) {
    const bc_encoding *encoding = candidate->encoding;
    return encoding != NULL && encoding->sequences == NULL && encoding->slots[0]->is_ascii &&
           encoding->slots[1] != NULL && encoding->slots[1]->shape != BC_SET_MULTIBYTE;
}

/* The character or mark of a byte in such an upper half; 0 if it has none. */
static inline uint32_t bc_read_high_byte(const bc_candidate *candidate, uint32_t byte,
                                         bool *is_mark) {
    const bc_encoding *encoding = candidate->encoding;
    const bc_set *set = byte % BC_HALF < ' ' && encoding->controls != NULL ? encoding->controls
                                                                           : encoding->slots[1];
    uint32_t value = bc_set_value(set, byte % BC_HALF);
    const bc_mark *mark = bc_value_mark(set, value);
    *is_mark = mark != NULL;
    return mark != NULL ? mark->code_point : value;
}

/* Whether a source's name is "auto". It may be NULL. */
static inline bool bc_means_detection(const char *name) {
    return name != NULL && bc_names_match(name, "auto");
}

/* NULL if there is none. */
bc_candidate *bc_candidate_named(const bc_detector *detector, const char *name);

/* Starts a sample of text that is said to be in `stated`. */
void bc_start_sample_for(bc_sample *sample, const bc_detector *detector,
                         const bc_candidate *stated);

/* Replaces the contents of `out` with UTF-8 that has U+FFFD for each error, and returns how many
 * errors there were; SIZE_MAX if there is no such decoder. */
size_t bc_decode(bc_detector *detector, bc_candidate *candidate, const uint8_t *bytes, size_t size,
                 bc_buffer *out);

#endif
