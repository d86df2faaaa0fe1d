/* The terms that a document offers as feedback: its most frequent ones, in all the fields that
 * score, of those that look like words and that at most a tenth of the documents have. */
#ifndef PDX_QUERY_FEEDBACK_DOCUMENT_TERMS_H
#define PDX_QUERY_FEEDBACK_DOCUMENT_TERMS_H

#include "query/query.h"
#include "query/rank/best/hits.h"

enum { PDX_MOST_FEEDBACK_CHARS = 20 };

typedef struct pdx_frequent_term {
    uint64_t freq; /* in the document */
    size_t size;
    uint8_t bytes[4 * PDX_MOST_FEEDBACK_CHARS]; /* without the name of a field */
} pdx_frequent_term;

typedef struct pdx_frequent_terms {
    pdx_frequent_term *at; /* the most frequent first, and equals in byte order */
    size_t wanted;         /* the room there */
    size_t count;
} pdx_frequent_terms;

/* Reads the stored text of the hit's document, which may be of any size. */
bool pdx_find_frequent_terms(pdx_query *query, pdx_hit hit, pdx_frequent_terms *terms);

#endif
