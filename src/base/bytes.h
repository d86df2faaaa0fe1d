/* Little-endian integers and varints (7 bits a byte, low group first) in memory. */
#ifndef PDX_BASE_BYTES_H
#define PDX_BASE_BYTES_H

#include "base/assert.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Pairdex needs a little-endian host");

enum { PDX_VARINT_MAX_BYTES = 10 };

static inline uint32_t pdx_load32(const void *at)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline uint64_t pdx_load64(const void *at)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline void pdx_store32(void *at, uint32_t value)
{
    memcpy(at, &value, sizeof value);
}

static inline void pdx_store64(void *at, uint64_t value)
{
    memcpy(at, &value, sizeof value);
}

/* Returns the byte after the varint. */
static inline uint8_t *pdx_varint_put(uint8_t *at, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at++ = (uint8_t)value;
    return at;
}

/* Unchecked: for bytes that this process wrote. Advances *at. */
static inline uint64_t pdx_varint_get(const uint8_t **at)
{
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = *(*at)++;
        value |= (uint64_t)(byte & 0x7F) << (shift & 63);
        if (byte < 0x80)
            return value;
    }
}

/* A checked reader for untrusted bytes. Past the end it yields zeros and sets `bad`, so a caller
 * reads a whole record and tests once. */
typedef struct pdx_scan {
    const uint8_t *at;  /* the next byte to read */
    const uint8_t *end; /* the byte after the last */
    bool bad;           /* a read went past the end, or a value past its bound */
} pdx_scan;

static inline pdx_scan pdx_scan_of(const void *data, size_t size_bytes)
{
    return (pdx_scan){data, (const uint8_t *)data + size_bytes, false};
}

/* Steps over `size_bytes` and returns their start, or NULL if fewer are left. */
static inline const uint8_t *pdx_scan_bytes(pdx_scan *scan, uint64_t size_bytes)
{
    if (size_bytes > (uint64_t)(scan->end - scan->at)) {
        scan->bad = true;
        return NULL;
    }
    scan->at += size_bytes;
    return scan->at - size_bytes;
}

static inline uint64_t pdx_scan_varint(pdx_scan *scan)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && scan->at < scan->end; shift += 7) {
        uint8_t byte = *scan->at++;
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
    scan->bad = true;
    return 0;
}

/* A varint that may not exceed `most`. */
static inline uint32_t pdx_scan_bounded(pdx_scan *scan, uint32_t most)
{
    uint64_t value = pdx_scan_varint(scan);
    scan->bad |= value > most;
    return value > most ? 0 : (uint32_t)value;
}

#endif
