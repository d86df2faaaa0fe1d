/* One query of a batch, from when it is read until its answer is delivered: a copy of it, and of
 * the matches that wait for their turn. */
#ifndef PDX_QUERY_BATCH_SLOT_H
#define PDX_QUERY_BATCH_SLOT_H

#include "base/buffer.h"
#include "query/batch/public.h"
#include "query/snippet/snippet.h"

typedef struct pdx_slot {
    uint64_t number;       /* the query's place in the batch, from 0 */
    pairdex_query query;   /* its id, text and vector, which point into `text` */
    bool too_long;         /* its text or its vector is past the limit, and was not copied whole */
    pairdex_result result; /* its counts, which the worker sets before pdx_queue_finish */
    bool lost_phrase;      /* a phrase query in it ran as AND, since the index has no positions */
    unsigned flags;        /* the pdx_query_flag bits of its text */
    /* The rest belongs to the queue. */
    bool refused;       /* it is past a limit, and `matches` holds the message that says so */
    bool done;          /* the query has finished, and waits for its turn */
    pdx_buffer text;    /* the copy of the query */
    pdx_buffer matches; /* those not yet delivered */
} pdx_slot;

bool pdx_slot_copy_query(pdx_slot *slot, const pairdex_query *query, pdx_error *err);

/* A match as the engine gives it. */
typedef struct pdx_held_match {
    pdx_bytes id;
    uint64_t document;
    double score;
    const pdx_snippet *snippet; /* NULL unless the search has snippets */
} pdx_held_match;

/* What the match would add to slot->matches. */
size_t pdx_slot_match_bytes(const pdx_held_match *match);
bool pdx_slot_add_match(pdx_slot *slot, const pdx_held_match *match, pdx_error *err);
/* Reads the match at offset `at` of slot->matches, and returns the offset of the next. */
size_t pdx_slot_read_match(const pdx_slot *slot, size_t at, pairdex_match *match);

#endif
