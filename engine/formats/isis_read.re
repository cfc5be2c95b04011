/* The export of CDS/ISIS: ISO 2709 in lines of 80 bytes, often with "#" for both terminators. It
 * has no indicators, "^" opens a subfield, and text may come before the first.
 *
 * Other programs need indicators and codes. So a field from 010 on gets two blanks, and such text
 * the code "_", which CDS/ISIS does not allow for its own subfields. */
#include "formats/entry_map.h"
#include "formats/lines_read.h"
#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */

enum {
    LINE_SIZE = 80
};

static bool starts_with_leader(bc_scan *scan, const uint8_t *at) {
    const uint8_t *marker = at;
    /*!re2c
        digit{5} "0000000" digit{5} "0004500"  { return true; }
        *                                      { return false; }
    */
}

/* Returns what follows the record at `at`, or NULL unless it plainly ends where its leader says. */
static const uint8_t *find_stated_end(bc_scan *scan, const uint8_t *at) {
    size_t left = starts_with_leader(scan, at) ? bc_stated_record_length(at) : 0;
    const uint8_t *start = at;
    for (uint8_t last = 0; left != 0;) {
        bc_scan line = bc_scan_of(at, at + bc_least(left, bc_size_between(at, scan->end)));
        const uint8_t *end = bc_find_line_end(&line, at);
        line.end = end;
        if (at != start && starts_with_leader(scan, bc_skip_padding(&line, at))) {
            break;
        }
        uint8_t next = bc_byte_at(scan, end);
        left -= bc_size_between(at, end);
        if (left == 0) {
            uint8_t before_last = bc_size_between(at, end) > 1 ? end[-2] : last;
            bool is_closed = (before_last == '#' && end[-1] == '#') || end[-1] == BC_RECORD_END;
            bool is_followed = next == '\r' || next == '\n' || starts_with_leader(scan, end);
            return is_closed && is_followed ? end : NULL;
        }
        last = end[-1];
        at = end + (next == '\r');
        at += bc_byte_at(scan, at) == '\n';
        if (at == end) {
            break;
        }
    }
    return NULL;
}

/* No line of a directory has the zeros of a leader, so the lengths need not be trusted. But one
 * that holds keeps a record from taking in the next, whose leader may be damaged. */
static bc_item measure(bc_scan *scan, bc_position *position) {
    const uint8_t *at = bc_skip_padding(scan, scan->at);
    if (at != scan->at && !position->is_in_oversize_record) {
        return (bc_item){BC_ITEM_FILLER, at, NULL};
    }
    const uint8_t *end = position->is_in_oversize_record ? NULL : find_stated_end(scan, at);
    if (end != NULL) {
        return (bc_item){BC_ITEM_RECORD, bc_skip_padding(scan, end), NULL};
    }
    do {
        at = bc_skip_padding(scan, bc_find_line_end(scan, at));
    } while (at < scan->end && !starts_with_leader(scan, at));
    return (bc_item){BC_ITEM_RECORD, at, NULL};
}

/* The size of a line, without the blanks that some program put after its 80 bytes. */
static size_t size_without_fill(const uint8_t *start, const uint8_t *end) {
    while (bc_size_between(start, end) > LINE_SIZE && bc_is_blank(end[-1])) {
        end--;
    }
    return bc_size_between(start, end);
}

typedef enum folding {
    FULL_LINES,   /* a line end inside the 80 bytes is text */
    FILLED_LINES, /* blanks after them are not */
    ANY_LINES
} folding;

/* Copies the record without its line ends. */
static void unfold(bc_buffer *out, bc_scan scan, folding lines) {
    out->size = 0;
    while (scan.at < scan.end) {
        const uint8_t *end =
            lines == FULL_LINES ? scan.at + bc_least(bc_size_between(scan.at, scan.end), LINE_SIZE)
                                : bc_find_line_end(&scan, scan.at);
        bc_buffer_add(out, scan.at,
                      lines == FILLED_LINES ? size_without_fill(scan.at, end)
                                            : bc_size_between(scan.at, end));
        end += bc_byte_at(&scan, end) == '\r';
        scan.at = end + (bc_byte_at(&scan, end) == '\n');
    }
    while (out->size != 0 && bc_is_padding(out->bytes[out->size - 1])) {
        out->size--;
    }
}

typedef struct isis_record {
    const uint8_t *bytes;
    size_t size, base, count;
    uint8_t field_end;
} isis_record;

static const bc_entry_map usual_map = {BC_USUAL_LENGTH_DIGITS, BC_USUAL_START_DIGITS, 0,
                                       BC_USUAL_ENTRY_SIZE};

static const uint8_t *entry_of(const isis_record *record, size_t index) {
    return record->bytes + BC_LEADER_SIZE + index * BC_USUAL_ENTRY_SIZE;
}

/* False unless the directory is whole. */
static bool read_frame(const bc_buffer *unfolded, isis_record *record) {
    size_t base = unfolded->size > BC_LEADER_SIZE ? bc_stated_base(unfolded->bytes) : 0;
    if (base <= BC_LEADER_SIZE || base >= unfolded->size) {
        return false;
    }
    *record = (isis_record){unfolded->bytes, unfolded->size, base,
                            bc_entries_before(&usual_map, base), unfolded->bytes[base - 1]};
    return bc_base_after(&usual_map, record->count) == base &&
           (record->field_end == '#' || record->field_end == BC_FIELD_END) &&
           bc_are_digits(entry_of(record, 0), record->count * BC_USUAL_ENTRY_SIZE);
}

static bool has_true_lengths(const isis_record *record) {
    size_t at = record->base;
    for (size_t i = 0; i < record->count; i++) {
        size_t length = bc_stated_length(&usual_map, entry_of(record, i));
        at += length;
        if (length == 0 || at >= record->size || record->bytes[at - 1] != record->field_end) {
            return false;
        }
    }
    return at + 1 == record->size;
}

static bool has_true_terminators(const isis_record *record, const bc_record_scans *scans) {
    size_t size = record->size - record->base - 1;
    return size != 0 && record->bytes[record->size - 2] == record->field_end &&
           scans->count(record->bytes + record->base, size, record->field_end) == record->count;
}

/* Places are marked as if each line ended in one byte. */
static void stand_at(bc_builder *builder, const isis_record *record, const uint8_t *at) {
    builder->source_offset = bc_size_between(record->bytes, at) / LINE_SIZE;
}

static void add_field(bc_builder *builder, const isis_record *record, const uint8_t *entry,
                      const uint8_t *at, const uint8_t *end) {
    const bc_word tag = bc_word_of(entry, BC_TAG_SIZE);
    bc_scan scan = bc_scan_of(at, end);
    stand_at(builder, record, at);
    bc_open_built_field(builder, &tag, at);
    if (memcmp(entry, "00", 2) == 0) {
        bc_add_plain_text(builder, at, end);
        return;
    }
    bc_buffer_add_text(builder->text, "  ");
    for (bool is_first = true; is_first || at < end; is_first = false) {
        bool has_code = at + 1 < end && *at == '^' && at[1] > ' ' && at[1] < BC_DELETE;
        if (has_code || is_first) {
            bc_buffer_add_text(builder->text, has_code ? "\x1F" : "\x1F_");
        }
        const uint8_t *next = at < end ? bc_scan_for_byte(&scan, at + 1 + has_code, '^') : end;
        stand_at(builder, record, at);
        bc_add_plain_text(builder, at + has_code, next);
        at = next;
    }
}

static void add_fields(bc_builder *builder, const isis_record *record, bool trusts_lengths) {
    static const bc_fault changed = {
        BC_WRONG_DIRECTORY, BIBCONV_NOTED, "the field's length is not what the directory says",
        "the file was edited or converted, so check that the text is whole"};
    bc_scan scan = bc_scan_of(record->bytes + record->base, record->bytes + record->size);
    builder->source = record->bytes;
    for (size_t i = 0; i < record->count; i++) {
        size_t stated = bc_stated_length(&usual_map, entry_of(record, i)) - 1;
        const uint8_t *end =
            trusts_lengths ? scan.at + stated : bc_scan_for_byte(&scan, scan.at, record->field_end);
        add_field(builder, record, entry_of(record, i), scan.at, end);
        size_t characters = 0;
        for (const uint8_t *at = scan.at; !trusts_lengths && at < end; at++) {
            characters += (*at & 0xC0) != 0x80;
        }
        if (bc_size_between(scan.at, end) != stated && characters != stated) {
            bc_note_fault(builder, &changed, scan.at);
        }
        scan.at = end + 1;
    }
}

static void parse(bc_builder *builder, bc_scan *scan) {
    static const bc_fault bad_directory = {BC_BAD_DIRECTORY, BIBCONV_REJECTED,
                                           "the directory cannot be matched to the fields",
                                           "export the record again"};
    bc_buffer *unfolded = &builder->reader->scratch;
    isis_record record = {0};
    unfold(unfolded, *scan, FULL_LINES);
    bool is_sound = read_frame(unfolded, &record) && has_true_lengths(&record);
    if (!is_sound) {
        unfold(unfolded, *scan, FILLED_LINES);
        is_sound = read_frame(unfolded, &record) && has_true_lengths(&record);
    }
    if (!is_sound) {
        unfold(unfolded, *scan, ANY_LINES);
        bool has_frame = read_frame(unfolded, &record);
        is_sound = has_frame && has_true_lengths(&record);
        if (!is_sound && !(has_frame && has_true_terminators(&record, builder->reader->scans))) {
            bool has_leader = starts_with_leader(scan, scan->at);
            bool is_cut = has_leader && bc_stated_record_length(scan->at) > unfolded->size;
            bc_refuse(builder,
                      is_cut ? &bc_truncated_record : has_leader ? &bad_directory : &bc_no_record,
                      scan->at);
            return;
        }
    }
    size_t start = builder->text->size;
    bc_buffer_add_text(builder->text, "00000n    2200000   450 ");
    bc_take_leader(builder, start, scan->at);
    builder->record->is_isis = true;
    add_fields(builder, &record, is_sound);
}

const bc_textual_parser bc_isis_parser = {measure, parse, NULL};

/* Without its line ends it is ISO 2709 like any other. */
bool bc_sniff_isis(const uint8_t *bytes, size_t size) {
    bc_scan scan = bc_scan_of(bytes, bytes + size);
    const uint8_t *start = bc_skip_padding(&scan, bytes);
    return starts_with_leader(&scan, start) &&
           (size_without_fill(start, bc_find_line_end(&scan, start)) <= LINE_SIZE ||
            memchr(bytes, BC_FIELD_END, size) == NULL);
}
