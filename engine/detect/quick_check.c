#include "detect/quick_check.h"

#include "base/utf8.h"
#include "detect/score.h"
#include "detect/windows.h"
#include "simd/record_scan.h"
#include "simd/words.h"

enum {
    /* After so many words that read well, only one in each so many bytes is looked at. */
    WORDS_IN_FULL = 6,
    UTF8_WORDS_IN_FULL = 3,
    STRIDE = 160,
    PROBES = 4,
    RIVALS = 7,
    AS_UTF8_TEXT = UINT8_MAX, /* in place of a reader's index */
    LATIN1_LEADS = 0xC2,      /* and the next: without one of these, nothing was misread */

    /* How far a reading may be behind, if each word is compared with its own best rival. The stated
     * encoding starts about this far ahead, and a part must be further behind to leave its whole.
     */
    MOST_BEHIND = BC_BIT,
    MOST_BEHIND_IF_EXPECTED = 3 * BC_BIT,
    MOST_BEHIND_IN_A_PART = 12 * BC_BIT,
    MOST_BEHIND_IN_UTF8_PART = 4 * BC_BIT,
    MOST_LEAD = 4 * BC_BIT,      /* that one word can make up for others */
    MISREADING_COST = 4 * BC_BIT /* more than another encoding does */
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

/* How much less likely a candidate is than one of the commonest; BC_HOPELESS if it is never met. */
static int handicap(const bc_detector *detector, const bc_candidate *candidate, bool is_misread) {
    const bc_candidate *common = &detector->candidates[is_misread ? 0 : 1];
    unsigned weight = is_misread ? candidate->misread_weight : candidate->weight;
    unsigned enough = is_misread ? common->misread_weight / 4U : common->weight / 2U;
    int cost = is_misread ? MISREADING_COST : 0;
    for (; 0 < weight && weight < enough; weight *= 2) {
        cost += BC_BIT;
    }
    return weight != 0 ? cost : BC_HOPELESS;
}

/* A word as a sample, and as it is read. */
typedef struct spelt_word {
    const uint8_t *bytes, *text;
    size_t size, text_size;
    bool is_misread; /* the bytes are what UTF-8 text would have been misread from */
} spelt_word;

/* The least cost of the word in those of the first `count` candidates that read it otherwise. */
static int rival_cost(bc_detector *detector, size_t count, const spelt_word *it) {
    int best = BC_HOPELESS;
    bc_buffer *text = &detector->scratch;
    size_t forgiven = it->bytes[it->size - 1] == BC_SAMPLE_CUT || it->is_misread;
    for (size_t i = 0; i < bc_least(count, detector->count); i++) {
        bc_candidate *rival = &detector->candidates[i];
        int cost = handicap(detector, rival, it->is_misread);
        if (cost < best && (rival->encoding != NULL || rival == detector->utf8) &&
            bc_decode(detector, rival, it->bytes, it->size, text) <= forgiven &&
            (text->size != it->text_size || memcmp(text->bytes, it->text, text->size) != 0)) {
            cost += bc_text_cost(text->bytes, text->size, best - cost) +
                    bc_disguise_cost(text->bytes, text->size, it->bytes, it->size);
            best = cost < best ? cost : best;
        }
    }
    return best;
}

static int16_t clamped(int cost) {
    return (int16_t)bc_lower_cost(cost, INT16_MAX / 2);
}

/* An odd sign among ASCII counts for little more than noise. A run of high bytes counts in full,
 * and if it is long it is behind for making no sense, even with no rival. */
static int lead_of(word it, const bc_known_word *known, int oddity_cost) {
    bool is_run = (it.bytes >> 8 & it.bytes >> 16 & 0x80) != 0 &&
                  (known->reader != AS_UTF8_TEXT || (it.bytes >> 24 & 0x80) != 0);
    int rival = it.is_cut ? bc_lower_cost(known->rival_misfit, MOST_LEAD) : known->rival_misfit;
    return bc_lower_cost(
        rival - (is_run ? known->misfit : bc_lower_cost(known->misfit, oddity_cost)), MOST_LEAD);
}

/* `reader` is NULL for text in UTF-8. */
static BC_NOINLINE void learn(bc_detector *detector, bc_candidate *reader, word it,
                              bc_known_word *known, bool needs_rival) {
    uint8_t sample[2 * sizeof it.bytes];
    uint8_t misread[sizeof sample];
    size_t size = spell(it, reader == NULL, sample);
    spelt_word spelt = {sample, sample, size, size, false};
    size_t misread_size = reader == NULL ? bc_to_windows_bytes(sample, size, misread) : SIZE_MAX;
    if (misread_size != SIZE_MAX) {
        spelt = (spelt_word){misread, sample, misread_size, size, true};
    } else if (reader != NULL &&
               bc_decode(detector, reader, sample, size, &detector->reading) != SIZE_MAX) {
        spelt.text = detector->reading.bytes;
        spelt.text_size = detector->reading.size;
    }
    int noise = bc_noise_cost(spelt.bytes, spelt.size);
    int misfit = bc_text_cost(spelt.text, spelt.text_size, BC_HOPELESS - 1) - noise;
    known->bytes = it.bytes;
    known->misfit = clamped(misfit);
    known->has_rival = needs_rival || misfit > 0;
    if (known->has_rival) {
        /* Only the commonest others can match a word that reads well. */
        size_t rival_count = misfit <= 0 ? RIVALS : BC_MAX_CANDIDATES;
        known->rival_misfit = clamped(rival_cost(detector, rival_count, &spelt) - noise);
    }
    known->lead = (int16_t)(misfit <= 0 ? bc_lower_cost(-misfit / 2, MOST_LEAD)
                                        : bc_lower_cost(lead_of(it, known, BC_BIT), 0));
    if (detector->out_of_memory) {
        known->bytes = 0;
    }
}

BC_INLINE bool is_entry_of(const bc_known_word *known, word it, uint8_t reader) {
    return known->bytes == it.bytes && known->reader == reader;
}

/* The word's entry among the few from `home` on, which is made if need be. */
static BC_NOINLINE bc_known_word *look_up(bc_detector *detector, bc_candidate *reader,
                                          uint8_t index, word it, size_t home, bool needs_rival) {
    bc_known_word *known = NULL;
    for (size_t i = 0; i < PROBES && known == NULL; i++) {
        bc_known_word *entry = &detector->known_words[home ^ i];
        known = entry->bytes == 0 || is_entry_of(entry, it, index) ? entry : NULL;
    }
    known = known != NULL ? known : &detector->known_words[home];
    if (!is_entry_of(known, it, index) || (needs_rival && !known->has_rival)) {
        known->reader = index;
        learn(detector, reader, it, known, needs_rival);
    }
    return known;
}

/* How far the word is ahead of its best other reading. An expected word need only make sense. */
BC_INLINE int lead_of_word(bc_detector *detector, bc_candidate *reader, uint8_t index, word it,
                           const bc_quick_text *text) {
    bool is_expected = text->is_expected;
    size_t home = ((it.bytes + index) * 0x9E3779B97F4A7C15U >> 40) % BC_KNOWN_WORDS;
    const bc_known_word *known = &detector->known_words[home];
    if (BC_UNLIKELY(!is_entry_of(known, it, index) || !(is_expected || known->has_rival))) {
        known = look_up(detector, reader, index, it, home, !is_expected);
    }
    if (BC_UNLIKELY(text->is_for_survey) && reader != NULL && known->misfit > BC_ODDITY_COST) {
        return -BC_HOPELESS;
    }
    return is_expected ? known->lead : lead_of(it, known, BC_ODDITY_COST);
}

BC_INLINE size_t find_byte(const bc_quick_text *text, size_t at, uint8_t byte) {
    const uint8_t *found = memchr(text->bytes + at, byte, text->size - at);
    return found != NULL ? (size_t)(found - text->bytes) : text->size;
}

/* In any encoding, a character begins after two bytes of ASCII, or after one below the digits. */
BC_INLINE size_t end_of_run(const bc_quick_text *text, size_t at) {
    const uint8_t *bytes = text->bytes;
    while (at < text->size && (bytes[at - 1] | bytes[at]) >= 0x80 && bytes[at] >= '0') {
        at++;
    }
    return at;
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
    const int most_behind_in_part =
        reader != NULL ? MOST_BEHIND_IN_A_PART : MOST_BEHIND_IN_UTF8_PART;
    const uint8_t index =
        reader != NULL ? (uint8_t)bc_candidate_index(detector, reader) : AS_UTF8_TEXT;
    int lead = 0;
    int behind = 0; /* over the latest words, which may be all of a part */
    size_t good_count = 0;
    for (size_t at = find_word(scans, text, 0, false); at < text->size;) {
        word it = word_at(text, at);
        int lead_of_this = lead_of_word(detector, reader, index, it, text);
        size_t next = it.end;
        lead += lead_of_this;
        behind = behind > lead_of_this ? behind - lead_of_this : 0;
        if (BC_UNLIKELY(behind != 0)) {
            if (behind > most_behind_in_part) {
                return false;
            }
            next = it.is_cut ? end_of_run(text, next) : next;
        } else if (reader == NULL && !detector->checks_every_word &&
                   ++good_count > UTF8_WORDS_IN_FULL) {
            /* The commonest damage shows as a pair, and is found wherever it is. */
            next = end_of_run(text, next);
            at = next + scans->find_latin1_pair(text->bytes + next, text->size - next);
            continue;
        } else if (reader != NULL && ++good_count > WORDS_IN_FULL && !it.is_cut) {
            next = end_of_run(text, bc_least(next + STRIDE, text->size));
        } else if (it.is_cut) {
            next = find_byte(text,
                             bc_least(at + (good_count > WORDS_IN_FULL ? STRIDE : 0), text->size),
                             text->end_of_part);
        }
        at = find_word(scans, text, next, reader == NULL);
    }
    return -lead <= (text->is_expected ? MOST_BEHIND_IF_EXPECTED : MOST_BEHIND);
}

bool bc_reads_well(bc_detector *detector, bc_candidate *reader, bc_quick_text text) {
    return reader != NULL && check_words(detector, reader, &text);
}

bool bc_is_sound_utf8(bc_detector *detector, bc_quick_text text) {
    return check_words(detector, NULL, &text);
}
