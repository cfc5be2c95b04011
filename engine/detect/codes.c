#include "detect/codes.h"

#include "base/ascii.h"
#include "base/utf8.h"
#include "detect/model.h"

enum {
    MOST_DIGITS = 7,
    MOST_MARKS = 4,
    LONGEST_NAME = 12,
    LONGEST_VALUE = 32
};

/* What a code stands for. Its `size` is 0 if there is no code. */
typedef struct code {
    size_t size;
    size_t value_size;
    uint8_t value[LONGEST_VALUE];
} code;

/* No code may make a separator, an escape or anything else that is not text. */
static bool is_text(uint32_t code_point) {
    return code_point >= ' ' && (code_point < BC_DELETE || code_point >= 0xA0) &&
           (code_point < 0xD800 || code_point > 0xDFFF) && (code_point & 0xFFFE) != 0xFFFE &&
           code_point <= BC_MAX_CODE_POINT;
}

static unsigned digit_value(uint8_t byte) {
    char small = bc_ascii_lower((char)byte);
    return bc_is_ascii_digit(small)       ? (unsigned)(small - '0')
           : small >= 'a' && small <= 'f' ? (unsigned)(small - 'a') + 10
                                          : 16;
}

static code read_number(const uint8_t *text, size_t size, bool references) {
    static const struct {
        const char *opening;
        uint8_t closing, base, least_digits;
    } spellings[] = {{"&#x", ';', 16, 2}, {"&#X", ';', 16, 2}, {"&#", ';', 10, 2},
                     {"{u", '}', 16, 4},  {"{U+", '}', 16, 4}, {"\\U+", '\\', 16, 4}};
    for (size_t i = 0; i < BC_COUNT(spellings) && (references || *text != '&'); i++) {
        const char *opening = spellings[i].opening;
        size_t start = (uint8_t)opening[1] == text[1] ? strlen(opening) : size;
        if (size <= start || memcmp(text, opening, start) != 0) {
            continue;
        }
        size_t at = start;
        uint32_t value = 0;
        for (; at < size && at < start + MOST_DIGITS && digit_value(text[at]) < spellings[i].base;
             at++) {
            value = value * spellings[i].base + digit_value(text[at]);
        }
        if (at < size && text[at] == spellings[i].closing &&
            at - start >= spellings[i].least_digits && is_text(value)) {
            code found = {.size = at + 1};
            found.value_size = bc_utf8_write(found.value, value);
            return found;
        }
    }
    return (code){0};
}

static const bc_mnemonic *read_mnemonic(const uint8_t *text, size_t size) {
    const uint8_t *end =
        size != 0 && *text == '{' ? memchr(text, '}', bc_least(size, LONGEST_NAME)) : NULL;
    for (const bc_mnemonic *known = bc_mnemonics; end != NULL && known->name != NULL; known++) {
        size_t length = (size_t)(end - text) - 1;
        if ((uint8_t)known->name[0] == text[1] && strlen(known->name) == length &&
            memcmp(known->name, text + 1, length) == 0) {
            return known;
        }
    }
    return NULL;
}

static void add_value(code *found, const bc_mnemonic *mnemonic) {
    size_t size = bc_least(strlen(mnemonic->text), LONGEST_VALUE - found->value_size);
    memcpy(found->value + found->value_size, mnemonic->text, size);
    found->value_size += size;
    found->size += strlen(mnemonic->name) + strlen("{}");
}

/* Marks come before their letter, from the top down, and are no code without one. */
static code read_letter(const uint8_t *text, size_t size) {
    const bc_mnemonic *marks[MOST_MARKS];
    const bc_mnemonic *next = NULL;
    size_t count = 0;
    size_t at = 0;
    while ((next = read_mnemonic(text + at, size - at)) != NULL && next->is_mark &&
           count < MOST_MARKS) {
        marks[count++] = next;
        at += strlen(next->name) + strlen("{}");
    }
    code found = {0};
    if (next != NULL && !next->is_mark) {
        add_value(&found, next);
    } else if (count != 0 && at < size && bc_is_ascii_letter((char)text[at])) {
        found = (code){1, 1, {text[at]}};
    }
    while (found.size != 0 && count > 0) {
        add_value(&found, marks[--count]);
    }
    return found;
}

static code read_code(const uint8_t *text, size_t size, bool references) {
    if (size < 2 || (*text != '{' && memcmp(text, "&#", 2) != 0 && memcmp(text, "\\U", 2) != 0)) {
        return (code){0};
    }
    code found = read_number(text, size, references);
    return found.size != 0 ? found : read_letter(text, size);
}

size_t bc_find_code(const uint8_t *text, size_t size, bool references) {
    size_t first = size;
    for (const char *sign = references ? "&{\\" : "{\\"; *sign != '\0'; sign++) {
        for (const uint8_t *at = text;
             (at = memchr(at, *sign, (size_t)(text + first - at))) != NULL; at++) {
            if (read_code(at, (size_t)(text + size - at), references).size != 0) {
                first = (size_t)(at - text);
                break;
            }
        }
    }
    return first;
}

void bc_expand_codes(const uint8_t *text, size_t size, bool references, bc_buffer *out) {
    size_t copied = 0;
    for (size_t at = 0; at < size;) {
        code found = read_code(text + at, size - at, references);
        if (found.size != 0) {
            bc_buffer_add(out, text + copied, at - copied);
            bc_buffer_add(out, found.value, found.value_size);
            copied = at + found.size;
        }
        at += found.size != 0 ? found.size : 1;
    }
    bc_buffer_add(out, text + copied, size - copied);
}
