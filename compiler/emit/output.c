#include "emit/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool report_errno(const char *path) {
    fprintf(stderr, "bibconv-gen: %s: %s\n", path, strerror(errno));
    return false;
}

bool make_directory(bc_arena *memory, const char *path) {
    char *parent = bc_arena_format(memory, "%s/", path);
    for (char *slash = strchr(parent + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(parent, 0777) != 0 && errno != EEXIST) {
            return report_errno(parent);
        }
        *slash = '/';
    }
    return true;
}

bool open_output(bc_arena *memory, const char *path, output *file) {
    *file = (output){.path = path};
    file->temporary = bc_arena_format(memory, "%s.%ld.tmp", path, (long)getpid());
    file->stream = fopen(file->temporary, "w");
    return file->stream != NULL || report_errno(path);
}

static bool have_same_bytes(const char *one, const char *other) {
    FILE *files[] = {fopen(one, "rb"), fopen(other, "rb")};
    bool same = files[0] != NULL && files[1] != NULL;
    for (size_t size = 1; same && size > 0;) {
        char blocks[2][4096];
        size = fread(blocks[0], 1, sizeof blocks[0], files[0]);
        same = fread(blocks[1], 1, sizeof blocks[1], files[1]) == size &&
               memcmp(blocks[0], blocks[1], size) == 0;
    }
    for (size_t i = 0; i < 2; i++) {
        if (files[i] != NULL) {
            fclose(files[i]);
        }
    }
    return same;
}

bool close_output(output *file) {
    bool is_written = !ferror(file->stream);
    is_written &= fclose(file->stream) == 0;
    if (is_written && file->keeps_time && have_same_bytes(file->temporary, file->path)) {
        return remove(file->temporary) == 0 || report_errno(file->temporary);
    }
    if (is_written && rename(file->temporary, file->path) == 0) {
        return true;
    }
    report_errno(file->path);
    remove(file->temporary);
    return false;
}
