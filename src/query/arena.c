/* A bump allocator over a chain of chunks. One free chunk is kept, so most queries allocate
 * nothing. */
#include "query/arena.h"

#include <string.h>

#include "base/compiler.h"
#include "base/memory.h"

/* Under AddressSanitizer each piece is a chunk, so that it is guarded. */
#define CHUNK_BYTES (PDX_ADDRESS_SANITIZER ? 0 : 256 * PDX_KIB)

typedef struct pdx_arena_chunk {
    struct pdx_arena_chunk *previous;
    size_t size_bytes;
    _Alignas(16) uint8_t data[];
} chunk;

bool pdx_arena_charge(pdx_arena *arena, size_t size_bytes, pdx_error *err)
{
    arena->now.used_bytes += size_bytes;
    return arena->now.used_bytes <= arena->allowed_bytes ||
           arena->widen(arena->context, arena->now.used_bytes, err);
}

static bool add_chunk(pdx_arena *arena, size_t size_bytes, pdx_error *err)
{
    chunk *fresh = arena->spare;
    if (fresh != NULL && size_bytes <= fresh->size_bytes) {
        arena->spare = NULL;
    } else {
        size_bytes = size_bytes > CHUNK_BYTES ? size_bytes : CHUNK_BYTES;
        fresh = pdx_alloc(sizeof *fresh + size_bytes, err);
        if (fresh == NULL)
            return false;
        fresh->size_bytes = size_bytes;
    }
    fresh->previous = arena->now.chunk;
    arena->now.chunk = fresh;
    arena->now.chunk_used_bytes = 0;
    return true;
}

void *pdx_arena_take(pdx_arena *arena, size_t size_bytes, pdx_error *err)
{
    pdx_arena_mark *now = &arena->now;
    size_bytes = (size_bytes + 15) / 16 * 16;
    if (!pdx_arena_charge(arena, size_bytes, err) ||
        ((now->chunk == NULL || size_bytes > now->chunk->size_bytes - now->chunk_used_bytes) &&
         !add_chunk(arena, size_bytes, err)))
        return NULL;
    now->chunk_used_bytes += size_bytes;
    return now->chunk->data + now->chunk_used_bytes - size_bytes;
}

void *pdx_arena_take_zeroed(pdx_arena *arena, size_t size_bytes, pdx_error *err)
{
    void *piece = pdx_arena_take(arena, size_bytes, err);
    return piece == NULL ? NULL : memset(piece, 0, size_bytes);
}

void pdx_arena_rewind(pdx_arena *arena, pdx_arena_mark mark)
{
    while (arena->now.chunk != mark.chunk) {
        chunk *last = arena->now.chunk;
        arena->now.chunk = last->previous;
        if (arena->spare == NULL && last->size_bytes == CHUNK_BYTES)
            arena->spare = last;
        else
            pdx_free(last);
    }
    arena->now = mark;
}

void pdx_arena_free(pdx_arena *arena)
{
    pdx_arena_rewind(arena, (pdx_arena_mark){0});
    pdx_free(arena->spare);
    arena->spare = NULL;
}
