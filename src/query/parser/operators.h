/* The lexer's last steps: which operators stand, and what is reported of them. */
#ifndef PDX_QUERY_PARSER_OPERATORS_H
#define PDX_QUERY_PARSER_OPERATORS_H

#include "query/parser/lexeme.h"

/* Turns operators without operands into text. The list begins with a dummy, and ends with `end`. */
void pdx_demote_operators(pdx_lexeme *end);
/* The pdx_query_flag bits for a lexeme of this text. Phrases and prefixes are flagged when their
 * clauses are made, as only then is it known whether they take effect. */
unsigned pdx_lexeme_flags(const pdx_lexeme *lexeme, pdx_bytes text);

#endif
