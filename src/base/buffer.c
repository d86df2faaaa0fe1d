/* Grows a buffer by half its size at a time, so that appending takes constant time on average. */
#include "base/buffer.h"

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"

bool pdx_buffer_grow(pdx_buffer *buffer, size_t extra_bytes, pdx_error *err)
{
    size_t needed = buffer->size + PDX_MIN(extra_bytes, SIZE_MAX / 2) + 64;
    size_t capacity = PDX_MAX(needed, buffer->capacity + buffer->capacity / 2);
    uint8_t *data = pdx_resize(buffer->data, capacity + PDX_BITS_SLACK, err);
    if (data == NULL)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool pdx_buffer_append(pdx_buffer *buffer, const void *data, size_t size_bytes, pdx_error *err)
{
    if (!pdx_buffer_reserve(buffer, size_bytes, err))
        return false;
    if (size_bytes > 0)
        memcpy(buffer->data + buffer->size, data, size_bytes);
    buffer->size += size_bytes;
    return true;
}

bool pdx_buffer_append_varint(pdx_buffer *buffer, uint64_t value, pdx_error *err)
{
    if (!pdx_buffer_reserve(buffer, PDX_VARINT_MAX_BYTES, err))
        return false;
    buffer->size = (size_t)(pdx_varint_put(buffer->data + buffer->size, value) - buffer->data);
    return true;
}

void pdx_buffer_free(pdx_buffer *buffer)
{
    pdx_free(buffer->data);
    *buffer = (pdx_buffer){0};
}
