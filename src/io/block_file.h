/* An index file open for reading. Threads share it. */
#ifndef PDX_IO_BLOCK_FILE_H
#define PDX_IO_BLOCK_FILE_H

#include <stdatomic.h>

#include "base/error.h"
#include "io/block.h"

typedef struct pdx_block_file {
    char *path; /* for messages */
    int fd;
    uint32_t id; /* tells this file's blocks from others' in a cache; unique in the process */
    uint32_t block_bytes, payload_bytes; /* a block's size, with and without its checksum */
    uint64_t blocks;                     /* the number of blocks in the file */
    uint32_t format_version; /* of a segment's file, for the readers of its parts; else 0 */
    bool direct;             /* reads bypass the page cache, and so must be aligned */
    atomic_uint_fast64_t loaded_bytes; /* the bytes read outside queries, such as at opening */
} pdx_block_file;

/* Fails unless the file has exactly `blocks` blocks. If direct I/O is asked for and refused, the
 * file is opened buffered and `direct` is false. */
pdx_block_file *pdx_block_file_open(const char *path, uint32_t block_bytes, uint64_t blocks,
                                    bool direct, pdx_error *err);
void pdx_block_file_close(pdx_block_file *file);
/* Lets the kernel read ahead, for a caller that goes through the whole file. */
void pdx_block_file_expect_scan(const pdx_block_file *file);

/* Reads whole blocks into page-aligned memory, without checking them. */
bool pdx_block_file_read(pdx_block_file *file, uint64_t first, size_t count, uint8_t *data,
                         pdx_error *err);
/* Finishes the read of one block of which `done_bytes` have arrived. */
bool pdx_block_file_resume(const pdx_block_file *file, uint64_t block, uint8_t *data,
                           size_t done_bytes, pdx_error *err);
/* Fails unless `data`, a whole block, has the checksum that belongs at `block`. */
bool pdx_block_file_check(const pdx_block_file *file, uint64_t block, const uint8_t *data,
                          pdx_error *err);
/* Whether the extent lies inside the file. */
bool pdx_block_file_holds(const pdx_block_file *file, pdx_extent extent);
/* A checked copy of an extent, followed by 16 zero bytes; the caller frees it. */
uint8_t *pdx_block_file_load(pdx_block_file *file, pdx_extent extent, pdx_error *err);

/* Checked copies of whole blocks, checksums included, followed by 16 zero bytes; the caller frees
 * them. They are read straight into place, so this is the quicker way for many. */
uint8_t *pdx_block_file_load_blocks(pdx_block_file *file, uint64_t first, size_t count,
                                    pdx_error *err);

void pdx_block_file_report(const pdx_block_file *file, uint64_t block, const char *cause,
                           pdx_error *err);
/* Records damage in a block and yields false. */
#define pdx_damaged(file, block, cause, err)                                                       \
    (pdx_block_file_report(file, block, cause, err), pdx_false())

#endif
