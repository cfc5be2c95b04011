#include "formats/framed_cuts.h"

#include "base/utf8.h"
#include "formats/boundary.h"
#include "formats/entry_map.h"

enum {
    /* Fewer line ends than this may be the text's own, and evenly spaced by chance. */
    CONVINCING_FOLDS = 3,
    LINE_ENDS_TRIED = 6 /* as the first two folds, where the text has line ends of its own */
};

/* Which line ends are folds. */
typedef struct folding {
    enum {
        NO_LINE_END,
        EVERY_LINE_END,
        AT_WIDTH,            /* the text's own line ends count towards the width */
        AT_WIDTH_OF_OWN_LINE /* they start a new line, as for fold(1) */
    } rule;
    size_t width;
    size_t first_column; /* not 0 where a whole file was folded, and the record starts in a line */
} folding;

static size_t find_line_end(const uint8_t *bytes, size_t at, size_t size) {
    while (at < size && !bc_is_line_end(bytes[at])) {
        at++;
    }
    return at;
}

static size_t line_end_size(const uint8_t *bytes, size_t at, size_t size) {
    return size - at >= 2 && memcmp(bytes + at, "\r\n", 2) == 0 ? 2 : 1;
}

static void note_cut(bc_record *record, size_t input_at) {
    const bc_cut cut = {(uint32_t)record->copy.size, (uint32_t)(input_at - record->copy.size)};
    bc_buffer_add(&record->cuts, &cut, sizeof cut);
}

/* Copies the input to `copy`, which has room for it, without the folds. False if a line is longer
 * than they allow. */
static bool copy_record(bc_record *record, folding folds, bool narrows_leader, bc_cuts_made *made) {
    const uint8_t *bytes = record->input;
    size_t size = record->input_size;
    bc_buffer *copy = &record->copy;
    copy->size = record->cuts.size = 0;
    *made = (bc_cuts_made){0};
    for (size_t at = 0, column = folds.first_column; at < size;) {
        bool is_full = folds.rule >= AT_WIDTH && column >= folds.width;
        bool ends_line = bc_is_line_end(bytes[at]);
        size_t length = 1;
        if (ends_line && (is_full || folds.rule == EVERY_LINE_END)) {
            at += line_end_size(bytes, at, size);
            note_cut(record, at);
            made->first_line_end = made->line_ends++ == 0 ? copy->size : made->first_line_end;
            column = 0;
        } else if (is_full) {
            return false;
        } else if (narrows_leader && copy->size < BC_LEADER_SIZE && bytes[at] >= 0x80 &&
                   bc_utf8_judge(bytes + at, size - at, &length) == BC_UTF8_WHOLE) {
            made->wide_sizes[copy->size] = (uint8_t)length;
            copy->bytes[copy->size++] = ' ';
            at += length;
            column += length;
            note_cut(record, at);
        } else {
            copy->bytes[copy->size++] = bytes[at++];
            column = ends_line && folds.rule == AT_WIDTH_OF_OWN_LINE ? 0 : column + 1;
        }
    }
    return true;
}

/* ---- Folded lines ---- */

static bool has_stated_length(const bc_buffer *copy) {
    return copy->size > BC_LEADER_SIZE && bc_stated_record_length(copy->bytes) == copy->size;
}

/* A leader and a directory have no line ends of their own. */
static size_t size_of_structure(const bc_record *record) {
    const uint8_t *end = memchr(record->copy.bytes, BC_FIELD_END, record->copy.size);
    return record->family == BC_FAMILY_MARC && end != NULL ? (size_t)(end - record->copy.bytes)
                                                           : BC_LEADER_SIZE;
}

/* Whether the cuts that were made are folds, although the record's length does not confirm it. */
static bool are_convincing(const bc_record *record, const bc_cuts_made *made) {
    return made->line_ends >= CONVINCING_FOLDS ||
           (made->line_ends != 0 && made->first_line_end <= size_of_structure(record));
}

/* Whether the copy has its stated length, and each field ends where its entry says. */
static bool fits_directory(const bc_buffer *copy) {
    if (!has_stated_length(copy)) {
        return false;
    }
    size_t base = bc_stated_base(copy->bytes);
    if (base <= BC_LEADER_SIZE || base >= copy->size) {
        return false;
    }
    bc_entry_map map = bc_read_entry_map(copy->bytes);
    for (size_t i = 0; i < bc_entries_before(&map, base); i++) {
        const uint8_t *entry = copy->bytes + BC_LEADER_SIZE + i * map.entry_size;
        size_t last = base + bc_stated_start(&map, entry) + bc_stated_length(&map, entry) - 1;
        if (last >= copy->size || copy->bytes[last] != BC_FIELD_END) {
            return false;
        }
    }
    return true;
}

/* Tries each pair of early line ends as the first two folds, with the record's end standing in for
 * a second that is not there. Only a directory can tell which pair is right. */
static bool find_folds_among_line_ends(bc_record *record, folding *found) {
    const uint8_t *bytes = record->input;
    size_t size = record->input_size;
    size_t ends[LINE_ENDS_TRIED + 1];
    size_t count = 0;
    for (size_t at = 0; count < LINE_ENDS_TRIED && (at = find_line_end(bytes, at, size)) < size;
         at += line_end_size(bytes, at, size)) {
        ends[count++] = at;
    }
    ends[count] = size;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j <= count; j++) {
            size_t line = ends[j] - ends[i] - line_end_size(bytes, ends[i], size);
            size_t width = line > ends[i] ? line : ends[i];
            bc_cuts_made made;
            *found = (folding){AT_WIDTH, width, width - ends[i]};
            if (copy_record(record, *found, false, &made) && fits_directory(&record->copy)) {
                return true;
            }
        }
    }
    return false;
}

/* The width is that of the first line, or of the second if the record starts in a line. Cutting
 * every line end comes last, for lines that were measured in characters or broken at blanks. */
static folding find_folding(bc_record *record) {
    const uint8_t *bytes = record->input;
    size_t size = record->input_size;
    size_t first = find_line_end(bytes, 0, size);
    size_t rest = first;
    while (rest < size && (bc_is_line_end(bytes[rest]) || bytes[rest] == BC_RECORD_END)) {
        rest++;
    }
    /* Line ends after the last field are only padding. */
    if (rest == size || size <= BC_LEADER_SIZE || bc_stated_record_length(bytes) == size) {
        return (folding){.rule = NO_LINE_END};
    }
    folding proven;
    if (record->family == BC_FAMILY_MARC && find_folds_among_line_ends(record, &proven)) {
        return proven;
    }
    size_t second_start = first + line_end_size(bytes, first, size);
    size_t second = find_line_end(bytes, second_start, size) - second_start;
    size_t width = second > first ? second : first;
    const folding trials[] = {{AT_WIDTH, width, width - first},
                              {AT_WIDTH_OF_OWN_LINE, width, width - first},
                              {EVERY_LINE_END, 0, 0}};
    folding likeliest = {.rule = NO_LINE_END};
    for (size_t i = 0; i < BC_COUNT(trials); i++) {
        bc_cuts_made made;
        if (!copy_record(record, trials[i], false, &made)) {
            continue;
        }
        if (has_stated_length(&record->copy)) {
            return trials[i];
        }
        bool is_likely = trials[i].rule == EVERY_LINE_END
                             ? made.first_line_end <= size_of_structure(record)
                             : are_convincing(record, &made);
        if (is_likely && likeliest.rule == NO_LINE_END) {
            likeliest = trials[i];
        }
    }
    return likeliest;
}

/* ---- A leader that is too long ---- */

/* Whether the first tag follows the leader of the copy. High bytes that each take a position of
 * their own can look like one character, and narrowing those would leave the leader short. */
static bool fields_follow_leader(const bc_record *record) {
    const bc_buffer *copy = &record->copy;
    if (copy->size < BC_LEADER_SIZE + BC_TAG_SIZE) {
        return false;
    }
    if (record->family == BC_FAMILY_MAB) {
        return bc_are_digits(copy->bytes + BC_LEADER_SIZE, BC_TAG_SIZE);
    }
    size_t end = size_of_structure(record);
    return end >= BC_LEADER_SIZE &&
           ((end - BC_LEADER_SIZE) % bc_read_entry_map(copy->bytes).entry_size == 0 ||
            (end - BC_LEADER_SIZE) % BC_USUAL_ENTRY_SIZE == 0);
}

static bool may_have_wide_leader(const bc_record *record, folding folds) {
    size_t reach = folds.rule == NO_LINE_END ? BC_LEADER_SIZE : BC_LEADER_SIZE * strlen("x\r\n");
    for (size_t at = 0; at < bc_least(reach, record->input_size); at++) {
        if (record->input[at] >= 0x80) {
            return true;
        }
    }
    return false;
}

/* ---- Both ---- */

bool bc_cut_record(bc_record *record, bc_cuts_made *made) {
    size_t size = record->input_size;
    folding folds = {.rule = NO_LINE_END};
    bool has_lines =
        memchr(record->input, '\n', size) != NULL || memchr(record->input, '\r', size) != NULL;
    if ((!has_lines && !may_have_wide_leader(record, folds)) ||
        bc_buffer_room(&record->copy, size) == NULL) {
        return false;
    }
    if (has_lines) {
        folds = find_folding(record);
    }
    if (!may_have_wide_leader(record, folds) || !copy_record(record, folds, true, made) ||
        !fields_follow_leader(record)) {
        copy_record(record, folds, false, made);
    }
    if (record->cuts.size == 0 || record->cuts.failed || record->copy.size <= BC_LEADER_SIZE) {
        record->cuts.size = 0;
        return false;
    }
    memset(record->copy.bytes + record->copy.size, 0, BC_SCAN_SLACK);
    record->original = record->copy.bytes;
    record->original_size = record->copy.size;
    return true;
}

void bc_report_cuts(bc_record *record, const bc_cuts_made *made) {
    if (made->line_ends != 0) {
        bc_report_numbers(record, BC_FOLDED_LINES, BIBCONV_REPAIRED, NULL, 0, 0, made->line_ends);
    }
    for (size_t at = 0; at < BC_LEADER_SIZE; at++) {
        if (made->wide_sizes[at] != 0) {
            bibconv_finding *shown =
                &bc_report(record, BC_BAD_LEADER, BIBCONV_REPLACED, NULL, at, 0)->shown;
            shown->byte_count = made->wide_sizes[at];
            memcpy(shown->bytes, record->input + (shown->offset - record->offset),
                   shown->byte_count);
        }
    }
}
