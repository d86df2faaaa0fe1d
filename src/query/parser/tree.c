/* To find an equal child without searching a group, each term remembers the latest child that began
 * with it. That misses some, as in `a a-b a`, which costs a clause and changes no answer. */
#include "query/parser/tree.h"

static pdx_clause *make(pdx_query *query, pdx_clause_kind kind)
{
    pdx_clause *clause = query->spare_clauses;
    if (clause != NULL)
        query->spare_clauses = clause->next;
    else
        clause = pdx_query_take(query, sizeof *clause);
    if (clause != NULL)
        *clause = (pdx_clause){.kind = kind};
    return clause;
}

static pdx_clause *make_leaf(pdx_query *query, pdx_clause_kind kind)
{
    if (++query->term_count <= PDX_MAX_QUERY_CLAUSES)
        return make(query, kind);
    pdx_error_set(query->err, PDX_ERR_LIMIT, 0,
                  "its phrases and groups hold too many words (the limit is %d)",
                  PDX_MAX_QUERY_CLAUSES);
    return NULL;
}

static bool enlist(pdx_query *query, pdx_query_term *term)
{
    size_t count = pdx_query_distinct_terms(query);
    if (count == PDX_MAX_QUERY_TERMS)
        return pdx_fail(query->err, PDX_ERR_LIMIT,
                        "it has too many words (the limit is %d distinct terms)",
                        PDX_MAX_QUERY_TERMS);
    term->number = (uint32_t)count + 1;
    *(count > 0 ? &query->last_term->next : &query->terms) = term;
    query->last_term = term;
    return true;
}

pdx_clause *pdx_clause_of_entry(pdx_query *query, pdx_query_term *term)
{
    if (term == NULL || (term->number == 0 && !enlist(query, term)))
        return NULL;
    pdx_clause *clause = make_leaf(query, PDX_CLAUSE_TERM);
    if (clause != NULL) {
        clause->term = term;
        clause->weight = 1;
    }
    return clause;
}

pdx_clause *pdx_clause_of_wide_prefix(pdx_query *query, const pdx_query_term *prefix)
{
    pdx_clause *clause = make_leaf(query, PDX_CLAUSE_PREFIX);
    if (clause != NULL) {
        clause->prefix = prefix->term;
        clause->field = prefix->field;
        clause->weight = 1;
    }
    return clause;
}

void pdx_clause_add(pdx_query *query, pdx_clause **group, pdx_clause *child, pdx_occur occur)
{
    if (child != NULL && *group == NULL)
        *group = make(query, PDX_CLAUSE_GROUP);
    if (child == NULL || *group == NULL)
        return;
    pdx_clause *parent = *group;
    child->occur = occur;
    child->next = NULL;
    *(parent->last != NULL ? &parent->last->next : &parent->first) = child;
    parent->last = child;
}

void pdx_clause_add_form(pdx_query *query, pdx_clause **forms, pdx_clause *form)
{
    pdx_clause_add(query, forms, form, PDX_OPTIONAL);
    if (*forms != NULL)
        (*forms)->forms = true;
}

/* Whether they differ in nothing but weights. Wide prefixes are not compared. */
static bool are_equal(const pdx_clause *a, const pdx_clause *b)
{
    if (a->kind != b->kind || a->kind == PDX_CLAUSE_PREFIX || a->occur != b->occur ||
        a->term != b->term || a->offset != b->offset || a->slop != b->slop)
        return false;
    for (a = a->first, b = b->first; a != NULL && b != NULL; a = a->next, b = b->next)
        if (!are_equal(a, b))
            return false;
    return a == b;
}

/* Adds the weights of `copy` to those of its equal, and leaves its nodes to be used again. */
static void absorb(pdx_query *query, pdx_clause *kept, pdx_clause *copy)
{
    for (pdx_clause *to = kept->first, *from = copy->first; from != NULL; to = to->next) {
        pdx_clause *after = from->next;
        absorb(query, to, from);
        from = after;
    }
    kept->weight += copy->weight;
    if (copy->kind == PDX_CLAUSE_TERM) {
        query->term_count--;
        copy->term->begun_in = NULL;
    }
    copy->next = query->spare_clauses;
    query->spare_clauses = copy;
}

void pdx_clause_merge(pdx_query *query, pdx_clause **group, pdx_clause *child, pdx_occur occur)
{
    if (child == NULL)
        return;
    const pdx_clause *leaf = child;
    while (leaf->first != NULL)
        leaf = leaf->first;
    pdx_query_term *term = leaf->term;
    child->occur = occur;
    if (term != NULL && *group != NULL && term->begun_in == *group &&
        are_equal(term->begun, child)) {
        absorb(query, term->begun, child);
        term->begun_in = *group;
        return;
    }
    pdx_clause_add(query, group, child, occur);
    if (term != NULL) {
        term->begun = child;
        term->begun_in = *group;
    }
}

pdx_clause *pdx_clause_simplify(pdx_clause *group)
{
    bool single = group != NULL && group->first == group->last && group->first != NULL &&
                  group->first->occur != PDX_EXCLUDED;
    return single ? group->first : group;
}

void pdx_clause_scale(pdx_clause *clause, double factor)
{
    clause->weight *= factor;
    for (pdx_clause *child = clause->first; child != NULL; child = child->next)
        pdx_clause_scale(child, factor);
}
