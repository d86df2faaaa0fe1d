/* Gives each column of a table its field, if values are recorded. */
#ifndef PDX_INPUT_FORMATS_TABLES_COLUMN_FIELDS_H
#define PDX_INPUT_FORMATS_TABLES_COLUMN_FIELDS_H

#include "input/formats/tables/columns.h"

/* Fills the `fields` of the parser's pdx_columns, which is otherwise complete. `header` has no
 * cells if there is none, and `body` is the first rows below it. */
bool pdx_columns_name(pdx_parser *parser, const pdx_row *header, pdx_bytes body, pdx_error *err);
/* Begins the value of a cell. Returns the record's text, or NULL if the cell is left out. */
pdx_text *pdx_columns_begin_cell(pdx_parser *parser, size_t column, pdx_error *err);

#endif
