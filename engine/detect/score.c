#include "detect/score.h"

#include <utf8proc.h>

#include "base/utf8.h"
#include "detect/guess_data.h"

/* What a character adds to the score. */
enum {
    PUNCTUATION_SCORE = 1,
    LIKELY_LETTER = 1,
    COMMON_LETTER_BONUS = 2,
    LIKELY_MARK = 3,
    SECOND_ACCENTED_LETTER = -1, /* in a row, in Latin */
    SYMBOL_BY_LETTER = -2,
    UNLIKELY_MARK = -2,
    CAPITAL_AFTER_LOWERCASE = -3,
    CHANGE_OF_SCRIPT = -4,
    FAULT_SCORE = -6,
    HOPELESS = -40 /* a total at which scoring stops */
};

/* The same for bc_score_marks(). */
enum {
    COMPOSING_MARK = 1,
    ENOUGH_COMPOSING_MARKS = 2
};

enum {
    FIRST_MARK = 0x300,
    FIRST_MARK_LEAD = 0xCC, /* the first byte of each of the BC_COMMON_MARKS */
    FIRST_DOUBLE_MARK = 0x35C,
    LAST_MARK = 0x36F,
    FIRST_HALF_MARK = 0xFE20,
    LAST_HALF_MARK = 0xFE2F
};

typedef enum character_class {
    NEUTRAL = 1,
    LOWER, /* or without case */
    UPPER,
    MARK,
    PUNCTUATION,
    SYMBOL,
    FAULT
} character_class;

typedef struct character {
    uint32_t code_point;
    character_class class;
    bool is_common;
} character;

static character_class classify(uint32_t code_point) {
    if (code_point < 0x80) {
        return code_point >= 'a' && code_point <= 'z'   ? LOWER
               : code_point >= 'A' && code_point <= 'Z' ? UPPER
                                                        : NEUTRAL;
    }
    switch (utf8proc_category((utf8proc_int32_t)code_point)) {
    case UTF8PROC_CATEGORY_LU:
        return UPPER;
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LO:
        return LOWER;
    case UTF8PROC_CATEGORY_CC:
    case UTF8PROC_CATEGORY_ZS:
        return NEUTRAL;
    case UTF8PROC_CATEGORY_CO:
        return FAULT;
    case UTF8PROC_CATEGORY_MN:
        return MARK;
    case UTF8PROC_CATEGORY_PI: /* quotes, dashes and modifier letters */
    case UTF8PROC_CATEGORY_PF:
    case UTF8PROC_CATEGORY_PD:
    case UTF8PROC_CATEGORY_LM:
        return PUNCTUATION;
    default:
        return code_point == BC_REPLACEMENT_CHARACTER ? FAULT : SYMBOL;
    }
}

static bool is_common(uint32_t letter) {
    uint8_t text[5] = {0};
    bc_utf8_write(text, (uint32_t)utf8proc_tolower((utf8proc_int32_t)letter));
    return strstr(bc_common_letters, (const char *)text) != NULL;
}

static character describe(bc_scorer *scorer, uint32_t code_point) {
    bc_character_facts uncached = {0};
    bc_character_facts *facts =
        code_point < BC_CACHED_CHARACTERS ? &scorer->characters[code_point] : &uncached;
    if (facts->class == 0) {
        facts->class = (uint8_t)classify(code_point);
        facts->is_common = code_point >= 0x80 && is_common(code_point);
    }
    return (character){code_point, (character_class)facts->class, facts->is_common};
}

/* The letter that the two make, or 0. */
static uint32_t compose(uint32_t base, uint32_t mark) {
    utf8proc_int32_t pair[2] = {(utf8proc_int32_t)base, (utf8proc_int32_t)mark};
    return utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) == 1
               ? (uint32_t)pair[0]
               : 0;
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

static int score_letter(character before, character letter) {
    bool is_ascii = letter.code_point < 0x80;
    bool latin = is_latin(letter.code_point);
    int bonus = letter.is_common ? COMMON_LETTER_BONUS : 0;
    if (!is_letter(before.class)) {
        /* One letter of another script says nothing: any byte is one in some code page. */
        int opening = !is_ascii && latin ? LIKELY_LETTER + bonus : 0;
        return before.class == SYMBOL ? opening + SYMBOL_BY_LETTER : opening;
    }
    if (is_latin(before.code_point) != latin) {
        return CHANGE_OF_SCRIPT;
    }
    if (before.class == LOWER && letter.class == UPPER) {
        return CAPITAL_AFTER_LOWERCASE;
    }
    if (is_ascii) {
        return 0;
    }
    if (latin && before.code_point >= 0x80) {
        return SECOND_ACCENTED_LETTER;
    }
    return (letter.class == LOWER ? LIKELY_LETTER : 0) + bonus;
}

static int score_mark(bc_scorer *scorer, character base, uint32_t mark) {
    if (!is_letter(base.class)) {
        return UNLIKELY_MARK;
    }
    uint32_t letter = compose(base.code_point, mark);
    if (letter != 0 || spans_letters(mark)) {
        return describe(scorer, letter).is_common ? BC_TOP_SCORE : LIKELY_MARK;
    }
    /* The points of Hebrew and Arabic compose with nothing. */
    return mark > LAST_MARK && !is_latin(base.code_point) ? 0 : UNLIKELY_MARK;
}

/* `before` is the last character that was not a mark. */
static int score_character(bc_scorer *scorer, character before, character next) {
    switch (next.class) {
    case LOWER:
    case UPPER:
        return score_letter(before, next);
    case MARK:
        return score_mark(scorer, before, next.code_point);
    case PUNCTUATION:
        return PUNCTUATION_SCORE;
    case SYMBOL:
        return is_letter(before.class) ? SYMBOL_BY_LETTER : 0;
    case FAULT:
        return FAULT_SCORE;
    case NEUTRAL:
        break;
    }
    return 0;
}

int bc_score_text(bc_scorer *scorer, const uint8_t *utf8, size_t size) {
    int score = 0;
    character before = describe(scorer, ' ');
    for (size_t at = 0, length = 0; at < size && score > HOPELESS; at += length) {
        bc_utf8_judge(utf8 + at, size - at, &length);
        character next = describe(scorer, bc_utf8_value(utf8 + at, length));
        if (before.code_point >= 0x80 || next.code_point >= 0x80) {
            int gain = score_character(scorer, before, next);
            /* A character outside any word can count against a reading, but not for it. */
            uint8_t after = at + length < size ? utf8[at + length] : ' ';
            bool stands_alone =
                !is_letter(before.class) && after < 0x80 && classify(after) == NEUTRAL;
            score += stands_alone && gain > 0 ? 0 : gain;
        }
        before = next.class == MARK ? before : next;
    }
    return score;
}

int bc_score_marks(bc_scorer *scorer, const uint8_t *utf8, size_t size) {
    const uint8_t *end = utf8 + size;
    int score = 0;
    for (const uint8_t *at = utf8; score < ENOUGH_COMPOSING_MARKS && at < end; at += 2) {
        at = memchr(at, FIRST_MARK_LEAD, (size_t)(end - at - 1));
        if (at == NULL) {
            break;
        }
        if (at > utf8 && at[-1] < 0x80) {
            uint32_t mark = bc_utf8_value(at, 2);
            int8_t *known = &scorer->mark_scores[mark - FIRST_MARK][at[-1]];
            if (*known == 0) {
                *known = compose(at[-1], mark) != 0 ? COMPOSING_MARK : UNLIKELY_MARK;
            }
            score += *known;
        }
    }
    return score;
}
