/* Parses a query into a tree of clauses, by recursive descent over the lexemes:
 *
 *     union   = product { OR product }
 *     product = operand { AND operand }
 *     operand = { NOT | + | - } ( text | phrase | "(" union ")" )
 *
 * Between two operands that no operator joins stands the default one. The lexer has made sure that
 * its output fits this grammar, so there are no syntax errors here.
 *
 * The tree has no nodes for operators. As in Lucene, it has groups whose children are required,
 * optional or excluded: `a b OR c -d` under --op and is ((+a +b) (+c -d)). An operand without a
 * term, such as a stop word, gives NULL and drops out. */
#include "query/parser/parser.h"

#include "base/assert.h"
#include "query/parser/clauses.h"
#include "query/parser/lexer.h"

typedef struct parser {
    pdx_query *query;
    const pdx_lexeme *at; /* the next lexeme */
    bool signed_group;    /* it lies within parentheses that have a sign */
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

/* A sign speaks for the whole union, so that `a -b` under --op or excludes b. With a written OR
 * beside its operand it speaks for that alone: `a OR NOT b` is a, or anything without b. */
static pdx_clause *parse_union(parser *in);

/* Two negations cancel, and leave the operand required. */
static operand parse_operand(parser *in)
{
    pdx_query *query = in->query;
    pdx_occur sign = PDX_OPTIONAL;
    for (; in->at->kind == PDX_LEXEME_NOT || in->at->kind == PDX_LEXEME_PLUS; in->at = in->at->next)
        sign = (sign == PDX_EXCLUDED) != (in->at->kind == PDX_LEXEME_NOT) ? PDX_EXCLUDED
                                                                          : PDX_REQUIRED;
    const pdx_lexeme *lexeme = in->at;
    PDX_ASSERT(pdx_lexeme_starts_operand(lexeme));
    in->at = lexeme->next;
    bool is_signed = sign != PDX_OPTIONAL || in->signed_group;
    if (lexeme->kind == PDX_LEXEME_OPEN) {
        bool outer = in->signed_group;
        in->signed_group = is_signed;
        pdx_clause *inside = parse_union(in);
        in->signed_group = outer;
        (void)accept(in, PDX_LEXEME_CLOSE);
        return (operand){inside, sign};
    }
    if (lexeme->kind == PDX_LEXEME_PHRASE)
        return (operand){pdx_clause_of_phrase(query, lexeme->text), sign};
    if (lexeme->kind == PDX_LEXEME_TERM)
        return (operand){pdx_clause_of_term(query, lexeme->text), sign};
    /* A question in Chinese is one run, so ranking must not demand it whole unless told to. */
    pdx_text_reading reading = {
        .occur = query->options->any_term && sign == PDX_OPTIONAL ? PDX_OPTIONAL : PDX_REQUIRED,
        .prefix = lexeme->kind == PDX_LEXEME_PREFIX,
        .whole_runs = query->options->top == 0 || is_signed};
    return (operand){pdx_clause_of_text(query, lexeme->text, reading), sign};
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
        pdx_clause_add(in->query, &group, next.clause,
                       next.sign == PDX_EXCLUDED ? PDX_EXCLUDED : PDX_REQUIRED);
        if (!more)
            return (operand){pdx_clause_simplify(group), PDX_OPTIONAL};
        next = parse_operand(in);
    }
}

/* A sign speaks for the whole union, unless a written OR stands beside its operand. */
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
        pdx_clause_add(in->query, &group, next.clause, next.sign);
        after_or = before_or;
    }
    return pdx_clause_simplify(group);
}

bool pdx_query_parse(pdx_query *query, pdx_bytes text, bool literal)
{
    parser in = {query, pdx_lex(query, text, literal), false};
    if (in.at != NULL)
        query->root = parse_union(&in);
    if (query->root == NULL && !pdx_failed(query->err))
        query->flags |= PDX_QUERY_NO_WORDS;
    return !pdx_failed(query->err);
}
