/* What the parser noticed in a query's text, so that a batch can say when it may have answered
 * another question than was meant. Of a literal query, only PDX_QUERY_NO_WORDS is reported. */
#ifndef PDX_QUERY_QUERY_FLAGS_H
#define PDX_QUERY_QUERY_FLAGS_H

typedef enum pdx_query_flag {
    /* Operators that took effect. */
    PDX_QUERY_USES_BOOLEAN = 1 << 0, /* AND or OR */
    PDX_QUERY_USES_NOT = 1 << 1,
    PDX_QUERY_USES_MINUS = 1 << 2,
    PDX_QUERY_USES_PLUS = 1 << 3,
    PDX_QUERY_USES_PHRASE = 1 << 4,
    PDX_QUERY_USES_PREFIX = 1 << 5,
    PDX_QUERY_OPERATORS = (1 << 6) - 1,
    PDX_QUERY_USES_GROUP = 1 << 6, /* parentheses, which change nothing without an operator */

    /* The syntax of other engines, which was read as plain text. */
    PDX_QUERY_FOREIGN_BOOLEAN = 1 << 7,     /* a || b, a && b, !a */
    PDX_QUERY_FOREIGN_WILDCARD = 1 << 8,    /* *ing, wom*n, wom?n */
    PDX_QUERY_FOREIGN_FUZZY = 1 << 9,       /* roam~1 */
    PDX_QUERY_FOREIGN_BOOST = 1 << 10,      /* cat^2 */
    PDX_QUERY_FOREIGN_FIELD = 1 << 11,      /* title:cat, if the index has no such field */
    PDX_QUERY_FOREIGN_RANGE = 1 << 12,      /* [1990 TO 1999] */
    PDX_QUERY_FOREIGN_PROXIMITY = 1 << 13,  /* a NEAR/3 b */
    PDX_QUERY_FOREIGN_STRUCTURED = 1 << 14, /* #combine(a b) */
    PDX_QUERY_FOREIGN = (1 << 15) - (1 << 7),

    PDX_QUERY_NO_WORDS = 1 << 15, /* it is empty, or has only punctuation and stop words */
    /* It has operators, but was read as a bag of words, as Anserini reads it. */
    PDX_QUERY_IGNORED_OPERATORS = 1 << 16,
} pdx_query_flag;

#endif
