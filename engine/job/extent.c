#include "job/extent.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SPLIT_OVERLAP = 4096 /* what bibconv_records_split() needs to miss no place */
};

/* total * part / parts, without overflow. */
static uint64_t share_of(uint64_t total, uint64_t part, uint64_t parts) {
    return total / parts * part + total % parts * part / parts;
}

bc_extent bc_extent_measure(const char *const *paths, size_t count,
                            const bibconv_job_options *options, bc_failure *failure) {
    uint64_t total = 0;
    bool is_known = true;
    for (size_t i = 0; i < count; i++) {
        const char *path = paths[i];
        struct stat status;
        if ((strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0) {
            bc_fail_to(failure, "read", path, errno);
            return (bc_extent){0};
        }
        if (options->shard_count != 0 && !S_ISREG(status.st_mode)) {
            bc_fail(failure, BIBCONV_BAD_OPTION,
                    "--shard needs a regular file, whose size is known; %s is not one",
                    bc_input_name(path));
        }
        is_known &= S_ISREG(status.st_mode);
        total += (uint64_t)status.st_size;
    }
    if (options->shard_count == 0) {
        return (bc_extent){.end = is_known ? total : 0};
    }
    return (bc_extent){.start = share_of(total, options->shard - 1, options->shard_count),
                       .end = share_of(total, options->shard, options->shard_count)};
}

/* The first place from `offset` on where the file can be split. */
static uint64_t find_split(bc_input *in, uint64_t offset) {
    if (offset == 0 || offset >= in->size) {
        return offset == 0 ? 0 : in->size;
    }
    uint8_t window[16 * SPLIT_OVERLAP];
    uint64_t start = offset > SPLIT_OVERLAP ? offset - SPLIT_OVERLAP : 0;
    for (size_t size = sizeof window; size == sizeof window; start += size - SPLIT_OVERLAP) {
        bc_input_seek(in, start, sizeof window);
        size = bc_input_read(in, window, sizeof window);
        bc_input_check(in);
        for (size_t at = 0, step = 0;
             (step = bibconv_records_split(window + at, size - at)) != 0;) {
            at += step;
            if (start + at >= offset) {
                return start + at;
            }
        }
    }
    return in->size;
}

/* The place in the current file that is nearest to one in the run of all. */
static uint64_t place_in(const bc_input *in, const bc_extent *extent, uint64_t offset) {
    uint64_t place = offset > extent->passed ? offset - extent->passed : 0;
    return place < in->size ? place : in->size;
}

bc_share bc_extent_select(bc_extent *extent, bc_input *in, bool is_textual) {
    if (in->is_gzip) {
        bc_fail(in->failure, BIBCONV_BAD_OPTION,
                "--shard cannot start in the middle of gzip data; decompress %s first", in->name);
        return (bc_share){0};
    }
    bc_share share = {place_in(in, extent, extent->start), place_in(in, extent, extent->end)};
    extent->passed += in->size;
    return is_textual ? share : (bc_share){find_split(in, share.first), find_split(in, share.stop)};
}
