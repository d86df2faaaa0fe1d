/* The rules are those of JSON. But all rows have the same columns, so what would make every object
 * malformed is said once, for the file, with the columns that it has. */
#include "input/formats/parquet/layout.h"

#include "base/ascii.h"
#include "input/formats/parquet/spelling.h"
#include "input/formats/parquet/survey.h"
#include "input/formats/vectors.h"

/* What a schema has for the options. */
typedef struct inventory {
    bool has_id, has_text, has_content, has_vector; /* a node has that role */
    char names[400];                                /* the first paths, with commas */
} inventory;

static void list_name(inventory *found, const pdx_parquet_path *path)
{
    static const char more[] = ", ...";
    size_t size = strlen(found->names);
    if (pdx_ends_with(pdx_string(found->names), "..."))
        return;
    bool fits = size + strlen(", ") + path->size + sizeof more <= sizeof found->names;
    (void)stpcpy(stpcpy(found->names + size, size > 0 ? ", " : ""), fits ? path->text : "...");
}

static inventory take_inventory(pdx_parser *parser, const pdx_parquet_schema *schema)
{
    inventory found = {0};
    for (uint32_t number = 1; number < pdx_parquet_node_at(schema, 0)->end;) {
        const pdx_parquet_node *node = pdx_parquet_node_at(schema, number);
        pdx_parquet_path path;
        pdx_parquet_path_of(schema, number, &path);
        pdx_json_role role = pdx_json_role_of(&parser->options, pdx_string(path.text));
        bool is_vector = pdx_is(pdx_string(path.text), "vector") && !pdx_parquet_is_leaf(node);
        if (!node->is_wrapper && node->leaves > 0) {
            pdx_parser_note_name(parser, pdx_string(path.text));
            list_name(&found, &path);
            found.has_id |= role.id_rank != 0;
            found.has_text |= role.text_rank != 0;
            found.has_content |= role.is_content;
            found.has_vector |= role.is_vector || is_vector;
        }
        number = is_vector ? node->end : number + 1;
    }
    return found;
}

/* What keeps the file from having documents, or NULL. With --fields a document may lack them all.
 */
static const char *find_lack(const pdx_parser_options *options, const inventory *found)
{
    if (options->id_field != NULL && !found->has_id)
        return "no column has the name that --id-field gives";
    if (options->vectors)
        return found->has_vector ? NULL : "no column is named 'vector', which --impacts reads";
    if (found->has_text ||
        (options->index_fields != NULL && options->several_files && found->has_id))
        return NULL;
    if (options->text_fields != NULL)
        return "no column has a name that the options give for text";
    return found->has_vector ? "no column has a usual name for text (--text-field names one, and "
                               "--impacts reads a vector of term weights)"
                             : "no column has a usual name for text (--text-field names one)";
}

static bool skip_file(pdx_parquet_layout *layout, pdx_parser *parser, const char *lack,
                      const inventory *found, pdx_error *err)
{
    if (!parser->options.several_files || parser->options.strict)
        return pdx_parquet_fail(layout->fields.file, err, PDX_ERR_INPUT, "%s; the columns are: %s",
                                lack, found->names);
    if (!parser->told_no_field)
        pdx_notice(parser->options.observer,
                   "%s is skipped, and others like it are not listed: %s; the columns are: %s",
                   parser->input->name, lack, found->names);
    parser->told_no_field = layout->skipped = true;
    return true;
}

static bool is_indexed(const pdx_parquet_fields *fields, uint32_t node)
{
    for (size_t i = 0; i < fields->count; i++) {
        const pdx_parquet_field *field = pdx_parquet_field_at(fields, i);
        if (field->role.text_rank != 0 && node >= field->node &&
            node < pdx_parquet_node_at(&fields->footer->schema, field->node)->end)
            return true;
    }
    return false;
}

/* Warns if a column of strings that is left out is larger than all text, in the current row group.
 * A title alone makes sound documents, so nothing else would show that the text has another name.
 */
static void check_unused(const pdx_parquet_fields *fields, pdx_parser *parser)
{
    enum { LEAST_ROW_BYTES = 256 }; /* more than headers and statistics come to in a tiny file */
    const pdx_parquet_footer *footer = fields->footer;
    uint64_t text_bytes = 0;
    uint64_t unused_bytes = 0;
    uint32_t unused = 0;
    for (uint32_t number = 1; number < pdx_parquet_node_at(&footer->schema, 0)->end; number++) {
        const pdx_parquet_node *node = pdx_parquet_node_at(&footer->schema, number);
        if (!pdx_parquet_is_leaf(node) || !pdx_parquet_is_string(node))
            continue;
        uint64_t size_bytes = pdx_parquet_chunk_of(footer, node->first_leaf)->size_bytes;
        if (is_indexed(fields, number)) {
            text_bytes += size_bytes;
        } else if (size_bytes > unused_bytes) {
            unused_bytes = size_bytes;
            unused = number;
        }
    }
    if (unused_bytes <= text_bytes || unused_bytes / footer->group.rows < LEAST_ROW_BYTES)
        return;
    pdx_parquet_path path;
    pdx_parquet_path_of(&footer->schema, unused, &path);
    pdx_notice(parser->options.observer,
               "%s: the column '%s' is not indexed, though it holds more than those that are; "
               "--text-field names the columns",
               parser->input->name, path.text);
    parser->told_shape = true;
}

/* A title that is the id is not also text beside PISA's `content`, unless --fields names it. */
static void keep_title_from_text(pdx_parquet_fields *fields)
{
    for (size_t i = 0; i < fields->count; i++)
        if (pdx_parquet_field_at(fields, i)->role.is_title)
            pdx_parquet_field_at(fields, i)->role.text_rank = 0;
}

bool pdx_parquet_layout_find(pdx_parquet_layout *layout, pdx_parser *parser, pdx_error *err)
{
    const pdx_parser_options *options = &parser->options;
    pdx_parquet_fields *fields = &layout->fields;
    pdx_parquet_footer *footer = fields->footer;
    inventory found = take_inventory(parser, &footer->schema);
    if (!pdx_parquet_footer_next(footer, fields->file, err))
        return !pdx_failed(err);
    const char *lack = footer->group.elsewhere
                           ? "it only describes other files, which hold the rows"
                           : find_lack(options, &found);
    if (lack != NULL)
        return skip_file(layout, parser, lack, &found, err);
    pdx_parquet_footer_rewind(footer);
    pdx_json_ids ids;
    if (!pdx_parquet_survey(parser, fields->file, footer, found.has_content, &ids, err) ||
        !pdx_parquet_fields_choose(fields, options, &ids, err))
        return false;
    if (fields->count == 0)
        return skip_file(layout, parser, "no column holds ids or text", &found, err);
    layout->numbered = ids.numbered;
    if (found.has_content && ids.best_rank == 0 &&
        pdx_list_place(options->index_fields, pdx_string("title")) == 0)
        keep_title_from_text(fields);
    if (found.has_vector && !options->vectors)
        pdx_vector_tell_ignored(parser);
    if (options->text_fields == NULL && !options->vectors && !parser->told_shape &&
        pdx_parquet_footer_next(footer, fields->file, err))
        check_unused(fields, parser);
    pdx_parquet_footer_rewind(footer);
    return !pdx_failed(err);
}
