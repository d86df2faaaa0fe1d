/* A parsed query, and what the steps of answering it share. */
#ifndef PDX_QUERY_QUERY_H
#define PDX_QUERY_QUERY_H

#include "index/segment/index.h"
#include "query/arena.h"
#include "query/query_flags.h"

enum {
    PDX_MAX_QUERY_TERMS = 10000,
    PDX_MAX_QUERY_NESTING = 64,
    /* A prefix with more terms than this is wide: it stays one clause, instead of one for each. */
    PDX_MAX_EXPANSION = 64,
};

typedef enum pdx_intersect {
    PDX_INTERSECT_AUTO,
    PDX_INTERSECT_MERGE,
    PDX_INTERSECT_SKIP,
    PDX_INTERSECT_SVS_SEQUENTIAL,
    PDX_INTERSECT_SVS_BINARY,
    PDX_INTERSECT_SVS_EXPONENTIAL,
    PDX_INTERSECT_LOOKUP,
    PDX_INTERSECT_BY,
} pdx_intersect;

typedef struct pdx_query_options {
    bool any_term; /* operands with no operator between them are joined by OR */
    pdx_intersect intersect;
    uint32_t top; /* 0 for a Boolean query */
    bool exhaustive;
    double k1, b;
    size_t from_segment, until_segment;
} pdx_query_options;

/* A distinct term of a query. */
typedef struct pdx_query_term {
    pdx_bytes term;
    struct pdx_query_term *next;
    pdx_term_info *infos; /* for each segment; NULL until it is looked up */
    uint32_t scored;      /* the times that it counts in a score */
    bool required;        /* the query demands it of every match */
    double weight;        /* the most that it can add to a score */
    uint64_t stamp;       /* marks the matcher that last took it, which must not take it twice */
} pdx_query_term;

typedef enum pdx_clause_kind {
    PDX_CLAUSE_TERM,
    PDX_CLAUSE_PREFIX, /* of many terms */
    PDX_CLAUSE_PHRASE, /* its children are terms */
    /* A group matches if all required children do and no excluded one does. If it has optional
     * children and no required one, one of those must match too. */
    PDX_CLAUSE_GROUP,
} pdx_clause_kind;

typedef enum pdx_occur { PDX_REQUIRED, PDX_OPTIONAL, PDX_EXCLUDED } pdx_occur;

typedef struct pdx_clause {
    pdx_clause_kind kind;
    pdx_occur occur;      /* in its parent */
    pdx_query_term *term; /* of PDX_CLAUSE_TERM */
    pdx_bytes prefix;
    uint32_t offset;                 /* its position in the phrase that is its parent */
    struct pdx_clause *first, *last; /* its children */
    struct pdx_clause *next;         /* its next sibling */
} pdx_clause;

/* One list's part in a query. */
typedef struct pdx_query_step {
    uint32_t segment, order;
    const char *action;
    pdx_bytes term;
    const char *codec; /* NULL if there is no list */
    uint64_t documents, size_bytes, blocks, fetched_blocks;
    struct pdx_query_step *next;
} pdx_query_step;

/* Failures go to `err`. The members after it are zero at the start of each query. */
typedef struct pdx_query {
    const pdx_index *index;
    const pdx_query_options *options;
    pdx_tokenizer *tokenizer;
    pdx_fetch *fetch;
    pdx_arena *arena;
    bool explaining;
    pdx_error *err;

    pdx_clause *root;                  /* NULL if it has no term */
    pdx_query_term *terms, *last_term; /* the list of its distinct terms */
    size_t term_count;                 /* of its clauses, so a repeated term counts each time */
    uint64_t stamps;                   /* how many have been handed out for pdx_query_term.stamp */
    unsigned flags;                    /* the pdx_query_flag bits that the parser set */
    bool lost_phrase;                  /* a phrase runs as AND, since the index has no positions */
    bool scored_prefixes;              /* it has a wide prefix that is not negated */
    double score_unit; /* what stands for 1 in its scores, which are whole numbers */
    pdx_query_step *steps, *last_step; /* what --explain prints */
    uint64_t hits, full_list_blocks;
} pdx_query;

/* A query of more terms than this lets go of a list's blocks after each use. */
enum { PDX_MANY_TERMS = 64 };

static inline void *pdx_query_take(pdx_query *query, size_t size_bytes)
{
    return pdx_arena_take(query->arena, size_bytes, query->err);
}

static inline void *pdx_query_take_zeroed(pdx_query *query, size_t size_bytes)
{
    return pdx_arena_take_zeroed(query->arena, size_bytes, query->err);
}

static inline bool pdx_too_many_terms(pdx_query *query)
{
    return pdx_fail(query->err, PDX_ERR_LIMIT, "it has too many words (the limit is %d)",
                    PDX_MAX_QUERY_TERMS);
}

static inline bool pdx_clause_has(const pdx_clause *group, pdx_occur occur)
{
    for (const pdx_clause *child = group->first; child != NULL; child = child->next)
        if (child->occur == occur)
            return true;
    return false;
}

#endif
