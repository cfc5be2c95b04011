/* Gathering the evidence for a survey from the texts of a file. */
#ifndef BC_DETECT_SURVEYOR_H
#define BC_DETECT_SURVEYOR_H

#include "detect/judge.h"
#include "detect/lookalike.h"

/* A survey of nothing. The detector must be prepared. */
bibconv_survey bc_survey_of_nothing(const bc_detector *detector, bool is_given);

/* A survey in the making. Start from zero. */
typedef struct bc_surveyor {
    bc_evidence encodings, misreadings;
    bc_weighing latest; /* of the latest text in a script of high bytes */
    bool has_latest;
    size_t agreeing_count; /* of such texts, not as stated but in the encoding of the one before */
    size_t agreeing_in_a_row; /* of those, among the latest that were weighed */
    bc_lookalike_evidence lookalikes;
    bc_buffer stretch;
    size_t stretch_count;
    bool has_seen_end;
    size_t text_count;     /* in the present stretch; the caller counts them */
    size_t earlier_doubts; /* before it */
} bc_surveyor;

/* Copies up to `size` bytes from `offset` on, and returns how many. Fewer means the end. */
typedef size_t bc_start_reader(void *file, size_t offset, uint8_t *buffer, size_t size);

typedef struct bc_file_start {
    bc_start_reader *read;
    void *file;
} bc_file_start;

typedef struct bc_bytes_in_memory {
    const uint8_t *bytes;
    size_t size;
} bc_bytes_in_memory;

bc_start_reader bc_read_memory;

/* A survey takes the first few texts of each stretch of 128 KB, and more of them where there is
 * doubt. That sees all of a file's start at a small part of the cost. */
typedef struct bc_stretch {
    const uint8_t *bytes; /* with BC_SCAN_SLACK zeros after them */
    size_t size;
    bool is_first, is_last; /* of the file */
} bc_stretch;

/* False when there is no more to survey. */
bool bc_next_stretch(bc_surveyor *surveyor, bc_file_start file, bc_stretch *stretch);
bool bc_stretch_is_done(const bc_surveyor *surveyor);

/* For a text with high bytes or shifts, and a claim whose survey is of nothing. The first returns
 * false if it needs the second. */
bool bc_survey_quickly(bc_surveyor *surveyor, bc_detector *detector, const bc_claim *claim,
                       bc_quick_text text, bc_text_kind kind);
void bc_survey_sample(bc_surveyor *surveyor, bc_detector *detector, const bc_claim *claim,
                      const bc_sample *sample, bool is_utf8);

/* Frees what the surveyor holds. */
bibconv_survey bc_finish_survey(bc_surveyor *surveyor, bc_detector *detector, bool is_given);

#endif
