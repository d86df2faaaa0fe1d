/* Byte strings that grow inside an arena without moving. A chain is a linked list of slices, which
 * double from 8 bytes to 512, so a rare term wastes little and a common one has few links. */
#ifndef PDX_EXTSORT_CHAIN_H
#define PDX_EXTSORT_CHAIN_H

#include "base/bits.h"
#include "base/compiler.h"
#include "postings/postings.h"

enum { PDX_LEAST_SLICE_BYTES = 8, PDX_MOST_SLICE_BYTES = 512, PDX_LINK_BYTES = 4 };

/* The owner checks for room before anything is taken. */
typedef struct pdx_arena {
    uint8_t *data;
    uint32_t size;
} pdx_arena;

/* Starts zeroed. `head` and `tail` are offsets in the arena. */
typedef struct pdx_chain {
    uint32_t head, tail, size;
} pdx_chain;

/* The size of the slice that follows `size` bytes. */
static inline uint32_t pdx_slice_bytes(uint32_t size)
{
    return PDX_CLAMP(size, (uint32_t)PDX_LEAST_SLICE_BYTES, (uint32_t)PDX_MOST_SLICE_BYTES);
}

static inline uint32_t pdx_chain_room(const pdx_chain *chain)
{
    uint32_t boundary = pdx_slice_bytes((uint32_t)1 << pdx_log2(chain->size | 1));
    return -chain->size & (boundary - 1);
}

/* The most arena that appending so many bytes to a chain can take. */
static inline size_t pdx_chain_cost(size_t size_bytes)
{
    return size_bytes + size_bytes / 64 + PDX_MOST_SLICE_BYTES + 8 * PDX_LINK_BYTES;
}

static inline uint32_t pdx_chain_extend(pdx_chain *chain, pdx_arena *arena)
{
    uint32_t room = pdx_slice_bytes(chain->size);
    if (chain->size == 0)
        chain->head = arena->size;
    else
        pdx_store32(arena->data + chain->tail, arena->size);
    chain->tail = arena->size;
    arena->size += room + PDX_LINK_BYTES;
    return room;
}

static inline void pdx_chain_append(pdx_chain *chain, pdx_arena *arena, pdx_bytes bytes)
{
    while (bytes.size > 0) {
        uint32_t room = pdx_chain_room(chain);
        if (room == 0)
            room = pdx_chain_extend(chain, arena);
        uint32_t part = (uint32_t)PDX_MIN(bytes.size, room);
        memcpy(arena->data + chain->tail, bytes.data, part);
        chain->tail += part;
        chain->size += part;
        bytes = (pdx_bytes){bytes.data + part, bytes.size - part};
    }
}

static inline void pdx_chain_append_varint(pdx_chain *chain, pdx_arena *arena, uint64_t value)
{
    do {
        if (pdx_chain_room(chain) == 0)
            pdx_chain_extend(chain, arena);
        arena->data[chain->tail++] = (uint8_t)(value < 0x80 ? value : value | 0x80);
        chain->size++;
        value >>= 7;
    } while (value != 0);
}

typedef struct pdx_chain_walk {
    uint32_t at, done;
} pdx_chain_walk;

/* Starts with `at` at the head, and goes on while `done` is below the chain's size. */
static inline pdx_bytes pdx_chain_next(const pdx_chain *chain, const pdx_arena *arena,
                                       pdx_chain_walk *walk)
{
    uint32_t room = pdx_slice_bytes(walk->done);
    pdx_bytes slice = {arena->data + walk->at, PDX_MIN(room, chain->size - walk->done)};
    walk->at = pdx_load32(slice.data + room);
    walk->done += room;
    __builtin_prefetch(arena->data + walk->at);
    __builtin_prefetch(arena->data + walk->at + pdx_slice_bytes(walk->done));
    return slice;
}

#endif
