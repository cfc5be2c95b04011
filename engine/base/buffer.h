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
} bc_buffer;

bool bc_buffer_grow(bc_buffer *buffer, size_t room);
void bc_buffer_free(bc_buffer *buffer);

/* Empties the buffer, and gives its memory back if something unusually large went through it. */
BC_INLINE void bc_buffer_clear(bc_buffer *buffer) {
    if (BC_UNLIKELY(buffer->capacity > (size_t)2 * 1024 * 1024)) {
        bc_buffer_free(buffer);
    }
    buffer->size = 0;
    buffer->failed = false;
}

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
