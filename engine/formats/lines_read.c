#include "formats/lines_read.h"

#include "formats/boundary.h"
#include "formats/lines_cut.h"

const uint8_t *bc_find_line_end(bc_scan *scan, const uint8_t *at) {
    enum {
        STRIDE = 256 /* so a file that has only CR is not searched to its end for each LF */
    };
    for (; at < scan->end; at += bc_least(bc_size_between(at, scan->end), STRIDE)) {
        size_t size = bc_least(bc_size_between(at, scan->end), STRIDE);
        const uint8_t *feed = memchr(at, '\n', size);
        const uint8_t *ret = memchr(at, '\r', feed != NULL ? bc_size_between(at, feed) : size);
        if (ret != NULL || feed != NULL) {
            return ret != NULL ? ret : feed;
        }
    }
    scan->met_end = true;
    return scan->end;
}

/* Takes the line at scan->at, with its line end. */
static bc_line take_line(const bc_line_form *form, bc_scan *scan) {
    bc_line line = {.start = scan->at, .end = bc_find_line_end(scan, scan->at)};
    const uint8_t *next = line.end;
    next += bc_byte_at(scan, next) == '\r';
    scan->at = next + (bc_byte_at(scan, next) == '\n');

    bc_scan rest = bc_scan_of(line.start, line.end);
    const uint8_t *first = bc_skip_padding(&rest, line.start);
    if (first == line.end) {
        line.kind = BC_EMPTY_LINE;
        return line;
    }
    /* Blanks may belong to the form, but what `cat` leaves at the start of a line does not. */
    while (line.start < first && !bc_is_blank(*line.start)) {
        line.start++;
    }
    line.text = line.start;
    form->classify(&line);
    return line;
}

static bool has_line(bc_scan *scan) {
    scan->met_end |= scan->at == scan->end;
    return scan->at < scan->end;
}

/* ---- Measuring ---- */

typedef struct lines_so_far {
    bool has_leader, has_field, has_id, has_number;
    bool follows_gap; /* an empty line came after the latest leader or field */
    uint32_t number;
} lines_so_far;

static bool is_id(const bc_line *line) {
    return line->kind == BC_FIELD_LINE && memcmp(line->tag, "001", BC_TAG_SIZE) == 0;
}

/* An empty line need not end a record, and a record may have lost its leader. */
static bool starts_record(const bc_line_form *form, const lines_so_far *seen, const bc_line *line) {
    if (form->numbers_lines) {
        return seen->has_number &&
               (line->number != seen->number || (line->kind == BC_LEADER_LINE && seen->has_leader));
    }
    return line->kind == BC_LEADER_LINE ||
           (seen->follows_gap && (is_id(line) ? seen->has_id : !seen->has_leader));
}

static bool is_part_of_record(const bc_line *line) {
    return line->kind == BC_LEADER_LINE || line->kind == BC_FIELD_LINE;
}

static void note_line(lines_so_far *seen, const bc_line *line) {
    seen->has_leader |= line->kind == BC_LEADER_LINE;
    seen->has_field |= line->kind == BC_FIELD_LINE;
    seen->has_id |= is_id(line);
    seen->has_number = true;
    seen->number = line->number;
    seen->follows_gap = false;
}

/* Whether `next` would be in its place early in a record, and is out of place after `before`. */
static bool may_follow_hidden_start(const bc_line_form *form, const bc_line *before,
                                    const bc_line *next) {
    if (before->kind != BC_FIELD_LINE) {
        return false;
    }
    if (form->numbers_lines) {
        return next->number != before->number;
    }
    return next->kind == BC_FIELD_LINE && memcmp(next->tag, "00", 2) == 0 &&
           memcmp(next->tag, before->tag, BC_TAG_SIZE) <= 0;
}

static bool is_usual_leader(const bc_line *line) {
    return line->kind == BC_LEADER_LINE &&
           bc_size_between(line->text, line->end) == BC_LEADER_SIZE &&
           (memcmp(line->text + BC_LEADER_ENTRY_MAP, "45", 2) == 0 ||
            bc_is_mab2_leader(line->text, BC_LEADER_SIZE));
}

/* If a file has no last line end, `cat` puts the first line of the next file on its last:
 *
 *     =650  \0$aCats.=LDR  00000nam a2200000   4500
 *
 * Returns where that starts in `before`, or NULL. */
static const uint8_t *find_hidden_start(const bc_line_form *form, const bc_line *before,
                                        const bc_line *next) {
    enum {
        LONGEST_FIRST_LINE = 48,
        MARK_SIZE = sizeof "\uFEFF" - 1
    };
    if (!may_follow_hidden_start(form, before, next)) {
        return NULL;
    }
    size_t size = bc_least(bc_size_between(before->text, before->end), LONGEST_FIRST_LINE);
    for (const uint8_t *at = before->end - size; at < before->end; at++) {
        bc_line tail = {.start = at, .end = before->end, .text = at};
        if (!bc_is_blank(*at)) {
            form->classify(&tail);
        }
        if (form->numbers_lines ? is_part_of_record(&tail) && tail.number == next->number
                                : is_usual_leader(&tail)) {
            bool has_mark = bc_size_between(before->text, at) >= MARK_SIZE &&
                            memcmp(at - MARK_SIZE, "\uFEFF", MARK_SIZE) == 0;
            return has_mark ? at - MARK_SIZE : at;
        }
    }
    return NULL;
}

bc_item bc_measure_lines(const bc_line_form *form, bc_scan *scan, bc_position *position) {
    const uint8_t *start = scan->at;
    bool is_inside = position->is_in_oversize_record;
    lines_so_far seen = {is_inside, is_inside, is_inside, is_inside, false, position->aleph_number};
    const uint8_t *stray = NULL; /* text after an empty line, which goes with what follows it */
    const uint8_t *end = start;
    for (bc_line before = {0}, line; has_line(scan); before = line, end = scan->at) {
        line = take_line(form, scan);
        bool has_record = seen.has_leader || seen.has_field;
        if (is_part_of_record(&line)) {
            const uint8_t *hidden = find_hidden_start(form, &before, &line);
            if (hidden != NULL) {
                end = hidden;
                break;
            }
            bool is_after_junk =
                !has_record && (line.kind == BC_LEADER_LINE || form->numbers_lines);
            if ((end != start || is_inside) &&
                (is_after_junk || starts_record(form, &seen, &line))) {
                break;
            }
            note_line(&seen, &line);
            stray = NULL;
        } else if (line.kind == BC_OTHER_LINE) {
            stray = stray == NULL && seen.follows_gap ? end : stray;
        } else if (end == start && !is_inside) {
            return (bc_item){BC_ITEM_FILLER, scan->at, NULL};
        } else {
            seen.follows_gap |= has_record && line.kind == BC_EMPTY_LINE;
        }
    }
    position->aleph_number = seen.number;
    return (bc_item){BC_ITEM_RECORD, stray != NULL ? stray : end, NULL};
}

/* ---- Parsing ---- */

static const bc_fault wrapped = {BC_FOLDED_LINES, BIBCONV_REPAIRED,
                                 "a field was wrapped into several lines", "they were joined"};
static const bc_fault untagged = {
    BC_UNTAGGED_LINE, BIBCONV_NOTED, "a line has no tag",
    "it was joined to the field before it, so check that it belongs there"};

/* Where a line was broken between words, there is little doubt that it was wrapped. */
static bool join_line(const bc_line_form *form, bc_buffer *joined, const bc_line *line) {
    bool has_blank =
        *line->text == ' ' || (joined->size != 0 && joined->bytes[joined->size - 1] == ' ');
    if (form->wraps_at_blanks && !has_blank) {
        bc_buffer_add_byte(joined, ' ');
    }
    bc_buffer_add(joined, line->text, bc_size_between(line->text, line->end));
    return has_blank || form->wraps_at_blanks;
}

/* Adds a field, and takes the lines that continue it. Returns the first that does not. */
static bc_line add_wrapped_field(const bc_line_form *form, bc_builder *builder, bc_scan *scan,
                                 const bc_line *first, bc_line next, void *state) {
    bc_buffer *joined = &builder->reader->scratch;
    const uint8_t *second = next.start;
    const uint8_t *doubtful = NULL;
    joined->size = 0;
    bc_buffer_add(joined, first->start, bc_size_between(first->start, first->end));
    for (; next.kind == BC_OTHER_LINE; next = take_line(form, scan)) {
        doubtful = !join_line(form, joined, &next) && doubtful == NULL ? next.start : doubtful;
    }
    if (joined->failed) {
        return next;
    }
    const uint8_t *input = builder->source;
    builder->source_offset = bc_size_between(input, first->start);
    builder->source = joined->bytes;
    const bc_line whole = {BC_FIELD_LINE,
                           joined->bytes,
                           joined->bytes + joined->size,
                           joined->bytes + (first->tag - first->start),
                           joined->bytes + (first->text - first->start),
                           first->number};
    form->add(builder, &whole, state);
    builder->source = input;
    builder->source_offset = 0;
    bc_note_fault(builder, doubtful != NULL ? &untagged : &wrapped,
                  doubtful != NULL ? doubtful : second)
        ->shown.subfield[0] = '\0';
    return next;
}

void bc_parse_lines(const bc_line_form *form, bc_builder *builder, bc_scan *scan, void *state) {
    /* Past the end, every line is empty. */
    for (bc_line line = take_line(form, scan), next; line.start < scan->end; line = next) {
        next = take_line(form, scan);
        if (line.kind == BC_FIELD_LINE && next.kind == BC_OTHER_LINE) {
            next = add_wrapped_field(form, builder, scan, &line, next, state);
        } else if (is_part_of_record(&line)) {
            form->add(builder, &line, state);
        } else if (line.kind == BC_OTHER_LINE) {
            bc_close_built_field(builder);
            bc_note_fault(builder, &bc_stray_text, line.start);
        }
    }
    bc_check_for_cut_line(builder);
}

void bc_add_leader_line(bc_builder *builder, const bc_line *line) {
    bc_close_built_field(builder);
    size_t start = builder->text->size;
    bc_buffer_add(builder->text, line->text, bc_size_between(line->text, line->end));
    bc_take_leader(builder, start, line->text);
}

/* ---- Sniffing ---- */

static bool is_whole_leader(const bc_line *line) {
    return line->kind == BC_LEADER_LINE &&
           bc_size_between(line->text, line->end) > BC_LEADER_ENTRY_MAP &&
           (bc_holds_text(line->text, line->end, "45") ||
            bc_holds_text(line->text, line->end, "M2.0"));
}

/* Behind a header, a whole leader and two fields must follow each other, and text must not outweigh
 * the records from there on. Numbered lines need no leader to be told from text. */
static bool sniff_behind_header(const bc_line_form *form, const uint8_t *bytes, size_t size) {
    enum {
        SHORTEST_RUN = 3
    };
    bc_scan scan = bc_scan_of(bytes, bytes + size);
    size_t others = 0;
    size_t parts = 0;
    while (has_line(&scan) && others <= BC_MOST_HEADER_LINES && parts < SHORTEST_RUN) {
        bc_line line = take_line(form, &scan);
        if (is_part_of_record(&line) &&
            (parts != 0 || form->numbers_lines || is_whole_leader(&line))) {
            parts++;
        } else if (line.kind != BC_EMPTY_LINE) {
            parts = 0;
            others++;
        }
    }
    if (parts < SHORTEST_RUN) {
        return false;
    }
    for (others = 0; has_line(&scan);) {
        bc_line line = take_line(form, &scan);
        parts += is_part_of_record(&line);
        others += line.kind == BC_OTHER_LINE;
    }
    return parts > others;
}

bool bc_sniff_lines(const bc_line_form *form, const uint8_t *bytes, size_t size,
                    bool needs_leader) {
    bc_scan scan = bc_scan_of(bytes, bytes + size);
    size_t others = 0;
    size_t fields = 0;
    bool has_leader = false;
    while (has_line(&scan) && others <= 1) {
        bc_line_kind kind = take_line(form, &scan).kind;
        others += kind == BC_OTHER_LINE;
        fields += kind == BC_FIELD_LINE;
        has_leader |= kind == BC_LEADER_LINE;
        if (needs_leader ? has_leader && kind == BC_FIELD_LINE : has_leader || fields >= 2) {
            return true;
        }
    }
    return sniff_behind_header(form, bytes, size);
}
