/* Messages on standard error. Whatever they quote, no control byte reaches the terminal. */
#ifndef CLI_MESSAGE_H
#define CLI_MESSAGE_H

enum {
    EXIT_LOSS = 1,   /* something was replaced, skipped or rejected */
    EXIT_TROUBLE = 2 /* wrong usage, or input or output failed */
};

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

/* Prints "bibconv: ", the message and a newline. */
PRINTF_LIKE void complain(const char *format, ...);

/* The same, and exits with EXIT_TROUBLE. It is not for use while a job runs. */
PRINTF_LIKE _Noreturn void fail(const char *format, ...);

/* The reader of a pipe has gone, so this ends by SIGPIPE and without a message, as filters do. */
_Noreturn void end_for_closed_pipe(void);

/* Fails if what was printed did not reach standard output. */
void finish_printing(void);

#endif
