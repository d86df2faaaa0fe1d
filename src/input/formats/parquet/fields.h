/* The nodes of a schema that are read, each with the columns below it. A field has the role that a
 * JSON key with its path would have (input/formats/json/json_fields.h). No other column is touched.
 */
#ifndef PDX_INPUT_FORMATS_PARQUET_FIELDS_H
#define PDX_INPUT_FORMATS_PARQUET_FIELDS_H

#include "input/formats/json/json_survey.h"
#include "input/formats/parquet/pages/column.h"

typedef struct pdx_parquet_field {
    uint32_t node;
    pdx_json_role role;
    pdx_parquet_path path;
    pdx_buffer columns; /* a pdx_parquet_column for each leaf at or below the node */
} pdx_parquet_field;

/* Starts zeroed but for the first two members. */
typedef struct pdx_parquet_fields {
    pdx_parquet_file *file;
    pdx_parquet_footer *footer;
    pdx_buffer array; /* the fields, in the order of the schema */
    size_t count;
} pdx_parquet_fields;

/* Adds the nodes that are read, given what the survey has found. If `ids` is NULL, it adds those
 * that the survey reads instead. Nodes below the top level are only found by options. */
bool pdx_parquet_fields_choose(pdx_parquet_fields *fields, const pdx_parser_options *options,
                               const pdx_json_ids *ids, pdx_error *err);
/* Leaves them empty and usable. */
void pdx_parquet_fields_free(pdx_parquet_fields *fields);
/* Moves all their columns to the footer's current row group. */
bool pdx_parquet_fields_begin(pdx_parquet_fields *fields, pdx_error *err);
/* After its last row, checks that they all end there. */
bool pdx_parquet_fields_end(pdx_parquet_fields *fields, pdx_error *err);

static inline pdx_parquet_field *pdx_parquet_field_at(const pdx_parquet_fields *fields,
                                                      size_t index)
{
    PDX_ASSERT(index < fields->count);
    return (pdx_parquet_field *)(void *)fields->array.data + index;
}

/* Gets each entry of a column, nulls included, and must consume it. False means an error. */
typedef bool pdx_parquet_visitor(void *context, pdx_parquet_column *column, pdx_parquet_value value,
                                 pdx_error *err);
/* Visits a field's entries in the next row, in the order that they would have in JSON. */
bool pdx_parquet_field_read(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                            pdx_parquet_visitor *visit, void *context, pdx_error *err);

/* Consumes a value that is no null, and adds its text to `text` and `copy`. Either may be NULL. */
bool pdx_parquet_take_text(pdx_parquet_column *column, pdx_parquet_value value, pdx_text *text,
                           pdx_text *copy, pdx_error *err);
/* Consumes one that is no string. `data` is NULL on failure. */
pdx_bytes pdx_parquet_take_small(pdx_parquet_column *column, pdx_parquet_value value,
                                 pdx_error *err);

#endif
