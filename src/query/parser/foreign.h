/* Recognises the query syntax of other engines, which Pairdex reads as plain text. */
#ifndef PDX_QUERY_PARSER_FOREIGN_H
#define PDX_QUERY_PARSER_FOREIGN_H

#include <stdbool.h>

#include "base/span.h"

/* The PDX_QUERY_FOREIGN flags for the syntax that starts in `piece`, a part of the query's `text`.
 * If the piece is `quoted`, only wildcards count. */
unsigned pdx_foreign_syntax(pdx_bytes text, pdx_bytes piece, bool quoted);

#endif
