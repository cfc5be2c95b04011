/* Aleph sequential. Each line has its record's number, the tag, two indicators and a letter:
 *
 *     000000017 24500 L $$aTitle$$cAuthor
 */
#include "formats/lines_read.h"
#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */

enum {
    NUMBER_SIZE = 9,
    INDICATORS = 2,
    RUNNING_TIME = 18, /* in the 008 of a film, where "---" is a code */
    RUNNING_TIME_SIZE = 3
};

typedef struct aleph_record {
    bool has_dashes;      /* for blanks, in place of carets */
    uint8_t open_name[BC_TAG_SIZE + INDICATORS]; /* of the latest field */
    bool is_split;        /* that field had a continuation mark */
    bool has_id;
} aleph_record;

static void classify(bc_line *line) {
    bc_scan *scan = &(bc_scan){.end = line->end};
    const uint8_t *at = line->start;
    const uint8_t *marker = at;
    /*!re2c
        digit{9} " " [\x21-\x7E] printable{4} " " [A-Za-z] " "?  { goto found; }
        *                                                          { return; }
    */
found:
    if (at[-1] == ' ' || at == line->end) {
        line->number = bc_value_of_digits(line->start, line->start + NUMBER_SIZE, 10);
        line->tag = line->start + NUMBER_SIZE + 1;
        line->text = at;
        line->kind = strncasecmp((const char *)line->tag, "LDR", BC_TAG_SIZE) == 0 ? BC_LEADER_LINE
                                                                                   : BC_FIELD_LINE;
    }
}

static bool starts_with(const uint8_t *at, const uint8_t *end, const char *text) {
    return bc_size_between(at, end) >= strlen(text) && memcmp(at, text, strlen(text)) == 0;
}

static void add_leader(bc_builder *builder, const bc_line *line, aleph_record *record) {
    size_t size = bc_size_between(line->text, line->end);
    bc_close_built_field(builder);
    size_t start = builder->text->size;
    record->has_dashes =
        memchr(line->text, '^', size) == NULL && memchr(line->text, '-', size) != NULL;
    bc_buffer_add(builder->text, line->text, size);
    bc_blank_out(builder, start, record->has_dashes ? '-' : '^');
    bc_take_leader(builder, start, line->text);
}

/* Dashes are real in an identifier, and a code in 007 and in a running time. */
static void blank_out_dashes(bc_builder *builder, const bc_line *line, size_t start) {
    uint8_t *text = builder->text->bytes + start;
    size_t size = builder->text->size - start;
    if (line->tag[2] == '6' || line->tag[2] == '8') {
        bool has_no_time = line->tag[2] == '8' && size >= RUNNING_TIME + RUNNING_TIME_SIZE &&
                           builder->record->leader[BC_LEADER_TYPE] == 'g' &&
                           memcmp(text + RUNNING_TIME, "---", RUNNING_TIME_SIZE) == 0;
        bc_blank_out(builder, start, '-');
        if (has_no_time) {
            memset(text + RUNNING_TIME, '-', RUNNING_TIME_SIZE);
        }
    } else if (line->tag[2] == '7' && size > 2 && text[2] == '-') {
        text[2] = ' ';
    }
}

static void add_control_field(bc_builder *builder, const bc_line *line,
                              const aleph_record *record) {
    size_t start = builder->text->size;
    bc_add_plain_text(builder, line->text, line->end);
    bc_blank_out(builder, start, '^');
    if (record->has_dashes && !builder->text->failed) {
        blank_out_dashes(builder, line, start);
    }
}

/* There is no escape, so of three or more dollars the last two are the delimiter. */
static void add_subfields(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    static const bc_stops stops = {' ', {'$'}};
    bc_scan *scan = &(bc_scan){.end = end};
    const uint8_t *marker = at;
    while ((at = bc_add_until(builder, at, end, &stops)) < end) {
        const uint8_t *start = at;
        /*!re2c
            "$$" [^$\x00]  { bc_buffer_add_byte(builder->text, BC_DELIMITER); at--; continue; }
            *              { bc_add_control(builder, *start, start); continue; }
        */
    }
}

/* A part of a split field ends in a caret where a blank would have been lost. */
static void restore_last_blank(bc_builder *builder) {
    if (builder->text->size > builder->parts_start) {
        bc_blank_out(builder, builder->text->size - 1, '^');
    }
}

/* Melinda splits a long field and repeats its tag. "$$9^" goes on with a new subfield, and "$$9^^"
 * with the same one. Returns the size of that mark, or 0. */
static size_t measure_split_mark(const bc_line *line) {
    return starts_with(line->text, line->end, "$$9^^$$") ? strlen("$$9^^")
           : starts_with(line->text, line->end, "$$9^$$") ? strlen("$$9^")
                                                          : 0;
}

static void continue_field(bc_builder *builder, const bc_line *line, size_t mark) {
    const uint8_t *at = line->text + mark;
    if (mark == strlen("$$9^^")) {
        restore_last_blank(builder);
        at += bc_least(strlen("$$a"), bc_size_between(at, line->end));
    }
    add_subfields(builder, at, line->end);
}

static void open_data_field(bc_builder *builder, const bc_line *line) {
    bc_add_indicators(builder);
    for (size_t i = 0; i < INDICATORS; i++) {
        const bc_word indicator = bc_word_of(line->tag + BC_TAG_SIZE + i, 1);
        bc_set_indicator(builder, i, &indicator, line->tag + BC_TAG_SIZE + i);
    }
}

static void add_field(bc_builder *builder, const bc_line *line, aleph_record *record) {
    static const bc_fault lacks_start = {
        BC_MISSING_TEXT, BIBCONV_NOTED, "a field is marked as going on from one that is not there",
        "the mark was left out, so check whether the field lacks its start"};
    record->has_id |= memcmp(line->tag, "001", BC_TAG_SIZE) == 0 ||
                      memcmp(line->tag, "SYS", BC_TAG_SIZE) == 0;
    size_t mark = measure_split_mark(line);
    bool goes_on = mark != 0 && builder->field_start != 0 &&
                   memcmp(record->open_name, line->tag, sizeof record->open_name) == 0;
    if (record->is_split && !goes_on && builder->field_start != 0) {
        restore_last_blank(builder);
    }
    record->is_split = mark != 0;
    if (goes_on) {
        continue_field(builder, line, mark);
        return;
    }
    memcpy(record->open_name, line->tag, sizeof record->open_name);
    bc_open_line_field(builder, line);
    builder->is_shape_used = true;
    bool has_subfields = starts_with(line->text, line->end, "$$");
    bool has_own_tag = builder->shape.family == BC_FAMILY_MARC && !bc_is_digit(line->tag[0]) &&
                       memcmp(line->tag + BC_TAG_SIZE, "  ", INDICATORS) == 0;
    if (!has_subfields && bc_is_control_line(builder, line)) {
        add_control_field(builder, line, record);
        return;
    }
    if (has_subfields || !has_own_tag) {
        open_data_field(builder, line);
    }
    if (mark != 0) {
        bc_note_fault(builder, &lacks_start, line->text);
    }
    add_subfields(builder, line->text + mark, line->end);
}

static void add(bc_builder *builder, const bc_line *line, void *state) {
    if (line->kind == BC_LEADER_LINE) {
        add_leader(builder, line, state);
    } else if (strncasecmp((const char *)line->tag, "FMT", BC_TAG_SIZE) != 0) {
        /* FMT is Aleph's own summary of the leader. */
        add_field(builder, line, state);
    }
}

static const bc_line_form aleph = {classify, add, .numbers_lines = true};

static bc_item measure(bc_scan *scan, bc_position *position) {
    return bc_measure_lines(&aleph, scan, position);
}

static void parse(bc_builder *builder, bc_scan *scan) {
    static const bc_fault lost_number = {
        BC_MISSING_TEXT, BIBCONV_NOTED,
        "the record has no 001, and the system number that opens its lines is not kept",
        "if items or links refer to it, have the export put it in a field"};
    aleph_record record = {0};
    const uint8_t *start = scan->at;
    bc_parse_lines(&aleph, builder, scan, &record);
    if (record.is_split && builder->field_start != 0) {
        restore_last_blank(builder);
    }
    if (!record.has_id) {
        bc_close_built_field(builder);
        bc_note_fault(builder, &lost_number, start);
    }
}

const bc_textual_parser bc_aleph_parser = {measure, parse, NULL};

bool bc_sniff_aleph(const uint8_t *bytes, size_t size) {
    return bc_sniff_lines(&aleph, bytes, size, false);
}
