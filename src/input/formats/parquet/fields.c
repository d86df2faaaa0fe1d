/* Chooses the fields, and puts a row's values together from their columns.
 *
 * That is a walk over the field's subtree. A leaf takes one entry of its column. A repeated node is
 * walked again for as long as the next entry of its first column has that node's repetition level.
 * A node that is null or empty needs no case of its own: each column below it then has one null. */
#include "input/formats/parquet/fields.h"

#include "base/ascii.h"
#include "input/formats/parquet/spelling.h"

static pdx_parquet_column *columns_of(const pdx_parquet_field *field, size_t *count)
{
    *count = field->columns.size / sizeof(pdx_parquet_column);
    return (pdx_parquet_column *)(void *)field->columns.data;
}

static bool add_field(pdx_parquet_fields *fields, const pdx_parquet_field *chosen, pdx_error *err)
{
    const pdx_parquet_schema *schema = &fields->footer->schema;
    const pdx_parquet_node *top = pdx_parquet_node_at(schema, chosen->node);
    if (!pdx_parquet_reserve(fields->file, &fields->array, (fields->count + 1) * sizeof *chosen,
                             err))
        return false;
    fields->count++;
    pdx_parquet_field *field = pdx_parquet_field_at(fields, fields->count - 1);
    *field = *chosen;
    pdx_buffer *columns = &field->columns;
    if (!pdx_parquet_reserve(fields->file, columns, top->leaves * sizeof(pdx_parquet_column), err))
        return false;
    for (uint32_t node = chosen->node; node < top->end; node++)
        if (pdx_parquet_is_leaf(pdx_parquet_node_at(schema, node))) {
            pdx_parquet_column_init((void *)(columns->data + columns->size), fields->file, schema,
                                    node);
            columns->size += sizeof(pdx_parquet_column);
        }
    return true;
}

static bool is_surveyed(const pdx_parser_options *options, pdx_json_role role)
{
    return role.is_vector || role.is_title || (role.id_rank != 0 && options->id_field == NULL);
}

static bool is_read(pdx_json_role role)
{
    return role.is_vector || role.is_title || role.id_rank != 0 || role.text_rank != 0 ||
           role.is_stored;
}

bool pdx_parquet_fields_choose(pdx_parquet_fields *fields, const pdx_parser_options *options,
                               const pdx_json_ids *ids,

                               pdx_error *err)
{
    const pdx_parquet_schema *schema = &fields->footer->schema;
    fields->file->column = NULL;
    uint32_t text_end = 0; /* the nodes before this one lie in a field that is text already */
    for (uint32_t number = 1; number < pdx_parquet_node_at(schema, 0)->end;) {
        const pdx_parquet_node *node = pdx_parquet_node_at(schema, number);
        if (node->is_wrapper) {
            number++;
            continue;
        }
        pdx_parquet_field field = {.node = number};
        pdx_parquet_path_of(schema, number, &field.path);
        pdx_bytes key = pdx_string(field.path.text);
        field.role =
            ids != NULL ? pdx_json_role_in(ids, options, key) : pdx_json_role_of(options, key);
        if (number < text_end)
            field.role.text_rank = 0;
        if (field.role.text_rank != 0)
            text_end = node->end;
        bool wanted = ids != NULL ? is_read(field.role) : is_surveyed(options, field.role);
        if (node->leaves > 0 && wanted && !add_field(fields, &field, err))
            return false;
        number = field.role.is_path ? number + 1 : node->end;
    }
    return true;
}

void pdx_parquet_fields_free(pdx_parquet_fields *fields)
{
    for (; fields->count > 0; fields->count--) {
        pdx_parquet_field *field = pdx_parquet_field_at(fields, fields->count - 1);
        size_t count = 0;
        for (pdx_parquet_column *column = columns_of(field, &count); count-- > 0; column++)
            pdx_parquet_column_free(column);
        pdx_parquet_release(fields->file, &field->columns);
    }
    pdx_parquet_release(fields->file, &fields->array);
    fields->file->column = NULL;
}

static bool move_columns(pdx_parquet_fields *fields, bool begin, pdx_error *err)
{
    for (size_t i = 0; i < fields->count; i++) {
        size_t count = 0;
        pdx_parquet_column *column = columns_of(pdx_parquet_field_at(fields, i), &count);
        for (; count-- > 0; column++)
            if (!(begin ? pdx_parquet_column_begin(column, fields->footer, err)
                        : pdx_parquet_column_end(column, err)))
                return false;
    }
    return true;
}

bool pdx_parquet_fields_begin(pdx_parquet_fields *fields, pdx_error *err)
{
    return move_columns(fields, true, err);
}

bool pdx_parquet_fields_end(pdx_parquet_fields *fields, pdx_error *err)
{
    return move_columns(fields, false, err);
}

typedef struct walk {
    const pdx_parquet_schema *schema;
    pdx_parquet_column *columns; /* the field's */
    uint32_t first_leaf;         /* the number of the first of those */
    pdx_parquet_visitor *visit;
    void *context;
    pdx_error *err;
} walk;

/* `repetition` is the level that the first entry of each column below the node must have. */
static bool walk_node(const walk *self, uint32_t number, uint32_t repetition)
{
    const pdx_parquet_node *node = pdx_parquet_node_at(self->schema, number);
    if (node->leaves == 0)
        return true;
    pdx_parquet_column *first = &self->columns[node->first_leaf - self->first_leaf];
    do {
        pdx_parquet_value value;
        if (node->children == 0 &&
            (!pdx_parquet_column_take(first, repetition, &value, self->err) ||
             !self->visit(self->context, first, value, self->err)))
            return false;
        for (uint32_t child = number + 1; child < node->end;
             child = pdx_parquet_node_at(self->schema, child)->end)
            if (!walk_node(self, child, repetition))
                return false;
        repetition = node->repetition;
    } while (node->repeated && pdx_parquet_column_peek(first, self->err) == repetition);
    return true;
}

/* The field itself may lie inside repeated nodes, and then occurs many times in the row. */
bool pdx_parquet_field_read(const pdx_parquet_fields *fields, const pdx_parquet_field *field,
                            pdx_parquet_visitor *visit, void *context, pdx_error *err)
{
    const pdx_parquet_schema *schema = &fields->footer->schema;
    const pdx_parquet_node *top = pdx_parquet_node_at(schema, field->node);
    size_t count = 0;
    walk self = {schema, columns_of(field, &count), top->first_leaf, visit, context, err};
    uint32_t repetition = 0;
    do
        if (!walk_node(&self, field->node, repetition))
            return false;
    while (top->repetition > 0 && (repetition = pdx_parquet_column_peek(self.columns, err)) != 0);
    return !pdx_failed(err);
}

pdx_bytes pdx_parquet_take_small(pdx_parquet_column *column, pdx_parquet_value value,
                                 pdx_error *err)
{
    if (value.size > PDX_MOST_SPELLED_BYTES || !pdx_window_need(value.in, value.size, err)) {
        pdx_parquet_damaged(column->file, "the values of a page", err);
        return (pdx_bytes){NULL, 0};
    }
    value.in->at += value.size;
    return (pdx_bytes){value.in->at - value.size, value.size};
}

static void add_part(pdx_bytes part, pdx_text *text, pdx_text *copy, pdx_error *err)
{
    if (text != NULL)
        pdx_text_add(text, part, err);
    if (copy != NULL)
        pdx_text_add(copy, part, err);
}

bool pdx_parquet_take_text(pdx_parquet_column *column, pdx_parquet_value value, pdx_text *text,
                           pdx_text *copy, pdx_error *err)
{
    if (!column->is_string) {
        char room[PDX_SPELLING_BYTES];
        pdx_bytes bytes = pdx_parquet_take_small(column, value, err);
        if (bytes.data != NULL)
            add_part(pdx_parquet_spell(column->leaf, bytes, room), text, copy, err);
        return !pdx_failed(err);
    }
    while (value.size > 0 && !pdx_failed(err)) {
        if (!pdx_window_need(value.in, 1, err))
            return pdx_parquet_damaged(column->file, "the values of a page", err);
        pdx_bytes part = {value.in->at, PDX_MIN(value.size, pdx_window_size(value.in))};
        add_part(part, text, copy, err);
        value.in->at += part.size;
        value.size -= part.size;
    }
    return !pdx_failed(err);
}
