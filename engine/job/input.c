#include "job/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"

#define GZIP_SIGNATURE "\x1F\x8B"

enum {
    SIGNATURE_SIZE = sizeof GZIP_SIGNATURE - 1,
    PIPE_SIZE = 1024 * 1024,
    PATIENCE_MILLISECONDS = 100 /* so long can a silent pipe hold up a job that has failed */
};

static bool is_ready(const bc_input *in) {
    struct pollfd wanted = {.fd = in->fd, .events = POLLIN};
    return !in->may_block || poll(&wanted, 1, PATIENCE_MILLISECONDS) > 0;
}

static size_t read_raw(bc_input *in, uint8_t *buffer, size_t size) {
    size_t done = 0;
    size = size < in->left ? size : (size_t)in->left;
    while (done < size && !in->at_end && !bc_failed(in->failure)) {
        if (!is_ready(in)) {
            continue;
        }
        ssize_t got = read(in->fd, buffer + done, size - done);
        if (got > 0) {
            done += (size_t)got;
        } else if (got == 0 || (errno != EINTR && errno != EAGAIN)) {
            in->at_end = true;
            in->error = got < 0 ? errno : 0;
        }
    }
    in->position += (off_t)done;
    in->left -= done;
    in->consumed += done;
    return done;
}

static bool has_fault(const bc_input *in) {
    return in->error != 0 || in->damage != NULL;
}

static void fail_at_fault(const bc_input *in) {
    if (in->error != 0) {
        bc_fail_to(in->failure, "read", in->name, in->error);
    } else if (in->damage != NULL) {
        bc_fail(in->failure, BIBCONV_IO_ERROR, "%s: %s", in->name, in->damage);
    }
}

/* Whether `count` packed bytes are at hand, after reading more if need be. */
static bool has_packed_input(bc_input *in, size_t count) {
    size_t kept = in->gzip.stream.avail_in;
    if (kept < count) {
        in->gzip.stream.next_in = memmove(in->packed, in->gzip.stream.next_in, kept);
        in->gzip.stream.avail_in += (uInt)read_raw(in, in->packed + kept, BC_HEAD_SIZE - kept);
    }
    return in->gzip.stream.avail_in >= count;
}

/* Tapes add zeros, and scripts and mail programs a line end or DOS's end of file. */
static bool is_padding(uint8_t byte) {
    return byte == 0 || strchr(" \t\r\n\x1A", byte) != NULL;
}

static void keep_trailing_bytes(bc_input *in, bc_trailer_kind kind) {
    has_packed_input(in, sizeof in->trailer.bytes);
    in->trailer.kind = kind;
    in->trailer.size = bc_least(in->gzip.stream.avail_in, sizeof in->trailer.bytes);
    memcpy(in->trailer.bytes, in->gzip.stream.next_in, in->trailer.size);
}

/* Members follow each other, perhaps with padding. Anything else ends the data. */
static bool start_member(bc_input *in) {
    while (has_packed_input(in, 1) && is_padding(*in->gzip.stream.next_in)) {
        if (*in->gzip.stream.next_in != 0 && in->trailer.kind == BC_NO_TRAILER) {
            keep_trailing_bytes(in, BC_TRAILING_BLANKS);
        }
        in->gzip.stream.next_in++;
        in->gzip.stream.avail_in--;
    }
    if (in->gzip.stream.avail_in == 0) {
        return false;
    }
    /* The first byte of the signature alone is a member that has been cut short. */
    size_t size = has_packed_input(in, SIGNATURE_SIZE) ? SIGNATURE_SIZE : 1;
    if (memcmp(in->gzip.stream.next_in, GZIP_SIGNATURE, size) != 0) {
        keep_trailing_bytes(in, BC_TRAILING_DATA);
        return false;
    }
    in->trailer.kind = BC_NO_TRAILER;
    bc_start_member(&in->gzip);
    return true;
}

static size_t read_gzip(bc_input *in, uint8_t *buffer, size_t size) {
    in->gzip.stream.next_out = buffer;
    in->gzip.stream.avail_out = (uInt)size;
    while (in->gzip.stream.avail_out != 0 && !has_fault(in) &&
           (in->in_member || start_member(in))) {
        bool has_input = has_packed_input(in, 1);
        int status = bc_inflate(&in->gzip);
        in->in_member = status != Z_STREAM_END;
        if (status == Z_MEM_ERROR) {
            bc_fail_with(in->failure, BIBCONV_NO_MEMORY);
        }
        if (status != Z_OK && status != Z_STREAM_END) {
            in->damage = has_input ? "the gzip data is damaged"
                                   : "the gzip data ends too soon: the file is truncated";
        }
    }
    in->trailer.offset += size - in->gzip.stream.avail_out;
    return size - in->gzip.stream.avail_out;
}

/* What was read as the head turns out to be the first of the packed bytes. */
static void start_gzip(bc_input *in) {
    in->is_gzip = true;
    in->packed = in->gzip.stream.next_in = in->head;
    in->gzip.stream.avail_in = (uInt)in->head_size;
    in->head = malloc(BC_HEAD_SIZE);
    if (in->head == NULL || !bc_inflater_open(&in->gzip, true)) {
        bc_fail_with(in->failure, BIBCONV_NO_MEMORY);
        return;
    }
    in->head_size = read_gzip(in, in->head, BC_HEAD_SIZE);
}

const char *bc_input_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

void bc_input_open(bc_input *in, const char *path, bc_failure *failure) {
    *in = (bc_input){.failure = failure,
                     .name = bc_input_name(path),
                     .is_standard = strcmp(path, "-") == 0,
                     .left = UINT64_MAX};
    in->fd = in->is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (in->fd < 0 || fstat(in->fd, &status) != 0) {
        bc_fail_to(failure, "read", in->name, errno);
        return;
    }
    in->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    in->start = in->size != 0 && in->is_standard ? lseek(in->fd, 0, SEEK_CUR) : 0;
    in->position = in->start;
    /* The wrong end of a pipe would never be ready, whereas reading it fails. */
    in->may_block = !S_ISREG(status.st_mode) && (fcntl(in->fd, F_GETFL) & O_ACCMODE) != O_WRONLY;
    in->head = malloc(BC_HEAD_SIZE);
    if (in->head == NULL) {
        bc_fail_with(failure, BIBCONV_NO_MEMORY);
        return;
    }
    in->head_size = read_raw(in, in->head, BC_HEAD_SIZE);
    if (S_ISFIFO(status.st_mode) && !in->at_end) {
        fcntl(in->fd, F_SETPIPE_SZ, PIPE_SIZE); /* fewer context switches, if it is allowed */
    }
    if (in->head_size >= 3 && memcmp(in->head, GZIP_SIGNATURE "\x08", 3) == 0) {
        start_gzip(in);
    }
    fail_at_fault(in);
}

void bc_input_close(bc_input *in) {
    if (in->is_gzip) {
        bc_inflater_close(&in->gzip);
    }
    if (in->fd >= 0 && !in->is_standard) {
        close(in->fd);
    }
    free(in->packed);
    free(in->head);
}

size_t bc_input_read(bc_input *in, uint8_t *buffer, size_t size) {
    size_t done = in->head_size - in->head_read < size ? in->head_size - in->head_read : size;
    memcpy(buffer, in->head + in->head_read, done);
    in->head_read += done;
    if (in->head_read == in->head_size && in->head_size > BC_HEAD_SIZE) {
        /* The megabytes that were read ahead have been used. */
        uint8_t *shorter = realloc(in->head, BC_HEAD_SIZE);
        in->head = shorter != NULL ? shorter : in->head;
        in->head_size = in->head_read = BC_HEAD_SIZE;
    }
    return done + (in->is_gzip ? read_gzip : read_raw)(in, buffer + done, size - done);
}

/* Stops short at the end of the file, or after setting *error. */
static size_t read_at(const bc_input *in, off_t place, uint8_t *buffer, size_t size, int *error) {
    size_t done = 0;
    for (ssize_t got = 1; done < size && got != 0 && *error == 0;) {
        got = pread(in->fd, buffer + done, size - done, place + (off_t)done);
        *error = got < 0 && errno != EINTR ? errno : 0;
        done += got > 0 ? (size_t)got : 0;
    }
    return done;
}

bool bc_input_look_ahead(const bc_input *in, size_t distance, uint8_t *buffer, size_t size) {
    if (in->size == 0 || in->is_gzip || in->at_end || in->head_read != in->head_size ||
        distance + size > in->left) {
        return false;
    }
    int error = 0; /* reading in order will meet it again, if it matters */
    return read_at(in, in->position + (off_t)distance, buffer, size, &error) == size;
}

off_t bc_input_reserve(bc_input *in, size_t size) {
    in->position += (off_t)size;
    in->left -= size;
    in->consumed += size;
    if (lseek(in->fd, in->position, SEEK_SET) < 0) {
        in->at_end = true;
        in->error = errno;
    }
    return in->position - (off_t)size;
}

int bc_input_read_reserved(const bc_input *in, off_t place, uint8_t *buffer, size_t size) {
    int error = 0;
    bool has_shrunk = read_at(in, place, buffer, size, &error) < size && error == 0;
    return has_shrunk ? ENODATA : error;
}

size_t bc_input_peek(void *input, size_t offset, uint8_t *buffer, size_t size) {
    bc_input *in = input;
    bool is_all_in_head = in->head_size < BC_HEAD_SIZE;
    if (!is_all_in_head && in->size != 0 && !in->is_gzip) {
        int error = 0;
        size = read_at(in, in->start + (off_t)offset, buffer, size, &error);
        if (error != 0) {
            bc_fail_to(in->failure, "read", in->name, error);
        }
        return size;
    }
    if (!is_all_in_head && in->head_size < offset + size) {
        uint8_t *longer = realloc(in->head, offset + size);
        if (longer == NULL) {
            bc_fail_with(in->failure, BIBCONV_NO_MEMORY);
            return 0;
        }
        in->head = longer;
        in->head_size += (in->is_gzip ? read_gzip : read_raw)(in, longer + in->head_size,
                                                              offset + size - in->head_size);
    }
    size = offset < in->head_size ? bc_least(size, in->head_size - offset) : 0;
    memcpy(buffer, in->head + bc_least(offset, in->head_size), size);
    return size;
}

bool bc_input_is_faulty(const bc_input *in) {
    return has_fault(in) && in->head_read == in->head_size;
}

void bc_input_check(const bc_input *in) {
    if (bc_input_is_faulty(in)) {
        fail_at_fault(in);
    }
}

void bc_input_seek(bc_input *in, uint64_t offset, uint64_t size) {
    if (lseek(in->fd, (off_t)offset, SEEK_SET) < 0) {
        bc_fail_to(in->failure, "read", in->name, errno);
    }
    in->position = (off_t)offset;
    in->at_end = false;
    in->head_size = in->head_read = 0;
    in->consumed = 0;
    in->left = size;
}
