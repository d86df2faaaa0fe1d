/* Decodes the values of a data page, one at a time. Nulls are not among them. */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_VALUES_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_VALUES_H

#include "input/formats/parquet/pages/dictionary.h"
#include "input/formats/parquet/pages/integers.h"
#include "input/formats/parquet/schema.h"

/* Starts zeroed but for the first three members, and serves one page after another. */
typedef struct pdx_parquet_values {
    pdx_parquet_file *file;
    const pdx_parquet_node *leaf;
    pdx_parquet_page *page; /* its window stands at the values */
    pdx_parquet_dictionary dictionary;

    const struct pdx_value_encoding *encoding; /* the page's */
    uint64_t entries;                          /* the most values that it can have */
    uint64_t taken;                            /* how many of them have been decoded */
    uint64_t count;                            /* how many `table` has */
    pdx_hybrid indices;                        /* into the dictionary */
    pdx_deltas deltas;                         /* integers, or the lengths of strings */
    pdx_buffer table;  /* what must be read before any value: lengths, or split bytes */
    pdx_buffer built;  /* the last value, if it had to be put together */
    pdx_window window; /* on that */
} pdx_parquet_values;

/* Starts on a page. It fails if its encoding is unknown, or not one for this type. */
bool pdx_parquet_values_begin(pdx_parquet_values *values, const pdx_parquet_header *header,
                              pdx_error *err);
bool pdx_parquet_values_next(pdx_parquet_values *values, pdx_parquet_value *value, pdx_error *err);
void pdx_parquet_values_free(pdx_parquet_values *values);

#endif
