/* Words inside runs of Korean and Thai, against a search for substrings. */
#include <stdio.h>
#include <string.h>

#include "pairdex.h"
#include "support/random.h"
#include "support/scratch.h"

enum { DOCUMENTS = 200, MOST_CHARACTERS = 60, MOST_QUERY_CHARACTERS = 6, QUERIES = 300 };

static char texts[DOCUMENTS][3 * MOST_CHARACTERS + 1];

static void make_text(test_random *random, uint32_t most, bool spaces, char *text)
{
    static const char *const characters[] = {"서", "울", "ก", "ข", " "};
    for (uint32_t count = 1 + test_random_below(random, most); count > 0; count--)
        text = stpcpy(text, characters[test_random_below(random, spaces ? 5 : 4)]);
}

static bool mark(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    ((bool *)context)[match->document] = true;
    return true;
}

Test(runs, match_as_substrings_do)
{
    test_random random = {1};
    pairdex_error error = {0};
    const char *input = test_path("input.tsv");
    FILE *out = fopen(input, "w");
    cr_assert_not_null(out);
    for (int doc = 0; doc < DOCUMENTS; doc++) {
        make_text(&random, MOST_CHARACTERS, true, texts[doc]);
        cr_assert_gt(fprintf(out, "%d\tx %s\n", doc, texts[doc]), 0);
    }
    cr_assert_eq(fclose(out), 0);
    pairdex_build_options options = {.struct_size = sizeof options, .positions = true};
    test_ok(pairdex_build(test_path("i"), &input, 1, &options, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL, &error);
    for (int i = 0; i < QUERIES; i++) {
        char query[3 * MOST_QUERY_CHARACTERS + 1];
        bool found[DOCUMENTS] = {0};
        pairdex_sink sink = {sizeof sink, found, .match = mark};
        make_text(&random, MOST_QUERY_CHARACTERS, false, query);
        test_ok(pairdex_search_one(index, NULL, query, &sink, &error), &error);
        for (int doc = 0; doc < DOCUMENTS; doc++)
            if (found[doc] != (strstr(texts[doc], query) != NULL))
                cr_assert_fail("%s is wrong about %s", query, texts[doc]);
    }
    pairdex_close(index);
}
