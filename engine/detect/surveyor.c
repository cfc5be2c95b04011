#include "detect/surveyor.h"

enum {
    STRETCH_SIZE = 128 * 1024,
    /* How many texts of a stretch are taken: if none is in doubt, and at most. */
    SOUND_IN_FIRST = 24,
    MOST_IN_FIRST = 72,
    CONVINCING = 12,
    SOUND_IN_OTHERS = 3,
    MOST_IN_OTHERS = 4
};

bibconv_survey bc_survey_of_nothing(const bc_detector *detector, bool is_given) {
    const bc_evidence none = {0};
    return (bibconv_survey){.registry = detector->registry,
                            .encodings = bc_expect_encodings(detector, &none, is_given),
                            .misreadings = bc_expect_misreadings(detector, &none)};
}

static size_t doubt_count(const bc_surveyor *surveyor) {
    return surveyor->encodings.doubt_count + surveyor->misreadings.doubt_count;
}

size_t bc_read_memory(void *file, size_t offset, uint8_t *buffer, size_t size) {
    const bc_bytes_in_memory *memory = file;
    size = offset < memory->size ? bc_least(size, memory->size - offset) : 0;
    if (size != 0) {
        memcpy(buffer, memory->bytes + offset, size);
    }
    return size;
}

bool bc_next_stretch(bc_surveyor *surveyor, bc_file_start file, bc_stretch *stretch) {
    size_t offset = surveyor->stretch_count * STRETCH_SIZE;
    uint8_t *bytes = surveyor->has_seen_end || offset >= BIBCONV_SURVEY_SIZE
                         ? NULL
                         : bc_buffer_room(&surveyor->stretch, STRETCH_SIZE);
    if (bytes == NULL) {
        return false;
    }
    size_t size = file.read(file.file, offset, bytes, STRETCH_SIZE);
    memset(bytes + size, 0, BC_SCAN_SLACK);
    surveyor->has_seen_end = size < STRETCH_SIZE;
    surveyor->text_count = 0;
    surveyor->earlier_doubts = doubt_count(surveyor);
    *stretch = (bc_stretch){bytes, size, surveyor->stretch_count++ == 0, surveyor->has_seen_end};
    return true;
}

/* Texts that all agree on a script and its encoding leave as little doubt as sound ones. */
static bool is_unanimous(const bc_surveyor *surveyor) {
    const bc_evidence *evidence = &surveyor->encodings;
    return surveyor->agreeing_count ==
           evidence->sound_count + evidence->unfit_count + evidence->rows.size / BC_OUTCOMES;
}

bool bc_stretch_is_done(const bc_surveyor *surveyor) {
    bool is_first = surveyor->stretch_count == 1;
    bool has_doubt = doubt_count(surveyor) != surveyor->earlier_doubts && !is_unanimous(surveyor);
    return surveyor->text_count >= (has_doubt ? (is_first ? MOST_IN_FIRST : MOST_IN_OTHERS)
                                              : (is_first ? SOUND_IN_FIRST : SOUND_IN_OTHERS));
}

/* A quick check passes a few texts that are not sound, which matters where many are not. */
static bool is_mostly_sound(const bc_evidence *evidence) {
    return 4 * evidence->doubt_count <= evidence->sound_count;
}

/* After so many sound texts, the rest need only make sense. */
static bool is_all_sound(const bc_evidence *evidence) {
    return evidence->doubt_count == 0 &&
           evidence->sound_count + evidence->rows.size / BC_OUTCOMES >= CONVINCING;
}

/* After many texts in one script under a false label, another that reads well in their encoding
 * would be weighed to the same result. */
static bool agrees_again(bc_surveyor *surveyor, bc_detector *detector, const bc_quick_text *text,
                         bc_text_kind kind) {
    if (surveyor->agreeing_in_a_row < CONVINCING || kind.is_utf8 || kind.has_shifts ||
        !bc_reads_well(detector, &detector->candidates[surveyor->latest.best], text, true)) {
        return false;
    }
    surveyor->agreeing_count++;
    surveyor->misreadings.sound_count++;
    bc_add_evidence(&surveyor->encodings, &surveyor->latest);
    return true;
}

bool bc_survey_quickly(bc_surveyor *surveyor, bc_detector *detector, const bc_claim *claim,
                       bc_quick_text text, bc_text_kind kind) {
    bool is_sound = false;
    text.is_for_survey = true;
    if (agrees_again(surveyor, detector, &text, kind)) {
        return true;
    }
    if ((!kind.is_utf8 && !is_mostly_sound(&surveyor->encodings)) ||
        !is_mostly_sound(&surveyor->misreadings)) {
        return false;
    }
    bibconv_survey so_far = *claim->survey;
    so_far.encodings.is_firm = is_all_sound(&surveyor->encodings);
    so_far.misreadings.is_firm = is_all_sound(&surveyor->misreadings);
    bc_claim with_experience = *claim;
    with_experience.survey = &so_far;
    bc_candidate *source = bc_quick_verdict(detector, &with_experience, &text, kind, &is_sound);
    if (source == NULL || (kind.is_utf8 && !is_sound)) {
        return false;
    }
    if (source == claim->stated) {
        surveyor->encodings.sound_count++;
    } else {
        bc_add_certain_evidence(&surveyor->encodings, bc_candidate_index(detector, source));
    }
    surveyor->misreadings.sound_count++;
    return true;
}

void bc_survey_sample(bc_surveyor *surveyor, bc_detector *detector, const bc_claim *claim,
                      const bc_sample *sample, bool is_utf8) {
    if (sample->size == 0) {
        return;
    }
    bc_weighing weighing;
    /* Such a script reads well in few encodings, and in the same ones from text to text. */
    bool is_in_runs = bc_is_in_runs(sample) && !is_utf8;
    bc_odds odds = bc_odds_of(claim);
    odds.earlier = is_in_runs && surveyor->has_latest ? &surveyor->latest : NULL;
    bc_weigh_encodings(detector, sample, claim->stated, odds, &weighing);
    size_t in_a_row = 0;
    if (is_in_runs) {
        bool agrees = !surveyor->has_latest || weighing.best == surveyor->latest.best;
        agrees &= weighing.best != BC_STATED;
        surveyor->agreeing_count += agrees;
        in_a_row = agrees ? surveyor->agreeing_in_a_row + 1 : 0;
        surveyor->latest = weighing;
        surveyor->has_latest = true;
    }
    surveyor->agreeing_in_a_row = in_a_row;
    bc_add_evidence(&surveyor->encodings, &weighing);
    if (!claim->is_given) {
        bc_keep_for_lookalikes(&surveyor->lookalikes, detector, sample, &weighing);
    }
    bool reads_as_utf8 = weighing.best == BC_STATED
                             ? claim->stated == detector->utf8
                             : weighing.best == bc_candidate_index(detector, detector->utf8);
    if (is_utf8 && reads_as_utf8 && !sample->has_shifts) {
        bc_weigh_misreadings(
            detector, sample,
            (bc_odds){.expectation = &claim->survey->misreadings, .favourite_cost = BC_HOPELESS},
            &weighing);
        bc_add_evidence(&surveyor->misreadings, &weighing);
    } else {
        surveyor->misreadings.sound_count += !reads_as_utf8;
    }
}

bibconv_survey bc_finish_survey(bc_surveyor *surveyor, bc_detector *detector, bool is_given) {
    detector->out_of_memory |= surveyor->stretch.failed || surveyor->lookalikes.samples.failed ||
                               surveyor->encodings.rows.failed || surveyor->misreadings.rows.failed;
    bibconv_survey survey = {
        .registry = detector->registry,
        .encodings = bc_expect_encodings(detector, &surveyor->encodings, is_given),
        .misreadings = bc_expect_misreadings(detector, &surveyor->misreadings)};
    survey.encodings.calls_for_care = survey.misreadings.calls_for_care =
        surveyor->has_seen_end || doubt_count(surveyor) != 0;
    bc_find_lookalikes(&survey, detector, &surveyor->lookalikes);
    bc_buffer_free(&surveyor->lookalikes.samples);
    bc_buffer_free(&surveyor->stretch);
    bc_buffer_free(&surveyor->encodings.rows);
    bc_buffer_free(&surveyor->misreadings.rows);
    return survey;
}
