/* Both ways to join positions, against comparing every pair. */
#include <criterion/criterion.h>

#include "query/match/position_join.h"
#include "support/random.h"

enum { MOST = 40, ROOM = MOST + 8 };

/* Increasing positions, some of them perhaps at the top of the range. What follows them is close
 * to them, so that reading too far gives false matches. */
static pdx_position_piece draw(test_random *random, uint32_t *sums)
{
    pdx_position_piece piece = {
        sums, (uint32_t)test_random_next(random),
        1 + test_random_below(random, MOST >> test_random_below(random, 4))};
    uint32_t leap = test_random_below(random, 4 * piece.count), position = 0;
    for (uint32_t i = 0; i < ROOM; i++) {
        position += 1 + test_random_below(random, 3);
        if (i == leap && i < piece.count)
            position = UINT32_MAX - 3 * (piece.count - 1 - i);
        sums[i] = position + piece.base;
    }
    return piece;
}

PDX_TARGET_AVX2 static uint32_t join_fast(pdx_position_piece candidates, pdx_position_piece other,
                                          int64_t distance, uint32_t *kept)
{
    return pdx_position_join_avx2(candidates, other, distance, kept);
}

Test(position_join, keeps_the_candidates_with_a_position_at_the_distance)
{
    test_random random = {1};
    for (unsigned trial = 0; trial < 100000; trial++) {
        uint32_t sums[2][ROOM], right[ROOM], kept[ROOM], count = 0;
        pdx_position_piece candidates = draw(&random, sums[0]), other = draw(&random, sums[1]);
        int64_t distance = (int64_t)test_random_below(&random, 21) - 10;
        pdx_position_join_fn *join = trial % 4 && pdx_cpu_is_fast() ? join_fast : pdx_position_join;
        for (uint32_t i = 0; i < candidates.count; i++)
            for (uint32_t j = 0; j < other.count; j++)
                if (pdx_position_at(candidates, i) + distance == pdx_position_at(other, j))
                    right[count++] = pdx_position_at(candidates, i);
        if (join(candidates, other, distance, kept) != count ||
            memcmp(kept, right, count * sizeof *kept) != 0 ||
            (join(candidates, other, distance, NULL) > 0) != (count > 0))
            cr_assert_fail("trial %u", trial);
    }
}
