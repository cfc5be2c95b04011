/* Reading the files of specs/detection/, in which each line opens with a keyword. */
#ifndef MODEL_LINES_H
#define MODEL_LINES_H

#include <stdbool.h>
#include <stdint.h>

/* Calls `take` with each line that is neither empty nor a comment, without its line end. */
void read_lines(const char *path, void (*take)(char *line));

/* What follows the keyword and one blank; NULL if the line opens otherwise. */
char *after_keyword(char *line, const char *keyword);

/* Reads one UTF-8 character, and moves past it. */
uint32_t next_character(char **text);

/* Ends the program with the place of the present line, unless `condition` holds. */
void require(bool condition, const char *otherwise);

#endif
