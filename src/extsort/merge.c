/* Merges runs through a binary min-heap of their readers. Invariant: the reader at the top has the
 * least term, and of the readers with that term it has the earliest documents. Lists are never
 * decoded here. */
#include "extsort/merge.h"

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"

/* Progress is reported after each REPORT_WORK of work. A byte of a list counts as 1, and a record's
 * head as HEAD_WORK. */
enum { HEAD_WORK = 32, REPORT_WORK = 1 << 20 };

/* The term's first 8 bytes, padded with zeros, as a number that compares as they do. */
static uint64_t prefix_of(pdx_bytes term)
{
    uint64_t bytes = __builtin_bswap64(pdx_load64(term.data));
    return term.size >= 8 ? bytes : bytes & ~(UINT64_MAX >> 8 * term.size);
}

static bool precedes(pdx_merge_item a, pdx_merge_item b)
{
    if (a.prefix != b.prefix)
        return a.prefix < b.prefix;
    int order = pdx_term_order(a.run->record.term, b.run->record.term);
    return order != 0 ? order < 0 : a.run < b.run;
}

static void sift_down(pdx_merge *merge, size_t at)
{
    pdx_merge_item *heap = merge->heap;
    pdx_merge_item moved = heap[at];
    for (size_t child = 2 * at + 1; child < merge->heap_count; child = 2 * at + 1) {
        child += child + 1 < merge->heap_count && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], moved))
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = moved;
}

bool pdx_merge_open(pdx_merge *merge, const pdx_run *runs, size_t count, size_t buffer_bytes,
                    const pdx_observer *observer, pdx_error *err)
{
    *merge = (pdx_merge){.runs = pdx_alloc_array(count, sizeof *merge->runs, err),
                         .heap = pdx_alloc_array(count, sizeof *merge->heap, err),
                         .observer = observer};
    if (merge->runs == NULL || merge->heap == NULL)
        return false;
    for (size_t i = 0; i < count; i++) {
        pdx_run_reader *run = &merge->runs[merge->run_count++];
        if (!pdx_run_reader_open(run, &runs[i], buffer_bytes, err) || !pdx_run_next(run, err))
            return false;
        merge->total_bytes += runs[i].records_until - runs[i].records_from;
        if (run->record.term.data != NULL)
            merge->heap[merge->heap_count++] = (pdx_merge_item){prefix_of(run->record.term), run};
    }
    for (size_t at = merge->heap_count / 2; at > 0; at--)
        sift_down(merge, at - 1);
    return true;
}

void pdx_merge_close(pdx_merge *merge)
{
    for (size_t i = 0; i < merge->run_count; i++)
        pdx_run_reader_close(&merge->runs[i]);
    pdx_free(merge->runs);
    pdx_free(merge->heap);
    *merge = (pdx_merge){0};
}

static bool report(pdx_merge *merge, pdx_error *err)
{
    uint64_t done_bytes = merge->total_bytes;
    for (size_t i = 0; i < merge->run_count; i++) {
        const pdx_spool_reader *in = &merge->runs[i].records;
        done_bytes -= in->until - in->next + (uint64_t)(in->end - in->at);
    }
    merge->unreported_work = 0;
    return pdx_progress(merge->observer, "merge", done_bytes, merge->total_bytes, err);
}

bool pdx_merge_advance(pdx_merge *merge, pdx_error *err)
{
    PDX_ASSERT(merge->heap_count > 0);
    pdx_run_reader *run = merge->heap[0].run;
    merge->unreported_work += HEAD_WORK + run->record.list_bytes + run->record.position_bytes;
    if (!pdx_run_next(run, err))
        return false;
    if (run->record.term.data != NULL)
        merge->heap[0].prefix = prefix_of(run->record.term);
    else
        merge->heap[0] = merge->heap[--merge->heap_count];
    sift_down(merge, 0);
    return (merge->unreported_work < REPORT_WORK && merge->heap_count > 0) || report(merge, err);
}

static bool copy_bytes(pdx_spool_reader *in, pdx_spool_writer *out, uint64_t size_bytes,
                       pdx_error *err)
{
    while (size_bytes > 0) {
        if (!pdx_spool_room(out, 1, err))
            return false;
        size_t part = (size_t)PDX_MIN(size_bytes, (uint64_t)(out->end - out->at));
        if (!pdx_spool_read(in, out->at, part, err))
            return false;
        out->at += part;
        size_bytes -= part;
    }
    return true;
}

bool pdx_merge_write(pdx_merge *merge, pdx_run_writer *out, pdx_error *err)
{
    for (pdx_run_reader *run = pdx_merge_top(merge); run != NULL; run = pdx_merge_top(merge))
        if (!pdx_run_put_head(out, &run->record, err) ||
            !copy_bytes(&run->records, &out->records, run->record.list_bytes, err) ||
            !copy_bytes(&run->positions, &out->positions, run->record.position_bytes, err) ||
            !pdx_merge_advance(merge, err))
            return false;
    return true;
}
