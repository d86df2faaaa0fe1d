/* Works out from the first rows of a table whether it has a title and a header, and which columns
 * hold the id and the text. */
#ifndef PDX_INPUT_FORMATS_TABLES_COLUMNS_H
#define PDX_INPUT_FORMATS_TABLES_COLUMNS_H

#include "input/formats/tables/rows.h"

/* How the columns of a TSV or CSV file are used. It is the state of their parser. */
typedef struct pdx_columns {
    pdx_dialect dialect;
    bool numbered;    /* no column holds ids, so a row's number is its id */
    size_t id;        /* the column of ids, from 0 */
    size_t count;     /* the number of cells in the header, or 0 if there is no header */
    pdx_buffer texts; /* a byte for each column, set if it is text; if empty, all but the id are */
    /* The rest is set only if values are recorded. */
    pdx_buffer fields; /* a pointer to a pdx_field for each of the first columns */
    size_t titled;     /* how many columns lie up to the last that has a name in the header */
    bool padded;       /* the header has a space after a separator, so that is no part of a cell */
} pdx_columns;

static inline pdx_columns *pdx_columns_of(const pdx_parser *parser)
{
    return parser->state;
}

/* Whether a column is text, by --text-field or by default. */
static inline bool pdx_columns_is_text(const pdx_columns *columns, size_t column)
{
    if (columns->texts.size == 0)
        return column != columns->id || columns->numbered;
    if (columns->count >= columns->texts.size && column >= columns->count)
        column = columns->count - 1; /* a separator that was not quoted has split the last cell */
    return column < columns->texts.size && columns->texts.data[column];
}

/* Completes the parser's pdx_columns but for `fields`, given its dialect. It consumes a title and a
 * header. *header has no cells if there is none, and is valid until more is read. */
bool pdx_columns_choose(pdx_parser *parser, pdx_row *header, pdx_error *err);

#endif
