#include "query/parser/lookup.h"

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
    for (pdx_query_term *word = query->words; word != NULL; word = word->next)
        if (word->term.size == term.size && memcmp(word->term.data, term.data, term.size) == 0)
            return word;
    pdx_query_term *word = pdx_query_take(query, sizeof *word + term.size);
    if (word == NULL)
        return NULL;
    *word = (pdx_query_term){.term = {memcpy(word + 1, term.data, term.size), term.size}};
    *(query->last_word != NULL ? &query->last_word->next : &query->words) = word;
    return query->last_word = word;
}

static bool find(pdx_query *query, size_t segment, pdx_bytes term, pdx_term_info *info)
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
    for (size_t i = 0; i < query->index->segments.count && find(query, i, term, &info); i++)
        if (info.list.length > 0)
            return true;
    return false;
}

static size_t add_word(pdx_query_term **words, size_t count, pdx_query_term *word)
{
    for (size_t i = 0; i < count; i++)
        if (words[i] == word)
            return count;
    if (count < PDX_MAX_EXPANSION)
        words[count] = word;
    return count + 1;
}

size_t pdx_expand_prefix(pdx_query *query, pdx_bytes prefix, pdx_query_term **words)
{
    const pdx_segments *segments = &query->index->segments;
    pdx_query_term *before = query->last_word;
    size_t count = 0;
    for (size_t i = 0; i < segments->count && count <= PDX_MAX_EXPANSION; i++) {
        pdx_term_iterator walk;
        pdx_count_blocks_of(query, i);
        pdx_term_iterator_open(&walk, &segments->at[i].termdict, query->fetch, false);
        for (bool ok = pdx_term_iterator_seek(&walk, prefix, query->err);
             ok && count <= PDX_MAX_EXPANSION && pdx_has_prefix(walk.term, prefix);
             ok = pdx_term_iterator_next(&walk, query->err))
            count = add_word(words, count, pdx_intern_term(query, walk.term));
        pdx_term_iterator_close(&walk);
    }
    if (count > PDX_MAX_EXPANSION) {
        *(before != NULL ? &before->next : &query->words) = NULL;
        query->last_word = before;
    }
    return count;
}

/* Ranking needs a word's documents in all segments. */
static bool look_up(pdx_query *query, pdx_query_term *word)
{
    const pdx_query_options *options = query->options;
    const pdx_segments *segments = &query->index->segments;
    word->infos = pdx_query_take(query, segments->count * sizeof *word->infos);
    if (word->infos == NULL)
        return false;
    for (size_t i = 0; i < segments->count; i++) {
        bool own = i >= options->from_segment && i < options->until_segment;
        word->infos[i].list.length = 0;
        if ((own || options->top != 0) && !find(query, i, word->term, &word->infos[i]))
            return false;
        if (own && word->infos[i].list.length > 0)
            query->full_list_blocks +=
                pdx_list_blocks(&word->infos[i].list, segments->at[i].file->payload_bytes);
    }
    return true;
}

static bool ctx(pdx_query *query, const pdx_clause *clause, bool scores)
{
    if (clause->kind == PDX_CLAUSE_TERM) {
        clause->word->scored += scores;
        return clause->word->infos != NULL || look_up(query, clause->word);
    }
    for (const pdx_clause *child = clause->first; child != NULL; child = child->next)
        if (!ctx(query, child, scores && child->occur != PDX_EXCLUDED))
            return false;
    return true;
}

bool pdx_look_up_terms(pdx_query *query)
{
    return query->root == NULL || ctx(query, query->root, true);
}
