/* Works out from the first rows of a table whether it has a title and a header, and which columns
 * hold the id and the text. */
#ifndef PDX_INPUT_FORMATS_COLUMNS_H
#define PDX_INPUT_FORMATS_COLUMNS_H

#include "input/formats/rows.h"

/* How the columns of a TSV or CSV file are used. It is the state of their parser. */
typedef struct pdx_columns {
    pdx_dialect dialect;
    bool numbered;    /* no column holds ids, so a row's number is its id */
    size_t id;        /* the column of ids, from 0 */
    size_t count;     /* the number of cells in the header, or 0 if there is no header */
    pdx_buffer texts; /* a byte for each column, set if it is text; if empty, all but the id are */
} pdx_columns;

static inline pdx_columns *pdx_columns_of(const pdx_parser *parser)
{
    return parser->state;
}

/* Completes the parser's pdx_columns, whose dialect is set, and consumes a title and a header. */
bool pdx_columns_choose(pdx_parser *parser, pdx_error *err);

#endif
