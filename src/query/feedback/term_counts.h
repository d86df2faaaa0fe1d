/* Counts how often each term comes, in a hash table that grows up to a fixed size. */
#ifndef PDX_QUERY_FEEDBACK_TERM_COUNTS_H
#define PDX_QUERY_FEEDBACK_TERM_COUNTS_H

#include "query/query.h"

enum { PDX_MOST_COUNTED_TERMS = 32768 };

typedef struct pdx_term_count {
    const uint8_t *bytes;
    uint32_t size;
    uint32_t freq;
} pdx_term_count;

/* It starts with `query` set, and its memory is that of the query's arena. */
typedef struct pdx_term_counts {
    pdx_query *query;
    pdx_term_count *at; /* in order of arrival */
    size_t count, capacity;
    uint16_t *slots; /* twice `capacity`, by linear probing: 1 + an index into `at`, or 0 */
} pdx_term_counts;

/* The table must have fewer than PDX_MOST_COUNTED_TERMS. */
bool pdx_term_counts_add(pdx_term_counts *counts, pdx_bytes term);
/* Puts the most frequent first, and equals in byte order. Nothing may be added afterwards. */
void pdx_term_counts_sort(pdx_term_counts *counts);

#endif
