/* The three things that bibconv-gen can be asked to do. Each returns the exit status, and takes the
 * SPEC arguments as a list that ends with NULL. */
#ifndef COMPILER_COMMANDS_H
#define COMPILER_COMMANDS_H

#include "syntax/arena.h"

enum {
    EXIT_DONE = 0,
    EXIT_FAULTY_SPEC = 1,
    EXIT_TROUBLE = 2
};

int check_command(arena *memory, char **arguments);

/* `depfile` may be NULL. */
int library_command(arena *memory, char **arguments, const char *directory, const char *depfile);

int standalone_command(arena *memory, char **arguments, const char *directory, const char *name);

#endif
