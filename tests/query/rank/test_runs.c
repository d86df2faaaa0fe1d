/* Rankings of indexes whose documents share names, and of prefixes of any width. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/model.h"

enum { MOST_HITS = 4000 };

typedef struct run {
    size_t count, counted;
    char names[MOST_HITS][8];
    double scores[MOST_HITS];
} run;

static pairdex_error error;

static bool take(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    run *self = context;
    (void)snprintf(self->names[self->count], sizeof *self->names, "%.*s", (int)match->id.size,
                   match->id.data);
    self->scores[self->count++] = match->score;
    return true;
}

static bool count(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    ((run *)context)->counted = result->hits;
    return true;
}

static void rank(const char *name, const char *query, uint32_t top, bool matches, run *out)
{
    pairdex_index *index = pairdex_open(test_path(name), NULL, NULL, &error);
    pairdex_search_options options = {sizeof options, .top = top};
    pairdex_sink sink = {sizeof sink, out, matches ? take : NULL, .done = count};
    out->count = 0;
    test_ok(index != NULL && pairdex_search_one(index, &options, query, &sink, &error), &error);
    pairdex_close(index);
}

/* Document i has the name d(i mod names), and the same text whatever `names` is. */
static void build(const char *name, uint32_t documents, uint32_t names)
{
    test_random random = {5};
    char input[512];
    const char *inputs[] = {input};
    (void)snprintf(input, sizeof input, "%s", test_path("d.tsv"));
    FILE *out = fopen(input, "w");
    cr_assert_not_null(out);
    for (uint32_t i = 0; i < documents; i++) {
        (void)fprintf(out, "d%u\t", i % names);
        for (uint32_t left = 1 + test_random_below(&random, 9); left > 0; left--)
            (void)fprintf(out, " w%u", test_random_below(&random, 20));
        (void)fputc('\n', out);
    }
    cr_assert_eq(fclose(out), 0);
    pairdex_build_options options = {sizeof options, .replace = true, .freqs = true};
    test_ok(pairdex_build(test_path(name), inputs, 1, &options, NULL, NULL, &error), &error);
}

Test(runs, a_name_stands_once_with_its_best_score)
{
    static const char *const queries[] = {"w1", "w1 w2 w3", "w1 AND w2", "NOT w1", "w*"};
    static run all, distinct;
    build("all", MOST_HITS, MOST_HITS);
    for (uint32_t names = 1; names < MOST_HITS; names *= 7) {
        build("shared", MOST_HITS, names);
        for (uint32_t i = 0; i < 15; i++) {
            uint32_t top = (uint32_t[]){1, 10, 300}[i % 3];
            bool seen[MOST_HITS] = {false};
            size_t at = 0;
            rank("all", queries[i / 3], MOST_HITS, true, &all);
            rank("shared", queries[i / 3], top, true, &distinct);
            for (size_t hit = 0; hit < all.count && at < top; hit++) {
                uint32_t name = (uint32_t)strtoul(all.names[hit] + 1, NULL, 10) % names;
                if (!seen[name] &&
                    (at == distinct.count || all.scores[hit] != distinct.scores[at] ||
                     strtoul(distinct.names[at++] + 1, NULL, 10) != name))
                    cr_assert_fail("%s, %u names: hit %zu", queries[i / 3], names, at);
                seen[name] = true;
            }
            cr_assert_eq(distinct.count, at);
            rank("shared", queries[i / 3], top, false, &distinct);
            cr_assert_eq(distinct.counted, at);
        }
    }
}

/* Only the last document has more than 20 of the prefix's terms. */
Test(runs, deleted_terms_do_not_change_the_scores_of_a_prefix)
{
    static run narrow, wide;
    static char text[8192] = "extra\t";
    for (uint32_t i = 0; i < 500; i++)
        (void)snprintf(text + strlen(text), 16, " w%u", i);
    build("i", 300, 300);
    rank("i", "w*", 300, true, &narrow);
    char input[512];
    (void)snprintf(input, sizeof input, "%s", test_write("extra.tsv", text, strlen(text)));
    test_ok(
        pairdex_add(test_path("i"), (const char *[]){input}, 1, NULL, NULL, NULL, &error) &&
            pairdex_merge(test_path("i"), NULL, 0, NULL, NULL, NULL, &error) &&
            pairdex_delete(test_path("i"), (const char *[]){"extra"}, 1, NULL, NULL, NULL, &error),
        &error);
    rank("i", "w*", 300, true, &wide);
    cr_assert(wide.count == 300 && wide.scores[299] > 0);
    for (size_t i = 0; i < wide.count; i++)
        cr_assert(wide.scores[i] == narrow.scores[i] &&
                  strcmp(wide.names[i], narrow.names[i]) == 0);
}
