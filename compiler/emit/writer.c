#include "emit/writer.h"

#include <ctype.h>

identifier identifier_of(const char *name) {
    identifier made = {{0}};
    for (size_t i = 0; name[i] != '\0' && i + 1 < sizeof made.text; i++) {
        made.text[i] = isalnum((unsigned char)name[i]) ? name[i] : '_';
    }
    return made;
}

void write_banner(FILE *out, const char *what) {
    fprintf(out, "/* %s\n * Written by bibconv-gen: change the specs, not this file. */\n", what);
}

void write_string(FILE *out, const char *text) {
    if (text == NULL) {
        fputs("NULL", out);
        return;
    }
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at != '\0'; at++) {
        /* Two question marks may begin a trigraph. */
        if (*at == '"' || *at == '\\' || (*at == '?' && at[1] == '?')) {
            fprintf(out, *at == '?' ? "\\%03o" : "\\%c", *at);
        } else {
            fprintf(out, *at >= ' ' && *at <= '~' ? "%c" : "\\%03o", *at);
        }
    }
    fputc('"', out);
}

static void write_item(FILE *out, const char *indent, uint32_t item, int digits, size_t index,
                       size_t count) {
    size_t per_line = digits == 2 ? 16 : 8;
    fputs(index % per_line == 0 ? indent : " ", out);
    if (item == 0) {
        fprintf(out, "%*d,", digits + 2, 0);
    } else {
        fprintf(out, "0x%0*X,", digits, item);
    }
    if ((index + 1) % per_line == 0 || index + 1 == count) {
        fputc('\n', out);
    }
}

void write_bytes(FILE *out, const char *indent, const uint8_t *items, size_t count) {
    while (count > 1 && items[count - 1] == 0) {
        count--;
    }
    for (size_t i = 0; i < count; i++) {
        write_item(out, indent, items[i], 2, i, count);
    }
}

void write_words(FILE *out, const char *indent, const uint32_t *items, size_t count) {
    uint32_t all = 0;
    while (count > 1 && items[count - 1] == 0) {
        count--;
    }
    for (size_t i = 0; i < count; i++) {
        all |= items[i];
    }
    for (size_t i = 0; i < count; i++) {
        write_item(out, indent, items[i], all > 0xFFFF ? 8 : all > 0xFF ? 4 : 2, i, count);
    }
}
