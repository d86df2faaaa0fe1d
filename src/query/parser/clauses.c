/* Runs the pieces of a query's text through the index's analyzer, and makes clauses of their terms:
 * single terms, phrase queries and prefixes. */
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

static pdx_clause *of_interned(pdx_query *query, pdx_query_term *term)
{
    if (term == NULL || (++query->term_count > PDX_MAX_QUERY_TERMS && !pdx_too_many_terms(query)))
        return NULL;
    pdx_clause *clause = make(query, PDX_CLAUSE_TERM);
    if (clause != NULL)
        clause->term = term;
    return clause;
}

pdx_clause *pdx_clause_of_term(pdx_query *query, pdx_bytes term)
{
    return of_interned(query, pdx_intern_term(query, term));
}

static bool has_positions(const pdx_query *query)
{
    return query->index->manifest.settings.index_options == PDX_INDEX_POSITIONS;
}

static bool next_token(pdx_query *query, pdx_token *token)
{
    return !pdx_failed(query->err) && pdx_tokenizer_next(query->tokenizer, token, query->err) &&
           token->term.data != NULL;
}

/* A stop word is left out, so that any token may stand at its position. */
static void add_to_phrase(pdx_query *query, pdx_clause **terms, const pdx_token *token)
{
    pdx_clause *clause = token->stop ? NULL : pdx_clause_of_term(query, token->term);
    if (clause != NULL)
        clause->offset = token->position;
    pdx_clause_add(query, terms, clause, PDX_REQUIRED);
}

/* Turns a group of required terms into a phrase query, if it has several and the index can. */
static pdx_clause *as_phrase(pdx_query *query, pdx_clause *terms)
{
    if (terms == NULL || terms->first == terms->last)
        return pdx_clause_simplify(terms);
    if (has_positions(query))
        terms->kind = PDX_CLAUSE_PHRASE;
    else
        query->lost_phrase = true;
    return terms;
}

pdx_clause *pdx_clause_of_phrase(pdx_query *query, pdx_bytes text)
{
    if (query->index->manifest.settings.verbatim && pdx_is_stored_term(query, text))
        return pdx_clause_of_term(query, text);
    pdx_clause *terms = NULL;
    pdx_token token;
    pdx_tokenizer_start(query->tokenizer, text, true);
    while (next_token(query, &token))
        add_to_phrase(query, &terms, &token);
    return as_phrase(query, terms);
}

/* A prefix of few terms becomes their union, so that they score. */
static pdx_clause *of_prefix(pdx_query *query, pdx_bytes prefix)
{
    pdx_query_term *terms[PDX_MAX_EXPANSION];
    size_t count = pdx_expand_prefix(query, prefix, terms);
    pdx_clause *group = NULL;
    if (count == 0)
        return pdx_clause_of_term(query, prefix);
    if (count <= PDX_MAX_EXPANSION && query->term_count + count <= PDX_MAX_QUERY_TERMS / 2) {
        for (size_t i = 0; i < count; i++)
            pdx_clause_add(query, &group, of_interned(query, terms[i]), PDX_OPTIONAL);
        return pdx_clause_simplify(group);
    }
    pdx_clause *clause = pdx_clause_of_term(query, prefix);
    if (clause != NULL)
        *clause = (pdx_clause){PDX_CLAUSE_PREFIX, .prefix = clause->term->term};
    return clause;
}

/* If the text ends in a token that can be a prefix, takes that off the text and returns its clause.
 * A prefix is not stemmed. */
static pdx_clause *split_prefix(pdx_query *query, pdx_bytes *text)
{
    uint8_t term[PDX_MAX_TERM_BYTES];
    pdx_token token;
    pdx_token last = {0};
    pdx_tokenizer_start(query->tokenizer, *text, false);
    while (next_token(query, &token)) {
        last = token;
        last.term.data = memcpy(term, token.term.data, token.term.size);
    }
    if (last.term.data == NULL || last.until != text->size || last.unspaced)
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
    pdx_token token;
    pdx_tokenizer_start(query->tokenizer, text, true);
    while (next_token(query, &token)) {
        bool joins = token.unspaced && has_positions(query);
        if (run != NULL && (!joins || token.from > run_until)) {
            pdx_clause_add(query, &group, as_phrase(query, run), occur);
            run = NULL;
        }
        run_until = token.until;
        if (joins)
            add_to_phrase(query, &run, &token);
        else if (!token.stop)
            pdx_clause_add(query, &group, pdx_clause_of_term(query, token.term), occur);
    }
    pdx_clause_add(query, &group, as_phrase(query, run), occur);
    pdx_clause_add(query, &group, starred, occur);
    return pdx_clause_simplify(group);
}
