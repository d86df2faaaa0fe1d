/* One query's memory. It is given back all at once, or down to a mark. */
#ifndef PDX_QUERY_ARENA_H
#define PDX_QUERY_ARENA_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct pdx_arena_mark {
    struct pdx_arena_chunk *chunk; /* the chunk that is being filled */
    size_t chunk_used_bytes;       /* how much of that chunk is taken */
    size_t used_bytes;             /* all that is taken or charged */
} pdx_arena_mark;

/* Starts with the first three members set and the rest zero. */
typedef struct pdx_arena {
    size_t allowed_bytes; /* what the query may use without asking */
    /* Called when a query needs more than that: it allows `needed_bytes`, or fails. */
    bool (*widen)(void *context, size_t needed_bytes, pdx_error *err);
    void *context;
    pdx_arena_mark now;
    struct pdx_arena_chunk *spare;
} pdx_arena;

/* Aligned to 16, and not cleared. */
void *pdx_arena_take(pdx_arena *arena, size_t size_bytes, pdx_error *err);
void *pdx_arena_take_zeroed(pdx_arena *arena, size_t size_bytes, pdx_error *err);
/* Accounts for memory that lies elsewhere, such as pinned blocks. */
bool pdx_arena_charge(pdx_arena *arena, size_t size_bytes, pdx_error *err);
/* Gives back what was taken since `arena->now` was `mark`. */
void pdx_arena_rewind(pdx_arena *arena, pdx_arena_mark mark);
void pdx_arena_free(pdx_arena *arena);

#endif
