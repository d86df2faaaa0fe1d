/* Writes the values that are not strings as text: numbers in decimal, dates and times as in
 * ISO 8601, and UUIDs in their usual groups of hexadecimal digits. */
#ifndef PDX_INPUT_FORMATS_PARQUET_SPELLING_H
#define PDX_INPUT_FORMATS_PARQUET_SPELLING_H

#include "input/formats/parquet/schema.h"

enum {
    PDX_MOST_SPELLED_BYTES = 32, /* the largest value that is no string: a decimal of 76 digits */
    PDX_SPELLING_BYTES = 96,     /* room for any value's text */
};

/* Whether a leaf's values are taken as they are. */
bool pdx_parquet_is_string(const pdx_parquet_node *leaf);
/* Whether they are plain integers or floating-point numbers. */
bool pdx_parquet_is_number(const pdx_parquet_node *leaf);
/* The value of such a number. */
double pdx_parquet_number(const pdx_parquet_node *leaf, pdx_bytes value);
/* The text of a value that is no string, which lies in `room`. It is empty for NaN and infinities,
 * as in JSON. */
pdx_bytes pdx_parquet_spell(const pdx_parquet_node *leaf, pdx_bytes value,
                            char room[PDX_SPELLING_BYTES]);

#endif
