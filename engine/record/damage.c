#include "record/damage.h"

#include "detect/codes.h"
#include "record/wording.h"
#include "record/words.h"

typedef struct damaged_field {
    size_t index;
    size_t place; /* in the record's original */
    bc_damage damage;
    size_t excerpts;
    size_t text, text_size; /* in the mender's `texts`, if it was repaired */
} damaged_field;

void bc_close_record_mender(bc_record_mender *mender) {
    bc_free_mender(&mender->mender);
    bc_buffer_free(&mender->found);
    bc_buffer_free(&mender->texts);
    bc_buffer_free(&mender->excerpts);
}

/* Positions matter in these, and would move. */
static bool is_coded(const bc_record *record, const bc_label *label, const bc_field *field) {
    return field == label->place.field ||
           (record->family == BC_FAMILY_MARC && bc_has_control_tag(field));
}

/* Such a byte is no letter of the text, whatever it would make with it. */
static bool has_high_code(const bc_record *record, const bc_field *field) {
    size_t code = bc_has_trait(record, BC_HAS_HIGH_CODE) ? 0 : field->size;
    while (code < field->size && (code = bc_next_delimiter(field, code) + 1) < field->size &&
           field->text[code] < 0x80) {
    }
    return code < field->size;
}

/* What all the fields together were misread from, which is evidence for each. */
static const bc_candidate *suspect_record(bc_source_finder *finder, const bc_record *record,
                                          bc_mending how) {
    bc_sample sample;
    bc_start_sample(&sample, NULL, NULL);
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        size_t first = bc_skip_ascii(field->text, 0, field->size);
        if (first < field->size && !bc_has_shift(field->text, field->size)) {
            const bc_field part = bc_judged_part(field, first);
            bc_get_words(record, &part, &finder->words);
            finder->detector.out_of_memory |= finder->words.failed;
            bc_add_to_sample(&sample, finder->words.bytes, finder->words.size);
        }
    }
    return bc_find_misreading(&finder->detector, how, &sample);
}

static bool expands_references(const bc_charsets *charsets, const bc_charset *source) {
    return source->name.kind == BC_NAME_COMPILED &&
           (charsets->options.references == BIBCONV_REFERENCES_ON ||
            source->name.encoding.references);
}

/* Where the damage begins in a field's words. The first byte that mending changes would not do:
 * decoding changes sound letters too, and what cannot be undone changes nothing. */
static size_t find_first_damage(bc_detector *detector, bc_candidate *source, const bc_buffer *words,
                                const bc_mender *result, const bc_damage *damage) {
    if (damage->has[BC_DAMAGE_WINDOWS_BYTES]) {
        size_t errors = bc_decode(detector, source, words->bytes, words->size, &detector->reading);
        if (errors != 0 && errors != SIZE_MAX) {
            return (size_t)((const bibconv_problem *)detector->errors.bytes)->offset;
        }
    }
    size_t first = bc_first_difference(words, &result->text);
    if (first == words->size) {
        const uint8_t *escape = memchr(words->bytes, BC_ESCAPE, words->size);
        first = damage->has[BC_DAMAGE_ESCAPES] && escape != NULL
                    ? (size_t)(escape - words->bytes)
                    : bc_skip_ascii(words->bytes, 0, words->size);
    }
    return first < words->size ? first : 0;
}

static void note_field(bc_record_mender *mender, const bc_record *record, const bc_field *field,
                       size_t first, damaged_field found) {
    const bc_mender *result = &mender->mender;
    found.place = field->origin + bc_place_of_word(record, field, first);
    found.excerpts = mender->excerpts.size;
    bc_show_difference(&mender->excerpts, &result->before, &result->text);
    if (mender->repairs && found.damage.is_mended) {
        found.text = mender->texts.size;
        bc_add_with_words(record, field, &result->text, &mender->texts);
        found.text_size = mender->texts.size - found.text;
    }
    bc_buffer_add(&mender->found, &found, sizeof found);
}

static bool use_mended_texts(bc_record_mender *mender, bc_source_finder *finder, bc_record *record,
                             bc_sources *sources) {
    const damaged_field *found = (const damaged_field *)mender->found.bytes;
    bool has_any = false;
    for (size_t i = 0; i < mender->found.size / sizeof *found; i++) {
        if (found[i].damage.is_mended && bc_list_field_sources(finder, record, sources)) {
            bc_field *field = &record->fields[found[i].index];
            field->text = mender->texts.bytes + found[i].text;
            field->size = (uint32_t)found[i].text_size;
            sources->of_fields[found[i].index] = &finder->charsets->utf8;
            has_any = true;
        }
    }
    return has_any;
}

bool bc_find_damage(bc_record_mender *mender, bc_source_finder *finder, bc_record *record,
                    const bc_label *label, bc_sources *sources, bool has_errors) {
    bc_buffer_clear(&mender->found);
    bc_buffer_clear(&mender->texts);
    bc_buffer_clear(&mender->excerpts);
    bool references =
        !mender->keeps_references && bc_has_trait(record, BC_HAS_REFERENCE) &&
        (mender->repairs || !expands_references(finder->charsets, sources->of_record));
    bool has_codes =
        bc_find_code(record->original, record->original_size, references) < record->original_size;
    bool may_be_misread =
        (!sources->is_sound_utf8 || record->has_shifts) &&
        (sources->of_record->is_utf8 || sources->of_fields != NULL || mender->repairs);
    if (!(has_codes || may_be_misread || has_errors) || !bc_prepare_source_finder(finder)) {
        return false;
    }
    bc_detector *detector = &finder->detector;
    bc_mending how = {.survey = &finder->survey, .references = references};
    if (may_be_misread && record->is_valid_utf8 && sources->of_record->is_utf8) {
        how.suspected = suspect_record(finder, record, how);
    }
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        const bc_charset *source =
            sources->of_fields != NULL ? sources->of_fields[i] : sources->of_record;
        size_t special = detector->scans->find_special(field->text, field->size);
        bool is_plain = special == field->size;
        if (is_coded(record, label, field) || (is_plain && !has_codes) ||
            (!source->is_utf8 && has_high_code(record, field))) {
            continue;
        }
        const bc_field part = bc_judged_part(
            field, has_codes ? bc_least(special, bc_find_code(field->text, field->size, references))
                             : special);
        bc_get_words(record, &part, &finder->words);
        how.may_be_misread = may_be_misread && (source->is_utf8 || mender->repairs);
        bc_candidate *reader = bc_stated_candidate(detector, &source->name);
        bc_damage damage = bc_mend(&mender->mender, detector, how, reader, finder->words.bytes,
                                   finder->words.size);
        damage.is_mended &= part.size == field->size;
        if (damage.has_any) {
            size_t first =
                find_first_damage(detector, reader, &finder->words, &mender->mender, &damage);
            note_field(mender, record, &part, first, (damaged_field){.index = i, .damage = damage});
        }
        detector->out_of_memory |= finder->words.failed;
    }
    detector->out_of_memory |=
        mender->found.failed || mender->texts.failed || mender->excerpts.failed;
    return mender->repairs && !detector->out_of_memory &&
           use_mended_texts(mender, finder, record, sources);
}

void bc_report_damage(const bc_record_mender *mender, bc_record *record, bool is_utf8_target) {
    bool is_told[BC_DAMAGE_KINDS] = {false};
    /* Any other target reports an escape as a character that it lacks. */
    is_told[BC_DAMAGE_ESCAPES] = !is_utf8_target;
    const damaged_field *found = (const damaged_field *)mender->found.bytes;
    for (size_t i = 0; i < mender->found.size / sizeof *found; i++) {
        const bc_damage *damage = &found[i].damage;
        bool is_repaired = mender->repairs && damage->is_mended;
        for (size_t kind = 0; kind < BC_DAMAGE_KINDS; kind++) {
            if (damage->has[kind] && (is_repaired || !is_told[kind])) {
                is_told[kind] |= !is_repaired;
                bc_finding *finding =
                    bc_report(record, bc_finding_kind_of((bc_damage_kind)kind),
                              is_repaired ? BIBCONV_REPAIRED : BIBCONV_NOTED,
                              &record->fields[found[i].index], found[i].place, BC_DAMAGE_BYTES);
                finding->encoding = damage->misread;
                finding->excerpts = found[i].excerpts;
                finding->shown.is_repairable = damage->is_mended && !is_repaired;
            }
        }
    }
}
