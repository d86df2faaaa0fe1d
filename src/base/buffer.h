/* A growing array of bytes. It starts zeroed, and keeps PDX_BITS_SLACK bytes of room after
 * `capacity`. */
#ifndef PDX_BASE_BUFFER_H
#define PDX_BASE_BUFFER_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct pdx_buffer {
    uint8_t *data;   /* NULL until the first reservation */
    size_t size;     /* the bytes in use */
    size_t capacity; /* the bytes that fit without growing */
} pdx_buffer;

/* The slow path of pdx_buffer_reserve. */
bool pdx_buffer_grow(pdx_buffer *buffer, size_t extra_bytes, pdx_error *err);

/* Makes room for `extra_bytes` after `size`. On success `data` is not NULL. */
static inline bool pdx_buffer_reserve(pdx_buffer *buffer, size_t extra_bytes, pdx_error *err)
{
    return buffer->capacity - buffer->size > extra_bytes ||
           pdx_buffer_grow(buffer, extra_bytes, err);
}

bool pdx_buffer_append(pdx_buffer *buffer, const void *data, size_t size_bytes, pdx_error *err);
bool pdx_buffer_append_varint(pdx_buffer *buffer, uint64_t value, pdx_error *err);
/* Leaves the buffer empty and usable. */
void pdx_buffer_free(pdx_buffer *buffer);

#endif
