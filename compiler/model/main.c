/* A program of its own, which writes the tables of engine/detect/model.h to standard output. Its
 * arguments are model.txt, candidates.txt and mnemonics.txt. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "model/lines.h"
#include "model/ngrams.h"

static void write_prior(char *line) {
    char *text = after_keyword(line, "encoding");
    const char *name = text != NULL ? strtok(text, " ") : NULL;
    const char *weight = name != NULL ? strtok(NULL, " ") : NULL;
    const char *misread_weight = weight != NULL ? strtok(NULL, " ") : NULL;
    require(misread_weight != NULL, "an encoding and two weights were expected");
    printf("{\"%s\", %s, %s},\n", name, weight, misread_weight);
}

/* Each is NAME=CODE, or NAME=CODE+CODE for several characters. */
static void write_mnemonics(char *line) {
    char *marks = after_keyword(line, "marks");
    char *text = marks != NULL ? marks : after_keyword(line, "letters");
    require(text != NULL, "the keyword is unknown");
    for (char *item = strtok(text, " "); item != NULL; item = strtok(NULL, " ")) {
        char *codes = item + strcspn(item, "=");
        printf("{\"%.*s\", \"", (int)(codes - item), item);
        while (*codes == '=' || *codes == '+') {
            uint8_t bytes[4];
            size_t size = bc_utf8_write(bytes, (uint32_t)strtoul(codes + 1, &codes, 16));
            for (size_t i = 0; i < size; i++) {
                printf("\\x%02X", bytes[i]);
            }
        }
        require(*codes == '\0', "a code point was expected");
        printf("\", %s},\n", marks != NULL ? "true" : "false");
    }
}

int main(int argc, char **argv) {
    require(argc == 4, "three files were expected");
    puts("/* Generated from specs/detection/. Do not edit. */\n#include \"detect/model.h\"\n");
    write_language_model(argv[1]);
    puts("const bc_prior bc_priors[] = {");
    read_lines(argv[2], write_prior);
    puts("{NULL, 0, 0}};\nconst bc_mnemonic bc_mnemonics[] = {");
    read_lines(argv[3], write_mnemonics);
    puts("{NULL, NULL, false}};");
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
