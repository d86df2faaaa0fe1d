/* The entries of a document's vector, as they lie in a span of a batch. Each is:
 *
 *     | weight: 4 bytes | size of the term: 2 bytes | term |
 *
 * A term may occur in several entries of one vector. */
#ifndef PDX_INPUT_VECTOR_ENTRY_H
#define PDX_INPUT_VECTOR_ENTRY_H

#include "base/ascii.h"

enum {
    PDX_ENTRY_HEAD_BYTES = 6,
    PDX_MAX_ENTRY_TERM_BYTES = 4000,
    PDX_MAX_ENTRY_WEIGHT = INT32_MAX,
};

typedef struct pdx_vector_entry {
    pdx_bytes term;  /* 1 to PDX_MAX_ENTRY_TERM_BYTES bytes of UTF-8, none of them zero */
    uint32_t weight; /* quantised: 1 to PDX_MAX_ENTRY_WEIGHT */
} pdx_vector_entry;

/* Removes the first entry from *rest, which is not empty. */
static inline pdx_vector_entry pdx_vector_entry_take(pdx_bytes *rest)
{
    uint32_t weight = 0;
    uint16_t size = 0;
    memcpy(&weight, rest->data, sizeof weight);
    memcpy(&size, rest->data + sizeof weight, sizeof size);
    pdx_vector_entry entry = {{rest->data + PDX_ENTRY_HEAD_BYTES, size}, weight};
    *rest = pdx_after(*rest, PDX_ENTRY_HEAD_BYTES + (size_t)size);
    return entry;
}

/* Writes what stands before an entry's term. */
static inline void pdx_vector_entry_put_head(uint8_t *out, pdx_vector_entry entry)
{
    uint16_t size = (uint16_t)entry.term.size;
    memcpy(out, &entry.weight, sizeof entry.weight);
    memcpy(out + sizeof entry.weight, &size, sizeof size);
}

#endif
