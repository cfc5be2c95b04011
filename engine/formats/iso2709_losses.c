#include "formats/iso2709_losses.h"

#include "formats/stale_lengths.h"

enum {
    FIELDS_AT_ONCE = 32 * 1024 /* which bounds the memory; a record of a legal length has fewer */
};

/* Whether the number after a wrong length agrees with the field as it is, so that only the length
 * itself is wrong. That is the next field's start, or else the record's length. */
static bool is_slip(const bc_record *record, const bc_entry_map *map, const bc_field *field) {
    const bc_field *next = field + 1;
    if (next == record->fields + record->field_count ||
        next->origin != field->origin + field->size + 1) {
        return bc_stated_record_length(record->original) == record->original_size;
    }
    return bc_stated_start(map, next->tag) - bc_stated_start(map, field->tag) == field->size + 1U;
}

/* Lists the fields whose entries say something of their size. */
static size_t list_texts(bc_stated_text *texts, const bc_record *record, const bc_entry_map *map,
                         size_t first) {
    const bc_field *end = record->fields + bc_least(first + FIELDS_AT_ONCE, record->field_count);
    size_t longest = bc_largest_number(map->length_digits);
    size_t count = 0;
    for (const bc_field *field = record->fields + first; field < end; field++) {
        size_t stated = bc_stated_length(map, field->tag);
        if (stated == field->size + 1U || (stated != 0 && stated != BC_NOT_A_NUMBER &&
                                           field->size < longest && !is_slip(record, map, field))) {
            texts[count++] = (bc_stated_text){field->text, field->size, stated - 1, field, 0};
        }
    }
    return count;
}

/* After the place where two records were joined, the fields have each other's entries. So nearly
 * all from there to the end are wrong, and seldom just too short. */
static bool are_fused(const bc_stated_text *texts, size_t count) {
    size_t wrong = 0;
    size_t longer = 0;
    for (size_t i = 0; i < count; i++) {
        wrong += texts[i].expected != texts[i].size;
        longer += texts[i].expected < texts[i].size;
    }
    return wrong >= 2 && 3 * wrong > 2 * count && (longer != 0 || wrong > 2);
}

/* For the fields from `first` on. False if there is no more to say of the record. */
static bool report_some_losses(bc_reader *reader, bc_record *record, const bc_entry_map *map,
                               size_t first) {
    bc_stated_text *texts = (bc_stated_text *)bc_buffer_room(
        &reader->scratch, bc_least(record->field_count, FIELDS_AT_ONCE) * sizeof *texts);
    if (texts == NULL) {
        return false;
    }
    size_t count = list_texts(texts, record, map, first);
    reader->scratch.failed |= !bc_explain_lengths(texts, count);
    bool is_first = true;
    for (const bc_stated_text *text = texts; text < texts + count; text++) {
        const bc_field *field = text->field;
        if (text->expected == text->size) {
            continue;
        }
        if (is_first && are_fused(text, (size_t)(texts + count - text))) {
            bc_report(record, BC_FUSED_RECORDS, BIBCONV_NOTED, field, field->origin, 0);
            return false;
        }
        is_first = false;
        bc_report_numbers(record, text->expected > text->size ? BC_MISSING_TEXT : BC_EXTRA_TEXT,
                          BIBCONV_NOTED, field, field->origin, text->expected, text->size)
            ->subject = "field";
    }
    return true;
}

void bc_report_losses(bc_reader *reader, bc_record *record, const bc_entry_map *map) {
    for (size_t first = 0;
         first < record->field_count && report_some_losses(reader, record, map, first);) {
        first += FIELDS_AT_ONCE;
    }
}

/* ---- Records that cannot be paired ---- */

static size_t length_of_entry(const bc_record *record, const bc_entry_map *map, size_t index) {
    return bc_stated_length(map, record->original + BC_LEADER_SIZE + index * map->entry_size);
}

static bool fits(const bc_field *stretch, size_t length) {
    return bc_may_have_grown(stretch->text, stretch->size, length - 1);
}

/* Whether a field of this length was only cut up by stray terminators. */
static bool is_cut_up(const bc_field *stretch, const bc_field *end, size_t length) {
    const bc_field *last = stretch;
    while (last + 1 < end && last->origin + last->size + 1U - stretch->origin < length) {
        last++;
    }
    const bc_field whole = {.text = stretch->text,
                            .size = last->origin + last->size - stretch->origin};
    return last != stretch && fits(&whole, length);
}

void bc_explain_rejection(bc_record *record, const bc_entry_map *map, size_t base, size_t count) {
    const bc_field *stretches = record->fields;
    size_t entries = bc_entries_before(map, base);
    size_t both = bc_least(entries, count);
    size_t front = 0;
    while (front < both && fits(&stretches[front], length_of_entry(record, map, front))) {
        front++;
    }
    size_t back = 0;
    while (front + back < both &&
           fits(&stretches[count - 1 - back], length_of_entry(record, map, entries - 1 - back))) {
        back++;
    }
    size_t stated = bc_stated_record_length(record->original);
    if (front == 0 || entries == count || stated == record->original_size ||
        bc_base_after(map, entries) != base) {
        return;
    }
    bool has_one_gap = front + back + 1 >= both;
    if (count < entries && has_one_gap && stated > record->original_size) {
        size_t at = front < count ? stretches[front].origin : record->original_size - 1;
        bc_report_numbers(record, BC_MISSING_TEXT, BIBCONV_REJECTED, NULL, at, stated,
                          record->original_size)
            ->subject = "record";
    } else if (front < both && back < 2 &&
               !is_cut_up(stretches + front, stretches + count,
                          length_of_entry(record, map, front))) {
        bc_report(record, BC_FUSED_RECORDS, BIBCONV_REJECTED, NULL, stretches[front].origin, 0);
    }
}
