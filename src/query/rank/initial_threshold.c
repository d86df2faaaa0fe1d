/* If one term alone gives k documents some score, the k best of the query have at least that score.
 */
#include "query/rank/initial_threshold.h"

enum { MOST_TRIALS = 3 };

static uint32_t best_block(pdx_freq_cursor *freqs, pdx_bound factors)
{
    uint32_t best = 0;
    float least = PDX_NO_BOUND.penalty;
    for (uint32_t block = 0; freqs->blocks > 1 && block < freqs->blocks; block++) {
        float penalty = pdx_bound_penalty(pdx_freq_cursor_bound(freqs, block), factors);
        best = penalty < least ? block : best;
        least = PDX_MIN(least, penalty);
    }
    return best;
}

/* The list is opened again, since a cursor cannot go back. */
static void try_term(const pdx_scorer *original, pdx_top *trial)
{
    pdx_segment_context *ctx = original->scoring->ctx;
    pdx_scorer scorer;
    if (!pdx_scorer_open(&scorer, original->scoring, original->list->term))
        return;
    pdx_freq_cursor *freqs = scorer.list->freqs;
    uint32_t blocks =
        (uint32_t)PDX_MIN(2 * trial->capacity / PDX_FREQ_BLOCK_POSTINGS + 2, freqs->blocks);
    uint32_t first = best_block(freqs, scorer.scoring->factors);
    first = PDX_MIN(first - PDX_MIN(first, (blocks - 1) / 2), freqs->blocks - blocks);
    uint32_t from = first == 0 ? 0 : pdx_freq_cursor_last_doc(freqs, first - 1) + 1;
    for (; blocks > 0 && from < ctx->segment->documents; blocks--, from = scorer.end) {
        uint32_t docs[PDX_FREQ_BLOCK_POSTINGS];
        uint32_t ordinal = 0;
        pdx_scorer_reach(&scorer, from);
        size_t count = pdx_cursor_decode(scorer.list->cursor, from, scorer.end, docs,
                                         PDX_FREQ_BLOCK_POSTINGS, &ordinal);
        for (uint32_t i = 0; i < count; i++) {
            pdx_score score = pdx_scorer_score(&scorer, docs[i], ordinal + i);
            if (score > trial->threshold && !pdx_bitmap_has(ctx->segment->deleted, docs[i]))
                pdx_top_add(trial, (pdx_hit){score, 0, docs[i]});
        }
    }
    pdx_context_rest(ctx, scorer.list);
}

void pdx_set_initial_threshold(pdx_scorer *const *scorers, size_t count, pdx_top *top)
{
    pdx_hit *hits = NULL;
    pdx_score ceiling = INT64_MAX;
    for (int trials = 0; count > 1 && trials < MOST_TRIALS; trials++) {
        const pdx_scorer *best = NULL;
        for (size_t i = 0; i < count; i++)
            if (scorers[i]->most < ceiling &&
                scorers[i]->list->info->list.length >= top->capacity &&
                (best == NULL || scorers[i]->most > best->most))
                best = scorers[i];
        if (best == NULL || best->most <= top->threshold)
            return;
        if (hits == NULL)
            hits = pdx_query_take(best->scoring->ctx->query, top->capacity * sizeof *hits);
        if (hits == NULL)
            return;
        pdx_top trial = {hits, 0, top->capacity, top->threshold};
        try_term(best, &trial);
        /* The documents that set the threshold must still pass it. */
        top->threshold = PDX_MAX(top->threshold, trial.threshold - 1);
        ceiling = best->most;
    }
}
