#include "record/convert.h"

#include "base/utf8.h"
#include "record/labels/dialects.h"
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
    converter->isa = isa;
    converter->finder.charsets = charsets;
    converter->finder.detector =
        (bc_detector){.registry = registry, .isa = isa, .spelling = &charsets->options};
    converter->finder.detector.checks_every_word = options->repair;
    converter->mender.repairs = options->repair;
    converter->mender.keeps_references =
        text.references == BIBCONV_REFERENCES_OFF && !options->repair;
    converter->fields = (bc_field_converter){
        .scans = bc_record_scans_for(isa),
        .target = &charsets->target,
        .loss = charsets->options.on_error == BIBCONV_SKIP ? BIBCONV_SKIPPED : BIBCONV_REPLACED,
        .normalizes = text.normalize != BIBCONV_AS_MAPPED,
        .writes_labels = !options->no_label};
    return status == BIBCONV_OK && options->repair && options->no_detect ? BIBCONV_BAD_OPTION
                                                                         : status;
}

void bc_record_converter_close(bc_record_converter *converter) {
    bc_charsets_close(&converter->charsets);
    bc_close_source_finder(&converter->finder);
    bc_close_record_mender(&converter->mender);
    bc_field_converter_free(&converter->fields);
    bc_buffer_free(&converter->label_store);
}

void bc_limit_record_converter(bc_record_converter *converter, bc_allowance *allowance) {
    bc_field_converter *fields = &converter->fields;
    bc_source_finder *finder = &converter->finder;
    bc_record_mender *mender = &converter->mender;
    bc_buffer *const buffers[] = {
        &converter->label_store,   &fields->texts,           &fields->changes,
        &fields->scratch,          &finder->words,           &finder->field_sources,
        &finder->field_verdicts,   &finder->detector.errors, &finder->detector.reading,
        &finder->detector.scratch, &mender->found,           &mender->texts,
        &mender->excerpts,         &mender->mender.before,   &mender->mender.text,
        &mender->mender.next,      &mender->mender.other};
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    bc_join_allowance(allowance, buffers, BC_COUNT(buffers));
}

/* Converts the text, in place of any earlier attempt, whose findings began at `first_finding`. */
static bibconv_status read_as(bc_record_converter *converter, bc_record *record,
                              const bc_label *label, const bc_sources *sources,
                              size_t first_finding) {
    bibconv_status status = bc_open_converter(&converter->charsets, sources->of_record);
    for (size_t i = 0; sources->of_fields != NULL && i < record->field_count; i++) {
        if (status == BIBCONV_OK) {
            status = bc_open_converter(&converter->charsets, sources->of_fields[i]);
        }
    }
    bc_keep_findings(&record->findings, first_finding);
    converter->fields.field_sources = sources->of_fields;
    if (status == BIBCONV_OK &&
        !bc_convert_fields(&converter->fields, record, label->place.field, sources->of_record)) {
        return BIBCONV_NO_MEMORY;
    }
    return status;
}

static bool has_errors(const bc_record *record, size_t first_finding) {
    size_t i = first_finding;
    while (i < record->findings.count &&
           !bc_is_decoding_problem(bc_finding_at(&record->findings, i))) {
        i++;
    }
    return i < record->findings.count;
}

/* Reads the text in the encodings that seem right; again if errors prove them wrong, and again if
 * it is mended. */
static bibconv_status detect_and_read(bc_record_converter *converter, bc_record *record,
                                      const bc_label *label, bc_sources *sources,
                                      bibconv_action remedy) {
    bc_source_finder *finder = &converter->finder;
    size_t first = record->findings.count;
    bc_find_sources(finder, record, label, sources);
    bibconv_status status = read_as(converter, record, label, sources, first);
    if (status == BIBCONV_OK && sources->is_provisional && has_errors(record, first)) {
        const bc_charset *tried = sources->of_record;
        *sources = bc_weigh_sources(finder, record, label);
        if (sources->of_record != tried || sources->of_fields != NULL) {
            status = read_as(converter, record, label, sources, first);
        }
    }
    /* What is garbled by a wrong encoding is not damaged. */
    bool is_faulty = has_errors(record, first);
    bool checks_damage = status == BIBCONV_OK && sources->verdict.certainty != BC_GARBLED &&
                         bc_may_be_damaged(&converter->mender, record, sources, is_faulty);
    if (checks_damage &&
        bc_find_damage(&converter->mender, finder, record, label, sources, is_faulty)) {
        status = read_as(converter, record, label, sources, first);
    }
    if (status == BIBCONV_OK) {
        bc_report_sources(finder, record, label, sources, first, remedy);
    }
    if (status == BIBCONV_OK && checks_damage) {
        bc_report_damage(&converter->mender, record, converter->charsets.target.is_utf8);
    }
    return status;
}

/* The text may well be in the set that has no table, and detection cannot try that. */
static void doubt_unknown_label(bc_record *record) {
    for (size_t i = 0; i < record->findings.count; i++) {
        bc_finding *finding = bc_finding_at(&record->findings, i);
        finding->shown.is_doubt |= finding->kind == BC_UNKNOWN_LABEL;
    }
}

/* In XML, a label that says Unicode is true whichever encoding the file spells that in. */
static bool is_beside_the_point(const bc_record *record, const bc_label *label,
                                const bc_charset *source) {
    return label->is_present &&
           ((record->lacks_leader && label->place.field == NULL) ||
            (source == label->stated && label->declared != NULL && label->declared->is_utf8));
}

static void check_label(bc_record *record, const bc_label *label, const bc_conversion *conversion,
                        bibconv_action remedy) {
    if (is_beside_the_point(record, label, conversion->source)) {
        return;
    }
    if (conversion->is_assumed) {
        doubt_unknown_label(record);
    }
    if (!label->is_present) {
        bool should_have_one = label->dialect->write_label != NULL;
        /* A dialect that names its own encoding needs no label to say so. */
        bool is_implied =
            conversion->source == label->usual && label->usual->name.encoding.sequences != NULL;
        if (should_have_one || (conversion->is_assumed && !is_implied)) {
            bc_report(record, BC_NO_LABEL, BIBCONV_NOTED, NULL, 0, 0);
        }
    } else if (label->declared == NULL || !bc_charsets_agree(label->declared, conversion->source) ||
               (label->declared->replaces_ascii && !conversion->source->replaces_ascii &&
                !conversion->is_given)) {
        bc_report(record, BC_WRONG_LABEL, remedy, label->place.field, label->origin, 0);
    }
}

static bibconv_status convert(bc_record_converter *converter, bc_record *record,
                              bc_conversion *conversion) {
    bc_charsets *charsets = &converter->charsets;
    const bc_charset *target = &charsets->target;
    bc_label label;
    bc_read_label(&label, record, charsets);
    const bc_dialect *dialect = label.dialect;
    bool relabels = converter->fields.writes_labels && dialect->can_declare_target != NULL;
    if (relabels && !dialect->can_declare_target(charsets)) {
        return BIBCONV_NO_LABEL;
    }
    if (relabels && label.is_present) {
        dialect->write_label(&label, record, target, &converter->label_store);
    }

    bibconv_action remedy = relabels ? BIBCONV_RELABELLED : BIBCONV_NOTED;
    bc_sources sources = {.of_record = bc_stated_source(charsets, &label)};
    bibconv_status status =
        converter->detects ? detect_and_read(converter, record, &label, &sources, remedy)
                           : read_as(converter, record, &label, &sources, record->findings.count);
    const bc_charset *source = sources.of_record;
    if (status != BIBCONV_OK) {
        return status;
    }
    *conversion = (bc_conversion){.dialect = dialect,
                                  .declared = label.declared,
                                  .source = source,
                                  .target = target,
                                  .is_ascii = !bc_has_trait(record, BC_HAS_HIGH) &&
                                              !record->has_shifts && !source->replaces_ascii,
                                  .is_assumed = !source->is_utf8 && !label.is_overruled &&
                                                source != label.stated,
                                  .is_given = label.is_overruled,
                                  .detector = &converter->finder.detector,
                                  .excerpts = &converter->mender.excerpts};
    /* ASCII belies only a label that would have made other letters of it. */
    if (!conversion->is_ascii ||
        (label.declared != NULL && label.declared->replaces_ascii && !label.is_overruled)) {
        check_label(record, &label, conversion, remedy);
    }
    bc_use_converted_fields(&converter->fields, record);

    if (relabels && dialect->finish_label != NULL) {
        dialect->finish_label(&label, record, source, target, &converter->label_store);
    }
    return BIBCONV_OK;
}

static void begin_record(bc_record_converter *converter, bc_record *record) {
    record->is_valid_utf8 = false;
    converter->finder.first_high = 0;
    if (bc_has_trait(record, BC_HAS_HIGH)) {
        size_t size = record->original_size;
        size_t first = converter->fields.scans->find_masked(record->original, size, 0x80, 0x80);
        const uint8_t *high = record->original + first;
        converter->fields.first_high = converter->finder.first_high = first;
        /* Text in any other encoding nearly always shows it at once. */
        record->is_valid_utf8 = first + 1 < size && bc_utf8_continues(high[1]) &&
                                bc_is_utf8(converter->isa, high, size - first);
    }
    converter->charsets.out_of_memory = converter->finder.detector.out_of_memory = false;
    bc_buffer_clear(&converter->label_store);
}

static bool lacks_memory(const bc_record_converter *converter) {
    return converter->charsets.out_of_memory || converter->finder.detector.out_of_memory ||
           converter->label_store.failed;
}

bibconv_status bc_convert_record(bc_record_converter *converter, bc_record *record,
                                 bc_conversion *conversion) {
    begin_record(converter, record);
    bibconv_status status = convert(converter, record, conversion);
    return lacks_memory(converter) ? BIBCONV_NO_MEMORY : status;
}

bibconv_status bc_add_to_survey(bc_record_converter *converter, bc_surveyor *surveyor,
                                bc_record *record) {
    if (record->traits == 0) {
        return BIBCONV_OK;
    }
    begin_record(converter, record);
    bc_label label;
    bc_read_label(&label, record, &converter->charsets);
    bc_survey_record(&converter->finder, surveyor, record, &label);
    return lacks_memory(converter) ? BIBCONV_NO_MEMORY : BIBCONV_OK;
}
