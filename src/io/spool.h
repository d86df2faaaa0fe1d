/* Buffered sequential writing and reading of temporary files. */
#ifndef PDX_IO_SPOOL_H
#define PDX_IO_SPOOL_H

#include "base/bytes.h"
#include "io/temp.h"

/* Appends to a file that nobody else appends to meanwhile. Closing a zeroed one is harmless. */
typedef struct pdx_spool_writer {
    pdx_temp *file;
    uint8_t *start, *end; /* the buffer */
    uint8_t *at; /* its next free byte; after pdx_spool_room, callers write here and advance it */
} pdx_spool_writer;

bool pdx_spool_writer_open(pdx_spool_writer *out, pdx_temp *file, size_t buffer_bytes,
                           pdx_error *err);
bool pdx_spool_flush(pdx_spool_writer *out, pdx_error *err);
bool pdx_spool_write(pdx_spool_writer *out, const void *data, size_t size_bytes, pdx_error *err);
/* Frees the buffer without flushing; the file stays open. */
void pdx_spool_writer_close(pdx_spool_writer *out);

/* Makes room for `size_bytes`, which must fit the buffer, with 16 bytes of slack after it. */
static inline bool pdx_spool_room(pdx_spool_writer *out, size_t size_bytes, pdx_error *err)
{
    return (size_t)(out->end - out->at) >= size_bytes || pdx_spool_flush(out, err);
}

static inline bool pdx_spool_put_varint(pdx_spool_writer *out, uint64_t value, pdx_error *err)
{
    if (!pdx_spool_room(out, PDX_VARINT_MAX_BYTES, err))
        return false;
    out->at = pdx_varint_put(out->at, value);
    return true;
}

/* The file offset of the next byte. */
static inline uint64_t pdx_spool_offset(const pdx_spool_writer *out)
{
    return pdx_temp_size(out->file) + (uint64_t)(out->at - out->start);
}

/* Reads bytes that have been written, whether or not they have been flushed. */
bool pdx_spool_read_back(const pdx_spool_writer *out, uint64_t offset, void *data,
                         size_t size_bytes, pdx_error *err);
/* Overwrites such bytes, or else appends if `offset` is that of the next byte. */
bool pdx_spool_write_at(pdx_spool_writer *out, uint64_t offset, const void *data, size_t size_bytes,
                        pdx_error *err);

/* Reads one extent of a file. Closing a zeroed one is harmless. */
typedef struct pdx_spool_reader {
    pdx_temp *file;
    const uint8_t *at,
        *end;            /* the unread bytes; after pdx_spool_need, callers read and advance `at` */
    uint8_t *buffer;     /* holds those bytes */
    size_t buffer_bytes; /* its capacity */
    uint64_t next, until; /* the range of the file that is not yet in the buffer */
    uint64_t kept_from;   /* the offset up to which disk space has been given back */
    bool discard;         /* whether to give it back at all */
} pdx_spool_reader;

/* With `discard`, disk space is given back as it is read. */
bool pdx_spool_reader_open(pdx_spool_reader *in, pdx_temp *file, uint64_t from, uint64_t until,
                           size_t buffer_bytes, bool discard, pdx_error *err);
bool pdx_spool_refill(pdx_spool_reader *in, pdx_error *err);
bool pdx_spool_read(pdx_spool_reader *in, void *data, size_t size_bytes, pdx_error *err);
void pdx_spool_reader_close(pdx_spool_reader *in);

/* Buffers `size_bytes`, which must fit the buffer, or all that is left. 16 readable bytes follow
 * `end`. */
static inline bool pdx_spool_need(pdx_spool_reader *in, size_t size_bytes, pdx_error *err)
{
    return (size_t)(in->end - in->at) >= size_bytes || in->next == in->until ||
           pdx_spool_refill(in, err);
}

static inline bool pdx_spool_ended(const pdx_spool_reader *in)
{
    return in->at >= in->end && in->next == in->until;
}

static inline bool pdx_spool_get_varint(pdx_spool_reader *in, uint64_t *value, pdx_error *err)
{
    if (!pdx_spool_need(in, PDX_VARINT_MAX_BYTES, err))
        return false;
    *value = pdx_varint_get(&in->at);
    return true;
}

/* A temporary file that is written once and then read once. Closing a zeroed one is harmless. */
typedef struct pdx_spool {
    pdx_spool_writer out;
    pdx_spool_reader in;
} pdx_spool;

enum { PDX_SPOOL_BUFFER_BYTES = 128 * 1024 };

bool pdx_spool_open(pdx_spool *spool, pdx_temp_dir *dir, pdx_error *err);
/* Ends writing and opens `in` at the first byte. */
bool pdx_spool_rewind(pdx_spool *spool, pdx_error *err);
void pdx_spool_close(pdx_spool *spool);

#endif
