/* Converting the text of fields, and nothing else in them: indicators and subfield codes never
 * reach a converter, which could put a mark on them or shift them into another set. */
#include "record/record.h"

enum {
    KERNEL_ROOM = 512 /* spare output that lets the vector kernels run to the end of the input */
};

/* Counts up to `most` bytes that can be structure. Any other byte in their place is text. */
static size_t count_structure(const bc_field *field, size_t at, size_t most) {
    size_t count = 0;
    while (count < most && at + count < field->size && bc_is_printable(field->text[at + count])) {
        count++;
    }
    return count;
}

static size_t next_delimiter(const bc_field *field, size_t from) {
    const uint8_t *found = memchr(field->text + from, BC_DELIMITER, field->size - from);
    return found != NULL ? (size_t)(found - field->text) : field->size;
}

/* Where the text starts, after the delimiter at `at`. A code that is not ASCII may have been
 * written as a reference. */
static size_t after_code(const bc_record *record, const bc_field *field, size_t at) {
    bool is_reference = field->size - at > 3 && memcmp(field->text + at + 1, "&#x", 3) == 0;
    return at + 1 + (is_reference ? 0 : count_structure(field, at + 1, record->layout.code_size));
}

static size_t after_indicators(const bc_record *record, const bc_field *field) {
    bool has_none = record->dialect != BC_MAB2 && bc_has_control_tag(field);
    return has_none ? 0 : count_structure(field, 0, record->layout.indicators);
}

/* The place in the field of a byte that the converter was given without the codes before it. */
static size_t restore_codes(const bc_record *record, const bc_field *field, size_t offset) {
    size_t at = record->current_start;
    for (size_t stop = 0; (stop = next_delimiter(field, at)) < field->size && offset > stop - at;) {
        offset -= stop - at + 1;
        at = after_code(record, field, stop);
    }
    return at + offset;
}

void bc_note_problem(void *context, const bibconv_problem *problem) {
    bc_record *record = context;
    if (record->is_converting_run) {
        record->run_has_problem = true;
        return;
    }
    const bc_field *field = record->current_field;
    size_t at = record->codes_left_out ? restore_codes(record, field, (size_t)problem->offset)
                                       : record->current_start + (size_t)problem->offset;
    bc_report_problem(record, problem, field, field->origin + at);
}

static void run_converter(bc_record *record, bc_buffer *out, const uint8_t *text, size_t size,
                          bool last) {
    bibconv_result result = {BIBCONV_OUTPUT_FULL, 0, 0};
    while (result.status == BIBCONV_OUTPUT_FULL) {
        uint8_t *room = bc_buffer_room(out, size + KERNEL_ROOM);
        if (room == NULL) {
            bibconv_reset(record->source->converter);
            return;
        }
        result = bibconv_convert(record->source->converter, text, size, room,
                                 out->capacity - out->size, last);
        out->size += result.written;
        text += result.read;
        size -= result.read;
    }
}

/* Whether the last MARC-8 escape for G0 leaves a set other than ASCII there. */
static bool ends_escaped(const uint8_t *text, size_t size) {
    for (const uint8_t *escape = NULL; (escape = memrchr(text, 0x1B, size)) != NULL;) {
        size_t left = (size_t)(text + size - escape) - 1;
        if (left >= 1 && escape[1] == 's') {
            return false;
        }
        if (left >= 2 &&
            (escape[1] == '(' || escape[1] == ',' || (escape[1] == '$' && escape[2] == '1'))) {
            return escape[2] != 'B';
        }
        size = (size_t)(escape - text);
    }
    return false;
}

/* Converts each subfield that needs it as a text of its own, and copies the rest. `special` is the
 * first byte that may need it. */
static void convert_subfields(bc_record *record, const bc_field *field, size_t special) {
    size_t done = 0;
    while (special < field->size) {
        const uint8_t *delimiter = memrchr(field->text + done, BC_DELIMITER, special + 1 - done);
        size_t start = delimiter != NULL
                           ? after_code(record, field, (size_t)(delimiter - field->text))
                           : after_indicators(record, field);
        size_t end = next_delimiter(field, start);
        bc_buffer_add(&record->texts, field->text + done, start - done);
        record->current_start = start;
        run_converter(record, &record->texts, field->text + start, end - start, true);
        if (record->has_shifts && record->source->is_marc8 && end + 2 < field->size &&
            field->text[end + 2] != 0x1B && ends_escaped(field->text + start, end - start)) {
            bc_report(record, BC_UNCLOSED_ESCAPE, BIBCONV_NOTED, field, field->origin + end, 1);
        }
        done = end;
        special = record->source->keeps_ascii
                      ? end + record->scans->find_special(field->text + end, field->size - end)
                      : end;
    }
    bc_buffer_add(&record->texts, field->text + done, field->size - done);
}

/* Converts a field in which a shift may outlast its subfield, as one text with the delimiters but
 * not the codes. Delimiters pass through any converter, so the codes can be put back after them. */
static void convert_shifted_field(bc_record *record, const bc_field *field) {
    bc_buffer *joined = &record->scratch;
    size_t start = after_indicators(record, field);
    bc_buffer_clear(joined);
    record->current_start = start;
    record->codes_left_out = true;
    size_t at = start;
    for (size_t stop = 0; (stop = next_delimiter(field, at)) < field->size;) {
        run_converter(record, joined, field->text + at, stop + 1 - at, false);
        at = after_code(record, field, stop);
    }
    run_converter(record, joined, field->text + at, field->size - at, true);
    record->codes_left_out = false;
    if (joined->failed) {
        record->texts.failed = true;
        return;
    }

    bc_buffer_add(&record->texts, field->text, start);
    const bc_field result = {.text = joined->bytes, .size = (uint32_t)joined->size};
    size_t copied = 0;
    for (at = start; copied < result.size;) {
        size_t end = next_delimiter(&result, copied);
        size_t delimiter = next_delimiter(field, at);
        bc_buffer_add(&record->texts, result.text + copied, end - copied);
        if (delimiter < field->size) {
            at = after_code(record, field, delimiter);
            bc_buffer_add(&record->texts, field->text + delimiter, at - delimiter);
        }
        copied = end + 1;
    }
}

static bool is_terminator(uint8_t byte) {
    return byte == BC_FIELD_END || byte == BC_RECORD_END;
}

/* Applies the policy to terminators inside a field, whose converted text starts at `start`. */
static void replace_stray_separators(bc_record *record, const bc_field *field, size_t start) {
    const bc_name *target = &record->codecs.target.name;
    bc_buffer *texts = &record->texts;
    bc_buffer *copy = &record->scratch;
    for (size_t at = 0; at < field->size; at++) {
        if (is_terminator(field->text[at])) {
            bc_report(record, BC_STRAY_SEPARATOR, bc_loss_action(record), field, field->origin + at,
                      1);
        }
    }
    char replacement[4] = "?";
    if (target->kind == BC_NAME_UTF8) {
        memcpy(replacement, "\xEF\xBF\xBD", sizeof replacement);
    } else if (target->kind == BC_NAME_COMPILED && target->encoding.replacement < 0x80) {
        replacement[0] = (char)target->encoding.replacement;
    }
    bc_buffer_clear(copy);
    bc_buffer_add(copy, texts->bytes + start, texts->size - start);
    texts->size = start;
    texts->failed |= copy->failed;
    for (size_t at = 0; at < copy->size; at++) {
        if (!is_terminator(copy->bytes[at])) {
            bc_buffer_add_byte(texts, copy->bytes[at]);
        } else if (record->policy != BIBCONV_SKIP) {
            bc_buffer_add_text(texts, replacement);
        }
    }
}

static void convert_field(bc_record *record, bc_field *field, size_t special) {
    size_t start = record->texts.size;
    record->current_field = field;
    if (record->has_shifts && record->source->shifts) {
        convert_shifted_field(record, field);
    } else {
        convert_subfields(record, field, special);
    }
    if (record->has_stray_separator && !record->texts.failed) {
        replace_stray_separators(record, field, start);
    }
    field->new_text = (uint32_t)start + 1;
    field->new_size = (uint32_t)(record->texts.size - start);
}

/* Searches the whole record rather than each field, since most fields are far shorter than the
 * distance between two bytes that need converting. */
static void convert_where_needed(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size - 1;
    size_t searched_from = size;
    size_t special = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        bc_field *field = &record->fields[i];
        size_t at = 0;
        if (field == record->label_field) {
            at = record->scans->find_special(field->text, field->size);
        } else {
            if (field->origin > special || field->origin < searched_from) {
                searched_from = field->origin;
                special = searched_from + record->scans->find_special(bytes + searched_from,
                                                                      size + 1 - searched_from);
            }
            at = special - field->origin;
        }
        if (at < field->size) {
            convert_field(record, field, at);
        }
    }
}

/* Plain decoding leaves ASCII where it is and starts afresh after each separator, so it cannot harm
 * a code, an indicator or a tag. Shifts, references and normalization could. */
static bool can_convert_as_run(const bc_record *record) {
    return record->is_in_order && !record->has_shifts &&
           (record->traits & (BC_HAS_HIGH | BC_HAS_REFERENCE)) == BC_HAS_HIGH &&
           record->source->name.kind == BC_NAME_COMPILED && record->codecs.target.is_utf8 &&
           record->options.text.normalize == BIBCONV_AS_MAPPED &&
           (record->label_field == NULL ||
            record->scans->find_special(record->label_field->text, record->label_field->size) >=
                record->label_field->size);
}

/* A separator resets a decoder, so its kernel stops at each. With no shift to reset, newline and
 * tab mean the same, and the kernel takes them in its stride. */
static bool decode_run(bc_record *record, size_t start, size_t end) {
    bc_buffer *texts = &record->texts;
    bc_buffer_clear(&record->scratch);
    uint8_t *lines = bc_buffer_room(&record->scratch, end - start);
    if (lines == NULL) {
        return false;
    }
    record->scans->swap_separators(lines, record->shown.original + start, end - start);
    record->is_converting_run = true;
    record->run_has_problem = false;
    run_converter(record, texts, lines, end - start, true);
    record->is_converting_run = false;
    record->scans->swap_separators(texts->bytes, texts->bytes, texts->size);
    return !record->run_has_problem && !texts->failed;
}

static uint32_t *room_for_ends(bc_record *record) {
    return (uint32_t *)bc_buffer_room(&record->scratch,
                                      (record->field_count + BC_SCAN_SLACK) * sizeof(uint32_t));
}

/* Converts everything from the first field that needs it in one call, which is much quicker than a
 * call for each subfield. False, with nothing done, if that meets a problem. */
static bool convert_as_run(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t end = record->shown.original_size - 1;
    bc_field *first = record->fields;
    size_t special =
        first->origin + record->scans->find_special(bytes + first->origin, end - first->origin);
    bc_field *stop = first + record->field_count;
    while (first + 1 < stop && first[1].origin <= special) {
        first++;
    }
    uint32_t *ends = decode_run(record, first->origin, end) ? room_for_ends(record) : NULL;
    if (ends == NULL) {
        record->texts.size = 0;
        return false;
    }
    record->scans->find_field_ends(ends, record->texts.bytes, record->texts.size);
    uint32_t gap = record->dialect == BC_MAB2 ? 1 + BC_TAG_SIZE : 1;
    uint32_t start = 0;
    for (bc_field *field = first; field < stop; field++, ends++) {
        field->new_text = start + 1;
        field->new_size = *ends - start;
        start = *ends + gap;
    }
    if (record->label_field != NULL) {
        record->label_field->new_text = 0;
    }
    record->current_field = first;
    return true;
}

/* Control fields and the label stay ISO 646 even if G0 is another set. */
static void convert_all(bc_record *record) {
    for (size_t i = 0; i < record->field_count; i++) {
        bc_field *field = &record->fields[i];
        bool is_coded = bc_has_control_tag(field) || field == record->label_field;
        if (!is_coded || record->has_stray_separator ||
            record->scans->find_special(field->text, field->size) < field->size) {
            convert_field(record, field, 0);
        }
    }
}

static void check_codes(bc_record *record) {
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        for (size_t at = next_delimiter(field, 0); at + 1 < field->size;
             at = next_delimiter(field, at + 1)) {
            if (field->text[at + 1] >= 0x80) {
                bc_report(record, BC_BAD_SUBFIELD_CODE, BIBCONV_NOTED, field,
                          field->origin + at + 1, 1);
            }
        }
    }
}

static bool is_unchanged_utf8(const bc_record *record) {
    return record->source->is_utf8 && record->codecs.target.is_utf8 &&
           ((record->traits & BC_HAS_HIGH) == 0 ||
            (record->is_valid_utf8 && record->options.text.normalize == BIBCONV_AS_MAPPED));
}

bibconv_status bc_convert_fields(bc_record *record, bc_codec *source) {
    record->source = source;
    bibconv_status status = bc_codec_ready(&record->codecs, source);
    if (status != BIBCONV_OK) {
        return status;
    }
    if ((record->traits & BC_HAS_HIGH_CODE) != 0 && record->layout.code_size != 0) {
        check_codes(record);
    }
    if (!source->keeps_ascii || record->has_stray_separator) {
        convert_all(record);
    } else if (record->traits != 0 && !is_unchanged_utf8(record) &&
               !(can_convert_as_run(record) && convert_as_run(record))) {
        convert_where_needed(record);
    }
    return record->texts.failed ? BIBCONV_NO_MEMORY : BIBCONV_OK;
}

void bc_keep_converted(bc_record *record) {
    if (record->current_field == NULL) {
        return;
    }
    record->is_tidy = false;
    for (size_t i = 0; i < record->field_count; i++) {
        bc_field *field = &record->fields[i];
        bool changed = field->new_text != 0;
        field->text = changed ? record->texts.bytes + field->new_text - 1 : field->text;
        field->size = changed ? field->new_size : field->size;
    }
}

void bc_discard_converted(bc_record *record) {
    for (size_t i = 0; i < record->field_count; i++) {
        record->fields[i].new_text = 0;
    }
    record->texts.size = 0;
    record->current_field = NULL;
}
