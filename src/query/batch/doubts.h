/* Reasons to think that a batch has answered other questions than were meant. They are gathered
 * query by query, and told at the end: one notice for each kind, with a count and an example. */
#ifndef PDX_QUERY_BATCH_DOUBTS_H
#define PDX_QUERY_BATCH_DOUBTS_H

#include "base/observer.h"
#include "query/batch/public.h"
#include "query/batch/seen_ids.h"

enum { PDX_EXAMPLE_BYTES = 200 };

/* The queries of one kind. */
typedef struct pdx_doubt {
    uint64_t count;                  /* how many there were */
    unsigned flags;                  /* the pdx_query_flag bits of the example */
    char example[PDX_EXAMPLE_BYTES]; /* the id and the text of one, cut short */
} pdx_doubt;

/* Starts with `ids.left_bytes` set and the rest zero. */
typedef struct pdx_doubts {
    uint64_t queries;     /* all that were noted */
    uint64_t questions;   /* those that end with a question mark */
    uint64_t plain_words; /* the words of those without operators */
    pdx_doubt operators;  /* those in which an operator took effect */
    pdx_doubt ignored;    /* those with operators that were read as a bag of words */
    pdx_doubt foreign;    /* those with another engine's syntax */
    pdx_doubt wordless;   /* those with nothing to search for */
    pdx_doubt repeats;    /* those with the id of an earlier one */
    pdx_seen_ids ids;     /* the ids so far */
} pdx_doubts;

/* `flags` are the pdx_query_flag bits that the parser set. */
bool pdx_doubts_note(pdx_doubts *doubts, const pairdex_query *query, unsigned flags,
                     pdx_error *err);
/* For a batch that has reached the end of its source. */
void pdx_doubts_tell(const pdx_doubts *doubts, const pdx_observer *observer);
void pdx_doubts_free(pdx_doubts *doubts);

#endif
