#include "detect/quick_check.h"

#include "detect/letter_pairs.h"
#include "simd/record_scan.h"
#include "simd/words.h"

enum {
    /* After so many words that read well, only one in each so many bytes is looked at. */
    WORDS_IN_FULL = 6,
    UTF8_WORDS_IN_FULL = 3,
    STRIDE = 160,
    LATIN1_LEADS = 0xC2, /* and the next: without one of these, nothing was misread */

    /* How far a reading may be behind, if each word is compared with its own best rival. The stated
     * encoding starts about this far ahead, and a part must be further behind to leave its whole.
     */
    MOST_BEHIND = BC_BIT,
    MOST_BEHIND_IF_EXPECTED = 3 * BC_BIT,
    MOST_BEHIND_IN_A_PART = 12 * BC_BIT,
    MOST_BEHIND_IN_NON_LATIN_PART = 15 * BC_BIT,
    MOST_BEHIND_AT_A_WORD = 20 * BC_BIT, /* if others follow in its part */
    MOST_BEHIND_IN_UTF8_PART = 4 * BC_BIT
};

/* The top bit of each byte that is the second of two of ASCII. */
BC_INLINE uint64_t ascii_pairs(uint64_t bytes) {
    uint64_t ascii = ~bytes & BC_EACH_BYTE * 0x80;
    return ascii & ascii << 8;
}

/* Replaces the first byte with a blank if it is a control or the code of a subfield. */
BC_INLINE uint64_t open_word(uint64_t bytes, uint8_t byte_before) {
    uint64_t opened = (bytes & ~(uint64_t)UINT8_MAX) | ' ';
    bytes = (uint8_t)bytes < ' ' ? opened : bytes;
    return byte_before == BC_DELIMITER ? opened : bytes;
}

static BC_NOINLINE uint64_t load_at_edge(const uint8_t *text, size_t size, size_t at) {
    uint64_t bytes = bc_load_long_word(text + at) << 8 | (at >= 1 ? text[at - 1] : ' ');
    if (size - at < sizeof bytes - 1) {
        uint64_t inside = ((uint64_t)1 << 8 * (size - at + 1)) - 1;
        bytes = (bytes & inside) | (BC_EACH_BYTE * BC_FIELD_END & ~inside);
    }
    return open_word(bytes, at >= 2 ? text[at - 2] : ' ');
}

BC_INLINE bc_word word_at(const bc_quick_text *text, size_t at) {
    uint64_t bytes = BC_UNLIKELY(at < 2 || at + sizeof bytes > text->size)
                         ? load_at_edge(text->bytes, text->size, at)
                         : open_word(bc_load_long_word(text->bytes + at - 1), text->bytes[at - 2]);
    uint64_t pairs = ascii_pairs(bytes);
    return (bc_word){bytes & (pairs ^ (pairs - 1)), pairs == 0};
}

BC_INLINE size_t end_of_word(const bc_quick_text *text, bc_word it, size_t at) {
    size_t size =
        it.is_cut ? sizeof it.bytes : (size_t)__builtin_ctzll(ascii_pairs(it.bytes)) / 8 + 1;
    return bc_least(at + size - 1, text->size);
}

/* How far the word is ahead of its best other reading. An expected word need only make sense. */
BC_INLINE int lead_of_word(bc_detector *detector, uint8_t reader, bc_word it,
                           const bc_quick_text *text, bool is_expected) {
    const bc_known_words *words = &detector->known_words;
    const bc_known_word *known = &words->entries[bc_home_of_word(it.bytes, reader, words->mask)];
    if (BC_UNLIKELY(!bc_is_entry_of(known, it, reader) || !(is_expected || known->has_rival))) {
        known = bc_look_up_word(detector, reader, it, !is_expected);
    }
    if (BC_UNLIKELY(text->is_for_survey) && reader != BC_AS_UTF8_TEXT &&
        known->misfit > BC_ODDITY_COST) {
        return -BC_HOPELESS;
    }
    return is_expected ? known->lead : bc_lead_over_rival(it, known);
}

/* In any encoding, a character begins after two bytes of ASCII, or after one below the digits. */
BC_INLINE size_t end_of_run(const bc_quick_text *text, size_t at) {
    const uint8_t *bytes = text->bytes;
    while (at < text->size && (bytes[at - 1] | bytes[at]) >= 0x80 && bytes[at] >= '0') {
        at++;
    }
    return at;
}

/* ---- Finding words ---- */

/* bc_masked_bits() or its like. A search is a handful of instructions, so the loops below are
 * compiled for each instruction set, and not given a call for each word. */
typedef uint64_t bit_finder(const uint8_t *bytes, uint8_t mask, uint8_t value);

/* Each of these returns the size or more if it finds nothing. */
BC_INLINE size_t find_masked(bit_finder *bits_of, const bc_quick_text *text, size_t from,
                             uint8_t mask, uint8_t value) {
    for (; from < text->size; from += 64) {
        uint64_t bits = bits_of(text->bytes + from, mask, value);
        if (bits != 0) {
            return from + (size_t)__builtin_ctzll(bits);
        }
    }
    return from;
}

BC_INLINE size_t find_high(bit_finder *bits_of, const bc_quick_text *text, size_t from) {
    return find_masked(bits_of, text, from, 0x80, 0x80);
}

/* The first high byte after two of ASCII. From the start of a word that is the next word, which is
 * thus found without waiting for the end of this one. */
BC_INLINE size_t find_run(bit_finder *bits_of, const bc_quick_text *text, size_t from) {
    for (; from < text->size; from += 64 - 2) {
        uint64_t high = bits_of(text->bytes + from, 0x80, 0x80);
        uint64_t starts = high & ~high << 1 & ~high << 2;
        if (starts != 0) {
            return from + (size_t)__builtin_ctzll(starts);
        }
    }
    return from;
}

/* The first high byte after the end of a part. */
BC_INLINE size_t find_in_next_part(bit_finder *bits_of, const bc_quick_text *text, size_t from) {
    for (; from < text->size; from += 64) {
        uint64_t ends = bits_of(text->bytes + from, 0xFF, text->end_of_part);
        if (ends != 0) {
            uint64_t high = bits_of(text->bytes + from, 0x80, 0x80) & (ends | -ends);
            return high != 0 ? from + (size_t)__builtin_ctzll(high)
                             : find_high(bits_of, text, from + 64);
        }
    }
    return from;
}

/* The next word to look at, after the `count`th that has read well. */
BC_INLINE size_t find_after_good(bit_finder *bits_of, const bc_quick_text *text, bc_word it,
                                 size_t at, size_t count) {
    at += count > WORDS_IN_FULL ? STRIDE : 0;
    return it.is_cut ? find_in_next_part(bits_of, text, at) : find_run(bits_of, text, at);
}

/* ---- Checking them ---- */

/* How the words so far compare with their rivals. */
typedef struct standing {
    int lead;
    int behind; /* over the latest words, which may be all of a part */
} standing;

BC_INLINE bool is_behind_after(standing *so_far, int lead) {
    so_far->lead += lead;
    if (BC_UNLIKELY(so_far->behind > lead)) {
        so_far->behind -= lead;
        return true;
    }
    so_far->behind = 0;
    return false;
}

BC_INLINE bool is_good_enough(standing so_far, bool is_expected) {
    return -so_far.lead <= (is_expected ? MOST_BEHIND_IF_EXPECTED : MOST_BEHIND);
}

/* In a script of high bytes, some rival makes a word of any abbreviation or shelf mark. The survey
 * would count against that rival, so such a part has to be further behind to be worth weighing. */
BC_INLINE int most_behind_in_part(const bc_quick_text *text, bc_word it, bool is_expected) {
    bool has_latin_letter = (it.bytes & ~it.bytes >> 1 & BC_EACH_BYTE * 0x40) != 0;
    return is_expected && !text->is_for_survey && (bc_is_run(it) || !has_latin_letter)
               ? MOST_BEHIND_IN_NON_LATIN_PART
               : MOST_BEHIND_IN_A_PART;
}

/* In a script of high bytes, an abbreviation may read badly and the rest of its part well. */
BC_INLINE bool may_catch_up(const bc_quick_text *text, bc_word it, size_t end, size_t next) {
    size_t last = end - 2; /* the word may have taken in the end of its part */
    return !text->is_for_survey && bc_is_run(it) && next < text->size &&
           memchr(text->bytes + last, text->end_of_part, next - last) == NULL;
}

BC_INLINE bool check_words(bit_finder *bits_of, bc_detector *detector, bc_candidate *reader,
                           const bc_quick_text *text, bool is_expected) {
    const uint8_t index = (uint8_t)bc_candidate_index(detector, reader);
    standing so_far = {0};
    size_t good_count = 0;
    for (size_t at = find_high(bits_of, text, 0); at < text->size;) {
        bc_word it = word_at(text, at);
        int lead = bc_is_long_run(it) && is_expected && !text->is_for_survey &&
                           bc_has_ordinary_pairs(detector, reader, it)
                       ? BC_MOST_LEAD
                       : lead_of_word(detector, index, it, text, is_expected);
        if (BC_UNLIKELY(is_behind_after(&so_far, lead))) {
            size_t end = end_of_word(text, it, at);
            at = find_high(bits_of, text, it.is_cut ? end_of_run(text, end) : end);
            if (so_far.behind > most_behind_in_part(text, it, is_expected) &&
                (so_far.behind > MOST_BEHIND_AT_A_WORD || !is_expected ||
                 !may_catch_up(text, it, end, at))) {
                return false;
            }
            continue;
        }
        at = find_after_good(bits_of, text, it, at, ++good_count);
    }
    return is_good_enough(so_far, is_expected);
}

/* It looks at the first word, and then at those that have one of Latin-1's characters. */
BC_INLINE bool check_utf8(bit_finder *bits_of, bc_detector *detector, const bc_quick_text *text,
                          bool is_expected) {
    standing so_far = {0};
    size_t good_count = 0;
    for (size_t at = find_high(bits_of, text, 0); at < text->size;) {
        bc_word it = word_at(text, at);
        int lead = lead_of_word(detector, BC_AS_UTF8_TEXT, it, text, is_expected);
        size_t next = end_of_word(text, it, at);
        if (BC_UNLIKELY(is_behind_after(&so_far, lead))) {
            if (so_far.behind > MOST_BEHIND_IN_UTF8_PART) {
                return false;
            }
            next = it.is_cut ? end_of_run(text, next) : next;
        } else if (!detector->checks_every_word && ++good_count > UTF8_WORDS_IN_FULL) {
            /* The commonest damage shows as a pair, and is found wherever it is. */
            next = end_of_run(text, next);
            at = next + detector->scans->find_latin1_pair(text->bytes + next, text->size - next);
            continue;
        } else if (it.is_cut) {
            next = find_masked(bits_of, text, at, 0xFF, text->end_of_part);
        }
        at = find_masked(bits_of, text, next, 0xFE, LATIN1_LEADS);
    }
    return is_good_enough(so_far, is_expected);
}

/* `reader` is NULL for text in UTF-8. */
BC_INLINE bool check_with(bit_finder *bits_of, bc_detector *detector, bc_candidate *reader,
                          const bc_quick_text *text, bool is_expected) {
    /* A copy, or each call would seem to change it. */
    const bc_quick_text own = {text->bytes, text->size, text->end_of_part, text->is_for_survey};
    if (reader == NULL) {
        return check_utf8(bits_of, detector, &own, is_expected);
    }
    /* The usual case gets a loop without the others' tests. */
    return is_expected && !own.is_for_survey
               ? check_words(bits_of, detector, reader, &own, true)
               : check_words(bits_of, detector, reader, &own, is_expected);
}

#if BC_HAS_X86
#include "simd/use_avx2.h"

#include "detect/quick_check_template.h"

#include "simd/use_avx512.h"

#include "detect/quick_check_template.h"
#elif BC_HAS_NEON
#include "simd/use_neon.h"

#include "detect/quick_check_template.h"
#endif

static BC_NOINLINE bool check_scalar(bc_detector *detector, bc_candidate *reader,
                                     const bc_quick_text *text, bool is_expected) {
    return check_with(bc_masked_bits, detector, reader, text, is_expected);
}

static bool check(bc_detector *detector, bc_candidate *reader, const bc_quick_text *text,
                  bool is_expected) {
    switch (detector->isa) {
#if BC_HAS_X86
    case BC_AVX2:
        return check_avx2(detector, reader, text, is_expected);
    case BC_AVX512:
        return check_avx512(detector, reader, text, is_expected);
#elif BC_HAS_NEON
    case BC_NEON:
        return check_neon(detector, reader, text, is_expected);
#endif
    default:
        return check_scalar(detector, reader, text, is_expected);
    }
}

bool bc_reads_well(bc_detector *detector, bc_candidate *reader, const bc_quick_text *text,
                   bool is_expected) {
    return reader != NULL && check(detector, reader, text, is_expected);
}

bool bc_is_sound_utf8(bc_detector *detector, const bc_quick_text *text, bool is_expected) {
    return check(detector, NULL, text, is_expected);
}
