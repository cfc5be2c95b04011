/* The line format: a leader, and then lines such as "245 10 $a Title $c Author", as YAZ and
 * line_write.c have them, or "245 10$aTitle$cAuthor". Neither escapes a dollar.
 *
 * MARC::Record's as_formatted(), and so Koha, gives each subfield a line:
 *
 *     LDR 00000nam a2200000   4500
 *     001     17
 *     245 10 _aTitle
 *            _cAuthor
 */
#include "formats/lines_read.h"
#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */

enum {
    FORMATTED_SIGN = 7 /* the column of "_" in the lines of as_formatted() */
};

static bool is_sign(const uint8_t *at, const uint8_t *end) {
    return at + 1 < end && (*at == '$' || *at == '_' || *at == '*');
}

/* A word of three letters, such as "the", is taken for a tag only before a subfield. */
static bool opens_with_subfield(const uint8_t *text, const uint8_t *end) {
    return bc_size_between(text, end) > 3 && (is_sign(text + 2, end) || is_sign(text + 3, end));
}

static void classify(bc_line *line) {
    bc_scan *scan = &(bc_scan){.end = line->end};
    const uint8_t *at = line->start;
    const uint8_t *marker = at;
    /*!re2c
        number = digit{5} | " "{5} | [-#^]{5};
        tag = [0-9A-Za-z]{3};

        // This takes the whole line, or else one with "45" in the right place would be a leader.
        " "{7} "_" (any \ [ _]) any*  { goto field; }
        'LEADER ' | 'LDR '          { line->kind = BC_LEADER_LINE; line->text = at; return; }
        number printable{15} "45" printable{0,2} " "* | digit{5} [a-z] printable{18} " "*
                                    { line->kind = at == line->end ? BC_LEADER_LINE : BC_OTHER_LINE;
                                      return; }
        [A-Za-z] [a-z]{2} " "       { if (opens_with_subfield(at, line->end)) { goto field; }
                                      return; }
        tag " "                     { goto field; }
        tag                         { if (at == line->end) { goto field; } return; }
        "    "                      { line->text = at - 1; return; }
        "("                         { if (line->end[-1] == ')') { line->kind = BC_COMMENT_LINE; }
                                      return; }
        *                           { return; }
    */
field:
    line->kind = BC_FIELD_LINE;
    line->tag = line->start;
    line->text = at;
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

/* ---- The lines of as_formatted() ---- */

static bool has_formatted_subfield(const uint8_t *start, const uint8_t *end) {
    return bc_size_between(start, end) > FORMATTED_SIGN + 1 && start[FORMATTED_SIGN - 1] == ' ' &&
           start[FORMATTED_SIGN] == '_';
}

/* YAZ's lines can have "_" in the same column, but with a blank after the code. */
static bool is_formatted(bc_scan scan) {
    const uint8_t *at = bc_skip_padding(&scan, scan.at);
    if (!bc_holds_text(at, at + bc_least(bc_size_between(at, scan.end), strlen("LDR ")), "LDR ")) {
        return false;
    }
    for (const uint8_t *end = at; at < scan.end; at = end + (end < scan.end)) {
        end = bc_find_line_end(&scan, at);
        if (has_formatted_subfield(at, end) && at + FORMATTED_SIGN + 2 < end &&
            at[FORMATTED_SIGN + 2] != ' ') {
            return true;
        }
    }
    return false;
}

static void add_formatted_subfield(bc_builder *builder, const bc_line *line) {
    bc_buffer_add_byte(builder->text, BC_DELIMITER);
    add_text(builder, line->start + FORMATTED_SIGN + 1, line->end);
}

/* False if the line is not laid out in that way. */
static bool add_formatted_field(bc_builder *builder, const bc_line *line) {
    static const char indent[] = "    ";
    if (bc_is_control_line(builder, line) &&
        bc_size_between(line->text, line->end) >= strlen(indent) &&
        memcmp(line->text, indent, strlen(indent)) == 0) {
        add_text(builder, line->text + strlen(indent), line->end);
        return true;
    }
    if (!has_formatted_subfield(line->start, line->end)) {
        return false;
    }
    add_text(builder, line->text, line->start + FORMATTED_SIGN - 1);
    add_formatted_subfield(builder, line);
    return true;
}

/* ---- Fields ---- */

/* Adds a line that has blanks for a tag to the field before it. */
static void continue_field(bc_builder *builder, const bc_line *line, bool is_formatted_record) {
    const uint8_t *sign = line->start + FORMATTED_SIGN;
    if (builder->field_start == 0) {
        bc_note_fault(builder, &bc_stray_text, line->start);
    } else if (is_formatted_record) {
        add_formatted_subfield(builder, line);
    } else {
        add_subfields(builder, (marking){*sign, true, builder->shape.code_size}, sign, line->end,
                      true);
    }
}

static void add(bc_builder *builder, const bc_line *line, void *state) {
    const bool *is_formatted_record = state;
    if (line->kind == BC_LEADER_LINE) {
        bc_add_leader_line(builder, line);
        return;
    }
    if (*line->tag == ' ') {
        continue_field(builder, line, *is_formatted_record);
        return;
    }
    bc_open_line_field(builder, line);
    if (*is_formatted_record && add_formatted_field(builder, line)) {
        return;
    }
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
    bool is_formatted_record = is_formatted(*scan);
    bc_parse_lines(&lines, builder, scan, &is_formatted_record);
}

const bc_textual_parser bc_line_parser = {measure, parse, NULL};

bool bc_sniff_line(const uint8_t *bytes, size_t size) {
    return bc_sniff_lines(&lines, bytes, size, true);
}
