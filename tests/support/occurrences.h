/* The brute-force oracle for streams of postings: every occurrence in a plain array, sorted by
 * qsort. It starts zeroed. */
#ifndef PDX_TESTS_OCCURRENCES_H
#define PDX_TESTS_OCCURRENCES_H

#include "analysis/analyzer.h"
#include "postings/postings.h"
#include "support/random.h"

typedef struct test_occurrences {
    pdx_buffer terms;
    pdx_buffer items;
} test_occurrences;

void test_occurrences_add(test_occurrences *all, pdx_bytes term, uint32_t doc, uint32_t position);
/* Adds the text's terms, advancing *position. Returns how many tokens were not stop words. */
uint32_t test_occurrences_add_text(test_occurrences *all, const pdx_analyzer *analyzer,
                                   pdx_bytes text, uint32_t doc, uint32_t *position);
/* Asserts that the stream, read in pieces of random sizes, holds just these occurrences. */
void test_occurrences_check(test_occurrences *all, pdx_postings *stream,
                            pdx_index_options index_options, test_random *random);
void test_occurrences_free(test_occurrences *all);

/* Appends about so many bytes of valid UTF-8 without tabs or line ends: common and rare words of
 * all lengths, and about `foreign_percent` of them in awkward characters. A few follow a terminal's
 * escape sequence or a separator of values. */
void test_random_text(test_random *random, size_t size_bytes, uint32_t foreign_percent,
                      pdx_buffer *out);
/* Appends `count` copies of the text. */
void test_repeat(pdx_buffer *out, const char *text, size_t count);

#endif
