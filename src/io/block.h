/* Index files are arrays of blocks. A block is its payload followed by a checksum, which also
 * binds the block to its place in the file. */
#ifndef PDX_IO_BLOCK_H
#define PDX_IO_BLOCK_H

#include <stddef.h>
#include <stdint.h>
#include <xxhash.h>

enum {
    PDX_CHECKSUM_BYTES = 8,
    PDX_MIN_BLOCK_BYTES = 512,
    PDX_MAX_BLOCK_BYTES = 65536,
    PDX_DEFAULT_BLOCK_BYTES = 4096,
};

static inline uint64_t pdx_block_checksum(const uint8_t *payload, size_t payload_bytes,
                                          uint64_t block)
{
    return XXH3_64bits(payload, payload_bytes) + block;
}

/* A file's digest is the sum of these, so the order in which blocks are written does not matter. */
static inline uint64_t pdx_block_digest(uint64_t checksum, uint64_t block)
{
    return XXH3_64bits_withSeed(&checksum, sizeof checksum, block);
}

/* Bytes that run through the payloads of consecutive blocks, from the start of the first. */
typedef struct pdx_extent {
    uint64_t first_block;
    uint64_t size_bytes;
} pdx_extent;

/* One number for a block of an open file, among the files of one index. File ids start at 1. */
static inline uint64_t pdx_block_key(uint32_t file_id, uint64_t block)
{
    return ((uint64_t)file_id << 40) + block;
}

static inline uint64_t pdx_blocks_for(uint64_t size_bytes, uint32_t payload_bytes)
{
    return size_bytes / payload_bytes + (size_bytes % payload_bytes != 0);
}

#endif
