#include <criterion/criterion.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "codec/positions/freq_block.h"
#include "support/random.h"

static uint32_t random_value(test_random *random, unsigned usual_bits, bool outliers)
{
    unsigned bits = outliers && test_random_below(random, 8) == 0 ? 32 : usual_bits;
    return (uint32_t)pdx_low_bits(test_random_next(random), test_random_below(random, bits + 1));
}

/* Picking may decline a block. Returns false only for a wrong frequency. */
static bool picks(test_random *random, const uint8_t *data, uint32_t size_bytes, uint32_t count,
                  const uint32_t *values, unsigned *picked_blocks)
{
    uint32_t places[PDX_GOLOMB_VALUES], freqs[PDX_GOLOMB_VALUES];
    size_t picked = 0;
    for (uint32_t at = test_random_below(random, count); at < count;
         at += 1 + test_random_below(random, 40))
        places[picked++] = at;
    if (!pdx_freqs_pick(data, size_bytes, count, places, picked, freqs))
        return true;
    ++*picked_blocks;
    while (picked > 0 && freqs[picked - 1] == values[places[picked - 1]])
        picked--;
    return picked == 0;
}

static bool sums_a_part(test_random *random, const pdx_golomb_block *block, const uint8_t *data,
                        const uint32_t *values)
{
    uint32_t sums[1 + PDX_GOLOMB_VALUES + PDX_GOLOMB_SLACK] = {(uint32_t)test_random_next(random)};
    uint32_t from = test_random_below(random, block->count);
    uint32_t count = 1 + test_random_below(random, block->count - from);
    bool same = pdx_golomb_block_sums(block, data, from, count, sums);
    for (uint32_t i = 0; same && i < count; i++)
        same = sums[i + 1] - sums[i] - 1 == values[from + i];
    return same;
}

static void check_round_trips(void)
{
    test_random random = {1};
    unsigned picked_blocks = 0;
    for (unsigned trial = 0; trial < 20000; trial++) {
        uint8_t data[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK] = {0};
        uint32_t values[PDX_GOLOMB_VALUES], back[PDX_GOLOMB_VALUES];
        uint32_t count =
            trial % 2 ? PDX_GOLOMB_VALUES : 1 + test_random_below(&random, PDX_GOLOMB_VALUES);
        for (uint32_t i = 0; i < count; i++)
            values[i] = random_value(&random, trial % 33, trial % 5 == 0);
        pdx_bit_writer out = pdx_bits_writer(data);
        pdx_golomb_block block;
        pdx_golomb_block_put(&out, values, count);
        bool same = pdx_golomb_block_open(&block, data, 0, count) &&
                    block.end == pdx_bits_written(&out) &&
                    pdx_golomb_block_values(&block, data, back) &&
                    sums_a_part(&random, &block, data, values);
        for (uint32_t i = 0; same && i < count; i++) {
            same = back[i] - 1 == values[i];
            values[i] = trial % 3 == 0 && i % 9 != 0 ? 1 : PDX_MAX(values[i], 1U);
        }
        out = pdx_bits_writer(data);
        pdx_freqs_put(&out, values, count);
        if (!same ||
            !picks(&random, data, (uint32_t)pdx_bits_to_bytes(pdx_bits_written(&out)), count,
                   values, &picked_blocks) ||
            !pdx_freqs_get(data, (uint32_t)pdx_bits_to_bytes(pdx_bits_written(&out)), count,
                           back) ||
            memcmp(values, back, count * sizeof *back) != 0)
            cr_assert_fail("trial %u", trial);
    }
    cr_assert(picked_blocks > 5000 || !pdx_cpu_is_fast());
}

Test(golomb_block, numbers_and_frequencies_of_any_width_come_back)
{
    check_round_trips();
}

Test(golomb_block, so_they_do_without_avx2)
{
    cr_assert_eq(setenv("PAIRDEX_PORTABLE", "1", 1), 0);
    check_round_trips();
}
