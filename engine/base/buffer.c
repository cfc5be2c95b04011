#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool bc_buffer_grow(bc_buffer *buffer, size_t room) {
    size_t needed = buffer->size + room;
    size_t capacity = needed + needed / 2 + 1024;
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
    *buffer = (bc_buffer){0};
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
