/* A collection in memory: the oracle's picture of what an index should hold. Document `number` has
 * the name "d" and that number, and term `n` is spelt "w" and n. */
#ifndef PDX_TESTS_MODEL_H
#define PDX_TESTS_MODEL_H

#include "pairdex.h"
#include "support/random.h"
#include "support/scratch.h"

enum { TEST_MOST_TOKENS = 40, TEST_TERMS = 1000 };

typedef struct test_document {
    uint32_t number;                  /* the number in its name */
    uint32_t length;                  /* how many tokens it has */
    uint16_t terms[TEST_MOST_TOKENS]; /* the term at each position */
} test_document;

/* Starts zeroed. */
typedef struct test_model {
    test_document *documents; /* the live ones, in index order */
    size_t count;
} test_model;

void test_model_free(test_model *model);
/* Appends random documents with these numbers, and returns a TSV file of them. */
const char *test_model_grow(test_model *model, test_random *random, uint32_t first_number,
                            uint32_t count);
/* Among the model's first `among` documents, removes those with a number in this range. Returns how
 * many there were. */
size_t test_model_remove(test_model *model, size_t among, uint32_t first_number, uint32_t count);
/* Draws a term. The smaller its number, the more often it comes. */
uint16_t test_random_term(test_random *random);

#endif
