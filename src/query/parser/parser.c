/* Parses a query into a tree of clauses, by recursive descent over the lexemes:
 *
 *     union   = product { OR product }
 *     product = operand { AND operand }
 *     operand = { NOT | + | - | NAME: } ( text | phrase [ ~N ] | "(" union ")" )
 *
 * Between two operands that no operator joins stands the default one. The lexer has made sure that
 * its output fits this grammar, so there are no syntax errors here.
 *
 * The tree has no nodes for operators. As in Lucene, it has groups whose children are required,
 * optional or excluded: `a b OR c -d` under --op and is ((+a +b) (+c -d)). An operand without a
 * term, such as a stop word, gives NULL and drops out. Nor has it nodes for fields, which are part
 * of each term: in an index with two, `a title:b` is (+(title:a text:a) +title:b). */
#include "query/parser/parser.h"

#include "base/assert.h"
#include "query/parser/clauses.h"
#include "query/parser/lexer.h"
#include "query/parser/stored_terms.h"
#include "query/parser/tree.h"
#include "query/parser/weighted.h"

typedef struct parser {
    pdx_query *query;
    const pdx_lexeme *at; /* the next lexeme */
    bool signed_group;    /* it lies within parentheses that have a sign */
    pdx_scope scope;      /* the fields that those around it allow */
} parser;

/* A clause with the sign that stood before it. PDX_OPTIONAL stands for no sign. */
typedef struct operand {
    pdx_clause *clause;
    pdx_occur sign;
} operand;

static bool accept(parser *in, pdx_lexeme_kind kind)
{
    if (in->at->kind != kind || pdx_failed(in->query->err))
        return false;
    in->at = in->at->next;
    return true;
}

static bool at_operand(const parser *in)
{
    return pdx_lexeme_starts_operand(in->at) && !pdx_failed(in->query->err);
}

static pdx_clause *parse_union(parser *in);

static pdx_clause *parse_group(parser *in, bool is_signed, pdx_scope scope)
{
    parser inner = {in->query, in->at, is_signed, scope};
    pdx_clause *inside = parse_union(&inner);
    in->at = inner.at;
    (void)accept(in, PDX_LEXEME_CLOSE);
    return inside;
}

/* Two negations cancel, and leave the operand required. Of two fields the inner one holds. */
static operand parse_operand(parser *in)
{
    pdx_query *query = in->query;
    pdx_occur sign = PDX_OPTIONAL;
    pdx_scope scope = in->scope;
    for (; pdx_lexeme_is_unary(in->at); in->at = in->at->next)
        if (in->at->kind == PDX_LEXEME_FIELD)
            scope = pdx_scope_of(in->at->number);
        else
            sign = (sign == PDX_EXCLUDED) != (in->at->kind == PDX_LEXEME_NOT) ? PDX_EXCLUDED
                                                                              : PDX_REQUIRED;
    const pdx_lexeme *lexeme = in->at;
    PDX_ASSERT(pdx_lexeme_starts_operand(lexeme));
    in->at = lexeme->next;
    bool is_signed = sign != PDX_OPTIONAL || in->signed_group;
    if (lexeme->kind == PDX_LEXEME_OPEN)
        return (operand){parse_group(in, is_signed, scope), sign};
    if (lexeme->kind == PDX_LEXEME_PHRASE)
        return (operand){pdx_clause_of_phrase(query, lexeme->text, lexeme->number, scope), sign};
    /* A question in Chinese is one run, so ranking must not demand it whole unless told to. */
    pdx_text_reading reading = {
        .scope = scope,
        .occur = query->options->any_term && sign == PDX_OPTIONAL ? PDX_OPTIONAL : PDX_REQUIRED,
        .prefix = lexeme->kind == PDX_LEXEME_PREFIX,
        .whole_runs = query->options->top == 0 || is_signed};
    pdx_clause *clause = lexeme->kind == PDX_LEXEME_TERM
                             ? pdx_clause_of_piece(query, lexeme->text)
                             : pdx_clause_of_text(query, lexeme->text, reading);
    if (clause != NULL && lexeme->number > 1)
        pdx_clause_scale(clause, lexeme->number);
    return (operand){clause, sign};
}

/* Whether an AND follows, written or by default. */
static bool accept_and(parser *in)
{
    return accept(in, PDX_LEXEME_AND) || (!in->query->options->any_term && at_operand(in));
}

static operand parse_product(parser *in)
{
    operand next = parse_operand(in);
    pdx_clause *group = NULL;
    if (!accept_and(in))
        return next;
    for (bool more = true;; more = accept_and(in)) {
        pdx_clause_merge(in->query, &group, next.clause,
                         next.sign == PDX_EXCLUDED ? PDX_EXCLUDED : PDX_REQUIRED);
        if (!more)
            return (operand){pdx_clause_simplify(group), PDX_OPTIONAL};
        next = parse_operand(in);
    }
}

/* A sign speaks for the whole union, so that `a -b` under --op or excludes b. With a written OR
 * beside its operand it speaks for that alone: `a OR NOT b` is a, or anything without b. */
static pdx_clause *parse_union(parser *in)
{
    pdx_clause *group = NULL;
    for (bool after_or = false; at_operand(in);) {
        operand next = parse_product(in);
        bool before_or = accept(in, PDX_LEXEME_OR);
        if (after_or || before_or) {
            pdx_clause *complement = NULL;
            if (next.sign == PDX_EXCLUDED)
                pdx_clause_add(in->query, &complement, next.clause, PDX_EXCLUDED);
            next = (operand){complement != NULL ? complement : next.clause, PDX_OPTIONAL};
        }
        pdx_clause_merge(in->query, &group, next.clause, next.sign);
        after_or = before_or;
    }
    return pdx_clause_simplify(group);
}

/* Anserini takes a topic as a bag of words, and topics do hold quotes, dashes and parentheses. So
 * an index with its analyzer ranks that way, unless the caller has chosen an operator. */
static bool ranks_bags_of_words(const pdx_query *query)
{
    return query->options->top != 0 && !query->options->op_given &&
           pdx_analyzer_is_anserini(query->index->manifest.analyzer);
}

/* Reads the text with operators only if it has one that prose never has: a field, or a ~N. */
static const pdx_lexeme *lex_topic(pdx_query *query, pdx_bytes text)
{
    const pdx_lexeme *first = pdx_lex(query, text, PDX_READ_OPERATORS);
    bool operators = (query->flags & PDX_QUERY_OPERATORS) != 0;
    for (const pdx_lexeme *each = first; each != NULL; each = each->next) {
        if (each->kind == PDX_LEXEME_FIELD || (each->kind == PDX_LEXEME_PHRASE && each->number > 0))
            return first;
        operators |= each->kind == PDX_LEXEME_PHRASE || each->kind == PDX_LEXEME_PREFIX;
    }
    query->flags = operators ? PDX_QUERY_IGNORED_OPERATORS : 0;
    return pdx_failed(query->err) ? NULL : pdx_lex(query, text, PDX_READ_WORDS);
}

static const pdx_lexeme *lex(pdx_query *query, pdx_bytes text, bool literal)
{
    if (pdx_is_pretokenized(query))
        return pdx_lex(query, text, PDX_READ_TERMS);
    if (!literal && ranks_bags_of_words(query))
        return lex_topic(query, text);
    return pdx_lex(query, text, literal ? PDX_READ_WORDS : PDX_READ_OPERATORS);
}

static pdx_clause *parse_text(pdx_query *query, pdx_bytes text, bool literal)
{
    if (pdx_is_pretokenized(query) && pdx_is_spaced_term(query, text))
        return pdx_clause_of_piece(query, text);
    parser in = {query, lex(query, text, literal), false, pdx_scope_of_all(query)};
    return in.at != NULL ? parse_union(&in) : NULL;
}

bool pdx_query_parse(pdx_query *query, pdx_bytes text, bool literal)
{
    query->root =
        query->vector != NULL ? pdx_clause_of_vector(query) : parse_text(query, text, literal);
    if (query->root == NULL && !pdx_failed(query->err))
        query->flags |= PDX_QUERY_NO_WORDS;
    return !pdx_failed(query->err);
}
