/* Works out from the first rows of a table what its columns hold. */
#ifndef PDX_INPUT_FORMATS_COLUMNS_H
#define PDX_INPUT_FORMATS_COLUMNS_H

#include "input/formats/parser.h"

/* The separator of a CSV file, judged by its beginning. */
uint8_t pdx_columns_separator(pdx_bytes head);
/* Whether the first row is a header with a column of ids. */
bool pdx_columns_has_header(pdx_bytes head, uint8_t separator);
/* Whether a TSV file begins with two quoted cells, and so was written by the rules of CSV. */
bool pdx_columns_are_quoted(pdx_bytes head);
/* Completes parser->columns, whose separator and quoting are set, and consumes a header. */
bool pdx_columns_choose(pdx_parser *parser, pdx_error *err);

#endif
