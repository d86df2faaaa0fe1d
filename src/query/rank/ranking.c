/* Ranks the segments, and gives the hits with their names.
 *
 * A run must name a document once for each query, but an index may hold several documents of one
 * name. Then hits whose name has been given are left out. If that leaves fewer than k, another
 * round ranks the documents that come after the last hit, and so on. */
#include "query/rank/ranking.h"

#include "query/rank/rank.h"
#include "query/rank/ranked_ids.h"
#include "query/rank/weights.h"

/* A further round takes twice the hits of the one before, up to this many or k. */
enum { MOST_ROUND_HITS = 8192 };

typedef struct ranking {
    pdx_query *query;
    pdx_match_fn *match;
    void *context;
    size_t wanted;
    /* The hashes of the names given, by linear probing. NULL if all names are known to differ. */
    XXH128_hash_t *given;
    size_t slots;
} ranking;

static bool is_new_name(ranking *self, pdx_bytes name)
{
    XXH128_hash_t hash = XXH3_128bits(name.data, name.size);
    size_t at = hash.high64 % self->slots;
    hash.low64 |= 1; /* an empty slot is zero */
    for (; self->given[at].low64 != 0; at = at + 1 == self->slots ? 0 : at + 1)
        if (XXH128_isEqual(self->given[at], hash))
            return false;
    self->given[at] = hash;
    return true;
}

static bool give(void *context, pdx_hit hit, pdx_bytes name)
{
    ranking *self = context;
    pdx_query *query = self->query;
    if (self->given != NULL && !is_new_name(self, name))
        return true;
    uint64_t document =
        query->index->segments.at[hit.place >> 32].first_document + (uint32_t)hit.place;
    query->hits++;
    return (self->match == NULL ||
            self->match(self->context, name, document, pdx_hit_score(hit) / query->score_unit,
                        query->err)) &&
           query->hits < self->wanted;
}

static void rank_segments(pdx_query *query, pdx_top *top)
{
    const pdx_query_options *options = query->options;
    top->hits = pdx_query_take(query, 2 * top->wanted * sizeof *top->hits);
    for (size_t i = options->from_segment; i < options->until_segment && !pdx_failed(query->err);
         i++) {
        pdx_segment_context ctx;
        pdx_context_begin(&ctx, query, i);
        pdx_rank_segment(&ctx, top);
        if (query->explaining)
            pdx_explain_absent(&ctx);
        pdx_context_end(&ctx);
    }
    pdx_top_trim(top);
}

void pdx_query_rank(pdx_query *query, pdx_match_fn *match, void *context)
{
    ranking self = {query, match, context,
                    .wanted = PDX_MIN(query->options->top, query->index->segments.live_documents)};
    if (!query->index->manifest.distinct_ids) {
        self.slots = self.wanted + self.wanted / 2 + 1;
        self.given = pdx_query_take_zeroed(query, self.slots * sizeof *self.given);
    }
    if (self.wanted == 0 || !pdx_weigh_terms(query))
        return;
    for (pdx_top top = {.wanted = self.wanted};;) {
        pdx_arena_mark mark = query->arena->now;
        rank_segments(query, &top);
        if (pdx_failed(query->err))
            return;
        if (match == NULL && self.given == NULL) {
            query->hits = top.count;
            return;
        }
        pdx_hits_sort(top.hits, top.count);
        pdx_name_hits(query, top.hits, top.count, give, &self);
        if (query->hits == self.wanted || top.count < top.wanted || pdx_failed(query->err))
            return;
        top = (pdx_top){.wanted =
                            PDX_MAX(PDX_MIN(2 * top.wanted, (size_t)MOST_ROUND_HITS), top.wanted),
                        .after = top.hits[top.count - 1],
                        .given = top.given + top.count};
        /* The steps of an explanation must stay. */
        if (!query->explaining)
            pdx_arena_rewind(query->arena, mark);
    }
}
