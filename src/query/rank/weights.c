/* Computes each term's weight. Deleted documents must not count in its idf, so in a segment that
 * has some, the term's list is intersected with them. */
#include "query/rank/weights.h"

#include <math.h>

#include "query/match/segment_context.h"

/* The most that a query's weights may add up to. It keeps scores well within a float's range. */
#define MOST_WEIGHT 1e30

static uint64_t count_by_list(const pdx_segment_context *ctx, pdx_cursor *cursor, pdx_docset *set)
{
    uint64_t live = 0;
    for (uint32_t word = 0; word < ctx->words; live += pdx_set_size(set)) {
        word = pdx_cursor_read(cursor, word, ctx->words, set);
        pdx_set_drop_deleted(set, ctx->segment->deleted);
    }
    return live;
}

static uint64_t count_deleted(const pdx_segment_context *ctx, pdx_cursor *cursor, pdx_docset *set)
{
    uint64_t deleted = 0;
    for (uint32_t word = 0; word < ctx->words; word += PDX_SET_WORDS) {
        pdx_set_gather(set, ctx->segment->deleted + word, word,
                       PDX_MIN(ctx->words - word, (uint32_t)PDX_SET_WORDS));
        pdx_cursor_keep(cursor, set);
        deleted += pdx_set_size(set);
    }
    return deleted;
}

/* The shorter of the list and the deletions leads, so only blocks that matter are fetched. */
static uint64_t live_documents(pdx_query *query, size_t segment, const pdx_query_term *term)
{
    uint64_t length = term->infos[segment].list.length;
    uint64_t deleted = query->index->segments.at[segment].record.deleted.documents;
    if (length == 0 || deleted == 0)
        return length;
    pdx_segment_context ctx;
    pdx_docset set;
    pdx_context_begin(&ctx, query, segment);
    const pdx_open_list *list = pdx_context_open(&ctx, term, (pdx_cursor_options){0}, false);
    if (list != NULL && pdx_set_open(&set, query))
        length = length <= deleted ? count_by_list(&ctx, list->cursor, &set)
                                   : length - count_deleted(&ctx, list->cursor, &set);
    pdx_context_end(&ctx);
    pdx_arena_rewind(query->arena, ctx.mark); /* it has no step of an explanation to keep */
    return length;
}

uint64_t pdx_live_frequency(pdx_query *query, const pdx_query_term *term)
{
    uint64_t documents = 0;
    for (size_t i = 0; i < query->index->segments.count; i++)
        documents += live_documents(query, i, term);
    return documents;
}

pdx_field_totals pdx_statistics_of(const pdx_query *query, uint32_t field)
{
    const pdx_segments *segments = &query->index->segments;
    pdx_field_totals totals = segments->fields[field];
    bool own =
        query->options->scoring == PDX_SCORING_ANSERINI || query->index->manifest.fields.count > 0;
    /* An import may have no lengths, and then no document is known to have a token. */
    if (!own || totals.documents == 0)
        totals.documents = segments->live_documents;
    return totals;
}

double pdx_term_weight(pdx_query *query, const pdx_query_term *term)
{
    uint64_t documents = pdx_statistics_of(query, term->field).documents;
    uint64_t frequency = pdx_live_frequency(query, term);
    double holding = (double)PDX_MIN(frequency, documents);
    double idf = log(1 + ((double)documents - holding + 0.5) / (holding + 0.5));
    double boost =
        pdx_as_scored(query, pdx_as_scored(query, term->query_weight) *
                                 pdx_as_scored(query, pdx_field_weight(query, term->field)));
    return pdx_as_scored(query, boost * pdx_as_scored(query, idf));
}

/* The largest weight that a wide prefix under the clause gives its terms, apart from their idf. */
static double heaviest_prefix(const pdx_query *query, const pdx_clause *clause)
{
    double most = clause->kind == PDX_CLAUSE_PREFIX
                      ? clause->weight * pdx_field_weight(query, clause->field)
                      : 0;
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        most = fmax(most, heaviest_prefix(query, child));
    return most;
}

/* The unit is a power of two, and as a rule 2^40. It is less if `total`, the sum of the weights,
 * would not be exact otherwise, and more if the query's own weights are all small. A wide prefix
 * is not in that sum, and needs room of its own. Without one, Anserini's scoring takes all the bits
 * there are, so that even the least term's floats are whole numbers. */
static double unit_for(const pdx_query *query, double total, double heaviest, double prefix)
{
    double scale = fmin(heaviest, 1);
    if (prefix > 0)
        scale = fmax(scale, prefix);
    else if (query->options->scoring == PDX_SCORING_ANSERINI)
        scale = total * 0x1p-10;
    double unit = ldexp(1, 40 - ilogb(fmax(scale, 1 / MOST_WEIGHT)));
    while (total * unit >= 0x1p51)
        unit /= 2;
    return unit;
}

bool pdx_weigh_terms(pdx_query *query)
{
    double total = 0, heaviest = 0;
    double prefix = query->scored_prefixes ? heaviest_prefix(query, query->root) : 0;
    for (pdx_query_term *term = query->terms; term != NULL; term = term->next) {
        total += term->weight = term->query_weight > 0 ? pdx_term_weight(query, term) : 0;
        heaviest = fmax(heaviest, term->query_weight * pdx_field_weight(query, term->field));
    }
    if (!(total + prefix <= MOST_WEIGHT))
        return pdx_fail(query->err, PDX_ERR_LIMIT, "its weights are too large (the limit is %g)",
                        MOST_WEIGHT);
    query->score_unit = unit_for(query, total, heaviest, prefix);
    for (pdx_query_term *term = query->terms; term != NULL; term = term->next)
        term->weight *= query->score_unit;
    return !pdx_failed(query->err);
}
