#include "detect/quick_check.h"

#include "base/utf8.h"
#include "detect/score.h"
#include "detect/windows.h"
#include "simd/record_scan.h"
#include "simd/words.h"

enum {
    WORDS_IN_A_PART = 3,
    WORDS_IN_ALL = 6, /* after which one in each part is enough */
    RIVALS = 7,
    AS_UTF8_TEXT = UINT8_MAX, /* in place of a reader's index */
    LATIN1_LEADS = 0xC2,      /* and the next: without one of these, nothing was misread */

    /* How far behind a word may be, and all the words together. The stated encoding starts this far
     * ahead of any other, and more so if it is expected. */
    MOST_BEHIND = 4 * BC_BIT,
    MOST_BEHIND_IN_ALL = BC_BIT,
    MOST_BEHIND_IF_EXPECTED = 5 * BC_BIT,
    CHANCE = 2 * BC_BIT,         /* by which some other reading of any one word is ahead */
    MISREADING_COST = 3 * BC_BIT /* more than another encoding does */
};

/* A "word" here is a high byte with the byte before it and those after, up to two of ASCII in a row
 * or eight in all. It is held with the first lowest, and zeros after the last. */
typedef struct word {
    uint64_t bytes;
    size_t end;  /* in the text */
    bool is_cut; /* as in a script that is all high bytes */
} word;

BC_INLINE word word_at(const bc_quick_text *text, size_t at) {
    const uint8_t *high = text->bytes + at;
    bool opens = at == 0 || high[-1] < ' ' || (at >= 2 && high[-2] == BC_DELIMITER);
    uint64_t bytes = bc_load_long_word(high) << 8 | (opens ? ' ' : high[-1]);
    if (BC_UNLIKELY(text->size - at < sizeof bytes - 1)) {
        uint64_t inside = ((uint64_t)1 << 8 * (text->size - at + 1)) - 1;
        bytes = (bytes & inside) | (BC_EACH_BYTE * BC_FIELD_END & ~inside);
    }
    uint64_t ascii = ~bytes & BC_EACH_BYTE * 0x80;
    uint64_t second_of_pair = ascii & ascii << 8;
    uint64_t kept = second_of_pair ^ (second_of_pair - 1);
    size_t size = bc_count_high_bits(kept);
    return (word){bytes & kept, bc_least(at + size - 1, text->size), second_of_pair == 0};
}

/* Writes the word as a sample, and returns its size. */
static size_t spell(word it, bool is_utf8, uint8_t *out) {
    size_t size = 0;
    out[size++] = BC_SAMPLE_GAP;
    for (uint64_t bytes = it.bytes; bytes != 0; bytes >>= 8) {
        if ((uint8_t)bytes < ' ') {
            out[size++] = BC_FIELD_END;
            return size;
        }
        out[size++] = (uint8_t)bytes;
    }
    if (it.is_cut && is_utf8) {
        size_t last = size - 1;
        while (bc_utf8_continues(out[last])) {
            last--;
        }
        size = last + bc_utf8_size(out[last]) > size ? last : size;
    } else if (it.is_cut) {
        out[size++] = BC_SAMPLE_CUT;
    }
    return size;
}

/* How much less likely a candidate is than the heaviest that is not UTF-8. */
static int handicap(const bc_detector *detector, const bc_candidate *candidate) {
    int cost = 0;
    for (unsigned weight = candidate->weight;
         0 < weight && weight < detector->candidates[1].weight / 2U; weight *= 2) {
        cost += BC_BIT;
    }
    return cost;
}

/* The least cost of the bytes in the first `count` candidates that do not read them as `own`. */
static int rival_cost(bc_detector *detector, size_t count, const uint8_t *bytes, size_t size,
                      const uint8_t *own, size_t own_size) {
    int best = BC_HOPELESS;
    bc_buffer *text = &detector->scratch;
    for (size_t i = 0; i < bc_least(count, detector->count); i++) {
        bc_candidate *rival = &detector->candidates[i];
        if ((rival->encoding != NULL || rival == detector->utf8) &&
            bc_decode(detector, rival, bytes, size, text) <= (bytes[size - 1] == BC_SAMPLE_CUT) &&
            (text->size != own_size || memcmp(text->bytes, own, own_size) != 0)) {
            int cost = bc_text_cost(text->bytes, text->size, best) + handicap(detector, rival) +
                       bc_disguise_cost(text->bytes, text->size, bytes, size);
            best = cost < best ? cost : best;
        }
    }
    return best;
}

static int16_t clamped(int cost) {
    return (int16_t)(cost > INT16_MAX ? INT16_MAX : cost < INT16_MIN ? INT16_MIN : cost);
}

/* `reader` is NULL for text in UTF-8. */
static BC_NOINLINE void learn(bc_detector *detector, bc_candidate *reader, word it,
                              bc_known_word *known, bool with_deficit) {
    uint8_t sample[2 * sizeof it.bytes];
    uint8_t misread[sizeof sample];
    size_t size = spell(it, reader == NULL, sample);
    const uint8_t *bytes = sample;
    const uint8_t *text = sample;
    size_t text_size = size;
    if (reader == NULL) {
        size_t misread_size = bc_to_windows_bytes(sample, size, misread);
        bytes = misread_size != SIZE_MAX ? misread : sample;
        size = misread_size != SIZE_MAX ? misread_size : size;
    } else if (bc_decode(detector, reader, sample, size, &detector->reading) != SIZE_MAX) {
        text = detector->reading.bytes;
        text_size = detector->reading.size;
    }
    int cost = bc_text_cost(text, text_size, BC_HOPELESS - 1);
    int misfit = cost - bc_noise_cost(bytes, size);
    /* Only the commonest others can match a word that reads well. */
    size_t rival_count = misfit <= 0 ? RIVALS : BC_MAX_CANDIDATES;
    int rival = with_deficit ? rival_cost(detector, rival_count, bytes, size, text, text_size)
                             : BC_HOPELESS;
    /* An odd sign among ASCII is forgiven, but not a run of high bytes that makes no sense. */
    bool is_run = (bytes[2] & bytes[3]) >= 0x80;
    int deficit = (is_run || misfit < BC_ODDITY_COST ? cost : cost - misfit + BC_ODDITY_COST) -
                  rival - (reader == NULL ? MISREADING_COST : 0);
    int least_deficit = it.is_cut ? misfit - MOST_BEHIND : -MOST_BEHIND;
    known->misfit = clamped(misfit);
    known->deficit = clamped(deficit > least_deficit ? deficit : least_deficit);
    known->has_deficit = with_deficit;
    known->bytes = detector->out_of_memory ? 0 : it.bytes;
}

/* How far the word is behind its best other reading. An expected word that makes sense is not. */
BC_INLINE int deficit_of(bc_detector *detector, bc_candidate *reader, word it, bool is_expected) {
    uint8_t index = reader != NULL ? (uint8_t)bc_candidate_index(detector, reader) : AS_UTF8_TEXT;
    bc_known_word *known =
        &detector->known_words[((it.bytes + index) * 0x9E3779B97F4A7C15U >> 32) % BC_KNOWN_WORDS];
    if (BC_UNLIKELY(known->bytes != it.bytes || known->reader != index)) {
        known->reader = index;
        learn(detector, reader, it, known, !is_expected);
    }
    if (is_expected && known->misfit <= 0) {
        return 0;
    }
    if (BC_UNLIKELY(!known->has_deficit)) {
        learn(detector, reader, it, known, true);
    }
    return !is_expected ? known->deficit : known->deficit > CHANCE ? known->deficit - CHANCE : 0;
}

BC_INLINE size_t find_byte(const bc_quick_text *text, size_t at, uint8_t byte) {
    const uint8_t *found = memchr(text->bytes + at, byte, text->size - at);
    return found != NULL ? (size_t)(found - text->bytes) : text->size;
}

/* The start of the next word to look at. Of UTF-8, that is the first and then those of Latin-1. */
BC_INLINE size_t find_word(const bc_record_scans *scans, const bc_quick_text *text, size_t from,
                           bool is_latin1) {
    uint8_t mask = is_latin1 ? 0xFE : 0x80;
    return from +
           scans->find_masked(text->bytes + from, text->size - from, mask, LATIN1_LEADS & mask);
}

BC_INLINE bool check_words(bc_detector *detector, bc_candidate *reader, const bc_quick_text *text) {
    const bc_record_scans *scans = detector->scans;
    const int most_behind = text->is_expected ? MOST_BEHIND_IF_EXPECTED : MOST_BEHIND;
    int behind = 0;
    size_t count = 0;
    size_t part_end = 0;
    size_t left_in_part = 0;
    for (size_t at = find_word(scans, text, 0, false); at < text->size;) {
        if (at >= part_end) {
            part_end = find_byte(text, at, text->end_of_part);
            left_in_part = count < WORDS_IN_ALL ? WORDS_IN_A_PART : 1;
        }
        word it = word_at(text, at);
        int deficit = deficit_of(detector, reader, it, text->is_expected);
        if (deficit > most_behind) {
            return false;
        }
        behind += deficit;
        count++;
        at = find_word(scans, text, it.is_cut || --left_in_part == 0 ? part_end : it.end,
                       reader == NULL);
    }
    return behind <= (text->is_expected ? MOST_BEHIND_IF_EXPECTED : MOST_BEHIND_IN_ALL);
}

bool bc_reads_well(bc_detector *detector, bc_candidate *reader, bc_quick_text text) {
    return reader != NULL && check_words(detector, reader, &text);
}

bool bc_is_sound_utf8(bc_detector *detector, bc_quick_text text) {
    return check_words(detector, NULL, &text);
}
