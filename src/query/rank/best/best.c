/* Ranks the segments, and gives the hits with their names.
 *
 * A run must name a document once for each query, but an index may hold several documents of one
 * name. Then hits whose name has been given are left out. If that leaves fewer than k, another
 * round ranks the documents that come after the last hit, and so on. */
#include "query/rank/best/best.h"

/* A further round takes twice the hits of the one before, up to this many or k. */
enum { MOST_ROUND_HITS = 8192 };

typedef struct giver {
    const pdx_best_request *request;
    size_t missing; /* how many more hits to give; 0 once the receiver wants no more */
    /* The hashes of the names given, by linear probing. NULL if all names are known to differ. */
    XXH128_hash_t *given;
    size_t slots;
} giver;

static bool is_new_name(giver *self, pdx_bytes name)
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

static bool give_if_new(void *context, pdx_hit hit, pdx_bytes name)
{
    giver *self = context;
    if (is_new_name(self, name))
        self->missing =
            self->request->each(self->request->context, hit, name) ? self->missing - 1 : 0;
    return self->missing > 0;
}

static void give_all(pdx_query *query, giver *self, pdx_top *top)
{
    const pdx_best_request *request = self->request;
    if (request->use != PDX_USES_COUNT || self->given != NULL)
        pdx_top_finish(top);
    size_t count = PDX_MIN(top->count, self->missing);
    if (request->reads_text)
        pdx_hint_texts(query, top->hits, count);
    if (pdx_failed(query->err))
        return;
    if (self->given != NULL) {
        pdx_name_hits(query, top->hits, top->count, give_if_new, self);
        return;
    }
    self->missing = 0;
    if (request->use == PDX_USES_NAMES)
        pdx_name_hits(query, top->hits, count, request->each, request->context);
    else
        for (size_t i = 0; i < count; i++)
            if (!request->each(request->context, top->hits[i], (pdx_bytes){0}))
                return;
}

static bool rank_segments(pdx_query *query, const pdx_best_request *request, pdx_top *top)
{
    for (size_t i = request->from_segment; i < request->until_segment && !pdx_failed(query->err);
         i++) {
        pdx_segment_context ctx;
        pdx_context_begin(&ctx, query, i);
        request->rank(&ctx, top);
        if (query->explaining)
            pdx_explain_absent(&ctx);
        pdx_context_end(&ctx);
    }
    return !pdx_failed(query->err);
}

/* Makes `top`, which is full and has been given, that of the next round. */
static bool go_on(pdx_query *query, pdx_top *top, pdx_arena_mark mark)
{
    pdx_hit last = top->hits[top->count - 1];
    uint64_t given = top->given + top->count;
    /* The steps of an explanation must stay. */
    if (!query->explaining)
        pdx_arena_rewind(query->arena, mark);
    bool ok = pdx_top_open(top, query,
                           PDX_MAX(PDX_MIN(2 * top->wanted, (size_t)MOST_ROUND_HITS), top->wanted));
    top->after = last;
    top->given = given;
    return ok;
}

void pdx_give_best(pdx_query *query, const pdx_best_request *request)
{
    giver self = {request,
                  .missing = PDX_MIN(request->wanted, query->index->segments.live_documents)};
    if (!query->index->manifest.distinct_ids) {
        self.slots = self.missing + self.missing / 2 + 1;
        self.given = pdx_query_take_zeroed(query, self.slots * sizeof *self.given);
    }
    pdx_arena_mark mark = query->arena->now;
    pdx_top top;
    bool going = self.missing > 0 && pdx_top_open(&top, query, self.missing);
    while (going && rank_segments(query, request, &top)) {
        give_all(query, &self, &top);
        going = self.missing > 0 && top.count == top.wanted && !pdx_failed(query->err) &&
                go_on(query, &top, mark);
    }
}
