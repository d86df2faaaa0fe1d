/* A shard's part of the input. Offsets count in all the files laid end to end. */
#ifndef PDX_INPUT_SHARD_H
#define PDX_INPUT_SHARD_H

#include "base/compiler.h"
#include "input/reader.h"

typedef struct pdx_shard {
    uint64_t from, until; /* the last shard has no end */
} pdx_shard;

/* All of the input, unless the options ask for shards. */
pdx_shard pdx_shard_of(const pdx_reader_options *options, uint64_t total_bytes);

/* A file that cannot be cut belongs to the shard that holds its middle. */
static inline bool pdx_shard_owns(pdx_shard shard, uint64_t file_from, uint64_t size_bytes)
{
    uint64_t middle = file_from + size_bytes / 2;
    return middle >= shard.from && middle < shard.until;
}

static inline bool pdx_shard_touches(pdx_shard shard, uint64_t file_from, uint64_t size_bytes)
{
    return file_from < shard.until && file_from + PDX_MAX(size_bytes, 1) > shard.from;
}

#endif
