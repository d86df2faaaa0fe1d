/* Reads the first rows of a Parquet file ahead, to learn what input/formats/json/json_survey.h
 * learns of JSON: which column holds the ids, and the scale of term weights. Every shard reads the
 * same rows, and so decides alike. */
#ifndef PDX_INPUT_FORMATS_PARQUET_SURVEY_H
#define PDX_INPUT_FORMATS_PARQUET_SURVEY_H

#include "input/formats/parquet/fields.h"

/* The footer stands before its first row group, and does so again afterwards. It uses parser->id.
 */
bool pdx_parquet_survey(pdx_parser *parser, pdx_parquet_file *file, pdx_parquet_footer *footer,
                        bool has_content, pdx_json_ids *ids, pdx_error *err);

#endif
