/* The best hits as a binary heap with the worst at its root, which the next better hit replaces. */
#include "query/rank/top.h"

static inline bool is_worse(pdx_hit a, pdx_hit b)
{
    uint64_t a_place = (uint64_t)a.segment << 32 | a.doc;
    uint64_t b_place = (uint64_t)b.segment << 32 | b.doc;
    return (a.score < b.score) | ((a.score == b.score) & (a_place > b_place));
}

static void sift(pdx_hit *heap, size_t count, size_t at, pdx_hit hit)
{
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && is_worse(heap[child + 1], heap[child]);
        if (!is_worse(heap[child], hit))
            break;
        heap[at] = heap[child];
    }
    heap[at] = hit;
}

static void make_heap(pdx_top *top)
{
    for (size_t i = top->count / 2; i-- > 0;)
        sift(top->hits, top->count, i, top->hits[i]);
}

void pdx_top_add(pdx_top *top, pdx_hit hit)
{
    if (top->count == top->capacity) {
        sift(top->hits, top->count, 0, hit);
    } else {
        top->hits[top->count++] = hit;
        if (top->count < top->capacity)
            return;
        make_heap(top);
    }
    top->threshold = PDX_MAX(top->threshold, top->hits[0].score);
}

void pdx_top_sort(pdx_top *top)
{
    if (top->count < top->capacity)
        make_heap(top);
    for (size_t count = top->count; count > 1; count--) {
        pdx_hit worst = top->hits[0];
        sift(top->hits, count - 1, 0, top->hits[count - 1]);
        top->hits[count - 1] = worst;
    }
}
