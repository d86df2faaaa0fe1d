/* A shard's part of the input. Imagine all the files laid end to end, in the order of the walk:
 * shard I of N gets the Ith of N equal ranges of those bytes. A record belongs to the shard in
 * which it starts, and a file that cannot be cut between records to the shard that holds its
 * middle. So every record is read once, and the shards need not talk to each other. */
#ifndef PDX_INPUT_SHARD_H
#define PDX_INPUT_SHARD_H

#include "base/compiler.h"
#include "input/options.h"

typedef struct pdx_shard {
    uint64_t from, until; /* the range of offsets; `until` is UINT64_MAX in the last shard */
} pdx_shard;

/* All of the input, unless the options ask for shards. */
pdx_shard pdx_shard_of(const pdx_reader_options *options, uint64_t total_bytes);

/* Whether the shard reads a file that cannot be cut. `file_from` is the offset of its first byte.
 */
static inline bool pdx_shard_owns(pdx_shard shard, uint64_t file_from, uint64_t size_bytes)
{
    uint64_t middle = file_from + size_bytes / 2;
    return middle >= shard.from && middle < shard.until;
}

/* Whether any byte of a file lies in the shard. An empty file counts as one byte. */
static inline bool pdx_shard_touches(pdx_shard shard, uint64_t file_from, uint64_t size_bytes)
{
    return file_from < shard.until && file_from + PDX_MAX(size_bytes, 1) > shard.from;
}

/* Hashes the path, size and modification time of every file that the options' shard reads, and
 * where it cuts them, and the patterns that exclude others. *known is false if an input is stdin or
 * a pipe. */
bool pdx_inputs_fingerprint(const pdx_reader_options *options, uint64_t *fingerprint, bool *known,
                            pdx_error *err);

#endif
