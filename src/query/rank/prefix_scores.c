/* Term-at-a-time scoring in bounded memory. The slab has a score for each document of a range, and
 * the lists of the prefixes' terms are added to it one after another. For the next range they are
 * all read again, as far as they lie in it. */
#include "query/rank/prefix_scores.h"

#include "query/parser/lookup.h"
#include "query/rank/weights.h"

enum { SLAB_DOCS = 1 << 18 };

/* A query's `score_unit` does not allow for its prefixes, whose sum must still fit a hit's key. */
#define MOST_SCORE ((pdx_score)PDX_BEST_KEY / 2)

struct pdx_prefix_scores {
    pdx_scorings *scorings;
    const pdx_clause *prefix; /* the one at hand */
    pdx_scoring *scoring;     /* that of its field */
    pdx_cursor *cursor;
    pdx_freq_cursor freqs;
    pdx_term_info *infos; /* of the term at hand, for each segment */
    uint32_t from, until; /* the documents that the slab covers */
    pdx_score slab[];
};

pdx_prefix_scores *pdx_prefix_scores_open(pdx_scorings *scorings)
{
    const pdx_segment_context *ctx = scorings->ctx;
    pdx_query *query = ctx->query;
    if (!query->scored_prefixes)
        return NULL;
    size_t slab_bytes = PDX_MIN(ctx->segment->documents, (uint32_t)SLAB_DOCS) * sizeof(pdx_score);
    size_t held_blocks = pdx_context_max_blocks(ctx) + PDX_FREQ_CURSOR_BLOCKS;
    pdx_prefix_scores *self = pdx_query_take(query, sizeof *self + slab_bytes);
    if (self == NULL)
        return NULL;
    self->scorings = scorings;
    self->cursor = pdx_query_take(query, pdx_cursor_bytes());
    self->infos = pdx_query_take(query, query->index->segments.count * sizeof *self->infos);
    self->from = self->until = 0;
    pdx_freq_cursor_open(&self->freqs, &ctx->segment->freq_store, query->fetch, false, query->err);
    pdx_arena_charge(query->arena, held_blocks * ctx->segment->file->block_bytes, query->err);
    return pdx_failed(query->err) ? NULL : self;
}

/* The term's weight needs its lists in all the segments. */
static double weigh(pdx_prefix_scores *self, pdx_bytes term, const pdx_term_info *info)
{
    const pdx_segment_context *ctx = self->scorings->ctx;
    pdx_query *query = ctx->query;
    for (size_t i = 0; i < query->index->segments.count; i++)
        if (i == ctx->number)
            self->infos[i] = *info;
        else if (!pdx_find_term(query, i, term, &self->infos[i]))
            return 0;
    pdx_query_term written_out = {term, .infos = self->infos, .field = self->prefix->field,
                                  .query_weight = self->prefix->weight};
    double weight = pdx_term_weight(query, &written_out);
    pdx_count_blocks_of(query, ctx->number);
    return weight * query->score_unit;
}

static bool add_list(void *context, pdx_bytes term, const pdx_term_info *info)
{
    pdx_prefix_scores *self = context;
    const pdx_segment_context *ctx = self->scorings->ctx;
    pdx_cursor_options options = {.max_blocks = pdx_context_max_blocks(ctx)};
    uint32_t docs[PDX_FREQ_BLOCK_POSTINGS], ordinals[PDX_FREQ_BLOCK_POSTINGS], first = 0;
    double weight = -1;
    pdx_cursor_open(self->cursor, ctx->segment->lists, &info->list, ctx->query->fetch, &options,
                    ctx->query->err);
    pdx_freq_cursor_start(&self->freqs, &info->freqs, info->list.length);
    for (uint32_t from = self->from;;) {
        size_t count =
            pdx_cursor_decode(self->cursor, from, self->until, docs, PDX_COUNT_OF(docs), &first);
        if (count == 0)
            break;
        pdx_score scores[PDX_FREQ_BLOCK_POSTINGS];
        for (uint32_t i = 0; i < count; i++) {
            ordinals[i] = first + i;
            scores[i] = 0;
        }
        weight = weight < 0 ? weigh(self, term, info) : weight;
        pdx_scoring_add(self->scoring, &self->freqs, weight, docs, ordinals, count, scores);
        for (size_t i = 0; i < count; i++)
            self->slab[docs[i] - self->from] += scores[i];
        from = docs[count - 1] + 1;
    }
    pdx_cursor_close(self->cursor);
    return true;
}

static void add_prefix(pdx_prefix_scores *self, const pdx_clause *clause)
{
    const pdx_segment_context *ctx = self->scorings->ctx;
    self->prefix = clause;
    self->scoring = pdx_scoring_of(self->scorings, clause->field);
    if (self->scoring != NULL)
        pdx_each_prefixed(ctx->query, ctx->number, clause->prefix, add_list, self);
}

static void add_prefixes(pdx_prefix_scores *self, const pdx_clause *clause)
{
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (child->occur != PDX_EXCLUDED)
            add_prefixes(self, child);
    if (clause->kind == PDX_CLAUSE_PREFIX)
        add_prefix(self, clause);
}

void pdx_prefix_scores_add(pdx_prefix_scores *self, pdx_candidates *batch)
{
    const pdx_segment_context *ctx = self->scorings->ctx;
    if (batch->count > 0 && batch->docs[batch->count - 1] >= self->until) {
        self->from = batch->docs[0];
        self->until = PDX_MIN(self->from + SLAB_DOCS, ctx->segment->documents);
        memset(self->slab, 0, (self->until - self->from) * sizeof *self->slab);
        add_prefixes(self, ctx->query->root);
        pdx_freq_cursor_release(&self->freqs);
    }
    /* The matcher of a damaged list may give documents past the segment's last. */
    for (size_t i = 0; i < batch->count && batch->docs[i] < self->until; i++)
        batch->scores[i] += PDX_MIN(self->slab[batch->docs[i] - self->from], MOST_SCORE);
}
