#include "detect/judge.h"

#include "base/ascii.h"

enum {
    /* By how much one reading must be ahead of another. */
    CLOSE_TO_STATED = 2 * BC_BIT,
    CLOSE = 3 * BC_BIT,
    CLEAR = 6 * BC_BIT,
    SUSPICIOUS = 3 * BC_BIT, /* ahead of noise */
    /* What a reading must make up for, beyond what the survey says of its encoding. */
    AGAINST_THE_USER = 3 * BC_BIT,
    AGAINST_THE_WHOLE = 3 * BC_BIT,
    UTF8_PART_COST = 3 * BC_BIT,
    USUAL_COST = 6 * BC_BIT,

    /* How much worse than noise a reading may be. Rare letters are, and the more so the fewer. */
    POOR_FIT = 8 * BC_BIT,
    NO_FIT = 16 * BC_BIT,
    NO_FIT_AS_STATED = 32 * BC_BIT,
    FEW_HIGH_BYTES = 4,    /* under which a misfit is a stray byte, and not an encoding */
    SURELY_UTF8_BYTES = 24 /* no other encoding is well-formed UTF-8 for so long by chance */
};

/* The encoding that the survey speaks for, in a text that is said to be in `stated`. */
static bc_candidate *likeliest(const bc_detector *detector, const bc_claim *claim) {
    size_t index = claim->survey->encodings.likeliest;
    return index == BC_STATED ? claim->stated : &detector->candidates[index];
}

static bool has_many_high_bytes(const bc_detector *detector, const bc_quick_text *text) {
    size_t count = 0;
    for (size_t at = 0; at < text->size && count < SURELY_UTF8_BYTES; at++) {
        if (text->bytes[at] < 0x80) {
            at += detector->scans->find_masked(text->bytes + at, text->size - at, 0x80, 0x80);
        }
        count += at < text->size;
    }
    return count == SURELY_UTF8_BYTES;
}

bool bc_seems_sound(bc_detector *detector, const bibconv_survey *survey,
                    const bc_quick_text *text) {
    const bc_expectation *misreadings = &survey->misreadings;
    return misreadings->costs[BC_STATED] == 0 &&
           bc_is_sound_utf8(detector, text, misreadings->is_firm);
}

bc_candidate *bc_quick_verdict(bc_detector *detector, const bc_claim *claim,
                               const bc_quick_text *text, bc_text_kind kind, bool *is_sound) {
    const bibconv_survey *survey = claim->survey;
    bc_candidate *expected = likeliest(detector, claim);
    if (kind.is_utf8) {
        *is_sound = bc_seems_sound(detector, survey, text);
        bool is_expected = expected == detector->utf8 &&
                           (*is_sound || survey->encodings.is_firm || claim->is_given);
        return is_expected || has_many_high_bytes(detector, text) ? detector->utf8 : NULL;
    }
    /* Escapes that decode are evidence enough, and a word cannot be read without its escape. */
    if (kind.has_shifts) {
        bool is_believed = bc_has_escapes(claim->stated)
                               ? expected == claim->stated
                               : survey->encodings.is_firm && !claim->is_given;
        return is_believed && bc_has_escapes(expected) ? expected : NULL;
    }
    bool is_firm = survey->encodings.is_firm;
    bool may_be_quick = is_firm || !survey->encodings.calls_for_care || claim->is_given;
    if (!may_be_quick || expected == detector->utf8 ||
        (claim->is_given && expected != claim->stated)) {
        return NULL;
    }
    return bc_reads_well(detector, expected, text, is_firm) ? expected : NULL;
}

static bc_candidate *candidate_at(const bc_detector *detector, bc_candidate *stated, size_t index) {
    return index == BC_STATED ? stated : &detector->candidates[index];
}

/* Whether a reading is within `allowed` of noise, and a little more for each high byte. */
static bool fits(const bc_weighing *weighing, const bc_sample *sample, size_t index, int allowed) {
    return bc_misfit(weighing, index) <= allowed + (int)sample->high_count * allowed / NO_FIT;
}

static bool is_plain_utf8(const bc_detector *detector, const bc_candidate *candidate,
                          const bc_reading *reading) {
    return candidate == detector->utf8 && reading->error_count == 0;
}

/* Whether the stated reading is nonsense and its rival is good, as with "Qub̌ec" and "Québec". In a
 * file of true labels that is too little to overrule one, and too much to pass in silence. */
static bool wins_by_label_alone(const bc_weighing *weighing) {
    int misfit = bc_misfit(weighing, BC_STATED);
    return misfit > BC_ODDITY_COST &&
           bc_misfit(weighing, weighing->rival) <= (misfit > BC_GROSS_MISFIT ? 0 : -SUSPICIOUS);
}

/* The stated encoding is kept, as no other has won. */
static bc_verdict keep_stated(const bc_detector *detector, const bc_claim *claim,
                              const bc_sample *sample, const bc_weighing *weighing) {
    const bc_reading *reading = &weighing->readings[BC_STATED];
    bc_verdict verdict = {claim->stated, BC_SURE, NULL};
    /* Errors are reported one by one, and say no more of the encoding while they are few. Odd signs
     * among ASCII say nothing either. */
    bool is_telling = reading->error_count != 0 ? 4 * reading->error_count > sample->high_count
                                                : bc_is_in_runs(sample);
    if (is_telling && sample->high_count >= FEW_HIGH_BYTES &&
        !fits(weighing, sample, BC_STATED, NO_FIT_AS_STATED) &&
        !is_plain_utf8(detector, claim->stated, reading)) {
        /* A user who names the encoding of what is no language, such as a list of its characters,
         * is believed while every byte decodes and no other encoding does better. */
        verdict.certainty = claim->is_given && reading->error_count == 0 ? BC_POOR_FIT : BC_GARBLED;
    } else if (weighing->best == BC_STATED && !claim->is_given && reading->error_count == 0 &&
               (bc_lead_over(weighing, weighing->rival) < CLOSE_TO_STATED ||
                wins_by_label_alone(weighing))) {
        verdict.certainty = BC_CLOSE;
        verdict.rival = candidate_at(detector, claim->stated, weighing->rival);
    }
    return verdict;
}

/* Whether the sample is one high byte, perhaps repeated, with no letter or digit near it. Some
 * encoding makes a word of any byte, as Windows-1251 does of FF, so that is no evidence. */
static bool is_bare_byte(const bc_sample *sample) {
    uint8_t high = 0;
    for (size_t at = 0; at < sample->size; at++) {
        uint8_t byte = sample->bytes[at];
        high = high == 0 && byte >= 0x80 ? byte : high;
        if (byte >= 0x80 ? byte != high
                         : bc_is_ascii_letter((char)byte) || bc_is_ascii_digit((char)byte)) {
            return false;
        }
    }
    return high != 0;
}

static bc_verdict conclude(const bc_detector *detector, const bc_claim *claim,
                           const bc_sample *sample, const bc_weighing *weighing) {
    size_t best = weighing->best;
    bc_candidate *winner = candidate_at(detector, claim->stated, best);
    bool is_well_formed = bc_vouches_for_itself(detector, winner, sample) &&
                          (winner != detector->utf8 || weighing->readings[best].error_count == 0);
    /* A rare letter is believed in an encoding that the rest of the file is in. */
    int credit = best == claim->survey->encodings.likeliest ? NO_FIT : 0;
    bool is_expected = credit != 0 && claim->survey->encodings.is_firm &&
                       weighing->readings[best].error_count == 0;
    if (best == BC_STATED || ((claim->is_given || !is_expected) && is_bare_byte(sample)) ||
        !(is_well_formed || is_expected || fits(weighing, sample, best, NO_FIT + credit))) {
        return keep_stated(detector, claim, sample, weighing);
    }
    if (claim->is_given && winner != detector->utf8) {
        /* A rival that makes errors of what the user's encoding can read is not clearly right. */
        bool is_clear =
            bc_lead_over(weighing, BC_STATED) >= CLEAR &&
            weighing->readings[best].error_count <=
                weighing->readings[BC_STATED].error_count + sample->high_count / FEW_HIGH_BYTES &&
            fits(weighing, sample, best, POOR_FIT + credit);
        return (bc_verdict){claim->stated, is_clear ? BC_GARBLED : BC_CLOSE, winner};
    }
    if (bc_lead_over(weighing, weighing->rival) < CLOSE) {
        /* To turn an error into a letter on a guess would hide it. */
        if (weighing->rival == BC_STATED && weighing->readings[BC_STATED].error_count != 0) {
            return (bc_verdict){claim->stated, BC_SURE, NULL};
        }
        return (bc_verdict){winner, BC_CLOSE,
                            candidate_at(detector, claim->stated, weighing->rival)};
    }
    bool is_poor = !is_well_formed && !fits(weighing, sample, best, POOR_FIT + credit);
    return (bc_verdict){winner, is_poor ? BC_POOR_FIT : BC_SURE, NULL};
}

bc_odds bc_odds_of(const bc_claim *claim) {
    return (bc_odds){&claim->survey->encodings, claim->is_given ? AGAINST_THE_USER : 0,
                     claim->usual, BC_HOPELESS, NULL};
}

bc_verdict bc_judge(bc_detector *detector, const bc_claim *claim, const bc_sample *sample) {
    if (sample->size == 0) {
        return (bc_verdict){claim->stated, BC_SURE, NULL};
    }
    bc_odds odds = bc_odds_of(claim);
    if (!claim->survey->encodings.is_firm && !claim->is_given) {
        odds.favourite_cost = USUAL_COST;
    }
    bc_weighing weighing;
    bc_weigh_encodings(detector, sample, claim->stated, odds, &weighing);
    return conclude(detector, claim, sample, &weighing);
}

bc_verdict bc_judge_part(bc_detector *detector, const bc_claim *claim, bc_candidate *whole,
                         const bc_sample *sample, bool is_utf8) {
    bc_expectation expectation = claim->survey->encodings;
    size_t stated = bc_candidate_index(detector, claim->stated);
    if (stated < detector->count && expectation.costs[BC_STATED] < expectation.costs[stated]) {
        expectation.costs[stated] = expectation.costs[BC_STATED];
    }
    expectation.costs[BC_STATED] = 0;
    bc_odds odds = {&expectation, AGAINST_THE_WHOLE, is_utf8 ? detector->utf8 : claim->usual,
                    !is_utf8                          ? BC_HOPELESS
                    : claim->stated == detector->utf8 ? 0
                                                      : UTF8_PART_COST,
                    NULL};
    bc_weighing weighing;
    bc_weigh_encodings(detector, sample, whole, odds, &weighing);
    bc_claim of_part = {claim->survey, whole, claim->usual, claim->is_given};
    bc_verdict verdict = conclude(detector, &of_part, sample, &weighing);
    bool is_clear =
        bc_lead_over(&weighing, BC_STATED) >= CLEAR ||
        (verdict.source == detector->utf8 && bc_misfit(&weighing, weighing.best) <= BC_ODDITY_COST);
    /* The whole has had its verdict, so a part that stays with it adds no doubt. */
    bool stays =
        verdict.source == whole && (verdict.certainty != BC_GARBLED || verdict.rival == NULL);
    return is_clear && !stays ? verdict : (bc_verdict){whole, BC_SURE, NULL};
}
