/* A growing array of bytes. Running out of memory is remembered, so that a run of appends needs one
 * check at its end. */
#ifndef BC_BUFFER_H
#define BC_BUFFER_H

#include <string.h>

#include "base/bytes.h"

typedef struct bc_buffer {
    uint8_t *bytes; /* with BC_SCAN_SLACK more bytes than `capacity` */
    size_t size;
    size_t capacity;
    bool failed;
    struct bc_allowance *allowance; /* that it has joined, or NULL */
} bc_buffer;

enum {
    BC_LARGE_BUFFER = 512 * 1024,
    BC_MOST_KEPT_IDLE = 2 * 1024 * 1024,
    BC_MOST_SHARERS = 32
};

/* Memory that some buffers share. Only large ones count against it, and one that would take it over
 * the limit fails as if memory had run out. Start from zero, and set `limit`. */
typedef struct bc_allowance {
    size_t limit;
    bool is_in_use, is_exceeded; /* since it was last reclaimed */
    size_t count;
    bc_buffer *buffers[BC_MOST_SHARERS];
} bc_allowance;

/* Neither may be moved afterwards. */
void bc_join_allowance(bc_allowance *allowance, bc_buffer *const *buffers, size_t count);

/* Frees all its buffers. What fits afterwards does not depend on what they held before. */
void bc_reclaim_allowance(bc_allowance *allowance);

bool bc_buffer_grow(bc_buffer *buffer, size_t room);
void bc_buffer_free(bc_buffer *buffer);

/* Empties the buffer, and gives its memory back if something unusually large went through it. */
BC_INLINE void bc_buffer_clear(bc_buffer *buffer) {
    if (BC_UNLIKELY(buffer->capacity > BC_MOST_KEPT_IDLE)) {
        bc_buffer_free(buffer);
    }
    buffer->size = 0;
    buffer->failed = false;
}

/* Removes the first `count` bytes, and gives memory back likewise if few are left. */
void bc_buffer_drop_start(bc_buffer *buffer, size_t count);

/* Where `room` more bytes can be written, or NULL. The caller adds what it writes to `size`. */
BC_INLINE uint8_t *bc_buffer_room(bc_buffer *buffer, size_t room) {
    if (BC_UNLIKELY(buffer->capacity - buffer->size <= room) && !bc_buffer_grow(buffer, room)) {
        return NULL;
    }
    return buffer->bytes + buffer->size;
}

BC_INLINE void bc_buffer_add(bc_buffer *buffer, const void *bytes, size_t size) {
    uint8_t *out = bc_buffer_room(buffer, size);
    if (out != NULL && size != 0) {
        memcpy(out, bytes, size);
        buffer->size += size;
    }
}

BC_INLINE void bc_buffer_add_byte(bc_buffer *buffer, uint8_t byte) {
    bc_buffer_add(buffer, &byte, 1);
}

BC_INLINE void bc_buffer_add_text(bc_buffer *buffer, const char *text) {
    bc_buffer_add(buffer, text, strlen(text));
}

__attribute__((format(printf, 2, 3))) void bc_buffer_print(bc_buffer *buffer, const char *format,
                                                           ...);

/* The contents as a string, which lasts until the buffer changes. */
const char *bc_buffer_string(bc_buffer *buffer);

#endif
