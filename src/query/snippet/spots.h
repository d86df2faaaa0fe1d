/* Finds the query's words and phrases in a window of a document, with the index's own analyzer. */
#ifndef PDX_QUERY_SNIPPET_SPOTS_H
#define PDX_QUERY_SNIPPET_SPOTS_H

#include "query/snippet/shown.h"
#include "query/snippet/wanted.h"

/* The most that a window keeps of either kind below. It takes a text with hardly another word than
 * the query's to get there. */
enum { PDX_MAX_SPOTS = 2048 };

/* A token that has a term of the query. Offsets are in the window's bytes. */
typedef struct pdx_found_token {
    uint32_t position;
    uint16_t from, until;
    uint16_t term; /* its number in the query; 0 if it only has one of its wide prefixes */
    bool marked;   /* it matches by itself, or stands in a phrase that matches */
} pdx_found_token;

/* A place where an aspect matches: a word, or a whole phrase. */
typedef struct pdx_spot {
    uint16_t from, until;
    uint16_t aspect;
} pdx_spot;

typedef struct pdx_spots {
    size_t token_count, count;
    pdx_found_token tokens[PDX_MAX_SPOTS]; /* in the order of their positions */
    pdx_spot at[PDX_MAX_SPOTS];            /* in the order of their starts */
} pdx_spots;

bool pdx_spots_find(pdx_spots *spots, pdx_query *query, const pdx_wanted *wanted,
                    const pdx_text_window *window);

#endif
