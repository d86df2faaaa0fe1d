#include "query/rank/scorer.h"

/* A window over more groups than this takes the bound of the whole list. */
enum { MOST_WINDOW_GROUPS = 256 };

void pdx_scoring_open(pdx_scoring *scoring, pdx_segment_context *ctx)
{
    const pdx_query *query = ctx->query;
    const pdx_segments *segments = &query->index->segments;
    const pdx_freq_store *details = &ctx->segment->details;
    scoring->ctx = ctx;
    scoring->penalty = pdx_penalty_for(query->options->k1, query->options->b, segments->live_length,
                                       segments->live_documents);
    scoring->factors = pdx_bound_factors(details->reference, scoring->penalty);
    scoring->lengths = pdx_lengths_open(details, query->fetch, query->err);
}

static pdx_score bound_for(const pdx_scorer *scorer, double penalty)
{
    return (pdx_score)(scorer->weight / (1 + PDX_MAX(penalty, 0.0)) * (1 + 1e-9)) + 1;
}

static float row_penalty(const pdx_scorer *scorer, uint32_t row)
{
    return pdx_bound_penalty(pdx_freq_cursor_bound(scorer->list->details, row),
                             scorer->scoring->factors);
}

static void enter(pdx_scorer *scorer, uint32_t group)
{
    pdx_freq_cursor *details = scorer->list->details;
    bool past = group >= details->groups;
    scorer->group = group;
    scorer->end = past ? PDX_DOC_END : pdx_freq_cursor_last_doc(details, group) + 1;
    scorer->bound = past ? 0 : bound_for(scorer, row_penalty(scorer, group));
}

bool pdx_scorer_open(pdx_scorer *scorer, pdx_scoring *scoring, const pdx_query_term *word)
{
    const pdx_open_list *list = pdx_context_open(scoring->ctx, word, (pdx_cursor_options){0}, true);
    *scorer = (pdx_scorer){scoring, list, .weight = word->weight};
    if (list == NULL)
        return false;
    if (list->details->groups > 1) {
        scorer->most = bound_for(scorer, row_penalty(scorer, list->details->groups));
        enter(scorer, 0);
    } else {
        /* A list of one group has no row, but its sum of frequencies limits each. */
        double most_freq = (double)(list->info->details.occurrences - list->info->list.length + 1);
        scorer->most = scorer->bound = bound_for(scorer, scoring->penalty.a / most_freq);
        scorer->end = scoring->ctx->segment->documents;
    }
    pdx_context_rest(scoring->ctx, list);
    return !pdx_failed(scoring->ctx->query->err);
}

void pdx_scorer_move(pdx_scorer *scorer, uint32_t doc)
{
    pdx_freq_cursor *details = scorer->list->details;
    uint32_t before = scorer->group; /* it ends before `doc` */
    uint32_t step = 1;
    for (;
         before + step < details->groups && pdx_freq_cursor_last_doc(details, before + step) < doc;
         step *= 2)
        before += step;
    while ((step /= 2) > 0)
        if (before + step < details->groups &&
            pdx_freq_cursor_last_doc(details, before + step) < doc)
            before += step;
    enter(scorer, before + 1);
    /* Rows that are damaged, or that could not be read, must not stall the search. */
    if (scorer->end <= doc)
        enter(scorer, details->groups);
}

void pdx_scorer_bound_window(pdx_scorer *scorer, uint32_t until)
{
    pdx_freq_cursor *details = scorer->list->details;
    scorer->window = scorer->bound;
    if (scorer->end >= until || scorer->group + 1 >= details->groups)
        return;
    uint32_t far = scorer->group + MOST_WINDOW_GROUPS;
    if (far < details->groups && pdx_freq_cursor_last_doc(details, far) < until) {
        scorer->window = scorer->most;
        return;
    }
    uint32_t group = scorer->group + 1;
    float least = row_penalty(scorer, group);
    while (pdx_freq_cursor_last_doc(details, group) + 1 < until && ++group < details->groups) {
        float penalty = row_penalty(scorer, group);
        least = PDX_MIN(least, penalty);
    }
    pdx_score later = bound_for(scorer, least);
    scorer->window = PDX_MAX(scorer->window, later);
}
