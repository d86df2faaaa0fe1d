/* An external merge sort of names. Names collect in memory. Whenever they pass the bound, they are
 * sorted and appended to the temporary file as a run. At the end a binary heap merges the runs: it
 * holds each run's least unread name, so its top is the next name of all. A listing that never
 * passes the bound is sorted in memory, and touches no file. */
#include "input/listing.h"

#include <stdlib.h>

#include "base/compiler.h"
#include "base/memory.h"

/* Sorted names in the temporary file, each ended by a NUL. */
typedef struct run {
    uint64_t next, until;             /* the offsets that bound the names after `name` */
    char name[PDX_LISTED_NAME_BYTES]; /* the least name that has not been handed out */
} run;

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool sort_names(pdx_listing *listing, pdx_error *err)
{
    if (listing->count < 2)
        return true;
    const char **order = pdx_alloc_array(listing->count, sizeof *order, err);
    pdx_buffer sorted = {0};
    bool ok = order != NULL && pdx_buffer_reserve(&sorted, listing->names.size, err);
    if (ok) {
        const char *name = (const char *)listing->names.data;
        for (size_t i = 0; i < listing->count; i++, name += strlen(name) + 1)
            order[i] = name;
        qsort(order, listing->count, sizeof *order, compare_names);
        for (size_t i = 0; ok && i < listing->count; i++)
            ok = pdx_buffer_append(&sorted, order[i], strlen(order[i]) + 1, err);
        pdx_buffer_free(&listing->names);
        listing->names = sorted;
    }
    pdx_free(order);
    return ok;
}

static run *runs_of(const pdx_listing *listing, size_t *count)
{
    *count = listing->runs.size / sizeof(run);
    return (run *)(void *)listing->runs.data;
}

/* Reads a run's next name from the file. */
static bool advance(const pdx_listing *listing, run *from, pdx_error *err)
{
    PDX_ASSERT(from->next < from->until);
    size_t size = (size_t)PDX_MIN(sizeof from->name, from->until - from->next);
    if (!pdx_temp_read(listing->spill->file, from->next, from->name, size, err))
        return false;
    from->next += strlen(from->name) + 1;
    return true;
}

static bool spill_run(pdx_listing *listing, pdx_error *err)
{
    run added = {0};
    if (!sort_names(listing, err) ||
        !pdx_spill_append(listing->spill, (pdx_bytes){listing->names.data, listing->names.size},
                          &added.next, err))
        return false;
    added.until = added.next + listing->names.size;
    listing->names.size = listing->count = 0;
    return advance(listing, &added, err) &&
           pdx_buffer_append(&listing->runs, &added, sizeof added, err);
}

static void sift_down(run *heap, size_t count, size_t at)
{
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && strcmp(heap[child + 1].name, heap[child].name) < 0;
        if (strcmp(heap[at].name, heap[child].name) <= 0)
            return;
        run held = heap[at];
        heap[at] = heap[child];
        heap[child] = held;
    }
}

bool pdx_listing_add(pdx_listing *listing, const char *name, pdx_error *err)
{
    PDX_ASSERT(name[0] != '\0' && strlen(name) < PDX_LISTED_NAME_BYTES);
    if (listing->names.size + listing->count * sizeof name > listing->most_bytes &&
        !spill_run(listing, err))
        return false;
    listing->count++;
    return pdx_buffer_append(&listing->names, name, strlen(name) + 1, err);
}

bool pdx_listing_sort(pdx_listing *listing, pdx_error *err)
{
    if (listing->runs.size == 0)
        return sort_names(listing, err);
    if (!spill_run(listing, err))
        return false;
    pdx_buffer_free(&listing->names);
    size_t count = 0;
    run *heap = runs_of(listing, &count);
    for (size_t i = count / 2; i-- > 0;)
        sift_down(heap, count, i);
    return true;
}

bool pdx_listing_next(pdx_listing *listing, char name[PDX_LISTED_NAME_BYTES], pdx_error *err)
{
    size_t count = 0;
    run *heap = runs_of(listing, &count);
    const char *least = count > 0 ? heap->name : "";
    if (listing->next < listing->names.size) {
        least = (const char *)listing->names.data + listing->next;
        listing->next += strlen(least) + 1;
    }
    memcpy(name, least, strlen(least) + 1);
    if (count == 0)
        return true;
    if (heap->next == heap->until) {
        memmove(heap, heap + --count, sizeof *heap);
        listing->runs.size -= sizeof *heap;
    } else if (!advance(listing, heap, err)) {
        return false;
    }
    sift_down(heap, count, 0);
    return true;
}

void pdx_listing_free(pdx_listing *listing)
{
    pdx_buffer_free(&listing->names);
    pdx_buffer_free(&listing->runs);
}
