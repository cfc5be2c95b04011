#include "record/source.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "record/words.h"
#include "simd/utf8_valid.h"

/* What is found of a field that has something to judge by. */
typedef struct field_verdict {
    size_t index;
    size_t place; /* of the first such byte in the field */
    bool is_utf8;
    bc_verdict verdict;
} field_verdict;

void bc_close_source_finder(bc_source_finder *finder) {
    for (size_t i = 0; i < finder->detector.count; i++) {
        if (finder->detected[i] != NULL) {
            bibconv_close(finder->detected[i]->converter);
            free(finder->detected[i]);
        }
    }
    bc_close_detector(&finder->detector);
    bc_buffer_free(&finder->words);
    bc_buffer_free(&finder->field_sources);
    bc_buffer_free(&finder->field_verdicts);
}

bool bc_prepare_source_finder(bc_source_finder *finder) {
    if (BC_UNLIKELY(!finder->has_survey || finder->detector.candidates == NULL)) {
        if (!bc_prepare_detector(&finder->detector)) {
            return false;
        }
        if (!finder->has_survey) {
            finder->survey = bc_survey_of_nothing(&finder->detector, finder->charsets->has_given);
        }
        finder->has_survey = true;
    }
    return true;
}

bc_charset *bc_stated_source(bc_charsets *charsets, const bc_label *label) {
    if (label->is_overruled) {
        return &charsets->given;
    }
    return label->stated != NULL     ? label->stated
           : label->declared != NULL ? label->declared
                                     : label->usual;
}

/* ---- Between charsets and candidates ---- */

static bc_claim claim_of(bc_source_finder *finder, const bc_label *label) {
    const bc_charset *stated = bc_stated_source(finder->charsets, label);
    bc_claim claim = {&finder->survey, NULL, NULL, label->is_overruled};
    claim.stated = bc_stated_candidate(&finder->detector, &stated->name);
    return claim;
}

static bc_claim whole_claim_of(bc_source_finder *finder, const bc_label *label) {
    bc_candidate *usual = bc_stated_candidate(&finder->detector, &label->usual->name);
    bc_claim claim = claim_of(finder, label);
    claim.usual =
        bc_candidate_index(&finder->detector, usual) < finder->detector.count ? usual : NULL;
    return claim;
}

static bc_charset *charset_of(bc_source_finder *finder, const bc_label *label,
                              const bc_claim *claim, const bc_candidate *candidate) {
    bc_charsets *charsets = finder->charsets;
    if (candidate == claim->stated) {
        return bc_stated_source(charsets, label);
    }
    if (candidate == finder->detector.utf8) {
        return &charsets->utf8;
    }
    /* Under -f, the label's encoding is never chosen; without, it is the stated one. */
    bc_charset **known = &finder->detected[bc_candidate_index(&finder->detector, candidate)];
    if (*known == NULL) {
        bc_charset *made = calloc(1, sizeof *made);
        if (made == NULL || !bc_look_up_charset(charsets, made, candidate->name)) {
            free(made);
            finder->detector.out_of_memory = true;
            return bc_stated_source(charsets, label);
        }
        *known = made;
    }
    return *known;
}

/* ---- Quickly ---- */

static bc_quick_text quick_text_of(const bc_source_finder *finder, const bc_record *record) {
    size_t start = record->field_gap != 0 && record->field_count != 0 ? record->fields->origin : 0;
    /* A word takes in the byte before it, and the one before that may make a code of it. */
    start = finder->first_high > start + 2 ? finder->first_high - 2 : start;
    return (bc_quick_text){.bytes = record->original + start,
                           .size = record->original_size - start,
                           .end_of_part = BC_FIELD_END};
}

static bc_text_kind kind_of(const bc_record *record) {
    return (bc_text_kind){record->is_valid_utf8, record->has_shifts};
}

static bool has_sequences(bc_source_finder *finder, const bc_record *record) {
    return bc_has_trait(record, BC_HAS_CODE_SIGN) && !record->is_valid_utf8 &&
           !record->has_shifts && bc_prepare_source_finder(finder) &&
           bc_has_sequence(finder->detector.sequences, record->original, record->original_size);
}

void bc_find_sources(bc_source_finder *finder, const bc_record *record, const bc_label *label,
                     bc_sources *sources) {
    bc_charset *stated = bc_stated_source(finder->charsets, label);
    *sources = (bc_sources){.of_record = stated};
    bool is_given = label->is_overruled;
    if (BC_UNLIKELY((stated->replaces_ascii && !is_given) || has_sequences(finder, record))) {
        *sources = bc_weigh_sources(finder, record, label);
        return;
    }
    if (!bc_has_trait(record, BC_HAS_HIGH) && !record->has_shifts) {
        sources->is_sound_utf8 = true;
        /* Codes of several bytes are ASCII too, and so are some marks. */
        if (BC_UNLIKELY(finder->has_survey && finder->survey.encodings.likeliest != BC_STATED) &&
            !is_given && bc_prepare_source_finder(finder)) {
            bc_claim claim = claim_of(finder, label);
            bc_candidate *likeliest =
                &finder->detector.candidates[finder->survey.encodings.likeliest];
            if (likeliest->encoding != NULL && likeliest->encoding == finder->detector.sequences) {
                sources->of_record = charset_of(finder, label, &claim, likeliest);
            }
        }
        return;
    }
    if (!bc_prepare_source_finder(finder)) {
        return;
    }
    bc_claim claim = claim_of(finder, label);
    const bc_quick_text text = quick_text_of(finder, record);
    bc_candidate *source = bc_quick_verdict(&finder->detector, &claim, &text, kind_of(record),
                                            &sources->is_sound_utf8);
    if (source == NULL) {
        *sources = bc_weigh_sources(finder, record, label);
        return;
    }
    sources->of_record = charset_of(finder, label, &claim, source);
    sources->is_provisional = true;
}

/* ---- By weighing ---- */

static bc_field judged_part(const bc_source_finder *finder, const bc_record *record, size_t index) {
    const bc_field *field = &record->fields[index];
    size_t first = finder->detector.scans->find_special(field->text, field->size);
    return bc_judged_part(field, first < field->size ? first : 0);
}

static const bc_buffer *words_of(bc_source_finder *finder, const bc_record *record,
                                 const bc_field *field) {
    bc_get_words(record, field, &finder->words);
    finder->detector.out_of_memory |= finder->words.failed;
    return &finder->words;
}

/* Links and codes such as $6 stay ASCII whatever G0 is, and would count against any other set. So a
 * sample that looks at ASCII is given blanks for them, which keeps every place as it is. */
static void blank_coded_subfields(bc_source_finder *finder, const bc_record *record,
                                  const bc_field *field, const bc_sample *sample) {
    if (sample->left == NULL || finder->words.failed) {
        return;
    }
    size_t at = bc_after_indicators(record, field);
    size_t word = bc_next_delimiter(field, at) - at;
    for (at += word; at < field->size;) {
        size_t start = bc_after_code(record, field, at);
        size_t size = bc_next_delimiter(field, start) - start;
        if (start == at + 2 && bc_is_digit(field->text[at + 1]) &&
            finder->detector.scans->find_special(field->text + start, size) == size) {
            memset(finder->words.bytes + word + 1, ' ', size);
        }
        word += 1 + size;
        at = start + size;
    }
}

static bool is_utf8(const bc_source_finder *finder, const bc_buffer *words) {
    return bc_skip_ascii(words->bytes, 0, words->size) < words->size &&
           bc_utf8_valid_prefix(finder->detector.isa, words->bytes, words->size) == words->size;
}

/* Whether the words would be UTF-8 but for a last character that was cut short, as by a limit on
 * the field's length. Its first byte must be one that the record's sound UTF-8 has, or else the
 * last letter of "Caf\xE9" would pass for one. */
static bool is_cut_utf8(const bc_source_finder *finder, const bc_buffer *words,
                        const bc_sample *of_utf8) {
    size_t valid = bc_utf8_valid_prefix(finder->detector.isa, words->bytes, words->size);
    if (valid == words->size) {
        return false;
    }
    uint8_t lead = words->bytes[valid];
    size_t end = valid + 1;
    while (end < words->size && bc_utf8_continues(words->bytes[end])) {
        end++;
    }
    return end == words->size && end - valid < bc_utf8_size(lead) &&
           (of_utf8->seen[lead / 64] >> lead % 64 & 1) != 0;
}

/* Counts the fields that are not UTF-8 with those that are, if each of them was only cut short. */
static void forgive_cuts(bc_source_finder *finder, const bc_record *record, bc_sample *others,
                         const bc_sample *of_utf8) {
    field_verdict *fields = (field_verdict *)finder->field_verdicts.bytes;
    size_t count = finder->field_verdicts.size / sizeof *fields;
    for (size_t i = 0; i < count; i++) {
        const bc_field part = judged_part(finder, record, fields[i].index);
        if (!fields[i].is_utf8 && !is_cut_utf8(finder, words_of(finder, record, &part), of_utf8)) {
            return;
        }
    }
    for (size_t i = 0; i < count; i++) {
        fields[i].is_utf8 = true;
    }
    bc_start_sample(others, others->left, others->sequences);
}

/* Lists the fields that have something to judge by. Those of well-formed UTF-8 go into one sample
 * and the rest into another, since each would spoil the reading of the other. */
static size_t take_samples(bc_source_finder *finder, const bc_record *record, const bc_claim *claim,
                           bc_sample *others, bc_sample *of_utf8) {
    bc_start_sample_for(others, &finder->detector, claim->stated);
    bc_start_sample(of_utf8, NULL, NULL);
    bc_buffer_clear(&finder->field_verdicts);
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        bool is_plain =
            finder->detector.scans->find_special(field->text, field->size) == field->size;
        /* Fields below 100 are mostly codes, and those stay ASCII whatever G0 is. */
        if (is_plain && (others->left != NULL ? field->tag[0] == '0'
                                              : !bc_has_trait(record, BC_HAS_CODE_SIGN))) {
            continue;
        }
        const bc_field part = judged_part(finder, record, i);
        const bc_buffer *words = words_of(finder, record, &part);
        blank_coded_subfields(finder, record, &part, others);
        field_verdict found = {.index = i,
                               .is_utf8 = record->is_valid_utf8 || is_utf8(finder, words)};
        size_t first =
            bc_add_to_sample(found.is_utf8 ? of_utf8 : others, words->bytes, words->size);
        if (first < words->size) {
            found.place = part.origin - field->origin + bc_place_of_word(record, &part, first);
            bc_buffer_add(&finder->field_verdicts, &found, sizeof found);
        }
    }
    finder->detector.out_of_memory |= finder->field_verdicts.failed;
    if (of_utf8->size != 0 && others->size != 0) {
        forgive_cuts(finder, record, others, of_utf8);
    }
    return finder->field_verdicts.size / sizeof(field_verdict);
}

static bc_verdict judge_field(bc_source_finder *finder, const bc_record *record,
                              const bc_claim *claim, bc_candidate *whole,
                              const field_verdict *found) {
    bc_detector *detector = &finder->detector;
    const bc_field part = judged_part(finder, record, found->index);
    const bc_buffer *words = words_of(finder, record, &part);
    bc_sample sample;
    bc_start_sample_for(&sample, detector, whole);
    blank_coded_subfields(finder, record, &part, &sample);
    bc_add_to_sample(&sample, words->bytes, words->size);
    bc_quick_text text = {words->bytes, words->size, BC_DELIMITER, false};
    bool stays =
        found->is_utf8
            ? whole == detector->utf8
            : whole != detector->utf8 && sample.left == NULL && !sample.has_shifts &&
                  bc_reads_well(detector, whole, &text, true) &&
                  bc_decode(detector, whole, words->bytes, words->size, &detector->reading) == 0;
    return stays || sample.size == 0
               ? (bc_verdict){whole, BC_SURE, NULL}
               : bc_judge_part(detector, claim, whole, &sample, found->is_utf8);
}

bool bc_list_field_sources(bc_source_finder *finder, const bc_record *record, bc_sources *sources) {
    if (sources->of_fields == NULL) {
        bc_buffer_clear(&finder->field_sources);
        sources->of_fields = (bc_charset **)bc_buffer_room(
            &finder->field_sources, record->field_count * sizeof(bc_charset *));
        for (size_t i = 0; sources->of_fields != NULL && i < record->field_count; i++) {
            sources->of_fields[i] = sources->of_record;
        }
    }
    finder->detector.out_of_memory |= sources->of_fields == NULL;
    return sources->of_fields != NULL;
}

/* Where most fields are UTF-8, that is what is claimed of the rest: one that has lost a byte must
 * not pass for text in the label's encoding. */
static bc_verdict judge_record(bc_source_finder *finder, bc_claim claim, const bc_sample *others,
                               const bc_sample *of_utf8, size_t count) {
    bc_detector *detector = &finder->detector;
    const field_verdict *fields = (const field_verdict *)finder->field_verdicts.bytes;
    size_t utf8_count = 0;
    for (size_t i = 0; i < count; i++) {
        utf8_count += fields[i].is_utf8;
    }
    if (others->size == 0) {
        return bc_judge(detector, &claim, of_utf8);
    }
    if (2 * utf8_count > count && claim.stated != detector->utf8 && !claim.is_given &&
        bc_judge(detector, &claim, of_utf8).source == detector->utf8) {
        claim.usual = claim.stated->weight != 0 ? claim.stated : claim.usual;
        claim.stated = detector->utf8;
    }
    return bc_judge(detector, &claim, others);
}

bc_sources bc_weigh_sources(bc_source_finder *finder, const bc_record *record,
                            const bc_label *label) {
    bc_sources sources = {.of_record = bc_stated_source(finder->charsets, label)};
    if (!bc_prepare_source_finder(finder)) {
        return sources;
    }
    bc_claim claim = whole_claim_of(finder, label);
    bc_sample others;
    bc_sample of_utf8;
    size_t count = take_samples(finder, record, &claim, &others, &of_utf8);
    field_verdict *fields = (field_verdict *)finder->field_verdicts.bytes;
    bool has_others = others.size != 0;
    sources.verdict = judge_record(finder, claim, &others, &of_utf8, count);
    bc_candidate *whole = sources.verdict.source;
    sources.of_record = charset_of(finder, label, &claim, whole);

    size_t utf8_count = 0;
    size_t staying_count = 0;
    for (size_t i = 0; i < count; i++) {
        field_verdict *field = &fields[i];
        if (sources.first_judged == NULL && field->is_utf8 != has_others) {
            sources.first_judged = &record->fields[field->index];
            sources.first_place = field->place;
        }
        field->verdict = count > 1 ? judge_field(finder, record, &claim, whole, field)
                                   : (bc_verdict){whole, BC_SURE, NULL};
        utf8_count += field->verdict.source == finder->detector.utf8;
        staying_count += field->verdict.source == whole;
        if (field->verdict.source != whole && bc_list_field_sources(finder, record, &sources)) {
            sources.of_fields[field->index] =
                charset_of(finder, label, &claim, field->verdict.source);
        }
    }
    /* Fields in different encodings can add up to a verdict that fits none of them. */
    if (sources.of_fields != NULL && staying_count == 0) {
        sources.verdict = (bc_verdict){fields->verdict.source, BC_SURE, NULL};
        sources.of_record = sources.of_fields[fields->index];
    }
    /* A record that is labelled UTF-8 and partly in it has a true label, and some false fields. */
    if (sources.of_fields != NULL && utf8_count != 0 && claim.stated == finder->detector.utf8) {
        sources.of_record = bc_stated_source(finder->charsets, label);
    }
    return sources;
}

/* ---- Findings ---- */

static void report_verdict(bc_record *record, bc_verdict verdict, const bc_field *field,
                           size_t place, bool is_part) {
    if (verdict.certainty == BC_SURE || field == NULL) {
        return;
    }
    bool is_garbled = verdict.certainty == BC_GARBLED;
    bc_finding *finding =
        bc_report(record, is_garbled ? BC_WRONG_ENCODING : BC_UNCERTAIN_ENCODING,
                  is_garbled ? BIBCONV_GARBLED : BIBCONV_NOTED, field, field->origin + place, 1);
    finding->encoding = verdict.source->name;
    finding->rival = verdict.rival != NULL ? verdict.rival->name : NULL;
    finding->subject = is_part ? "field" : "record";
    /* One that was only stated has no lasting name, and is not a usual one. */
    bool can_be_suggested = verdict.rival != NULL && verdict.rival->weight != 0;
    finding->shown.suggestion = can_be_suggested ? verdict.rival->name : NULL;
}

static void complete_problem(const bc_record *record, const bc_sources *sources,
                             bc_finding *problem, size_t *field) {
    /* Problems come field by field. */
    while (sources->of_fields != NULL && *field + 1 < record->field_count &&
           problem->at - record->fields[*field].origin > record->fields[*field].size) {
        ++*field;
    }
    if (sources->of_fields != NULL) {
        problem->encoding = sources->of_fields[*field]->name.canonical;
    }
    const bc_candidate *rival = sources->verdict.rival;
    if (sources->verdict.certainty == BC_GARBLED && rival != NULL && rival->weight != 0) {
        problem->shown.suggestion = rival->name;
    }
}

/* Reports the first byte that a lookalike would read otherwise. */
static void report_lookalike(bc_source_finder *finder, bc_record *record, const bc_label *label,
                             const bc_sources *sources) {
    const bc_charset *stated = bc_stated_source(finder->charsets, label);
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        const bc_charset *source =
            sources->of_fields != NULL ? sources->of_fields[i] : sources->of_record;
        if (source == stated || source->is_utf8 || field == label->place.field) {
            continue;
        }
        bc_verdict verdict = {bc_stated_candidate(&finder->detector, &source->name), BC_CLOSE,
                              NULL};
        size_t at = bc_find_doubtful_byte(&finder->detector, &finder->survey, verdict.source,
                                          field->text, field->size, &verdict.rival);
        if (at < field->size) {
            report_verdict(record, verdict, field, at, source != sources->of_record);
            return;
        }
    }
}

void bc_report_sources(bc_source_finder *finder, bc_record *record, const bc_label *label,
                       const bc_sources *sources, size_t first_problem, bibconv_action remedy) {
    if (BC_UNLIKELY(finder->survey.doubted_count != 0) && finder->has_survey &&
        sources->verdict.certainty == BC_SURE) {
        report_lookalike(finder, record, label, sources);
    }
    if (sources->first_judged == NULL) {
        return;
    }
    for (size_t i = first_problem, field = 0; i < record->findings.count; i++) {
        bc_finding *finding = bc_finding_at(&record->findings, i);
        if (bc_is_decoding_problem(finding)) {
            complete_problem(record, sources, finding, &field);
        }
    }
    report_verdict(record, sources->verdict, sources->first_judged, sources->first_place, false);

    const field_verdict *fields = (const field_verdict *)finder->field_verdicts.bytes;
    const bc_candidate *of_record =
        bc_stated_candidate(&finder->detector, &sources->of_record->name);
    for (size_t i = 0; i < finder->field_verdicts.size / sizeof *fields; i++) {
        const bc_field *field = &record->fields[fields[i].index];
        bc_verdict verdict = fields[i].verdict;
        if (sources->verdict.certainty != BC_GARBLED) {
            report_verdict(record, verdict, field, fields[i].place, true);
        }
        if (verdict.source != of_record) {
            bc_finding *finding =
                bc_report(record, BC_WRONG_LABEL, label->is_present ? remedy : BIBCONV_NOTED, field,
                          field->origin + fields[i].place, 0);
            finding->encoding = verdict.source->name;
            finding->rival = of_record->name;
        }
    }
}

/* ---- Surveys ---- */

void bc_survey_record(bc_source_finder *finder, bc_surveyor *surveyor, const bc_record *record,
                      const bc_label *label) {
    bool has_codes = has_sequences(finder, record);
    if (!(bc_has_trait(record, BC_HAS_HIGH) || record->has_shifts || has_codes) ||
        !bc_prepare_source_finder(finder)) {
        return;
    }
    bc_claim claim = whole_claim_of(finder, label);
    surveyor->text_count++;
    if (has_codes || !bc_survey_quickly(surveyor, &finder->detector, &claim,
                                        quick_text_of(finder, record), kind_of(record))) {
        bc_sample others;
        bc_sample of_utf8;
        take_samples(finder, record, &claim, &others, &of_utf8);
        bool is_utf8 = others.size == 0;
        bc_survey_sample(surveyor, &finder->detector, &claim, is_utf8 ? &of_utf8 : &others,
                         is_utf8);
    }
}
