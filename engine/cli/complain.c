#include "cli/complain.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/options.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "record/show.h"

static void say(const char *format, va_list arguments) {
    char message[2048];
    vsnprintf(message, sizeof message, format, arguments);
    bc_buffer line = {0};
    bc_show(&line, (const uint8_t *)message, strlen(message), true);
    progress_erase();
    fprintf(stderr, "bibconv: %s\n", line.failed ? "out of memory" : bc_buffer_string(&line));
    bc_buffer_free(&line);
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
    abandon_outputs();
    _exit(EXIT_TROUBLE);
}

void fail_for_memory(void) {
    fail("out of memory");
}

void fail_to_write(const char *name, int error) {
    if (error != EPIPE) {
        fail("cannot write %s: %s", name, strerror(error));
    }
    progress_erase();
    abandon_outputs();
    signal(SIGPIPE, SIG_DFL);
    raise(SIGPIPE);
    _exit(EXIT_TROUBLE);
}
