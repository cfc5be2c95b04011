/* Detection in plain text, whose parts are its lines. */
#ifndef BC_DETECT_PLAIN_H
#define BC_DETECT_PLAIN_H

#include "detect/surveyor.h"

/* The size of the first line with its newline, or of a part of it that ends at a blank if it is
 * very long. 0 if `size` bytes are not enough to tell, which is never so when they are `last`. */
size_t bc_line_size(const uint8_t *bytes, size_t size, bool last);

/* A line or a few, after which BC_SCAN_SLACK more bytes may be read. */
typedef struct bc_lines {
    bc_quick_text text;
    bc_text_kind kind;
    bool is_plain; /* ASCII in every candidate */
} bc_lines;

bc_lines bc_describe_lines(const bc_detector *detector, const uint8_t *bytes, size_t size);

/* Takes a quick check for an answer where it can. */
bc_verdict bc_judge_lines(bc_detector *detector, const bc_claim *claim, const bc_lines *lines,
                          bool *is_sound);

/* "utf-16le" or "utf-16be" if the bytes look like that without a byte-order mark; else NULL. */
const char *bc_guess_unmarked_utf16(const uint8_t *bytes, size_t size);

/* "utf-16" or "utf-32" if the bytes open with such a byte-order mark; else NULL. */
const char *bc_marked_wide_encoding(const uint8_t *bytes, size_t size);

typedef struct bc_text_survey {
    bibconv_survey survey;
    bc_verdict verdict; /* on the text as a whole */
    size_t high_count;  /* of bytes that the verdict rests on */
} bc_text_survey;

/* The detector must be prepared. The claim's survey is not used. */
bc_text_survey bc_survey_text(bc_detector *detector, bc_claim claim, bc_file_start file);

#endif
