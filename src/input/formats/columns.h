/* Works out from the first rows of a table which byte separates its cells, whether it has a
 * header, and which columns hold the id and the text. */
#ifndef PDX_INPUT_FORMATS_COLUMNS_H
#define PDX_INPUT_FORMATS_COLUMNS_H

#include "input/formats/parser.h"

/* How the columns of a TSV or CSV file are used. It is the state of their parser. */
typedef struct pdx_columns {
    uint8_t separator; /* the byte between two cells */
    bool quotes;       /* a cell may be quoted, by the rules of CSV */
    bool numbered;     /* no column holds ids, so a row's number is its id */
    size_t id;         /* the column of ids, from 0 */
    size_t count;      /* the number of cells in the header, or 0 if there is no header */
    pdx_buffer texts;  /* a byte for each column, set if it is text; if empty, all but the id are */
} pdx_columns;

static inline pdx_columns *pdx_columns_of(const pdx_parser *parser)
{
    return parser->state;
}

/* The separator of a CSV file, judged by its beginning. */
uint8_t pdx_columns_separator(pdx_bytes head);
/* Whether the first row is a header that names both a column of ids and one of text. */
bool pdx_columns_has_header(pdx_bytes head, uint8_t separator);
/* Whether a TSV file begins with two quoted cells, and so was written by the rules of CSV. */
bool pdx_columns_are_quoted(pdx_bytes head);
/* Completes the parser's pdx_columns, whose separator and quoting are set, and consumes a header.
 */
bool pdx_columns_choose(pdx_parser *parser, pdx_error *err);

#endif
