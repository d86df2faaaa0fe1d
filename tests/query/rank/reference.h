/* Ranking by brute force: BM25 with fields under both scorings, and RM3. It follows the manual, and
 * shares no code with the library. Term `n` is spelt "w" and n. */
#ifndef PDX_TESTS_QUERY_RANK_REFERENCE_H
#define PDX_TESTS_QUERY_RANK_REFERENCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { REF_FIELDS = 2, REF_TERMS = 120, REF_DOCUMENTS = 1500, REF_TOKENS = 300, REF_WORDS = 12 };

typedef struct ref_document {
    char name[40];
    bool deleted;
    uint32_t lengths[REF_FIELDS];
    uint8_t tokens[REF_FIELDS][REF_TOKENS];
    uint16_t freqs[REF_FIELDS][REF_TERMS];
} ref_document;

typedef struct ref_collection {
    uint32_t fields; /* 1 stands for an index without --fields */
    ref_document documents[REF_DOCUMENTS];
} ref_collection;

typedef enum ref_kind { REF_TERM, REF_PHRASE, REF_EVERY_TERM } ref_kind;

typedef struct ref_word {
    ref_kind kind;
    char sign;            /* '+', '-' or a space */
    uint32_t from, until; /* the fields that it may stand in */
    uint8_t terms[2];     /* a phrase has both */
} ref_word;

typedef struct ref_query {
    ref_word words[REF_WORDS];
    size_t count;
    bool anserini;
    double k1, b, field_weights[REF_FIELDS];
    uint32_t fb_docs, fb_terms; /* 0 without feedback */
    double original_weight;
} ref_query;

typedef struct ref_hit {
    const ref_document *document;
    double score;
} ref_hit;

/* Gives all matches, the best first and each name once, and returns their number. */
size_t ref_rank(const ref_collection *collection, const ref_query *query, ref_hit *hits);

#endif
