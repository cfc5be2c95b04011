/* bibconv-gen's command line. */
#ifndef COMPILER_OPTIONS_H
#define COMPILER_OPTIONS_H

#include <stdbool.h>

enum {
    EXIT_DONE = 0,
    EXIT_FAULTY_SPEC = 1,
    EXIT_TROUBLE = 2
};

typedef struct options {
    const char *standalone;
    const char *directory;
    const char *depfile;
    bool check;
    bool shapes;
    char **specs; /* ends with NULL */
} options;

/* False if there is nothing more to do, and then *status is the exit status. */
bool read_options(int argc, char **argv, options *given, int *status);

#endif
