#include "base/bits.h"
#include "base/huffman.h"
#include "base/memory.h"
#include "base/threads.h"
#include "support/random.h"
#include "support/scratch.h"

Test(error, first_error_sticks_and_stays_one_line)
{
    pdx_error err = {0};
    cr_assert_not(pdx_fail(&err, PDX_ERR_INPUT, "a\nb"));
    cr_assert_not(pdx_fail_errno(&err, 2, "later"));
    cr_assert_eq(err.code, PDX_ERR_INPUT);
    cr_assert_str_eq(err.message, "a?b");
}

Test(memory, resize_keeps_contents_and_survives_failure)
{
    pdx_error err = {0};
    char *block = pdx_strdup("kept", &err);
    for (size_t size = 100; size < 10 * PDX_MIB; size *= 7) {
        block = pdx_resize(block, size, &err);
        cr_assert_str_eq(block, "kept");
    }
    pdx_memory_fail_nth(1);
    cr_assert_null(pdx_resize(block, 20 * PDX_MIB, &err));
    cr_assert_eq(err.code, PDX_ERR_MEMORY);
    cr_assert_str_eq(block, "kept");
    pdx_free(block);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(bits, fields_of_every_width_round_trip)
{
    static uint8_t data[8000];
    pdx_bit_writer out = pdx_bits_writer(data);
    test_random random = {1};
    for (unsigned i = 0; i < 1000; i++)
        pdx_bits_put(&out, pdx_low_bits(test_random_next(&random), i % 57), i % 57);
    random.state = 1;
    uint64_t position = 0;
    for (unsigned i = 0; i < 1000; position += i++ % 57)
        cr_assert_eq(pdx_bits_get(data, position, i % 57),
                     pdx_low_bits(test_random_next(&random), i % 57));
    cr_assert_eq(position, pdx_bits_written(&out));
}

Test(huffman, lengths_are_optimal_under_the_limit)
{
    const uint64_t counts[] = {1, 0, 1, 2, 4, 8};
    uint8_t lengths[6];
    uint16_t codes[6];
    pdx_huffman_lengths(counts, 6, 15, lengths);
    cr_assert_arr_eq(lengths, ((uint8_t[]){4, 0, 4, 3, 2, 1}), 6);
    pdx_huffman_lengths(counts, 6, 3, lengths);
    cr_assert_arr_eq(lengths, ((uint8_t[]){3, 0, 3, 3, 3, 1}), 6);
    cr_assert(pdx_huffman_codes(lengths, 6, codes));
    cr_assert_not(pdx_huffman_codes((uint8_t[]){1, 1, 1}, 3, codes));
}

typedef struct squares {
    unsigned produced, consumed, failing;
    unsigned slots[5];
} squares;

static bool produce(void *context, unsigned slot, bool *done, pdx_error *err)
{
    squares *run = context;
    (void)err;
    *done = run->produced == 1000;
    run->slots[slot] = run->produced++;
    return true;
}

static bool square(void *context, unsigned slot, unsigned thread, pdx_error *err)
{
    squares *run = context;
    (void)thread;
    if (run->slots[slot] == run->failing)
        return pdx_fail(err, PDX_ERR_LIMIT, "job %u", run->failing);
    run->slots[slot] *= run->slots[slot];
    return true;
}

static bool consume(void *context, unsigned slot, pdx_error *err)
{
    squares *run = context;
    unsigned job = run->consumed++;
    return run->slots[slot] == job * job || pdx_fail(err, PDX_ERR_INPUT, "out of order");
}

Test(threads, pipeline_keeps_order_and_reports_the_failure)
{
    pdx_error err = {0};
    squares run = {.failing = 5000};
    pdx_pipeline pipeline = {4, 5, &run, produce, square, consume, NULL};
    test_ok(pdx_pipeline_run(&pipeline, &err), &err);
    cr_assert_eq(run.consumed, 1000);
    run = (squares){.failing = 77};
    cr_assert_not(pdx_pipeline_run(&pipeline, &err));
    cr_assert_str_eq(err.message, "job 77");
}
