/* Preloaded into the command, this makes one call fail: $FAULT_CALL names the function, and
 * $FAULT_AT counts its calls from 1. $FAULT_ERRNO is the error; 0 makes each read or write from
 * then on a short one instead. A line on standard error says that the fault happened. */
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);

static long setting(const char *name) {
    const char *value = getenv(name);
    return value != NULL ? strtol(value, NULL, 10) : 0;
}

/* May shorten *size. */
static bool fails(const char *function, size_t *size) {
    static const char told[] = "fault injected\n";
    static atomic_long calls;
    const char *chosen = getenv("FAULT_CALL");
    if (chosen == NULL || strcmp(chosen, function) != 0) {
        return false;
    }
    long call = ++calls;
    long at = setting("FAULT_AT");
    if (call == at) {
        syscall(SYS_write, STDERR_FILENO, told, sizeof told - 1);
    }
    if (setting("FAULT_ERRNO") == 0) {
        *size = call >= at && *size > 1 ? 1 + (size_t)call * 997 % (*size - 1) : *size;
        return false;
    }
    if (call == at) {
        errno = (int)setting("FAULT_ERRNO");
    }
    return call == at;
}

EXPORTED void *malloc(size_t size) {
    return fails("malloc", &size) ? NULL : __libc_malloc(size);
}

EXPORTED void *calloc(size_t nmemb, size_t size) {
    return fails("malloc", &size) ? NULL : __libc_calloc(nmemb, size);
}

EXPORTED void *realloc(void *ptr, size_t size) {
    return fails("malloc", &size) ? NULL : __libc_realloc(ptr, size);
}

EXPORTED ssize_t read(int fd, void *buf, size_t nbytes) {
    return fails("read", &nbytes) ? -1 : syscall(SYS_read, fd, buf, nbytes);
}

EXPORTED ssize_t pread64(int fd, void *buf, size_t nbytes, off64_t offset) {
    return fails("pread", &nbytes) ? -1 : syscall(SYS_pread64, fd, buf, nbytes, offset);
}

EXPORTED ssize_t write(int fd, const void *buf, size_t n) {
    return fd != STDERR_FILENO && fails("write", &n) ? -1 : syscall(SYS_write, fd, buf, n);
}
