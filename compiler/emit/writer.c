#include "emit/writer.h"

#include <ctype.h>

identifier identifier_of(const char *name) {
    identifier made = {{0}};
    for (size_t i = 0; name != NULL && name[i] != '\0' && i + 1 < sizeof made.text; i++) {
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

const char *truth(bool value) {
    return value ? "true" : "false";
}

void write_set(FILE *out, const bc_set *set) {
    if (set == NULL) {
        fputs("NULL", out);
    } else {
        fprintf(out, "&bc_set_of_%s", identifier_of(set->name).text);
    }
}

void write_sets(FILE *out, const bc_set *const *sets, size_t count) {
    while (count > 1 && sets[count - 1] == NULL) {
        count--;
    }
    for (size_t i = 0; i < count; i++) {
        fputs(i == 0 ? "{" : ", ", out);
        write_set(out, sets[i]);
    }
    fputc('}', out);
}

void write_heading(FILE *out, const char *name, const char *title, const char *const *aliases) {
    fputs("    .name = ", out);
    write_string(out, name);
    fputs(",\n    .title = ", out);
    write_string(out, title);
    fputs(",\n    .aliases = (const char *const[]){", out);
    for (; *aliases != NULL; aliases++) {
        write_string(out, *aliases);
        fputs(", ", out);
    }
    fputs("NULL},\n", out);
}

static uint32_t number_at(numbers array, size_t index) {
    return array.width == 1   ? ((const uint8_t *)array.items)[index]
           : array.width == 2 ? ((const uint16_t *)array.items)[index]
                              : ((const uint32_t *)array.items)[index];
}

void write_numbers(FILE *out, int indent, numbers array) {
    const size_t per_line = array.width == 1 ? 16 : 8;
    bool is_empty = true;
    fputc('{', out);
    for (size_t start = 0; start < array.count; start += per_line) {
        size_t end = bc_least(start + per_line, array.count);
        while (end > start && number_at(array, end - 1) == 0) {
            end--;
        }
        for (size_t i = start; i < end; i++) {
            if (i == start) {
                fprintf(out, "\n%*s[0x%02zX] =", indent + 4, "", start);
            }
            fprintf(out, " 0x%02X,", number_at(array, i));
            is_empty = false;
        }
    }
    if (is_empty) {
        fputs("0}", out);
    } else {
        fprintf(out, "\n%*s}", indent, "");
    }
}

void define_numbers(FILE *out, const char *what, const char *id, numbers array) {
    fprintf(out, "static const uint%zu_t %s_of_%s[%zu] = ", 8 * array.width, what, id, array.count);
    write_numbers(out, 0, array);
    fputs(";\n\n", out);
}

void define_compositions(FILE *out, const char *what, const char *id, const bc_composition *items,
                         size_t count) {
    fprintf(out, "static const bc_composition %s_of_%s[] = {\n", what, id);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "    {0x%04X, 0x%04X, 0x%04X},\n", items[i].first, items[i].second,
                items[i].composed);
    }
    fputs("    {0, 0, 0},\n};\n\n", out);
}
