/* Builds a small index through the public header, and puts one query at a time to it. */
#ifndef PDX_TESTS_ASKING_H
#define PDX_TESTS_ASKING_H

#include "pairdex.h"
#include "support/scratch.h"

/* Builds test_path("i") from a file, in place of any such index, and opens it under the least cap.
 */
pairdex_index *test_index_file(const char *path, pairdex_build_options options);
/* The same from the text of a file with this name. */
pairdex_index *test_index_text(const char *name, const char *text, pairdex_build_options options);

typedef struct test_answer {
    char ids[4096];        /* those of the matches, one after another */
    char snippets[16384];  /* a line for each match, with its highlights in brackets */
    double best;           /* the score of the first match */
    pairdex_result result; /* its counts */
    pairdex_error error;   /* why it failed, if it did */
} test_answer;

/* Valid until the next call. What does not fit is cut off. */
const test_answer *test_ask_query(pairdex_index *index, pairdex_query query,
                                  pairdex_search_options options);
const test_answer *test_ask(pairdex_index *index, const char *text, pairdex_search_options options);

#endif
