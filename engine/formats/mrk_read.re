/* MARCMaker's and MarcEdit's mnemonic form:
 *
 *     =LDR  00000nam\\2200000\a\4500
 *     =245  1\$aCaf{acute}e on {dollar}5 a day
 *
 * In a record of MARC-8, each name in braces stands for bytes. In one of UTF-8, only what could be
 * taken for syntax has a name, and other braces are text. */
#include <stdlib.h>

#include "detect/model.h"
#include "formats/direction_marks.h"
#include "formats/lines_read.h"
#include "formats/mrk_mixed.h"
#include "formats/textual_parsers.h"
#include "simd/utf8_valid.h"

/*!include:re2c "scanner.re" */

typedef struct mrk_record {
    bool is_ascii, is_valid_utf8; /* as it stands in the file */
    bool has_marc8_names;
    bool is_escaped; /* the field may have left the sets that it started in */
    bool has_field;
    bc_mixed_text mixed;
} mrk_record;

static void classify(bc_line *line) {
    bc_scan *scan = &(bc_scan){.end = line->end};
    const uint8_t *start = bc_skip_blanks(scan, line->start);
    const uint8_t *at = start;
    const uint8_t *marker = at;
    bool is_indented = start != line->start;
    /*!re2c
        // Spreadsheets put a tab after the tag, and web pages no-break spaces.
        gap = (" " | "\xC2\xA0"){1,2} | "\t";

        "=" ('LDR' | "000") gap?  { line->kind = BC_LEADER_LINE; line->text = at; return; }
        "=" digit{3} gap          { goto field; }
        "=" printable{3} gap      { if (!is_indented) { goto field; } return; }
        "=" printable{3}          { if (!is_indented && at == line->end) { goto field; } return; }
        "#"                       { if (!is_indented) { line->kind = BC_COMMENT_LINE; } return; }
        *                         { return; }
    */
field:
    line->kind = BC_FIELD_LINE;
    line->tag = start + 1;
    line->text = at;
}

static bool is_labelled_utf8(const bc_builder *builder) {
    return builder->has_leader && builder->record->leader[BC_LEADER_CODING] == 'a';
}

static bool is_utf8(const bc_builder *builder, const mrk_record *record) {
    return is_labelled_utf8(builder) ||
           (record->is_valid_utf8 && !record->is_ascii && record->mixed.marc8 == NULL);
}

/* ---- Names in braces ---- */

static int compare_names(const void *name, const void *mnemonic) {
    return strcmp(name, ((const bc_marc8_mnemonic *)mnemonic)->name);
}

static const bc_marc8_mnemonic *find_mnemonic(const uint8_t *start, const uint8_t *end) {
    bc_word name = bc_word_of(start + 1, bc_size_between(start, end) - 2);
    return bsearch(name.bytes, bc_marc8_mnemonics, bc_marc8_mnemonic_count,
                   sizeof *bc_marc8_mnemonics, compare_names);
}

/* Whether a name stands for more than ASCII. A hex code alone may be a byte of any encoding. */
static bool has_marc8_name(const bc_record *record) {
    bc_scan *scan = &(bc_scan){.end = record->input + record->input_size};
    const uint8_t *at = record->input;
    const uint8_t *marker = at;
    while ((at = bc_scan_for_byte(scan, at, '{')) < scan->end) {
        const uint8_t *start = at;
        /*!re2c
            "{" [0-9A-Za-z]{1,15} "}"   { goto name; }
            *                           { continue; }
        */
    name:;
        const bc_marc8_mnemonic *known = find_mnemonic(start, at);
        if (known != NULL && (known->meaning != 0 || (uint8_t)known->bytes[0] >= 0x80)) {
            return true;
        }
    }
    return false;
}

static void add_byte(bc_builder *builder, mrk_record *record, uint8_t byte, const uint8_t *where) {
    record->is_escaped |= byte == BC_ESCAPE;
    record->has_marc8_names |= byte >= 0x80;
    bc_add_control(builder, byte, where);
}

/* MARCMaker writes "--" for {mdash}, which MARC-8 lacks. A reference keeps the character, unless
 * the bytes are meant for another set, as in {esc}g{agr}. */
static void add_mnemonic(bc_builder *builder, mrk_record *record, const bc_marc8_mnemonic *known,
                         const uint8_t *where) {
    if (known->meaning != 0 && !record->is_escaped) {
        bc_buffer_print(builder->text, "&#x%04X;", known->meaning);
        record->has_marc8_names = true;
        return;
    }
    bool was_escaped = record->is_escaped;
    for (const char *byte = known->bytes; *byte != '\0'; byte++) {
        add_byte(builder, record, (uint8_t)*byte, where);
    }
    /* A name of several bytes returns to ASCII by itself. */
    record->is_escaped = known->bytes[1] != '\0' ? was_escaped : record->is_escaped;
}

static void add_marc8_name(bc_builder *builder, mrk_record *record, const uint8_t *start,
                           const uint8_t *end, bool may_be_hex) {
    static const bc_fault unknown = {
        BC_UNKNOWN_MNEMONIC, BIBCONV_NOTED, "a name in braces is not one of MARCMaker's",
        "it was kept as text, so check whether a letter belongs there"};
    const bc_marc8_mnemonic *known = find_mnemonic(start, end);
    if (known != NULL) {
        add_mnemonic(builder, record, known, start);
    } else if (may_be_hex) {
        add_byte(builder, record, (uint8_t)bc_value_of_digits(start + 1, end - 1, 16), start);
    } else {
        bc_note_fault(builder, &unknown, start);
        bc_buffer_add(builder->text, start, bc_size_between(start, end));
    }
}

/* Adds the name that starts here, or else one byte. Returns what follows. */
static const uint8_t *add_name(bc_builder *builder, mrk_record *record, const uint8_t *start,
                               const uint8_t *end) {
    bc_scan *scan = &(bc_scan){.end = end};
    const uint8_t *at = start;
    const uint8_t *marker = at;
    bool may_be_hex = false;
    /*!re2c
        "{" ("dollar" | "bsol" | "lcub" | "rcub" | "esc" | "0" [ADad]) "}"
                                    { add_marc8_name(builder, record, start, at, true); return at; }
        "{1F}"                      { bc_buffer_add_byte(builder->text, BC_DELIMITER); return at; }
        "{" hex hex "}"             { may_be_hex = true; goto other_name; }
        "{" [0-9A-Za-z]{1,15} "}"   { goto other_name; }
        *                           { add_byte(builder, record, *start, start); return at; }
    */
other_name:
    if (is_utf8(builder, record)) {
        bc_buffer_add(builder->text, start, bc_size_between(start, at));
    } else {
        add_marc8_name(builder, record, start, at, may_be_hex);
    }
    return at;
}

/* ---- Lines ---- */

static const uint8_t *add_until(bc_builder *builder, mrk_record *record, const uint8_t *at,
                                const uint8_t *end, const bc_stops *stops) {
    size_t start = builder->text->size;
    const uint8_t *stop = bc_add_until(builder, at, end, stops);
    if (BC_UNLIKELY(record->mixed.marc8 != NULL) && builder->field_start != 0) {
        bc_refer_to_letters(&record->mixed, builder, start, at);
    }
    return stop;
}

/* Adds a leader or a control field, where a backslash is a blank. */
static void add_positions(bc_builder *builder, mrk_record *record, const uint8_t *at,
                          const uint8_t *end) {
    static const bc_stops stops = {' ', {'\\', '{'}};
    while ((at = add_until(builder, record, at, end, &stops)) < end) {
        if (*at == '\\') {
            bc_buffer_add_byte(builder->text, ' ');
            at++;
        } else {
            at = add_name(builder, record, at, end);
        }
    }
}

/* People type "$c$25.00" and "only $9.95", where the form wants {dollar}. */
static void check_for_price(bc_builder *builder, const uint8_t *first, const uint8_t *sign,
                            const uint8_t *end) {
    static const bc_fault price = {
        BC_BAD_SUBFIELD_CODE, BIBCONV_NOTED, "a subfield looks like a price",
        "its \"$\" was read as a delimiter, so write {dollar} if it is text"};
    bc_scan *scan = &(bc_scan){.end = end};
    const uint8_t *at = sign;
    const uint8_t *marker = at;
    if (bc_size_between(first, sign) < 2 || (sign[-1] != ' ' && sign[-2] != '$')) {
        return;
    }
    /*!re2c
        "$" digit{1,4} "." digit{2}         { bc_note_fault(builder, &price, sign); return; }
        "$" digit{1,4} "." digit{3}         { return; }
        *                                   { return; }
    */
}

static void add_subfields(bc_builder *builder, mrk_record *record, const uint8_t *at,
                          const uint8_t *end) {
    static const bc_stops stops = {' ', {'$', '{'}};
    const uint8_t *first = at;
    while ((at = add_until(builder, record, at, end, &stops)) < end) {
        if (*at == '$') {
            check_for_price(builder, first, at, end);
            bc_buffer_add_byte(builder->text, BC_DELIMITER);
            bool has_code = builder->shape.code_size != 0;
            at++;
            at = has_code && record->is_valid_utf8 ? bc_skip_direction_marks(at, end) : at;
        } else {
            at = add_name(builder, record, at, end);
        }
    }
}

/* Returns what follows them. */
static const uint8_t *add_indicators(bc_builder *builder, mrk_record *record, const uint8_t *at,
                                     const uint8_t *end) {
    static const bc_fault too_few = {BC_BAD_INDICATORS, BIBCONV_NOTED,
                                     "the field lacks an indicator",
                                     "it got a blank, so check that the other is in its place"};
    size_t count = builder->shape.indicator_count;
    const uint8_t *start = at;
    size_t added = 0;
    bool may_be_plain = builder->shape.family == BC_FAMILY_MAB || builder->shape.code_size == 0;
    for (;; added++) {
        const uint8_t *next = bc_skip_direction_marks(at, end);
        uint8_t byte = next < end ? *next : '\0';
        /* A backslash right before the first subfield is an indicator, whatever the leader says. */
        bool is_indicator = added < count || (byte == '\\' && added < count + 2);
        /* Any other mark is the start of a text. */
        if (is_indicator || (byte == '$' && !may_be_plain)) {
            at = next;
        }
        if (!is_indicator || at == end || *at == '$') {
            break;
        }
        if (*at == '\\') {
            bc_buffer_add_byte(builder->text, ' ');
            at++;
        } else {
            at = add_name(builder, record, at, end);
        }
    }
    if (added < count && at < end && count == 2) {
        bc_buffer_add(builder->text, "  ", count - added);
        bc_note_fault(builder, &too_few, start);
    }
    return at;
}

static void add(bc_builder *builder, const bc_line *line, void *state) {
    mrk_record *record = state;
    record->is_escaped = false;
    if (line->kind == BC_LEADER_LINE) {
        bc_close_built_field(builder);
        size_t start = builder->text->size;
        add_positions(builder, record, line->text, line->end);
        bc_take_leader(builder, start, line->text);
        return;
    }
    if (!record->has_field && !record->is_ascii && !is_labelled_utf8(builder) &&
        has_marc8_name(builder->record)) {
        bc_open_mixed_text(&record->mixed, builder, record->is_valid_utf8);
    }
    record->has_field = true;
    bc_open_line_field(builder, line);
    size_t count = builder->shape.indicator_count;
    bool has_subfield = bc_size_between(line->text, line->end) > count && line->text[count] == '$';
    if (bc_is_control_line(builder, line) && !has_subfield) {
        add_positions(builder, record, line->text, line->end);
    } else {
        add_subfields(builder, record, add_indicators(builder, record, line->text, line->end),
                      line->end);
    }
    if (BC_UNLIKELY(record->mixed.marc8 != NULL)) {
        bc_decode_mixed_field(&record->mixed, builder, builder->parts_start, line->text);
    }
}

static const bc_line_form mrk = {classify, add, false, false};

static bc_item measure(bc_scan *scan, bc_position *position) {
    return bc_measure_lines(&mrk, scan, position);
}

static void parse(bc_builder *builder, bc_scan *scan) {
    const uint8_t *start = bc_skip_padding(scan, scan->at);
    size_t size = bc_size_between(start, scan->end);
    const bc_reader *reader = builder->reader;
    mrk_record record = {.is_ascii = reader->scans->find_masked(start, size, 0x80, 0x80) == size};
    record.is_valid_utf8 =
        record.is_ascii || bc_utf8_valid_prefix(reader->isa, start, size) == size;
    bc_parse_lines(&mrk, builder, scan, &record);
    bc_close_mixed_text(&record.mixed, builder);
    if (record.has_marc8_names && record.is_ascii) {
        builder->record->stated_encoding = "marc-8";
    }
}

const bc_textual_parser bc_mrk_parser = {measure, parse, NULL};

bool bc_sniff_mrk(const uint8_t *bytes, size_t size) {
    return bc_sniff_lines(&mrk, bytes, size, false);
}
