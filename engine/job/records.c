/* The record interface. It takes chunks of a file, and takes each record in them through a form's
 * reader, the converter and a form's writer. */
#include "job/records.h"

#include <stdlib.h>

#include "formats/textual_read.h"
#include "job/records_state.h"
#include "record/message.h"
#include "record/show.h"

enum {
    MAX_ID = 64, /* bytes of field 001 that are shown */
    /* Enough for the longest record if its text doubles. With that record itself and the buffers of
     * two threads, it makes less than 64 MB. */
    WORKING_MEMORY = 34 * 1024 * 1024
};

/* ---- One record ---- */

static bibconv_status convert_and_write(bibconv_records *records) {
    bc_record *record = &records->record;
    const bc_form *framed = bc_framed_form_of(record->family);
    const bc_form *output = records->output_form != NULL ? records->output_form : framed;
    if (!output->is_text && output->family != record->family) {
        return BIBCONV_WRONG_FORMAT;
    }
    bibconv_status status = bc_convert_record(&records->converter, record, &records->conversion);
    if (status != BIBCONV_OK) {
        return status;
    }
    /* Text has no lengths of its own, so its leader has those of ISO 2709 or MAB2. */
    if (output->is_text && !record->is_as_read) {
        framed->update_leader(record);
    }
    records->writer.dialect = records->conversion.dialect;
    bc_write_output(&records->writer, output, record, &records->large);
    return records->writer.out->failed ? BIBCONV_NO_MEMORY : BIBCONV_OK;
}

static bool loses_text(bibconv_action action) {
    return action >= BIBCONV_TRANSLITERATED;
}

/* Turns each loss into a rejection, and returns whether there was any. */
static bool reject_losses(bc_findings *findings) {
    bool found = false;
    for (size_t i = 0; i < findings->count; i++) {
        bibconv_finding *finding = &bc_finding_at(findings, i)->shown;
        if (loses_text(finding->action)) {
            finding->action = BIBCONV_REJECTED;
            found = true;
        }
    }
    return found;
}

static void show_outcome(bibconv_record *shown, const bc_findings *findings,
                         const bc_buffer *output, size_t start) {
    for (size_t i = 0; i < findings->count; i++) {
        bibconv_action action = bc_finding_at(findings, i)->shown.action;
        shown->rejected |= action == BIBCONV_REJECTED;
        shown->lossy |= loses_text(action);
        shown->repaired |= action == BIBCONV_REPAIRED;
        shown->relabelled |= action == BIBCONV_RELABELLED;
    }
    if (shown->rejected) {
        shown->lossy = shown->repaired = shown->relabelled = false;
    } else {
        shown->output = output->bytes + start;
        shown->output_size = output->size - start;
    }
}

static void show_record(bibconv_records *records, bc_read_kind kind, size_t output_start) {
    const bc_record *record = &records->record;
    bibconv_record *shown = &records->shown;
    *shown = (bibconv_record){.number = bc_counts_as_record(kind) ? ++records->count : 0,
                              .offset = record->offset,
                              .original = record->input,
                              .original_size = record->input_size,
                              .format = "",
                              .declared = "",
                              .encoding = "",
                              .finding_count = record->findings.count,
                              .rejected = kind == BC_READ_REJECTED || kind == BC_READ_REMAINDER};
    if (kind == BC_READ_RECORD) {
        const bc_conversion *conversion = &records->conversion;
        shown->format = conversion->dialect->name;
        shown->declared = conversion->declared != NULL ? conversion->declared->name.canonical : "";
        shown->encoding = conversion->is_ascii ? "ascii" : conversion->source->name.canonical;
        show_outcome(shown, &record->findings, records->writer.out, output_start);
    }
}

static bibconv_status reject_over_allowance(bibconv_records *records) {
    bc_record *record = &records->record;
    records->conversion = (bc_conversion){0};
    bc_record_rewind(record);
    bc_report_numbers(record, BC_OVER_LIMIT, BIBCONV_REJECTED, NULL, 0, WORKING_MEMORY, 0);
    return record->findings.store.failed ? BIBCONV_NO_MEMORY : BIBCONV_OK;
}

static bool lacks_memory(const bibconv_records *records) {
    return records->reader.scratch.failed || bc_record_lacks_memory(&records->record);
}

/* A record that is not selected still has its number. */
static bibconv_status leave_out(bibconv_records *records, bc_read_kind kind) {
    records->count += bc_counts_as_record(kind);
    return lacks_memory(records) && !records->allowance.is_exceeded ? BIBCONV_NO_MEMORY
                                                                    : BIBCONV_OK;
}

/* Takes what the reader has made through the other steps, and hands it over. */
static bibconv_status process(bibconv_records *records, bc_read_kind kind) {
    kind = BC_UNLIKELY(records->allowance.is_exceeded) ? BC_READ_REJECTED : kind;
    if (records->selection != NULL && !bc_select(records->selection, kind)) {
        return leave_out(records, kind);
    }
    bc_buffer_clear(&records->output);
    bc_buffer *out = records->writer.out;
    size_t start = out->size;
    bibconv_status status = BIBCONV_OK;
    records->large.is_withheld = false;
    if (kind == BC_READ_RECORD) {
        status = convert_and_write(records);
    } else {
        records->conversion = (bc_conversion){0};
    }
    if (BC_UNLIKELY(records->allowance.is_exceeded)) {
        kind = BC_READ_REJECTED;
        status = reject_over_allowance(records);
    } else if (lacks_memory(records)) {
        status = BIBCONV_NO_MEMORY;
    }
    if (status != BIBCONV_OK) {
        out->size = start;
        return status;
    }
    if (records->form->parser != NULL) {
        bc_number_findings(&records->reader, &records->record);
    }
    bool stops = records->stops_at_loss && reject_losses(&records->record.findings);
    if (records->rejects_lossy && kind == BC_READ_RECORD) {
        reject_losses(&records->record.findings);
    }
    show_record(records, kind, start);
    out->size = start + records->shown.output_size;
    records->lacks_words = records->converter.finder.detector.out_of_memory = false;
    if (!records->handler(records->context, &records->shown)) {
        return BIBCONV_CANCELLED;
    }
    return records->lacks_words ? BIBCONV_NO_MEMORY : stops ? BIBCONV_STOPPED : BIBCONV_OK;
}

const bibconv_finding *bibconv_record_finding(const bibconv_record *record, size_t index) {
    const bibconv_records *records = (const bibconv_records *)record;
    return index < record->finding_count ? &bc_finding_at(&records->record.findings, index)->shown
                                         : NULL;
}

/* The handler cannot be told that a string is incomplete, so the conversion fails after it. */
static const char *words_in(bibconv_records *records, bc_buffer *words) {
    const char *string = bc_buffer_string(words);
    records->lacks_words |= words->failed || records->converter.finder.detector.out_of_memory;
    return string;
}

const char *bibconv_record_message(const bibconv_record *record, size_t index) {
    if (index >= record->finding_count) {
        return NULL;
    }
    bibconv_records *records = (bibconv_records *)record;
    bc_buffer_clear(&records->message);
    bc_say_finding(&records->message, &records->record, &records->conversion,
                   bc_finding_at(&records->record.findings, index));
    return words_in(records, &records->message);
}

const char *bibconv_record_id(const bibconv_record *record) {
    bibconv_records *records = (bibconv_records *)record;
    bc_buffer_clear(&records->id);
    if (record->number != 0) {
        const bc_form *form = records->form;
        bc_excerpt id =
            (form->parser != NULL ? bc_find_textual_id : form->find_id)(&records->record);
        bc_show(&records->id, id.bytes, bc_least(id.size, MAX_ID), records->record.is_valid_utf8);
    }
    return words_in(records, &records->id);
}

/* ---- Chunks ---- */

bool bc_reads_textual_form(const bibconv_records *records) {
    return records->input_form != NULL && records->input_form->parser != NULL;
}

static void forget_large_record(bibconv_records *records) {
    if (BC_UNLIKELY(records->allowance.is_in_use)) {
        bc_reclaim_allowance(&records->allowance);
    }
}

bc_read bc_read_next(bibconv_records *records, const bc_unread *input) {
    forget_large_record(records);
    records->form =
        records->input_form != NULL ? records->input_form : bc_tell_form(input->bytes, input->size);
    bc_buffer_clear(&records->reader.scratch);
    const bc_form *form = records->form;
    return form->parser != NULL
               ? bc_read_textual(form->parser, &records->reader, input, &records->record)
               : form->read(&records->reader, input, &records->record);
}

/* Reads as much as it can, and returns how many bytes that was. */
static size_t read_all(bibconv_records *records, const uint8_t *bytes, size_t size, bool last) {
    bc_unread input = {bytes, size, records->offset, last};
    while (input.size != 0 && records->status == BIBCONV_OK) {
        bc_read read = bc_read_next(records, &input);
        if (read.kind == BC_READ_NOTHING_YET) {
            records->wanted = read.size;
            break;
        }
        if (read.kind != BC_READ_FILLER) {
            records->status = process(records, read.kind);
        }
        bc_pass_over(&input, read.size);
    }
    records->offset = input.offset;
    return size - input.size;
}

bibconv_status bc_convert_whole_records(bibconv_records *records, const uint8_t *bytes,
                                        size_t size) {
    read_all(records, bytes, size, false);
    return records->status;
}

/* A textual form can be left unclosed. */
static void read_end(bibconv_records *records) {
    static const uint8_t slack[BC_SCAN_SLACK];
    if (records->status == BIBCONV_OK && bc_reads_textual_form(records)) {
        bc_read read = bc_read_next(records, &(bc_unread){slack, 0, records->offset, true});
        records->status = read.kind != BC_READ_FILLER ? process(records, read.kind) : BIBCONV_OK;
    }
}

static void add_to_carry(bibconv_records *records, const uint8_t *bytes, size_t size) {
    bc_buffer_add(&records->carry, bytes, size);
    if (records->carry.failed) {
        records->status = BIBCONV_NO_MEMORY;
    }
}

/* Tops the carry up from the input until what was carried has been read, so that the rest of the
 * input can be read where it lies. Returns how much of the input that used. */
static size_t finish_carry(bibconv_records *records, const uint8_t *input, size_t size) {
    bc_buffer *carry = &records->carry;
    size_t used = 0;
    while (carry->size != 0 && used < size && records->status == BIBCONV_OK) {
        size_t missing = records->wanted > carry->size ? records->wanted - carry->size : 1;
        size_t added = bc_least(missing, size - used);
        add_to_carry(records, input + used, added);
        used += added;
        if (carry->bytes == NULL || carry->size < records->wanted) {
            break;
        }
        size_t taken = read_all(records, carry->bytes, carry->size, false);
        size_t left = carry->size - taken;
        if (left <= used) {
            bc_buffer_clear(carry);
            return used - left;
        }
        bc_buffer_drop_start(carry, taken);
    }
    return used;
}

bibconv_status bibconv_records_convert(bibconv_records *records, const void *input,
                                       size_t input_size, bool last) {
    const uint8_t *bytes = input;
    bc_buffer *carry = &records->carry;
    size_t used = finish_carry(records, bytes, input_size);
    if (used < input_size) {
        used += read_all(records, bytes + used, input_size - used, false);
        if (records->status == BIBCONV_OK) {
            add_to_carry(records, bytes + used, input_size - used);
        }
    }
    /* The last record is always read from the carry, which has slack after it. */
    if (last && carry->size != 0) {
        memset(carry->bytes + carry->size, 0, BC_SCAN_SLACK);
        read_all(records, carry->bytes, carry->size, true);
    }
    if (last) {
        read_end(records);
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
    records->reader.position = (bc_position){0};
    /* An idle object should not hold on to the memory of a huge record. */
    forget_large_record(records);
    bc_buffer_clear(&records->carry);
    bc_buffer_clear(&records->reader.scratch);
    bc_buffer_clear(&records->output);
    bc_record_start(&records->record, BC_FAMILY_MARC, NULL, 0, offset);
    bc_field_converter_clear(&records->converter.fields);
}

/* ---- Opening and closing ---- */

bibconv_status bc_set_forms(bibconv_records *records, bibconv_format input, bibconv_format output) {
    records->input_form = bc_form_of(input);
    records->output_form = bc_form_of(output);
    bool needs_utf8 = records->output_form != NULL && records->output_form->is_text;
    return needs_utf8 && !records->converter.charsets.target.is_utf8 ? BIBCONV_BAD_OPTION
                                                                     : BIBCONV_OK;
}

static void limit_memory(bibconv_records *records) {
    bc_record *record = &records->record;
    bc_buffer *const buffers[] = {&records->reader.scratch, &record->field_store, &record->copy,
                                  &record->cuts};
    records->allowance.limit = WORKING_MEMORY;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    bc_join_allowance(&records->allowance, buffers, BC_COUNT(buffers));
    bc_limit_record_converter(&records->converter, &records->allowance);
}

static bibconv_status configure(bibconv_records *records, const bibconv_registry *registry,
                                const char *from, const char *to,
                                const bibconv_record_options *options) {
    const bc_form *output = bc_form_of(options->output_format);
    if ((options->input_format != BIBCONV_FORMAT_AUTO &&
         bc_form_of(options->input_format) == NULL) ||
        (options->output_format != BIBCONV_FORMAT_AUTO &&
         (output == NULL || output->write == NULL))) {
        return BIBCONV_BAD_OPTION;
    }
    bc_isa isa = BC_SCALAR;
    if (!bc_isa_choose(options->text.kernel, &isa)) {
        return BIBCONV_NO_KERNEL;
    }
    bibconv_status status =
        bc_record_converter_open(&records->converter, registry, from, to, options, isa);
    if (status != BIBCONV_OK) {
        return status;
    }
    limit_memory(records);
    const bc_charset *target = &records->converter.charsets.target;
    records->reader.registry = registry;
    records->reader.from = from != NULL ? records->converter.charsets.given.name.canonical : NULL;
    records->reader.detects = !options->no_detect;
    records->reader.isa = isa;
    records->reader.scans = bc_record_scans_for(isa);
    records->reader.copy = records->writer.copy = bc_text_copy_for(isa);
    records->reader.loss = records->writer.loss = records->converter.fields.loss;
    records->rejects_lossy = options->reject_lossy;
    records->stops_at_loss = !options->reject_lossy && options->text.on_error == BIBCONV_STOP &&
                             !target->name.ignore && !target->name.translit;
    return bc_set_forms(records, options->input_format,
                        bc_output_format_for(options->input_format, options->output_format));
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
    static const bibconv_record_options defaults;
    *records = NULL;
    if (handler == NULL) {
        return BIBCONV_BAD_OPTION;
    }
    bibconv_records *opened = calloc(1, sizeof *opened);
    if (opened == NULL) {
        return BIBCONV_NO_MEMORY;
    }
    opened->handler = handler;
    opened->context = context;
    opened->writer.out = &opened->output;
    bibconv_status status =
        configure(opened, registry, bc_means_detection(from) ? NULL : from,
                  to != NULL ? to : "utf-8", options != NULL ? options : &defaults);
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
    bc_record_converter_close(&records->converter);
    bc_record_free(&records->record);
    bc_buffer_free(&records->reader.scratch);
    bibconv_close(records->reader.decoder);
    bc_buffer_free(&records->output);
    bc_buffer_free(&records->carry);
    bc_buffer_free(&records->message);
    bc_buffer_free(&records->id);
    free(records);
}
