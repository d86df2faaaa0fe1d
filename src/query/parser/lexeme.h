/* A unit of the query language: an operator, a parenthesis, or a piece of text. */
#ifndef PDX_QUERY_PARSER_LEXEME_H
#define PDX_QUERY_PARSER_LEXEME_H

#include "base/span.h"

/* The order matters: operands come first, and then the others that can start one. */
typedef enum pdx_lexeme_kind {
    PDX_LEXEME_TEXT, /* what lies between spaces and operators; it may hold several tokens, or none
                      */
    PDX_LEXEME_PREFIX, /* text that a star followed */
    PDX_LEXEME_PHRASE, /* the text between two quotes */
    PDX_LEXEME_TERM,   /* a term as it is stored */
    PDX_LEXEME_OPEN,
    PDX_LEXEME_NOT,   /* a minus too */
    PDX_LEXEME_FIELD, /* the name of a field, and a colon */
    PDX_LEXEME_PLUS,
    PDX_LEXEME_CLOSE,
    PDX_LEXEME_AND,
    PDX_LEXEME_OR,
    PDX_LEXEME_END,
} pdx_lexeme_kind;

typedef struct pdx_lexeme {
    pdx_lexeme_kind kind;
    /* Of text and terms: how often it stands there in a row. Of a phrase: the N of its ~N. Of a
     * field: its number. */
    uint32_t number;
    pdx_bytes text;
    struct pdx_lexeme *previous, *next;
    struct pdx_lexeme *outer; /* for an opening parenthesis, the one that encloses it */
} pdx_lexeme;

static inline bool pdx_lexeme_starts_operand(const pdx_lexeme *lexeme)
{
    return lexeme->kind <= PDX_LEXEME_PLUS;
}

static inline bool pdx_lexeme_is_unary(const pdx_lexeme *lexeme)
{
    return lexeme->kind >= PDX_LEXEME_NOT && lexeme->kind <= PDX_LEXEME_PLUS;
}

#endif
