#include "model/mnemonics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "model/lines.h"

enum {
    MOST_MNEMONICS = 1000
};

typedef struct mnemonic {
    char name[16];
    char marc8[24]; /* in hex */
    uint32_t meaning;
} mnemonic;

static mnemonic gathered[MOST_MNEMONICS];
static size_t gathered_count;

/* Takes NAME=CODE+CODE/BYTES, and writes it for --repair unless `is_mark` is NULL. */
static void take_item(const char *item, const char *is_mark) {
    require(gathered_count < MOST_MNEMONICS, "there are too many names");
    mnemonic *taken = &gathered[gathered_count++];
    size_t size = strcspn(item, "=/");
    require(size < sizeof taken->name, "a name is too long");
    memcpy(taken->name, item, size);

    char text[64] = "";
    char *rest = (char *)item + size;
    uint32_t code_point = 0;
    for (size_t used = 0; (*rest == '=' || *rest == '+') && used + 16 < sizeof text;) {
        uint8_t bytes[4];
        code_point = (uint32_t)strtoul(rest + 1, &rest, 16);
        for (size_t i = 0, count = bc_utf8_write(bytes, code_point); i < count; i++) {
            used += (size_t)snprintf(text + used, sizeof text - used, "\\x%02X", bytes[i]);
        }
    }
    size = strlen(rest);
    require((*rest == '/' || *rest == '~') && size % 2 == 1 && size <= sizeof taken->marc8 &&
                strspn(rest + 1, "0123456789ABCDEF") == size - 1,
            "bytes in hex were expected");
    memcpy(taken->marc8, rest + 1, size);
    taken->meaning = *rest == '~' ? code_point : 0;
    if (is_mark != NULL) {
        require(*text != '\0', "a code point was expected");
        printf("{\"%s\", \"%s\", %s},\n", taken->name, text, is_mark);
    }
}

static void take_line(char *line) {
    char *marks = after_keyword(line, "marks");
    char *letters = after_keyword(line, "letters");
    char *text = marks != NULL ? marks : letters != NULL ? letters : after_keyword(line, "others");
    require(text != NULL, "the keyword is unknown");
    for (char *item = strtok(text, " "); item != NULL; item = strtok(NULL, " ")) {
        take_item(item, marks != NULL ? "true" : letters != NULL ? "false" : NULL);
    }
}

static int compare_names(const void *one, const void *other) {
    return strcmp(((const mnemonic *)one)->name, ((const mnemonic *)other)->name);
}

void write_mnemonics(const char *path) {
    puts("const bc_mnemonic bc_mnemonics[] = {");
    read_lines(path, take_line);
    puts("{NULL, NULL, false}};\nconst bc_marc8_mnemonic bc_marc8_mnemonics[] = {");
    qsort(gathered, gathered_count, sizeof *gathered, compare_names);
    for (const mnemonic *each = gathered; each < gathered + gathered_count; each++) {
        printf("{\"%s\", \"", each->name);
        for (const char *hex = each->marc8; *hex != '\0'; hex += 2) {
            printf("\\x%.2s", hex);
        }
        printf("\", 0x%X},\n", each->meaning);
    }
    printf("};\nconst size_t bc_marc8_mnemonic_count = %zu;\n", gathered_count);
}
