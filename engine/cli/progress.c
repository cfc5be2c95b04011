#include "cli/progress.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define QUIET_SECONDS 0.3
#define REDRAW_SECONDS 0.1
#define ERASE_LINE "\r\x1B[K"

enum {
    BAR_WIDTH = 20
};

static struct {
    atomic_bool on_screen;
    double started, next_draw;
} bar;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

bool progress_start(void) {
    const char *terminal = getenv("TERM");
    bar.started = now();
    bar.next_draw = bar.started + QUIET_SECONDS;
    return isatty(STDERR_FILENO) && (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

static void describe(char *line, size_t room, double elapsed,
                     const bibconv_job_progress *progress) {
    uint64_t done = progress->bytes;
    uint64_t total = progress->total_bytes;
    double rate = (double)done / elapsed;
    char count[48] = "";
    if (progress->records != 0) {
        snprintf(count, sizeof count, "  %" PRIu64 " records", progress->records);
    }
    if (done == 0 || done > total) {
        snprintf(line, room, "%.1f MB  %.1f MB/s%s", (double)done / 1e6, rate / 1e6, count);
        return;
    }
    double part = (double)done / (double)total;
    int filled = (int)(part * BAR_WIDTH);
    uint64_t left = (uint64_t)((double)(total - done) / rate) + 1;
    snprintf(line, room, "[%.*s%*s] %3d%%  %.1f MB/s  %" PRIu64 ":%02d left%s", filled,
             "####################", BAR_WIDTH - filled, "", (int)(part * 100), rate / 1e6,
             left / 60, (int)(left % 60), count);
}

void progress_show(const bibconv_job_progress *progress) {
    if (progress->finished) {
        progress_erase();
        return;
    }
    double time = now();
    if (progress->to_terminal || time < bar.next_draw) {
        return;
    }
    bar.next_draw = time + REDRAW_SECONDS;
    char line[160];
    describe(line, sizeof line, time - bar.started, progress);
    /* A line that wrapped could not be erased. */
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    bar.on_screen = true;
    fprintf(stderr, ERASE_LINE "%.*s", window.ws_col > 0 ? window.ws_col - 1 : 79, line);
}

void progress_erase(void) {
    if (atomic_exchange(&bar.on_screen, false)) {
        ssize_t written = write(STDERR_FILENO, ERASE_LINE, sizeof ERASE_LINE - 1);
        (void)written;
    }
}
