#include "detect/guess.h"

#include <string.h>
#include <utf8proc.h>

#include "base/utf8.h"
#include "simd/utf8_valid.h"

enum {
    SAMPLE_SIZE = 256,
    TOP_SCORE = 4, /* of one character */
    MARGIN = 5,
    HOPELESS = -40,
    KNOWN = 0x80, /* bits of bc_guesser.characters, beside the class */
    COMMON = 0x40,
    COMMON_CANDIDATES = 4,
    HANDICAP = 3,   /* of the others, which would often win on a byte or two by chance */
    WORD_REACH = 3, /* ASCII bytes kept on each side of a high byte */
    FIRST_MARK = 0x300,
    LAST_MARK = 0x36F,
    FIRST_DOUBLE_MARK = 0x35C,
    FIRST_HALF_MARK = 0xFE20,
    LAST_HALF_MARK = 0xFE2F
};

/* The commoner wins a tie. */
static const char *const candidate_names[BC_GUESS_CANDIDATES] = {
    "cp1252",   "marc-8",   "iso-5426", "cp1251", "koi8-r", "cp850",  "cp866",      "cp1250",
    "iso-5428", "iso-8957", "iso-5427", "cp1253", "cp1255", "cp1256", "iso-8859-5", "iso-8859-2"};

/* The commonest letters outside ASCII in the languages of those encodings. Alphabets read in each
 * other's code pages are all letters, and differ only in how common the letters are. */
static const char common_letters[] = "éèàäöüåøñçóáíßãłęąšč"
                                     "оеаинтср"
                                     "αοιετνςη"
                                     "יוהלמרתב"
                                     "اليمونرت";

/* The letter that the two make, or 0. */
static uint32_t compose(uint32_t base, uint32_t mark) {
    utf8proc_int32_t pair[2] = {(utf8proc_int32_t)base, (utf8proc_int32_t)mark};
    return utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) == 1
               ? (uint32_t)pair[0]
               : 0;
}

typedef enum character_class {
    NEUTRAL,
    LOWER, /* or without case */
    UPPER,
    MARK,
    PUNCTUATION,
    SYMBOL,
    FAULT
} character_class;

static character_class classify(uint32_t code_point) {
    if (code_point < 0x80) {
        return (code_point | 0x20) - 'a' >= 26 ? NEUTRAL : code_point >= 'a' ? LOWER : UPPER;
    }
    utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code_point);
    if (category == UTF8PROC_CATEGORY_LU) {
        return UPPER;
    }
    if (category == UTF8PROC_CATEGORY_LL || category == UTF8PROC_CATEGORY_LO) {
        return LOWER;
    }
    if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZS) {
        return NEUTRAL;
    }
    if (code_point == BC_REPLACEMENT_CHARACTER || category == UTF8PROC_CATEGORY_CO) {
        return FAULT;
    }
    if (category == UTF8PROC_CATEGORY_MN) {
        return MARK;
    }
    bool quote_or_dash = category == UTF8PROC_CATEGORY_PI || category == UTF8PROC_CATEGORY_PF ||
                         category == UTF8PROC_CATEGORY_PD || category == UTF8PROC_CATEGORY_LM;
    return quote_or_dash ? PUNCTUATION : SYMBOL;
}

static bool is_letter(character_class class) {
    return class == LOWER || class == UPPER;
}

static bool is_latin(uint32_t letter) {
    return letter < FIRST_MARK;
}

static bool spans_letters(uint32_t mark) {
    return (mark >= FIRST_DOUBLE_MARK && mark <= LAST_MARK) ||
           (mark >= FIRST_HALF_MARK && mark <= LAST_HALF_MARK);
}

static bool is_common(uint32_t letter) {
    uint8_t bytes[5] = {0};
    bc_utf8_write(bytes, (uint32_t)utf8proc_tolower((utf8proc_int32_t)letter));
    return strstr(common_letters, (const char *)bytes) != NULL;
}

typedef struct character {
    uint32_t code_point;
    character_class class;
    bool is_common;
} character;

static character describe(bc_guesser *guesser, uint32_t code_point) {
    uint8_t uncached = 0;
    uint8_t *known =
        code_point < sizeof guesser->characters ? &guesser->characters[code_point] : &uncached;
    if (*known == 0) {
        *known = (uint8_t)(KNOWN | classify(code_point) |
                           (code_point >= 0x80 && is_common(code_point) ? COMMON : 0));
    }
    return (character){code_point, (character_class)(*known & ~(KNOWN | COMMON)),
                       (*known & COMMON) != 0};
}

static int score_letter(character before, character letter) {
    bool is_ascii = letter.code_point < 0x80;
    bool latin = is_latin(letter.code_point);
    int common = letter.is_common ? 2 : 0;
    if (!is_letter(before.class)) {
        /* One letter of another script says nothing: any byte is one in some code page. */
        int opening = !is_ascii && latin ? 1 + common : 0;
        return before.class == SYMBOL ? opening - 2 : opening;
    }
    if (is_latin(before.code_point) != latin) {
        return -4;
    }
    if (before.class == LOWER && letter.class == UPPER) {
        return -3;
    }
    if (is_ascii) {
        return 0;
    }
    return latin && before.code_point >= 0x80 ? -1 : (letter.class == LOWER) + common;
}

static int score_mark(bc_guesser *guesser, character base, uint32_t mark) {
    if (!is_letter(base.class)) {
        return -2;
    }
    uint32_t letter = compose(base.code_point, mark);
    if (letter != 0 || spans_letters(mark)) {
        return describe(guesser, letter).is_common ? TOP_SCORE : 3;
    }
    return mark > LAST_MARK && !is_latin(base.code_point) ? 0 : -2;
}

/* `before` is the last character that was not a mark. */
static int score_character(bc_guesser *guesser, character before, character next) {
    switch (next.class) {
    case LOWER:
    case UPPER:
        return score_letter(before, next);
    case MARK:
        return score_mark(guesser, before, next.code_point);
    case PUNCTUATION:
        return 1;
    case SYMBOL:
        return is_letter(before.class) ? -2 : 0;
    case FAULT:
        return -6;
    case NEUTRAL:
        break;
    }
    return 0;
}

static int score_reading(bc_guesser *guesser, bibconv_converter *converter, const uint8_t *sample,
                         size_t size) {
    uint8_t text[4 * SAMPLE_SIZE];
    bibconv_reset(converter);
    size_t written = bibconv_convert(converter, sample, size, text, sizeof text, true).written;
    int score = 0;
    character before = describe(guesser, ' ');
    for (size_t at = 0, length = 0; at < written && score > HOPELESS; at += length) {
        bc_utf8_judge(text + at, written - at, &length);
        character next = describe(guesser, bc_utf8_value(text + at, length));
        if ((before.code_point | next.code_point) >= 0x80) {
            int gain = score_character(guesser, before, next);
            uint8_t after = at + length < written ? text[at + length] : ' ';
            bool stands_alone =
                !is_letter(before.class) && after < 0x80 && classify(after) == NEUTRAL;
            score += stands_alone && gain > 0 ? 0 : gain;
        }
        before = next.class == MARK ? before : next;
    }
    return score;
}

static size_t skip_ascii(const uint8_t *bytes, size_t at, size_t size) {
    for (uint64_t words[2]; at + sizeof words <= size; at += sizeof words) {
        memcpy(words, bytes + at, sizeof words);
        if (((words[0] | words[1]) & UINT64_C(0x8080808080808080)) != 0) {
            break;
        }
    }
    while (at < size && bytes[at] < 0x80) {
        at++;
    }
    return at;
}

/* The high bytes with their neighbours, which is all that tells encodings apart. Controls become
 * newlines, so that no escape or separator favours a candidate. */
static size_t take_sample(uint8_t *sample, const uint8_t *bytes, size_t size) {
    size_t taken = 0;
    size_t next = 0; /* the first byte that is not in the sample yet */
    for (size_t at = 0; (at = skip_ascii(bytes, at, size)) < size &&
                        taken + 2 * (size_t)WORD_REACH + 2 <= SAMPLE_SIZE;
         at++) {
        if (at > next + WORD_REACH) {
            sample[taken++] = '\n';
            next = at - WORD_REACH;
        }
        for (; next < size && next <= at + WORD_REACH; next++) {
            bool is_code = next > 0 && bytes[next - 1] == 0x1F && bytes[next] < 0x80;
            sample[taken++] = bytes[next] < ' ' || is_code ? '\n' : bytes[next];
        }
    }
    return taken;
}

static bibconv_converter *open_reader(const char *name) {
    const bibconv_options options = {.on_error = BIBCONV_REPLACE, .keep_bom = true};
    bibconv_converter *converter = NULL;
    bibconv_open(&converter, name, "utf-8", &options);
    return converter;
}

static int score_named(bc_guesser *guesser, const char *name, const uint8_t *sample, size_t size) {
    for (size_t i = 0; i < BC_GUESS_CANDIDATES; i++) {
        if (guesser->candidates[i] != NULL && strcmp(name, candidate_names[i]) == 0) {
            return score_reading(guesser, guesser->candidates[i], sample, size);
        }
    }
    bibconv_converter *converter = open_reader(name);
    int score = converter != NULL ? score_reading(guesser, converter, sample, size) : 0;
    bibconv_close(converter);
    return score;
}

const char *bc_guess(bc_guesser *guesser, const uint8_t *bytes, size_t size, const char *current) {
    bc_utf8_census census = bc_take_utf8_census(bytes, size);
    if (census.good > census.bad) {
        return strcmp(current, "utf-8") != 0 ? "utf-8" : NULL;
    }
    uint8_t sample[SAMPLE_SIZE];
    size_t sample_size = take_sample(sample, bytes, size);
    if (sample_size == 0) {
        return NULL;
    }
    for (size_t i = 0; !guesser->opened && i < BC_GUESS_CANDIDATES; i++) {
        guesser->candidates[i] = open_reader(candidate_names[i]);
    }
    guesser->opened = true;

    /* To be clearly better is to score twice as much, and more than chance would give. */
    int current_score = score_named(guesser, current, sample, sample_size);
    int best_score = current_score >= MARGIN ? 2 * current_score - 1 : current_score + MARGIN - 1;
    int ceiling = 0;
    for (size_t i = 0; i < sample_size; i++) {
        ceiling += sample[i] >= 0x80 ? TOP_SCORE : 0;
    }
    const char *best = NULL;
    best_score = best_score > 0 ? best_score : 0;
    for (size_t i = 0; i < BC_GUESS_CANDIDATES; i++) {
        int handicap = i < COMMON_CANDIDATES ? 0 : HANDICAP;
        if (guesser->candidates[i] == NULL || ceiling - handicap <= best_score) {
            continue;
        }
        int score = score_reading(guesser, guesser->candidates[i], sample, sample_size) - handicap;
        if (score > best_score) {
            best = candidate_names[i];
            best_score = score;
        }
    }
    return best;
}

void bc_guesser_close(bc_guesser *guesser) {
    for (size_t i = 0; i < BC_GUESS_CANDIDATES; i++) {
        bibconv_close(guesser->candidates[i]);
    }
}

int bc_weigh_marks(bc_guesser *guesser, const uint8_t *utf8, size_t size) {
    const uint8_t *end = utf8 + size;
    int weight = 0;
    /* The marks from U+0300 to U+033F, which are all the common ones, begin with this byte. */
    for (const uint8_t *at = utf8; weight < 2 && at < end; at += 2) {
        at = memchr(at, 0xCC, (size_t)(end - at - 1));
        if (at == NULL) {
            break;
        }
        if (at > utf8 && at[-1] < 0x80) {
            uint32_t mark = at[1] & 0x3FU;
            uint8_t *known = &guesser->composes[mark][at[-1]];
            if (*known == 0) {
                *known = compose(at[-1], FIRST_MARK + mark) != 0 ? 2 : 1;
            }
            weight += *known == 2 ? 1 : -2;
        }
    }
    return weight;
}

/* Whether a UTF-8 lead byte, read as Latin-1, is followed by what a continuation byte becomes. The
 * leads that are letters at the end of real words count only before a control. */
static bool is_encoded_twice(uint8_t lead, const uint8_t *next) {
    bool common_lead = lead == 0xC2 || lead == 0xC3;
    if (next[0] == 0xC2) {
        bool is_non_sort = next[1] == 0x88 || next[1] == 0x89 || next[1] == 0x98 || next[1] == 0x9C;
        bool rare_letter = lead == 0xCE || lead == 0xCF || lead == 0xD0 || lead == 0xD7;
        bool is_spacing = next[1] == 0xA0 || next[1] == 0xBB;
        return common_lead || (next[1] < 0xA0 && !is_non_sort) ||
               ((rare_letter || lead == 0xC4 || lead == 0xC5 || lead == 0xD8) && !is_spacing);
    }
    /* Read as Windows-1252 instead, E2 80 ends in the euro sign. */
    return lead == 0xE2 && next[0] == 0xE2 && next[1] == 0x82;
}

size_t bc_find_double_encoding(const uint8_t *utf8, size_t size) {
    for (size_t at = 0; at + 4 <= size; at += 2) {
        const uint8_t *found = memchr(utf8 + at, 0xC3, size - at - 3);
        if (found == NULL) {
            break;
        }
        at = (size_t)(found - utf8);
        uint8_t lead = (uint8_t)(found[1] + 0x40);
        if (lead >= 0xC2 && lead <= 0xEF && is_encoded_twice(lead, found + 2)) {
            return at;
        }
    }
    return size;
}

bc_utf8_census bc_take_utf8_census(const uint8_t *bytes, size_t size) {
    bc_utf8_census census = {0, 0};
    for (size_t at = 0, length = 0; (at = skip_ascii(bytes, at, size)) < size; at += length) {
        if (bc_utf8_judge(bytes + at, size - at, &length) != BC_UTF8_WHOLE) {
            census.bad += length;
        } else {
            census.good += length;
        }
    }
    return census;
}
