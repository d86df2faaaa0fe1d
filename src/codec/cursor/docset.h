/* A sparse bitmap of documents, the unit in which queries work. Word i stands for the documents
 * 64 * index[i] + b, for each bit b set in bits[i]. Indexes increase, and no word is zero. */
#ifndef PDX_CODEC_CURSOR_DOCSET_H
#define PDX_CODEC_CURSOR_DOCSET_H

#include <stddef.h>
#include <stdint.h>

typedef struct pdx_docset {
    uint32_t *index; /* which word of the whole bitmap each entry is */
    uint64_t *bits;  /* the bits of that word */
    size_t count;    /* the entries in use */
    size_t capacity; /* of both arrays, which the caller owns; at least PDX_DOCSET_LEAST_WORDS */
} pdx_docset;

enum { PDX_DOCSET_LEAST_WORDS = 8 };

#endif
