/* A parsed query, and what the steps of answering it share. */
#ifndef PDX_QUERY_QUERY_H
#define PDX_QUERY_QUERY_H

#include "index/segment/index.h"
#include "query/arena.h"
#include "query/query_flags.h"

enum {
    PDX_MAX_QUERY_TERMS = 10000, /* distinct ones */
    /* The places that terms have in the tree. A term that one group repeats has one place there. */
    PDX_MAX_QUERY_CLAUSES = 40000,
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

typedef enum pdx_scoring_rule {
    PDX_SCORING_EXACT,
    PDX_SCORING_ANSERINI, /* its one-byte lengths, its rounding and its order of ties */
} pdx_scoring_rule;

/* Pseudo-relevance feedback by RM3. */
typedef struct pdx_feedback_options {
    bool enabled;
    uint32_t documents;     /* how many of the best documents give terms */
    uint32_t terms;         /* how many terms they give */
    double original_weight; /* the share of the query's own terms, from 0 to 1 */
} pdx_feedback_options;

typedef struct pdx_query_options {
    bool any_term;           /* operands with no operator between them are joined by OR */
    pdx_intersect intersect; /* how a list is asked about candidates */
    uint32_t top;            /* how many matches to rank; 0 for a Boolean query */
    bool exhaustive;         /* ranking scores every match, without pruning */
    double k1, b;            /* the parameters of BM25 */
    size_t from_segment, until_segment; /* the segments that this process searches */
    bool op_given;     /* the caller chose `any_term`, and did not leave it to the default */
    bool partial;      /* other processes search the rest, and their answers will be merged */
    uint64_t limit;    /* unless 0, the most matches to give; it is never below `top` */
    bool snippets;     /* each match comes with its best passage */
    bool pretokenized; /* a query's text is stored terms between white space */
    bool skip_own_id;  /* the document whose id is the query's is left out */
    const double *field_weights; /* by the fields' numbers; NULL if each is 1 */
    pdx_scoring_rule scoring;
    pdx_feedback_options feedback;
} pdx_query_options;

/* Whether the query may end before it has seen all its matches. */
static inline bool pdx_stops_early(const pdx_query_options *options)
{
    return options->limit != 0 && options->top == 0;
}

/* A term as it is stored, with its weight in a query. */
typedef struct pdx_query_component {
    pdx_bytes term;
    double weight;
} pdx_query_component;

/* A distinct term of a query. A word that may stand in several fields has one for each. */
typedef struct pdx_query_term {
    pdx_bytes term; /* as it is stored, so with `NAME:` in an index with fields */
    struct pdx_query_term *next;
    pdx_term_info *infos; /* for each segment, once the query has been looked up */
    uint32_t number;      /* its place in the query's list, from 1; 0 while no clause has it */
    uint32_t field;       /* the number of its field; 0 in an index without fields */
    /* The times that it counts in a score, or its weight in a vector. It is 0 for a term that is
     * only negated, and it does not include the weight of the field. */
    double query_weight;
    bool required;  /* the query demands it of every match */
    double weight;  /* the most that it can add to a score */
    uint64_t stamp; /* marks the matcher that last took it, which must not take it twice */
    struct pdx_query_term *collision; /* the next in its bucket of the query's table */
    /* The latest clause that begins with this term and was put in a group, and that group. */
    struct pdx_clause *begun, *begun_in;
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
    double weight;        /* of a term or a prefix: the times that it counts in a score */
    pdx_bytes prefix;     /* of PDX_CLAUSE_PREFIX, with `NAME:` in an index with fields */
    uint32_t field;       /* of PDX_CLAUSE_PREFIX: the number of its terms' field */
    uint32_t slop;        /* of a phrase: the most other words that may stand between its own */
    /* Of a group: its children are the forms of one word or phrase of the text, such as the terms
     * of a prefix, or one word in each field. */
    bool forms;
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

/* Finds a query's terms by their bytes. It also has terms that no clause came to use. */
typedef struct pdx_term_table {
    pdx_query_term **buckets;
    size_t bucket_count; /* 0, or a power of two */
    size_t count;        /* of the terms in it */
} pdx_term_table;

/* Failures go to `err`. The members after it are zero at the start of each query. */
typedef struct pdx_query {
    const pdx_index *index;
    const pdx_query_options *options;
    pdx_tokenizer *tokenizer;
    pdx_fetch *fetch;
    pdx_arena *arena;
    bool explaining;
    struct pdx_text_reader *text; /* the task's reader; NULL without snippets and feedback */
    pdx_bytes id;                 /* the query's own id */
    /* Unless it is NULL, the query is these terms, and has no text. */
    const pdx_query_component *vector;
    size_t vector_size;
    pdx_error *err;

    pdx_clause *root;                  /* NULL if it has no term */
    pdx_query_term *terms, *last_term; /* the list of its distinct terms */
    size_t term_count; /* of its term clauses, which is at least that of its terms */
    pdx_term_table table;
    pdx_clause *spare_clauses; /* linked by `next`: those that were merged into others */
    uint64_t stamps;           /* how many have been handed out for pdx_query_term.stamp */
    unsigned flags;            /* the pdx_query_flag bits that the parser set */
    bool lost_phrase;          /* a phrase runs as AND, since the index has no positions */
    bool scored_prefixes;      /* it has a wide prefix that is not negated */
    double score_unit;         /* what stands for 1 in its scores, which are whole numbers */
    struct pdx_highlighter *highlighter; /* what makes its snippets, if it has any */
    pdx_query_step *steps, *last_step;   /* what --explain prints */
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

static inline size_t pdx_query_distinct_terms(const pdx_query *query)
{
    return query->last_term != NULL ? query->last_term->number : 0;
}

static inline size_t pdx_clause_children(const pdx_clause *clause)
{
    size_t count = 0;
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        count++;
    return count;
}

static inline bool pdx_clause_has(const pdx_clause *group, pdx_occur occur)
{
    for (const pdx_clause *child = group->first; child != NULL; child = child->next)
        if (child->occur == occur)
            return true;
    return false;
}

#endif
