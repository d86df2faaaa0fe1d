/* The public calls that read a file of queries, and offer it as the source of a search. */
#include "input/queries/query_file.h"

#include "api/handle.h"
#include "base/memory.h"

_Static_assert((int)PAIRDEX_MAX_QUERY_BYTES == (int)PDX_MAX_QUERY_BYTES,
               "the public limit mirrors the library's");

struct pairdex_query_file {
    pairdex_source source;
    pdx_resources resources;
    pdx_query_file_options options;
    char *texts[4];    /* the path, the encoding, the fields, and those of the index */
    pdx_buffer vector; /* the latest query's, as pairdex_weighted_term structures */
    pdx_query_file *file;
};

static bool take_vector(pairdex_query_file *open, const pdx_query_text *text, pairdex_query *query,
                        pdx_error *err)
{
    if (!pdx_buffer_reserve(&open->vector, (text->vector_size + 1) * sizeof *query->vector, err))
        return false;
    pairdex_weighted_term *vector = (void *)open->vector.data;
    for (size_t i = 0; i < text->vector_size; i++)
        vector[i] =
            (pairdex_weighted_term){pdx_api_text(text->vector[i].term), text->vector[i].weight};
    query->vector = text->vector != NULL ? vector : NULL;
    query->vector_size = text->vector_size;
    return true;
}

/* A program of release 1.0.0 names no index, and its pairdex_query ends after `literal`. */
static bool next_query(void *context, pairdex_query *query, pairdex_error *error)
{
    pairdex_query_file *open = context;
    pdx_error err;
    pdx_query_text text = {0};
    err.code = PDX_OK;
    if (!pdx_query_file_next(open->file, &text, &err) ||
        (open->options.vectors && !take_vector(open, &text, query, &err)))
        return pdx_api_return(&err, error);
    query->id = pdx_api_text(text.id);
    query->text = pdx_api_text(text.text);
    query->literal = text.literal;
    return true;
}

static bool is_ready(void *context)
{
    return pdx_query_file_ready(((pairdex_query_file *)context)->file);
}

static bool open_file(pairdex_query_file *open, const char *path,
                      const pairdex_query_file_options *options, pdx_error *err)
{
    const char *given[] = {
        path, options->encoding, options->fields,
        options->index != NULL ? pdx_field_list(&options->index->index.manifest.fields) : NULL};
    for (size_t i = 0; i < PDX_COUNT_OF(given); i++)
        open->texts[i] = given[i] != NULL ? pdx_strdup(given[i], err) : NULL;
    open->source = (pairdex_source){sizeof open->source, open, next_query, is_ready};
    open->options = (pdx_query_file_options){
        .path = open->texts[0],
        .encoding = open->texts[1],
        .fields = open->texts[2],
        .index_fields = open->texts[3],
        .vectors = options->index != NULL,
        .blank_lines = options->blank_lines,
        .strict = options->strict,
        .memory_bytes = pdx_budget_read(open->resources.memory_bytes).query_file_bytes,
        .observer = &open->resources.observer,
    };
    if (!pdx_failed(err) && (options->format == NULL ||
                             pdx_query_format_parse(options->format, &open->options.format, err)))
        open->file = pdx_query_file_open(&open->options, err);
    return open->file != NULL;
}

pairdex_query_file *pairdex_query_file_open(const char *path,
                                            const pairdex_query_file_options *options,
                                            const pairdex_runtime *runtime, pairdex_error *error)
{
    pdx_error err = {0};
    pairdex_query_file_options taken;
    pairdex_query_file *open = pdx_alloc(sizeof *open, &err);
    if (open != NULL && !(pdx_api_take(&taken, sizeof taken, options, &err) &&
                          pdx_api_resources(runtime, &open->resources, &err) &&
                          open_file(open, path, &taken, &err))) {
        pairdex_query_file_close(open);
        open = NULL;
    }
    (void)pdx_api_return(&err, error);
    return open;
}

const pairdex_source *pairdex_query_file_source(pairdex_query_file *file)
{
    return &file->source;
}

void pairdex_query_file_close(pairdex_query_file *file)
{
    if (file == NULL)
        return;
    if (file->file != NULL)
        pdx_query_file_close(file->file);
    for (size_t i = 0; i < PDX_COUNT_OF(file->texts); i++)
        pdx_free(file->texts[i]);
    pdx_buffer_free(&file->vector);
    pdx_free(file);
}
