#include "syntax/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each request has a block of its own, so that sanitizers see every overrun. */
struct arena_block {
    struct arena_block *next;
    max_align_t bytes[];
};

void *arena_alloc(arena *memory, size_t count, size_t size) {
    struct arena_block *block = NULL;
    if (size == 0 || count <= (SIZE_MAX - sizeof *block) / size) {
        block = calloc(1, sizeof *block + count * size);
    }
    if (block == NULL) {
        fputs("bibconv-gen: out of memory\n", stderr);
        exit(2);
    }
    block->next = memory->blocks;
    memory->blocks = block;
    return block->bytes;
}

/* The capacity is the next power of two, so it need not be stored. */
void *arena_grow(arena *memory, void *items, size_t count, size_t size) {
    if ((count & (count - 1)) != 0) {
        return items;
    }
    void *larger = arena_alloc(memory, count == 0 ? 1 : 2 * count, size);
    return count == 0 ? larger : memcpy(larger, items, count * size);
}

char *arena_format(arena *memory, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(memory, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_free(arena *memory) {
    while (memory->blocks != NULL) {
        struct arena_block *next = memory->blocks->next;
        free(memory->blocks);
        memory->blocks = next;
    }
}
