#include "detect/lookalike.h"

#include <utf8proc.h>

enum {
    MOST_KEPT = 12 * 1024,   /* bytes */
    IN_REACH = 6 * BC_BIT,   /* of the best reading, so that a sample counts for an encoding */
    LEAST_LEAD = 2 * BC_BIT, /* over a rival; and for each character that they differ in: */
    LEAD_FOR_EACH = 2 * BC_BIT,
    LIKELY = 5 * BC_BIT,   /* the cost of an encoding, at most */
    LEAST_OF_A_SCRIPT = 8, /* high bytes */
    LATIN_END = 0x2B0
};

/* What comes before the bytes of each sample. */
typedef struct kept_sample {
    size_t size;
    bool is_in_reach[BC_MAX_CANDIDATES];
} kept_sample;

void bc_keep_for_lookalikes(bc_lookalike_evidence *evidence, const bc_detector *detector,
                            const bc_sample *sample, const bc_weighing *weighing) {
    size_t best = weighing->best;
    if (best == BC_STATED || !bc_has_upper_half(&detector->candidates[best]) ||
        sample->has_shifts) {
        return;
    }
    bool is_script = bc_is_in_runs(sample) && sample->high_count >= LEAST_OF_A_SCRIPT;
    kept_sample kept = {.size = sample->size};
    for (size_t i = 0; i < detector->count; i++) {
        kept.is_in_reach[i] =
            weighing->readings[i].cost <= weighing->readings[best].cost + IN_REACH;
        evidence->reads_a_script[i] |= is_script && kept.is_in_reach[i];
    }
    evidence->has_won[best] = true;
    if (!is_script && evidence->samples.size <= MOST_KEPT) {
        bc_buffer_add(&evidence->samples, &kept, sizeof kept);
        bc_buffer_add(&evidence->samples, sample->bytes, sample->size);
    }
}

/* Returns the sample's bytes and moves *at past them; NULL after the last. */
static const uint8_t *next_sample(const bc_buffer *samples, size_t *at, kept_sample *kept) {
    if (samples->failed || *at == samples->size) {
        return NULL;
    }
    memcpy(kept, samples->bytes + *at, sizeof *kept);
    *at += sizeof *kept + kept->size;
    return samples->bytes + *at - kept->size;
}

/* ---- Two encodings ---- */

static void read_upper_half(const bc_candidate *candidate, bc_byte_readings *readings) {
    for (uint32_t code = 0; code < BC_HALF; code++) {
        readings->code_points[code] =
            bc_read_high_byte(candidate, BC_HALF + code, &readings->is_mark[code]);
    }
}

static bool is_letter(uint32_t code_point) {
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code_point);
    return category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LL;
}

/* Whether text in some language could have the rival's character: a Latin letter, or a sign in the
 * place of a sign. */
static bool could_replace(const bc_byte_readings *own, const bc_byte_readings *rival, size_t code) {
    uint32_t other = rival->code_points[code];
    if (own->is_mark[code] || rival->is_mark[code] || other < 0xA0) {
        return false;
    }
    return is_letter(other) ? other < LATIN_END : !is_letter(own->code_points[code]);
}

/* An encoding beside a rival. */
typedef struct comparison {
    bc_byte_readings own, rival;
    /* The rival's letters with the own signs. The model's groups of signs say which are common, and
     * hardly where they stand, so one sign is not held to another's group. */
    bc_byte_readings by_group;
    bool differs[BC_HALF];
} comparison;

static void set_rival(comparison *pair, const bc_candidate *rival) {
    read_upper_half(rival, &pair->rival);
    pair->by_group = pair->rival;
    for (size_t code = 0; code < BC_HALF; code++) {
        pair->differs[code] = pair->own.code_points[code] != pair->rival.code_points[code];
        if (pair->differs[code] && !is_letter(pair->rival.code_points[code])) {
            pair->by_group.code_points[code] = pair->own.code_points[code];
        }
    }
}

/* How many bytes of the sample the two read differently; -1 if no text is as the rival has it. */
static int count_differences(const comparison *pair, const uint8_t *bytes, size_t size) {
    int count = 0;
    for (size_t at = 0; at < size; at++) {
        bool differs = bytes[at] >= BC_HALF && pair->differs[bytes[at] - BC_HALF];
        if (differs && !could_replace(&pair->own, &pair->rival, bytes[at] - BC_HALF)) {
            return -1;
        }
        count += differs;
    }
    return count;
}

/* The rival may be a language that the model lacks, or one that it has. */
static int lead_in_sample(const comparison *pair, const uint8_t *bytes, size_t size) {
    return bc_lower_cost(bc_cost_of_fit(bytes, size, &pair->by_group, pair->differs, true),
                         bc_cost_of_fit(bytes, size, &pair->rival, pair->differs, false)) -
           bc_cost_of_fit(bytes, size, &pair->own, pair->differs, false);
}

/* Whether the encoding fails to show that it is right, in the samples that count for it. */
static bool is_in_doubt(const comparison *pair, const bc_buffer *samples, size_t encoding,
                        int head_start) {
    int count = 0;
    kept_sample kept;
    const uint8_t *bytes = NULL;
    for (size_t at = 0; (bytes = next_sample(samples, &at, &kept)) != NULL;) {
        int more = kept.is_in_reach[encoding] ? count_differences(pair, bytes, kept.size) : 0;
        if (more < 0) {
            return false;
        }
        count += more;
    }
    int lead = head_start;
    for (size_t at = 0; (bytes = next_sample(samples, &at, &kept)) != NULL;) {
        if (kept.is_in_reach[encoding] && count_differences(pair, bytes, kept.size) != 0) {
            lead += lead_in_sample(pair, bytes, kept.size);
        }
    }
    return count != 0 && lead < LEAST_LEAD + count * LEAD_FOR_EACH;
}

/* Returns whether the encoding has any. A byte's rival is the commonest of them. */
static bool find_rivals(bc_lookalikes *found, const bc_detector *detector, const bc_buffer *samples,
                        size_t encoding) {
    const bc_candidate *own = &detector->candidates[encoding];
    comparison pair;
    read_upper_half(own, &pair.own);
    found->encoding = (uint8_t)encoding;
    memset(found->rivals, BC_STATED, sizeof found->rivals);
    bool has_any = false;
    for (size_t i = detector->count; i-- > 0;) {
        const bc_candidate *rival = &detector->candidates[i];
        if (!bc_has_upper_half(rival) || rival->weight == 0) {
            continue;
        }
        set_rival(&pair, rival);
        int head_start = 0;
        for (unsigned weight = rival->weight; weight < own->weight; weight *= 2) {
            head_start += BC_BIT;
        }
        if (!is_in_doubt(&pair, samples, encoding, head_start)) {
            continue;
        }
        has_any = true;
        for (size_t code = 0; code < BC_HALF; code++) {
            if (pair.differs[code] && could_replace(&pair.own, &pair.rival, code)) {
                found->rivals[code] = (uint8_t)i;
            }
        }
    }
    return has_any;
}

void bc_find_lookalikes(bibconv_survey *survey, const bc_detector *detector,
                        const bc_lookalike_evidence *evidence) {
    const bc_buffer *samples = &evidence->samples;
    size_t count = 0;
    for (size_t i = 0; samples->size != 0 && i < detector->count && count < BC_MAX_DOUBTED; i++) {
        if ((evidence->has_won[i] || survey->encodings.costs[i] <= LIKELY) &&
            !evidence->reads_a_script[i] && bc_has_upper_half(&detector->candidates[i])) {
            count += find_rivals(&survey->doubted[count], detector, samples, i);
        }
    }
    survey->doubted_count = count;
}

size_t bc_find_doubtful_byte(const bc_detector *detector, const bibconv_survey *survey,
                             const bc_candidate *source, const uint8_t *text, size_t size,
                             bc_candidate **rival) {
    for (size_t i = 0; i < survey->doubted_count; i++) {
        const bc_lookalikes *doubted = &survey->doubted[i];
        for (size_t at = 0; doubted->encoding == bc_candidate_index(detector, source) &&
                            (at = bc_skip_ascii(text, at, size)) < size;
             at++) {
            if (doubted->rivals[text[at] - BC_HALF] != BC_STATED) {
                *rival = &detector->candidates[doubted->rivals[text[at] - BC_HALF]];
                return at;
            }
        }
    }
    return size;
}
