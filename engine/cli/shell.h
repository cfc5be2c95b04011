/* Printing command lines that can be pasted into a shell. */
#ifndef CLI_SHELL_H
#define CLI_SHELL_H

#include <stdio.h>

/* Prints a blank and the word, quoted if it needs that. */
void print_word(FILE *out, const char *word);

/* Prints nothing if `value` is NULL. */
void print_flag(FILE *out, const char *flag, const char *value);

#endif
