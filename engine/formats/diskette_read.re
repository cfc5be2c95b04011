/* MAB2's diskette form: "### " and the leader, and then a line for each field, with its tag and one
 * indicator. */
#include "formats/lines_read.h"
#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */

static void classify(bc_line *line) {
    bc_scan *scan = &(bc_scan){.end = line->end};
    const uint8_t *at = line->start;
    const uint8_t *marker = at;
    /*!re2c
        "### "                          { line->kind = BC_LEADER_LINE; line->text = at; return; }
        [0-9A-Z] digit digit [ A-Za-z]  { line->kind = BC_FIELD_LINE; line->tag = line->start;
                                          line->text = at - 1; return; }
        *                               { return; }
    */
}

/* Fields come in the order of their tags, which is all that tells one from "100 Jahre ...". */
static void open_field(bc_builder *builder, const bc_line *line, uint8_t *last_tag) {
    static const bc_fault out_of_order = {
        BC_UNTAGGED_LINE, BIBCONV_NOTED, "a line starts with a lower tag than the one before it",
        "it was read as a field, so check that it is not wrapped text"};
    bc_open_line_field(builder, line);
    if (*line->text == ' ' && bc_is_digit(*last_tag) &&
        memcmp(line->tag, last_tag, BC_TAG_SIZE) < 0) {
        bc_note_fault(builder, &out_of_order, line->start);
    }
    memcpy(last_tag, line->tag, BC_TAG_SIZE);
}

static void add(bc_builder *builder, const bc_line *line, void *state) {
    if (line->kind == BC_LEADER_LINE) {
        bc_add_leader_line(builder, line);
        return;
    }
    open_field(builder, line, state);
    bc_scan scan = bc_scan_of(line->text, line->end);
    for (const uint8_t *stop = NULL; stop != line->end; scan.at = stop + (stop < line->end)) {
        stop = bc_scan_for_byte(&scan, scan.at, BC_DELIMITER);
        bc_add_plain_text(builder, scan.at, stop);
        bc_buffer_add(builder->text, stop, stop < line->end);
    }
}

static const bc_line_form diskette = {classify, add, .wraps_at_blanks = true};

static bc_item measure(bc_scan *scan, bc_position *position) {
    return bc_measure_lines(&diskette, scan, position);
}

static void parse(bc_builder *builder, bc_scan *scan) {
    builder->is_always_mab2 = true;
    builder->shape = (bc_shape){BC_FAMILY_MAB, 1, 1};
    uint8_t last_tag[BC_TAG_SIZE] = {0};
    bc_parse_lines(&diskette, builder, scan, last_tag);
}

const bc_textual_parser bc_diskette_parser = {measure, parse, NULL};

/* A heading in Markdown opens the same way, so the version must be there too. */
bool bc_sniff_diskette(const uint8_t *bytes, size_t size) {
    return bc_sniff_lines(&diskette, bytes, size, true) &&
           bc_holds_text(bytes, bytes + size, "M2.0");
}
