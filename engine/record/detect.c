/* Deciding which encoding a record is really in, and saying so when its label disagrees. */
#include "record/record.h"

static bc_codec *legacy_default(bc_record *record) {
    bc_codecs *codecs = &record->codecs;
    return record->dialect == BC_MARC21 ? &codecs->marc8
           : record->dialect == BC_MAB2 ? &codecs->mab2
                                        : &codecs->unimarc_default;
}

static bool has_high(const bc_record *record) {
    return (record->traits & BC_HAS_HIGH) != 0;
}

/* The encoding to read in. *fallback is set if that is only a trial, to the one that the label
 * names. */
static bc_codec *choose_source(bc_record *record, bc_codec **fallback) {
    bc_codecs *codecs = &record->codecs;
    bc_codec *declared = record->declared;
    bc_codec *stated = codecs->has_given  ? &codecs->given
                       : declared != NULL ? declared
                                          : legacy_default(record);
    if (record->options.no_detect || (!has_high(record) && !record->has_shifts)) {
        return stated;
    }
    if (record->is_valid_utf8) {
        return &codecs->utf8;
    }
    if ((record->traits & BC_HAS_UTF8_PAIR) != 0) {
        bc_utf8_census census =
            bc_take_utf8_census(record->shown.original, record->shown.original_size);
        if (census.good > census.bad) {
            return &codecs->utf8;
        }
        if (census.good != 0 && stated->is_utf8) {
            return stated;
        }
    }
    bool label_fails = stated->is_utf8 || (has_high(record) && !record->declares_upper_half);
    if (stated == declared && label_fails) {
        *fallback = declared;
        return legacy_default(record);
    }
    return stated;
}

static size_t count_problems(const bc_record *record, size_t first) {
    size_t count = 0;
    for (size_t i = first; i < bc_finding_count(record); i++) {
        const bc_finding *finding = bc_finding_at(record, i);
        if (finding->kind == BC_TEXT_PROBLEM && finding->problem != BIBCONV_UNENCODABLE) {
            count += finding->shown.count;
        }
    }
    return count;
}

static const char *better_encoding(bc_record *record) {
    return bc_guess(&record->guesser, record->shown.original, record->shown.original_size,
                    record->source->name.canonical);
}

/* Most bytes of a code page are marks in the library encodings, so text in one can decode without
 * a single problem. A trial needs evidence in its favour, since the label has proved false. */
static bool looks_misread(bc_record *record, bool is_trial) {
    if (record->source->name.kind != BC_NAME_COMPILED || !record->codecs.target.is_utf8 ||
        record->texts.size == 0) {
        return false;
    }
    int weight = bc_weigh_marks(&record->guesser, record->texts.bytes, record->texts.size);
    return is_trial ? weight <= 0 : weight < 0;
}

static const bc_field *field_at(const bc_record *record, size_t at) {
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (at >= field->origin && at - field->origin < field->size) {
            return field;
        }
    }
    return NULL;
}

static size_t first_high_byte(const bc_record *record) {
    size_t at = 0;
    while (at + 1 < record->shown.original_size && record->shown.original[at] < 0x80) {
        at++;
    }
    return at;
}

/* A trial stands if most of what made it necessary could be read, and no code page does better. */
static bool trial_fits(bc_record *record, size_t problems, const char *better) {
    if (!has_high(record)) {
        return problems == 0;
    }
    bc_utf8_census census =
        bc_take_utf8_census(record->shown.original, record->shown.original_size);
    return better == NULL && 2 * problems < census.bad;
}

static void suggest(bc_record *record, const char *better, size_t first_finding) {
    for (size_t i = first_finding; i < bc_finding_count(record); i++) {
        bc_finding *finding = bc_finding_at(record, i);
        if (finding->kind == BC_TEXT_PROBLEM && finding->problem != BIBCONV_UNENCODABLE) {
            finding->shown.suggestion = better;
        }
    }
    size_t at = first_high_byte(record);
    bc_report(record, BC_WRONG_ENCODING, BIBCONV_NOTED, field_at(record, at), at, 1)
        ->shown.suggestion = better;
}

static void check_utf8(bc_record *record) {
    const uint8_t *bytes = record->shown.original;
    size_t size = record->shown.original_size;
    size_t at = has_high(record) ? bc_find_double_encoding(bytes, size) : size;
    if (at < size) {
        bc_report(record, BC_DOUBLE_ENCODED, BIBCONV_NOTED, field_at(record, at), at, 4);
    }
    const uint8_t *escape = record->has_shifts ? memchr(bytes, 0x1B, size) : NULL;
    if (escape != NULL && record->codecs.target.is_utf8) {
        at = (size_t)(escape - bytes);
        bc_report(record, BC_ESCAPE_IN_UTF8, BIBCONV_NOTED, field_at(record, at), at, 3);
    }
}

static void check_label(bc_record *record) {
    bool has_label = record->dialect == BC_MARC21 || record->label_field != NULL;
    if (!has_label) {
        bool is_assumed = !record->source->is_utf8 && !record->codecs.has_given;
        if (is_assumed || record->dialect != BC_OTHER_ISO2709) {
            bc_report(record, BC_NO_LABEL, BIBCONV_NOTED, NULL, 0, 0);
        }
    } else if (record->declared == NULL || !bc_codecs_agree(record->declared, record->source)) {
        bc_report(record, BC_WRONG_LABEL,
                  record->options.no_label ? BIBCONV_NOTED : BIBCONV_RELABELLED,
                  record->label_field, record->label_origin, 0);
    }
}

static bibconv_status convert_and_judge(bc_record *record) {
    bc_codec *fallback = NULL;
    size_t first = bc_finding_count(record);
    bibconv_status status = bc_convert_fields(record, choose_source(record, &fallback));
    if (status != BIBCONV_OK || (!has_high(record) && fallback == NULL)) {
        return status;
    }
    size_t problems = count_problems(record, first);
    /* No code page has escapes. */
    bool is_escaped = record->has_shifts && record->source->name.kind == BC_NAME_COMPILED &&
                      !record->is_valid_utf8;
    bool doubtful = !is_escaped && (problems != 0 || looks_misread(record, fallback != NULL));
    const char *better = doubtful ? better_encoding(record) : NULL;
    if (fallback != NULL && !trial_fits(record, problems, better)) {
        record->findings.size = first * sizeof(bc_finding);
        bc_discard_converted(record);
        status = bc_convert_fields(record, fallback);
        better = better != NULL ? better : better_encoding(record);
    }
    if (better != NULL) {
        suggest(record, better, first);
    }
    return status;
}

bibconv_status bc_detect_and_convert(bc_record *record) {
    bibconv_status status = convert_and_judge(record);
    if (status != BIBCONV_OK) {
        return status;
    }
    const bc_codec *source = record->source;
    bool is_ascii = !has_high(record) && !record->has_shifts &&
                    (source->name.kind != BC_NAME_COMPILED || source->keeps_ascii ||
                     bc_encoding_keeps_ascii(&source->name.encoding));
    record->shown.encoding = is_ascii ? "ascii" : source->name.canonical;
    if (!is_ascii) {
        check_label(record);
        if (source->is_utf8) {
            check_utf8(record);
        }
    }
    bc_keep_converted(record);
    return BIBCONV_OK;
}
