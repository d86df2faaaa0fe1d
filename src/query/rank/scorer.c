/* Moves over a list's block-max entries, and turns them into bounds on the term's scores. */
#include "query/rank/scorer.h"

/* A window over more blocks than this takes the bound of the whole list. */
enum { MOST_WINDOW_BLOCKS = 256 };

void pdx_scoring_open(pdx_scoring *scoring, pdx_segment_context *ctx)
{
    const pdx_query *query = ctx->query;
    const pdx_segments *segments = &query->index->segments;
    const pdx_freq_store *freqs = &ctx->segment->freq_store;
    scoring->ctx = ctx;
    scoring->penalty = pdx_penalty_for(query->options->k1, query->options->b, segments->live_length,
                                       segments->live_documents);
    scoring->factors = pdx_bound_factors(freqs->reference, scoring->penalty);
    scoring->lengths = pdx_lengths_open(freqs, query->fetch, query->err);
}

static pdx_score bound_for(const pdx_scorer *scorer, double penalty)
{
    return (pdx_score)(scorer->weight / (1 + PDX_MAX(penalty, 0.0)) * (1 + 1e-9)) + 1;
}

static float entry_penalty(const pdx_scorer *scorer, uint32_t entry)
{
    return pdx_bound_penalty(pdx_freq_cursor_bound(scorer->list->freqs, entry),
                             scorer->scoring->factors);
}

static void enter(pdx_scorer *scorer, uint32_t block)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    bool past = block >= freqs->blocks;
    scorer->block = block;
    scorer->end = past ? PDX_DOC_END : pdx_freq_cursor_last_doc(freqs, block) + 1;
    scorer->bound = past ? 0 : bound_for(scorer, entry_penalty(scorer, block));
}

bool pdx_scorer_open(pdx_scorer *scorer, pdx_scoring *scoring, const pdx_query_term *term)
{
    const pdx_open_list *list = pdx_context_open(scoring->ctx, term, (pdx_cursor_options){0}, true);
    *scorer = (pdx_scorer){scoring, list, .weight = term->weight};
    if (list == NULL)
        return false;
    if (list->freqs->blocks > 1) {
        scorer->most = bound_for(scorer, entry_penalty(scorer, list->freqs->blocks));
        enter(scorer, 0);
    } else {
        /* A list of one block has no entry, but its sum of frequencies limits each. */
        double most_freq = (double)(list->info->freqs.occurrences - list->info->list.length + 1);
        scorer->most = scorer->bound = bound_for(scorer, scoring->penalty.a / most_freq);
        scorer->end = scoring->ctx->segment->documents;
    }
    pdx_context_rest(scoring->ctx, list);
    return !pdx_failed(scoring->ctx->query->err);
}

void pdx_scorer_move(pdx_scorer *scorer, uint32_t doc)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    uint32_t before = scorer->block; /* it ends before `doc` */
    uint32_t step = 1;
    for (; before + step < freqs->blocks && pdx_freq_cursor_last_doc(freqs, before + step) < doc;
         step *= 2)
        before += step;
    while ((step /= 2) > 0)
        if (before + step < freqs->blocks && pdx_freq_cursor_last_doc(freqs, before + step) < doc)
            before += step;
    enter(scorer, before + 1);
    /* Entries that are damaged, or that could not be read, must not stall the search. */
    if (scorer->end <= doc)
        enter(scorer, freqs->blocks);
}

void pdx_scorer_bound_window(pdx_scorer *scorer, uint32_t until)
{
    pdx_freq_cursor *freqs = scorer->list->freqs;
    scorer->window = scorer->bound;
    if (scorer->end >= until || scorer->block + 1 >= freqs->blocks)
        return;
    uint32_t far = scorer->block + MOST_WINDOW_BLOCKS;
    if (far < freqs->blocks && pdx_freq_cursor_last_doc(freqs, far) < until) {
        scorer->window = scorer->most;
        return;
    }
    uint32_t block = scorer->block + 1;
    float least = entry_penalty(scorer, block);
    while (pdx_freq_cursor_last_doc(freqs, block) + 1 < until && ++block < freqs->blocks) {
        float penalty = entry_penalty(scorer, block);
        least = PDX_MIN(least, penalty);
    }
    pdx_score later = bound_for(scorer, least);
    scorer->window = PDX_MAX(scorer->window, later);
}
