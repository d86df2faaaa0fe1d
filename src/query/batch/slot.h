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
    size_t match_bytes; /* how large that buffer may get */
    bool borrows;       /* it is one of the queue's roomy buffers */
} pdx_slot;

bool pdx_slot_copy_query(pdx_slot *slot, const pairdex_query *query, pdx_error *err);

/* A match as the engine gives it. */
typedef struct pdx_held_match {
    pdx_bytes id;
    uint64_t document;
    double score;
    const pdx_snippet *snippet; /* NULL unless the search has snippets */
} pdx_held_match;

/* How a match begins in slot->matches. What follows is inline, as a query may have millions. */
typedef struct pdx_match_head {
    uint64_t document;
    double score;
    uint32_t id_bytes;
    uint32_t snippet_bytes; /* of all that its snippet takes there; 0 without one */
} pdx_match_head;

size_t pdx_slot_snippet_bytes(const pdx_snippet *snippet);
/* These two are for the functions below. */
void pdx_slot_add_snippet(pdx_slot *slot, const pdx_snippet *snippet);
void pdx_slot_read_snippet(const pdx_slot *slot, size_t at, pairdex_match *match);

/* The slot has room for it. */
static inline void pdx_slot_add_match(pdx_slot *slot, const pdx_held_match *match,
                                      size_t snippet_bytes)
{
    pdx_match_head head = {match->document, match->score, (uint32_t)match->id.size,
                           (uint32_t)snippet_bytes};
    uint8_t *to = slot->matches.data + slot->matches.size;
    slot->matches.size += sizeof head + match->id.size;
    memcpy(to, &head, sizeof head);
    memcpy(to + sizeof head, match->id.data, match->id.size);
    if (snippet_bytes > 0)
        pdx_slot_add_snippet(slot, match->snippet);
}

/* Reads the match at offset `at` of slot->matches, and returns the offset of the next. It leaves
 * the snippet of *match as it is if there is none. */
static inline size_t pdx_slot_read_match(const pdx_slot *slot, size_t at, pairdex_match *match)
{
    pdx_match_head head;
    memcpy(&head, slot->matches.data + at, sizeof head);
    match->id = (pairdex_text){(const char *)slot->matches.data + at + sizeof head, head.id_bytes};
    match->document = head.document;
    match->score = head.score;
    at += sizeof head + head.id_bytes;
    if (head.snippet_bytes > 0)
        pdx_slot_read_snippet(slot, at, match);
    return at + head.snippet_bytes;
}

#endif
