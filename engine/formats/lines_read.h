/* What the forms that have a field to a line share: cutting a file into lines and records, and
 * joining a line that was wrapped. */
#ifndef BC_FORMATS_LINES_READ_H
#define BC_FORMATS_LINES_READ_H

#include "formats/textual_read.h"

enum {
    BC_MOST_HEADER_LINES = 40 /* of other text, before the first record of a file */
};

typedef enum bc_line_kind {
    BC_OTHER_LINE, /* it continues the line before, if that is not empty */
    BC_EMPTY_LINE,
    BC_COMMENT_LINE,
    BC_LEADER_LINE,
    BC_FIELD_LINE
} bc_line_kind;

typedef struct bc_line {
    bc_line_kind kind;
    const uint8_t *start, *end; /* without the line end */
    const uint8_t *tag;         /* of a field */
    const uint8_t *text;        /* of a leader or a field, and of a continuation if it is marked */
    uint32_t number;            /* of its record, in a form that numbers its lines */
} bc_line;

typedef struct bc_line_form {
    /* Takes a line that is not empty, whose `text` is its start, and fills in the rest. */
    void (*classify)(bc_line *line);
    /* Adds a leader or a field, with its continuations joined on. `state` is the caller's. */
    void (*add)(bc_builder *builder, const bc_line *line, void *state);
    bool numbers_lines;
    bool wraps_at_blanks; /* and drops them */
} bc_line_form;

/* The first CR or LF from `at` on, or the end. */
const uint8_t *bc_find_line_end(bc_scan *scan, const uint8_t *at);

bc_item bc_measure_lines(const bc_line_form *form, bc_scan *scan, bc_position *position);
void bc_parse_lines(const bc_line_form *form, bc_builder *builder, bc_scan *scan, void *state);

/* Whether a file opens with a leader or with two fields, perhaps after one line of something else.
 * With `needs_leader`, only a leader and a field will do. More lines may come before a whole
 * record. */
bool bc_sniff_lines(const bc_line_form *form, const uint8_t *bytes, size_t size, bool needs_leader);

/* Adds the text of a leader's line as the leader. */
void bc_add_leader_line(bc_builder *builder, const bc_line *line);

static inline void bc_open_line_field(bc_builder *builder, const bc_line *line) {
    const bc_word tag = bc_word_of(line->tag, BC_TAG_SIZE);
    bc_open_built_field(builder, &tag, line->tag);
}

static inline bool bc_is_control_line(const bc_builder *builder, const bc_line *line) {
    return builder->shape.family == BC_FAMILY_MARC && line->tag[0] == '0' && line->tag[1] == '0';
}

#endif
