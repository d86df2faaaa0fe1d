/* The snippet of a match: the passage of its stored text that best covers the query, as one line of
 * plain text, with the places of the matched words. */
#ifndef PDX_QUERY_SNIPPET_SNIPPET_H
#define PDX_QUERY_SNIPPET_SNIPPET_H

#include "query/query.h"

/* Bytes [from, until) of a snippet. */
typedef struct pdx_highlight {
    uint32_t from, until;
} pdx_highlight;

typedef struct pdx_snippet {
    pdx_bytes text;                  /* UTF-8; empty if the document has no indexed text */
    const pdx_highlight *highlights; /* in order; no two touch */
    size_t highlight_count;
} pdx_snippet;

/* Sets query->highlighter, which takes about 64 KiB of the arena. The query's terms are final, and
 * have been looked up. */
bool pdx_highlighter_open(pdx_query *query);
/* `document` is its place in the index. The snippet is valid until the next call. */
bool pdx_snippet_make(pdx_query *query, uint64_t document, pdx_snippet *snippet);

#endif
