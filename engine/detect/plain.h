/* Detection in plain text, whose parts are its lines. */
#ifndef BC_DETECT_PLAIN_H
#define BC_DETECT_PLAIN_H

#include "detect/surveyor.h"

/* The size of the first line with its LF, CR or both, or of a part of it that ends at a blank if it
 * is very long. 0 if `size` bytes are not enough to tell, which is never so when they are `last`.
 */
size_t bc_line_size(const uint8_t *bytes, size_t size, bool last);

/* A line or a few, after which BC_SCAN_SLACK more bytes may be read. */
typedef struct bc_lines {
    bc_quick_text text;
    bc_text_kind kind;
    bool is_plain; /* ASCII in every candidate */
} bc_lines;

bc_lines bc_describe_lines(const bc_detector *detector, const uint8_t *bytes, size_t size);

/* For a line of a text that is in `usual`, which it takes clear evidence to leave. If the claim is
 * given, the verdict is sure unless it has a rival. *is_sound is set as by bc_quick_verdict(). */
bc_verdict bc_judge_line(bc_detector *detector, const bc_claim *claim, bc_candidate *usual,
                         const bc_lines *line, bool *is_sound);

/* Whether lines can be found in its bytes, which is not so of UCS-2 or EBCDIC. */
bool bc_has_ascii_lines(bc_detector *detector, const bc_name *name);

/* The form of UTF-16 or UTF-32 that the bytes look like, byte-order mark or not; else NULL. */
const char *bc_guess_wide_encoding(const uint8_t *bytes, size_t size);

/* "utf-16" or "utf-32" if the bytes open with such a byte-order mark; else NULL. */
const char *bc_marked_wide_encoding(const uint8_t *bytes, size_t size);

/* The size of the UTF-8 byte-order mark that the bytes open with, or 0. */
size_t bc_utf8_mark_size(const uint8_t *bytes, size_t size);

typedef struct bc_text_survey {
    bibconv_survey survey;
    bc_verdict verdict; /* on the text as a whole; for a given claim, as bc_judge_line()'s */
} bc_text_survey;

/* The detector must be prepared. The claim's survey is not used. */
bc_text_survey bc_survey_text(bc_detector *detector, bc_claim claim, bc_file_start file);

/* How -f auto would read the text. */
typedef struct bc_best_reading {
    bc_candidate *usual; /* NULL if nothing fits */
    bool is_mixed;       /* some line would be read in another encoding */
} bc_best_reading;

bc_best_reading bc_find_best_reading(bc_detector *detector, const bc_lines *lines);

#endif
