/* A view of bytes that someone else owns. */
#ifndef PDX_BASE_SPAN_H
#define PDX_BASE_SPAN_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The bytes are not terminated by a NUL, and may hold one. */
typedef struct pdx_bytes {
    const uint8_t *data;
    size_t size;
} pdx_bytes;

/* In a document's text, the byte between two values, cells or fields. No phrase crosses it. */
enum { PDX_VALUE_SEPARATOR = 0x1F };

#endif
