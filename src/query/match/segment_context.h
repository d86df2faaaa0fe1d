/* A query's work in one segment: the lists that it has open there, and its scratch memory. */
#ifndef PDX_QUERY_MATCH_SEGMENT_CONTEXT_H
#define PDX_QUERY_MATCH_SEGMENT_CONTEXT_H

#include "codec/cursor/cursor.h"
#include "codec/positions/freq_cursor.h"
#include "query/match/sets.h"

/* One use of a word's list. */
typedef struct pdx_open_list {
    const pdx_query_term *word;
    const pdx_term_info *info;
    pdx_cursor *cursor;
    pdx_freq_cursor *details; /* if asked for */
    struct pdx_open_list *next;
} pdx_open_list;

typedef struct pdx_scratch {
    pdx_docset set;
    uint64_t words[PDX_SET_WORDS];
    struct pdx_scratch *below;
} pdx_scratch;

typedef struct pdx_segment_context {
    pdx_query *query;
    const pdx_segment *segment;
    uint32_t number;
    uint32_t words; /* of a bitmap of its documents */
    bool frugal;    /* lists let go of their blocks after each use */
    pdx_arena_mark mark;
    pdx_open_list *lists;
    pdx_scratch *spare;
    uint32_t steps;
} pdx_segment_context;

void pdx_context_begin(pdx_segment_context *ctx, pdx_query *query, size_t segment);
/* Releases all that the visit took. */
void pdx_context_end(pdx_segment_context *ctx);

/* The most blocks that a cursor of the visit may hold. */
unsigned pdx_context_max_blocks(const pdx_segment_context *ctx);
/* For a word that the segment has. It sets `max_blocks` itself. NULL on failure. */
pdx_open_list *pdx_context_open(pdx_segment_context *ctx, const pdx_query_term *word,
                                pdx_cursor_options options, bool details);

/* To be called after each use of a list. */
static inline void pdx_context_rest(const pdx_segment_context *ctx, const pdx_open_list *list)
{
    if (PDX_LIKELY(!ctx->frugal))
        return;
    pdx_cursor_close(list->cursor);
    if (list->details != NULL)
        pdx_freq_cursor_release(list->details);
}

/* NULL on failure. */
pdx_scratch *pdx_scratch_borrow(pdx_segment_context *ctx);
void pdx_scratch_return(pdx_segment_context *ctx, pdx_scratch *scratch);

/* Records the next step of an explanation, unless there is to be none. */
void pdx_explain(pdx_segment_context *ctx, const pdx_query_step *step);
void pdx_explain_list(pdx_segment_context *ctx, const char *action, const pdx_open_list *list);
/* One step for each word that the segment lacks. */
void pdx_explain_absent(pdx_segment_context *ctx);

#endif
