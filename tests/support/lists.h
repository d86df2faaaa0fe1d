/* Lists of documents held in memory: the oracle for Re-Pair and the codecs. */
#ifndef PDX_TESTS_LISTS_H
#define PDX_TESTS_LISTS_H

#include <stddef.h>

#include "repair/chunker.h"
#include "support/random.h"

typedef struct test_list {
    uint32_t *docs;  /* the docids, increasing */
    uint32_t length; /* how many there are */
} test_list;

/* A set of lists. To start one, set `documents` and leave the rest zero. */
typedef struct test_lists {
    uint32_t documents; /* every docid is below this */
    size_t count;       /* the number of lists */
    test_list *lists;
} test_lists;

/* Adds a copy of one list. */
void test_lists_add(test_lists *all, const uint32_t *docs, uint32_t length);
/* Adds lists of every shape: single documents, sparse, dense, clustered, runs and near copies. */
void test_lists_add_random(test_lists *all, test_random *random, size_t count);
/* The lists of the terms of some texts, cut into documents of `lines` lines. */
test_lists test_lists_of_texts(const char *const *texts, size_t count, unsigned lines);
/* The three lists of the paper's worked example, whose documents count from 1 there. */
test_lists test_lists_of_paper(void);
void test_lists_free(test_lists *all);

/* Writes the lists to an empty sequence. */
void test_lists_chunk(const test_lists *all, pdx_sequence *sequence, bool collapse);

#endif
