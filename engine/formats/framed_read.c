#include "formats/framed_read.h"

#include "formats/boundary.h"
#include "formats/digits.h"
#include "formats/framed_cuts.h"
#include "formats/framed_repair.h"

enum {
    /* Unless the file ends sooner, nothing is decided about a byte without this many after it. */
    LOOKAHEAD = 96,
    SHORTEST_RECORD = BC_LEADER_SIZE + 2 /* with one terminator of each kind */
};

_Static_assert((int)LOOKAHEAD >= (int)BC_SCAN_SLACK, "the lookahead is what lets scans overrun");

/* How many bytes have enough after them to be judged. */
static size_t decidable(const bc_unread *input) {
    return input->last ? input->size : input->size - bc_least(input->size, LOOKAHEAD);
}

static bc_read wait_for(size_t size) {
    return (bc_read){BC_READ_NOTHING_YET, size + LOOKAHEAD};
}

static void start(const bc_framed_parser *parser, const bc_unread *input, bc_record *record,
                  size_t size) {
    bc_record_start(record, parser->family, input->bytes, size, input->offset);
}

static size_t padding_at(const bc_unread *input, size_t at) {
    return bc_padding_at(input->bytes + at, input->size - at);
}

static size_t measure_padding(const bc_unread *input) {
    static const uint8_t zeros[256];
    size_t limit = decidable(input);
    size_t at = 0;
    for (size_t step = 0; at < limit && (step = padding_at(input, at)) != 0;) {
        /* A hole in a sparse file can be gigabytes long. */
        bool is_hole =
            limit - at >= sizeof zeros && memcmp(input->bytes + at, zeros, sizeof zeros) == 0;
        at += is_hole ? sizeof zeros : step;
    }
    return at;
}

/* Reports the padding at `at` by its first few bytes, which lie outside the record. */
static void report_padding(const bc_unread *input, bc_record *record, size_t at) {
    size_t cut = record->input_size - record->original_size;
    bibconv_finding *shown =
        &bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, at - cut, 0)->shown;
    size_t size = 0;
    for (size_t step = 0;
         size < sizeof shown->bytes && (step = padding_at(input, at + size)) != 0;) {
        size += step;
    }
    shown->byte_count = (uint32_t)bc_least(size, sizeof shown->bytes);
    memcpy(shown->bytes, input->bytes + at, shown->byte_count);
}

/* Padding is reported with the record before it, which keeps the two on one side of a split. */
static void look_past_record(const bc_framed_parser *parser, const bc_unread *input,
                             bc_record *record, bool is_folded) {
    size_t at = record->input_size;
    if (at == input->size || bc_is_digit(input->bytes[at])) {
        return;
    }
    if (parser->keeps_line_end || is_folded) {
        bool is_crlf = input->size - at >= 2 && memcmp(input->bytes + at, "\r\n", 2) == 0;
        const char *line_end = is_crlf ? "\r\n" : input->bytes[at] == '\n' ? "\n" : "";
        record->line_end = parser->keeps_line_end ? line_end : "";
        at += strlen(line_end);
    }
    if (padding_at(input, at) != 0) {
        report_padding(input, record, at);
    }
}

static bool can_be_split(const bc_record *record) {
    return bc_split_framed(record->original, record->original_size) != 0;
}

BC_INLINE bool parse_sound(const bc_framed_parser *parser, bc_reader *reader, bc_record *record) {
    const uint8_t *bytes = record->original;
    if (!bc_are_eight_printable(bytes) || !bc_are_eight_printable(bytes + 8) ||
        !bc_are_eight_printable(bytes + 16)) {
        return false;
    }
    size_t field_ends = bc_scan_record(record, reader->scans);
    if (bc_has_trait(record, BC_HAS_CONTROL) &&
        (memchr(bytes, BC_RECORD_END, record->original_size - 1) != NULL ||
         (memchr(bytes, '\0', record->original_size) != NULL && can_be_split(record)))) {
        return false;
    }
    memcpy(record->leader, bytes, BC_LEADER_SIZE);
    return parser->parse_sound(reader, record, field_ends);
}

static bool parse_damaged(const bc_framed_parser *parser, bc_reader *reader, bc_record *record) {
    size_t size = record->original_size;
    size_t end = bc_find_end_of_fields(record);
    if (end <= BC_LEADER_SIZE) {
        size_t length =
            size >= BC_LEADER_DIGITS ? bc_stated_record_length(record->original) : BC_NOT_A_NUMBER;
        bool is_cut = length != BC_NOT_A_NUMBER && length > size;
        return bc_reject(record, is_cut ? BC_TRUNCATED : BC_NOT_A_RECORD, length, size);
    }
    bc_scan_record(record, reader->scans);
    memcpy(record->leader, record->original, BC_LEADER_SIZE);
    return parser->parse_damaged(reader, record, end);
}

static bool parse_copy(const bc_framed_parser *parser, bc_reader *reader, bc_record *record) {
    /* A cut that changes the record's form has taken a byte that the leader needs. */
    if (bc_is_mab2_leader(record->original, record->original_size) !=
        (parser->family == BC_FAMILY_MAB)) {
        return false;
    }
    if (bc_stated_record_length(record->original) == record->original_size &&
        bc_is_terminated(record) && parse_sound(parser, reader, record)) {
        return true;
    }
    bc_record_rewind(record);
    return parse_damaged(parser, reader, record);
}

static bc_read read_damaged(const bc_framed_parser *parser, bc_reader *reader,
                            const bc_unread *input, bc_record *record, size_t size) {
    start(parser, input, record, size);
    bc_cuts_made made;
    bool is_cut = bc_cut_record(record, &made);
    reader->scratch.failed |= record->copy.failed || record->cuts.failed;
    if (is_cut && parse_copy(parser, reader, record)) {
        bc_report_cuts(record, &made);
        look_past_record(parser, input, record, made.line_ends != 0);
        return (bc_read){BC_READ_RECORD, size};
    }
    reader->scratch.failed |= bc_record_lacks_memory(record);
    start(parser, input, record, size);
    if (!parse_damaged(parser, reader, record)) {
        return (bc_read){BC_READ_REJECTED, size};
    }
    look_past_record(parser, input, record, false);
    return (bc_read){BC_READ_RECORD, size};
}

static bc_read read_to_boundary(const bc_framed_parser *parser, bc_reader *reader,
                                const bc_unread *input, bc_record *record) {
    size_t limit = bc_least(decidable(input), BIBCONV_MAX_RECORD);
    size_t size = 0;
    bool found = bc_find_record_end(input->bytes, input->size, 1, limit, &size);
    if (!found && limit == BIBCONV_MAX_RECORD) {
        start(parser, input, record, size);
        bc_reject(record, BC_OVER_LIMIT, 0, 0);
        reader->position.is_in_oversize_record = true;
        return (bc_read){BC_READ_REJECTED, size};
    }
    if (!found && !input->last) {
        /* Asking for half as much again keeps the cost of all the searches linear. */
        return wait_for(bc_least(input->size + input->size / 2, BIBCONV_MAX_RECORD));
    }
    return read_damaged(parser, reader, input, record, size);
}

static bc_read read_record(const bc_framed_parser *parser, bc_reader *reader,
                           const bc_unread *input, bc_record *record) {
    size_t length =
        input->size > BC_LEADER_SIZE ? bc_stated_record_length(input->bytes) : BC_NOT_A_NUMBER;
    if (length != BC_NOT_A_NUMBER && length > decidable(input) && !input->last) {
        return wait_for(length);
    }
    if (length >= SHORTEST_RECORD && length <= input->size &&
        input->bytes[length - 1] == BC_RECORD_END) {
        start(parser, input, record, length);
        if (parse_sound(parser, reader, record)) {
            look_past_record(parser, input, record, false);
            return (bc_read){BC_READ_RECORD, length};
        }
        if (parser->is_one_record != NULL && parser->is_one_record(reader, record) &&
            !can_be_split(record)) {
            return read_damaged(parser, reader, input, record, length);
        }
    }
    return read_to_boundary(parser, reader, input, record);
}

bc_read bc_read_framed(const bc_framed_parser *parser, bc_reader *reader, const bc_unread *input,
                       bc_record *record) {
    if (decidable(input) == 0) {
        return wait_for(LOOKAHEAD);
    }
    if (reader->position.is_in_oversize_record) {
        size_t size = 0;
        reader->position.is_in_oversize_record =
            !bc_find_record_end(input->bytes, input->size, 0, decidable(input), &size);
        if (size != 0) {
            start(parser, input, record, size);
            return (bc_read){BC_READ_REMAINDER, size};
        }
    }
    size_t padding = bc_is_digit(input->bytes[0]) ? 0 : measure_padding(input);
    if (padding == 0) {
        return read_record(parser, reader, input, record);
    }
    if (input->offset != 0) {
        return (bc_read){BC_READ_FILLER, padding};
    }
    start(parser, input, record, 0);
    report_padding(input, record, 0);
    return (bc_read){BC_READ_REMARK, padding};
}

bool bc_opens_with_001(const bc_record *record) {
    return record->field_count == 0 && record->original_size > BC_LEADER_SIZE + BC_TAG_SIZE &&
           memcmp(record->original + BC_LEADER_SIZE, "001", BC_TAG_SIZE) == 0;
}

bc_excerpt bc_field_as_read(const bc_record *record, size_t start) {
    size_t end = bc_find_field_end(record, start, record->original_size);
    return (bc_excerpt){record->original + start, end - start};
}
