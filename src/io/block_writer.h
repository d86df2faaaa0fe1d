/* Writes a new file of checksummed blocks, either block by block or as extents of bytes. */
#ifndef PDX_IO_BLOCK_WRITER_H
#define PDX_IO_BLOCK_WRITER_H

#include "io/block.h"
#include "io/spool.h"

typedef struct pdx_block_writer pdx_block_writer;

pdx_block_writer *pdx_block_writer_create(const char *path, uint32_t block_bytes, pdx_error *err);
/* Closes the file and leaves it in place. */
void pdx_block_writer_free(pdx_block_writer *out);
uint32_t pdx_block_writer_payload(const pdx_block_writer *out);
/* The blocks begun or reserved so far. */
uint64_t pdx_block_writer_count(const pdx_block_writer *out);

/* Takes the next block, to be filled later by exactly one pdx_block_writer_put. */
bool pdx_block_writer_reserve(pdx_block_writer *out, uint64_t *block, pdx_error *err);
/* Pads the payload with zeros. */
bool pdx_block_writer_put(pdx_block_writer *out, uint64_t block, const uint8_t *payload,
                          size_t size_bytes, pdx_error *err);

/* Appends to the open extent, opening one if there is none. */
bool pdx_block_writer_append(pdx_block_writer *out, const void *data, size_t size_bytes,
                             pdx_error *err);
/* Pads the open extent to a whole block and tells where it lies. */
bool pdx_block_writer_end(pdx_block_writer *out, pdx_extent *extent, pdx_error *err);
/* Both write one whole extent; the second consumes a spool that is still being written. */
bool pdx_block_writer_extent(pdx_block_writer *out, const void *data, size_t size_bytes,
                             pdx_extent *extent, pdx_error *err);
bool pdx_block_writer_spool(pdx_block_writer *out, pdx_spool *spool, pdx_extent *extent,
                            pdx_error *err);

/* A hash of all the blocks written so far. */
uint64_t pdx_block_writer_digest(const pdx_block_writer *out);
/* Makes the file durable. */
bool pdx_block_writer_finish(pdx_block_writer *out, pdx_error *err);

#endif
