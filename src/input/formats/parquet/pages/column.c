/* Goes through the pages of a chunk, and pairs their levels with their values.
 *
 *     version 1   header | compressed: size, repetition levels, size, definition levels, values
 *     version 2   header with both sizes | repetition levels | definition levels | compressed:
 * values
 *
 * Levels that can only be 0 are left out. The others are copied, so that the page's window is free
 * to move on through the values. In version 1 a row may go on in the next page. */
#include "input/formats/parquet/pages/column.h"

#include <inttypes.h>

#include "base/bits.h"
#include "base/compiler.h"
#include "input/formats/parquet/spelling.h"

enum { HYBRID_ENCODING = 3 };

void pdx_parquet_column_init(pdx_parquet_column *column, pdx_parquet_file *file,
                             const pdx_parquet_schema *schema, uint32_t node)
{
    const pdx_parquet_node *leaf = pdx_parquet_node_at(schema, node);
    PDX_ASSERT(pdx_parquet_is_leaf(leaf));
    *column = (pdx_parquet_column){.file = file,
                                   .leaf = leaf,
                                   .is_string = pdx_parquet_is_string(leaf),
                                   .repetitions.most = leaf->repetition,
                                   .definitions.most = leaf->definition,
                                   .values = {.file = file, .leaf = leaf, .page = &column->page}};
    file->columns++;
    pdx_parquet_path path;
    pdx_parquet_path_of(schema, node, &path);
    memcpy(column->name, path.text, PDX_MIN(path.size, sizeof column->name - 1));
}

void pdx_parquet_column_free(pdx_parquet_column *column)
{
    column->file->columns--;
    pdx_parquet_values_free(&column->values);
    pdx_parquet_page_free(&column->page, column->file);
    pdx_parquet_release(column->file, &column->repetitions.bytes);
    pdx_parquet_release(column->file, &column->definitions.bytes);
}

/* Makes messages name this column. */
static void enter(const pdx_parquet_column *column)
{
    column->file->column = column->name;
    column->file->page_from = column->page_from;
}

bool pdx_parquet_column_begin(pdx_parquet_column *column, const pdx_parquet_footer *footer,
                              pdx_error *err)
{
    const pdx_parquet_chunk *chunk = pdx_parquet_chunk_of(footer, column->leaf->first_leaf);
    column->pages = (pdx_parquet_range){chunk->from, footer->range.from, NULL};
    column->page_from = chunk->from;
    column->later_entries = chunk->entries;
    column->page_entries = column->values.dictionary.count = 0;
    column->has_repetition = false;
    enter(column);
    if (chunk->encrypted)
        return pdx_parquet_fail(column->file, err, PDX_ERR_INPUT,
                                "the column is encrypted, and so cannot be read");
    if (chunk->from > footer->range.from)
        return pdx_parquet_damaged(column->file, "its footer", err);
    return pdx_parquet_codec_choose(&column->codec, chunk->codec, column->file, err);
}

static bool out_of_step(const pdx_parquet_column *column, pdx_error *err)
{
    return pdx_parquet_fail(column->file, err, PDX_ERR_INPUT,
                            "the file is damaged: the column does not have the rows that the "
                            "footer and the other columns have");
}

bool pdx_parquet_column_end(pdx_parquet_column *column, pdx_error *err)
{
    enter(column);
    return (column->page_entries == 0 && column->later_entries == 0) || out_of_step(column, err);
}

static bool copy_levels(pdx_parquet_levels *levels, pdx_parquet_file *file, pdx_window *in,
                        uint64_t size_bytes, pdx_error *err)
{
    levels->bytes.size = 0;
    if (!pdx_parquet_take(file, &levels->bytes, in, size_bytes, err))
        return false;
    levels->window = pdx_window_of((pdx_bytes){levels->bytes.data, levels->bytes.size});
    levels->code = (pdx_hybrid){.in = &levels->window, .width = pdx_bit_width(levels->most)};
    return true;
}

static bool read_v1_levels(pdx_parquet_column *column, pdx_parquet_levels *levels, int64_t encoding,
                           pdx_error *err)
{
    if (levels->most == 0)
        return true;
    if (encoding != HYBRID_ENCODING)
        return pdx_parquet_fail(column->file, err, PDX_ERR_INPUT,
                                "the levels have encoding %" PRId64 ", which cannot be read",
                                encoding);
    uint32_t size = 0;
    return pdx_take_length(column->page.in, &size, err) &&
           size <= pdx_parquet_page_left(&column->page) &&
           copy_levels(levels, column->file, column->page.in, size, err);
}

static bool read_levels(pdx_parquet_column *column, const pdx_parquet_header *header,
                        pdx_error *err)
{
    if (header->kind == PDX_DATA_PAGE)
        return read_v1_levels(column, &column->repetitions, header->level_encodings[0], err) &&
               read_v1_levels(column, &column->definitions, header->level_encodings[1], err);
    const uint64_t *sizes = header->level_bytes;
    pdx_parquet_range range = {header->body.from - sizes[0] - sizes[1], header->body.from, NULL};
    pdx_window *in = pdx_parquet_scan(column->file, range, err);
    return in != NULL && copy_levels(&column->repetitions, column->file, in, sizes[0], err) &&
           copy_levels(&column->definitions, column->file, in, sizes[1], err);
}

static bool has_values(const pdx_parquet_column *column)
{
    return column->leaf->type != PDX_PARQUET_BOOLEAN;
}

static bool open_data_page(pdx_parquet_column *column, const pdx_parquet_header *header,
                           pdx_error *err)
{
    if (header->entries > column->later_entries)
        return out_of_step(column, err);
    column->later_entries -= header->entries;
    column->page_entries = header->entries;
    return pdx_parquet_page_open(&column->page, column->file, header, &column->codec, err) &&
           (read_levels(column, header, err) ||
            pdx_parquet_damaged(column->file, "the levels of a page", err)) &&
           (!has_values(column) || pdx_parquet_values_begin(&column->values, header, err));
}

static bool read_page(pdx_parquet_column *column, pdx_error *err)
{
    pdx_parquet_header header;
    column->page_from = column->pages.from;
    enter(column);
    if (!pdx_parquet_header_read(&header, column->file, column->pages, err))
        return false;
    column->pages.from = header.body.until;
    if (header.kind == PDX_DICTIONARY_PAGE && has_values(column))
        return pdx_parquet_dictionary_read(&column->values.dictionary, column->file, &header,
                                           &column->codec, column->leaf->value_bytes, err);
    return (header.kind != PDX_DATA_PAGE && header.kind != PDX_DATA_PAGE_V2) ||
           header.entries == 0 || open_data_page(column, &header, err);
}

/* Moves on to a page with an entry. False at the end of the chunk, and on failure. */
static bool next_page(pdx_parquet_column *column, pdx_error *err)
{

    while (column->page_entries == 0)
        if (column->later_entries == 0 || !read_page(column, err))
            return false;
    return true;
}

PDX_INLINE bool next_level(const pdx_parquet_column *column, pdx_parquet_levels *levels,
                           uint32_t *level, pdx_error *err)
{
    *level = 0;
    return levels->most == 0 ||
           (pdx_hybrid_next(&levels->code, level, err) && *level <= levels->most) ||
           pdx_parquet_damaged(column->file, "the levels of a page", err);
}

/* Decodes the next entry's repetition level, unless that is done. False if there is no entry. */
PDX_INLINE bool find_entry(pdx_parquet_column *column, pdx_error *err)
{
    enter(column);
    if (!column->has_repetition)
        column->has_repetition = (column->page_entries > 0 || next_page(column, err)) &&
                                 next_level(column, &column->repetitions, &column->repetition, err);
    return column->has_repetition;
}

uint32_t pdx_parquet_column_peek(pdx_parquet_column *column, pdx_error *err)
{
    return find_entry(column, err) ? column->repetition : 0;
}

bool pdx_parquet_column_take(pdx_parquet_column *column, uint32_t repetition,
                             pdx_parquet_value *value, pdx_error *err)
{
    if (!find_entry(column, err) || column->repetition != repetition)
        return out_of_step(column, err);
    column->has_repetition = false;
    column->page_entries--;
    *value = (pdx_parquet_value){NULL, 0};
    uint32_t definition = 0;
    return next_level(column, &column->definitions, &definition, err) &&
           (definition < column->definitions.most || !has_values(column) ||
            pdx_parquet_values_next(&column->values, value, err));
}
