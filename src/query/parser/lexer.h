/* Splits a query into operators and pieces of text. What cannot be an operator where it stands is
 * left in the text, or dropped if it is a parenthesis. */
#ifndef PDX_QUERY_PARSER_LEXER_H
#define PDX_QUERY_PARSER_LEXER_H

#include "query/query.h"

typedef enum pdx_lexeme_kind {
    PDX_LEXEME_TEXT,
    PDX_LEXEME_PREFIX, /* text that a star followed */
    PDX_LEXEME_PHRASE,
    PDX_LEXEME_TERM, /* a term of an imported index, as it is stored */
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
    struct pdx_lexeme *outer; /* of an opening parenthesis */
} pdx_lexeme;

/* Parentheses match, every operator has its operands, and the last token is PDX_LEXEME_END. */
const pdx_lexeme *pdx_lex(pdx_query *query, pdx_bytes text, bool literal);

static inline bool pdx_lexeme_starts_operand(const pdx_lexeme *lexeme)
{
    return lexeme->kind <= PDX_LEXEME_PLUS;
}

#endif
