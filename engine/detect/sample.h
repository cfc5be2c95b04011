/* A sample is the part of a text that tells encodings apart: the bytes that they read differently,
 * each with its neighbours. "Les \xE2etudes de Gen\xE1eve" gives "es \xE2etu" and "Gen\xE1eve". */
#ifndef BC_DETECT_SAMPLE_H
#define BC_DETECT_SAMPLE_H

#include "base/bytes.h"
#include "tables/encoding.h"

enum {
    BC_SAMPLE_SIZE = 512,
    /* Every control of the text but a shift or BC_DELIMITER becomes BC_FIELD_END, which leaves
     * these two free. Both pass through any decoder. */
    BC_SAMPLE_GAP = 0x01,         /* text was left out here */
    BC_SAMPLE_CUT = BC_RECORD_END /* likewise, and the character before it may be incomplete */
};

typedef struct bc_sample {
    const bc_set *left;           /* a G0 that is not ASCII, whose differences count; or NULL */
    const bc_encoding *sequences; /* an encoding whose codes of several bytes count; or NULL */
    bool has_shifts;
    size_t high_count; /* of bytes in the sample */
    size_t high_pairs; /* those of them that follow another */
    size_t sequence_count;
    uint64_t seen[4]; /* a bit for each byte value that counted */
    size_t size;
    uint8_t bytes[BC_SAMPLE_SIZE];
} bc_sample;

/* The offset of the first high byte from `at` on, or `size`. */
static inline size_t bc_skip_ascii(const uint8_t *bytes, size_t at, size_t size) {
    for (uint64_t words[2]; at + sizeof words <= size; at += sizeof words) {
        memcpy(words, bytes + at, sizeof words);
        if (((words[0] | words[1]) & UINT64_C(0x8080808080808080)) != 0) {
            break;
        }
    }
    while (at < size && bytes[at] < 0x80) {
        at++;
    }
    return at;
}

/* Whether most of its high bytes follow another, as in a script of their own. */
static inline bool bc_is_in_runs(const bc_sample *sample) {
    return 2 * sample->high_pairs > sample->high_count;
}

bool bc_has_shift(const uint8_t *text, size_t size);

/* Whether the text has a code of several bytes that stands for a letter or a mark in `sequences`,
 * which may be NULL. Other codes say too little: @2013 is a dash in danMARC2, and a year elsewhere.
 */
bool bc_has_sequence(const bc_encoding *sequences, const uint8_t *text, size_t size);

void bc_start_sample(bc_sample *sample, const bc_set *left, const bc_encoding *sequences);

/* Returns the offset of the first byte of `text` that counts, or `size`. Once a sample is half
 * full, it takes only stretches that have a byte which it lacks. */
size_t bc_add_to_sample(bc_sample *sample, const uint8_t *text, size_t size);

/* For a sample whose bytes were not added by bc_add_to_sample(). */
void bc_count_high_bytes(bc_sample *sample);

/* Copies the first stretches, of at least `size` bytes. False if they are most of the sample. */
bool bc_take_opening(const bc_sample *sample, size_t size, bc_sample *opening);

#endif
