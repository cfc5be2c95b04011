#include "detect/known_words.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "detect/weigh.h"
#include "detect/windows.h"

enum {
    MOST_KNOWN_WORDS = 128 * 1024,
    GROWTH = 4,
    PROBES = 4,
    RIVALS = 7,
    LONGEST_SAMPLE = 16,
    LONGEST_READING = 2 * LONGEST_SAMPLE,
    MISREADING_COST = 4 * BC_BIT /* more than another encoding does */
};

/* ---- Reading a word ---- */

/* Writes the word as a sample, and returns its size. */
static size_t spell(bc_word it, bool is_utf8, uint8_t *out) {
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

typedef struct reading {
    size_t count, error_count;
    int surcharge; /* for lost bytes, and for high ones that became ASCII */
    uint32_t code_points[LONGEST_READING];
} reading;

static void take_utf8(reading *out, const uint8_t *utf8, size_t size) {
    out->count = out->error_count = 0;
    out->surcharge = 0;
    for (size_t at = 0, length = 0; at < size && out->count < LONGEST_READING; at += length) {
        out->code_points[out->count++] =
            bc_utf8_judge(utf8 + at, size - at, &length) == BC_UTF8_WHOLE
                ? bc_utf8_value(utf8 + at, length)
                : BC_REPLACEMENT_CHARACTER;
    }
}

/* False if there is no such decoder. */
static bool read_by_decoder(bc_detector *detector, bc_candidate *candidate, const uint8_t *bytes,
                            size_t size, reading *out) {
    bc_buffer *text = &detector->scratch;
    size_t error_count = bc_decode(detector, candidate, bytes, size, text);
    if (error_count == SIZE_MAX) {
        return false;
    }
    take_utf8(out, text->bytes, text->size);
    out->error_count = error_count;
    out->surcharge =
        bc_cost_of_lost_bytes(detector) + bc_disguise_cost(text->bytes, text->size, bytes, size);
    return true;
}

static void add_error(reading *out, size_t byte_count) {
    out->code_points[out->count++] = BC_REPLACEMENT_CHARACTER;
    out->error_count++;
    out->surcharge += (int)(byte_count - 1) * BC_LOST_BYTE_COST;
}

/* Several times quicker than a decoder, and near enough for a rival: it puts marks after their
 * letter, but knows nothing of their order, their halves or which letters may take them. */
static void read_by_table(const bc_candidate *candidate, const uint8_t *bytes, size_t size,
                          reading *out) {
    uint32_t marks[LONGEST_SAMPLE];
    size_t mark_count = 0;
    out->count = out->error_count = 0;
    out->surcharge = 0;
    for (size_t at = 0; at < size; at++) {
        bool is_mark = false;
        uint32_t code_point =
            bytes[at] < BC_HALF ? bytes[at] : bc_read_high_byte(candidate, bytes[at], &is_mark);
        if (is_mark) {
            marks[mark_count++] = code_point;
            continue;
        }
        if (mark_count != 0 && code_point < ' ') {
            add_error(out, mark_count);
            mark_count = 0;
        }
        if (code_point == 0) {
            add_error(out, 1);
            continue;
        }
        out->surcharge += bytes[at] >= BC_HALF && code_point < BC_HALF ? BC_NOISE_AFTER_ASCII : 0;
        out->code_points[out->count++] = code_point;
        for (size_t i = 0; i < mark_count; i++) {
            out->code_points[out->count++] = marks[i];
        }
        mark_count = 0;
    }
    if (mark_count != 0) {
        add_error(out, mark_count);
    }
}

static bool are_same(const reading *one, const reading *other) {
    return one->count == other->count &&
           memcmp(one->code_points, other->code_points, one->count * sizeof(uint32_t)) == 0;
}

/* ---- Comparing its readings ---- */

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
    uint8_t bytes[LONGEST_SAMPLE];
    size_t size;
    bool is_misread; /* the bytes are what UTF-8 text would have been misread from */
    reading own;
} spelt_word;

/* `reader` is NULL for text in UTF-8. */
static void read_word(bc_detector *detector, bc_candidate *reader, bc_word it, spelt_word *spelt) {
    uint8_t sample[LONGEST_SAMPLE] = {0};
    size_t size = spell(it, reader == NULL, sample);
    spelt->size = reader == NULL ? bc_to_windows_bytes(sample, size, spelt->bytes) : SIZE_MAX;
    spelt->is_misread = spelt->size != SIZE_MAX;
    if (!spelt->is_misread) {
        memcpy(spelt->bytes, sample, size);
        spelt->size = size;
    }
    if (reader != NULL && bc_has_upper_half(reader) && bc_is_code_page(reader->encoding)) {
        read_by_table(reader, sample, size, &spelt->own);
    } else if (reader == NULL || !read_by_decoder(detector, reader, sample, size, &spelt->own)) {
        take_utf8(&spelt->own, sample, size);
    }
}

/* The least cost of the word in those of the first `count` candidates that read it otherwise, or
 * `limit` if that is less. */
static int rival_cost(bc_detector *detector, size_t count, const spelt_word *it, int limit) {
    int best = limit;
    size_t forgiven = it->bytes[it->size - 1] == BC_SAMPLE_CUT || it->is_misread;
    for (size_t i = 0; i < bc_least(count, detector->count); i++) {
        bc_candidate *rival = &detector->candidates[i];
        int cost = handicap(detector, rival, it->is_misread);
        reading other;
        if (cost >= best || (rival->encoding == NULL && rival != detector->utf8)) {
            continue;
        }
        if (bc_has_upper_half(rival)) {
            read_by_table(rival, it->bytes, it->size, &other);
        } else if (!read_by_decoder(detector, rival, it->bytes, it->size, &other)) {
            continue;
        }
        if (other.error_count <= forgiven && !are_same(&other, &it->own)) {
            cost += other.surcharge;
            cost += bc_code_points_cost(other.code_points, other.count, best - cost);
            best = bc_lower_cost(best, cost);
        }
    }
    return best;
}

static int16_t clamped(int cost) {
    return (int16_t)bc_lower_cost(cost, INT16_MAX / 2);
}

/* An odd sign among ASCII counts for little more than noise, and a run of high bytes in full. */
static int counted_misfit(bc_word it, const bc_known_word *known, int oddity_cost) {
    bool counts_in_full =
        bc_is_run(it) && (known->reader != BC_AS_UTF8_TEXT || (it.bytes >> 24 & 0x80) != 0);
    return counts_in_full ? known->misfit : bc_lower_cost(known->misfit, oddity_cost);
}

/* A long run is behind for making no sense, even with no rival. */
static int lead_of(bc_word it, const bc_known_word *known, int oddity_cost) {
    int rival = it.is_cut ? bc_lower_cost(known->rival_misfit, BC_MOST_LEAD) : known->rival_misfit;
    return bc_lower_cost(rival - counted_misfit(it, known, oddity_cost), BC_MOST_LEAD);
}

int bc_lead_over_rival(bc_word it, const bc_known_word *known) {
    return lead_of(it, known, BC_ODDITY_COST);
}

static void learn(bc_detector *detector, bc_word it, bc_known_word *known, bool needs_rival) {
    spelt_word spelt;
    read_word(detector,
              known->reader != BC_AS_UTF8_TEXT ? &detector->candidates[known->reader] : NULL, it,
              &spelt);
    int noise = bc_noise_cost(spelt.bytes, spelt.size);
    int misfit =
        bc_code_points_cost(spelt.own.code_points, spelt.own.count, BC_HOPELESS - 1) - noise;
    known->bytes = it.bytes;
    known->misfit = clamped(misfit);
    known->has_rival = needs_rival;
    int oddity_cost = misfit > BC_GROSS_MISFIT ? BC_ODDITY_COST : BC_BIT; /* if it is expected */
    if (needs_rival || misfit > 0) {
        /* Only the commonest others can match a word that reads well. */
        size_t rival_count = misfit <= 0 ? RIVALS : BC_MAX_CANDIDATES;
        int matters = needs_rival ? counted_misfit(it, known, BC_ODDITY_COST) + BC_MOST_LEAD
                                  : counted_misfit(it, known, oddity_cost);
        known->rival_misfit =
            clamped(rival_cost(detector, rival_count, &spelt, noise + matters) - noise);
    }
    known->lead = (int16_t)(misfit <= 0 ? bc_lower_cost(-misfit / 2, BC_MOST_LEAD)
                                        : bc_lower_cost(lead_of(it, known, oddity_cost), 0));
    if (detector->out_of_memory) {
        known->bytes = 0;
    }
}

/* ---- Remembering ---- */

/* The word's entry among the few at its home, else a free one, else one to be replaced. */
static bc_known_word *find_entry(const bc_known_words *words, bc_word it, uint8_t reader) {
    size_t home = bc_home_of_word(it.bytes, reader, words->mask);
    for (size_t i = 0; i < PROBES; i++) {
        bc_known_word *entry = &words->entries[home ^ i];
        if (entry->bytes == 0 || bc_is_entry_of(entry, it, reader)) {
            return entry;
        }
    }
    return &words->entries[home];
}

static void grow(bc_detector *detector) {
    bc_known_words *words = &detector->known_words;
    size_t size = (words->mask + 1) * GROWTH;
    bc_known_words larger = {calloc(size, sizeof(bc_known_word)), size - 1, words->count};
    if (larger.entries == NULL) {
        detector->out_of_memory = true;
        return;
    }
    for (size_t i = 0; i <= words->mask; i++) {
        const bc_known_word *known = &words->entries[i];
        if (known->bytes != 0) {
            *find_entry(&larger, (bc_word){.bytes = known->bytes}, known->reader) = *known;
        }
    }
    free(words->entries);
    *words = larger;
}

const bc_known_word *bc_look_up_word(bc_detector *detector, uint8_t reader, bc_word it,
                                     bool needs_rival) {
    bc_known_words *words = &detector->known_words;
    /* In a fuller table, many words are away from home. */
    if (words->count > words->mask / 4 && words->mask + 1 < MOST_KNOWN_WORDS) {
        grow(detector);
    }
    bc_known_word *known = find_entry(words, it, reader);
    if (!bc_is_entry_of(known, it, reader) || (needs_rival && !known->has_rival)) {
        words->count += known->bytes == 0;
        known->reader = reader;
        learn(detector, it, known, needs_rival);
    }
    return known;
}
