#include "formats/textual_read.h"

#include "formats/framed_read.h"

const bc_fault bc_truncated_record = {
    BC_TRUNCATED, BIBCONV_REJECTED, "the record breaks off",
    "the file was probably cut short, so copy or export it again"};
const bc_fault bc_truncated_file = {
    BC_TRUNCATED, BIBCONV_SKIPPED, "the file ends before its list of records is closed",
    "it was probably cut short and lacks records, so copy or export it again"};
const bc_fault bc_too_deep = {BC_TOO_DEEP, BIBCONV_REJECTED,
                              "the markup is nested more than 64 levels deep",
                              "no record is, so this part was not read"};
_Static_assert(BC_MAX_DEPTH == 64, "a message gives the limit");

static const bc_fault over_limit = {BC_OVER_LIMIT, BIBCONV_REJECTED,
                                    "the record is over the size limit of 16 MB",
                                    "split it in the catalogue that it came from"};
_Static_assert(BIBCONV_MAX_RECORD >> 20 == 16, "a message gives the limit");

/* A line ends in LF, CR LF or CR. The byte after the last must be readable. */
static size_t count_line_ends(const bc_record_scans *scans, const uint8_t *bytes, size_t size) {
    size_t count = scans->count(bytes, size, '\n');
    for (const uint8_t *at = bytes, *end = bytes + size;
         (at = memchr(at, '\r', bc_size_between(at, end))) != NULL;) {
        count += *++at != '\n';
    }
    return count;
}

/* An item as the reader takes it. */
typedef struct step {
    bc_read read;
    const bc_fault *fault;
    uint64_t owner; /* the offset of the record that it is part of */
} step;

static bc_read_kind kind_of_fault(const bc_fault *fault) {
    return fault->action == BIBCONV_REJECTED ? BC_READ_REJECTED : BC_READ_REMARK;
}

static step judge_item(bc_item item, const bc_unread *input, bool is_oversize,
                       bc_position *position) {
    step taken = {{BC_READ_FILLER, bc_size_between(input->bytes, item.end)}, NULL, input->offset};
    if (position->is_in_oversize_record) {
        taken.read.kind = taken.read.size != 0 ? BC_READ_REMAINDER : BC_READ_FILLER;
        taken.owner = position->oversize_offset;
        position->is_in_oversize_record = is_oversize;
    } else if (item.kind == BC_ITEM_FILLER) {
        return taken;
    } else if (is_oversize) {
        taken.read.kind = BC_READ_REJECTED;
        taken.fault = &over_limit;
        position->is_in_oversize_record = true;
        position->oversize_offset = input->offset;
    } else {
        taken.read.kind = item.kind == BC_ITEM_RECORD ? BC_READ_RECORD : kind_of_fault(item.fault);
        taken.fault = item.fault;
    }
    return taken;
}

/* Moves the reader's position past the next item, unless that needs more input. */
static step take_step(const bc_textual_parser *parser, bc_reader *reader, const bc_unread *input) {
    size_t usable = input->size - (input->last ? 0 : bc_least(input->size, BC_SCAN_SLACK));
    bool is_at_limit = usable > BIBCONV_MAX_RECORD;
    bc_scan scan = bc_scan_of(input->bytes, input->bytes + bc_least(usable, BIBCONV_MAX_RECORD));
    scan.isa = reader->isa;
    bc_position position = reader->position;
    bc_item item = usable != 0 ? parser->measure(&scan, &position) : (bc_item){0};
    if (usable == 0 || (scan.met_end && !input->last && !is_at_limit)) {
        /* Asking for half as much again keeps the cost of all the attempts linear. */
        size_t wanted = bc_least(usable + usable / 2, BIBCONV_MAX_RECORD) + BC_SCAN_SLACK + 1;
        return (step){.read = {BC_READ_NOTHING_YET, wanted}};
    }
    step taken =
        judge_item(item, input, is_at_limit && scan.met_end && item.end == scan.end, &position);
    position.line_ends += count_line_ends(reader->scans, input->bytes, taken.read.size);
    reader->position = position;
    return taken;
}

size_t bc_skim_textual(const bc_textual_parser *parser, bc_reader *reader, bc_unread input) {
    uint64_t start = input.offset;
    for (bc_read read;
         (read = take_step(parser, reader, &input).read).kind != BC_READ_NOTHING_YET;) {
        bc_pass_over(&input, read.size);
    }
    return (size_t)(input.offset - start);
}

static bc_read_kind parse_item(const bc_textual_parser *parser, bc_reader *reader,
                               bc_record *record) {
    bc_builder builder;
    bc_start_building(&builder, reader, record);
    do {
        bc_scan scan = bc_scan_of(record->input, record->input + record->input_size);
        parser->parse(&builder, &scan);
    } while (bc_must_build_again(&builder));
    const bc_fault *refusal = bc_finish_building(&builder);
    return refusal != NULL ? kind_of_fault(refusal) : BC_READ_RECORD;
}

bc_read bc_read_textual(const bc_textual_parser *parser, bc_reader *reader, const bc_unread *input,
                        bc_record *record) {
    uint64_t line = reader->position.line_ends + 1;
    step taken = {.owner = input->offset};
    if (input->size != 0) {
        taken = take_step(parser, reader, input);
    } else {
        taken.fault = parser->judge_end != NULL ? parser->judge_end(&reader->position) : NULL;
        taken.read.kind = taken.fault != NULL ? BC_READ_REMARK : BC_READ_FILLER;
    }
    bc_read read = taken.read;
    if (read.kind == BC_READ_NOTHING_YET || read.kind == BC_READ_FILLER) {
        return read;
    }
    if (!bc_is_in_range(reader->range, taken.owner)) {
        return (bc_read){BC_READ_FILLER, read.size};
    }
    bc_record_start(record, BC_FAMILY_MARC, input->bytes, read.size, input->offset);
    record->line = line;
    if (read.kind == BC_READ_RECORD) {
        read.kind = parse_item(parser, reader, record);
    } else if (taken.fault != NULL) {
        bc_report_fault(record, taken.fault, 0);
    }
    return read;
}

void bc_number_findings(const bc_reader *reader, bc_record *record) {
    /* Findings come nearly in order, so each is counted from the one before. */
    uint64_t line = record->line;
    size_t counted = 0;
    for (size_t i = 0; i < record->findings.count; i++) {
        bibconv_finding *finding = &bc_finding_at(&record->findings, i)->shown;
        size_t at = bc_least((size_t)(finding->offset - record->offset), record->input_size);
        if (at >= counted) {
            line += count_line_ends(reader->scans, record->input + counted, at - counted);
        } else {
            line -= count_line_ends(reader->scans, record->input + at, counted - at);
        }
        counted = at;
        finding->offset = record->offset + at;
        finding->line = line;
    }
}

bc_excerpt bc_find_textual_id(const bc_record *record) {
    const bc_field *field = bc_find_field(record, "001");
    bc_excerpt id = bc_field_as_read(record, field != NULL ? field->origin : record->original_size);
    size_t indicators = record->family == BC_FAMILY_MAB ? bc_least(1, id.size) : 0;
    return (bc_excerpt){id.bytes + indicators, id.size - indicators};
}
