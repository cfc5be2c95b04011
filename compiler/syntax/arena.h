/* Memory that lives as long as one compilation, and is freed at once. */
#ifndef COMPILER_ARENA_H
#define COMPILER_ARENA_H

#include <stddef.h>

/* Zero is an empty arena. */
typedef struct arena {
    struct arena_block *blocks;
} arena;

/* Zeroed room for `count` items. Ends the program with status 2 if memory runs out. */
void *arena_alloc(arena *memory, size_t count, size_t size);

/* Returns `items`, or a copy of it, with room for one more than `count`. The array must have been
 * grown only by this function, from NULL. */
void *arena_grow(arena *memory, void *items, size_t count, size_t size);

/* The text that printf would print. */
__attribute__((format(printf, 2, 3))) char *arena_format(arena *memory, const char *format, ...);

void arena_free(arena *memory);

/* Adds a zeroed item to an array, and yields its address. */
#define ARENA_PUSH(memory, items, count)                                                           \
    ((items) = arena_grow(memory, items, count, sizeof *(items)), &(items)[(count)++])

#endif
