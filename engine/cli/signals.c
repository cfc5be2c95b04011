#include "cli/signals.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/progress.h"

static bibconv_job *_Atomic watched;

/* Dies of the signal, so that a calling shell stops too. */
static void on_interrupt(int number) {
    bibconv_job *job = watched;
    progress_erase();
    const char *message = job != NULL && bibconv_job_cancel(job)
                              ? "bibconv: interrupted; no output file was written\n"
                              : "bibconv: interrupted\n";
    ssize_t written = write(STDERR_FILENO, message, strlen(message));
    (void)written;
    signal(number, SIG_DFL);
    raise(number);
}

void signals_watch(bibconv_job *job) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
    watched = job;
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++) {
        /* One that is ignored, as under nohup, stays so. */
        struct sigaction action;
        if (sigaction(interrupts[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            action.sa_handler = on_interrupt;
            sigaction(interrupts[i], &action, NULL);
        }
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void signals_forget_job(void) {
    watched = NULL;
}
