/* Runs are sorted in place by their bytes, the most significant first (McIlroy, Bostic and McIlroy,
 * "Engineering radix sort"), and appended to one temporary file. Their memory is then divided into
 * a buffer for each run, and one merge reads them all.
 *
 * The merge is a tournament. Node i of the tree has the children 2i and 2i + 1, and the runs are
 * its leaves. Invariant: each node names the run below it whose next pair is the least. */
#include "index/ids/pair_sorter.h"

#include <string.h>

#include "base/compiler.h"
#include "base/insertion_sort.h"
#include "base/memory.h"

#define MOST_RUN_BYTES (256 * PDX_MIB)

enum { DIGITS = sizeof(pdx_key_value), DIGIT_VALUES = 256, FEW_PAIRS = 48 };

typedef struct run {
    pdx_key_value *at, *end; /* its buffered pairs, of which there are none only at its end */
    uint64_t next, until;    /* the pairs of the file that it has still to buffer */
} run;

struct pdx_pair_sorter {
    pdx_temp_dir *temp_dir;
    pdx_temp *file;         /* the runs, all full but the last; NULL until one is spilled */
    pdx_key_value *pairs;   /* the open run, and later the buffers */
    size_t count, capacity; /* the pairs in the open run, and in a full one */
    run *runs;              /* NULL until the input ends */
    size_t run_count;
    uint32_t *tree; /* the number of a run at each node, from the root at 1 on */
};

pdx_pair_sorter *pdx_pair_sorter_create(size_t memory_bytes, pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_pair_sorter *sorter = pdx_alloc(sizeof *sorter, err);
    if (sorter == NULL)
        return NULL;
    sorter->temp_dir = temp_dir;
    /* A quarter is left for `runs` and `tree`. */
    sorter->capacity = PDX_MIN(memory_bytes / 4 * 3, MOST_RUN_BYTES) / sizeof *sorter->pairs;
    PDX_ASSERT(sorter->capacity > 0);
    sorter->pairs = pdx_alloc_array(sorter->capacity, sizeof *sorter->pairs, err);
    if (sorter->pairs != NULL)
        return sorter;
    pdx_free(sorter);
    return NULL;
}

void pdx_pair_sorter_free(pdx_pair_sorter *sorter)
{
    if (sorter == NULL)
        return;
    pdx_temp_close(sorter->file);
    pdx_free(sorter->pairs);
    pdx_free(sorter->runs);
    pdx_free(sorter->tree);
    pdx_free(sorter);
}

static bool is_less(pdx_key_value a, pdx_key_value b)
{
    return a.key < b.key || (a.key == b.key && a.value < b.value);
}

static unsigned digit_of(pdx_key_value pair, unsigned digit)
{
    return (uint8_t)((digit < DIGITS / 2 ? pair.key : pair.value) >> (56 - digit % 8 * 8));
}

/* Moves each pair to the bucket of its digit, and tells where the buckets end. */
static void distribute(pdx_key_value *pairs, size_t count, unsigned digit, uint32_t *ends)
{
    uint32_t free_at[DIGIT_VALUES] = {0};
    for (size_t i = 0; i < count; i++)
        free_at[digit_of(pairs[i], digit)]++;
    for (uint32_t bucket = 0, start = 0; bucket < DIGIT_VALUES; start = ends[bucket++]) {
        ends[bucket] = start + free_at[bucket];
        free_at[bucket] = start;
    }
    for (unsigned bucket = 0; bucket < DIGIT_VALUES; bucket++)
        while (free_at[bucket] < ends[bucket]) {
            pdx_key_value pair = pairs[free_at[bucket]];
            uint32_t home = free_at[digit_of(pair, digit)]++;
            if (digit_of(pair, digit) != bucket) {
                pairs[free_at[bucket]] = pairs[home];
                pairs[home] = pair;
            }
        }
}

/* The pairs agree in all digits before `digit`. */
static void sort_run(pdx_key_value *pairs, size_t count, unsigned digit)
{
    if (count <= FEW_PAIRS || digit == DIGITS) {
        PDX_INSERTION_SORT(pairs, count, is_less);
        return;
    }
    uint32_t ends[DIGIT_VALUES];
    distribute(pairs, count, digit, ends);
    for (uint32_t bucket = 0, start = 0; bucket < DIGIT_VALUES; start = ends[bucket++])
        sort_run(pairs + start, ends[bucket] - start, digit + 1);
}

static bool spill(pdx_pair_sorter *sorter, pdx_error *err)
{
    size_t count = sorter->count;
    sort_run(sorter->pairs, count, 0);
    sorter->count = 0;
    if (++sorter->run_count > sorter->capacity / 8)
        return pdx_fail(err, PDX_ERR_MEMORY, "too many ids to sort: raise --memory");
    if (sorter->file == NULL)
        sorter->file = pdx_temp_create(sorter->temp_dir, err);
    return sorter->file != NULL &&
           pdx_temp_append(sorter->file, sorter->pairs, count * sizeof *sorter->pairs, NULL, err);
}

bool pdx_pair_sorter_add(pdx_pair_sorter *sorter, pdx_key_value pair, pdx_error *err)
{
    PDX_ASSERT(sorter->runs == NULL);
    if (sorter->count == sorter->capacity && !spill(sorter, err))
        return false;
    sorter->pairs[sorter->count++] = pair;
    return true;
}

static bool refill(pdx_pair_sorter *sorter, size_t number, pdx_error *err)
{
    run *source = &sorter->runs[number];
    size_t room = sorter->capacity / sorter->run_count;
    size_t count = PDX_MIN(room, source->until - source->next);
    source->at = sorter->pairs + number * room;
    source->end = source->at + count;
    source->next += count;
    return count == 0 || pdx_temp_read(sorter->file, (source->next - count) * sizeof *source->at,
                                       source->at, count * sizeof *source->at, err);
}

static void play(pdx_pair_sorter *sorter, size_t node)
{
    const uint32_t *children = sorter->tree + 2 * node;
    const run *left = &sorter->runs[children[0]], *right = &sorter->runs[children[1]];
    sorter->tree[node] = children[left->at == left->end ||
                                  (right->at < right->end && is_less(*right->at, *left->at))];
}

bool pdx_pair_sorter_seal(pdx_pair_sorter *sorter, pdx_error *err)
{
    if (sorter->file != NULL && !spill(sorter, err))
        return false;
    size_t runs = sorter->run_count = PDX_MAX(sorter->run_count, 1U);
    sorter->runs = pdx_alloc_array(runs, sizeof *sorter->runs, err);
    sorter->tree = pdx_alloc_array(2 * runs, sizeof *sorter->tree, err);
    if (sorter->runs == NULL || sorter->tree == NULL)
        return false;
    if (sorter->file == NULL) {
        sort_run(sorter->pairs, sorter->count, 0);
        sorter->runs[0] = (run){.at = sorter->pairs, .end = sorter->pairs + sorter->count};
        return true;
    }
    uint64_t total = pdx_temp_size(sorter->file) / sizeof *sorter->pairs;
    for (size_t i = 0; i < runs; i++) {
        sorter->runs[i].next = i * sorter->capacity;
        sorter->runs[i].until = PDX_MIN((i + 1) * sorter->capacity, total);
        sorter->tree[runs + i] = (uint32_t)i;
        if (!refill(sorter, i, err))
            return false;
    }
    for (size_t node = runs - 1; node > 0; node--)
        play(sorter, node);
    return true;
}

bool pdx_pair_sorter_next(pdx_pair_sorter *sorter, pdx_key_value *pair, pdx_error *err)
{
    size_t number = sorter->tree[1];
    run *winner = &sorter->runs[number];
    if (winner->at == winner->end)
        return false;
    *pair = *winner->at++;
    if (winner->at == winner->end && !refill(sorter, number, err))
        return false;
    for (size_t node = (sorter->run_count + number) / 2; node > 0; node /= 2)
        play(sorter, node);
    return true;
}
