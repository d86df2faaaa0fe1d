/* A segment context: the state of one query's work in one segment. It knows the lists that are open
 * there, so that ending it releases all their blocks and memory. */
#ifndef PDX_QUERY_MATCH_SEGMENT_CONTEXT_H
#define PDX_QUERY_MATCH_SEGMENT_CONTEXT_H

#include "codec/cursor/cursor.h"
#include "codec/positions/position_cursor.h"
#include "query/match/sets.h"

/* One use of a term's list. */
typedef struct pdx_open_list {
    const pdx_query_term *term;
    const pdx_term_info *info;
    pdx_cursor *cursor;
    pdx_freq_cursor *freqs; /* NULL unless frequencies were asked for */
    struct pdx_open_list *next;
    pdx_position_cursor *positions; /* NULL unless positions were asked for */
} pdx_open_list;

/* Working space that a matcher borrows during one call. */
typedef struct pdx_scratch {
    pdx_docset set;
    uint64_t words[PDX_SET_WORDS];
    struct pdx_scratch *below;
} pdx_scratch;

typedef struct pdx_segment_context {
    pdx_query *query;
    const pdx_segment *segment;
    uint32_t number; /* the segment's place in the index */
    uint32_t words;  /* the size of a bitmap of the segment's documents */
    bool frugal;     /* so many lists are open that each must release its blocks after each use */
    pdx_arena_mark mark;                 /* where the arena stood when the context began */
    pdx_open_list *lists;                /* all that are open */
    pdx_scratch *spare;                  /* scratch space that has been returned */
    uint32_t steps;                      /* how many steps of --explain it has recorded */
    struct pdx_phrase_room *phrase_room; /* working space for phrases, once there is one */
} pdx_segment_context;

void pdx_context_begin(pdx_segment_context *ctx, pdx_query *query, size_t segment);
/* Releases all that the context took. */
void pdx_context_end(pdx_segment_context *ctx);

/* The most blocks that a cursor of the context may hold. */
unsigned pdx_context_max_blocks(const pdx_segment_context *ctx);
/* For a term that the segment has. It sets `max_blocks` itself. NULL on failure. */
pdx_open_list *pdx_context_open(pdx_segment_context *ctx, const pdx_query_term *term,
                                pdx_cursor_options options, bool freqs);
/* The same with frequencies and positions. */
pdx_open_list *pdx_context_open_positions(pdx_segment_context *ctx, const pdx_query_term *term);

/* To be called after each use of a list: in a frugal context it releases the list's blocks. */
static inline void pdx_context_rest(const pdx_segment_context *ctx, const pdx_open_list *list)
{
    if (PDX_LIKELY(!ctx->frugal))
        return;
    pdx_cursor_close(list->cursor);
    if (list->freqs != NULL)
        pdx_freq_cursor_release(list->freqs);
    if (list->positions != NULL)
        pdx_position_cursor_release(list->positions);
}

/* NULL on failure. */
pdx_scratch *pdx_scratch_borrow(pdx_segment_context *ctx);
void pdx_scratch_return(pdx_segment_context *ctx, pdx_scratch *scratch);

/* Records the next step of an explanation, unless there is to be none. */
void pdx_explain(pdx_segment_context *ctx, const pdx_query_step *step);
void pdx_explain_list(pdx_segment_context *ctx, const char *action, const pdx_open_list *list);
/* One step for each term that the segment lacks. */
void pdx_explain_absent(pdx_segment_context *ctx);

#endif
