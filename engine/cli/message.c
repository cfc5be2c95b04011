#include "cli/message.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "bibconv.h"
#include "cli/progress.h"

static void say(const char *format, va_list arguments) {
    char message[2048];
    char shown[4 * sizeof message];
    vsnprintf(message, sizeof message, format, arguments);
    progress_erase();
    fprintf(stderr, "bibconv: %s\n",
            bibconv_printable(message, shown, sizeof shown) ? shown : "out of memory");
}

void complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    _exit(EXIT_TROUBLE);
}

void end_for_closed_pipe(void) {
    progress_erase();
    signal(SIGPIPE, SIG_DFL);
    raise(SIGPIPE);
    _exit(EXIT_TROUBLE);
}

void finish_printing(void) {
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return;
    }
    if (errno == EPIPE) {
        end_for_closed_pipe();
    }
    fail("cannot write standard output: %s", strerror(errno));
}
