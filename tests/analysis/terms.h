/* Shows what an analyzer makes of a text, as one string to compare. */
#ifndef PDX_TESTS_TERMS_H
#define PDX_TESTS_TERMS_H

#include "analysis/analyzer.h"
#include "support/random.h"
#include "support/scratch.h"

pdx_analyzer *test_analyzer(pdx_analyzer_settings settings);

/* The terms with a space between each two. A stop word has `-` before it, and a part of a word `+`.
 * Valid until the next call. */
const char *test_terms(pdx_analyzer_settings settings, const char *text);
/* The same, with `@` and its position after each. */
const char *test_placed_terms(pdx_analyzer_settings settings, const char *text);

/* Asserts that the first string of each pair has the second as its test_terms. */
void test_expect_pairs(pdx_analyzer_settings settings, const char *const (*pairs)[2], size_t count);
#define test_expect_terms(settings, pairs) test_expect_pairs(settings, pairs, PDX_COUNT_OF(pairs))

/* How often to repeat a character in a random text: nearly always once, but sometimes enough to
 * pass a limit on tokens. */
uint32_t test_random_repeats(test_random *random);

#endif
