/* The buffer of best hits against sorting them all. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "query/rank/best/top.h"
#include "support/random.h"

enum { MOST_HITS = 3000 };

static int best_first(const void *a, const void *b)
{
    const pdx_hit *x = a, *y = b;
    if (pdx_hit_score(*x) != pdx_hit_score(*y))
        return pdx_hit_score(*x) > pdx_hit_score(*y) ? -1 : 1;
    return x->place < y->place ? -1 : 1;
}

/* Scores are random, rising, falling or all equal, and documents come in no order. */
Test(top, keeps_the_best_in_any_order_of_scores)
{
    static pdx_hit all[MOST_HITS];
    pdx_error err = {0};
    pdx_arena arena = {.allowed_bytes = SIZE_MAX};
    pdx_query query = {.options = &(pdx_query_options){0}, .arena = &arena, .err = &err};
    test_random random = {3};
    for (uint32_t trial = 0; trial < 400; trial++) {
        uint32_t count = 1 + test_random_below(&random, MOST_HITS);
        pdx_top top;
        cr_assert(pdx_top_open(&top, &query, 1 + test_random_below(&random, 1U << trial % 12)));
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t scores[] = {test_random_below(&random, 50), i, count - i, 7, 0};
            all[i] = pdx_hit_of(scores[trial % 5], i % 3, i * 7919 % 100003);
            if (pdx_hit_score(all[i]) >= top.threshold)
                pdx_top_offer(&top, scores[trial % 5], i % 3, (uint32_t)all[i].place);
        }
        pdx_top_finish(&top);
        qsort(all, count, sizeof *all, best_first);
        cr_assert_eq(top.count, PDX_MIN(top.wanted, count));
        cr_assert_eq(memcmp(all, top.hits, top.count * sizeof *all), 0, "trial %u", trial);
        pdx_arena_free(&arena);
    }
}
