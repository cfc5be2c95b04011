/* Memory that is taken piece by piece and freed at once.
 *
 * Compiling specs allocates in hundreds of places, so none of them checks for failure. The work
 * runs under bc_arena_run(), and is abandoned if memory runs out. It must therefore hold nothing
 * but the arena's own memory while it allocates. */
#ifndef BC_ARENA_H
#define BC_ARENA_H

#include <setjmp.h>

#include "base/portability.h"

/* Zero is an empty arena. */
typedef struct bc_arena {
    struct bc_arena_block *blocks;
    jmp_buf *on_failure;
} bc_arena;

/* Calls work(context), which may allocate. False if it was abandoned for lack of memory. */
bool bc_arena_run(bc_arena *arena, void (*work)(void *context), void *context);

/* Abandons the work in progress. */
_Noreturn void bc_arena_fail(bc_arena *arena);

/* Zeroed room for `count` items, aligned for any type of that size. */
void *bc_arena_alloc(bc_arena *arena, size_t count, size_t size);

/* The same, but it gives NULL on failure, for a caller that has something to release first. */
void *bc_arena_try_alloc(bc_arena *arena, size_t count, size_t size);

/* Returns `items`, or a copy of it, with room for one more than `count`. The array must have been
 * grown only by this function, from NULL. */
void *bc_arena_grow(bc_arena *arena, void *items, size_t count, size_t size);

/* The text that printf would print. */
__attribute__((format(printf, 2, 3))) char *bc_arena_format(bc_arena *arena, const char *format,
                                                            ...);

void bc_arena_free(bc_arena *arena);

/* Adds a zeroed item to an array, and yields its address. */
#define BC_ARENA_PUSH(arena, items, count)                                                         \
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items may be pointers */                    \
    ((items) = bc_arena_grow(arena, items, count, sizeof *(items)), &(items)[(count)++])

#endif
