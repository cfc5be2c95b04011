#include "detect/plain.h"

#include "simd/utf8_valid.h"

enum {
    LONGEST_LINE = 4096,
    UTF16_SAMPLE = 512
};

size_t bc_line_size(const uint8_t *bytes, size_t size, bool last) {
    const uint8_t *newline = memchr(bytes, '\n', bc_least(size, LONGEST_LINE));
    if (newline != NULL) {
        return (size_t)(newline - bytes) + 1;
    }
    if (size <= LONGEST_LINE) {
        return last ? size : 0;
    }
    /* No character has such a byte as its second or later, in any encoding without shifts. */
    size_t end = LONGEST_LINE;
    while (end > LONGEST_LINE / 2 && bytes[end - 1] > ' ') {
        end--;
    }
    for (int i = 0; bytes[end - 1] > ' ' && i < 3 && bc_utf8_continues(bytes[end]); i++) {
        end--;
    }
    return end;
}

bc_lines bc_describe_lines(const bc_detector *detector, const uint8_t *bytes, size_t size) {
    bool has_high = bc_skip_ascii(bytes, 0, size) < size;
    bc_lines lines = {.text = {bytes, size, '\n', false}};
    lines.kind.has_shifts = bc_has_shift(bytes, size);
    lines.kind.is_utf8 = has_high && bc_utf8_valid_prefix(detector->isa, bytes, size) == size;
    lines.is_plain =
        !has_high && !lines.kind.has_shifts && !bc_has_sequence(detector->sequences, bytes, size);
    return lines;
}

static void sample_lines(bc_sample *sample, const bc_lines *lines) {
    const uint8_t *bytes = lines->text.bytes;
    for (size_t at = 0, size = 0; at < lines->text.size; at += size) {
        size = bc_line_size(bytes + at, lines->text.size - at, true);
        bc_add_to_sample(sample, bytes + at, size);
    }
}

bc_verdict bc_judge_lines(bc_detector *detector, const bc_claim *claim, const bc_lines *lines,
                          bool *is_sound) {
    *is_sound = lines->is_plain;
    bc_candidate *source =
        lines->is_plain ? claim->stated
                        : bc_quick_verdict(detector, claim, lines->text, lines->kind, is_sound);
    if (source != NULL && (lines->is_plain || lines->kind.is_utf8 ||
                           bc_decode(detector, source, lines->text.bytes, lines->text.size,
                                     &detector->reading) == 0)) {
        return (bc_verdict){source, BC_SURE, NULL};
    }
    bc_sample sample;
    bc_start_sample(&sample, NULL, detector->sequences);
    sample_lines(&sample, lines);
    return bc_judge(detector, claim, &sample);
}

/* Latin text in UTF-16 has a zero in every other byte, and hardly any in the bytes between. */
const char *bc_guess_unmarked_utf16(const uint8_t *bytes, size_t size) {
    size = bc_least(size, UTF16_SAMPLE);
    if (size < 8) {
        return NULL;
    }
    size_t zeros[2] = {0, 0};
    for (size_t at = 0; at < size; at++) {
        zeros[at % 2] += bytes[at] == 0;
    }
    return zeros[1] > size / 16 && zeros[0] <= zeros[1] / 8   ? "utf-16le"
           : zeros[0] > size / 16 && zeros[1] <= zeros[0] / 8 ? "utf-16be"
                                                              : NULL;
}

const char *bc_marked_wide_encoding(const uint8_t *bytes, size_t size) {
    if (size >= 4 &&
        (memcmp(bytes, "\xFF\xFE\0\0", 4) == 0 || memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)) {
        return "utf-32";
    }
    return size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0)
               ? "utf-16"
               : NULL;
}

/* ---- Surveys ---- */

static void survey_stretch(bc_surveyor *surveyor, bc_detector *detector, const bc_claim *claim,
                           const bc_stretch *stretch, bc_sample *whole) {
    const uint8_t *bytes = stretch->bytes;
    size_t at = stretch->is_first ? 0 : bc_line_size(bytes, stretch->size, true);
    for (size_t size = 0;
         !bc_stretch_is_done(surveyor) &&
         (size = bc_line_size(bytes + at, stretch->size - at, stretch->is_last)) != 0;
         at += size) {
        bc_lines line = bc_describe_lines(detector, bytes + at, size);
        if (line.is_plain) {
            continue;
        }
        surveyor->text_count++;
        bc_add_to_sample(whole, bytes + at, size);
        if (!bc_survey_quickly(surveyor, detector, claim, line.text, line.kind)) {
            bc_sample sample;
            bc_start_sample(&sample, NULL, detector->sequences);
            bc_add_to_sample(&sample, bytes + at, size);
            bc_survey_sample(surveyor, detector, claim, &sample, line.kind.is_utf8);
        }
    }
}

bc_text_survey bc_survey_text(bc_detector *detector, bc_claim claim, bc_file_start file) {
    bc_text_survey result = {.survey = bc_survey_of_nothing(detector, claim.is_given)};
    claim.survey = &result.survey;
    bc_surveyor surveyor = {0};
    bc_sample whole;
    bc_start_sample(&whole, NULL, detector->sequences);
    for (bc_stretch stretch; bc_next_stretch(&surveyor, file, &stretch);) {
        survey_stretch(&surveyor, detector, &claim, &stretch, &whole);
    }
    bool is_all_sound = surveyor.encodings.rows.size == 0 && surveyor.encodings.unfit_count == 0;
    result.survey = bc_finish_survey(&surveyor, detector, claim.is_given);
    result.high_count = whole.high_count;
    result.verdict = is_all_sound ? (bc_verdict){claim.stated, BC_SURE, NULL}
                                  : bc_judge(detector, &claim, &whole);
    /* No one reading fits the sample of a text that is mixed. */
    const bc_expectation *expected = &result.survey.encodings;
    if (expected->is_mixed && !claim.is_given) {
        bool is_stated = expected->likeliest == BC_STATED;
        result.verdict = (bc_verdict){
            is_stated ? claim.stated : &detector->candidates[expected->likeliest], BC_SURE, NULL};
    }
    return result;
}

bibconv_status bibconv_detect(const bibconv_registry *registry, const void *input,
                              size_t input_size, bibconv_detection *detection) {
    const char *wide = bc_marked_wide_encoding(input, input_size);
    *detection = (bibconv_detection){
        .encoding = wide != NULL ? wide : bc_guess_unmarked_utf16(input, input_size)};
    if (detection->encoding != NULL) {
        return BIBCONV_OK;
    }
    detection->encoding = "utf-8";
    bc_detector detector = {.registry = registry};
    if (!bc_isa_choose(NULL, &detector.isa)) {
        detector.isa = BC_SCALAR;
    }
    if (!bc_prepare_detector(&detector)) {
        return BIBCONV_NO_MEMORY;
    }
    bc_bytes_in_memory memory = {input, input_size};
    bc_verdict verdict = bc_survey_text(&detector, (bc_claim){.stated = detector.utf8},
                                        (bc_file_start){bc_read_memory, &memory})
                             .verdict;
    detection->encoding = verdict.source->name;
    detection->rival = verdict.rival != NULL ? verdict.rival->name : NULL;
    detection->certainty = verdict.certainty == BC_SURE      ? BIBCONV_CERTAIN
                           : verdict.certainty == BC_GARBLED ? BIBCONV_NOTHING_FITS
                                                             : BIBCONV_UNCERTAIN;
    bool out_of_memory = detector.out_of_memory;
    bc_close_detector(&detector);
    return out_of_memory ? BIBCONV_NO_MEMORY : BIBCONV_OK;
}
