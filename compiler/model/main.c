/* A program of its own, which writes the tables of engine/detect/model.h to standard output. Its
 * arguments are model.txt, candidates.txt and mnemonics.txt. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/lines.h"
#include "model/mnemonics.h"
#include "model/ngrams.h"

static void write_prior(char *line) {
    char *text = after_keyword(line, "encoding");
    const char *name = text != NULL ? strtok(text, " ") : NULL;
    const char *weight = name != NULL ? strtok(NULL, " ") : NULL;
    const char *misread_weight = weight != NULL ? strtok(NULL, " ") : NULL;
    require(misread_weight != NULL, "an encoding and two weights were expected");
    printf("{\"%s\", %s, %s},\n", name, weight, misread_weight);
}

int main(int argc, char **argv) {
    require(argc == 4, "three files were expected");
    puts("/* Generated from specs/detection/. Do not edit. */\n#include \"detect/model.h\"\n");
    write_language_model(argv[1]);
    puts("const bc_prior bc_priors[] = {");
    read_lines(argv[2], write_prior);
    puts("{NULL, 0, 0}};");
    write_mnemonics(argv[3]);
    return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
