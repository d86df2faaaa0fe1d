/* Ranks the documents of one list, the lead, by block-max AND (Ding and Suel, 2011) with optional
 * terms as in MaxScore.
 *
 * The lead is taken a frequency block at a time. The block's bound and those of the other terms
 * over the same range of documents come from the block-max entries; if together they fall short of
 * the threshold, the block is not even fetched. Otherwise its postings are scored, and only those
 * that the other terms could still lift to the threshold are looked up in their lists. The
 * candidates of several blocks are looked up together, as a batch. If other terms are required and
 * scoring would drop few postings, the lead is intersected with them first and scored afterwards.
 *
 * With a threshold of 9 and other terms worth at most 3, a block with a bound of 5.5 is skipped,
 * and of one with a bound of 7 only the postings that score 6 or more become candidates. */
#include "query/rank/ranker.h"

enum {
    /* A batch ends at so many candidates, or decoded blocks. Larger ones spread the cost of each
     * step better, but work with an older threshold. */
    BATCH_CANDIDATES = 96,
    BATCH_BLOCKS = 8,
    /* A list so many times as long as the lead has its best score nearly everywhere. */
    DENSER = 8,
};

_Static_assert(BATCH_CANDIDATES + PDX_FREQ_BLOCK_POSTINGS <= PDX_MAX_LED_CANDIDATES,
               "a batch fits");

/* Few postings score less than this share of their term's weight. */
#define LOW_SHARE 0.5

typedef struct pass {
    pdx_ranker *run;
    pdx_scorer *lead;
    pdx_scorer **others; /* the required ones first */
    size_t count, required;
    pdx_score others_most; /* the most that they give any document together */
    pdx_score *bounds;     /* the bound of each of `others` over the lead's current block */
    unsigned blocks;       /* the lead's frequency blocks decoded for this batch */
    bool lead_scored;      /* the lead is scored as it is decoded, not after the intersection */
} pass;

/* What the other terms can add to a document in [from, until). It also fills in `bounds`. */
static pdx_score bound_others(pass *self, uint32_t from, uint32_t until)
{
    pdx_score sum = 0;
    for (size_t i = 0; i < self->count; i++)
        sum += self->bounds[i] = self->others[i]->length / DENSER > self->lead->length
                                     ? self->others[i]->most
                                     : pdx_scorer_bound(self->others[i], from, until, true);
    return sum;
}

static void take_block(pass *self, uint32_t from, pdx_score needed)
{
    pdx_scorer *lead = self->lead;
    pdx_candidates *batch = self->run->batch;
    size_t first = batch->count;
    uint32_t ordinals[PDX_FREQ_BLOCK_POSTINGS];
    /* Scoring ahead of an intersection reads frequencies that it would not need, so it has to be
     * likely to drop postings. */
    if (self->blocks++ == 0)
        self->lead_scored = self->required == 0 || needed > LOW_SHARE * lead->weight;
    if (self->lead_scored) {
        size_t count = pdx_candidates_select(batch, lead, from, needed, ordinals);
        pdx_scoring_add(lead->scoring, lead->list->freqs, lead->weight, batch->docs + first,
                        ordinals, count, batch->scores + first);
        pdx_context_rest(self->run->ctx, lead->list);
        pdx_candidates_prune(batch, first, needed);
    } else {
        pdx_candidates_decode(batch, lead, from, lead->end, lead->ordinals + first);
    }
    if (batch->count == first)
        return;
    lead->limit = first == 0 ? lead->bound : PDX_MAX(lead->limit, lead->bound);
    for (size_t i = 0; i < self->count; i++) {
        pdx_scorer *other = self->others[i];
        other->limit = first == 0 ? self->bounds[i] : PDX_MAX(other->limit, self->bounds[i]);
    }
}

/* Frequencies are read only for the documents that have all the required terms. */
static void add_required(pass *self)
{
    pdx_candidates *batch = self->run->batch;
    pdx_scorer *const *unscored = self->others - !self->lead_scored;
    size_t count = self->required + !self->lead_scored;
    pdx_score needed =
        pdx_ranker_needed(self->run) - pdx_sum_limits(unscored, self->count + !self->lead_scored);
    for (size_t i = !self->lead_scored; i < count && batch->count > 0; i++)
        pdx_candidates_require(batch, unscored, i + 1);
    /* Until there is a threshold, scores can spare the filter nothing. */
    self->run->filtered = self->run->filter != NULL && pdx_ranker_needed(self->run) == 0;
    if (self->run->filtered && batch->count > 0)
        pdx_candidates_filter(batch, self->run->filter, unscored, count);
    for (size_t i = 0; i < count && batch->count > 0; i++)
        pdx_candidates_add_required(batch, unscored + i, count - i, needed += unscored[i]->limit);
}

static void finish_batch(pass *self)
{
    self->blocks = 0;
    if (self->run->batch->count == 0)
        return;
    if (self->required > 0)
        add_required(self);
    pdx_ranker_finish_batch(self->run, self->others + self->required, self->count - self->required);
}

void pdx_rank_by_lead(pdx_ranker *run)
{
    PDX_ASSERT(run->finished < run->count && (run->required == 0 || run->finished == 0));
    pdx_scorer *lead = run->scorers[run->finished];
    pass self = {run, lead, run->scorers + run->finished + 1, run->count - run->finished - 1,
                 .required = PDX_MAX(run->required, 1U) - 1};
    self.bounds = pdx_query_take(run->ctx->query, self.count * sizeof *self.bounds);
    for (size_t i = 0; i < self.count; i++)
        self.others_most += self.others[i]->most;
    for (uint32_t from = 0; !pdx_ranker_failed(run); from = lead->end) {
        pdx_score needed = pdx_ranker_needed(run);
        pdx_scorer_reach(lead, from);
        if (lead->end == PDX_DOC_END || lead->most + self.others_most < needed)
            break;
        if (lead->bound + self.others_most < needed)
            continue;
        needed -= bound_others(&self, from, lead->end);
        if (lead->bound < needed)
            continue;
        take_block(&self, from, needed);
        /* A filter, such as a phrase, is dear enough to be worth the newest threshold. */
        if (run->batch->count >= (run->filter != NULL ? 1 : BATCH_CANDIDATES) ||
            self.blocks == BATCH_BLOCKS)
            finish_batch(&self);
    }
    finish_batch(&self);
}
