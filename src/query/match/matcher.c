/* Builds the tree of matchers for a query's clauses in one segment.
 *
 * Nested groups of one kind are flattened: a AND (b AND c) is one intersection of three, so that
 * all three lists are ordered by length together. A term that a group repeats is opened once, and a
 * clause that cannot match in the segment gets no matcher. */
#include "query/match/matcher.h"

pdx_matcher *pdx_matcher_make(pdx_segment_context *ctx, const pdx_matcher_kind *kind,
                              size_t size_bytes, uint64_t cost)
{
    pdx_matcher *matcher = pdx_query_take_zeroed(ctx->query, size_bytes);
    if (matcher != NULL)
        *matcher = (pdx_matcher){kind, ctx, .cost = cost};
    return matcher;
}

void pdx_matcher_read(pdx_matcher *matcher, uint32_t from_word, uint32_t until_word,
                      pdx_docset *set)
{
    from_word = PDX_MAX(from_word, matcher->next_word);
    until_word = PDX_MIN(until_word, matcher->ctx->words);
    set->count = 0;
    if (from_word < until_word)
        matcher->next_word = matcher->kind->read(matcher, from_word, until_word, set);
    if (pdx_failed(matcher->ctx->query->err))
        set->count = 0;
    if (pdx_failed(matcher->ctx->query->err) ||
        PDX_MAX(from_word, matcher->next_word) >= matcher->ctx->words)
        matcher->next_word = PDX_DOC_END;
}

void pdx_matcher_filter(pdx_matcher *matcher, pdx_docset *set, bool keep)
{
    const pdx_matcher_kind *kind = matcher->kind;
    void (*wanted)(pdx_matcher *, pdx_docset *) = keep ? kind->keep : kind->drop;
    if (set->count == 0)
        return;
    if (wanted != NULL) {
        wanted(matcher, set);
        return;
    }
    pdx_scratch *others = pdx_scratch_borrow(matcher->ctx);
    if (others == NULL)
        return;
    pdx_set_copy(&others->set, set);
    (keep ? kind->drop : kind->keep)(matcher, &others->set);
    pdx_set_subtract(set, &others->set);
    pdx_scratch_return(matcher->ctx, others);
}

/* The matchers collected so far for one intersection or union. */
typedef struct child_list {
    pdx_matcher *first;  /* linked by `next` */
    uint64_t stamp;      /* unique to this collection, and left on each term that it takes */
    bool skips_required; /* the required terms need no matcher */
} child_list;

static bool is_new(const child_list *taken, const pdx_clause *clause)
{
    if (clause->kind != PDX_CLAUSE_TERM)
        return true;
    bool fresh = clause->term->stamp != taken->stamp;
    clause->term->stamp = taken->stamp;
    return fresh;
}

static bool adopt(child_list *taken, pdx_matcher *child, bool excluded)
{
    if (child == NULL)
        return false;
    child->excluded = excluded;
    child->next = taken->first;
    taken->first = child;
    return true;
}

static bool is_union(const pdx_clause *clause)
{
    return clause->kind == PDX_CLAUSE_GROUP && !pdx_clause_has(clause, PDX_REQUIRED) &&
           !pdx_clause_has(clause, PDX_EXCLUDED);
}

static void gather(pdx_segment_context *ctx, child_list *taken, const pdx_clause *group,
                   pdx_occur occur)
{
    for (const pdx_clause *child = group->first; child != NULL; child = child->next) {
        if (child->occur != occur)
            continue;
        if (is_union(child))
            gather(ctx, taken, child, PDX_OPTIONAL);
        else if (is_new(taken, child))
            (void)adopt(taken, pdx_matcher_for(ctx, child), false);
    }
}

/* The union of a group's optional or excluded children. */
static pdx_matcher *unite(pdx_segment_context *ctx, const pdx_clause *group, pdx_occur occur)
{
    child_list taken = {.stamp = ++ctx->query->stamps};
    gather(ctx, &taken, group, occur);
    if (taken.first == NULL || taken.first->next == NULL)
        return taken.first;
    return pdx_union_matcher(ctx, taken.first);
}

/* Adds to an intersection what a required clause demands. False if the clause matches nothing. */
static bool require(pdx_segment_context *ctx, child_list *taken, const pdx_clause *clause)
{
    if (clause->kind == PDX_CLAUSE_TERM && taken->skips_required)
        return true;
    if (clause->first == NULL)
        return !is_new(taken, clause) || adopt(taken, pdx_matcher_for(ctx, clause), false);
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (child->occur == PDX_REQUIRED && !require(ctx, taken, child))
            return false;
    if (clause->kind == PDX_CLAUSE_PHRASE)
        return adopt(taken,
                     (clause->slop == 0 ? pdx_phrase_matcher : pdx_proximity_matcher)(ctx, clause),
                     false);
    if (pdx_clause_has(clause, PDX_EXCLUDED))
        (void)adopt(taken, unite(ctx, clause, PDX_EXCLUDED), true);
    return pdx_clause_has(clause, PDX_REQUIRED) || !pdx_clause_has(clause, PDX_OPTIONAL) ||
           adopt(taken, unite(ctx, clause, PDX_OPTIONAL), false);
}

pdx_matcher *pdx_matcher_for(pdx_segment_context *ctx, const pdx_clause *clause)
{
    if (pdx_failed(ctx->query->err))
        return NULL;
    if (clause->kind == PDX_CLAUSE_PREFIX)
        return pdx_prefix_matcher(ctx, clause->prefix);
    if (clause->kind == PDX_CLAUSE_TERM)
        return clause->term->infos[ctx->number].list.length == 0
                   ? NULL
                   : pdx_term_matcher(ctx, clause->term);
    child_list taken = {.stamp = ++ctx->query->stamps};
    if (!require(ctx, &taken, clause))
        return NULL;
    if (taken.first != NULL && taken.first->next == NULL && !taken.first->excluded)
        return taken.first;
    return pdx_intersection_matcher(ctx, taken.first);
}

bool pdx_matcher_for_rest(pdx_segment_context *ctx, const pdx_clause *root, pdx_matcher **rest)
{
    child_list taken = {.stamp = ++ctx->query->stamps, .skips_required = true};
    *rest = NULL;
    if (!require(ctx, &taken, root))
        return false;
    if (taken.first != NULL)
        *rest = pdx_intersection_matcher(ctx, taken.first);
    return !pdx_failed(ctx->query->err);
}
