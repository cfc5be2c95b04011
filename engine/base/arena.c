#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    VECTOR_ALIGNMENT = 64 /* of the kernels' tables, whose sizes are therefore multiples of it */
};

/* Each request has a block of its own, so that sanitizers see every overrun. */
struct bc_arena_block {
    struct bc_arena_block *next;
    max_align_t bytes[];
};

bool bc_arena_run(bc_arena *arena, void (*work)(void *context), void *context) {
    jmp_buf on_failure;
    if (setjmp(on_failure) != 0) {
        arena->on_failure = NULL;
        return false;
    }
    arena->on_failure = &on_failure;
    work(context);
    arena->on_failure = NULL;
    return true;
}

_Noreturn void bc_arena_fail(bc_arena *arena) {
    longjmp(*arena->on_failure, 1);
}

void *bc_arena_try_alloc(bc_arena *arena, size_t count, size_t size) {
    size_t slack = size % VECTOR_ALIGNMENT == 0 ? VECTOR_ALIGNMENT - 1 : 0;
    struct bc_arena_block *block = NULL;
    if (size == 0 || count <= (SIZE_MAX - sizeof *block - slack) / size) {
        block = calloc(1, sizeof *block + slack + count * size);
    }
    if (block == NULL) {
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return (char *)block->bytes + (-(uintptr_t)block->bytes & slack);
}

void *bc_arena_alloc(bc_arena *arena, size_t count, size_t size) {
    void *items = bc_arena_try_alloc(arena, count, size);
    if (items == NULL) {
        bc_arena_fail(arena);
    }
    return items;
}

/* The capacity is the next power of two, so it need not be stored. */
void *bc_arena_grow(bc_arena *arena, void *items, size_t count, size_t size) {
    if ((count & (count - 1)) != 0) {
        return items;
    }
    void *larger = bc_arena_alloc(arena, count == 0 ? 1 : 2 * count, size);
    return count == 0 ? larger : memcpy(larger, items, count * size);
}

char *bc_arena_format(bc_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = bc_arena_alloc(arena, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void bc_arena_free(bc_arena *arena) {
    while (arena->blocks != NULL) {
        struct bc_arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}
