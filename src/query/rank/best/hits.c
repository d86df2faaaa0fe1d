/* Quickselect and quicksort (Hoare, 1961) over one partition step. That step moves every hit
 * whether or not it belongs in front, so it has no branch to mispredict. No two hits are equal. */
#include "query/rank/best/hits.h"

#include "base/insertion_sort.h"

enum { FEW_HITS = 8 };

/* The median of three hits at scattered places, which no ordinary order of scores defeats. */
static size_t choose_pivot(const pdx_hit *hits, size_t count)
{
    uint64_t random = (hits->place + count) * 0x9E3779B97F4A7C15U;
    size_t third = count / 3;
    size_t a = (size_t)((random >> 32) * third >> 32), b = a + third, c = b + third;
    bool a_first = pdx_hit_precedes(hits[a], hits[b]);
    size_t outer = a_first == pdx_hit_precedes(hits[a], hits[c]) ? c : a;
    return a_first == pdx_hit_precedes(hits[b], hits[c]) ? b : outer;
}

/* Returns the pivot's final place. All hits before it are better, and all after it worse. */
static size_t partition(pdx_hit *hits, size_t count)
{
    size_t chosen = choose_pivot(hits, count);
    pdx_hit pivot = hits[chosen];
    size_t front = 0;
    hits[chosen] = hits[count - 1];
    for (size_t i = 0; i + 1 < count; i++) {
        pdx_hit hit = hits[i];
        hits[i] = hits[front];
        hits[front] = hit;
        front += pdx_hit_precedes(hit, pivot);
    }
    hits[count - 1] = hits[front];
    hits[front] = pivot;
    return front;
}

void pdx_hits_sort(pdx_hit *hits, size_t count)
{
    /* Recursing into the smaller part keeps the stack shallow. */
    while (count > FEW_HITS) {
        size_t at = partition(hits, count);
        if (at < count / 2) {
            pdx_hits_sort(hits, at);
            hits += at + 1;
            count -= at + 1;
        } else {
            pdx_hits_sort(hits + at + 1, count - at - 1);
            count = at;
        }
    }
    PDX_INSERTION_SORT(hits, count, pdx_hit_precedes);
}

void pdx_hits_select(pdx_hit *hits, size_t count, size_t rank)
{
    while (count > FEW_HITS) {
        size_t at = partition(hits, count);
        if (at == rank)
            return;
        if (at > rank) {
            count = at;
        } else {
            hits += at + 1;
            count -= at + 1;
            rank -= at + 1;
        }
    }
    PDX_INSERTION_SORT(hits, count, pdx_hit_precedes);
}
