/* Runs the pieces of a query's text through the index's analyzer, and makes clauses of their terms:
 * single terms, phrase queries and prefixes. */
#include "query/parser/clauses.h"

#include "analysis/chars.h"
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
static pdx_clause *as_phrase(const pdx_query *query, pdx_clause *terms)
{
    if (terms != NULL && terms->first != terms->last && has_positions(query))
        terms->kind = PDX_CLAUSE_PHRASE;
    return pdx_clause_simplify(terms);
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
    if (terms != NULL && terms->first != terms->last) {
        query->flags |= PDX_QUERY_USES_PHRASE;
        query->lost_phrase = !has_positions(query);
    }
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

/* The text's last token, with its term copied to `room`. */
static pdx_token last_token(pdx_query *query, pdx_bytes text, bool stem,
                            uint8_t room[PDX_MAX_TERM_BYTES])
{
    pdx_token last = {0};
    pdx_tokenizer_start(query->tokenizer, text, stem);
    for (pdx_token token; next_token(query, &token);) {
        last = token;
        last.term.data = memcpy(room, token.term.data, token.term.size);
    }
    return last;
}

/* If the text ends in a token that can be a prefix, takes that off the text and returns its clause.
 * The prefix is not stemmed. But it may be a whole word, whose stem does not start with it, so the
 * clause matches that stem too: `running*` is `running* OR run`. */
static pdx_clause *split_prefix(pdx_query *query, pdx_bytes *text)
{
    uint8_t rooms[2][PDX_MAX_TERM_BYTES];
    pdx_token last = last_token(query, *text, false, rooms[0]);
    if (last.term.data == NULL || last.until != text->size || last.unspaced)
        return NULL;
    pdx_token stem = last_token(query, *text, true, rooms[1]);
    text->size = last.from;
    query->flags |= PDX_QUERY_USES_PREFIX;
    pdx_clause *starred = of_prefix(query, last.term);
    if (stem.term.data == NULL || pdx_has_prefix(stem.term, last.term))
        return starred;
    pdx_clause *either = NULL;
    pdx_clause_add(query, &either, starred, PDX_OPTIONAL);
    pdx_clause_add(query, &either, pdx_clause_of_term(query, stem.term), PDX_OPTIONAL);
    return either;
}

/* Whether two consecutive tokens of the text belong to one run, which must match as a whole. The
 * characters of an unspaced script do while nothing stands between them. The parts of a compound do
 * across any punctuation, if the index can tell their order. */
static bool same_run(const pdx_query *query, pdx_bytes text, const pdx_token *before,
                     const pdx_token *token)
{
    bool compounds = pdx_analyzer_kind_of(query->index->manifest.analyzer)->ordered_compounds;
    bool touch = token->from <= before->until;
    if (before->unspaced && token->unspaced)
        return touch && (compounds || has_positions(query));
    if (!compounds || !has_positions(query))
        return false;
    return touch || (!before->unspaced && !token->unspaced &&
                     !pdx_text_has_space(
                         (pdx_bytes){text.data + before->until, token->from - before->until}));
}

pdx_clause *pdx_clause_of_text(pdx_query *query, pdx_bytes text, pdx_text_reading reading)
{
    pdx_clause *starred = reading.prefix ? split_prefix(query, &text) : NULL;
    pdx_clause *group = NULL;
    pdx_clause *run = NULL;
    pdx_token before = {0};
    pdx_tokenizer_start(query->tokenizer, text, true);
    for (pdx_token token; next_token(query, &token); before = token) {
        if (run != NULL && !same_run(query, text, &before, &token)) {
            pdx_clause_add(query, &group, as_phrase(query, run), reading.occur);
            run = NULL;
        }
        if (reading.whole_runs)
            add_to_phrase(query, &run, &token);
        else if (!token.stop)
            pdx_clause_add(query, &group, pdx_clause_of_term(query, token.term), reading.occur);
    }
    pdx_clause_add(query, &group, as_phrase(query, run), reading.occur);
    pdx_clause_add(query, &group, starred, reading.occur);
    return pdx_clause_simplify(group);
}
