/* The line format: a leader, and then lines such as "245 10 $a Title $c Author", as YAZ and
 * line_write.c have them, or "245 10$aTitle$cAuthor". Neither escapes a dollar. */
#include "formats/lines_read.h"
#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */

static void classify(bc_line *line) {
    bc_scan *scan = &(bc_scan){.end = line->end};
    const uint8_t *at = line->start;
    const uint8_t *marker = at;
    /*!re2c
        number = digit{5} | " "{5} | [-#^]{5};
        tag = [0-9A-Za-z]{3};

        'LEADER ' | 'LDR '          { line->kind = BC_LEADER_LINE; line->text = at; return; }
        number printable{15} "45" printable{0,2} " "* | digit{5} [a-z] printable{18} " "*
                                    { line->kind = at == line->end ? BC_LEADER_LINE : BC_OTHER_LINE;
                                      return; }
        tag " "                     { line->kind = BC_FIELD_LINE; line->tag = line->start;
                                      line->text = at; return; }
        tag                         { if (at == line->end) {
                                          line->kind = BC_FIELD_LINE; line->tag = line->start;
                                          line->text = at;
                                      }
                                      return; }
        "    "                      { line->text = at - 1; return; }
        "("                         { line->kind = BC_COMMENT_LINE; return; }
        *                           { return; }
    */
}

/* Adds text, with the controls that line_write.c spells as <U+001B>. */
static void add_text(bc_builder *builder, const uint8_t *at, const uint8_t *end) {
    static const bc_stops stops = {' ', {'<'}};
    bc_scan *scan = &(bc_scan){.end = end};
    const uint8_t *marker = at;
    while ((at = bc_add_until(builder, at, end, &stops)) < end) {
        const uint8_t *start = at;
        /*!re2c
            "<U+00" ([0189] hex | "7F") ">"  {
                bc_add_code_point(builder, bc_value_of_digits(start + 3, at - 1, 16), start);
                continue; }
            *   { bc_add_control(builder, *start, start); continue; }
        */
    }
}

/* How one field marks its subfields. */
typedef struct marking {
    uint8_t sign;
    bool is_spaced; /* a blank comes before the sign and after the code */
    size_t code_size;
} marking;

static const uint8_t *skip_code(const uint8_t *at, const uint8_t *end, size_t code_size) {
    for (; code_size > 0 && at < end; code_size--) {
        for (at++; at < end && (*at & 0xC0) == 0x80;) {
            at++;
        }
    }
    return at;
}

/* Whether the sign at `at` opens a subfield, in text that began at `start`. Without blanks, only
 * habit tells: "$c$9.00" is a price, and "$6245-01/$1" names a script. */
static bool opens_subfield(marking marks, const uint8_t *start, const uint8_t *at,
                           const uint8_t *end) {
    if (marks.is_spaced) {
        const uint8_t *after = skip_code(at + 1, end, marks.code_size);
        return at > start && at[-1] == ' ' && after < end && *after == ' ';
    }
    bool is_digit = at + 1 < end && bc_is_digit(at[1]);
    bool is_letter = at + 1 < end && (at[1] | 0x20) >= 'a' && (at[1] | 0x20) <= 'z';
    bool names_script = at > start && at[-1] == '/' && at + 1 < end && at[1] == '1';
    return is_letter || (is_digit && at > start && !names_script);
}

static const uint8_t *find_subfield(marking marks, const uint8_t *start, const uint8_t *end) {
    bc_scan scan = bc_scan_of(start, end);
    const uint8_t *at = bc_scan_for_byte(&scan, start, marks.sign);
    while (at < end && !opens_subfield(marks, start, at, end)) {
        at = bc_scan_for_byte(&scan, at + 1, marks.sign);
    }
    return at;
}

/* `at` is at a sign, or at text that has none before it. */
static void add_subfields(bc_builder *builder, marking marks, const uint8_t *at, const uint8_t *end,
                          bool has_sign) {
    for (; at < end; has_sign = true) {
        if (has_sign) {
            const uint8_t *code = at + 1;
            at = skip_code(code, end, marks.code_size);
            bc_buffer_add_byte(builder->text, BC_DELIMITER);
            bc_add_plain_text(builder, code, at);
            at += marks.is_spaced && at < end && *at == ' ';
        }
        const uint8_t *next = find_subfield(marks, at, end);
        add_text(builder, at, next - (marks.is_spaced && next < end));
        at = next;
    }
}

static bool is_sign(const uint8_t *at, const uint8_t *end) {
    return at + 1 < end && (*at == '$' || *at == '_' || *at == '*');
}

static void add(bc_builder *builder, const bc_line *line, void *state) {
    (void)state;
    if (line->kind == BC_LEADER_LINE) {
        bc_add_leader_line(builder, line);
        return;
    }
    bc_open_line_field(builder, line);
    const uint8_t *end = line->end;
    const uint8_t *at = skip_code(line->text, end, builder->shape.indicator_count);
    bool has_blank = at < end && *at == ' ';
    marking marks = {'$', has_blank, builder->shape.code_size};
    const uint8_t *first = at + has_blank;
    const uint8_t *after_code = first < end ? skip_code(first + 1, end, marks.code_size) : end;
    bool has_sign = is_sign(first, end) && (has_blank ? after_code == end || *after_code == ' '
                                                      : *first == '$');
    bool has_own_tag = builder->shape.family == BC_FAMILY_MARC && !bc_is_digit(line->tag[0]);
    if (!has_sign && (bc_is_control_line(builder, line) || has_own_tag)) {
        add_text(builder, line->text, end);
        return;
    }
    if (has_blank && !has_sign && first + 1 < end && *first == '$' && bc_is_usual_code(first[1]) &&
        builder->shape.family == BC_FAMILY_MARC) {
        has_sign = true; /* as in "245 10 $aTitle" */
        marks.is_spaced = false;
    }
    marks.sign = has_sign ? *first : '$';
    add_text(builder, line->text, at);
    add_subfields(builder, marks, first, end, has_sign);
}

static const bc_line_form lines = {classify, add, false, false};

static bc_item measure(bc_scan *scan, bc_position *position) {
    return bc_measure_lines(&lines, scan, position);
}

static void parse(bc_builder *builder, bc_scan *scan) {
    bc_parse_lines(&lines, builder, scan, NULL);
}

const bc_textual_parser bc_line_parser = {measure, parse, NULL};

bool bc_sniff_line(const uint8_t *bytes, size_t size) {
    return bc_sniff_lines(&lines, bytes, size, true);
}
