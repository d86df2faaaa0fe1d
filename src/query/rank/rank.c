/* Chooses how to rank a segment.
 *
 * If there are required terms, the one with the shortest list leads (rank_lead.c). But the query's
 * matcher gives the candidates (rank_matches.c) if it is much cheaper, or if the terms' lists
 * cannot; see rank_with_operators. Other queries with operators are ranked in windows of documents
 * (rank_windows.c), and filtered by the matcher.
 *
 * A plain disjunction is split by its terms, the rarest first: all documents with the first term
 * are ranked, then those with the second but not the first, and so on. For "okapi the", the few
 * documents with okapi come first, and after them `the` alone cannot reach the threshold, so its
 * list is never scanned. Each such pass looks into all longer lists again, so with many terms the
 * last passes are done as one, in windows. */
#include "query/rank/rank.h"

#include "base/insertion_sort.h"
#include "query/rank/ranker.h"

enum {
    /* Looking up one document in a list costs about as much as decoding this many postings. */
    LOOKUP_COST = 32,
    /* So few terms always get a pass each. */
    FEW_TERMS = 4,
    /* With more, passes may cost this percentage of what decoding all the lists once would. */
    PASS_PERCENT = 25,
};

bool pdx_clause_is_disjunction(const pdx_clause *clause)
{
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (child->occur != PDX_OPTIONAL || !pdx_clause_is_disjunction(child))
            return false;
    return clause->kind != PDX_CLAUSE_PREFIX;
}

/* Whether every match of the clause has a term that scores. */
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

static bool goes_before(const pdx_scorer *a, const pdx_scorer *b)
{
    bool required = a->list->term->required;
    return required != b->list->term->required ? required : a->length < b->length;
}

/* False if nothing can match, and on failure. */
static bool open_scorers(pdx_ranker *run)
{
    pdx_query *query = run->ctx->query;
    run->scorers = pdx_query_take(query, query->term_count * sizeof(pdx_scorer *));
    if (run->scorers == NULL)
        return false;
    for (const pdx_query_term *term = query->terms; term != NULL; term = term->next) {
        bool present = term->query_weight > 0 && term->infos[run->ctx->number].list.length > 0;
        if (!present && term->required)
            return false;
        if (!present)
            continue;
        pdx_scorer *scorer = pdx_query_take(query, sizeof *scorer);
        if (scorer == NULL || !pdx_scorer_open(scorer, &run->scorings, term))
            return false;
        run->scorers[run->count++] = scorer;
        PDX_SORT_LAST(run->scorers, run->count - 1, goes_before);
        run->required += term->required;
    }
    return true;
}

static uint64_t postings_of(const pdx_ranker *run)
{
    uint64_t postings = 0;
    for (size_t i = run->finished; i < run->count; i++)
        postings += run->scorers[i]->length;
    return postings;
}

/* The most that the next pass can cost in the other lists, in postings decoded. */
static uint64_t cost_of_pass(const pdx_ranker *run)
{
    uint64_t lookups = (uint64_t)run->scorers[run->finished]->length * LOOKUP_COST, cost = 0;
    for (size_t i = 0; i < run->count; i++)
        cost += LOOKUP_COST + (i > run->finished ? PDX_MIN(lookups, run->scorers[i]->length) : 0);
    return cost;
}

static void rank_disjunction(pdx_ranker *run)
{
    pdx_top *top = run->top;
    pdx_score most = 0; /* the best score of a document that has none of the finished terms */
    for (size_t i = 0; i < run->count; i++) {
        pdx_score sure = pdx_scorer_sure_score(run->scorers[i], top->given + top->wanted);
        if (!run->ctx->query->options->exhaustive)
            pdx_top_raise(top, sure);
        most += run->scorers[i]->most;
    }
    uint64_t budget = postings_of(run) * PASS_PERCENT / 100;
    while (run->finished < run->count && most >= pdx_ranker_needed(run) &&
           !pdx_ranker_failed(run)) {
        uint64_t cost = cost_of_pass(run);
        for (size_t i = 0; run->finished > 0 && i < run->count; i++)
            pdx_scorer_rewind(run->scorers[i]);
        if (cost > budget && run->count - run->finished > FEW_TERMS) {
            pdx_rank_by_windows(run);
            return;
        }
        budget -= PDX_MIN(cost, budget);
        pdx_rank_by_lead(run);
        pdx_top_trim(top);
        most -= run->scorers[run->finished++]->most;
    }
}

static void rank_conjunction(pdx_ranker *run)
{
    for (size_t i = 0; i < run->required; i++)
        run->scorers[i]->ordinals =
            pdx_query_take(run->ctx->query, PDX_MAX_LED_CANDIDATES * sizeof(uint32_t));
    pdx_rank_by_lead(run);
}

/* For a query that is no plain disjunction. Returns the matcher that it used, if any. */
static pdx_matcher *rank_with_operators(pdx_ranker *run)
{
    pdx_query *query = run->ctx->query;
    /* Only the matcher runs a chosen --intersect algorithm, expands prefixes, and finds matches
     * without a scoring term. It also spares many required terms an array of ordinals each. */
    bool by_matches = query->options->intersect != PDX_INTERSECT_AUTO || query->scored_prefixes ||
                      !needs_term(query->root) || run->required > PDX_MANY_TERMS;
    if (!by_matches && run->required > 0) {
        if (!pdx_matcher_for_rest(run->ctx, query->root, &run->filter))
            return NULL;
        if (run->filter == NULL || run->filter->cost >= run->scorers[0]->length / 2) {
            rank_conjunction(run);
            return run->filter;
        }
        run->filter = NULL;
    }
    pdx_matcher *matcher = pdx_matcher_for(run->ctx, query->root);
    if (matcher == NULL)
        return NULL;
    if (by_matches || run->required > 0 || matcher->cost < postings_of(run) / 2) {
        pdx_rank_matches(run, matcher);
    } else if (run->count > 0) {
        run->filter = matcher;
        pdx_rank_by_windows(run);
    }
    return matcher;
}

void pdx_rank_segment(pdx_segment_context *ctx, pdx_top *top)
{
    pdx_query *query = ctx->query;
    pdx_ranker run = {ctx, top, .scorings = {.ctx = ctx},
                      .batch = pdx_query_take(query, sizeof *run.batch)};
    pdx_matcher *matcher = NULL;
    if (run.batch != NULL && open_scorers(&run)) {
        run.batch->count = 0;
        if (pdx_clause_is_disjunction(query->root)) {
            run.required = 0;
            rank_disjunction(&run);
        } else {
            matcher = rank_with_operators(&run);
        }
    }
    pdx_scorings_close(&run.scorings);
    if (query->explaining && matcher != NULL)
        matcher->kind->explain(matcher, matcher == run.filter ? "intersect" : "read");
    for (size_t i = 0; query->explaining && i < run.count; i++)
        pdx_explain_list(ctx, "score", run.scorers[i]->list);
}
