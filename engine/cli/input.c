#include "cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bibconv.h"
#include "cli/complain.h"

enum {
    GZIP_ONLY = 16 + MAX_WBITS,
    PIPE_SIZE = 1024 * 1024,
    SPLIT_OVERLAP = 4096
};

static size_t read_raw(input *in, uint8_t *buffer, size_t size) {
    size_t done = 0;
    size = size < in->left ? size : (size_t)in->left;
    while (done < size && !in->at_end) {
        ssize_t got = read(in->fd, buffer + done, size - done);
        if (got > 0) {
            done += (size_t)got;
        } else if (got < 0 && errno == EAGAIN) {
            poll(&(struct pollfd){.fd = in->fd, .events = POLLIN}, 1, -1);
        } else if (got == 0 || errno != EINTR) {
            in->at_end = true;
            in->error = got < 0 ? errno : 0;
            in->fault = got < 0 ? "cannot be read" : NULL;
        }
    }
    in->left -= done;
    in->consumed += done;
    return done;
}

static bool has_packed_input(input *in) {
    if (in->gzip.avail_in == 0) {
        in->gzip.next_in = in->packed;
        in->gzip.avail_in = (uInt)read_raw(in, in->packed, INPUT_HEAD_SIZE);
    }
    return in->gzip.avail_in != 0;
}

/* Members follow each other, perhaps with the zeros that tapes add. */
static bool start_member(input *in) {
    while (has_packed_input(in) && *in->gzip.next_in == 0) {
        in->gzip.next_in++;
        in->gzip.avail_in--;
    }
    in->in_member = in->gzip.avail_in != 0 && inflateReset(&in->gzip) == Z_OK;
    return in->in_member;
}

static size_t read_gzip(input *in, uint8_t *buffer, size_t size) {
    in->gzip.next_out = buffer;
    in->gzip.avail_out = (uInt)size;
    while (in->gzip.avail_out != 0 && in->fault == NULL && (in->in_member || start_member(in))) {
        bool has_input = has_packed_input(in);
        int status = inflate(&in->gzip, Z_NO_FLUSH);
        in->in_member = status != Z_STREAM_END;
        if (status != Z_OK && status != Z_STREAM_END && in->fault == NULL) {
            in->fault = has_input ? "the gzip data is damaged"
                                  : "the gzip data ends too soon: the file is truncated";
        }
    }
    return size - in->gzip.avail_out;
}

static uint8_t *allocate_head(void) {
    uint8_t *bytes = malloc(INPUT_HEAD_SIZE);
    if (bytes == NULL) {
        fail_for_memory();
    }
    return bytes;
}

static void start_gzip(input *in) {
    in->is_gzip = true;
    in->packed = in->head;
    in->gzip.next_in = in->packed;
    in->gzip.avail_in = (uInt)in->head_size;
    if (inflateInit2(&in->gzip, GZIP_ONLY) != Z_OK) {
        fail_for_memory();
    }
    in->head = allocate_head();
    in->head_size = read_gzip(in, in->head, INPUT_HEAD_SIZE);
}

void input_open(input *in, const char *path) {
    bool is_standard = strcmp(path, "-") == 0;
    *in = (input){.name = is_standard ? "standard input" : path, .left = UINT64_MAX};
    in->fd = is_standard ? STDIN_FILENO : open(path, O_RDONLY);
    struct stat status;
    if (in->fd < 0 || fstat(in->fd, &status) != 0) {
        fail("cannot read %s: %s", in->name, strerror(errno));
    }
    in->is_regular = S_ISREG(status.st_mode);
    in->size = in->is_regular ? (uint64_t)status.st_size : 0;
    in->head = allocate_head();
    in->head_size = read_raw(in, in->head, INPUT_HEAD_SIZE);
    if (S_ISFIFO(status.st_mode) && !in->at_end) {
        fcntl(in->fd, F_SETPIPE_SZ, PIPE_SIZE); /* fewer switches, if it is allowed */
    }
    if (in->head_size >= 3 && memcmp(in->head, "\x1F\x8B\x08", 3) == 0) {
        start_gzip(in);
    }
    input_check(in);
}

void input_close(input *in) {
    if (in->is_gzip) {
        inflateEnd(&in->gzip);
    }
    if (in->fd != STDIN_FILENO) {
        close(in->fd);
    }
    free(in->packed);
    free(in->head);
}

size_t input_read(input *in, uint8_t *buffer, size_t size) {
    size_t done = in->head_size - in->head_read < size ? in->head_size - in->head_read : size;
    memcpy(buffer, in->head + in->head_read, done);
    in->head_read += done;
    return done + (in->is_gzip ? read_gzip : read_raw)(in, buffer + done, size - done);
}

void input_check(const input *in) {
    if (in->error != 0) {
        fail("cannot read %s: %s", in->name, strerror(in->error));
    }
    if (in->fault != NULL) {
        fail("%s: %s", in->name, in->fault);
    }
}

static void seek(input *in, uint64_t offset) {
    if (lseek(in->fd, (off_t)offset, SEEK_SET) < 0) {
        fail("cannot read %s: %s", in->name, strerror(errno));
    }
    in->at_end = false;
}

/* The first place from `offset` on where the file can be split. Uses the head as its window. */
static uint64_t find_split(input *in, uint64_t offset) {
    if (offset == 0 || offset >= in->size) {
        return offset == 0 ? 0 : in->size;
    }
    uint64_t start = offset > SPLIT_OVERLAP ? offset - SPLIT_OVERLAP : 0;
    for (size_t size = INPUT_HEAD_SIZE; size == INPUT_HEAD_SIZE;
         start += INPUT_HEAD_SIZE - SPLIT_OVERLAP) {
        seek(in, start);
        size = read_raw(in, in->head, INPUT_HEAD_SIZE);
        input_check(in);
        for (size_t at = 0, step = 0;
             (step = bibconv_records_split(in->head + at, size - at)) != 0;) {
            at += step;
            if (start + at >= offset) {
                return start + at;
            }
        }
    }
    return in->size;
}

uint64_t input_select(input *in, uint64_t start, uint64_t end) {
    uint64_t first = find_split(in, start);
    uint64_t stop = find_split(in, end);
    seek(in, first);
    in->head_size = 0;
    in->consumed = 0;
    in->left = stop - first;
    return first;
}
