/* A column is named by the header, or by its number in --fields or --store-field. Those that have
 * no name are the field `text`, and in TSV they are stored as one value, with their tabs. */
#include "input/formats/tables/column_fields.h"

#include <stdio.h>

#include "input/formats/ids.h"

typedef const pdx_field *column_field;

static column_field *fields_of(const pdx_columns *columns)
{
    return (column_field *)(void *)columns->fields.data;
}

static size_t named_columns(const pdx_columns *columns)
{
    return columns->fields.size / sizeof(column_field);
}

/* The field of a column that neither --fields nor --store-field names. */
static column_field usual_field(const pdx_parser *parser, size_t column, pdx_bytes name)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    pdx_field_table *table = parser->text.values->table;
    const pdx_field_options *options = pdx_field_table_options(table);
    if (!pdx_columns_is_text(columns, column))
        return NULL;
    if (options->texts != NULL ? options->indexed != NULL : name.size == 0)
        return pdx_field_named(table, PDX_UNNAMED);
    return pdx_field_unchosen(table, name);
}

static bool add_column(pdx_parser *parser, pdx_bytes name, pdx_error *err)
{
    pdx_columns *columns = pdx_columns_of(parser);
    column_field field = usual_field(parser, named_columns(columns), name);
    if (field != NULL)
        pdx_parser_note_name(parser, field->name);
    return pdx_buffer_append(&columns->fields, (const void *)&field, sizeof(column_field), err);
}

/* Gives the columns in an option's list their fields. `yields` if --text-field goes before it. */
static bool choose(pdx_parser *parser, const pdx_row *header, const char *list, bool yields,
                   pdx_error *err)
{
    pdx_columns *columns = pdx_columns_of(parser);
    for (pdx_bytes rest = pdx_string(list != NULL ? list : ""); rest.size > 0;) {
        pdx_bytes name = pdx_trim(pdx_cut(&rest, ','));
        size_t column = 0;
        if (!pdx_find_column(header, columns->dialect, name, &column))
            continue;
        if (column < header->cells)
            pdx_parser_note_name(parser, name);
        while (named_columns(columns) <= column)
            if (!add_column(parser, pdx_string(""), err))
                return false;
        if (!yields || columns->texts.size == 0 || !pdx_columns_is_text(columns, column))
            fields_of(columns)[column] = pdx_field_chosen(parser->text.values->table, name);
    }
    return true;
}

/* Notes the numbers of the columns that the first rows of a table without a header have. */
static void note_numbers(pdx_parser *parser, pdx_bytes body)
{
    size_t cells = 0;
    for (size_t rows = 0; rows < PDX_SAMPLED_RECORDS && body.size > 0; rows++) {
        pdx_row row = pdx_cut_row(&body, pdx_columns_of(parser)->dialect, &parser->options);
        while (cells < row.cells) {
            char number[24];
            (void)snprintf(number, sizeof number, "%zu", ++cells);
            pdx_parser_note_name(parser, pdx_string(number));
        }
    }
    if (pdx_columns_of(parser)->texts.size == 0)
        pdx_parser_note_name(parser, PDX_UNNAMED);
}

bool pdx_columns_name(pdx_parser *parser, const pdx_row *header, pdx_bytes body, pdx_error *err)
{
    pdx_columns *columns = pdx_columns_of(parser);
    pdx_bytes rest = header->whole;
    char padding[] = {(char)columns->dialect.separator, ' ', '\0'};
    columns->padded = header->cells > 0 && pdx_find_after(rest, padding).data != NULL;
    for (bool last = header->cells == 0; !last;) {
        pdx_bytes name = pdx_cut_cell(&rest, columns->dialect, &last);
        pdx_parser_note_name(parser, name);
        if (!add_column(parser, name, err))
            return false;
        columns->titled = name.size > 0 ? named_columns(columns) : columns->titled;
    }
    if (header->cells == 0)
        note_numbers(parser, body);
    return choose(parser, header, parser->options.stored_fields, true, err) &&
           choose(parser, header, parser->options.index_fields, false, err);
}

static column_field field_of(const pdx_parser *parser, size_t column)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    return column < named_columns(columns) ? fields_of(columns)[column]
                                           : usual_field(parser, column, pdx_string(""));
}

/* A cell beyond the header's is the rest of the last value, which is that of the last column unless
 * that is the id. */
static pdx_text *extend_value(pdx_parser *parser, size_t column, pdx_error *err)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    bool selects = parser->options.index_fields != NULL || parser->options.stored_fields != NULL;
    if (selects ? field_of(parser, columns->count - 1) == NULL
                : !pdx_columns_is_text(columns, column))
        return NULL;
    int next = pdx_window_peek(parser->in, err);
    if (columns->dialect.separator == '\t')
        pdx_text_add_character(&parser->text, '\t', err);
    else if (next >= 0 && next != '\n' && next != '\r')
        pdx_text_separate(&parser->text, err);
    return &parser->text;
}

pdx_text *pdx_columns_begin_cell(pdx_parser *parser, size_t column, pdx_error *err)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    pdx_values *values = parser->text.values;
    if (columns->count > 0 && column >= columns->count)
        return extend_value(parser, column, err);
    column_field field = field_of(parser, column);
    if (field == NULL)
        return NULL;
    bool joined = values->required && field == values->field && columns->count == 0 &&
                  columns->dialect.separator == '\t';
    pdx_values_begin(&parser->text, field, err);
    values->joined = joined;
    /* A separator at the end of every line, the header's too, makes no value. */
    values->required = columns->count == 0 || column < columns->titled;
    if (joined)
        pdx_text_add_character(&parser->text, '\t', err);
    return &parser->text;
}
