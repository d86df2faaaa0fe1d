/* Walks the query's tree. A word weighs its idf times its weight in the query, a phrase the sum of
 * its words, and a word with several forms as much as the commonest of them. The idf goes by the
 * lists' lengths, deleted documents included, so it costs no block. */
#include "query/snippet/wanted.h"

#include <math.h>

/* For a wide prefix, which is taken to be in half the documents. */
#define PREFIX_IDF M_LN2

/* INFINITY for what no document has. */
static double weight_of(const pdx_segments *segments, const pdx_clause *clause)
{
    if (clause->kind == PDX_CLAUSE_PREFIX)
        return clause->weight * PREFIX_IDF;
    if (clause->kind == PDX_CLAUSE_TERM) {
        double all = 0, holding = 0;
        for (size_t i = 0; i < segments->count; i++) {
            all += segments->at[i].documents;
            holding += clause->term->infos[i].list.length;
        }
        return holding == 0 ? INFINITY : clause->weight * log(1 + all / holding);
    }
    double weight = clause->forms ? INFINITY : 0;
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next) {
        double part = weight_of(segments, child);
        weight = clause->forms ? fmin(weight, part) : weight + part;
    }
    return weight;
}

/* Records a term, a phrase or a wide prefix as a form of an aspect. False if it is not new. */
static bool add_form(pdx_wanted *self, pdx_query *query, const pdx_clause *form, uint32_t aspect)
{
    if (form->kind == PDX_CLAUSE_TERM) {
        uint32_t *own = &self->aspect_of_term[form->term->number];
        *own = *own != 0 ? *own : aspect;
        return *own == aspect;
    }
    pdx_wanted_clause **list = form->kind == PDX_CLAUSE_PHRASE ? &self->phrases : &self->prefixes;
    pdx_wanted_clause *entry = pdx_query_take(query, sizeof *entry);
    if (entry == NULL)
        return false;
    *entry = (pdx_wanted_clause){form, aspect, *list};
    *list = entry;
    return true;
}

static void add_aspect(pdx_wanted *self, pdx_query *query, const pdx_clause *clause)
{
    double weight = weight_of(&query->index->segments, clause);
    uint32_t aspect = self->aspect_count + 1;
    if (isinf(weight))
        return;
    bool is_new = !clause->forms && add_form(self, query, clause, aspect);
    for (const pdx_clause *form = clause->first; clause->forms && form != NULL; form = form->next)
        is_new |= add_form(self, query, form, aspect);
    if (is_new)
        self->aspects[++self->aspect_count] = (pdx_aspect){weight, 0};
}

/* The forms of a phrase are groups of words in an index without positions. */
static bool is_aspect(const pdx_clause *clause)
{
    return clause->kind != PDX_CLAUSE_GROUP ||
           (clause->forms && clause->first->kind != PDX_CLAUSE_GROUP);
}

static void gather(pdx_wanted *self, pdx_query *query, const pdx_clause *clause)
{
    if (is_aspect(clause)) {
        add_aspect(self, query, clause);
        return;
    }
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (child->occur != PDX_EXCLUDED)
            gather(self, query, child);
}

bool pdx_wanted_gather(pdx_wanted *wanted, pdx_query *query)
{
    size_t terms = pdx_query_distinct_terms(query);
    *wanted = (pdx_wanted){
        .aspects = pdx_query_take(query, (query->term_count + 1) * sizeof(pdx_aspect)),
        .aspect_of_term = pdx_query_take_zeroed(query, (terms + 1) * sizeof(uint32_t))};
    if (!pdx_failed(query->err))
        gather(wanted, query, query->root);
    return !pdx_failed(query->err);
}
