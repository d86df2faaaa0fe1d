/* RM3 (Abdul-Jaleel et al., 2004), with the rules and the arithmetic of Anserini's Rm3Reranker.
 *
 * Each of the best documents gives its most frequent terms (document_terms.h). Such a term gets the
 * document's score, times its share of those terms' occurrences there. The terms with the highest
 * sums are the relevance model. With the model and the query each scaled to a sum of 1, a term's
 * new weight is
 *
 *     original_weight * its weight in the query + (1 - original_weight) * its weight in the model
 *
 * The model's terms join the query as optional words, so what it demands or excludes still holds.
 * Every part of a search works the model out for itself, and counts only its own blocks. */
#include "query/feedback/feedback.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "query/feedback/document_terms.h"
#include "query/parser/weighted.h"
#include "query/rank/best/best.h"
#include "query/rank/rank.h"
#include "query/rank/weights.h"

/* It stands for 0: a term of this weight still matches, and adds nothing to a score. */
#define LEAST_WEIGHT DBL_MIN

typedef struct hit_list {
    pdx_hit *hits;
    size_t count;
} hit_list;

/* What one document gives to a term. */
typedef struct vote {
    pdx_bytes term;
    double weight;
    size_t rank; /* the document's, from 0 */
    const struct vote *previous;
} vote;

static bool keep_hit(void *context, pdx_hit hit, pdx_bytes name)
{
    (void)name;
    hit_list *list = context;
    list->hits[list->count++] = hit;
    return true;
}

static bool find_best(pdx_query *query, hit_list *list)
{
    const pdx_segments *segments = &query->index->segments;
    uint32_t wanted =
        (uint32_t)PDX_MIN(query->options->feedback.documents, segments->live_documents);
    *list = (hit_list){.hits = pdx_query_take(query, wanted * sizeof *list->hits)};
    if (list->hits == NULL || !pdx_weigh_terms(query))
        return false;
    pdx_arena_mark mark = query->arena->now;
    pdx_give_best(query, &(pdx_best_request){pdx_rank_segment, 0, segments->count, wanted,
                                             PDX_USES_HITS, keep_hit, list, .reads_text = true});
    pdx_arena_rewind(query->arena, mark);
    return !pdx_failed(query->err);
}

/* Puts a document's votes in front of `*last`. `terms` is working space. */
static size_t cast_votes(pdx_query *query, const hit_list *list, size_t rank,
                         pdx_frequent_terms *terms, const vote **last)
{
    double score = pdx_hit_score(list->hits[rank]) / query->score_unit, occurrences = 0;
    if (score == 0 || !pdx_find_frequent_terms(query, list->hits[rank], terms))
        return 0;
    for (size_t i = 0; i < terms->count; i++)
        occurrences += (double)terms->at[i].freq;
    for (size_t i = 0; i < terms->count; i++) {
        const pdx_frequent_term *term = &terms->at[i];
        double share = pdx_as_scored(query, (double)term->freq / pdx_as_scored(query, occurrences));
        vote *next = pdx_query_take(query, sizeof *next + term->size);
        if (next == NULL)
            return 0;
        *next = (vote){{memcpy(next + 1, term->bytes, term->size), term->size},
                       pdx_as_scored(query, share * score),
                       rank,
                       *last};
        *last = next;
    }
    return terms->count;
}

static int by_term(const void *a, const void *b)
{
    const vote *x = a, *y = b;
    int order = pdx_term_order(x->term, y->term);
    return order != 0 ? order : (x->rank > y->rank) - (x->rank < y->rank);
}

static int by_falling_weight(const void *a, const void *b)
{
    const vote *x = a, *y = b;
    return x->weight != y->weight ? (x->weight < y->weight) - (x->weight > y->weight)
                                  : pdx_term_order(x->term, y->term);
}

/* Sums each term's votes, the best document's first, and returns the number of terms. */
static size_t add_up(const pdx_query *query, vote *votes, size_t count)
{
    size_t terms = 0;
    qsort(votes, count, sizeof *votes, by_term);
    for (size_t i = 0; i < count; i++)
        if (terms > 0 && pdx_term_order(votes[terms - 1].term, votes[i].term) == 0)
            votes[terms - 1].weight =
                pdx_as_scored(query, votes[terms - 1].weight + votes[i].weight);
        else
            votes[terms++] = votes[i];
    return terms;
}

/* Returns the number of the model's terms, which come the heaviest first. */
static size_t make_model(pdx_query *query, const hit_list *list, vote **model)
{
    size_t wanted = PDX_MIN(query->options->feedback.terms, (uint32_t)PDX_MAX_QUERY_TERMS);
    pdx_frequent_terms terms = {pdx_query_take(query, wanted * sizeof *terms.at), wanted, 0};
    const vote *last = NULL;
    size_t count = 0;
    for (size_t rank = 0; rank < list->count && !pdx_failed(query->err); rank++)
        count += cast_votes(query, list, rank, &terms, &last);
    vote *votes = count > 0 ? pdx_query_take(query, count * sizeof *votes) : NULL;
    if (votes == NULL || pdx_failed(query->err))
        return 0;
    for (size_t i = 0; i < count; i++, last = last->previous)
        votes[i] = *last;
    count = add_up(query, votes, count);
    qsort(votes, count, sizeof *votes, by_falling_weight);
    count = PDX_MIN(count, wanted);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += votes[i].weight;
    for (size_t i = 0; i < count && sum > 0; i++)
        votes[i].weight = pdx_as_scored(query, votes[i].weight / sum);
    *model = votes;
    return count;
}

/* Adds the weights of the words that score under the clause to the sums of their fields. */
static void sum_by_field(const pdx_clause *clause, double sums[PDX_MAX_FIELDS])
{
    if (clause->kind == PDX_CLAUSE_TERM || clause->kind == PDX_CLAUSE_PREFIX)
        sums[clause->kind == PDX_CLAUSE_TERM ? clause->term->field : clause->field] +=
            clause->weight;
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (child->occur != PDX_EXCLUDED)
            sum_by_field(child, sums);
}

/* A bare word has a term in each field, so a query's length is that of its fullest field. */
static double length_of(const pdx_query *query)
{
    double sums[PDX_MAX_FIELDS] = {0}, length = LEAST_WEIGHT;
    sum_by_field(query->root, sums);
    for (size_t field = 0; field < PDX_MAX_FIELDS; field++)
        length = fmax(length, sums[field]);
    return length;
}

/* Anserini rounds a term's whole weight, so that is scaled and then shared among its clauses. */
static void scale_own_terms(const pdx_query *query, pdx_clause *clause, double length)
{
    double share = pdx_as_scored(query, query->options->feedback.original_weight);
    double whole = clause->kind == PDX_CLAUSE_TERM ? clause->term->query_weight : clause->weight;
    if (whole > 0)
        clause->weight = fmax(pdx_as_scored(query, share * pdx_as_scored(query, whole / length)) *
                                  (clause->weight / whole),
                              LEAST_WEIGHT);
    for (pdx_clause *child = clause->first; child != NULL; child = child->next)
        scale_own_terms(query, child, length);
}

static bool mix(pdx_query *query, const vote *model, size_t count)
{
    double share = 1 - pdx_as_scored(query, query->options->feedback.original_weight);
    pdx_query_component *words = pdx_query_take(query, (count + 1) * sizeof *words);
    if (words == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        words[i] =
            (pdx_query_component){model[i].term, fmax(share * model[i].weight, LEAST_WEIGHT)};
    scale_own_terms(query, query->root, length_of(query));
    return pdx_query_extend(query, words, count);
}

bool pdx_query_expand(pdx_query *query)
{
    const pdx_query_options *options = query->options;
    bool explaining = query->explaining;
    hit_list list;
    vote *model = NULL;
    /* Terms of weight 0 would only add matches that score 0. Anserini lists those. */
    bool wanted = options->feedback.original_weight < 1 || options->scoring == PDX_SCORING_ANSERINI;
    query->explaining = false;
    size_t count = wanted && find_best(query, &list) ? make_model(query, &list, &model) : 0;
    query->explaining = explaining;
    return !pdx_failed(query->err) && mix(query, model, count);
}
