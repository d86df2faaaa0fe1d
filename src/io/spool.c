/* The slow paths of spools: flushing a writer's buffer, and refilling a reader's. */
#include "io/spool.h"

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"

/* Punching a hole is a file system transaction, so it is done in large steps. */
#define DISCARD_STEP_BYTES PDX_MIB

bool pdx_spool_writer_open(pdx_spool_writer *out, pdx_temp *file, size_t buffer_bytes,
                           pdx_error *err)
{
    uint8_t *buffer = pdx_alloc(buffer_bytes + PDX_BITS_SLACK, err);
    *out = (pdx_spool_writer){file, buffer, buffer == NULL ? NULL : buffer + buffer_bytes, buffer};
    return buffer != NULL;
}

bool pdx_spool_flush(pdx_spool_writer *out, pdx_error *err)
{
    size_t size_bytes = (size_t)(out->at - out->start);
    out->at = out->start;
    return pdx_temp_append(out->file, out->start, size_bytes, NULL, err);
}

bool pdx_spool_write(pdx_spool_writer *out, const void *data, size_t size_bytes, pdx_error *err)
{
    if (!pdx_spool_room(out, size_bytes, err))
        return false;
    if (size_bytes > (size_t)(out->end - out->at))
        return pdx_temp_append(out->file, data, size_bytes, NULL, err);
    if (size_bytes > 0)
        memcpy(out->at, data, size_bytes);
    out->at += size_bytes;
    return true;
}

/* How many bytes of a range have left the buffer. */
static size_t flushed_part(const pdx_spool_writer *out, uint64_t offset, size_t size_bytes)
{
    PDX_ASSERT(offset + size_bytes <= pdx_spool_offset(out));
    uint64_t flushed = pdx_temp_size(out->file);
    return offset < flushed ? (size_t)PDX_MIN(flushed - offset, size_bytes) : 0;
}

bool pdx_spool_read_back(const pdx_spool_writer *out, uint64_t offset, void *data,
                         size_t size_bytes, pdx_error *err)
{
    size_t part = flushed_part(out, offset, size_bytes);
    if (part < size_bytes)
        memcpy((uint8_t *)data + part, out->start + (offset + part - pdx_temp_size(out->file)),
               size_bytes - part);
    return part == 0 || pdx_temp_read(out->file, offset, data, part, err);
}

bool pdx_spool_write_at(pdx_spool_writer *out, uint64_t offset, const void *data, size_t size_bytes,
                        pdx_error *err)
{
    if (offset == pdx_spool_offset(out))
        return pdx_spool_write(out, data, size_bytes, err);
    size_t part = flushed_part(out, offset, size_bytes);
    if (part < size_bytes)
        memcpy(out->start + (offset + part - pdx_temp_size(out->file)),
               (const uint8_t *)data + part, size_bytes - part);
    return part == 0 || pdx_temp_overwrite(out->file, offset, data, part, err);
}

void pdx_spool_writer_close(pdx_spool_writer *out)
{
    pdx_free(out->start);
    out->start = out->at = out->end = NULL;
}

bool pdx_spool_reader_open(pdx_spool_reader *in, pdx_temp *file, uint64_t from, uint64_t until,
                           size_t buffer_bytes, bool discard, pdx_error *err)
{
    PDX_ASSERT(from <= until);
    uint8_t *buffer = pdx_alloc(buffer_bytes + PDX_BITS_SLACK, err);
    *in =
        (pdx_spool_reader){file, buffer, buffer, buffer, buffer_bytes, from, until, from, discard};
    return buffer != NULL;
}

bool pdx_spool_refill(pdx_spool_reader *in, pdx_error *err)
{
    PDX_ASSERT(in->at <= in->end);
    size_t left = (size_t)(in->end - in->at);
    size_t wanted = (size_t)PDX_MIN(in->buffer_bytes - left, in->until - in->next);
    memmove(in->buffer, in->at, left);
    in->at = in->buffer;
    in->end = in->buffer + left;
    if (!pdx_temp_read(in->file, in->next, in->buffer + left, wanted, err))
        return false;
    in->end += wanted;
    in->next += wanted;
    if (in->discard && (in->next - in->kept_from >= DISCARD_STEP_BYTES || in->next == in->until))
        in->kept_from = pdx_temp_discard(in->file, in->kept_from, in->next);
    return true;
}

bool pdx_spool_read(pdx_spool_reader *in, void *data, size_t size_bytes, pdx_error *err)
{
    for (uint8_t *to = data; size_bytes > 0;) {
        if (!pdx_spool_need(in, 1, err))
            return false;
        if (pdx_spool_ended(in))
            return pdx_fail(err, PDX_ERR_IO, "a temporary file ends early");
        size_t part = PDX_MIN(size_bytes, (size_t)(in->end - in->at));
        memcpy(to, in->at, part);
        in->at += part;
        to += part;
        size_bytes -= part;
    }
    return true;
}

void pdx_spool_reader_close(pdx_spool_reader *in)
{
    pdx_free(in->buffer);
    *in = (pdx_spool_reader){0};
}

bool pdx_spool_open(pdx_spool *spool, pdx_temp_dir *dir, pdx_error *err)
{
    *spool = (pdx_spool){0};
    pdx_temp *file = pdx_temp_create(dir, err);
    return file != NULL && pdx_spool_writer_open(&spool->out, file, PDX_SPOOL_BUFFER_BYTES, err);
}

bool pdx_spool_rewind(pdx_spool *spool, pdx_error *err)
{
    pdx_temp *file = spool->out.file;
    bool flushed = pdx_spool_flush(&spool->out, err);
    pdx_spool_writer_close(&spool->out);
    return flushed && pdx_spool_reader_open(&spool->in, file, 0, pdx_temp_size(file),
                                            PDX_SPOOL_BUFFER_BYTES, true, err);
}

void pdx_spool_close(pdx_spool *spool)
{
    pdx_spool_reader_close(&spool->in);
    pdx_spool_writer_close(&spool->out);
    pdx_temp_close(spool->out.file);
    spool->out.file = NULL;
}
