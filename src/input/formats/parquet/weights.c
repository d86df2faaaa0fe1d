/* Pairs terms with weights. In a map or a list the two columns take turns, so a term is kept until
 * its weight comes. In a struct the term is the name of the weight's column. A null weight says
 * that the document lacks the term. */
#include "input/formats/parquet/weights.h"

#include <math.h>

#include "input/formats/parquet/spelling.h"
#include "input/formats/vectors.h"

/* The two leaves are siblings, and so the last two nodes of the field. */
static bool holds_pairs(const pdx_parquet_schema *schema, const pdx_parquet_node *top)
{
    if (top->leaves != 2)
        return false;
    const pdx_parquet_node *term = pdx_parquet_node_at(schema, top->end - 2);
    const pdx_parquet_node *weight = term + 1;
    return pdx_parquet_is_leaf(term) && pdx_parquet_is_leaf(weight) &&
           term->parent == weight->parent && term->repetition == 1 && weight->repetition == 1 &&
           !term->repeated && pdx_parquet_is_number(weight);
}

static bool holds_named_weights(const pdx_parquet_node *top)
{
    bool all = top->children > 0 && top->children == top->leaves;
    for (const pdx_parquet_node *child = top + 1; all && child <= top + top->children; child++)
        all = pdx_parquet_is_leaf(child) && child->repetition == 0 && pdx_parquet_is_number(child);
    return all;
}

bool pdx_parquet_vector_check(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                              pdx_error *err)
{
    const pdx_parquet_schema *schema = &fields->footer->schema;
    const pdx_parquet_node *top = pdx_parquet_node_at(schema, field->node);
    return holds_pairs(schema, top) || holds_named_weights(top) ||
           pdx_parquet_fail(
               fields->file, err, PDX_ERR_INPUT,
               "the column '%s' holds no term weights: --impacts needs a map from terms "
               "to numbers, a list of such pairs, or a struct of numbers",
               field->path.text);
}

typedef struct pairing {
    const pdx_parquet_schema *schema;
    pdx_parser *parser; /* gets the entries, and keeps a term in its `key`; NULL for a sample */
    uint32_t term_leaf; /* the number of the column of terms, or UINT32_MAX for a struct */
    bool fractional;    /* a weight was no whole number */
    bool sound;         /* the parser has accepted every entry */
} pairing;

static bool take_entry(void *context, pdx_parquet_column *column, pdx_parquet_value value,
                       pdx_error *err)
{
    pairing *self = context;
    pdx_text *term = self->parser != NULL ? &self->parser->key : NULL;
    if (column->leaf->first_leaf == self->term_leaf) {
        if (term != NULL)
            pdx_text_clear(term);
        return value.in == NULL || pdx_parquet_take_text(column, value, term, NULL, err);
    }
    pdx_bytes bytes =
        value.in != NULL ? pdx_parquet_take_small(column, value, err) : (pdx_bytes){0};
    if (bytes.data == NULL)
        return !pdx_failed(err);
    double weight = pdx_parquet_number(column->leaf, bytes);
    self->fractional |= isfinite(weight) && weight != trunc(weight);
    if (term != NULL && self->sound)
        self->sound = pdx_vector_add(self->parser,
                                     self->term_leaf != UINT32_MAX
                                         ? pdx_text_held(term)
                                         : pdx_parquet_name_of(self->schema, column->leaf),
                                     weight, err);
    return !pdx_failed(err);
}

static pairing pairing_for(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                           pdx_parser *parser)
{
    const pdx_parquet_schema *schema = &fields->footer->schema;
    const pdx_parquet_node *top = pdx_parquet_node_at(schema, field->node);
    return (pairing){schema, parser, holds_pairs(schema, top) ? top->first_leaf : UINT32_MAX,
                     .sound = true};
}

bool pdx_parquet_vector_sample(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                               bool *fractional, pdx_error *err)
{
    pairing self = pairing_for(fields, field, NULL);
    bool ok = pdx_parquet_field_read(fields, field, take_entry, &self, err);
    *fractional |= self.fractional;
    return ok;
}

bool pdx_parquet_vector_read(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                             pdx_parser *parser, pdx_error *err)
{
    pairing self = pairing_for(fields, field, parser);
    pdx_vector_begin(parser, err);
    return pdx_parquet_field_read(fields, field, take_entry, &self, err) && self.sound;
}
