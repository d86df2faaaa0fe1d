/* Recursive graph bisection: splits the documents in two (split.c), and each half again, down to
 * leaves, which are ordered one document at a time (leaf.c). The new order is that of the leaves,
 * from left to right.
 *
 * A part is split on disk while it is too large for memory, with all threads on its pages. One that
 * fits is loaded and finished before the next is touched. There, too, the threads first share each
 * split; once there is a part for every thread, each takes parts of its own. */
#include "reorder/bisection.h"

#include "base/bits.h"
#include "base/compiler.h"
#include "base/threads.h"
#include "reorder/leaf.h"
#include "reorder/split.h"

enum {
    TERM_BYTES = PDX_MAX((int)PDX_SPLIT_TERM_BYTES, (int)PDX_LEAF_TERM_BYTES),
    PARTS_PER_THREAD = 8, /* so many even out their unequal costs */
    MOST_DEPTH = 32,      /* of the recursion, since docids have 32 bits */
};

typedef struct bisection {
    const pdx_bisection_options *options;
    pdx_log_table logs;
    pdx_bisection_progress progress;
    pdx_part *parts;  /* those of one level of the part in memory */
    pdx_part *halves; /* receives those of the next level */
} bisection;

uint32_t pdx_bisection_most_terms(const pdx_reorder_budget *budget)
{
    return (uint32_t)PDX_MIN(budget->terms_bytes / TERM_BYTES, (size_t)INT32_MAX);
}

/* Allocates scratch memory that serves the part and all parts of it. */
static bool open_scratch(bisection *run, const pdx_part *part, unsigned threads,
                         pdx_split_options *split, pdx_error *err)
{
    *split = (pdx_split_options){&run->logs, &run->progress, threads,
                                 pdx_alloc_array(part->terms, TERM_BYTES, err),
                                 pdx_alloc_array(part->documents, PDX_SPLIT_DOCUMENT_BYTES, err)};
    return !pdx_failed(err);
}

static void close_scratch(pdx_split_options *split)
{
    pdx_free(split->term_scratch);
    pdx_free(split->document_scratch);
}

static bool split_once(bisection *run, const pdx_part *part, unsigned threads, pdx_part halves[2],
                       pdx_error *err)
{
    pdx_split_options split;
    bool ok = open_scratch(run, part, threads, &split, err) && pdx_split(part, &split, halves, err);
    close_scratch(&split);
    return ok;
}

static bool split_task(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)thread;
    bisection *run = context;
    return split_once(run, &run->parts[item], 1, &run->halves[2 * item], err);
}

/* Takes one part all the way down to its leaves, depth first. */
static bool finish_task(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)thread;
    bisection *run = context;
    pdx_part waiting[MOST_DEPTH] = {run->parts[item]};
    pdx_split_options split;
    bool ok = open_scratch(run, waiting, 1, &split, err);
    for (size_t count = 1; ok && count > 0;) {
        pdx_part part = waiting[--count];
        if (part.documents <= PDX_LEAF_DOCUMENTS) {
            pdx_order_leaf(&part, split.term_scratch);
            continue;
        }
        ok = pdx_split(&part, &split, &waiting[count], err);
        count += 2;
    }
    close_scratch(&split);
    return ok;
}

/* How many of the level's parts have room for their tables of terms at the same time. */
static unsigned threads_for(const bisection *run, size_t count)
{
    size_t terms = 1;
    for (size_t i = 0; i < count; i++)
        terms = PDX_MAX(terms, run->parts[i].terms);
    return (unsigned)PDX_CLAMP(pdx_bisection_most_terms(&run->options->budget) / terms, 1U,
                               run->options->threads);
}

static bool split_level(bisection *run, size_t count, pdx_error *err)
{
    unsigned threads = run->options->threads;
    if (count >= threads && threads_for(run, count) == threads)
        return pdx_parallel_for(threads, count, split_task, run, err);
    for (size_t i = 0; i < count; i++)
        if (!split_once(run, &run->parts[i], threads, &run->halves[2 * i], err))
            return false;
    return true;
}

/* Leaves the `starts` of a part in memory in the new order. */
static bool order_in_memory(bisection *run, const pdx_part *part, pdx_error *err)
{
    size_t enough = (size_t)PARTS_PER_THREAD * run->options->threads, count = 1;
    pdx_part *levels = pdx_alloc_array(4 * enough, sizeof *levels, err);
    if (levels == NULL)
        return false;
    run->parts = levels;
    run->halves = levels + 2 * enough;
    run->parts[0] = *part;
    bool ok = true;
    /* The first part of a level is never larger than another. */
    for (; ok && count < enough && run->parts[0].documents > PDX_LEAF_DOCUMENTS; count *= 2) {
        ok = split_level(run, count, err);
        pdx_part *done = run->parts;
        run->parts = run->halves;
        run->halves = done;
    }
    ok = ok && pdx_parallel_for(threads_for(run, count), count, finish_task, run, err);
    pdx_free(levels);
    return ok;
}

static bool load_and_order(bisection *run, pdx_part part, pdx_temp *order, pdx_error *err)
{
    bool ok = pdx_part_load(&part, err) && order_in_memory(run, &part, err);
    for (uint32_t i = 0; ok && i < part.documents; i++)
        part.starts[i] = pdx_part_record(&part, i)->doc;
    ok = ok && pdx_temp_append(order, part.starts, part.documents * sizeof *part.starts, NULL, err);
    pdx_free(part.starts);
    pdx_free(part.values);
    return ok;
}

static bool fits(const pdx_part *part, const pdx_reorder_budget *budget)
{
    uint64_t size_bytes = part->until - part->from;
    return part->documents <= PDX_LEAF_DOCUMENTS ||
           (size_bytes / sizeof(uint32_t) <= UINT32_MAX &&
            size_bytes + part->documents * (sizeof *part->starts + PDX_SPLIT_DOCUMENT_BYTES) <=
                budget->part_bytes);
}

bool pdx_bisect(const pdx_part *whole, const pdx_bisection_options *options, pdx_temp *order,
                pdx_error *err)
{
    PDX_ASSERT(whole->file != NULL && whole->terms <= pdx_bisection_most_terms(&options->budget));
    uint64_t levels = pdx_bit_width((whole->documents - 1) / PDX_LEAF_DOCUMENTS);
    bisection run = {options, .progress = {options->observer, whole->until - whole->from,
                                           .total = whole->documents * levels}};
    pdx_log_table_fill(&run.logs);
    unsigned readers = (unsigned)PDX_CLAMP(options->budget.pages_bytes / PDX_SPLIT_READER_BYTES, 1U,
                                           options->threads);
    pdx_part waiting[MOST_DEPTH] = {*whole};
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        pdx_part part = waiting[--count], halves[2];
        if (fits(&part, &options->budget)) {
            ok = load_and_order(&run, part, order, err);
        } else if ((ok = split_once(&run, &part, readers, halves, err))) {
            waiting[count++] = halves[1];
            waiting[count++] = halves[0];
        }
    }
    return ok;
}
