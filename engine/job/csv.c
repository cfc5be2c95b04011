/* Quotes do not keep a spreadsheet from evaluating "=1+1", or from turning "00042" into 42 and
 * "3-4" into a date. So such a cell gets an apostrophe in front, which makes it text. */
#include "job/csv.h"

#include <inttypes.h>
#include <strings.h>

#include "base/ascii.h"

#define DIGITS "0123456789"

enum {
    MAX_PLAIN_DIGITS = 11, /* Excel shows a longer number as 1.23457E+11 */
    MONTH_LETTERS = 3
};

/* East Asian versions of Excel take the full-width signs too. */
static bool starts_formula(const char *text) {
    static const char *const signs[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    for (size_t i = 0; i < BC_COUNT(signs); i++) {
        if (strncmp(text, signs[i], strlen(signs[i])) == 0) {
            return true;
        }
    }
    return false;
}

static bool starts_with_month(const char *text) {
    static const char months[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    for (const char *month = months; *month != '\0'; month += MONTH_LETTERS) {
        if (strncasecmp(text, month, MONTH_LETTERS) == 0) {
            return true;
        }
    }
    return false;
}

/* It has digits, and no more letters than are in "1E5", "9:30 PM" or "May 1968". */
static bool reads_as_value(const char *text) {
    size_t digits = strspn(text, DIGITS);
    if (text[digits] == '\0') {
        return digits > MAX_PLAIN_DIGITS || (digits > 1 && *text == '0');
    }
    if (starts_with_month(text)) {
        while (bc_is_ascii_letter(*text)) {
            text++;
        }
    }
    size_t letters = 0;
    for (const char *at = text; *at != '\0'; at++) {
        letters += bc_is_ascii_letter(*at) || (uint8_t)*at >= 0x80;
    }
    return !bc_is_ascii_letter(*text) && letters <= MONTH_LETTERS && strpbrk(text, DIGITS) != NULL;
}

void bc_csv_add_text(bc_buffer *out, const char *text) {
    if (text != NULL && *text != '\0') {
        const char *trimmed = text + strspn(text, " ");
        /* One that has an apostrophe gets another, so that a program can always take one off. */
        bool is_marked = *text == '\'' || starts_formula(trimmed) || reads_as_value(trimmed);
        bc_buffer_add_text(out, is_marked ? "\"'" : "\"");
        for (; *text != '\0'; text++) {
            bc_buffer_add_byte(out, (uint8_t)*text);
            /* Where the comma is the decimal sign, Excel starts a cell at each semicolon. */
            bool parts_formula = *text == ';' && starts_formula(text + 1 + (text[1] == '"'));
            bc_buffer_add_text(out, *text == '"' ? "\"" : parts_formula ? " " : "");
        }
        bc_buffer_add_byte(out, '"');
    }
    bc_buffer_add_byte(out, ',');
}

void bc_csv_add_number(bc_buffer *out, uint64_t number, bool is_shown) {
    if (is_shown) {
        bc_buffer_print(out, "%" PRIu64, number);
    }
    bc_buffer_add_byte(out, ',');
}

void bc_csv_end_row(bc_buffer *out) {
    if (!out->failed) {
        out->size--;
        bc_buffer_add_text(out, "\r\n");
    }
}
