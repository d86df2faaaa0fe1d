/* Hits are appended to a buffer of twice the number wanted. When it is full, quickselect keeps the
 * better half. That costs a few comparisons a hit whatever k is, where a heap costs log k, and
 * hits may be offered in any order.
 *
 * Where ties go by name, all hits that tie with the k-th stay too, since a better document often
 * makes their order moot. Their names are read only when they crowd the buffer, and at the end. So
 * any number of ties takes bounded memory, and a name is read a few times at most on average. */
#include "query/rank/best/top.h"

#include <math.h>

#include "query/rank/best/ties.h"

/* The least room for hits beyond the k-th, where ties go by name. */
enum { TIED_HITS = 1024 };

bool pdx_top_open(pdx_top *top, pdx_query *query, size_t wanted)
{
    PDX_ASSERT(wanted > 0);
    bool anserini = query->options->scoring == PDX_SCORING_ANSERINI;
    size_t room = wanted + (anserini ? PDX_MAX(wanted, (size_t)TIED_HITS) : wanted);
    /* One more is for drop_given. */
    *top = (pdx_top){
        query,        anserini,         pdx_query_take(query, (room + 1) * sizeof *top->hits),
        .room = room, .wanted = wanted, .refresh_at = wanted};
    return top->hits != NULL;
}

void pdx_top_raise(pdx_top *top, pdx_score score)
{
    /* A slightly lower score may round to the same float. */
    if (top->anserini)
        score = floor(score * (1 - 0x1p-22));
    top->threshold = PDX_MAX(top->threshold, score);
}

/* Moves the hits with this key to the front, and returns their number. */
static size_t gather_ties(pdx_hit *hits, size_t count, uint64_t key)
{
    size_t ties = 0;
    for (size_t i = 0; i < count; i++) {
        pdx_hit hit = hits[i];
        if (hit.key == key) {
            hits[i] = hits[ties];
            hits[ties++] = hit;
        }
    }
    return ties;
}

/* Of the hits that tie with the last one given, drops those whose names put them before it. */
static void drop_given(pdx_top *top)
{
    top->hits[top->count++] = top->after;
    size_t given = 1;
    pdx_order_ties(top->query, top->hits, gather_ties(top->hits, top->count, top->after.key));
    while (top->hits[given - 1].place != top->after.place)
        given++;
    top->count -= given;
    memmove(top->hits, top->hits + given, top->count * sizeof *top->hits);
}

static void keep_best(pdx_top *top)
{
    pdx_hits_sort(top->hits, top->count);
    if (top->anserini)
        pdx_order_ties(top->query, top->hits, top->count);
    top->count = PDX_MIN(top->count, top->wanted);
}

void pdx_top_trim(pdx_top *top)
{
    if (top->anserini && top->given > 0)
        drop_given(top);
    if (top->count < top->wanted)
        return;
    pdx_hits_select(top->hits, top->count, top->wanted - 1);
    pdx_hit last = top->hits[top->wanted - 1];
    size_t ties = top->anserini
                      ? gather_ties(top->hits + top->wanted, top->count - top->wanted, last.key)
                      : 0;
    top->count = top->wanted + ties;
    if (2 * ties > top->room - top->wanted)
        keep_best(top);
    top->refresh_at = top->count + top->count / 4 + 1;
    pdx_top_raise(top, pdx_hit_score(last));
}

void pdx_top_finish(pdx_top *top)
{
    pdx_top_trim(top);
    keep_best(top);
}
