#include "record/source.h"

static bc_utf8_census take_census(const bc_record *record) {
    return bc_take_utf8_census(record->original, record->original_size);
}

bc_charset *bc_stated_source(bc_charsets *charsets, const bc_label *label) {
    if (charsets->has_given) {
        return &charsets->given;
    }
    return label->declared != NULL ? label->declared : label->usual;
}

bc_source_choice bc_detect_source(bc_charsets *charsets, const bc_record *record,
                                  const bc_label *label) {
    bc_charset *stated = bc_stated_source(charsets, label);
    bool has_high = bc_has_trait(record, BC_HAS_HIGH);
    if (!has_high && !record->has_shifts) {
        return (bc_source_choice){stated, NULL};
    }
    if (record->is_valid_utf8) {
        return (bc_source_choice){&charsets->utf8, NULL};
    }
    if (bc_has_trait(record, BC_HAS_UTF8_PAIR)) {
        bc_utf8_census census = take_census(record);
        if (census.good > census.bad) {
            return (bc_source_choice){&charsets->utf8, NULL};
        }
        if (census.good != 0 && stated->is_utf8) {
            return (bc_source_choice){stated, NULL};
        }
    }
    bool is_by_label = !charsets->has_given && label->declared != NULL;
    if (is_by_label && (stated->is_utf8 || (has_high && label->omits_upper_half))) {
        return (bc_source_choice){label->usual, stated};
    }
    return (bc_source_choice){stated, NULL};
}

/* A character that the target lacks says nothing about the source. */
static bool is_decoding_problem(const bc_finding *finding) {
    return finding->kind == BC_TEXT_PROBLEM && finding->problem != BIBCONV_UNENCODABLE;
}

static size_t count_decoding_problems(const bc_findings *findings, size_t first) {
    size_t count = 0;
    for (size_t i = first; i < findings->count; i++) {
        const bc_finding *finding = bc_finding_at(findings, i);
        count += is_decoding_problem(finding) ? finding->shown.count : 0;
    }
    return count;
}

/* Most bytes of a code page are marks in the library encodings, so text in one can decode without
 * a single problem. A trial needs evidence in its favour, since the label has proved false. */
static bool has_unlikely_marks(bc_guesser *guesser, bc_source_choice choice, bc_reading reading) {
    if (!choice.source->is_library_encoding || reading.utf8_size == 0) {
        return false;
    }
    int weight = bc_weigh_marks(guesser, reading.utf8, reading.utf8_size);
    return choice.fallback != NULL ? weight <= 0 : weight < 0;
}

static const char *guess_better(bc_guesser *guesser, const bc_record *record,
                                const bc_charset *source) {
    return bc_guess(guesser, record->original, record->original_size, source->name.canonical);
}

/* A trial stands if most of what made it necessary could be read, and no code page does better. */
static bool trial_stands(const bc_record *record, size_t problems, const char *better) {
    if (!bc_has_trait(record, BC_HAS_HIGH)) {
        return problems == 0;
    }
    return better == NULL && 2 * problems < take_census(record).bad;
}

bc_verdict bc_judge_reading(bc_guesser *guesser, const bc_record *record, bc_source_choice choice,
                            bc_reading reading) {
    bc_verdict verdict = {choice.source, NULL};
    if (!bc_has_trait(record, BC_HAS_HIGH) && choice.fallback == NULL) {
        return verdict;
    }
    size_t problems = count_decoding_problems(&record->findings, reading.first_finding);
    /* No code page has escapes. */
    bool is_escaped =
        record->has_shifts && choice.source->is_library_encoding && !record->is_valid_utf8;
    if (!is_escaped && (problems != 0 || has_unlikely_marks(guesser, choice, reading))) {
        verdict.better = guess_better(guesser, record, choice.source);
    }
    if (choice.fallback != NULL && !trial_stands(record, problems, verdict.better)) {
        verdict.source = choice.fallback;
        if (verdict.better == NULL) {
            verdict.better = guess_better(guesser, record, choice.fallback);
        }
    }
    return verdict;
}

/* Notes `size` bytes at `at` in the original, in whichever field they are. */
static bc_finding *note(bc_record *record, bc_finding_kind kind, size_t at, size_t size) {
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (at >= field->origin && at - field->origin < field->size) {
            return bc_report(record, kind, BIBCONV_NOTED, field, at, size);
        }
    }
    return bc_report(record, kind, BIBCONV_NOTED, NULL, at, size);
}

void bc_suggest_encoding(bc_record *record, const char *better, size_t first_finding) {
    for (size_t i = first_finding; i < record->findings.count; i++) {
        bc_finding *finding = bc_finding_at(&record->findings, i);
        if (is_decoding_problem(finding)) {
            finding->shown.suggestion = better;
        }
    }
    size_t first_high = bc_skip_ascii(record->original, 0, record->original_size);
    note(record, BC_WRONG_ENCODING, first_high, 1)->shown.suggestion = better;
}

void bc_check_utf8_text(bc_record *record, const bc_charset *target) {
    const uint8_t *bytes = record->original;
    size_t size = record->original_size;
    size_t twice = bc_has_trait(record, BC_HAS_HIGH) ? bc_find_double_encoding(bytes, size) : size;
    if (twice < size) {
        note(record, BC_DOUBLE_ENCODED, twice, BC_DOUBLE_ENCODING_SIZE);
    }
    /* Any other target reports an escape as a character that it lacks. */
    const uint8_t *escape =
        record->has_shifts && target->is_utf8 ? memchr(bytes, BC_ESCAPE, size) : NULL;
    if (escape != NULL) {
        note(record, BC_ESCAPE_IN_UTF8, (size_t)(escape - bytes), strlen("\x1B(B"));
    }
}
