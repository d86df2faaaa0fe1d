/* Finds a query's terms in the segments' term dictionaries. */
#include "query/parser/lookup.h"

#include "query/parser/term_table.h"

bool pdx_find_term(pdx_query *query, size_t segment, pdx_bytes term, pdx_term_info *info)
{
    pdx_count_blocks_of(query, segment);
    return pdx_termdict_find(&query->index->segments.at[segment].termdict, query->fetch, term, info,
                             query->err);
}

bool pdx_is_stored_term(pdx_query *query, pdx_bytes term)
{
    uint8_t room[PDX_MAX_TERM_BYTES];
    pdx_term_info info;
    if (term.size > PDX_MAX_TERM_BYTES)
        term = (pdx_bytes){room, pdx_token_shorten(term.data, term.size, room)};
    for (size_t i = 0; i < query->index->segments.count && pdx_find_term(query, i, term, &info);
         i++)
        if (info.list.length > 0)
            return true;
    return false;
}

void pdx_each_prefixed(pdx_query *query, size_t segment, pdx_bytes prefix, pdx_prefixed_fn *each,
                       void *context)
{
    pdx_term_iterator terms;
    pdx_count_blocks_of(query, segment);
    pdx_term_iterator_open(&terms, &query->index->segments.at[segment].termdict, query->fetch,
                           false);
    bool more = pdx_term_iterator_seek(&terms, prefix, query->err);
    while (more && pdx_has_prefix(terms.term, prefix))
        more = each(context, terms.term, pdx_term_iterator_info(&terms)) &&
               !pdx_failed(query->err) && pdx_term_iterator_next(&terms, query->err);
    pdx_term_iterator_close(&terms);
}

/* The terms of a prefix that have been found so far. */
typedef struct expansion {
    pdx_query *query;
    uint32_t field;
    pdx_query_term **terms;
    size_t count;
} expansion;

/* Adds the term unless another segment gave it. */
static bool add_distinct(void *context, pdx_bytes term, const pdx_term_info *info)
{
    (void)info;
    expansion *self = context;
    pdx_query_term *entry = pdx_intern_stored(self->query, term, self->field);
    for (size_t i = 0; i < self->count; i++)
        if (self->terms[i] == entry)
            return true;
    if (self->count < PDX_MAX_EXPANSION)
        self->terms[self->count] = entry;
    return ++self->count <= PDX_MAX_EXPANSION;
}

size_t pdx_expand_prefix(pdx_query *query, const pdx_query_term *prefix, pdx_query_term **terms)
{
    expansion found = {query, prefix->field, terms, 0};
    for (size_t i = 0; i < query->index->segments.count && found.count <= PDX_MAX_EXPANSION; i++)
        pdx_each_prefixed(query, i, prefix->term, add_distinct, &found);
    return found.count;
}

/* Finds the terms from `first` on in one segment. */
static bool look_up_from(pdx_query *query, pdx_query_term *first, size_t segment)
{
    uint32_t payload_bytes = query->index->segments.at[segment].file->payload_bytes;
    for (pdx_query_term *term = first; term != NULL; term = term->next) {
        pdx_term_info *info = &term->infos[segment];
        if (!pdx_find_term(query, segment, term->term, info))
            return false;
        if (query->fetch->counting && info->list.length > 0)
            query->full_list_blocks += pdx_list_blocks(&info->list, payload_bytes);
    }
    return true;
}

bool pdx_look_up_in(pdx_query *query, size_t segment)
{
    return look_up_from(query, query->terms, segment);
}

/* `scores` is false under a negation. `required` tells that every match matches the clause. */
static void tally(pdx_query *query, const pdx_clause *clause, bool scores, bool required)
{
    query->scored_prefixes |= clause->kind == PDX_CLAUSE_PREFIX && scores;
    if (clause->kind == PDX_CLAUSE_TERM) {
        clause->term->required |= required;
        clause->term->query_weight += scores ? clause->weight : 0;
    }
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        tally(query, child, scores && child->occur != PDX_EXCLUDED,
              required && child->occur == PDX_REQUIRED);
}

bool pdx_look_up_terms(pdx_query *query)
{
    const pdx_query_options *options = query->options;
    size_t segments = query->index->segments.count;
    pdx_query_term *fresh = query->terms; /* the first that has not been looked up */
    for (; fresh != NULL && fresh->infos != NULL; fresh = fresh->next) {
        fresh->required = false;
        fresh->query_weight = 0;
    }
    tally(query, query->root, true, true);
    for (pdx_query_term *term = fresh; term != NULL; term = term->next) {
        term->infos = pdx_query_take(query, segments * sizeof *term->infos);
        if (term->infos == NULL)
            return false;
        for (size_t i = 0; i < segments; i++)
            term->infos[i].list.length = 0;
    }
    for (size_t i = 0; i < segments && !pdx_looks_up_late(options); i++) {
        bool own = i >= options->from_segment && i < options->until_segment;
        if ((own || pdx_needs_whole_index(options)) && !look_up_from(query, fresh, i))
            return false;
    }
    return true;
}
