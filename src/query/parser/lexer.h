/* Splits a query into lexemes: operators and pieces of text. What cannot be an operator where it
 * stands is left in the text, or dropped if it is a parenthesis. */
#ifndef PDX_QUERY_PARSER_LEXER_H
#define PDX_QUERY_PARSER_LEXER_H

#include "query/query.h"

/* The order matters: operands come first, and then the others that can start one. */
typedef enum pdx_lexeme_kind {
    PDX_LEXEME_TEXT, /* what lies between spaces and operators; it may hold several tokens, or none
                      */
    PDX_LEXEME_PREFIX, /* text that a star followed */
    PDX_LEXEME_PHRASE, /* the text between two quotes */
    PDX_LEXEME_TERM,   /* a term of an imported index, as it is stored */
    PDX_LEXEME_OPEN,
    PDX_LEXEME_NOT, /* a minus too */
    PDX_LEXEME_PLUS,
    PDX_LEXEME_CLOSE,
    PDX_LEXEME_AND,
    PDX_LEXEME_OR,
    PDX_LEXEME_END,
} pdx_lexeme_kind;

typedef struct pdx_lexeme {
    pdx_lexeme_kind kind;
    pdx_bytes text;
    struct pdx_lexeme *previous, *next;
    struct pdx_lexeme *outer; /* for an opening parenthesis, the one that encloses it */
} pdx_lexeme;

/* Returns the first lexeme, or NULL on failure. With `literal`, nothing is an operator. In the
 * result, parentheses match, every operator has its operands, and the last lexeme is
 * PDX_LEXEME_END. It sets the query's flags for operators, and for the syntax of other engines. */
const pdx_lexeme *pdx_lex(pdx_query *query, pdx_bytes text, bool literal);

static inline bool pdx_lexeme_starts_operand(const pdx_lexeme *lexeme)
{
    return lexeme->kind <= PDX_LEXEME_PLUS;
}

#endif
