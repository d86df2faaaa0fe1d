/* The distinct terms of several segments, in byte order. */
#ifndef PDX_INDEX_SEGMENT_TERM_UNION_H
#define PDX_INDEX_SEGMENT_TERM_UNION_H

#include "index/segment/segment.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_term_union {
    pdx_bytes term;    /* the current term; `data` is NULL after the last */
    uint32_t *holders; /* the numbers of the segments that have it, increasing */
    size_t holder_count;
    pdx_term_iterator *iterators; /* one for each segment; a holder's stands on `term` */
    size_t count;                 /* how many of them are open */
    uint32_t *heap; /* the numbers of the segments whose iterators stand on later terms */
    size_t heap_count;
} pdx_term_union;

/* It stands on the first term from `start` on. */
bool pdx_term_union_open(pdx_term_union *terms, const pdx_segment *segments, size_t count,
                         pdx_fetch *fetch, pdx_bytes start, pdx_error *err);
bool pdx_term_union_next(pdx_term_union *terms, pdx_error *err);
void pdx_term_union_close(pdx_term_union *terms);

#define PDX_FIRST_TERM ((pdx_bytes){(const uint8_t *)"", 0})

#endif
