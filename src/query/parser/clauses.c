/* Runs the pieces of a query's text through the index's analyzer, and makes clauses of their terms:
 * single terms, phrase queries and prefixes. */
#include "query/parser/clauses.h"

#include "analysis/chars.h"
#include "query/parser/lookup.h"
#include "query/parser/term_table.h"
#include "query/parser/tree.h"

/* Consecutive tokens that are to match as a whole. Starts zeroed. */
typedef struct token_run {
    struct run_token {
        pdx_bytes term;    /* a copy, without a field's name */
        uint32_t position; /* in the text */
        struct run_token *next;
    } * first, *last;
} token_run;

static pdx_clause *of_term_in(pdx_query *query, pdx_bytes term, uint32_t field)
{
    return pdx_clause_of_entry(query, pdx_intern_term(query, term, field));
}

pdx_clause *pdx_clause_of_term(pdx_query *query, pdx_bytes term, pdx_scope scope)
{
    if (scope.until - scope.from == 1)
        return of_term_in(query, term, scope.from);
    pdx_clause *forms = NULL;
    for (uint32_t field = scope.from; field < scope.until; field++)
        pdx_clause_add_form(query, &forms, of_term_in(query, term, field));
    return forms;
}

static bool has_positions(const pdx_query *query)
{
    return query->index->manifest.settings.index_options == PDX_INDEX_POSITIONS;
}

/* A query asks for a word such as snake_case whole, and passes over its parts. */
static bool next_token(pdx_query *query, pdx_token *token)
{
    while (!pdx_failed(query->err) && pdx_tokenizer_next(query->tokenizer, token, query->err) &&
           token->term.data != NULL)
        if (!token->part)
            return true;
    return false;
}

/* A stop word is left out, so that any token may stand at its position. */
static void add_to_run(pdx_query *query, token_run *run, const pdx_token *token)
{
    size_t size = token->term.size;
    struct run_token *copy = token->stop ? NULL : pdx_query_take(query, sizeof *copy + size);
    if (copy == NULL)
        return;
    *copy =
        (struct run_token){{memcpy(copy + 1, token->term.data, size), size}, token->position, NULL};
    *(run->last != NULL ? &run->last->next : &run->first) = copy;
    run->last = copy;
}

/* The run in one field: a phrase query if the index has positions, or else a conjunction. */
static pdx_clause *of_run_in(pdx_query *query, token_run run, uint32_t slop, uint32_t field)
{
    pdx_clause *terms = NULL;
    for (const struct run_token *token = run.first; token != NULL; token = token->next) {
        pdx_clause *clause = of_term_in(query, token->term, field);
        if (clause == NULL)
            return NULL;
        clause->offset = token->position;
        pdx_clause_add(query, &terms, clause, PDX_REQUIRED);
    }
    if (terms != NULL && has_positions(query)) {
        terms->kind = PDX_CLAUSE_PHRASE;
        terms->slop = slop;
    }
    return terms;
}

static pdx_clause *of_run(pdx_query *query, token_run run, uint32_t slop, pdx_scope scope)
{
    if (run.first == run.last)
        return run.first != NULL ? pdx_clause_of_term(query, run.first->term, scope) : NULL;
    pdx_clause *forms = NULL;
    for (uint32_t field = scope.from; field < scope.until; field++)
        pdx_clause_add_form(query, &forms, of_run_in(query, run, slop, field));
    return pdx_clause_simplify(forms);
}

pdx_clause *pdx_clause_of_phrase(pdx_query *query, pdx_bytes text, uint32_t slop, pdx_scope scope)
{
    if (query->index->manifest.settings.verbatim && pdx_is_stored_term(query, text))
        return pdx_clause_of_term(query, text, scope);
    token_run run = {0};
    pdx_tokenizer_start(query->tokenizer, text, true);
    for (pdx_token token; next_token(query, &token);)
        add_to_run(query, &run, &token);
    if (run.first != run.last) {
        query->flags |= PDX_QUERY_USES_PHRASE;
        query->lost_phrase = !has_positions(query);
    }
    return of_run(query, run, slop, scope);
}

/* Adds the forms that a prefix has in one field. A prefix of few terms becomes those terms. */
static void add_prefix(pdx_query *query, pdx_clause **forms, pdx_query_term *prefix)
{
    pdx_query_term *terms[PDX_MAX_EXPANSION];
    if (prefix == NULL)
        return;
    size_t count = pdx_expand_prefix(query, prefix, terms);
    if (count == 0)
        pdx_clause_add_form(query, forms, pdx_clause_of_entry(query, prefix));
    else if (count > PDX_MAX_EXPANSION || query->term_count + count > PDX_MAX_QUERY_TERMS / 2)
        pdx_clause_add_form(query, forms, pdx_clause_of_wide_prefix(query, prefix));
    else
        for (size_t i = 0; i < count; i++)
            pdx_clause_add_form(query, forms, pdx_clause_of_entry(query, terms[i]));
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
static pdx_clause *split_prefix(pdx_query *query, pdx_bytes *text, pdx_scope scope)
{
    uint8_t rooms[2][PDX_MAX_TERM_BYTES];
    pdx_token last = last_token(query, *text, false, rooms[0]);
    if (last.term.data == NULL || last.until != text->size || last.unspaced)
        return NULL;
    pdx_token stem = last_token(query, *text, true, rooms[1]);
    text->size = last.from;
    query->flags |= PDX_QUERY_USES_PREFIX;
    pdx_clause *forms = NULL;
    for (uint32_t field = scope.from; field < scope.until; field++) {
        add_prefix(query, &forms, pdx_intern_term(query, last.term, field));
        if (stem.term.data != NULL && !pdx_has_prefix(stem.term, last.term))
            pdx_clause_add_form(query, &forms, of_term_in(query, stem.term, field));
    }
    return pdx_clause_simplify(forms);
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
    pdx_scope scope = reading.scope;
    pdx_clause *starred = reading.prefix ? split_prefix(query, &text, scope) : NULL;
    pdx_clause *group = NULL;
    token_run run = {0};
    pdx_token before = {0};
    pdx_tokenizer_start(query->tokenizer, text, true);
    for (pdx_token token; next_token(query, &token); before = token) {
        if (run.first != NULL && !same_run(query, text, &before, &token)) {
            pdx_clause_add(query, &group, of_run(query, run, 0, scope), reading.occur);
            run = (token_run){0};
        }
        if (reading.whole_runs)
            add_to_run(query, &run, &token);
        else if (!token.stop)
            pdx_clause_add(query, &group, pdx_clause_of_term(query, token.term, scope),
                           reading.occur);
    }
    pdx_clause_add(query, &group, of_run(query, run, 0, scope), reading.occur);
    pdx_clause_add(query, &group, starred, reading.occur);
    return pdx_clause_simplify(group);
}
