/* Rice blocks on both paths: round trips, and damage that must be refused or stay in range. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "codec/docids/rice_block.h"
#include "support/random.h"

static bool round_trips(test_random *random, unsigned trial)
{
    uint8_t data[512] = {0};
    uint32_t gaps[PDX_RICE_POSTINGS], docs[PDX_RICE_POSTINGS + PDX_RICE_SLACK];
    unsigned low_bits = 0, start = trial % 13;
    uint32_t least = trial % 3 * 500000000, end_doc = least;
    for (size_t i = 0; i < PDX_RICE_POSTINGS; i++) {
        bool outlier = trial % 4 == 0 && i == trial / 4 % PDX_RICE_POSTINGS;
        end_doc += gaps[i] = 1 + test_random_below(random, 1U << (trial % 23 + 4 * outlier));
    }
    uint32_t bits = pdx_rice_block_bits(gaps, &low_bits);
    pdx_bit_writer out = pdx_bits_writer(data);
    pdx_bits_put(&out, (1U << start) - 1, start);
    pdx_rice_block_put(&out, gaps, low_bits);
    bool right = pdx_bits_written(&out) == start + bits;
    pdx_bits_put(&out, 0xFFFF, 16);
    right = right && !pdx_rice_block_get(data, start, start + bits, least, end_doc - 1, docs) &&
            pdx_rice_block_get(data, start, start + bits, least, end_doc, docs);
    for (uint32_t i = 0, doc = least - 1; right && i < PDX_RICE_POSTINGS; i++)
        right = docs[i] == (doc += gaps[i]);

    uint32_t flipped = start + test_random_below(random, bits);
    data[flipped / 8] ^= (uint8_t)(1U << flipped % 8);
    if (pdx_rice_block_get(data, start, start + bits, least, end_doc, docs))
        for (uint32_t i = 0; right && i < PDX_RICE_POSTINGS; least = docs[i++] + 1)
            right = docs[i] >= least && docs[i] < end_doc;
    return right;
}

static void check_round_trips(void)
{
    test_random random = {2};
    for (unsigned trial = 0; trial < 5000; trial++)
        if (!round_trips(&random, trial))
            cr_assert_fail("trial %u", trial);
}

Test(rice_block, gaps_of_any_size_come_back)
{
    check_round_trips();
}

Test(rice_block, so_they_do_without_avx2)
{
    cr_assert_eq(setenv("PAIRDEX_PORTABLE", "1", 1), 0);
    check_round_trips();
}
