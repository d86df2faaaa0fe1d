/* Inputs for the tests of the programs, written into the test's directory. */
#ifndef PDX_TESTS_COLLECTION_H
#define PDX_TESTS_COLLECTION_H

/* pets.tsv, and from it the index `pets`, built with these options:
 *
 *     a  The cat sat on the mat
 *     b  A dog and a cat
 *     c  The dog barks at the catalogue
 *     d  Birds sing */
void test_build_pets(const char *options);

/* docs.tsv, with words of skewed frequencies; `queries`; and by brute force their matches under
 * AND in `matches`, and their counts in `and-counts` and `or-counts`. */
void test_write_collection(unsigned documents, unsigned queries);

/* Writes families.tsv: near-copies in no order, with ids that code well only in input order.
 * Family F has the words fFw0 to fFw19, and each document also has `all`. */
void test_write_families(unsigned documents);

#endif
