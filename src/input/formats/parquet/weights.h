/* A column `vector` of term weights. It may be a map from terms to numbers, a list of structs of a
 * term and a number, or a struct with a number for each term. */
#ifndef PDX_INPUT_FORMATS_PARQUET_WEIGHTS_H
#define PDX_INPUT_FORMATS_PARQUET_WEIGHTS_H

#include "input/formats/parquet/fields.h"

/* Fails unless the field has one of those forms. */
bool pdx_parquet_vector_check(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                              pdx_error *err);
/* Reads the field's next row, and sets *fractional if it has a weight that is no whole number. */
bool pdx_parquet_vector_sample(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                               bool *fractional, pdx_error *err);
/* Reads it as the record's vector. False if the record is malformed, and on failure. */
bool pdx_parquet_vector_read(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                             pdx_parser *parser, pdx_error *err);

#endif
