/* Judges a query's operators once all its lexemes are known. */
#include "query/parser/operators.h"

#include "query/parser/foreign.h"
#include "query/query_flags.h"

/* It goes from the end, so that each lexeme's successor is settled. */
void pdx_demote_operators(pdx_lexeme *end)
{
    for (pdx_lexeme *lexeme = end->previous; lexeme->previous != NULL; lexeme = lexeme->previous) {
        pdx_lexeme_kind before = lexeme->previous->kind;
        bool binary = lexeme->kind == PDX_LEXEME_AND || lexeme->kind == PDX_LEXEME_OR;
        bool unary = pdx_lexeme_is_unary(lexeme);
        if (((binary || unary) && !pdx_lexeme_starts_operand(lexeme->next)) ||
            (binary && before > PDX_LEXEME_TERM && before != PDX_LEXEME_CLOSE))
            *lexeme = (pdx_lexeme){PDX_LEXEME_TEXT, 1,   lexeme->text, lexeme->previous,
                                   lexeme->next,    NULL};
    }
}

unsigned pdx_lexeme_flags(const pdx_lexeme *lexeme, pdx_bytes text)
{
    switch (lexeme->kind) {
    case PDX_LEXEME_TEXT:
    case PDX_LEXEME_PREFIX:
    case PDX_LEXEME_PHRASE:
        return pdx_foreign_syntax(text, lexeme->text, lexeme->kind == PDX_LEXEME_PHRASE);
    case PDX_LEXEME_OPEN:
        return PDX_QUERY_USES_GROUP;
    case PDX_LEXEME_NOT:
        return lexeme->text.size == 1 ? PDX_QUERY_USES_MINUS : PDX_QUERY_USES_NOT;
    case PDX_LEXEME_PLUS:
        return PDX_QUERY_USES_PLUS;
    case PDX_LEXEME_AND:
    case PDX_LEXEME_OR:
        return PDX_QUERY_USES_BOOLEAN;
    default:
        return 0;
    }
}
