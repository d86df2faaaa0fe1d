/* Gathers what the columns that are named like ids hold in the first rows, for ids.c to judge. */
#include "input/formats/parquet/survey.h"

#include "base/compiler.h"
#include "input/formats/parquet/weights.h"
#include "input/formats/vectors.h"

typedef struct survey {
    pdx_parser *parser;
    pdx_parquet_fields fields;
    pdx_id_survey ids; /* its `documents` counts the rows */
    size_t values;     /* how many the field at hand has in this row */
    bool has_vector;   /* one of the fields is that */
    bool fractional;   /* and has a weight that is no whole number */
} survey;

static bool take_candidate(void *context, pdx_parquet_column *column, pdx_parquet_value value,
                           pdx_error *err)
{
    survey *self = context;
    if (value.in == NULL)
        return true;
    self->values += !column->leaf->is_key;
    return pdx_parquet_take_text(column, value, column->leaf->is_key ? NULL : &self->parser->id,
                                 NULL, err);
}

static bool sample_field(survey *self, const pdx_parquet_field *field, pdx_error *err)
{
    if (field->role.is_vector) {
        self->has_vector = true;
        return pdx_parquet_vector_sample(&self->fields, field, &self->fractional, err);
    }
    unsigned rank = field->role.id_rank;
    self->values = 0;
    pdx_text_clear(&self->parser->id);
    if (!pdx_parquet_field_read(&self->fields, field, take_candidate, self, err))
        return false;
    self->ids.met_ranks |= 1U << rank;
    if (self->values == 1)
        pdx_candidate_add(rank != 0 ? &self->ids.by_rank[rank] : &self->ids.title,
                          self->ids.documents, pdx_text_held(&self->parser->id));
    return true;
}

static bool sample_group(survey *self, pdx_error *err)
{
    pdx_parquet_fields *fields = &self->fields;
    uint64_t rows = PDX_MIN(fields->footer->group.rows, PDX_SAMPLED_RECORDS - self->ids.documents);
    if (!pdx_parquet_fields_begin(fields, err))
        return false;
    for (; rows > 0; rows--, self->ids.documents++)
        for (size_t i = 0; i < fields->count; i++)
            if (!sample_field(self, pdx_parquet_field_at(fields, i), err))
                return false;
    return self->ids.documents == PDX_SAMPLED_RECORDS || pdx_parquet_fields_end(fields, err);
}

bool pdx_parquet_survey(pdx_parser *parser, pdx_parquet_file *file, pdx_parquet_footer *footer,
                        bool has_content, pdx_json_ids *ids, pdx_error *err)
{
    const pdx_parser_options *options = &parser->options;
    survey self = {parser, {.file = file, .footer = footer}, .ids.has_content = has_content};
    *ids = (pdx_json_ids){0};
    bool ok = pdx_parquet_fields_choose(&self.fields, options, NULL, err);
    for (size_t i = 0; ok && i < self.fields.count; i++) {
        const pdx_parquet_field *field = pdx_parquet_field_at(&self.fields, i);
        ok = !field->role.is_vector || pdx_parquet_vector_check(&self.fields, field, err);
    }
    while (ok && self.ids.documents < PDX_SAMPLED_RECORDS &&
           pdx_parquet_footer_next(footer, file, err))
        ok = sample_group(&self, err);
    pdx_parquet_fields_free(&self.fields);
    pdx_parquet_footer_rewind(footer);
    if (options->id_field == NULL)
        *ids = pdx_json_judge_ids(&self.ids, options);
    if (self.has_vector)
        pdx_vector_settle_scale(parser, self.fractional);
    return !pdx_failed(err);
}
