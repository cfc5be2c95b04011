#include "cli/shell.h"

#include <limits.h>
#include <string.h>

#include "bibconv.h"

void print_word(FILE *out, const char *word) {
    static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                               "+,-./:=@_";
    char shown[4 * PATH_MAX];
    if (*word != '\0' && word[strspn(word, safe)] == '\0') {
        fprintf(out, " %s", word);
    } else if (bibconv_printable(word, shown, sizeof shown) && strcmp(shown, word) == 0) {
        fputs(" '", out);
        for (; *word != '\0'; word++) {
            fprintf(out, *word == '\'' ? "'\\''" : "%c", *word);
        }
        fputc('\'', out);
    } else {
        fputs(" $'", out);
        for (; *word != '\0'; word++) {
            fprintf(out, strchr(safe, *word) != NULL ? "%c" : "\\x%02X", (unsigned char)*word);
        }
        fputc('\'', out);
    }
}

void print_flag(FILE *out, const char *flag, const char *value) {
    if (value != NULL) {
        fprintf(out, " %s", flag);
        print_word(out, value);
    }
}
