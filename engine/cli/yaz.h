/* Answering a command line that was written for yaz-marcdump. */
#ifndef CLI_YAZ_H
#define CLI_YAZ_H

#include <stdbool.h>

/* Whether yaz-marcdump takes the word after -i or -o. */
bool is_yaz_form(const char *word);

/* Whether a word begins like "9=97", the value of yaz-marcdump's -l. */
bool is_leader_setting(const char *word);

/* Whether yaz-marcdump has this flag for a part of its job, and bibconv does not. */
bool is_yaz_flag(int letter);

/* Says that the flag `letter` is yaz-marcdump's, gives our line for the same job, and exits. `argv`
 * must be in the order in which it was typed. */
_Noreturn void refuse_yaz_line(char *const *argv, int letter);

#endif
