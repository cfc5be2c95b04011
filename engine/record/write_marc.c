/* Writing ISO 2709 and MAB2. */
#include "record/record.h"

static void put_number(uint8_t *out, size_t value, size_t digits) {
    while (digits-- > 0) {
        out[digits] = (uint8_t)('0' + value % 10);
        value /= 10;
    }
}

#define WITH_EACH_DIGIT(tens)                                                                      \
    tens "0" tens "1" tens "2" tens "3" tens "4" tens "5" tens "6" tens "7" tens "8" tens "9"

/* "00" to "99". */
static const char digit_pairs[] = WITH_EACH_DIGIT("0") WITH_EACH_DIGIT("1") WITH_EACH_DIGIT("2")
    WITH_EACH_DIGIT("3") WITH_EACH_DIGIT("4") WITH_EACH_DIGIT("5") WITH_EACH_DIGIT("6")
        WITH_EACH_DIGIT("7") WITH_EACH_DIGIT("8") WITH_EACH_DIGIT("9");

static inline void put_four_digits(uint8_t *out, uint32_t value) {
    memcpy(out, digit_pairs + (size_t)(value / 100) * 2, 2);
    memcpy(out + 2, digit_pairs + (size_t)(value % 100) * 2, 2);
}

static inline void put_five_digits(uint8_t *out, uint32_t value) {

    out[0] = '0';
    if (BC_UNLIKELY(value >= 10000)) {
        out[0] = (uint8_t)('0' + value / 10000);
        value %= 10000;
    }
    put_four_digits(out + 1, value);
}

static size_t largest_number(size_t digits) {
    size_t limit = 1;
    while (digits-- > 0) {
        limit *= 10;
    }
    return limit - 1;
}

static size_t base_address(const bc_record *record) {
    return BC_LEADER_SIZE + record->field_count * record->layout.entry_size + 1;
}

static size_t record_length(const bc_record *record) {
    size_t length = record->dialect == BC_MAB2 ? BC_LEADER_SIZE + record->field_count * BC_TAG_SIZE
                                               : base_address(record);
    for (size_t i = 0; i < record->field_count; i++) {
        length += record->fields[i].size;
    }
    return length + record->field_count + 1;
}

/* A number that does not fit is written as zeros. */
static void put_lengths(bc_record *record, size_t length) {
    put_five_digits(record->leader, length <= BC_MAX_LENGTH ? (uint32_t)length : 0);
    if (record->dialect != BC_MAB2) {
        size_t base = base_address(record);
        put_five_digits(record->leader + BC_LEADER_BASE,
                        base <= BC_MAX_LENGTH ? (uint32_t)base : 0);
    }
}

void bc_update_leader(bc_record *record) {
    if (!record->is_tidy) {
        put_lengths(record, record_length(record));
    }
}

static void copy_with_new_leader(bc_record *record) {
    bc_buffer_add(&record->output, record->shown.original, record->shown.original_size);
    if (!record->output.failed) {
        memcpy(record->output.bytes, record->leader, BC_LEADER_SIZE);
    }
}

/* Writes the leader of a record that is to be rebuilt. NULL if it cannot be written. */
static uint8_t *begin_record(bc_record *record) {
    size_t length = record_length(record);
    if (length > BC_MAX_LENGTH) {
        bc_report_numbers(record, BC_RECORD_TOO_LONG, BIBCONV_REJECTED, NULL, 0, BC_MAX_LENGTH,
                          length);
        return NULL;
    }
    uint8_t *out = bc_buffer_room(&record->output, length);
    if (out != NULL) {
        put_lengths(record, length);
        memcpy(out, record->leader, BC_LEADER_SIZE);
        out[length - 1] = BC_RECORD_END;
        record->output.size = length;
    }
    return out;
}

static bool write_directory(bc_record *record, uint8_t *entry) {
    const bc_layout layout = record->layout;
    bool is_usual = layout.length_digits == 4 && layout.start_digits == 5 && layout.extra_size == 0;
    size_t longest = is_usual ? 9999 : largest_number(layout.length_digits);
    size_t furthest = is_usual ? BC_MAX_LENGTH : largest_number(layout.start_digits);
    size_t start = 0;
    const bc_field *end = record->fields + record->field_count;
    for (const bc_field *field = record->fields; field < end; field++, entry += layout.entry_size) {
        size_t length = field->size + 1U;
        if (length > longest) {
            bc_report_numbers(record, BC_FIELD_TOO_LONG, BIBCONV_REJECTED, field, field->origin,
                              longest, length);
            return false;
        }
        if (start > furthest) {
            bc_report_numbers(record, BC_RECORD_TOO_LONG, BIBCONV_REJECTED, NULL, 0, furthest,
                              record->output.size);
            return false;
        }
        if (is_usual) {
            memcpy(entry, field->entry, BC_TAG_SIZE + 1);
            put_four_digits(entry + BC_TAG_SIZE, (uint32_t)length);
            put_five_digits(entry + BC_TAG_SIZE + 4, (uint32_t)start);
        } else {
            memcpy(entry, field->entry, layout.entry_size);
            put_number(entry + BC_TAG_SIZE, length, layout.length_digits);
            put_number(entry + BC_TAG_SIZE + layout.length_digits, start, layout.start_digits);
        }
        start += length;
    }
    *entry = BC_FIELD_END;
    return true;
}

/* Copies fields that still lie next to each other in one go. `head` bytes before each belong to it.
 */
static void write_fields(const bc_record *record, uint8_t *out, size_t head) {
    const bc_field *end = record->fields + record->field_count;
    for (const bc_field *field = record->fields; field < end; field++) {
        const bc_field *first = field;
        while (field + 1 < end && field[1].text == field->text + field->size + 1 + head &&
               field->text[field->size] == BC_FIELD_END) {
            field++;
        }
        size_t size = (size_t)(field->text - first->text) + field->size;
        if (head != 0) {
            memcpy(out, first->entry, BC_TAG_SIZE);
        }
        memcpy(out + head, first->text, size);
        out += head + size;
        *out++ = BC_FIELD_END;
    }
}

void bc_write_iso2709(bc_record *record) {
    if (record->is_tidy) {
        copy_with_new_leader(record);
        return;
    }
    uint8_t *out = begin_record(record);
    if (out != NULL && write_directory(record, out + BC_LEADER_SIZE)) {
        write_fields(record, out + base_address(record), 0);
    }
}

void bc_write_mab2(bc_record *record) {
    if (record->is_tidy) {
        copy_with_new_leader(record);
    } else {
        uint8_t *out = begin_record(record);
        if (out != NULL) {
            write_fields(record, out + BC_LEADER_SIZE, BC_TAG_SIZE);
        }
    }
    bc_buffer_add_text(&record->output, record->line_end);
}
