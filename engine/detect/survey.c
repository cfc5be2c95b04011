/* Only the four operations of arithmetic are used, so that every machine that takes a shard of a
 * file comes to the same survey. */
#include "detect/survey.h"

#include "detect/model.h"

enum {
    MOST_CHOSEN = 6,
    MOST_ROWS = 320,
    REFINEMENTS = 8,
    FIRM_COUNT = 8
};

/* How often a text is as stated, when nothing else is known. */
static const double label_share = 0.85, given_share = 0.95, never_misread_share = 0.97;
/* The priors weigh as much as this many texts. */
static const double all_prior_texts = 1.5;
/* The model errs the same way in many texts of a file, so their evidence is discounted. This is the
 * likelihood that goes with each half of a bit: 2 to the power of -0.3. */
static const double discounted_step = 0.812;
/* How many times likelier an encoding must make the evidence, to be chosen for nearly all
 * the texts or for some. */
static const double gain_for_all = 4, gain_for_some = 256;
static const double firm_share = 0.88;

/* Each text comes from one of the chosen outcomes, or else from the priors. */
typedef struct mixture {
    double priors[BC_OUTCOMES];
    double likelihoods[BC_NEVER + 1]; /* by cost */
    const uint8_t (*rows)[BC_OUTCOMES];
    size_t row_count;
    double sound_count;

    size_t chosen[MOST_CHOSEN];
    double shares[MOST_CHOSEN];
    size_t chosen_count;
    double head_starts[MOST_CHOSEN]; /* each one's part of all_prior_texts */
    double prior_share, prior_texts;
    /* For each row, and after those for a sound text: its likelihood by the priors, and in all. */
    double by_priors[MOST_ROWS + 1], by_all[MOST_ROWS + 1];
} mixture;

static double likelihood(const mixture *mix, size_t row, size_t outcome) {
    return row < mix->row_count ? mix->likelihoods[mix->rows[row][outcome]] : outcome == BC_STATED;
}

static double power(double base, size_t exponent) {
    double result = 1;
    for (; exponent != 0; exponent /= 2, base *= base) {
        result *= exponent % 2 != 0 ? base : 1;
    }
    return result;
}

/* A product that may pass the range of a double: value times 2 to the power of 100 * scale. */
typedef struct product {
    double value;
    int scale;
} product;

static void multiply(product *total, double factor) {
    const double unit = 0x1p100;
    total->value *= factor;
    for (; total->value >= unit; total->scale++) {
        total->value /= unit;
    }
    for (; total->value < 1 && total->value > 0; total->scale--) {
        total->value *= unit;
    }
}

static bool exceeds(product one, product other) {
    return one.value != 0 &&
           (one.scale != other.scale ? one.scale > other.scale : one.value > other.value);
}

/* How much likelier the evidence is if `outcome` is given `share` of the texts. The prior counts
 * against that, so one text alone never makes its own encoding expected. */
static product gain_of(const mixture *mix, size_t outcome, double share) {
    product gain = {mix->priors[outcome] * mix->prior_texts / all_prior_texts, 0};
    for (size_t row = 0; row <= mix->row_count; row++) {
        double factor = 1 - share + share * likelihood(mix, row, outcome) / mix->by_all[row];
        multiply(&gain, row < mix->row_count ? factor : power(factor, (size_t)mix->sound_count));
    }
    return gain;
}

/* Gives an outcome a share of its own, in place of its part of the priors. */
static void choose(mixture *mix, size_t outcome, double share) {
    for (size_t i = 0; i < mix->chosen_count; i++) {
        mix->shares[i] *= 1 - share;
    }
    mix->prior_share *= 1 - share;
    mix->chosen[mix->chosen_count] = outcome;
    mix->shares[mix->chosen_count] = share;
    mix->head_starts[mix->chosen_count++] = mix->prior_texts * mix->priors[outcome];
    double rest = 1 - mix->priors[outcome];
    mix->prior_texts *= rest;
    mix->priors[outcome] = 0;
    for (size_t other = 0; other < BC_OUTCOMES; other++) {
        mix->priors[other] /= rest;
    }
    for (size_t row = 0; row <= mix->row_count; row++) {
        mix->by_priors[row] = 0;
        for (size_t other = 0; other < BC_OUTCOMES; other++) {
            mix->by_priors[row] += mix->priors[other] * likelihood(mix, row, other);
        }
    }
}

static bool choose_another(mixture *mix) {
    static const double trial_shares[] = {0.03, 0.15, 0.5, 0.95};
    product best = {1, 0};
    size_t best_outcome = 0;
    double best_share = 0;
    for (size_t outcome = 0; outcome < BC_OUTCOMES && mix->row_count != 0; outcome++) {
        for (size_t i = 0; mix->priors[outcome] != 0 && i < BC_COUNT(trial_shares); i++) {
            product gain = gain_of(mix, outcome, trial_shares[i]);
            multiply(&gain, 1 / (trial_shares[i] > firm_share ? gain_for_all : gain_for_some));
            if (exceeds(gain, best)) {
                best = gain;
                best_outcome = outcome;
                best_share = trial_shares[i];
            }
        }
    }
    if (best_share != 0) {
        choose(mix, best_outcome, best_share);
    }
    return best_share != 0;
}

static double text_count(const mixture *mix) {
    return (double)mix->row_count + mix->sound_count;
}

static void find_likelihoods(mixture *mix) {
    for (size_t row = 0; row <= mix->row_count; row++) {
        mix->by_all[row] = mix->prior_share * mix->by_priors[row];
        for (size_t i = 0; i < mix->chosen_count; i++) {
            mix->by_all[row] += mix->shares[i] * likelihood(mix, row, mix->chosen[i]);
        }
    }
}

/* One step of expectation and maximization. Of the texts that no chosen outcome explains, one is
 * not counted for the priors, or an odd text would make its own reading likelier. */
static void refine(mixture *mix) {
    double counts[MOST_CHOSEN];
    memcpy(counts, mix->head_starts, sizeof counts);
    find_likelihoods(mix);
    for (size_t row = 0; row <= mix->row_count; row++) {
        double weight = (row < mix->row_count ? 1 : mix->sound_count) / mix->by_all[row];
        for (size_t i = 0; i < mix->chosen_count; i++) {
            counts[i] += weight * mix->shares[i] * likelihood(mix, row, mix->chosen[i]);
        }
    }
    double unexplained = text_count(mix) + all_prior_texts;
    for (size_t i = 0; i < mix->chosen_count; i++) {
        unexplained -= counts[i];
    }
    double rest = unexplained - 1 > mix->prior_texts ? unexplained - 1 : mix->prior_texts;
    double all = text_count(mix) + all_prior_texts - unexplained + rest;
    mix->prior_share = rest / all;
    for (size_t i = 0; i < mix->chosen_count; i++) {
        mix->shares[i] = counts[i] / all;
    }
}

static void fit(mixture *mix) {
    double step = 1;
    for (size_t cost = 0; cost <= BC_NEVER; cost++) {
        mix->likelihoods[cost] = step;
        step *= discounted_step;
    }
    choose(mix, BC_STATED, mix->priors[BC_STATED]);
    do {
        for (int i = 0; i < REFINEMENTS; i++) {
            refine(mix);
        }
        find_likelihoods(mix);
    } while (mix->chosen_count < MOST_CHOSEN && choose_another(mix));
}

static uint8_t cost_of(double share) {
    const double half_bit = 1.41421356, quarter_bit = 1.18920712;
    uint8_t cost = 0;
    for (share *= quarter_bit; share < 1 && cost < BC_NEVER; cost++) {
        share *= half_bit;
    }
    return cost;
}

static bc_expectation expect(const bc_detector *detector, const bc_evidence *evidence,
                             double stated_share, bool of_misreading) {
    mixture mix = {.prior_share = 1, .prior_texts = all_prior_texts};
    double total = 0;
    for (size_t i = 0; i < detector->count; i++) {
        const bc_candidate *candidate = &detector->candidates[i];
        total += mix.priors[i] = of_misreading ? candidate->misread_weight : candidate->weight;
    }
    for (size_t i = 0; i < detector->count; i++) {
        mix.priors[i] *= (1 - stated_share) / total;
    }
    mix.priors[BC_STATED] = stated_share;
    mix.rows = (const uint8_t(*)[BC_OUTCOMES])evidence->rows.bytes;
    mix.row_count = bc_least(evidence->rows.size / BC_OUTCOMES, MOST_ROWS);
    mix.sound_count = (double)evidence->sound_count;
    if (mix.row_count + evidence->sound_count > 1) {
        fit(&mix);
    }

    bc_expectation result = {.likeliest = BC_STATED};
    double best = 0;
    size_t needed = 0;
    for (size_t outcome = 0; outcome < BC_OUTCOMES; outcome++) {
        double own = 0;
        double head_start = 0;
        for (size_t i = 0; i < mix.chosen_count; i++) {
            own += mix.chosen[i] == outcome ? mix.shares[i] : 0;
            head_start += mix.chosen[i] == outcome ? mix.head_starts[i] : 0;
        }
        double share = own + mix.prior_share * mix.priors[outcome];
        result.costs[outcome] = share != 0 ? cost_of(share) : BC_NEVER;
        /* The stated encoding has a share from its prior even if it explains no text. */
        needed += own * (text_count(&mix) + all_prior_texts) - head_start >= 0.5;
        if (share >= best) {
            best = share;
            result.likeliest = (uint8_t)outcome;
            result.is_firm = own >= firm_share && text_count(&mix) >= FIRM_COUNT;
        }
    }
    result.is_mixed = needed > 1 && mix.chosen_count > 1;
    return result;
}

bc_expectation bc_expect_encodings(const bc_detector *detector, const bc_evidence *evidence,
                                   bool is_given) {
    return expect(detector, evidence, is_given ? given_share : label_share, false);
}

bc_expectation bc_expect_misreadings(const bc_detector *detector, const bc_evidence *evidence) {
    return expect(detector, evidence, never_misread_share, true);
}
