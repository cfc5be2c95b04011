#include "base/buffer.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    STEPS_TO_DOUBLE = 32 /* of a buffer that counts against an allowance */
};

/* The capacity that the allowance grants, or 0. A large one has little to spare, and depends only
 * on what is needed, not on the steps by which the buffer grew. */
static size_t grant(bc_allowance *allowance, const bc_buffer *buffer, size_t needed,
                    size_t wished) {
    if (needed < BC_LARGE_BUFFER - 1) {
        return bc_least(wished, BC_LARGE_BUFFER - 1);
    }
    size_t step = BC_LARGE_BUFFER / STEPS_TO_DOUBLE;
    while (needed / step >= (size_t)2 * STEPS_TO_DOUBLE) {
        step *= 2;
    }
    size_t capacity = (needed / step + 1) * step;
    size_t left = allowance->limit;
    for (size_t i = 0; i < allowance->count; i++) {
        const bc_buffer *other = allowance->buffers[i];
        left -= other != buffer && other->capacity >= BC_LARGE_BUFFER ? other->capacity : 0;
    }
    allowance->is_in_use = true;
    allowance->is_exceeded |= needed > left || capacity > left;
    return allowance->is_exceeded ? 0 : capacity;
}

bool bc_buffer_grow(bc_buffer *buffer, size_t room) {
    size_t needed = buffer->size + room;
    size_t capacity = needed + needed / 2 + 1024;
    if (buffer->allowance != NULL) {
        capacity = grant(buffer->allowance, buffer, needed, capacity);
    }
    uint8_t *bytes = capacity > room ? realloc(buffer->bytes, capacity + BC_SCAN_SLACK) : NULL;
    if (bytes == NULL) {
        buffer->failed = true;
        return false;
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

void bc_buffer_free(bc_buffer *buffer) {
    free(buffer->bytes);
    *buffer = (bc_buffer){.allowance = buffer->allowance};
}

void bc_buffer_drop_start(bc_buffer *buffer, size_t count) {
    buffer->size -= count;
    if (count != 0) {
        memmove(buffer->bytes, buffer->bytes + count, buffer->size);
    }
    if (buffer->capacity > BC_MOST_KEPT_IDLE && buffer->size < BC_LARGE_BUFFER) {
        uint8_t *bytes = realloc(buffer->bytes, BC_LARGE_BUFFER + BC_SCAN_SLACK);
        if (bytes != NULL) {
            buffer->bytes = bytes;
            buffer->capacity = BC_LARGE_BUFFER;
        }
    }
}

void bc_join_allowance(bc_allowance *allowance, bc_buffer *const *buffers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert(allowance->count < BC_MOST_SHARERS);
        allowance->buffers[allowance->count++] = buffers[i];
        buffers[i]->allowance = allowance;
    }
}

void bc_reclaim_allowance(bc_allowance *allowance) {
    for (size_t i = 0; i < allowance->count; i++) {
        bc_buffer_free(allowance->buffers[i]);
    }
    allowance->is_in_use = allowance->is_exceeded = false;
}

void bc_buffer_print(bc_buffer *buffer, const char *format, ...) {
    for (size_t room = 256; bc_buffer_room(buffer, room) != NULL;) {
        va_list arguments;
        va_start(arguments, format);
        int size = vsnprintf((char *)buffer->bytes + buffer->size, room, format, arguments);
        va_end(arguments);
        if (size < 0 || (size_t)size < room) {
            buffer->size += size < 0 ? 0 : (size_t)size;
            return;
        }
        room = (size_t)size + 1;
    }
}

const char *bc_buffer_string(bc_buffer *buffer) {
    uint8_t *end = bc_buffer_room(buffer, 1);
    if (end == NULL) {
        return "";
    }
    *end = '\0';
    return (const char *)buffer->bytes;
}
