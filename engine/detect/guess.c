#include "detect/guess.h"

enum {
    SAMPLE_SIZE = 256,
    WORD_REACH = 3, /* ASCII bytes that the sample keeps on each side of a high byte */
    MARGIN = 5,     /* a lead that chance seldom gives */
    RARE_HANDICAP = 3
};

typedef struct sample {
    uint8_t bytes[SAMPLE_SIZE];
    size_t size;
} sample;

/* The high bytes with their neighbours, which is all that tells encodings apart. Controls become
 * newlines, so that no escape or separator favours a candidate, and so does the byte after a unit
 * separator, which is a code and not a letter of the next word. */
static void take_sample(sample *taken, const uint8_t *bytes, size_t size) {
    const size_t most_per_byte = 2 * WORD_REACH + 2; /* with itself and a newline */
    size_t next = 0;                                 /* the first that is not in the sample yet */
    taken->size = 0;
    for (size_t at = 0;
         (at = bc_skip_ascii(bytes, at, size)) < size && taken->size + most_per_byte <= SAMPLE_SIZE;
         at++) {
        if (at > next + WORD_REACH) {
            taken->bytes[taken->size++] = '\n';
            next = at - WORD_REACH;
        }
        for (; next < size && next <= at + WORD_REACH; next++) {
            bool is_code = next > 0 && bytes[next - 1] == BC_DELIMITER && bytes[next] < 0x80;
            taken->bytes[taken->size++] = bytes[next] < ' ' || is_code ? '\n' : bytes[next];
        }
    }
}

static int best_possible_score(const sample *taken) {
    int score = 0;
    for (size_t i = 0; i < taken->size; i++) {
        score += taken->bytes[i] >= 0x80 ? BC_TOP_SCORE : 0;
    }
    return score;
}

static bibconv_converter *open_decoder(const bc_guesser *guesser, const char *name) {
    const bibconv_options options = {.on_error = BIBCONV_REPLACE, .keep_bom = true};
    bibconv_converter *converter = NULL;
    bibconv_open_with(&converter, guesser->registry, name, "utf-8", &options);
    return converter;
}

static int score_reading(bc_guesser *guesser, bibconv_converter *converter, const sample *taken) {
    uint8_t text[4 * SAMPLE_SIZE];
    bibconv_reset(converter);
    size_t size =
        bibconv_convert(converter, taken->bytes, taken->size, text, sizeof text, true).written;
    return bc_score_text(&guesser->scorer, text, size);
}

static int score_named(bc_guesser *guesser, const char *name, const sample *taken) {
    for (size_t i = 0; i < bc_candidate_count; i++) {
        if (guesser->converters[i] != NULL && strcmp(name, bc_candidates[i].name) == 0) {
            return score_reading(guesser, guesser->converters[i], taken);
        }
    }
    bibconv_converter *converter = open_decoder(guesser, name);
    int score = converter != NULL ? score_reading(guesser, converter, taken) : 0;
    bibconv_close(converter);
    return score;
}

/* To be clearly better is to score twice as much, with a lead of MARGIN, and more than nothing. */
static int score_to_beat(int current) {
    int needed = current + (current > MARGIN ? current : MARGIN);
    return needed > 0 ? needed - 1 : 0;
}

const char *bc_guess(bc_guesser *guesser, const uint8_t *bytes, size_t size, const char *current) {
    bc_utf8_census census = bc_take_utf8_census(bytes, size);
    if (census.good > census.bad) {
        return strcmp(current, "utf-8") != 0 ? "utf-8" : NULL;
    }
    sample taken;
    take_sample(&taken, bytes, size);
    if (taken.size == 0) {
        return NULL;
    }
    for (size_t i = 0; !guesser->is_open && i < bc_candidate_count; i++) {
        guesser->converters[i] = open_decoder(guesser, bc_candidates[i].name);
    }
    guesser->is_open = true;

    const char *best = NULL;
    int best_score = score_to_beat(score_named(guesser, current, &taken));
    int ceiling = best_possible_score(&taken);
    for (size_t i = 0; i < bc_candidate_count; i++) {
        int handicap = bc_candidates[i].is_rare ? RARE_HANDICAP : 0;
        if (guesser->converters[i] == NULL || ceiling - handicap <= best_score) {
            continue;
        }
        int score = score_reading(guesser, guesser->converters[i], &taken) - handicap;
        if (score > best_score) {
            best = bc_candidates[i].name;
            best_score = score;
        }
    }
    return best;
}

void bc_guesser_close(bc_guesser *guesser) {
    for (size_t i = 0; i < bc_candidate_count; i++) {
        bibconv_close(guesser->converters[i]);
    }
}
