/* The arithmetic of the memory plan that budget.h lays out. The plan of a build decides how many
 * rules are learnt and how exact score bounds are, so changing it changes the bytes of indexes. */
#include "base/budget.h"

#include "base/assert.h"
#include "base/compiler.h"

/* Code, shared libraries and the main stack. */
#define RESERVED_BYTES (9 * PDX_MIB)
/* Enough for the default settings of every compressor, of which xz needs most. */
#define LEAST_READER_BYTES (11 * PDX_MIB)
/* A reader's windows, its record and its directory listings. */
#define READER_OWN_BYTES (2 * PDX_MIB)

#define TASK_BYTES (512 * PDX_KIB)
/* A task's stack, its tokenizer, and its blocks of the term dictionary and of document names. */
#define TASK_EXTRA_BYTES (128 * PDX_KIB)
#define LEAST_LARGE_BYTES (2 * PDX_MIB)
#define MOST_LARGE_BYTES (64 * PDX_MIB)

enum { LEAST_SLOTS = 128, ROOMY_SLOTS_PER_THREAD = 8, ROOMY_SHARES = 4, MOST_AHEAD_BLOCKS = 1024 };

static size_t minus(size_t whole_bytes, size_t taken_bytes)
{
    return whole_bytes - PDX_MIN(whole_bytes, taken_bytes);
}

size_t pdx_budget_usable(size_t cap_bytes)
{
    return minus(cap_bytes, RESERVED_BYTES + cap_bytes / 32);
}

size_t pdx_share_bytes(pdx_share share)
{
    return (size_t)((double)share.usable_bytes * share.fraction);
}

/* Sizes may come from a damaged manifest, so the result is kept within a size_t. */
static double usable_needed(pdx_share share, uint64_t size_bytes)
{
    PDX_ASSERT(share.fraction > 0 && share.fraction <= 1);
    return PDX_MIN((double)size_bytes / share.fraction, 1e18);
}

bool pdx_share_holds(pdx_share share, uint64_t size_bytes)
{
    return usable_needed(share, size_bytes) <= (double)share.usable_bytes;
}

size_t pdx_share_cap_mib(pdx_share share, uint64_t size_bytes)
{
    return ((size_t)usable_needed(share, size_bytes) + RESERVED_BYTES) / 31 * 32 / PDX_MIB + 1;
}

pdx_segment_budget pdx_budget_segment(size_t usable_bytes)
{
    size_t beside_writer = minus(usable_bytes, PDX_BUDGET_WRITER_BYTES);
    size_t reader_bytes = PDX_MAX(beside_writer / 6, LEAST_READER_BYTES);
    return (pdx_segment_budget){
        .fingerprint_bytes = usable_bytes / 2,
        .parse_bytes = beside_writer,
        .import_reader_bytes = reader_bytes,
        .import_sorter_bytes = minus(beside_writer, reader_bytes),
        .text_bytes = minus(beside_writer, PDX_BUDGET_WRITER_BYTES),
        .id_table_bytes = usable_bytes / 8,
        .run_merge_bytes = minus(usable_bytes / 4 * 3, 2 * PDX_BUDGET_WRITER_BYTES),
        .merge_sources = {usable_bytes, 0.55},
        .lengths_bytes = usable_bytes / 4,
        .encode_bytes = beside_writer,
    };
}

pdx_parse_budget pdx_budget_parse(size_t parse_bytes)
{
    size_t reader_bytes =
        PDX_MIN(PDX_MAX(parse_bytes / 6, LEAST_READER_BYTES), parse_bytes / 8 * 5);
    size_t rest_bytes = parse_bytes - reader_bytes;
    return (pdx_parse_budget){
        .reader_bytes = reader_bytes,
        .rest_bytes = rest_bytes,
        .prefetch_bytes = PDX_MIN(rest_bytes / 8, 256 * PDX_MIB),
        .batches_bytes = rest_bytes / 3,
        .most_batches_bytes = rest_bytes / 2,
    };
}

pdx_reader_budget pdx_budget_reader(size_t reader_bytes)
{
    return (pdx_reader_budget){
        .decompress_bytes = minus(reader_bytes, READER_OWN_BYTES),
        .listing_bytes = PDX_MAX(reader_bytes / 64, 64 * PDX_KIB),
    };
}

size_t pdx_budget_whole_pages(size_t decompress_bytes)
{
    return decompress_bytes / 3 * 2;
}

size_t pdx_budget_reader_cap_mib(uint64_t decompress_bytes)
{
    uint64_t reader_bytes = PDX_MIN(decompress_bytes, (uint64_t)1 << 56) + READER_OWN_BYTES;
    if (reader_bytes <= LEAST_READER_BYTES)
        return PDX_LEAST_MEMORY / PDX_MIB;
    return pdx_share_cap_mib((pdx_share){0, 1}, 6 * reader_bytes + PDX_BUDGET_WRITER_BYTES);
}

size_t pdx_budget_zip_directory(size_t left_bytes)
{
    return left_bytes / 2;
}

size_t pdx_budget_spill(size_t sorter_bytes)
{
    return sorter_bytes / 16;
}

pdx_encode_budget pdx_budget_encode(size_t encode_bytes)
{
    return (pdx_encode_budget){
        .pair_table_bytes = encode_bytes / 2,
        .choice_bytes = encode_bytes / 8,
        .rules_bytes = encode_bytes / 8,
        .chunks_bytes = encode_bytes / 4,
        .cuts_bytes = encode_bytes / 2,
    };
}

uint64_t pdx_budget_reordered_documents(size_t usable_bytes)
{
    return minus(usable_bytes, 3 * PDX_BUDGET_WRITER_BYTES) / 8;
}

pdx_reorder_budget pdx_budget_reorder(size_t usable_bytes, uint32_t documents, size_t map_bytes)
{
    PDX_ASSERT(documents <= pdx_budget_reordered_documents(usable_bytes));
    size_t lengths_bytes = documents * sizeof(uint16_t);
    size_t source_bytes = minus(usable_bytes / 8 * 7,
                                2 * PDX_BUDGET_WRITER_BYTES + PDX_MIB + map_bytes + lengths_bytes);
    return (pdx_reorder_budget){
        .source = {usable_bytes, (double)source_bytes / (double)usable_bytes},
        .bundles_bytes = usable_bytes / 8,
        .range_bytes = usable_bytes / 4,
        .terms_bytes = usable_bytes / 4,
        .part_bytes = usable_bytes / 10 * 7,
        .pages_bytes = usable_bytes / 16,
        .names_bytes = usable_bytes / 8 + map_bytes,
        .list_bytes = usable_bytes / 8,
    };
}

pdx_update_budget pdx_budget_update(size_t usable_bytes)
{
    return (pdx_update_budget){
        .scanned_segment = {usable_bytes, 0.25},
        .pending_deletes = {usable_bytes, 0.25},
        .duplicates_bytes = usable_bytes / 3 * 2,
        .id_set_bytes = usable_bytes / 4,
        .id_file_bytes = usable_bytes / 2,
        .early_terms = {usable_bytes, 0.75 / 8},
        .terms = {usable_bytes, 0.75},
    };
}

pdx_read_budget pdx_budget_read(size_t usable_bytes)
{
    return (pdx_read_budget){
        .index = {usable_bytes, 2.0 / 3},
        .query_file_bytes = PDX_MIN(usable_bytes / 8, 32 * PDX_MIB),
        .exported_index = {usable_bytes, 4.0 / 9},
        .verified_segment = {usable_bytes, 0.6},
        .verified_freqs_bytes = usable_bytes / 4,
    };
}

pdx_search_budget pdx_budget_search(const pdx_search_demand *demand)
{
    PDX_ASSERT(demand->depth > 0);
    size_t ids_bytes = demand->usable_bytes / 32;
    size_t taken =
        demand->resident_bytes + ids_bytes + pdx_budget_read(demand->usable_bytes).query_file_bytes;
    size_t total = demand->usable_bytes - PDX_MIN(taken, demand->usable_bytes / 8 * 7);
    size_t cache = demand->cache_given ? demand->cache_bytes : total / 4;
    size_t rest = total - PDX_MIN(cache, minus(total, 8 * LEAST_LARGE_BYTES));

    pdx_search_budget plan = {.task_bytes = TASK_BYTES, .ids_bytes = ids_bytes};
    plan.large_bytes =
        PDX_CLAMP(rest / 8 * 5, LEAST_LARGE_BYTES, PDX_MAX(MOST_LARGE_BYTES, rest / 4));
    size_t quarter = minus(rest, plan.large_bytes) / 4;
    size_t each_task =
        TASK_BYTES + TASK_EXTRA_BYTES + demand->task_extra_bytes + 4 * demand->block_bytes;
    size_t most_tasks = PDX_MAX(3 * quarter / each_task, 1U);
    plan.threads = (unsigned)PDX_CLAMP(most_tasks, 1U, PDX_MAX(demand->threads, 1U));
    plan.tasks = (unsigned)PDX_MIN(demand->depth, most_tasks / plan.threads);
    size_t tasks = (size_t)plan.threads * plan.tasks;
    plan.slots = PDX_MAX(4 * tasks, (size_t)LEAST_SLOTS);
    plan.roomy_slots = PDX_MIN((size_t)ROOMY_SLOTS_PER_THREAD * plan.threads, plan.slots / 8);
    size_t shares = plan.slots + (ROOMY_SHARES - 1) * plan.roomy_slots;
    plan.match_bytes = demand->matching ? PDX_MIN(quarter / shares, PDX_MIB) : 0;
    plan.roomy_bytes = PDX_MIN(ROOMY_SHARES * plan.match_bytes, PDX_MIB);

    size_t left = minus(total, plan.large_bytes + tasks * each_task + shares * plan.match_bytes);
    plan.ahead_blocks = PDX_MIN(left / 2 / tasks / demand->block_bytes, (size_t)MOST_AHEAD_BLOCKS);
    plan.cache_bytes = demand->cache_given ? PDX_MIN(cache, left) : left;
    return plan;
}
