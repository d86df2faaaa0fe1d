/* Keeps the list of a query's distinct terms, and finds them in the segments' term dictionaries. */
#include "query/parser/lookup.h"

/* The term, shortened into `room` if it is too long to be stored whole. */
static pdx_bytes as_stored(pdx_bytes term, uint8_t *room)
{
    if (term.size <= PDX_MAX_TERM_BYTES)
        return term;
    return (pdx_bytes){room, pdx_token_shorten(term.data, term.size, room)};
}

pdx_query_term *pdx_intern_term(pdx_query *query, pdx_bytes term)
{
    uint8_t room[PDX_MAX_TERM_BYTES];
    term = as_stored(term, room);
    for (pdx_query_term *entry = query->terms; entry != NULL; entry = entry->next)
        if (entry->term.size == term.size && memcmp(entry->term.data, term.data, term.size) == 0)
            return entry;
    pdx_query_term *entry = pdx_query_take(query, sizeof *entry + term.size);
    if (entry == NULL)
        return NULL;
    *entry = (pdx_query_term){.term = {memcpy(entry + 1, term.data, term.size), term.size}};
    *(query->last_term != NULL ? &query->last_term->next : &query->terms) = entry;
    return query->last_term = entry;
}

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
    term = as_stored(term, room);
    for (size_t i = 0; i < query->index->segments.count && pdx_find_term(query, i, term, &info);
         i++)
        if (info.list.length > 0)
            return true;
    return false;
}

/* Adds the entry unless another segment gave it, and returns the count. */
static size_t add_distinct(pdx_query_term **terms, size_t count, pdx_query_term *entry)
{
    for (size_t i = 0; i < count; i++)
        if (terms[i] == entry)
            return count;
    if (count < PDX_MAX_EXPANSION)
        terms[count] = entry;
    return count + 1;
}

size_t pdx_expand_prefix(pdx_query *query, pdx_bytes prefix, pdx_query_term **terms)
{
    const pdx_segments *segments = &query->index->segments;
    pdx_query_term *before = query->last_term;
    size_t count = 0;
    for (size_t i = 0; i < segments->count && count <= PDX_MAX_EXPANSION; i++) {
        pdx_term_iterator iterator;
        pdx_count_blocks_of(query, i);
        pdx_term_iterator_open(&iterator, &segments->at[i].termdict, query->fetch, false);
        for (bool ok = pdx_term_iterator_seek(&iterator, prefix, query->err);
             ok && count <= PDX_MAX_EXPANSION && pdx_has_prefix(iterator.term, prefix);
             ok = pdx_term_iterator_next(&iterator, query->err))
            count = add_distinct(terms, count, pdx_intern_term(query, iterator.term));
        pdx_term_iterator_close(&iterator);
    }
    if (count > PDX_MAX_EXPANSION) {
        *(before != NULL ? &before->next : &query->terms) = NULL;
        query->last_term = before;
    }
    return count;
}

/* Finds the term in this process's segments. Ranking needs its document frequency in the whole
 * index, and so looks in the others too. */
static bool look_up(pdx_query *query, pdx_query_term *entry)
{
    const pdx_query_options *options = query->options;
    const pdx_segments *segments = &query->index->segments;
    entry->infos = pdx_query_take(query, segments->count * sizeof *entry->infos);
    if (entry->infos == NULL)
        return false;
    for (size_t i = 0; i < segments->count; i++) {
        bool own = i >= options->from_segment && i < options->until_segment;
        entry->infos[i].list.length = 0;
        if ((own || options->top != 0) && !pdx_find_term(query, i, entry->term, &entry->infos[i]))
            return false;
        if (own && entry->infos[i].list.length > 0)
            query->full_list_blocks +=
                pdx_list_blocks(&entry->infos[i].list, segments->at[i].file->payload_bytes);
    }
    return true;
}

/* `scores` is false under a negation. `required` tells that every match matches the clause. */
static bool look_up_clause(pdx_query *query, const pdx_clause *clause, bool scores, bool required)
{
    query->scored_prefixes |= clause->kind == PDX_CLAUSE_PREFIX && scores;
    if (clause->kind == PDX_CLAUSE_TERM) {
        clause->term->required |= required;
        clause->term->scored += scores;
        return clause->term->infos != NULL || look_up(query, clause->term);
    }
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (!look_up_clause(query, child, scores && child->occur != PDX_EXCLUDED,
                            required && child->occur == PDX_REQUIRED))
            return false;
    return true;
}

bool pdx_look_up_terms(pdx_query *query)
{
    return query->root == NULL || look_up_clause(query, query->root, true, true);
}
