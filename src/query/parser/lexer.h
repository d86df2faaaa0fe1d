/* Splits a query into lexemes: operators and pieces of text. What cannot be an operator where it
 * stands is left in the text, or dropped if it is a parenthesis. */
#ifndef PDX_QUERY_PARSER_LEXER_H
#define PDX_QUERY_PARSER_LEXER_H

#include "query/parser/lexeme.h"
#include "query/query.h"

typedef enum pdx_syntax_level {
    PDX_READ_OPERATORS, /* the whole language */
    PDX_READ_WORDS,     /* nothing is an operator */
    PDX_READ_TERMS,     /* nor is anything left to the analyzer */
} pdx_syntax_level;

/* Returns the first lexeme, or NULL on failure. In the result, parentheses match, every operator
 * has its operands, and the last lexeme is PDX_LEXEME_END. It sets the query's flags for operators,
 * and for the syntax of other engines. */
const pdx_lexeme *pdx_lex(pdx_query *query, pdx_bytes text, pdx_syntax_level level);

#endif
