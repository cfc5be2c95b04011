/* Flags whose value is one of a few words. */
#ifndef CLI_CHOICE_H
#define CLI_CHOICE_H

#include <stdbool.h>

/* A list of these ends with one that has no word. */
typedef struct choice {
    const char *word;
    int value;
    bool is_alias; /* it is taken, but not offered */
} choice;

/* Ignores case. NULL if there is no such word. */
const choice *find_choice(const choice *choices, const char *typed);

/* The value of the word. If there is none it exits, and says what `flag` takes. */
int choose(const char *flag, const choice *choices, const char *typed);

#endif
