#include "detect/sample.h"

#include <utf8proc.h>

#include "base/ascii.h"
#include "base/utf8.h"

enum {
    REACH = 3, /* ASCII bytes that are kept on each side; a mark's letter and two of context */
    LONGEST_STRETCH = 60,
    LONGEST_SHIFTED = 120,
    MOST_ADDED = 3 /* to a stretch: a gap, a boundary and a cut */
};

bool bc_has_shift(const uint8_t *text, size_t size) {
    return memchr(text, BC_ESCAPE, size) != NULL || memchr(text, BC_SHIFT_OUT, size) != NULL ||
           memchr(text, BC_SHIFT_IN, size) != NULL;
}

/* The size of the code at text[at] if it is one that counts, and else 0. */
static size_t sequence_size(const bc_encoding *sequences, const uint8_t *text, size_t at,
                            size_t size) {
    if (sequences == NULL || text[at] != sequences->sequences->hex_lead || at + 1 == size) {
        return 0;
    }
    /* Most of these bytes are in addresses or stand alone, and are not worth looking up. */
    uint8_t next = text[at + 1];
    if (next < 0x80 && !bc_is_ascii_digit((char)next) && (next < 'A' || next > 'Z')) {
        return 0;
    }
    uint32_t code_point = 0;
    size_t length = bc_sequence_at(sequences, text + at, size - at, &code_point);
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code_point);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MN ? length : 0;
}

bool bc_has_sequence(const bc_encoding *sequences, const uint8_t *text, size_t size) {
    for (const uint8_t *at = text;
         sequences != NULL && size != 0 &&
         (at = memchr(at, sequences->sequences->hex_lead, (size_t)(text + size - at))) != NULL;
         at++) {
        if (sequence_size(sequences, text, (size_t)(at - text), size) != 0) {
            return true;
        }
    }
    return false;
}

void bc_start_sample(bc_sample *sample, const bc_set *left, const bc_encoding *sequences) {
    memset(sample, 0, offsetof(bc_sample, bytes));
    sample->left = left;
    sample->sequences = sequences;
}

/* How many bytes from text[at] on count, as one character. */
static size_t counts(const bc_sample *sample, const uint8_t *text, size_t at, size_t size) {
    uint8_t byte = text[at];
    bool differs =
        byte >= 0x80 ||
        (sample->left != NULL && byte > ' ' && byte < BC_DELETE &&
         (sample->left->shape == BC_SET_MULTIBYTE || bc_set_value(sample->left, byte) != byte));
    return differs ? 1 : sequence_size(sample->sequences, text, at, size);
}

static size_t find_next(const bc_sample *sample, const uint8_t *text, size_t at, size_t size) {
    if (sample->left == NULL) {
        size_t high = bc_skip_ascii(text, at, size);
        if (!bc_has_sequence(sample->sequences, text + at, bc_least(high + 1, size) - at)) {
            return high;
        }
    }
    while (at < size && counts(sample, text, at, size) == 0) {
        at++;
    }
    return at;
}

static bool is_wanted(const bc_sample *sample, const uint8_t *text, size_t size) {
    bool has_news = sample->size < BC_SAMPLE_SIZE / 3;
    for (size_t i = 0; i < size && !has_news; i++) {
        has_news = text[i] >= 0x80 && (sample->seen[text[i] / 64] >> text[i] % 64 & 1) == 0;
    }
    return has_news && sample->size + size + MOST_ADDED <= BC_SAMPLE_SIZE;
}

/* `end` is the byte that closes the stretch, or 0. */
static void add_stretch(bc_sample *sample, const uint8_t *text, size_t size, bool opens_word,
                        uint8_t end) {
    if (!is_wanted(sample, text, size)) {
        return;
    }
    uint8_t *out = sample->bytes + sample->size;
    *out++ = BC_SAMPLE_GAP;
    if (opens_word) {
        *out++ = BC_FIELD_END;
    }
    for (size_t i = 0; i < size; i++) {
        uint8_t byte = text[i];
        sample->seen[byte / 64] |= (uint64_t)1 << byte % 64;
        sample->high_count += byte >> 7;
        sample->high_pairs += (byte & out[-1]) >> 7;
        sample->sequence_count += sequence_size(sample->sequences, text, i, size) != 0;
        sample->has_shifts |= bc_is_shift(byte);
        *out++ = byte >= ' ' || byte == BC_DELIMITER || bc_is_shift(byte) ? byte : BC_FIELD_END;
    }
    if (end != 0) {
        *out++ = end;
    }
    sample->size = (size_t)(out - sample->bytes);
}

/* A size of up to `most` at which UTF-8 would be cut between two characters. */
static size_t cut(const uint8_t *text, size_t most) {
    size_t size = most;
    while (size > most - 3 && bc_utf8_continues(text[size])) {
        size--;
    }
    return size;
}

/* Adds the stretch around text[at], from `earliest` on, and returns where to go on. */
static size_t add_around(bc_sample *sample, const uint8_t *text, size_t size, size_t earliest,
                         size_t at) {
    size_t start = at - bc_least(at - earliest, REACH);
    size_t last = at;
    size_t end = at;
    for (; end < size && end <= last + REACH; end++) {
        size_t length = counts(sample, text, end, size);
        last = length != 0 && end + length > last ? end + length - 1 : last;
        /* After a blank, a character begins in every encoding. */
        if (end - start >= LONGEST_STRETCH / 2 && text[end] == ' ') {
            add_stretch(sample, text + start, end + 1 - start, start == 0, 0);
            return end;
        }
    }
    bool is_cut = end - start > LONGEST_STRETCH;
    add_stretch(sample, text + start, is_cut ? cut(text + start, LONGEST_STRETCH) : end - start,
                start == 0,
                is_cut        ? BC_SAMPLE_CUT
                : end == size ? BC_FIELD_END
                              : 0);
    return end;
}

/* A shift changes all that follows it, so such a text is taken from before the first. */
static size_t add_shifted(bc_sample *sample, const uint8_t *text, size_t size) {
    size_t first = 0;
    while (!bc_is_shift(text[first]) && counts(sample, text, first, size) == 0) {
        first++;
    }
    size_t start = first - bc_least(first, REACH);
    bool is_cut = size - start > LONGEST_SHIFTED;
    add_stretch(sample, text + start, is_cut ? cut(text + start, LONGEST_SHIFTED) : size - start,
                start == 0, is_cut ? BC_SAMPLE_CUT : BC_FIELD_END);
    return first;
}

size_t bc_add_to_sample(bc_sample *sample, const uint8_t *text, size_t size) {
    if (size != 0 && bc_has_shift(text, size)) {
        return add_shifted(sample, text, size);
    }
    size_t first = find_next(sample, text, 0, size);
    for (size_t at = first, done = 0; at < size; at = find_next(sample, text, done, size)) {
        done = add_around(sample, text, size, done, at);
    }
    return first;
}

bool bc_take_opening(const bc_sample *sample, size_t size, bc_sample *opening) {
    const uint8_t *gap = sample->size > size
                             ? memchr(sample->bytes + size, BC_SAMPLE_GAP, sample->size - size)
                             : NULL;
    if (gap == NULL || 2 * (size_t)(gap - sample->bytes) > sample->size || sample->has_shifts ||
        sample->sequence_count != 0) {
        return false;
    }
    bc_start_sample(opening, sample->left, sample->sequences);
    opening->size = (size_t)(gap - sample->bytes);
    memcpy(opening->bytes, sample->bytes, opening->size);
    bc_count_high_bytes(opening);
    return true;
}

void bc_count_high_bytes(bc_sample *sample) {
    sample->high_count = sample->high_pairs = 0;
    for (size_t at = 1; at < sample->size; at++) {
        sample->high_count += sample->bytes[at] >> 7;
        sample->high_pairs += (sample->bytes[at] & sample->bytes[at - 1]) >> 7;
    }
}
