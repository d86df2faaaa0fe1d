/* Reads the FileMetaData, RowGroup and ColumnChunk structs of parquet.thrift. */
#include "input/formats/parquet/footer.h"

#include "base/ascii.h"
#include "input/formats/detect.h"

enum { MAGIC_BYTES = 4, TAIL_BYTES = 8 };

static const char plain_magic[] = "PAR1";
static const char encrypted_magic[] = "PARE"; /* of a file whose footer is encrypted */

static bool has_magic(const uint8_t *bytes, const char *magic)
{
    return memcmp(bytes, magic, MAGIC_BYTES) == 0;
}

/* A text may begin with the same letters. The first page's header, or the footer of a file without
 * pages, begins with the control character that announces an integer in field 1. */
bool pdx_is_parquet(pdx_bytes head)
{
    enum { FIRST_FIELD = 0x15 };
    return head.size > MAGIC_BYTES &&
           (has_magic(head.data, plain_magic) || has_magic(head.data, encrypted_magic)) &&
           (head.data[MAGIC_BYTES] == FIRST_FIELD || pdx_is_binary(head, true));
}

/* A clone that is made without Git LFS has a few lines of text in place of each large file. */
static bool check_head(pdx_parquet_file *file, pdx_error *err)
{
    static const char pointer[] = "version https://git-lfs";
    uint8_t head[sizeof pointer] = {0};
    pdx_parquet_range range = {.until = PDX_MIN(file->size_bytes, sizeof head - 1)};
    if (!pdx_parquet_read(file, range, head, err))
        return false;
    if (has_magic(head, encrypted_magic))
        return pdx_parquet_fail(file, err, PDX_ERR_INPUT,
                                "the Parquet file is encrypted, and so cannot be read");
    return has_magic(head, plain_magic) ||
           pdx_parquet_fail(file, err, PDX_ERR_INPUT, "this is not a Parquet file: %s",
                            memcmp(head, pointer, sizeof head) == 0
                                ? "it is a Git LFS pointer, which 'git lfs pull' replaces"
                                : "it does not begin with PAR1");
}

static bool find_footer(pdx_parquet_file *file, pdx_parquet_range *range, pdx_error *err)
{
    uint8_t tail[TAIL_BYTES] = {0};
    uint64_t size = file->size_bytes;
    if (size >= MAGIC_BYTES + TAIL_BYTES &&
        !pdx_parquet_read(file, (pdx_parquet_range){size - TAIL_BYTES, size, NULL}, tail, err))
        return false;
    if (!has_magic(tail + sizeof(uint32_t), plain_magic))
        return pdx_parquet_fail(file, err, PDX_ERR_INPUT,
                                "the Parquet file is truncated, or is still being written: it does "
                                "not end with PAR1");
    if (pdx_load32(tail) > size - MAGIC_BYTES - TAIL_BYTES)
        return pdx_parquet_damaged(file, "the size of its footer", err);
    *range = (pdx_parquet_range){size - TAIL_BYTES - pdx_load32(tail), size - TAIL_BYTES, NULL};
    return true;
}

/* Reads up to the first row group. Thrift writes fields in the order of their ids, so the schema
 * has come by then. */
static bool read_beginning(pdx_parquet_footer *footer, pdx_parquet_file *file, pdx_thrift *thrift)
{
    enum { SCHEMA = 2, ROW_GROUPS = 4 };
    pdx_parquet_schema *schema = &footer->schema;
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);) {
        if (field.id == ROW_GROUPS) {
            footer->groups = pdx_thrift_structs(thrift, field.type);
            footer->first_group_at = pdx_window_offset(thrift->in);
            return !thrift->bad && schema->nodes.size > 0;
        }
        if (field.id != SCHEMA || schema->nodes.size > 0)
            pdx_thrift_skip(thrift, field.type);
        else if (!pdx_parquet_schema_read(schema, file, thrift,
                                          pdx_thrift_structs(thrift, field.type)))
            return false;
    }
    return false;
}

static uint32_t leaves_of(const pdx_parquet_footer *footer)
{
    return pdx_parquet_node_at(&footer->schema, 0)->leaves;
}

bool pdx_parquet_footer_open(pdx_parquet_footer *footer, pdx_parquet_file *file, pdx_error *err)
{
    if (!check_head(file, err) || !find_footer(file, &footer->range, err))
        return false;
    pdx_thrift thrift = {pdx_parquet_scan(file, footer->range, err), err, false};
    if (thrift.in == NULL || !read_beginning(footer, file, &thrift))
        return pdx_parquet_damaged(file, "its footer", err);
    pdx_parquet_footer_rewind(footer);
    return pdx_parquet_reserve(file, &footer->chunks, leaves_of(footer) * sizeof(pdx_parquet_chunk),
                               err);
}

void pdx_parquet_footer_close(pdx_parquet_footer *footer, pdx_parquet_file *file)
{
    pdx_parquet_schema_free(&footer->schema, file);
    pdx_parquet_release(file, &footer->chunks);
}

void pdx_parquet_footer_rewind(pdx_parquet_footer *footer)
{
    footer->next_group = 0;
    footer->next_group_at = footer->first_group_at;
    footer->group = (pdx_parquet_group){.until = MAGIC_BYTES};
}

/* Some writers give a dictionary's offset as 0 if there is none. */
static void read_column_metadata(pdx_parquet_footer *footer, pdx_thrift *thrift, unsigned type,
                                 pdx_parquet_chunk *chunk)
{
    enum { CODEC = 4, VALUES, SIZE, STORED_SIZE, DATA_AT = 9, DICTIONARY_AT = 11 };
    int64_t by_id[DICTIONARY_AT + 1] = {0};
    pdx_thrift_integers(thrift, type, by_id, PDX_COUNT_OF(by_id));
    bool has_dictionary = by_id[DICTIONARY_AT] > 0 && by_id[DICTIONARY_AT] < by_id[DATA_AT];
    chunk->from = (uint64_t)by_id[has_dictionary ? DICTIONARY_AT : DATA_AT];
    chunk->entries = (uint64_t)by_id[VALUES];
    chunk->size_bytes = (uint64_t)by_id[SIZE];
    chunk->codec = by_id[CODEC];
    uint64_t room = footer->range.from - footer->group.until;
    footer->group.until += PDX_MIN((uint64_t)by_id[STORED_SIZE], room);
}

static void read_chunk(pdx_parquet_footer *footer, pdx_thrift *thrift, pdx_parquet_chunk *chunk)
{
    enum { FILE_PATH = 1, METADATA = 3, CRYPTO_METADATA = 8 };
    *chunk = (pdx_parquet_chunk){0};
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);) {
        chunk->encrypted |= field.id == CRYPTO_METADATA;
        if (field.id == METADATA) {
            read_column_metadata(footer, thrift, field.type, chunk);
        } else if (field.id == FILE_PATH) {
            uint64_t size = pdx_thrift_string(thrift, field.type);
            footer->group.elsewhere |= size > 0;
            thrift->bad |= !pdx_window_skip(thrift->in, size, thrift->err);
        } else {
            pdx_thrift_skip(thrift, field.type);
        }
    }
}

static bool read_group(pdx_parquet_footer *footer, pdx_thrift *thrift)
{
    enum { COLUMNS = 1, ROWS = 3 };
    pdx_parquet_group *group = &footer->group;
    *group = (pdx_parquet_group){group->first_row + group->rows, UINT64_MAX, group->until,
                                 group->until, false};
    bool has_chunks = false;
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);) {
        if (field.id == ROWS) {
            group->rows = (uint64_t)pdx_thrift_integer(thrift, field.type);
        } else if (field.id == COLUMNS) {
            has_chunks = true;
            thrift->bad |= pdx_thrift_structs(thrift, field.type) != leaves_of(footer);
            for (uint32_t leaf = 0; leaf < leaves_of(footer) && !thrift->bad; leaf++)
                read_chunk(footer, thrift, pdx_parquet_chunk_of(footer, leaf));
        } else {
            pdx_thrift_skip(thrift, field.type);
        }
    }
    return !thrift->bad && has_chunks && group->rows <= INT64_MAX - group->first_row;
}

bool pdx_parquet_footer_next(pdx_parquet_footer *footer, pdx_parquet_file *file, pdx_error *err)
{
    file->column = NULL;
    while (footer->next_group < footer->groups) {
        pdx_parquet_range rest = {footer->next_group_at, footer->range.until, NULL};
        pdx_thrift thrift = {pdx_parquet_scan(file, rest, err), err, false};
        if (thrift.in == NULL || !read_group(footer, &thrift))
            return pdx_parquet_damaged(file, "its footer", err);
        footer->next_group++;
        footer->next_group_at = pdx_window_offset(thrift.in);
        if (footer->group.rows > 0)
            return true;
    }
    return false;
}
