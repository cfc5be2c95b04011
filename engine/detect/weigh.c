#include "detect/weigh.h"

#include "detect/windows.h"

enum {
    REACH = 24 * BC_BIT,    /* a reading that is this far behind the best is given up */
    MOST_LAG = 36 * BC_BIT, /* and so is one that is this far behind it at any word */
    HABIT =
        3 * BC_BIT, /* by which a file's own encoding is ahead, beyond its share, if it decodes */
    TRUSTED_ODDITY_COST = BC_BIT,
    NOT_UTF8_COST = 4 * BC_BIT,
    EXPECTED_COST = 5 * BC_BIT, /* of an encoding, at most */
    CLEAR_FIT = 8 * BC_BIT,     /* by which sense is ahead of noise, and nonsense behind it */
    MANY_HIGH_BYTES = 8,
    LONG_RUNS = 24, /* high bytes that follow another */
    OPENING_SIZE = 40,
    SEVERAL_SEQUENCES = 2,
    MOST_LAYERS = 4
};

/* One call of either function. */
typedef struct scales {
    bc_detector *detector;
    bc_weighing *weighing;
    const bc_sample *sample;    /* whose `bytes` the candidates read */
    const bc_weighing *opening; /* of the first few stretches alone, or NULL */
    bc_odds odds;
    bool is_of_misreadings;
    int best_total;
    bool has_good_sense; /* in an encoding of a spec */
    bc_running_costs of_best, of_latest;
    int best_extra, latest_extra; /* what their totals have beyond those */
    size_t done[BC_OUTCOMES];     /* the readings so far that were not given up */
    size_t done_count;
} scales;

static uint64_t hash_of(const uint8_t *bytes, size_t size) {
    uint64_t hash = size;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, bc_least(size - at, sizeof word));
        hash = (hash ^ hash >> 29 ^ word) * 0x9E3779B97F4A7C15U;
    }
    return hash;
}

static int prior_cost(const scales *s, size_t index) {
    int cost = s->odds.expectation->costs[index];
    if (s->odds.favourite == &s->detector->candidates[index]) {
        return bc_lower_cost(cost + s->odds.surcharge, s->odds.favourite_cost);
    }
    return cost == BC_NEVER ? BC_HOPELESS : cost + s->odds.surcharge;
}

static void start(scales *s) {
    s->best_total = BC_HOPELESS;
    s->done_count = s->of_best.count = 0;
    for (size_t i = 0; i < BC_OUTCOMES; i++) {
        s->weighing->readings[i] = (bc_reading){BC_HOPELESS, BC_HOPELESS, BC_HOPELESS, 0, 0};
    }
}

static void enter(scales *s, size_t index, bc_reading reading, int prior) {
    if (reading.cost < BC_HOPELESS) {
        reading.total = reading.cost + prior;
        s->weighing->readings[index] = reading;
        if (reading.total < s->best_total && s->of_latest.count != 0) {
            s->of_best = s->of_latest;
            s->best_extra = s->latest_extra + prior;
        }
        s->best_total = bc_lower_cost(s->best_total, reading.total);
        s->done[s->done_count++] = index;
    }
    s->of_latest.count = 0;
}

static void conclude(const scales *s) {
    bc_weighing *weighing = s->weighing;
    bc_reading *readings = weighing->readings;
    const bc_expectation *expected = s->odds.expectation;
    if (expected->is_firm && readings[expected->likeliest].error_count == 0 &&
        readings[expected->likeliest].total != BC_HOPELESS && s->odds.favourite_cost != 0) {
        readings[expected->likeliest].total -= HABIT;
    }
    size_t best = BC_STATED;
    for (size_t i = 0; i < s->done_count; i++) {
        bc_reading *reading = &readings[s->done[i]];
        if (reading->hash == readings[BC_STATED].hash) {
            readings[BC_STATED].total = bc_lower_cost(readings[BC_STATED].total, reading->total);
        }
    }
    for (size_t i = 0; i < s->done_count; i++) {
        best = readings[s->done[i]].total < readings[best].total ? s->done[i] : best;
    }
    size_t rival = best;
    for (size_t i = 0; i < s->done_count; i++) {
        const bc_reading *reading = &readings[s->done[i]];
        if (reading->hash != readings[best].hash &&
            (rival == best || reading->total < readings[rival].total)) {
            rival = s->done[i];
        }
    }
    weighing->best = best;
    weighing->rival = rival;
}

/* ---- One reading ---- */

/* The least cost of the text after one or more of its encodings to UTF-8 are undone. */
static int undone_cost(const uint8_t *utf8, size_t size, int limit) {
    uint8_t text[BC_SAMPLE_SIZE];
    int best = BC_HOPELESS;
    for (int layers = 0; layers < MOST_LAYERS && size <= sizeof text; layers++) {
        size_t undone = bc_undo_double_encoding(utf8, size, text);
        if (undone == size) {
            break;
        }
        best = bc_lower_cost(best, bc_text_cost(text, undone, limit) + layers * BC_LAYER_COST);
        utf8 = text;
        size = undone;
    }
    return best;
}

/* How many characters outside ASCII a reading has that are not errors. */
static size_t count_own_characters(const bc_buffer *text, size_t error_count) {
    size_t leads = 0;
    for (size_t at = 0; at < text->size; at++) {
        leads += text->bytes[at] >= 0xC0;
    }
    return leads > error_count ? leads - error_count : 0;
}

/* The errors that come only of where the sample was cut. */
static size_t count_cut_errors(const bc_buffer *text) {
    static const char cut_error[] = {'\xEF', '\xBF', '\xBD', BC_SAMPLE_CUT};
    size_t count = 0;
    for (const uint8_t *at = text->bytes, *end = at + text->size;
         (at = memmem(at, (size_t)(end - at), cut_error, sizeof cut_error)) != NULL; at++) {
        count++;
    }
    return count;
}

static bool is_marc8_like(const bc_candidate *candidate) {
    return candidate->encoding != NULL && bc_has_escapes(candidate) &&
           !candidate->encoding->iso_2022;
}

/* The cost of the latest decoding if its errors are stray bytes of Windows-1252. */
static int cost_with_strays(bc_detector *detector, size_t error_count, int limit) {
    const bc_buffer *text = &detector->scratch;
    return bc_read_errors_as_windows(detector, &detector->reading, &detector->scratch)
               ? (int)error_count * BC_WINDOWS_BYTE_COST +
                     bc_text_cost(text->bytes, text->size, limit)
               : BC_HOPELESS;
}

int bc_cost_of_lost_bytes(const bc_detector *detector) {
    const bibconv_problem *errors = (const bibconv_problem *)detector->errors.bytes;
    uint32_t count = 0;
    for (size_t i = 0; i < detector->errors.size / sizeof *errors; i++) {
        count += errors[i].byte_count > 1 ? errors[i].byte_count - 1 : 0;
    }
    return (int)count * BC_LOST_BYTE_COST;
}

bool bc_vouches_for_itself(const bc_detector *detector, const bc_candidate *candidate,
                           const bc_sample *sample) {
    return candidate == detector->utf8 || (sample->sequence_count >= SEVERAL_SEQUENCES &&
                                           candidate->encoding == sample->sequences);
}

static const bc_reading *earlier_reading(const scales *s, uint64_t hash) {
    for (size_t i = 0; i < s->done_count; i++) {
        if (s->weighing->readings[s->done[i]].hash == hash) {
            return &s->weighing->readings[s->done[i]];
        }
    }
    return NULL;
}

/* Of the latest decoding; BC_HOPELESS if nothing speaks for the candidate but how it reads. */
static int lenient_cost(const scales *s, const bc_candidate *candidate, bool is_stated) {
    const bc_expectation *expected = s->odds.expectation;
    const bc_sample *sample = s->sample;
    const bc_buffer *text = &s->detector->reading;
    bool is_expected =
        expected->is_firm && (expected->likeliest == bc_candidate_index(s->detector, candidate) ||
                              (is_stated && expected->likeliest == BC_STATED));
    bool is_well_formed = bc_vouches_for_itself(s->detector, candidate, sample);
    if (!is_stated && !is_expected && !is_well_formed) {
        return BC_HOPELESS;
    }
    /* The noise of ASCII is its cost as text, so leniency would let a false G0 stand for ever. */
    if (sample->left != NULL && sample->high_count == 0 && !is_expected) {
        return BC_HOPELESS;
    }
    bool is_trusted =
        is_expected || (is_well_formed && (is_stated || sample->high_count >= MANY_HIGH_BYTES));
    return bc_lenient_cost(text->bytes, text->size, sample->bytes, sample->size,
                           is_trusted && (is_expected || !sample->has_shifts) ? TRUSTED_ODDITY_COST
                           : is_stated                                        ? BC_ODDITY_COST
                                                                              : 2 * BC_ODDITY_COST);
}

static bc_reading read_sample(scales *s, bc_candidate *candidate, int prior, bool is_stated) {
    bc_detector *detector = s->detector;
    const bc_sample *sample = s->sample;
    bc_buffer *text = &detector->reading;
    size_t errors = bc_decode(detector, candidate, sample->bytes, sample->size, text);
    if (errors == SIZE_MAX) {
        return (bc_reading){.cost = BC_HOPELESS};
    }
    size_t own = errors != 0 ? count_own_characters(text, errors) : 0;
    int lost_cost = errors != 0 ? bc_cost_of_lost_bytes(detector) : 0;
    errors -= errors != 0 ? bc_least(errors, count_cut_errors(text)) : 0;
    bool is_utf8 = candidate == detector->utf8;
    /* Without characters of its own, errors are not damage to a text but a sign of another. */
    bool allows_strays = own != 0 && (is_stated || is_utf8 || is_marc8_like(candidate));
    if (!is_stated && errors != 0 &&
        (s->is_of_misreadings || (!allows_strays && errors > own / 2))) {
        return (bc_reading){.cost = BC_HOPELESS};
    }
    bc_reading reading = {.error_count = errors, .hash = hash_of(text->bytes, text->size)};
    const bc_reading *earlier = earlier_reading(s, reading.hash);
    if (earlier != NULL) {
        return *earlier;
    }
    int limit = bc_lower_cost(s->best_total + REACH - prior, BC_HOPELESS - 1);
    reading.cost = reading.plain_cost =
        bc_cost_beside(text->bytes, text->size, limit, &s->of_best,
                       MOST_LAG + s->best_extra - prior, &s->of_latest);
    if (allows_strays && errors != 0) {
        reading.cost = reading.plain_cost =
            bc_lower_cost(reading.cost, cost_with_strays(detector, errors, limit));
    }
    /* Text that was encoded twice reads as badly in UTF-8 as in any other encoding. */
    if (is_utf8) {
        reading.cost = reading.plain_cost = bc_lower_cost(
            reading.cost, BC_LAYER_COST + undone_cost(text->bytes, text->size, limit));
    }
    s->has_good_sense |= candidate->encoding != NULL && errors == 0 &&
                         reading.cost <= s->weighing->noise_cost - CLEAR_FIT;
    reading.cost = bc_lower_cost(reading.cost, lenient_cost(s, candidate, is_stated));
    /* UTF-8 has no use for a lone high byte, so that is no slip but another encoding. */
    if (is_utf8 && errors != 0 && own == 0) {
        reading.cost += NOT_UTF8_COST;
    }
    if (reading.cost != BC_HOPELESS) {
        int more = lost_cost + (is_stated ? 0
                                          : bc_disguise_cost(text->bytes, text->size, sample->bytes,
                                                             sample->size));
        reading.cost += more;
        reading.plain_cost += more;
        s->latest_extra = more;
    }
    return reading;
}

/* The system's encodings are slow to open, and most are of two bytes a character. Such text never
 * makes good sense in an encoding of single bytes. */
static bool is_worth_trying(const scales *s, const bc_candidate *candidate) {
    const bc_sample *sample = s->sample;
    if (candidate->encoding != NULL || candidate == s->detector->utf8) {
        return true;
    }
    if (candidate->is_all_shifts) {
        return memmem(sample->bytes, sample->size, "\x1B$", 2) != NULL ||
               memchr(sample->bytes, BC_SHIFT_OUT, sample->size) != NULL;
    }
    bool has_pairs = sample->high_pairs != 0 && 4 * sample->high_pairs >= sample->high_count;
    return (has_pairs && !s->has_good_sense) || s->best_total > s->weighing->noise_cost + CLEAR_FIT;
}

/* Whether a reading is well ahead of noise: by 3 bits for a lone high byte, and by 1 for one in a
 * run. No wrong encoding keeps ahead at all through long runs, so those need less. */
static bool reads_well(const scales *s, size_t index) {
    const bc_sample *sample = s->sample;
    size_t lone = sample->high_count - sample->high_pairs;
    size_t first_pairs = bc_least(sample->high_pairs, LONG_RUNS);
    size_t bits = bc_is_in_runs(sample) ? first_pairs + (sample->high_count - first_pairs) / 4
                                        : 3 * lone + sample->high_pairs;
    return s->weighing->readings[index].error_count == 0 && sample->high_count >= MANY_HIGH_BYTES &&
           bc_misfit(s->weighing, index) <= -(int)bits * BC_BIT;
}

/* Whether the expected reading is so good that no other could make up for being unexpected. */
static bool is_settled(const scales *s) {
    const bc_expectation *expected = s->odds.expectation;
    const bc_reading *reading = &s->weighing->readings[expected->likeliest];
    bool has_oddity = reading->cost != reading->plain_cost;
    if (s->odds.earlier != NULL && reads_well(s, s->odds.earlier->best)) {
        return true;
    }
    return (expected->is_firm || (!expected->calls_for_care && !has_oddity)) &&
           s->odds.favourite_cost != 0 && reads_well(s, expected->likeliest);
}

typedef bool candidate_filter(const scales *s, const bc_candidate *candidate,
                              const bc_candidate *stated);

/* The expected ones go first, so that most others are given up after a few characters. */
static void read_in_each(scales *s, bool are_expected, candidate_filter *may_be,
                         const bc_candidate *stated) {
    for (size_t i = 0; i < s->detector->count; i++) {
        bc_candidate *candidate = &s->detector->candidates[i];
        int prior = prior_cost(s, i);
        bool is_expected =
            prior <= EXPECTED_COST ||
            (s->odds.earlier != NULL && s->odds.earlier->readings[i].total != BC_HOPELESS);
        bool is_out = s->opening != NULL && candidate != s->detector->utf8 &&
                      s->opening->readings[i].total == BC_HOPELESS;
        if (is_expected == are_expected && prior != BC_HOPELESS && !is_out &&
            may_be(s, candidate, stated) && is_worth_trying(s, candidate)) {
            enter(s, i,
                  candidate == stated ? s->weighing->readings[BC_STATED]
                                      : read_sample(s, candidate, prior, false),
                  prior);
        }
    }
}

/* ---- Encodings ---- */

/* An escape that is bad in one encoding may be good in another and cost a letter there unseen. So
 * without high bytes to go by, one encoding with escapes never takes the place of another. */
static bool may_be_encoding(const scales *s, const bc_candidate *candidate,
                            const bc_candidate *stated) {
    const bc_sample *sample = s->sample;
    if (candidate == stated) {
        return true;
    }
    /* Escapes among well-formed UTF-8 are damage, which is mended and not read around. */
    if (sample->high_count != 0 && sample->has_shifts && stated == s->detector->utf8 &&
        s->weighing->readings[BC_STATED].error_count == 0) {
        return false;
    }
    if (sample->high_count != 0) {
        return !candidate->is_all_shifts &&
               (!sample->has_shifts || bc_has_escapes(candidate) || candidate == s->detector->utf8);
    }
    if (sample->has_shifts && sample->left == NULL) {
        return !bc_has_escapes(stated) && (is_marc8_like(candidate) || candidate->is_all_shifts ||
                                           candidate == s->odds.favourite);
    }
    return candidate == s->odds.favourite ||
           (candidate->encoding != NULL && candidate->encoding == s->detector->sequences);
}

static void read_in_expected(scales *s, bc_candidate *stated) {
    start(s);
    s->weighing->noise_cost = bc_noise_cost(s->sample->bytes, s->sample->size);
    int prior = s->odds.expectation->costs[BC_STATED];
    enter(s, BC_STATED, read_sample(s, stated, prior, true), prior);
    read_in_each(s, true, may_be_encoding, stated);
}

/* Most candidates are out of reach after a few words, so only the others read the rest. */
static void read_in_others(scales *s, bc_candidate *stated) {
    bc_sample opening;
    bc_weighing of_opening;
    if (bc_take_opening(s->sample, bc_is_in_runs(s->sample) ? OPENING_SIZE / 2 : OPENING_SIZE,
                        &opening)) {
        scales first = {
            .detector = s->detector, .weighing = &of_opening, .sample = &opening, .odds = s->odds};
        read_in_expected(&first, stated);
        read_in_each(&first, false, may_be_encoding, stated);
        s->opening = &of_opening;
    }
    read_in_each(s, false, may_be_encoding, stated);
    s->opening = NULL;
}

void bc_weigh_encodings(bc_detector *detector, const bc_sample *sample, bc_candidate *stated,
                        bc_odds odds, bc_weighing *weighing) {
    scales s = {.detector = detector, .weighing = weighing, .sample = sample, .odds = odds};
    read_in_expected(&s, stated);
    if (!is_settled(&s)) {
        read_in_others(&s, stated);
    }
    conclude(&s);
}

/* ---- Misreadings ---- */

static bool may_be_misread(const scales *s, const bc_candidate *candidate,
                           const bc_candidate *stated) {
    (void)stated;
    return candidate != s->detector->utf8 && (!s->sample->has_shifts || bc_has_escapes(candidate));
}

void bc_weigh_misreadings(bc_detector *detector, const bc_sample *sample, bc_odds odds,
                          bc_weighing *weighing) {
    bc_sample bytes;
    scales s = {.detector = detector,
                .weighing = weighing,
                .sample = &bytes,
                .odds = odds,
                .is_of_misreadings = true};
    start(&s);
    bc_start_sample(&bytes, NULL, NULL);
    bytes.size = bc_to_windows_bytes(sample->bytes, sample->size, bytes.bytes);
    bool is_all_windows = bytes.size != SIZE_MAX;

    bc_reading as_it_is = {.hash = hash_of(sample->bytes, sample->size)};
    bc_reading undone = {.hash = ~as_it_is.hash};
    as_it_is.cost = as_it_is.plain_cost =
        bc_text_cost(sample->bytes, sample->size, BC_HOPELESS - 1);
    undone.cost = undone.plain_cost = undone_cost(sample->bytes, sample->size, as_it_is.cost);
    /* Text gets no leniency if it makes better UTF-8 a second time, or is among misread text. */
    if (is_all_windows && undone.cost == BC_HOPELESS && odds.favourite == NULL &&
        odds.expectation->likeliest == BC_STATED) {
        as_it_is.cost =
            bc_lenient_cost(sample->bytes, sample->size, bytes.bytes, bytes.size, BC_ODDITY_COST);
    }
    enter(&s, BC_STATED, as_it_is, odds.expectation->costs[BC_STATED]);
    size_t utf8 = bc_candidate_index(detector, detector->utf8);
    enter(&s, utf8, undone, prior_cost(&s, utf8));

    weighing->noise_cost = is_all_windows ? bc_noise_cost(bytes.bytes, bytes.size) : as_it_is.cost;
    if (is_all_windows) {
        bytes.has_shifts = sample->has_shifts;
        bc_count_high_bytes(&bytes);
        read_in_each(&s, true, may_be_misread, NULL);
        if (!is_settled(&s)) {
            read_in_each(&s, false, may_be_misread, NULL);
        }
    }
    conclude(&s);
}

void bc_add_evidence(bc_evidence *evidence, const bc_weighing *weighing) {
    const bc_reading *stated = &weighing->readings[BC_STATED];
    int costs[BC_OUTCOMES];
    int lowest = BC_HOPELESS;
    for (size_t i = 0; i < BC_OUTCOMES; i++) {
        /* A near thing is no evidence against what is stated. */
        bool is_stated = weighing->readings[i].hash == stated->hash && stated->error_count == 0;
        costs[i] = weighing->readings[i].cost - (is_stated ? HABIT : 0);
        lowest = bc_lower_cost(lowest, costs[i]);
    }
    /* A text that no reading explains says nothing of any. */
    if (lowest > weighing->noise_cost + BC_ERROR_COST) {
        evidence->unfit_count++;
        return;
    }
    uint8_t row[BC_OUTCOMES];
    for (size_t i = 0; i < BC_OUTCOMES; i++) {
        row[i] = (uint8_t)bc_lower_cost(costs[i] - lowest, REACH);
    }
    bc_buffer_add(&evidence->rows, row, sizeof row);
    evidence->doubt_count += weighing->best != BC_STATED;
}

void bc_add_certain_evidence(bc_evidence *evidence, size_t index) {
    uint8_t row[BC_OUTCOMES];
    memset(row, REACH, sizeof row);
    row[index] = 0;
    bc_buffer_add(&evidence->rows, row, sizeof row);
    evidence->doubt_count++;
}
