/* Messages on standard error. Whatever they quote, no control byte reaches the terminal. */
#ifndef CLI_COMPLAIN_H
#define CLI_COMPLAIN_H

#include "base/buffer.h"

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

/* Prints "bibconv: ", the message and a newline. */
PRINTF_LIKE void complain(const char *format, ...);

/* These abandon every output file, and exit with EXIT_TROUBLE. Any thread may call them. */
PRINTF_LIKE _Noreturn void fail(const char *format, ...);
_Noreturn void fail_for_memory(void);

/* Ends quietly instead if the reader of a pipe has gone. */
_Noreturn void fail_to_write(const char *name, int error);

#endif
