/* A k-way merge of term iterators through a binary heap, ordered by term and then by segment. Every
 * iterator that has not ended is either in the heap or among the `holders` of the current term. */
#include "index/segment/term_union.h"

#include "base/memory.h"

static bool precedes(const pdx_term_union *terms, uint32_t a, uint32_t b)
{
    int order = pdx_term_order(terms->iterators[a].term, terms->iterators[b].term);
    return order < 0 || (order == 0 && a < b);
}

static void push(pdx_term_union *terms, uint32_t iterator)
{
    if (terms->iterators[iterator].term.data == NULL)
        return;
    size_t at = terms->heap_count++;
    for (; at > 0 && precedes(terms, iterator, terms->heap[(at - 1) / 2]); at = (at - 1) / 2)
        terms->heap[at] = terms->heap[(at - 1) / 2];
    terms->heap[at] = iterator;
}

static uint32_t pop(pdx_term_union *terms)
{
    uint32_t *heap = terms->heap;
    uint32_t first = heap[0];
    uint32_t last = heap[--terms->heap_count];
    size_t at = 0;
    for (size_t child = 1; child < terms->heap_count; at = child, child = 2 * at + 1) {
        child += child + 1 < terms->heap_count && precedes(terms, heap[child + 1], heap[child]);
        if (!precedes(terms, heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

bool pdx_term_union_next(pdx_term_union *terms, pdx_error *err)
{
    for (size_t i = 0; i < terms->holder_count; i++) {
        if (!pdx_term_iterator_next(&terms->iterators[terms->holders[i]], err))
            return false;
        push(terms, terms->holders[i]);
    }
    terms->holder_count = 0;
    terms->term = terms->heap_count == 0 ? (pdx_bytes){0} : terms->iterators[terms->heap[0]].term;
    while (terms->heap_count > 0 &&
           pdx_term_order(terms->iterators[terms->heap[0]].term, terms->term) == 0)
        terms->holders[terms->holder_count++] = pop(terms);
    return true;
}

bool pdx_term_union_open(pdx_term_union *terms, const pdx_segment *segments, size_t count,
                         pdx_fetch *fetch, pdx_bytes start, pdx_error *err)
{
    *terms = (pdx_term_union){.holders = pdx_alloc_array(count, sizeof *terms->holders, err),
                              .iterators = pdx_alloc_array(count, sizeof *terms->iterators, err),
                              .heap = pdx_alloc_array(count, sizeof *terms->heap, err)};
    if (terms->holders == NULL || terms->iterators == NULL || terms->heap == NULL)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        pdx_term_iterator_open(&terms->iterators[terms->count++], &segments[i].termdict, fetch,
                               true);
        if (!pdx_term_iterator_seek(&terms->iterators[i], start, err))
            return false;
        push(terms, i);
    }
    return pdx_term_union_next(terms, err);
}

void pdx_term_union_close(pdx_term_union *terms)
{
    for (size_t i = 0; i < terms->count; i++)
        pdx_term_iterator_close(&terms->iterators[i]);
    pdx_free(terms->holders);
    pdx_free(terms->iterators);
    pdx_free(terms->heap);
    *terms = (pdx_term_union){0};
}
