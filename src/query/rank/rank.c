/* Block-max MaxScore (Turtle and Flood, 1995; Ding and Suel, 2011), as rank.h describes it. A
 * document is passed over only if a bound on its score does not exceed the threshold. */
#include "query/rank/rank.h"

#include "query/rank/candidates.h"
#include "query/rank/initial_threshold.h"

/* Spans and windows start short, so that a threshold is soon known. */
enum { FIRST_WINDOW_DOCS = 128 };

typedef struct ranker {
    pdx_segment_context *ctx;
    pdx_top *top;
    pdx_scoring scoring;
    pdx_scorer **scorers; /* the non-essential ones first */
    size_t count, optional;
    pdx_score optional_bound, total_bound;
    pdx_matcher *filter; /* NULL if every document with a scored term matches */
    bool needs_term;     /* no document without one does */
    uint32_t window_docs;
    pdx_docset set;
    pdx_candidates *window;
} ranker;

static bool is_plain(const pdx_clause *clause)
{
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (child->occur != PDX_OPTIONAL || !is_plain(child))
            return false;
    return clause->kind != PDX_CLAUSE_PREFIX;
}

static bool needs_term(const pdx_clause *clause)
{
    bool all_optional =
        pdx_clause_has(clause, PDX_OPTIONAL) && !pdx_clause_has(clause, PDX_REQUIRED);
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next) {
        if (child->occur == PDX_REQUIRED && needs_term(child))
            return true;
        if (child->occur == PDX_OPTIONAL)
            all_optional = all_optional && needs_term(child);
    }
    return clause->kind == PDX_CLAUSE_TERM || all_optional;
}

static pdx_score threshold(const ranker *run)
{
    return run->ctx->query->options->exhaustive ? -1 : run->top->threshold;
}

/* Long lists with low bounds are the best to leave out. */
static double worth(const pdx_scorer *scorer)
{
    return (double)scorer->window / scorer->list->info->list.length;
}

static void bound_span(ranker *run, uint32_t from, uint32_t until)
{
    pdx_scorer **scorers = run->scorers;
    run->total_bound = run->optional_bound = 0;
    run->optional = 0;
    for (size_t i = 0; i < run->count; i++) {
        pdx_scorer *scorer = scorers[i];
        pdx_scorer_reach(scorer, from);
        pdx_scorer_bound_window(scorer, until);
        pdx_context_rest(run->ctx, scorer->list);
        run->total_bound += scorer->window;
        size_t at = i;
        for (; at > 0 && worth(scorers[at - 1]) > worth(scorer); at--)
            scorers[at] = scorers[at - 1];
        scorers[at] = scorer;
    }
}

static void demote_scorers(ranker *run)
{
    for (size_t i = run->optional; i < run->count; i++) {
        pdx_scorer *scorer = run->scorers[i];
        if (run->optional_bound + scorer->window > threshold(run))
            continue;
        run->optional_bound += scorer->window;
        run->scorers[i] = run->scorers[run->optional];
        run->scorers[run->optional++] = scorer;
    }
}

/* A span reaches to the end of the first essential block that ends after one window. */
static uint32_t span_end(ranker *run, uint32_t from)
{
    uint32_t until = run->ctx->words * 64;
    for (size_t i = PDX_MIN(run->optional, run->count - 1); i < run->count; i++) {
        pdx_scorer_reach(run->scorers[i], from);
        pdx_context_rest(run->ctx, run->scorers[i]->list);
        until = PDX_MIN(until, run->scorers[i]->end);
    }
    until = PDX_MAX((until + 63) / 64 * 64, from + run->window_docs);
    return PDX_MIN(until, run->ctx->words * 64);
}

static bool filter_leads(const ranker *run)
{
    if (run->filter == NULL)
        return false;
    uint64_t postings = 0;
    for (size_t i = run->optional; i < run->count; i++)
        postings += run->scorers[i]->list->info->list.length;
    /* The paper's algorithms keep each list in one role. */
    return run->filter->cost < postings || (!run->needs_term && threshold(run) < 0) ||
           run->ctx->query->options->intersect != PDX_INTERSECT_AUTO;
}

/* Both fill the window from `from` on, and return where it ends. */
static uint32_t take_matches(ranker *run, uint32_t from, uint32_t until)
{
    uint32_t from_word = PDX_MAX(from / 64, run->filter->next_word);
    uint32_t until_word = until / 64;
    if (from_word < until_word)
        until_word = PDX_MIN(until_word, from_word + run->window_docs / 64);
    pdx_matcher_read(run->filter, from_word, until_word, &run->set);
    pdx_set_drop_deleted(&run->set, run->ctx->segment->deleted);
    pdx_candidates_take(run->window, &run->set);
    return 64 * PDX_MIN(run->filter->next_word, until / 64);
}

static uint32_t take_essential(ranker *run, uint32_t from, uint32_t until)
{
    pdx_score slack = threshold(run) - run->total_bound;
    uint32_t first = until;
    for (size_t i = run->optional; i < run->count; i++)
        first =
            pdx_first_competitive(run->scorers[i], from, first, slack + run->scorers[i]->window);
    run->window->first_doc = first / 64 * 64;
    until = PDX_MIN(until, run->window->first_doc + run->window_docs);
    for (size_t i = run->optional; i < run->count; i++)
        pdx_candidates_gather(run->window, run->scorers[i], first, until,
                              slack + run->scorers[i]->window);
    pdx_candidates_list(run->window, run->ctx->segment->deleted,
                        threshold(run) - run->optional_bound);
    return until;
}

static uint32_t rank_window(ranker *run, uint32_t from, uint32_t until)
{
    pdx_candidates *window = run->window;
    bool led = filter_leads(run);
    until = led ? take_matches(run, from, until) : take_essential(run, from, until);
    pdx_score left = led ? run->total_bound : run->optional_bound;
    for (size_t i = led ? run->count : run->optional; i-- > 0 && window->count > 0;) {
        left -= run->scorers[i]->window;
        pdx_candidates_score(window, run->scorers[i], threshold(run) - left);
    }
    if (!led && run->filter != NULL && window->count > 0)
        pdx_candidates_filter(window, run->filter, &run->set);
    for (size_t i = 0; i < window->count; i++)
        if (window->scores[i] > run->top->threshold)
            pdx_top_add(run->top, (pdx_hit){window->scores[i], run->ctx->number, window->docs[i]});
    run->window_docs = PDX_MIN(2 * run->window_docs, (uint32_t)PDX_WINDOW_DOCS);
    return until;
}

static void rank_spans(ranker *run)
{
    const pdx_error *err = run->ctx->query->err;
    for (uint32_t from = 0, until = 0; from < run->ctx->words * 64; from = until) {
        until = span_end(run, from);
        bound_span(run, from, until);
        for (demote_scorers(run); from < until && run->total_bound > threshold(run);
             demote_scorers(run)) {
            from = rank_window(run, from, until);
            if (pdx_failed(err))
                return;
        }
    }
}

static bool open_scorers(ranker *run)
{
    pdx_query *query = run->ctx->query;
    run->scorers = pdx_query_take(query, query->term_count * sizeof(pdx_scorer *));
    if (run->scorers == NULL)
        return false;
    for (const pdx_query_term *term = query->terms; term != NULL; term = term->next) {
        if (term->scored == 0 || term->infos[run->ctx->number].list.length == 0)
            continue;
        pdx_scorer *scorer = pdx_query_take(query, sizeof *scorer);
        if (scorer == NULL || !pdx_scorer_open(scorer, &run->scoring, term))
            return false;
        run->scorers[run->count++] = scorer;
    }
    return true;
}

void pdx_rank_segment(pdx_segment_context *ctx, pdx_top *top)
{
    pdx_query *query = ctx->query;
    ranker run = {ctx, top, .needs_term = needs_term(query->root),
                  .window_docs = FIRST_WINDOW_DOCS};
    if (!is_plain(query->root)) {
        run.filter = pdx_matcher_for(ctx, query->root);
        if (run.filter == NULL || !pdx_set_open(&run.set, query))
            return;
    }
    pdx_scoring_open(&run.scoring, ctx);
    run.window = pdx_query_take(query, sizeof *run.window);
    if (run.window != NULL && open_scorers(&run)) {
        memset(run.window->present, 0, sizeof run.window->present);
        if (run.filter == NULL && !query->options->exhaustive)
            pdx_set_initial_threshold(run.scorers, run.count, top);
        rank_spans(&run);
    }
    pdx_view_release(&run.scoring.lengths.array.view);
    if (query->explaining && run.filter != NULL)
        run.filter->kind->explain(run.filter, "read");
    for (size_t i = run.count; query->explaining && i-- > 0;)
        pdx_explain_list(ctx, "score", run.scorers[i]->list);
}
