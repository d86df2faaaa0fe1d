/* Makes the tree of a query that is stored terms with weights: one group, with a clause for each
 * distinct term. */
#include "query/parser/weighted.h"

#include "query/parser/lookup.h"
#include "query/parser/stored_terms.h"
#include "query/parser/tree.h"

/* Sums of such weights, times any score, stay far below the largest float. */
#define MOST_WEIGHT 1e18
enum { SHOWN_TERM_BYTES = 60 };

static bool is_valid(pdx_query *query, const pdx_query_component *component)
{
    return (component->weight >= 0 && component->weight <= MOST_WEIGHT) ||
           pdx_fail(query->err, PDX_ERR_LIMIT,
                    "the weight of '%.*s' is %g (the limits are 0 and %g)",
                    (int)PDX_MIN(component->term.size, (size_t)SHOWN_TERM_BYTES),
                    (const char *)component->term.data, component->weight, MOST_WEIGHT);
}

static void add_components(pdx_query *query, pdx_clause **group, const pdx_query_component *terms,
                           size_t count, pdx_occur occur)
{
    for (size_t i = 0; i < count && !pdx_failed(query->err) && is_valid(query, &terms[i]); i++) {
        pdx_clause *clause = terms[i].weight > 0 && terms[i].term.size > 0
                                 ? pdx_clause_of_stored(query, terms[i].term)
                                 : NULL;
        if (clause != NULL)
            pdx_clause_scale(clause, terms[i].weight);
        pdx_clause_merge(query, group, clause, occur);
    }
}

pdx_clause *pdx_clause_of_vector(pdx_query *query)
{
    bool all = query->options->op_given && !query->options->any_term;
    pdx_clause *group = NULL;
    add_components(query, &group, query->vector, query->vector_size,
                   all ? PDX_REQUIRED : PDX_OPTIONAL);
    return pdx_clause_simplify(group);
}

bool pdx_query_extend(pdx_query *query, const pdx_query_component *terms, size_t count)
{
    pdx_clause *group = query->root;
    if (group->kind != PDX_CLAUSE_GROUP || group->forms) {
        group = NULL;
        pdx_clause_add(query, &group, query->root,
                       query->options->any_term ? PDX_OPTIONAL : PDX_REQUIRED);
    }
    add_components(query, &group, terms, count, PDX_OPTIONAL);
    if (pdx_failed(query->err))
        return false;
    query->root = pdx_clause_simplify(group);
    return pdx_look_up_terms(query);
}
