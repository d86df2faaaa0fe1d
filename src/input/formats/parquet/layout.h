/* Decides from a Parquet file's schema and first rows what is read of it, and tells the user if
 * that is nothing, or seems not to be what was meant. */
#ifndef PDX_INPUT_FORMATS_PARQUET_LAYOUT_H
#define PDX_INPUT_FORMATS_PARQUET_LAYOUT_H

#include "input/formats/parquet/fields.h"

/* Starts zeroed but for the first two members of `fields`. */
typedef struct pdx_parquet_layout {
    pdx_parquet_fields fields;
    bool numbered; /* no column holds ids */
    /* The file has no documents, which has been told. It is one of several, as a lone one fails. */
    bool skipped;
} pdx_parquet_layout;

/* The footer stands before its first row group, and does so again afterwards. */
bool pdx_parquet_layout_find(pdx_parquet_layout *layout, pdx_parser *parser, pdx_error *err);

#endif
