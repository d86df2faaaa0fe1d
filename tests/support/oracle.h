/* Random queries, answered by looking at every document of a model, and compared with an index. */
#ifndef PDX_TESTS_ORACLE_H
#define PDX_TESTS_ORACLE_H

#include "support/model.h"

typedef struct test_batch {
    size_t queries;                 /* how many to make */
    bool phrases;                   /* they may hold phrase queries, exact or with ~N */
    unsigned most_terms;            /* the most terms in a query without operators; 0 means 5 */
    pairdex_search_options options; /* how the index is to answer them */
    bool fields;                    /* the index has the fields of test_title_tokens */
} test_batch;

/* In an index with fields, so many of a document's tokens are its `title`, and the rest its `text`.
 */
uint32_t test_title_tokens(const test_document *document);

/* Asserts that each query of a random batch gets the oracle's matches, order and scores. Returns
 * the blocks that they needed. */
uint64_t test_check_batch(pairdex_index *index, const test_model *model, test_random *random,
                          test_batch batch);

#endif
