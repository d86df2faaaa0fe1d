/* Byte strings that grow inside an arena without moving. A chain is a linked list of slices, which
 * double from 8 bytes to 512, so a rare term wastes little and a common one has few links:
 *
 *     8 bytes | link -> 8 bytes | link -> 16 bytes | link -> 32 bytes | link -> ...
 *
 * A link is the 32-bit offset of the next slice. Each slice after the first is as large as all
 * before it together, up to 512, so a chain's size alone tells how much room its last slice has. */
#ifndef PDX_EXTSORT_CHAIN_H
#define PDX_EXTSORT_CHAIN_H

#include "base/bits.h"
#include "base/compiler.h"
#include "postings/postings.h"

enum { PDX_LEAST_SLICE_BYTES = 8, PDX_MOST_SLICE_BYTES = 512, PDX_LINK_BYTES = 4 };

/* The memory that slices are taken from. Its owner checks for room first, with pdx_chain_cost. */
typedef struct pdx_chain_arena {
    uint8_t *data;
    uint32_t size; /* how many bytes are taken */
} pdx_chain_arena;

/* Starts zeroed. */
typedef struct pdx_chain {
    uint32_t head; /* the offset in the arena of its first byte */
    uint32_t tail; /* the offset at which its next byte goes, or the link if the slice is full */
    uint32_t size; /* how many bytes it holds, links aside */
} pdx_chain;

/* The size of the slice that follows `size` bytes. */
static inline uint32_t pdx_slice_bytes(uint32_t size)
{
    return PDX_CLAMP(size, (uint32_t)PDX_LEAST_SLICE_BYTES, (uint32_t)PDX_MOST_SLICE_BYTES);
}

/* How many more bytes the last slice takes. */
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

/* Adds a slice to a chain that has no room, and returns its size. */
static inline uint32_t pdx_chain_extend(pdx_chain *chain, pdx_chain_arena *arena)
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

static inline void pdx_chain_append(pdx_chain *chain, pdx_chain_arena *arena, pdx_bytes bytes)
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

static inline void pdx_chain_append_varint(pdx_chain *chain, pdx_chain_arena *arena, uint64_t value)
{
    do {
        if (pdx_chain_room(chain) == 0)
            pdx_chain_extend(chain, arena);
        arena->data[chain->tail++] = (uint8_t)(value < 0x80 ? value : value | 0x80);
        chain->size++;
        value >>= 7;
    } while (value != 0);
}

/* Starts with `at` at the chain's head. */
typedef struct pdx_chain_iterator {
    uint32_t at;   /* the offset of the next slice */
    uint32_t done; /* the total size of the slices before it */
} pdx_chain_iterator;

/* The bytes of the next slice. There is one while `done` is below the chain's size. */
static inline pdx_bytes pdx_chain_next(const pdx_chain *chain, const pdx_chain_arena *arena,
                                       pdx_chain_iterator *iterator)
{
    uint32_t room = pdx_slice_bytes(iterator->done);
    pdx_bytes slice = {arena->data + iterator->at, PDX_MIN(room, chain->size - iterator->done)};
    iterator->at = pdx_load32(slice.data + room);
    iterator->done += room;
    __builtin_prefetch(arena->data + iterator->at);
    __builtin_prefetch(arena->data + iterator->at + pdx_slice_bytes(iterator->done));
    return slice;
}

#endif
