/* A program writes each tag of a kind alike, but for the values of its attributes. So the reader
 * keeps the latest of each kind as a pattern, and xml_kernels.h compares the next with that rather
 * than scanning it. No result depends on what was kept. */
#ifndef BC_FORMATS_XML_PATTERNS_H
#define BC_FORMATS_XML_PATTERNS_H

#include "formats/xml_scan.h"

enum {
    BC_PATTERN_HALF = 64
};

/* A well-formed tag. Start from zero, which matches nothing. */
typedef struct bc_tag_pattern {
    uint8_t bytes[2 * BC_PATTERN_HALF];
    uint64_t fixed[2]; /* a bit for each byte that must be the same */
    uint8_t size;
    uint8_t indentation; /* how many blanks it starts with */
    uint8_t value_at[3]; /* of the code; or of the tag and both indicators */
} bc_tag_pattern;

typedef struct bc_xml_patterns {
    /* Of controlfield, datafield and subfield, by bc_pattern_index(). */
    bc_tag_pattern start[3], end[3];
} bc_xml_patterns;

BC_INLINE size_t bc_pattern_index(bc_element element) {
    return (size_t)(element - BC_CONTROLFIELD);
}

/* Keeps the tag at `start`, with the blanks from `before` on, if it is of the usual shape. */
void bc_keep_tag_pattern(bc_xml_patterns *patterns, const uint8_t *before, const uint8_t *start,
                         const bc_markup *markup, const bc_tag *tag);

#endif
