/* A query's clauses for one segment, as a tree of matchers that work on sets of documents.
 *
 * A matcher can be read, which gives its next matches, or be asked to filter a set that another
 * gave. Sets are sparse bitmaps (docset.h), and ranges are counted in their 64-bit words.
 *
 * Like a cursor, a matcher only goes forward: each call concerns documents after those of the
 * call before. It records a failure in the query's error, and then acts as if it matched nothing
 * more.
 */
#ifndef PDX_QUERY_MATCH_MATCHER_H
#define PDX_QUERY_MATCH_MATCHER_H

#include "query/match/segment_context.h"

typedef struct pdx_matcher pdx_matcher;

typedef struct pdx_matcher_kind {
    /* As pdx_cursor_read. NULL for a kind that can only filter. */
    uint32_t (*read)(pdx_matcher *self, uint32_t from_word, uint32_t until_word, pdx_docset *set);
    /* `keep` leaves in `set` the documents that match, and `drop` those that do not. One of the two
     * may be NULL, and is then derived from the other. */
    void (*keep)(pdx_matcher *self, pdx_docset *set);
    void (*drop)(pdx_matcher *self, pdx_docset *set);
    /* Records a step of --explain for each list below the matcher. */
    void (*explain)(pdx_matcher *self, const char *action);
    /* As pdx_cursor_paint. It may be NULL: it only saves a union the detour through a set. */
    uint32_t (*paint)(pdx_matcher *self, uint32_t from_word, uint32_t until_word, uint64_t *ring);
} pdx_matcher_kind;

/* The first member of each kind's structure. */
struct pdx_matcher {
    const pdx_matcher_kind *kind;
    pdx_segment_context *ctx;
    uint64_t cost;      /* about the most documents that it matches */
    bool exact;         /* it matches just `cost` documents, deleted ones included */
    bool last;          /* it reads positions, so it should get only what all others let through */
    bool excluded;      /* its parent wants the documents that it does not match */
    uint32_t next_word; /* it matches nothing between the last read and this word */
    pdx_matcher *next;  /* among its parent's children */
};

/* NULL if the clause matches nothing in the segment, and on failure. */
pdx_matcher *pdx_matcher_for(pdx_segment_context *ctx, const pdx_clause *clause);

/* For documents that are known to have the query's required terms: a matcher that can only filter,
 * for what else the query demands, or NULL if that is nothing. False if no document can match. */
bool pdx_matcher_for_rest(pdx_segment_context *ctx, const pdx_clause *root, pdx_matcher **rest);
/* Gives the matches in words [from_word, until_word), or as many as fit the set. The matcher's
 * `next_word` tells where to go on, and is PDX_DOC_END after the last match. */
void pdx_matcher_read(pdx_matcher *matcher, uint32_t from_word, uint32_t until_word,
                      pdx_docset *set);
void pdx_matcher_filter(pdx_matcher *matcher, pdx_docset *set, bool keep);

/* The kinds. Each gives NULL on failure. */
pdx_matcher *pdx_matcher_make(pdx_segment_context *ctx, const pdx_matcher_kind *kind,
                              size_t size_bytes, uint64_t cost);
pdx_matcher *pdx_term_matcher(pdx_segment_context *ctx, const pdx_query_term *term);
pdx_matcher *pdx_prefix_matcher(pdx_segment_context *ctx, pdx_bytes prefix);
/* These two only filter, and expect documents that have all the phrase's terms. */
pdx_matcher *pdx_phrase_matcher(pdx_segment_context *ctx, const pdx_clause *clause);
pdx_matcher *pdx_proximity_matcher(pdx_segment_context *ctx, const pdx_clause *clause);
/* For counting: if `matcher` is a union whose largest child knows its own count, takes that child
 * out of the union and returns it. The matches are then the child's, and those of the rest that it
 * does not have, so its list is only looked into. Otherwise returns NULL. */
pdx_matcher *pdx_union_take_largest(pdx_matcher *matcher);
/* The children are linked by `next`. */
pdx_matcher *pdx_intersection_matcher(pdx_segment_context *ctx, pdx_matcher *children);
pdx_matcher *pdx_union_matcher(pdx_segment_context *ctx, pdx_matcher *children);

#endif
