#include "record/convert.h"

#include "record/labels/dialects.h"
#include "record/source.h"
#include "simd/utf8_valid.h"

bibconv_status bc_record_converter_open(bc_record_converter *converter,
                                        const bibconv_registry *registry, const char *from,
                                        const char *to, const bibconv_record_options *options,
                                        bc_isa isa) {
    bibconv_options text = options->text;
    text.on_error = text.on_error == BIBCONV_STOP ? BIBCONV_REPLACE : text.on_error;
    text.kernel = bc_isa_name(isa);
    text.keep_bom = true;
    text.on_problem = bc_note_problem;
    text.context = &converter->fields;
    bc_charsets *charsets = &converter->charsets;
    bibconv_status status = bc_charsets_open(charsets, registry, from, to, &text);

    converter->detects = !options->no_detect;
    converter->writes_labels = !options->no_label;
    converter->isa = isa;
    converter->guesser.registry = registry;
    converter->fields = (bc_field_converter){
        .scans = bc_record_scans_for(isa),
        .target = &charsets->target,
        .loss = charsets->options.on_error == BIBCONV_SKIP ? BIBCONV_SKIPPED : BIBCONV_REPLACED,
        .normalizes = text.normalize != BIBCONV_AS_MAPPED};
    return status;
}

void bc_record_converter_close(bc_record_converter *converter) {
    bc_charsets_close(&converter->charsets);
    bc_guesser_close(&converter->guesser);
    bc_field_converter_free(&converter->fields);
    bc_buffer_free(&converter->label_store);
}

static bibconv_status read_as(bc_record_converter *converter, bc_record *record,
                              const bc_label *label, bc_charset *source) {
    bibconv_status status = bc_open_converter(&converter->charsets, source);
    if (status == BIBCONV_OK &&
        !bc_convert_fields(&converter->fields, record, label->place.field, source)) {
        return BIBCONV_NO_MEMORY;
    }
    return status;
}

/* Reads the text in the encoding that seems right, and again in another if that proves wrong. */
static bibconv_status read_text(bc_record_converter *converter, bc_record *record,
                                const bc_label *label, const bc_charset **source) {
    bc_charsets *charsets = &converter->charsets;
    bc_source_choice choice = converter->detects
                                  ? bc_detect_source(charsets, record, label)
                                  : (bc_source_choice){bc_stated_source(charsets, label), NULL};
    size_t first_finding = record->findings.count;
    bibconv_status status = read_as(converter, record, label, choice.source);
    if (status != BIBCONV_OK) {
        return status;
    }
    const bc_buffer *texts = &converter->fields.texts;
    bc_reading reading = {first_finding, texts->bytes, charsets->target.is_utf8 ? texts->size : 0};
    bc_verdict verdict = bc_judge_reading(&converter->guesser, record, choice, reading);
    *source = verdict.source;
    if (verdict.source != choice.source) {
        bc_keep_findings(&record->findings, first_finding);
        status = read_as(converter, record, label, verdict.source);
    }
    if (verdict.better != NULL) {
        bc_suggest_encoding(record, verdict.better, first_finding);
    }
    return status;
}

static void check_label(bc_record *record, const bc_label *label, const bc_conversion *conversion,
                        bibconv_action remedy) {
    if (!label->is_present) {
        bool should_have_one = label->dialect->write_label != NULL;
        if (should_have_one || conversion->is_assumed) {
            bc_report(record, BC_NO_LABEL, BIBCONV_NOTED, NULL, 0, 0);
        }
    } else if (label->declared == NULL || !bc_charsets_agree(label->declared, conversion->source)) {
        bc_report(record, BC_WRONG_LABEL, remedy, label->place.field, label->origin, 0);
    }
}

static bibconv_status convert(bc_record_converter *converter, bc_record *record,
                              bc_conversion *conversion) {
    bc_charsets *charsets = &converter->charsets;
    const bc_charset *target = &charsets->target;
    const bc_label label = bc_read_label(record, charsets);
    const bc_dialect *dialect = label.dialect;
    bool relabels = converter->writes_labels && dialect->write_label != NULL;
    if (relabels && !dialect->can_declare_target(charsets)) {
        return BIBCONV_NO_LABEL;
    }
    if (relabels && label.is_present) {
        dialect->write_label(&label, record, target, &converter->label_store);
    }

    const bc_charset *source = NULL;
    bibconv_status status = read_text(converter, record, &label, &source);
    if (status != BIBCONV_OK) {
        return status;
    }
    *conversion = (bc_conversion){.dialect = dialect,
                                  .declared = label.declared,
                                  .source = source,
                                  .target = target,
                                  .is_ascii = !bc_has_trait(record, BC_HAS_HIGH) &&
                                              !record->has_shifts && !source->replaces_ascii,
                                  .is_assumed = !source->is_utf8 && !charsets->has_given};
    if (!conversion->is_ascii) {
        check_label(record, &label, conversion, relabels ? BIBCONV_RELABELLED : BIBCONV_NOTED);
        if (source->is_utf8) {
            bc_check_utf8_text(record, target);
        }
    }
    bc_use_converted_fields(&converter->fields, record);

    if (relabels && dialect->finish_label != NULL) {
        dialect->finish_label(&label, record, source, target, &converter->label_store);
    }
    return BIBCONV_OK;
}

bibconv_status bc_convert_record(bc_record_converter *converter, bc_record *record,
                                 bc_conversion *conversion) {
    size_t size = record->original_size;
    record->is_valid_utf8 = bc_has_trait(record, BC_HAS_UTF8_PAIR) &&
                            bc_utf8_valid_prefix(converter->isa, record->original, size) == size;
    converter->charsets.out_of_memory = false;
    bc_buffer_clear(&converter->label_store);
    bibconv_status status = convert(converter, record, conversion);
    bool lacks_memory = converter->charsets.out_of_memory || converter->label_store.failed;
    return lacks_memory ? BIBCONV_NO_MEMORY : status;
}
