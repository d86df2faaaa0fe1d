/* Turns a query's weights into whole numbers, and ranks with them.
 *
 * Whole numbers add up exactly, so a score does not depend on the order in which its terms come,
 * and pruning cannot change it. The weights are multiplied by the least power of ten that makes
 * them all whole: 2.5 and 0.75 become 250 and 75. If a score could then reach the limit, the
 * largest power that keeps it below is taken instead, and the weights are rounded. A score then
 * errs by a few parts in 10^12 of the highest possible one. */
#include "query/impact/impact.h"

#include <float.h>
#include <math.h>

#include "query/impact/dot_product.h"
#include "query/impact/impact_list.h"
#include "query/rank/ranking.h"

/* A weight that none of the term's postings exceeds, in any segment. Unless `tight`, it is judged
 * by the sum of the weights, which needs no reading. */
static double most_weight(pdx_query *query, const pdx_query_term *term, bool tight)
{
    uint64_t most = 0;
    for (size_t i = 0; i < query->index->segments.count; i++) {
        uint64_t weight = term->infos[i].list.length > 0 ? term->infos[i].freqs.occurrences : 0;
        if (tight && weight > 0) {
            pdx_segment_context ctx;
            pdx_impact_list list;
            pdx_context_begin(&ctx, query, i);
            ctx.frugal = true;
            weight = pdx_impact_list_open(&list, &ctx, term) ? list.most_weight : 0;
            pdx_context_end(&ctx);
            pdx_arena_rewind(query->arena, ctx.mark); /* it has no step of an explanation to keep */
        }
        most = PDX_MAX(most, weight);
    }
    return (double)most;
}

/* The largest power of ten by which the weights may be multiplied. Half the limit is left for
 * rounding them up, and the extra 1 covers terms that no document has. */
static int most_exponent(pdx_query *query, bool tight)
{
    long double highest = 0;
    for (const pdx_query_term *term = query->terms; term != NULL; term = term->next)
        if (term->query_weight > 0)
            highest += (long double)term->query_weight * (most_weight(query, term, tight) + 1);
    long double exponent = floorl(log10l(PDX_IMPACT_SCORE_LIMIT / 2 / highest));
    return (int)fmaxl(fminl(exponent, DBL_MAX_10_EXP - 20), DBL_MIN_10_EXP);
}

static bool makes_all_whole(const pdx_query *query, int exponent)
{
    double unit = pow(10, exponent);
    for (const pdx_query_term *term = query->terms; term != NULL; term = term->next) {
        double weight = term->query_weight * unit;
        if (fabs(weight - round(weight)) > weight * 2 * DBL_EPSILON)
            return false;
    }
    return true;
}

static int choose_exponent(pdx_query *query)
{
    int most = most_exponent(query, false), least = 0;
    while (least < DBL_MAX_10_EXP && !makes_all_whole(query, least))
        least++;
    if (least > most)
        most = most_exponent(query, true);
    return PDX_MIN(least, most);
}

void pdx_query_rank_impacts(pdx_query *query, pdx_match_fn *match, void *context)
{
    double unit = pow(10, choose_exponent(query));
    for (pdx_query_term *term = query->terms; term != NULL; term = term->next)
        term->weight = term->query_weight > 0 ? fmax(round(term->query_weight * unit), 1) : 0;
    query->score_unit = unit * query->index->manifest.settings.impact_scale;
    if (!pdx_failed(query->err))
        pdx_rank_with(query, pdx_rank_dot_products, match, context);
}
