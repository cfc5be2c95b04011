#include "detect/plain.h"

#include "base/ascii.h"
#include "simd/utf8_valid.h"

enum {
    LONGEST_LINE = 4096,
    WIDE_SAMPLE = 4096,
    /* A user who names an encoding for a word or two is more likely testing it than mistaken. */
    FEW_HIGH_BYTES = 3,
    LONG_LIST = 24
};

size_t bc_line_size(const uint8_t *bytes, size_t size, bool last) {
    size_t most = bc_least(size, LONGEST_LINE);
    const uint8_t *feed = memchr(bytes, '\n', most);
    const uint8_t *back = memchr(bytes, '\r', feed != NULL ? (size_t)(feed - bytes) : most);
    const uint8_t *newline = back != NULL && back + 1 != feed ? back : feed;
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
    bc_lines lines = {.text = {.bytes = bytes, .size = size, .end_of_part = '\n'}};
    lines.kind.has_shifts = bc_has_shift(bytes, size);
    lines.kind.is_utf8 = has_high && bc_utf8_valid_prefix(detector->isa, bytes, size) == size;
    lines.is_plain =
        !has_high && !lines.kind.has_shifts && !bc_has_sequence(detector->sequences, bytes, size);
    return lines;
}

/* ---- Lines ---- */

static void sample_line(bc_sample *sample, const bc_detector *detector, const bc_lines *line) {
    bc_start_sample(sample, NULL, detector->sequences);
    bc_add_to_sample(sample, line->text.bytes, line->text.size);
}

/* Whether it is a list of characters and no text: they make no words, none comes twice, or
 * all are the same, as in a rule across the page. */
static bool is_list(const bc_sample *sample) {
    bool has_words = sample->has_shifts || sample->high_pairs != 0 || sample->sequence_count != 0;
    for (size_t at = 1; at < sample->size && !has_words; at++) {
        uint8_t one = sample->bytes[at - 1];
        uint8_t other = sample->bytes[at];
        has_words = (one | other) >= 0x80 && bc_is_ascii_letter((char)bc_least(one, other));
    }
    size_t kinds = (size_t)__builtin_popcountll(sample->seen[2]) +
                   (size_t)__builtin_popcountll(sample->seen[3]);
    return !has_words || (kinds == 1 && sample->high_pairs >= FEW_HIGH_BYTES) ||
           (kinds >= LONG_LIST && kinds == sample->high_count);
}

/* The user may know better than the model, so only a rival that clearly fits counts against the
 * encoding that was given. */
static bc_verdict respect_user(const bc_claim *claim, bc_verdict verdict, const bc_sample *sample) {
    if (!claim->is_given || verdict.source != claim->stated) {
        return verdict;
    }
    if (verdict.rival == NULL || verdict.certainty != BC_GARBLED || is_list(sample)) {
        return (bc_verdict){claim->stated, BC_SURE, NULL};
    }
    bool is_slight = !sample->has_shifts && sample->high_count < FEW_HIGH_BYTES;
    verdict.certainty = is_slight && sample->sequence_count == 0 ? BC_CLOSE : BC_GARBLED;
    return verdict;
}

/* A terminal's colours are escapes too, and say nothing of the encoding. */
static bool has_terminal_escape(const bc_lines *line) {
    return line->kind.has_shifts && memmem(line->text.bytes, line->text.size, "\x1B[", 2) != NULL;
}

static bool says_nothing(const bc_lines *line) {
    return line->is_plain ||
           (has_terminal_escape(line) &&
            bc_skip_ascii(line->text.bytes, 0, line->text.size) == line->text.size);
}

bc_verdict bc_judge_line(bc_detector *detector, const bc_claim *claim, bc_candidate *usual,
                         const bc_lines *line, bool *is_sound) {
    const bc_verdict stays = {usual, BC_SURE, NULL};
    *is_sound = line->is_plain;
    if (says_nothing(line) ||
        (bc_quick_verdict(detector, claim, &line->text, line->kind, is_sound) == usual &&
         (line->kind.is_utf8 || bc_decode(detector, usual, line->text.bytes, line->text.size,
                                          &detector->reading) == 0))) {
        return stays;
    }
    bc_sample sample;
    sample_line(&sample, detector, line);
    bc_verdict verdict = bc_judge(detector, claim, &sample);
    if (verdict.source == usual && verdict.certainty != BC_GARBLED) {
        /* A rival is news only where the text has several encodings. A poor fit may be the only
         * sign of one that is no candidate. */
        bool is_open = !claim->is_given &&
                       (verdict.certainty == BC_POOR_FIT || claim->survey->encodings.is_mixed);
        return is_open ? verdict : stays;
    }
    return respect_user(claim, bc_judge_part(detector, claim, usual, &sample, line->kind.is_utf8),
                        &sample);
}

bool bc_has_ascii_lines(bc_detector *detector, const bc_name *name) {
    static const uint8_t probe[] = "a b\n";
    const size_t size = sizeof probe - 1;
    if (name->kind != BC_NAME_SYSTEM) {
        return name->kind != BC_NAME_WIDE;
    }
    bc_buffer *read = &detector->reading;
    return bc_prepare_detector(detector) &&
           bc_decode(detector, bc_stated_candidate(detector, name), probe, size, read) == 0 &&
           read->size == size && memcmp(read->bytes, probe, size) == 0;
}

/* ---- The forms of Unicode ---- */

/* `top` is the place of the highest byte in a unit. */
static bool looks_like_utf32(const uint8_t *bytes, size_t size, size_t top) {
    for (size_t at = 0; at + 4 <= size; at += 4) {
        if (bytes[at + top] != 0 || bytes[at + (top ^ 1)] > BC_MAX_CODE_POINT >> 16 ||
            (bytes[at + (top ^ 1)] | bytes[at + (top ^ 2)] | bytes[at + (top ^ 3)]) == 0) {
            return false;
        }
    }
    return true;
}

/* Latin text has a zero in every other byte, and hardly any in the bytes between. Other scripts
 * show it only in their blanks and newlines. */
static bool looks_like_utf16(const uint8_t *bytes, size_t size, size_t top) {
    size_t latin = 0;
    size_t low_zeros = 0;
    size_t blanks = 0;
    size_t false_blanks = 0;
    for (size_t at = 0; at + 2 <= size; at += 2) {
        uint8_t high = bytes[at + top];
        uint8_t low = bytes[at + (top ^ 1)];
        latin += high == 0;
        low_zeros += low == 0;
        blanks += high == 0 && (low == ' ' || low == '\n');
        false_blanks += high == '\n' || (high != 0 && (low == ' ' || low == '\n'));
    }
    return (latin > size / 16 && latin > 1 && low_zeros <= latin / 8) ||
           (blanks >= 4 && blanks > 2 * false_blanks);
}

const char *bc_guess_wide_encoding(const uint8_t *bytes, size_t size) {
    size = bc_least(size, WIDE_SAMPLE);
    if (size < 8 || memchr(bytes, 0, size) == NULL) {
        return NULL;
    }
    return looks_like_utf32(bytes, size, 3)   ? "utf-32le"
           : looks_like_utf32(bytes, size, 0) ? "utf-32be"
           : looks_like_utf16(bytes, size, 1) ? "utf-16le"
           : looks_like_utf16(bytes, size, 0) ? "utf-16be"
                                              : NULL;
}

size_t bc_utf8_mark_size(const uint8_t *bytes, size_t size) {
    return size >= 3 && memcmp(bytes, "\uFEFF", 3) == 0 ? 3 : 0;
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

/* Whether another set than the first is in the right half after the line, as far as its escapes
 * show without a decoder. The lines that follow could not be read alone. */
static bool leaves_right_shifted(const bc_lines *line, bool was_shifted) {
    const uint8_t *end = line->text.bytes + line->text.size;
    for (const uint8_t *at = line->text.bytes;
         (at = memchr(at, BC_ESCAPE, (size_t)(end - at))) != NULL && ++at + 1 < end;) {
        if (*at != 0 && strchr(")-}|~", *at) != NULL) {
            was_shifted = *at != '~' && at[1] != 'E' && at[1] != '!';
        }
    }
    return was_shifted;
}

/* Whether the line is evidence of an encoding. *is_shifted goes from each line to the next. */
static bool is_evidence(const bc_lines *line, bool *is_shifted) {
    bool was_shifted = *is_shifted;
    *is_shifted = line->kind.has_shifts ? leaves_right_shifted(line, was_shifted) : was_shifted;
    return !was_shifted && !says_nothing(line);
}

static void survey_stretch(bc_surveyor *surveyor, bc_detector *detector, const bc_claim *claim,
                           const bc_stretch *stretch, bc_sample *whole, bool *is_shifted) {
    const uint8_t *bytes = stretch->bytes;
    size_t at = stretch->is_first ? bc_utf8_mark_size(bytes, stretch->size)
                                  : bc_line_size(bytes, stretch->size, true);
    for (size_t size = 0;
         !bc_stretch_is_done(surveyor) &&
         (size = bc_line_size(bytes + at, stretch->size - at, stretch->is_last)) != 0;
         at += size) {
        bc_lines line = bc_describe_lines(detector, bytes + at, size);
        if (!is_evidence(&line, is_shifted)) {
            continue;
        }
        surveyor->text_count++;
        bc_add_to_sample(whole, bytes + at, size);
        if (!bc_survey_quickly(surveyor, detector, claim, line.text, line.kind)) {
            bc_sample sample;
            sample_line(&sample, detector, &line);
            bc_survey_sample(surveyor, detector, claim, &sample, line.kind.is_utf8);
        }
    }
}

/* An encoding that the text could as well be in as in that of its verdict, or NULL. One is the
 * encoding that its lines speak for one by one, where they speak for another together. */
static bc_candidate *find_lookalike(const bc_detector *detector, const bc_text_survey *found,
                                    const bc_sample *whole) {
    const bc_expectation *expected = &found->survey.encodings;
    if (expected->is_firm && expected->likeliest != BC_STATED &&
        expected->likeliest != bc_candidate_index(detector, found->verdict.source)) {
        return &detector->candidates[expected->likeliest];
    }
    bc_candidate *rival = NULL;
    bc_find_doubtful_byte(detector, &found->survey, found->verdict.source, whole->bytes,
                          whole->size, &rival);
    return rival;
}

bc_text_survey bc_survey_text(bc_detector *detector, bc_claim claim, bc_file_start file) {
    bc_text_survey result = {.survey = bc_survey_of_nothing(detector, claim.is_given)};
    claim.survey = &result.survey;
    bc_surveyor surveyor = {0};
    bc_sample whole;
    bc_start_sample(&whole, NULL, detector->sequences);
    bool is_shifted = false;
    for (bc_stretch stretch; bc_next_stretch(&surveyor, file, &stretch);) {
        survey_stretch(&surveyor, detector, &claim, &stretch, &whole, &is_shifted);
    }
    bool is_all_sound = surveyor.encodings.rows.size == 0 && surveyor.encodings.unfit_count == 0;
    result.survey = bc_finish_survey(&surveyor, detector, claim.is_given);
    result.verdict = is_all_sound
                         ? (bc_verdict){claim.stated, BC_SURE, NULL}
                         : respect_user(&claim, bc_judge(detector, &claim, &whole), &whole);
    /* No one reading fits the sample of a text that is mixed. */
    const bc_expectation *expected = &result.survey.encodings;
    if (expected->is_mixed && !claim.is_given) {
        bool is_stated = expected->likeliest == BC_STATED;
        result.verdict = (bc_verdict){
            is_stated ? claim.stated : &detector->candidates[expected->likeliest], BC_SURE, NULL};
    }
    if (result.verdict.certainty == BC_SURE && result.verdict.source != claim.stated &&
        !claim.is_given) {
        result.verdict.rival = find_lookalike(detector, &result, &whole);
        result.verdict.certainty = result.verdict.rival != NULL ? BC_CLOSE : BC_SURE;
    }
    return result;
}

bc_best_reading bc_find_best_reading(bc_detector *detector, const bc_lines *lines) {
    const uint8_t *bytes = lines->text.bytes;
    bc_bytes_in_memory memory = {bytes, lines->text.size};
    bc_claim claim = {.stated = detector->utf8};
    bc_text_survey found =
        bc_survey_text(detector, claim, (bc_file_start){bc_read_memory, &memory});
    claim.survey = &found.survey;
    bc_best_reading best = {found.verdict.certainty != BC_GARBLED ? found.verdict.source : NULL,
                            false};
    bool is_shifted = false;
    bool is_sound = false;
    for (size_t at = 0, size = 0; at < memory.size && best.usual != NULL && !best.is_mixed;
         at += size) {
        size = bc_line_size(bytes + at, memory.size - at, true);
        bc_lines line = bc_describe_lines(detector, bytes + at, size);
        best.is_mixed =
            is_evidence(&line, &is_shifted) &&
            bc_judge_line(detector, &claim, best.usual, &line, &is_sound).source != best.usual;
    }
    return best;
}

bibconv_status bibconv_detect(const bibconv_registry *registry, const void *input,
                              size_t input_size, bibconv_detection *detection) {
    const char *wide = bc_marked_wide_encoding(input, input_size);
    *detection = (bibconv_detection){
        .encoding = wide != NULL ? wide : bc_guess_wide_encoding(input, input_size)};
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
