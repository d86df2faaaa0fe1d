#include "query/parser/clauses.h"

#include "query/parser/lookup.h"

static pdx_clause *make(pdx_query *query, pdx_clause_kind kind)
{
    pdx_clause *clause = pdx_query_take_zeroed(query, sizeof *clause);
    if (clause != NULL)
        clause->kind = kind;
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

pdx_clause *pdx_clause_simplify(pdx_clause *group)
{
    bool single = group != NULL && group->first == group->last && group->first != NULL &&
                  group->first->occur != PDX_EXCLUDED;
    return single ? group->first : group;
}

static pdx_clause *of_word(pdx_query *query, pdx_query_term *word)
{
    if (word == NULL || (++query->word_count > PDX_MAX_QUERY_TERMS && !pdx_too_many_terms(query)))
        return NULL;
    pdx_clause *clause = make(query, PDX_CLAUSE_TERM);
    if (clause != NULL)
        clause->word = word;
    return clause;
}

pdx_clause *pdx_clause_of_term(pdx_query *query, pdx_bytes term)
{
    return of_word(query, pdx_intern_term(query, term));
}

static bool has_positions(const pdx_query *query)
{
    return query->index->manifest.settings.index_options == PDX_INDEX_POSITIONS;
}

static bool next_word(pdx_query *query, pdx_token *word)
{
    return !pdx_failed(query->err) && pdx_tokenizer_next(query->tokenizer, word, query->err) &&
           word->term.data != NULL;
}

static void add_at(pdx_query *query, pdx_clause **words, const pdx_token *word, uint32_t offset)
{
    pdx_clause *clause = word->stop ? NULL : pdx_clause_of_term(query, word->term);
    if (clause != NULL)
        clause->offset = offset;
    pdx_clause_add(query, words, clause, PDX_REQUIRED);
}

static pdx_clause *as_phrase(pdx_query *query, pdx_clause *words)
{
    if (words == NULL || words->first == words->last)
        return pdx_clause_simplify(words);
    if (has_positions(query))
        words->kind = PDX_CLAUSE_PHRASE;
    else
        query->lost_phrase = true;
    return words;
}

pdx_clause *pdx_clause_of_phrase(pdx_query *query, pdx_bytes text)
{
    if (query->index->manifest.settings.verbatim && pdx_is_stored_term(query, text))
        return pdx_clause_of_term(query, text);
    pdx_clause *words = NULL;
    pdx_token word;
    pdx_tokenizer_start(query->tokenizer, text, true);
    for (uint32_t offset = 0; next_word(query, &word); offset++)
        add_at(query, &words, &word, offset);
    return as_phrase(query, words);
}

/* A prefix of few words becomes their union, so that they score. */
static pdx_clause *of_prefix(pdx_query *query, pdx_bytes prefix)
{
    pdx_query_term *words[PDX_MAX_EXPANSION];
    size_t count = pdx_expand_prefix(query, prefix, words);
    pdx_clause *group = NULL;
    if (count == 0)
        return pdx_clause_of_term(query, prefix);
    if (count <= PDX_MAX_EXPANSION && query->word_count + count <= PDX_MAX_QUERY_TERMS / 2) {
        for (size_t i = 0; i < count; i++)
            pdx_clause_add(query, &group, of_word(query, words[i]), PDX_OPTIONAL);
        return pdx_clause_simplify(group);
    }
    pdx_clause *clause = pdx_clause_of_term(query, prefix);
    if (clause != NULL)
        *clause = (pdx_clause){PDX_CLAUSE_PREFIX, .prefix = clause->word->term};
    return clause;
}

/* Takes the last word, unstemmed, off the end of the text. */
static pdx_clause *split_prefix(pdx_query *query, pdx_bytes *text)
{
    uint8_t term[PDX_MAX_TERM_BYTES];
    pdx_token word;
    pdx_token last = {0};
    pdx_tokenizer_start(query->tokenizer, *text, false);
    while (next_word(query, &word)) {
        last = word;
        last.term.data = memcpy(term, word.term.data, word.term.size);
    }
    if (last.term.data == NULL || last.until != text->size || last.ideograph)
        return NULL;
    text->size = last.from;
    return of_prefix(query, last.term);
}

pdx_clause *pdx_clause_of_text(pdx_query *query, pdx_bytes text, bool prefix, pdx_occur occur)
{
    pdx_clause *starred = prefix ? split_prefix(query, &text) : NULL;
    pdx_clause *group = NULL;
    pdx_clause *run = NULL; /* of neighbouring Han or kana characters */
    size_t run_until = 0;
    pdx_token word;
    pdx_tokenizer_start(query->tokenizer, text, true);
    for (uint32_t offset = 0; next_word(query, &word); offset++) {
        bool joins = word.ideograph && has_positions(query);
        if (run != NULL && (!joins || word.from > run_until)) {
            pdx_clause_add(query, &group, as_phrase(query, run), occur);
            run = NULL;
        }
        run_until = word.until;
        if (joins)
            add_at(query, &run, &word, offset);
        else if (!word.stop)
            pdx_clause_add(query, &group, pdx_clause_of_term(query, word.term), occur);
    }
    pdx_clause_add(query, &group, as_phrase(query, run), occur);
    pdx_clause_add(query, &group, starred, occur);
    return pdx_clause_simplify(group);
}
