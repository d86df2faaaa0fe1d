#include "base/compiler.h"
#include "base/memory.h"
#include "extsort/sorter.h"
#include "support/occurrences.h"
#include "support/scratch.h"

enum { MOST_ADDED = 1500 };

/* Any bytes, from few, so that terms share beginnings and are prefixes of each other. */
static pdx_bytes term_number(uint32_t number, uint8_t *out)
{
    size_t size = number % 50 == 7 ? PDX_MAX_TERM_BYTES - 16 : 0;
    memset(out, 'p', size);
    for (uint32_t rest = number + 1; rest > 0; rest = (rest - 1) / 3)
        out[size++] = (const uint8_t[]){0, 'a', 0xFF}[(rest - 1) % 3];
    return (pdx_bytes){out, size};
}

static void add_lists(pdx_sorter *sorter, uint32_t terms, uint32_t calls, test_random *random,
                      test_occurrences *all)
{
    pdx_error err = {0};
    uint32_t *next_doc = pdx_alloc_array(terms, sizeof *next_doc, &err);
    uint8_t bytes[PDX_MAX_TERM_BYTES];
    uint32_t docs[MOST_ADDED];
    uint32_t freqs[MOST_ADDED];
    for (uint32_t call = 0; call < calls; call++) {
        uint32_t number = test_random_below(random, terms);
        pdx_bytes term = term_number(number, bytes);
        size_t count = test_random_below(random, call % 997 == 5 ? MOST_ADDED : 4);
        for (size_t i = 0; i < count; i++) {
            uint32_t leap = next_doc[number] == 0 && number % 3 == 0 ? 1900000000 : 0;
            docs[i] = next_doc[number] + leap +
                      test_random_below(random, 1U << test_random_below(random, 16));
            next_doc[number] = docs[i] + 1;
            freqs[i] = test_random_below(random, 500) == 0 ? 200 : 1;
            for (uint32_t position = 0; position < freqs[i]; position++)
                test_occurrences_add(all, term, docs[i], position);
        }
        if (!pdx_sorter_add(sorter, term, docs, freqs, count, &err))
            cr_assert_fail("%s", err.message);
    }
    pdx_free(next_doc);
}

static pdx_sorter_counts check_sort(pdx_sorter_options options, uint32_t terms, uint32_t calls,
                                    test_random *random)
{
    pdx_error err = {0};
    pdx_temp_dir dir = {.path = test_dir()};
    test_occurrences all = {0};
    options.temp_dir = &dir;
    pdx_sorter *sorter = pdx_sorter_create(&options, &err);
    test_ok(sorter, &err);
    add_lists(sorter, terms, calls, random, &all);
    test_ok(pdx_sorter_seal(sorter, &err), &err);
    pdx_postings *stream = pdx_sorter_merge(sorter, options.memory_bytes, &err);
    test_ok(stream, &err);
    test_occurrences_check(&all, stream, options.index_options, random);
    pdx_sorter_counts counts = pdx_sorter_count(sorter);
    pdx_sorter_free(sorter);
    test_occurrences_free(&all);
    cr_assert(dir.bytes == 0 && pdx_memory_live_blocks() == 0);
    return counts;
}

Test(sorter, many_runs_and_passes)
{
    for (uint32_t seed = 0; seed < 12; seed++) {
        test_random random = {seed};
        pdx_sorter_options options = {.index_options = seed % 2 ? PDX_INDEX_FREQS : PDX_INDEX_DOCS,
                                      .memory_bytes = 3000 + 500 * seed,
                                      .fan_in = seed % 6};
        pdx_sorter_counts counts = check_sort(options, 10 + 300 * seed, 5000, &random);
        cr_assert(counts.runs > 25 && counts.merge_passes >= 3);
    }
}

Test(sorter, one_large_run_sorted_by_several_threads)
{
    test_random random = {1};
    pdx_sorter_options options = {.memory_bytes = 32 * PDX_MIB, .threads = 3};
    pdx_sorter_counts counts = check_sort(options, 60000, 60000, &random);
    cr_assert(counts.runs == 1 && counts.merge_passes == 1);
}

Test(sorter, no_input)
{
    test_random random = {1};
    cr_assert_eq(check_sort((pdx_sorter_options){.memory_bytes = PDX_MIB}, 1, 0, &random).runs, 0);
}
