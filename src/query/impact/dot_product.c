/* Ranks by the dot product: term at a time within windows of documents, pruned by MaxScore (Turtle
 * and Flood, 1995).
 *
 * In each window the lists are taken in turn, first those that can add much and have few postings.
 * A list is either *scanned*, which adds all its postings to the window's scores, or *probed* for
 * the candidates alone: the documents that the remaining lists could still lift to the threshold.
 *
 * MaxScore would start probing as soon as the remaining lists cannot reach the threshold by
 * themselves. But learned weights have loose bounds, so at that point almost every document seen is
 * a candidate, and a probe costs far more than a scanned posting. So scanning goes on until a
 * sample of the scores shows that probing the next list is cheaper.
 *
 * Invariant: a document is passed over only if its score so far, with the bounds of the lists still
 * to come, is below the threshold. So the outcome is that of scoring every match. */
#include "query/impact/dot_product.h"

#include <stdlib.h>

#include "query/impact/impact_list.h"
#include "query/rank/rank.h"

enum {
    /* Probing a list for one document costs about as much as scanning this many postings. */
    PROBE_COST = 12,
    /* Windows start short and double, so that a threshold is soon known. */
    FIRST_WINDOW_DOCS = 1024,
};

typedef struct ranker {
    pdx_segment_context *ctx;
    pdx_top *top;
    pdx_impact_list *lists; /* those of the query's terms that score, in the order of their turns */
    size_t count;
    pdx_candidates *batch;
} ranker;

static bool has_failed(const ranker *run)
{
    return pdx_failed(run->ctx->query->err);
}

static uint64_t needed_score(const ranker *run)
{
    return run->ctx->query->options->exhaustive ? 0 : (uint64_t)run->top->threshold;
}

static uint64_t most_score_of(const pdx_impact_list *list)
{
    return list->factor * list->most_weight;
}

/* The list that can add the most for each of its postings comes first. */
static int by_worth(const void *left, const void *right)
{
    const pdx_impact_list *a = left, *b = right;
    double first = (double)most_score_of(a) * b->open->info->list.length;
    double second = (double)most_score_of(b) * a->open->info->list.length;
    return first != second ? (first < second) - (first > second)
                           : pdx_term_order(a->open->term->term, b->open->term->term);
}

static bool open_lists(ranker *run)
{
    pdx_query *query = run->ctx->query;
    run->lists = pdx_query_take(query, query->term_count * sizeof *run->lists);
    if (run->lists == NULL)
        return false;
    for (const pdx_query_term *term = query->terms; term != NULL; term = term->next)
        if (term->weight > 0 && term->infos[run->ctx->number].list.length > 0 &&
            !pdx_impact_list_open(&run->lists[run->count++], run->ctx, term))
            return false;
    qsort(run->lists, run->count, sizeof *run->lists, by_worth);
    return true;
}

/* Returns the most that a document of [from, until) can score. */
static uint64_t survey(ranker *run, uint32_t from, uint32_t until)
{
    uint64_t most = 0;
    for (size_t i = 0; i < run->count; i++) {
        pdx_impact_list_survey(&run->lists[i], from, until);
        most += run->lists[i].bound;
    }
    return most;
}

/* Probes the lists from `first` on, whose bounds add up to `to_come`, and offers what is left. */
static void finish_batch(ranker *run, size_t first, uint64_t to_come)
{
    pdx_candidates *batch = run->batch;
    pdx_candidates_drop_deleted(batch, run->ctx->segment->deleted);
    for (size_t i = first; i < run->count && batch->count > 0; i++) {
        to_come -= run->lists[i].bound;
        pdx_impact_list_probe(&run->lists[i], batch);
        pdx_candidates_prune(batch, 0, (pdx_score)needed_score(run) - (pdx_score)to_come);
    }
    /* Only damaged weights can take a score past the limit. */
    for (size_t i = 0; i < batch->count; i++)
        if (batch->scores[i] >= run->top->threshold && batch->scores[i] < PDX_IMPACT_SCORE_LIMIT)
            pdx_top_offer(run->top, batch->scores[i], run->ctx->number, batch->docs[i]);
    pdx_top_refresh(run->top);
}

/* Whether to scan a list. `to_come` is its bound and those of the lists after it. */
static bool is_worth_scanning(const ranker *run, const pdx_accumulators *window,
                              const pdx_impact_list *list, uint64_t to_come)
{
    uint64_t needed = needed_score(run);
    return to_come >= needed ||
           (uint64_t)pdx_accumulators_estimate(window, needed - to_come) * PROBE_COST >
               list->postings;
}

static void rank_window(ranker *run, pdx_accumulators *window)
{
    uint64_t to_come = survey(run, window->from, window->until);
    size_t next = 0, postings = 0;
    for (; next < run->count && is_worth_scanning(run, window, &run->lists[next], to_come);
         next++) {
        postings += pdx_impact_list_scan(&run->lists[next], window);
        to_come -= run->lists[next].bound;
    }
    while (postings > 0 && window->from < window->until) {
        uint64_t needed = needed_score(run);
        pdx_accumulators_drain(window, needed > to_come ? needed - to_come : 1, run->batch);
        finish_batch(run, next, to_come);
    }
}

static void rank_disjunction(ranker *run)
{
    pdx_segment_context *ctx = run->ctx;
    pdx_top *top = run->top;
    uint64_t most = 0;
    for (size_t i = 0; i < run->count; i++) {
        const pdx_impact_list *list = &run->lists[i];
        most += most_score_of(list);
        if (!ctx->query->options->exhaustive)
            pdx_top_raise(top, (pdx_score)(list->factor * pdx_impact_list_sure_weight(
                                                              list, top->given + top->wanted)));
    }
    pdx_accumulators window;
    if (run->count == 0 || !pdx_accumulators_open(&window, ctx, most))
        return;
    for (uint32_t from = 0; from < ctx->words * 64 && !has_failed(run); from = window.until) {
        uint32_t size = PDX_MIN(PDX_MAX(from, (uint32_t)FIRST_WINDOW_DOCS), window.capacity);
        window.from = from;
        window.until = PDX_MIN(from + size, ctx->words * 64);
        rank_window(run, &window);
    }
}

/* For a query that is no plain disjunction, such as one under --op and: every list is probed. */
static void rank_matches(ranker *run, pdx_matcher *matcher)
{
    pdx_docset set;
    if (!pdx_set_open(&set, run->ctx->query))
        return;
    for (uint32_t word = 0; word < run->ctx->words && !has_failed(run); word = matcher->next_word) {
        uint32_t until_word = PDX_MIN(word + PDX_MAX_CANDIDATES / 64, run->ctx->words);
        pdx_matcher_read(matcher, word, until_word, &set);
        pdx_candidates_take(run->batch, &set);
        finish_batch(run, 0, survey(run, word * 64, until_word * 64));
    }
    if (run->ctx->query->explaining)
        matcher->kind->explain(matcher, "read");
}

void pdx_rank_dot_products(pdx_segment_context *ctx, pdx_top *top)
{
    pdx_query *query = ctx->query;
    ranker run = {ctx, top, .batch = pdx_query_take(query, sizeof *run.batch)};
    /* Between its turns a list holds no block, so that long queries still run side by side. */
    ctx->frugal = true;
    if (run.batch == NULL || !open_lists(&run))
        return;
    if (pdx_clause_is_disjunction(query->root)) {
        rank_disjunction(&run);
    } else {
        pdx_matcher *matcher = pdx_matcher_for(ctx, query->root);
        if (matcher != NULL)
            rank_matches(&run, matcher);
    }
    for (size_t i = 0; query->explaining && i < run.count; i++)
        pdx_explain_list(ctx, "score", run.lists[i].open);
}
