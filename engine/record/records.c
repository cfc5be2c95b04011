/* The record interface: takes chunks, cuts them into records and takes each through its steps. */
#include <stdlib.h>

#include "record/record.h"
#include "simd/utf8_valid.h"

_Static_assert((int)BC_LOOKAHEAD >= (int)BC_SCAN_SLACK, "the lookahead is what lets scans overrun");

struct bibconv_records {
    bc_record record;
    bibconv_record_handler *handler;
    void *context;
    bool stops_at_loss;

    bibconv_status status;
    uint64_t offset; /* of the first byte that has not been dealt with */
    uint64_t count;
    bool is_skipping; /* the rest of a record that is over the limit */
    bc_buffer carry;  /* input that could not be dealt with yet */
    size_t wanted;    /* how much of it would be worth another try */
};

/* Input that may be read BC_SCAN_SLACK bytes past any record that is taken from it. */
typedef struct window {
    const uint8_t *bytes;
    size_t size;
    bool last;
} window;

/* How many bytes have enough after them to be judged. */
static size_t decidable(window input) {
    return input.last ? input.size : input.size > BC_LOOKAHEAD ? input.size - BC_LOOKAHEAD : 0;
}

static size_t wait_for(bibconv_records *records, size_t size) {
    records->wanted = size + BC_LOOKAHEAD;
    return 0;
}

static void begin(bibconv_records *records, const uint8_t *bytes, size_t size) {
    bc_record *record = &records->record;
    bibconv_format format = record->options.input_format;
    record->shown = (bibconv_record){.offset = records->offset,
                                     .original = bytes,
                                     .original_size = size,
                                     .format = "",
                                     .declared = "",
                                     .encoding = ""};
    bool is_mab2 = format == BIBCONV_FORMAT_AUTO ? bc_is_mab2_label(bytes, size)
                                                 : format == BIBCONV_FORMAT_MAB2;
    record->dialect = is_mab2 ? BC_MAB2 : BC_OTHER_ISO2709;
    record->has_stray_separator = record->is_tidy = record->is_in_order = record->is_valid_utf8 =
        false;
    record->declared = record->source = NULL;
    record->current_field = NULL;
    record->field_count = 0;
    record->line_end = "";
    bc_buffer_clear(&record->field_store);
    bc_buffer_clear(&record->findings);
    bc_buffer_clear(&record->texts);
    bc_buffer_clear(&record->output);
}

static void write_record(bc_record *record) {
    switch (record->options.output_format) {
    case BIBCONV_FORMAT_MARCXML:
        bc_write_marcxml(record);
        break;
    case BIBCONV_FORMAT_JSON:
        bc_write_json(record);
        break;
    case BIBCONV_FORMAT_LINE:
        bc_write_line(record);
        break;
    default:
        if (record->dialect == BC_MAB2) {
            bc_write_mab2(record);
        } else {
            bc_write_iso2709(record);
        }
    }
}

static bibconv_status convert(bc_record *record) {
    const bibconv_record_options *options = &record->options;
    if (options->output_format ==
        (record->dialect == BC_MAB2 ? BIBCONV_FORMAT_ISO2709 : BIBCONV_FORMAT_MAB2)) {
        return BIBCONV_WRONG_FORMAT;
    }
    size_t size = record->shown.original_size;
    record->is_valid_utf8 = (record->traits & BC_HAS_UTF8_PAIR) != 0 &&
                            bc_utf8_valid_prefix(record->isa, record->shown.original, size) == size;
    bc_read_label(record);
    if (!options->no_label) {
        if (!bc_label_can_name_target(record)) {
            return BIBCONV_NO_LABEL;
        }
        bc_write_label(record);
    }
    bibconv_status status = bc_detect_and_convert(record);
    if (status == BIBCONV_OK) {
        if (!options->no_label) {
            bc_write_066(record);
        }
        write_record(record);
    }
    return status;
}

/* Sums up the findings. */
static void judge(bibconv_records *records) {
    bc_record *record = &records->record;
    bibconv_record *shown = &record->shown;
    unsigned actions = 0;
    shown->finding_count = bc_finding_count(record);
    for (size_t i = 0; i < shown->finding_count; i++) {
        bibconv_finding *finding = &bc_finding_at(record, i)->shown;
        if (records->stops_at_loss && finding->action >= BIBCONV_TRANSLITERATED) {
            finding->action = BIBCONV_REJECTED;
            records->status = BIBCONV_STOPPED;
        }
        actions |= 1U << finding->action;
    }
    shown->rejected |= (actions >> BIBCONV_REJECTED & 1) != 0;
    if (!shown->rejected && shown->number != 0) {
        shown->lossy = actions >> BIBCONV_TRANSLITERATED != 0;
        shown->repaired = (actions >> BIBCONV_REPAIRED & 1) != 0;
        shown->relabelled = (actions >> BIBCONV_RELABELLED & 1) != 0;
        shown->output = record->output.bytes;
        shown->output_size = record->output.size;
    }
}

static void deliver(bibconv_records *records) {
    bc_record *record = &records->record;
    if (record->field_store.failed || record->findings.failed || record->label_text.failed ||
        record->scratch.failed || record->output.failed || record->codecs.out_of_memory) {
        record->codecs.out_of_memory = false;
        record->label_text.failed = record->scratch.failed = false;
        records->status = BIBCONV_NO_MEMORY;
    }
    if (records->status != BIBCONV_OK) {
        return;
    }
    judge(records);
    if (!records->handler(records->context, &record->shown)) {
        records->status = BIBCONV_CANCELLED;
    }
}

/* Reports the padding at `at`, by its first few bytes. */
static void report_padding(bc_record *record, window input, size_t at) {
    bibconv_finding *shown = &bc_report(record, BC_PADDING, BIBCONV_REPAIRED, NULL, at, 0)->shown;
    size_t size = 0;
    for (size_t step = 0;
         size < sizeof shown->bytes &&
         (step = bc_padding_at(input.bytes + at + size, input.size - at - size)) != 0;) {
        size += step;
    }
    shown->byte_count = (uint32_t)(size < sizeof shown->bytes ? size : sizeof shown->bytes);
    memcpy(shown->bytes, input.bytes + at, shown->byte_count);
}

/* Padding is told with the record before it, which keeps the two on one side of a split. A MAB2
 * record may end in a newline. */
static void look_after_record(bc_record *record, window input) {
    size_t at = record->shown.original_size;
    if (at == input.size || bc_is_digit(input.bytes[at])) {
        return;
    }
    if (record->dialect == BC_MAB2) {
        bool is_crlf = input.size - at >= 2 && memcmp(input.bytes + at, "\r\n", 2) == 0;
        record->line_end = is_crlf ? "\r\n" : input.bytes[at] == '\n' ? "\n" : "";
        at += strlen(record->line_end);
    }
    if (bc_padding_at(input.bytes + at, input.size - at) != 0) {
        report_padding(record, input, at);
    }
}

static size_t finish_record(bibconv_records *records, window input, bool parsed) {
    bc_record *record = &records->record;
    record->shown.number = ++records->count;
    if (parsed) {
        look_after_record(record, input);
        records->status = convert(record);
    }
    deliver(records);
    return record->shown.original_size;
}

static size_t skip_padding(bibconv_records *records, window input) {
    static const uint8_t zeros[256];
    size_t limit = decidable(input);
    size_t at = 0;
    for (size_t step = 0;
         at < limit && (step = bc_padding_at(input.bytes + at, input.size - at)) != 0;) {
        /* A hole in a sparse file can be gigabytes long. */
        bool is_hole =
            limit - at >= sizeof zeros && memcmp(input.bytes + at, zeros, sizeof zeros) == 0;
        at += is_hole ? sizeof zeros : step;
    }
    if (at != 0 && records->offset == 0) {
        begin(records, input.bytes, 0);
        report_padding(&records->record, input, 0);
        deliver(records);
    }
    return at;
}

static size_t skip_oversize(bibconv_records *records, window input) {
    size_t end = 0;
    records->is_skipping = !bc_find_record_end(input.bytes, input.size, 0, decidable(input), &end);
    if (end != 0) {
        begin(records, input.bytes, end);
        records->record.shown.rejected = true;
        deliver(records);
    }
    return end;
}

static size_t take_damaged(bibconv_records *records, window input) {
    bc_record *record = &records->record;
    size_t limit = decidable(input) < BIBCONV_MAX_RECORD ? decidable(input) : BIBCONV_MAX_RECORD;
    size_t end = 0;
    bool found = bc_find_record_end(input.bytes, input.size, 1, limit, &end);
    if (!found && limit < BIBCONV_MAX_RECORD && !input.last) {
        size_t more = input.size + input.size / 2;
        return wait_for(records, more < BIBCONV_MAX_RECORD ? more : BIBCONV_MAX_RECORD);
    }
    begin(records, input.bytes, end);
    if (!found && limit == BIBCONV_MAX_RECORD) {
        bc_report(record, BC_OVER_LIMIT, BIBCONV_REJECTED, NULL, 0, 0);
        records->is_skipping = true;
        return finish_record(records, input, false);
    }
    return finish_record(records, input, bc_parse_damaged(record));
}

/* Deals with what the input starts with, and returns its size; 0 if that needs more input. */
static size_t take_next(bibconv_records *records, window input) {
    bc_record *record = &records->record;
    if (decidable(input) == 0) {
        return wait_for(records, BC_LOOKAHEAD);
    }
    size_t skipped = records->is_skipping ? skip_oversize(records, input) : 0;
    if (skipped == 0 && !bc_is_digit(input.bytes[0])) {
        skipped = skip_padding(records, input);
    }
    if (skipped != 0) {
        return skipped;
    }
    size_t length = input.size > BC_LEADER_SIZE ? bc_read_number(input.bytes, 5) : BC_NOT_A_NUMBER;
    if (length != BC_NOT_A_NUMBER && length > decidable(input) && !input.last) {
        return wait_for(records, length);
    }
    if (length > BC_LEADER_SIZE + 1 && length <= input.size &&
        input.bytes[length - 1] == BC_RECORD_END) {
        begin(records, input.bytes, length);
        if (bc_parse_sound(record)) {
            record->is_in_order = record->is_tidy;
            return finish_record(records, input, true);
        }
        if (bc_holds_stray_terminator(record)) {
            begin(records, input.bytes, length);
            return finish_record(records, input, bc_parse_damaged(record));
        }
    }
    return take_damaged(records, input);
}

/* Takes as much as it can, and returns how many bytes that was. */
static size_t take_all(bibconv_records *records, window input) {
    size_t done = 0;
    while (done < input.size && records->status == BIBCONV_OK) {
        size_t taken =
            take_next(records, (window){input.bytes + done, input.size - done, input.last});
        if (taken == 0) {
            break;
        }
        done += taken;
        records->offset += taken;
    }
    return done;
}

static void add_to_carry(bibconv_records *records, const uint8_t *bytes, size_t size) {
    bc_buffer_add(&records->carry, bytes, size);
    if (records->carry.failed) {
        records->status = BIBCONV_NO_MEMORY;
    }
}

/* Tops the carry up from the input until what was carried has been dealt with. Returns how much of
 * the input that used. */
static size_t finish_carry(bibconv_records *records, const uint8_t *input, size_t size) {
    bc_buffer *carry = &records->carry;
    size_t used = 0;
    while (carry->size != 0 && used < size && records->status == BIBCONV_OK) {
        size_t missing = records->wanted > carry->size ? records->wanted - carry->size : 1;
        size_t added = missing < size - used ? missing : size - used;
        add_to_carry(records, input + used, added);
        used += added;
        if (carry->bytes == NULL || carry->size < records->wanted) {
            break;
        }
        size_t taken = take_all(records, (window){carry->bytes, carry->size, false});
        size_t left = carry->size - taken;
        if (left <= used) {
            bc_buffer_clear(carry);
            return used - left;
        }
        memmove(carry->bytes, carry->bytes + taken, left);
        carry->size = left;
    }
    return used;
}

bibconv_status bibconv_records_convert(bibconv_records *records, const void *input,
                                       size_t input_size, bool last) {
    bc_buffer *carry = &records->carry;
    size_t used = finish_carry(records, input, input_size);
    if (used < input_size) {
        window rest = {(const uint8_t *)input + used, input_size - used, false};
        size_t taken = take_all(records, rest);
        if (records->status == BIBCONV_OK) {
            add_to_carry(records, rest.bytes + taken, rest.size - taken);
        }
    }
    /* The last record is always read from the carry, which has slack after it. */
    if (last && carry->size != 0) {
        memset(carry->bytes + carry->size, 0, BC_SCAN_SLACK);
        take_all(records, (window){carry->bytes, carry->size, true});
    }
    bibconv_status status = records->status;
    if (last || status != BIBCONV_OK) {
        bibconv_records_restart(records, 0);
    }
    return status;
}

void bibconv_records_restart(bibconv_records *records, uint64_t offset) {
    records->status = BIBCONV_OK;
    records->offset = offset;
    records->count = 0;
    records->is_skipping = false;
    bc_buffer_clear(&records->carry);
    bc_buffer_clear(&records->record.scratch);
    bc_buffer_clear(&records->record.label_text);
    begin(records, (const uint8_t *)"", 0);
}

static bibconv_status configure(bibconv_records *records, const char *from, const char *to) {
    bc_record *record = &records->record;
    const bibconv_record_options *options = &record->options;
    if ((unsigned)options->input_format > BIBCONV_FORMAT_MAB2 ||
        (unsigned)options->output_format > BIBCONV_FORMAT_LINE) {
        return BIBCONV_BAD_OPTION;
    }
    if (!bc_isa_choose(options->text.kernel, &record->isa)) {
        return BIBCONV_NO_KERNEL;
    }
    record->scans = bc_record_scans_for(record->isa);

    /* A record is converted whole even if it is to stop the run, so that all of it is reported. */
    bibconv_options text = options->text;
    text.on_error = text.on_error == BIBCONV_STOP ? BIBCONV_REPLACE : text.on_error;
    text.kernel = bc_isa_name(record->isa);
    text.keep_bom = true;
    text.on_problem = bc_note_problem;
    text.context = record;
    bibconv_status status = bc_codecs_open(&record->codecs, from, to, &text);
    const bc_codec *target = &record->codecs.target;
    record->policy = record->codecs.options.on_error;
    records->stops_at_loss =
        options->text.on_error == BIBCONV_STOP && !target->name.ignore && !target->name.translit;
    bool needs_utf8 = options->output_format >= BIBCONV_FORMAT_MARCXML;
    return status == BIBCONV_OK && needs_utf8 && !target->is_utf8 ? BIBCONV_BAD_OPTION : status;
}

bibconv_status bibconv_records_open(bibconv_records **records, const char *from, const char *to,
                                    const bibconv_record_options *options,
                                    bibconv_record_handler *handler, void *context) {
    return bibconv_records_open_with(records, NULL, from, to, options, handler, context);
}

bibconv_status bibconv_records_open_with(bibconv_records **records,
                                         const bibconv_registry *registry, const char *from,
                                         const char *to, const bibconv_record_options *options,
                                         bibconv_record_handler *handler, void *context) {
    *records = NULL;
    if (handler == NULL) {
        return BIBCONV_BAD_OPTION;
    }
    bibconv_records *opened = calloc(1, sizeof *opened);
    if (opened == NULL) {
        return BIBCONV_NO_MEMORY;
    }
    opened->record.codecs.registry = registry;
    opened->handler = handler;
    opened->context = context;
    if (options != NULL) {
        opened->record.options = *options;
    }
    bibconv_status status = configure(opened, from, to != NULL ? to : "utf-8");
    if (status == BIBCONV_OK) {
        *records = opened;
    } else {
        bibconv_records_close(opened);
    }
    return status;
}

void bibconv_records_close(bibconv_records *records) {
    if (records == NULL) {
        return;
    }
    bc_record *record = &records->record;
    bc_buffer *buffers[] = {&records->carry, &record->field_store, &record->findings,
                            &record->texts,  &record->label_text,  &record->scratch,
                            &record->output, &record->message,     &record->id};
    for (size_t i = 0; i < sizeof buffers / sizeof buffers[0]; i++) {
        bc_buffer_free(buffers[i]);
    }
    bc_codecs_close(&record->codecs);
    bc_guesser_close(&record->guesser);
    free(records);
}
